"""A user's own likelihood, estimator and pivot. Delicado (1994), section 2, steps 2' and 3' in full."""

import inspect
import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from ..core import Axis, Floats, GridLaw, InputError, LogDensity, Note, Seed, info, map_chunks, sample, threads, warning
from .models import AssumedLikelihood

_STEP = 1e-4  # for the pivot's derivative, as a share of the bootstrap's spread
_FULLEST_CELL = 0.25  # with more of the mass in one cell, the grid doesn't resolve the density
_FURTHEST, _FURTHEST_LOG = 1e15, 100  # a search for the mass that gets this far has found no end to it
_BIASING_SHARE = 0.01


@dataclass(frozen=True)
class CustomLikelihood:
    """Your own model of one parameter θ, for `bootstrap_prior` and `check_likelihood`.

    Parameters
    ----------
    log_density : callable
        ``log_density(x, theta)``: the log density of one observation, for arrays that broadcast, as SciPy's
        ``logpdf`` takes them. Terms free of θ may be left out. NaN counts as a density of zero.
    estimator : callable
        ``estimator(x)``: θ estimated from a sample. If it takes ``axis``, as ``np.median`` does, it is given many
        resamples at once, which is far quicker.
    pivot : callable, optional
        ``pivot(t, theta)``: a function of the estimate t and of θ whose distribution doesn't depend on θ. It must be
        smooth and monotone in t, and take arrays. By default it is t − θ; for a scale, give log(t / θ).
    simulate : callable, optional
        ``simulate(theta, n, rng)``: n observations from the model. `check_likelihood` needs it.
    bounds : pair of float, optional
        The range of θ. With a lower bound, the grid and the direct method's kernel are on log(θ − bound).
    parametric : bool, default False
        Whether to bootstrap by `simulate` and not by resampling, as an extreme such as the maximum needs.
    title : str, default "custom"
        The model's name in messages.

    References
    ----------
    Delicado (1994), section 2, steps 2' and 3'.

    Examples
    --------
    >>> exponential = bl.CustomLikelihood(
    ...     lambda x, mean: -x / mean - np.log(mean), np.mean, lambda t, mean: np.log(t / mean), bounds=(0, np.inf)
    ... )
    >>> miles = bl.load_example("rivers")["miles"]
    >>> round(bl.bootstrap_prior(miles, m=40, model=exponential, draws=1000, rng=1).posterior.median, -2)
    600.0
    """

    log_density: Callable[[Any, Any], Any]
    estimator: Callable[..., Any]
    pivot: Callable[[Any, Any], Any] | None = None
    _: KW_ONLY
    simulate: Callable[[float, int, np.random.Generator], Any] | None = None
    bounds: tuple[float, float] = (-math.inf, math.inf)
    parametric: bool = False
    title: str = "custom"

    def __post_init__(self) -> None:
        for name in ("log_density", "estimator", "pivot", "simulate"):
            given = getattr(self, name)
            if not callable(given) and (given is not None or name in ("log_density", "estimator")):
                raise InputError(f"{name} must be a function, and {given!r} is not one.")
        try:
            low, high = map(float, self.bounds)
        except (TypeError, ValueError):
            low = high = math.nan
        if not low < high:
            raise InputError("bounds must be two numbers, the lower first, such as (0, np.inf).")
        if self.parametric and self.simulate is None:
            raise InputError("A parametric bootstrap draws from the model. Give simulate=, or leave parametric out.")


def _call(name: str, function: Callable[..., Any], shape: tuple[int, ...], *arguments: Any, **keywords: Any) -> Floats:
    """What a user's function returns, as numbers of the shape that it should have."""
    try:
        with np.errstate(all="ignore"):
            found = np.asarray(function(*arguments, **keywords), dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"Your {name} failed: {error}. It is given NumPy arrays, and must return numbers.") from error
    if found.shape != shape:
        wanted = {"estimator": "one number for a sample", "simulate": "n numbers"}.get(name)
        raise InputError(f"Your {name} must return {wanted or 'a number for each pair of values, without summing'}.")
    return found


def _takes_axis(function: Callable[..., Any]) -> bool:
    try:
        return "axis" in inspect.signature(function).parameters
    except (TypeError, ValueError):
        return False


class PlacedLikelihood(AssumedLikelihood):
    """A CustomLikelihood with its working coordinate placed at one sample's estimate. The data stay as they are."""

    parameter = "parameter"
    assumes_spread = False

    def __init__(self, given: CustomLikelihood, x: Floats) -> None:
        self.given, self.title, self.parametric = given, given.title, given.parametric
        self._low, self._high = map(float, given.bounds)
        self._fitted = float(_call("estimator", given.estimator, (), x.copy()))
        if not self._low < self._fitted < self._high:
            raise InputError(
                f"Your estimator gives {self._fitted:g} for these data, which is not strictly between the bounds "
                f"{self._low:g} and {self._high:g}. Check both."
            )
        if math.isfinite(self._low):
            self._axis = Axis(self._low, self._fitted - self._low, logarithmic=True)
        else:
            self._axis = Axis(self._fitted, float(x.std()) or 1.0)

    def standardise(self, x: Floats) -> tuple[Floats, Axis]:
        return x, self._axis

    def _estimates(self, samples: Floats) -> Floats:
        """In the working coordinate; NaN where out of bounds."""
        estimator = self.given.estimator
        if _takes_axis(estimator):
            found = _call("estimator", estimator, samples.shape[:1], samples, axis=1)
        else:
            found = _call("estimator", lambda: [estimator(row) for row in samples], samples.shape[:1])
        return np.where(self._allows(found), self._axis.working(found), np.nan)

    def _allows(self, theta: Floats) -> Any:
        return (theta > self._low) & (theta <= self._high) & np.isfinite(theta)

    def _theta(self, u: Any) -> Any:
        with np.errstate(over="ignore"):
            return self._axis.parameter(u)

    def estimate(self, z: Floats) -> float:
        return float(self._estimates(z[None].copy())[0])

    def replicate(self, z: Floats, draws: int, rng: Seed) -> Floats:
        theta = float(self._theta(self.estimate(z)))
        if math.isnan(theta):
            return np.full(draws, np.nan)

        def draw(stream: np.random.Generator, size: int) -> Floats:
            if self.parametric:
                return self._estimates(self._simulated(theta, size * z.size, stream).reshape(size, z.size))
            return self._estimates(z[stream.integers(z.size, size=(size, z.size), dtype=np.uint32)])

        with threads(1):  # a user's functions needn't be safe to run side by side
            return sample(draw, draws, width=z.size, rng=rng)

    def log_likelihood(self, z: Floats) -> LogDensity:
        def total(u: Floats) -> Floats:
            theta = self._theta(u)
            allowed = self._allows(theta)
            column = np.where(allowed, theta, self._fitted)[:, None]

            def work(_: int, part: slice) -> Floats:
                terms = _call("log_density", self.given.log_density, (len(column[part]), z.size), z, column[part])
                with np.errstate(invalid="ignore", over="ignore"):
                    return np.asarray(terms.sum(axis=1))

            with threads(1):
                sums = np.concatenate(list(map_chunks(work, u.size, width=z.size)))
            return np.where(allowed & np.isfinite(sums), sums, -np.inf)

        return total

    def _pivot(self, t: Any, theta: Any) -> Floats:
        t, theta = np.broadcast_arrays(t, theta)
        return _call("pivot", self.given.pivot or np.subtract, t.shape, t, theta)

    def pivots(self, replications: Floats, observed: float) -> Floats:
        found = self._pivot(self._theta(np.sort(replications)), self._theta(observed))
        steps = np.diff(found)
        slack = 1e-9 * abs(found[-1] - found[0])
        if not (np.isfinite(found).all() and slack > 0 and (steps.min() >= -slack or steps.max() <= slack)):
            raise InputError("Your pivot must be finite, and rise or fall steadily with the estimate. Check it.")
        return self._pivot(self._theta(replications), self._theta(observed))

    def pivot_at(self, observed: float, u: Floats, spread: float) -> tuple[Floats, Floats | float]:
        theta = self._theta(u)
        allowed = self._allows(theta)
        theta = np.where(allowed, theta, self._fitted)
        below, at, above = (self._pivot(self._theta(observed + side * _STEP * spread), theta) for side in (-1, 0, 1))
        with np.errstate(all="ignore"):
            log_slope = np.log(np.abs(above - below))
        usable = allowed & np.isfinite(log_slope) & (np.abs(at) < 1e100)
        return np.where(usable, at, 0.0), np.where(usable, log_slope, -np.inf)

    def upper_limit(self, z: Floats) -> float:
        return self.highest

    @property
    def highest(self) -> float:
        return float(self._axis.working(self._high))

    def log_flat_prior(self, u: Floats) -> Floats:
        return u if self._axis.logarithmic else np.zeros_like(u)

    def check_law(self, law: GridLaw, what: str) -> None:
        too_far = np.abs(law.edges).max() > (_FURTHEST_LOG if self._axis.logarithmic else _FURTHEST)
        if too_far or not law.masses.max() < _FULLEST_CELL:
            raise InputError(
                f"The {what} of the {self.title} model is zero everywhere, or doesn't fall away from a peak. Check "
                "that log_density allows these data, give bounds=, and for a scale use the pivot log(t / theta)."
            )

    def lost_note(self, share: float) -> Note:
        text = f"For {100 * share:.2g}% of the resamples the estimate is undefined or out of bounds. They are left out"
        if share < _BIASING_SHARE:
            return info("failed_refits", f"{text}, and are too few to matter.")
        return warning("undefined_draws", f"{text}, which biases the prior. Raise m.")

    def _simulated(self, theta: float, n: int, rng: np.random.Generator) -> Floats:
        if self.given.simulate is None:
            raise InputError("The check draws samples from the model. Give simulate= to CustomLikelihood.")
        return _call("simulate", self.given.simulate, (n,), theta, n, rng)

    def simulate(self, n: int, rng: np.random.Generator) -> Floats:
        return self._simulated(self._fitted, n, rng)

    def fault(self, z: Floats) -> str | None:
        return None
