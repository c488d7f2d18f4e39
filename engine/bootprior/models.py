"""The assumed likelihoods of Delicado (1994). Each fixes its parameter, its sufficient estimator and its bootstrap.

A model standardises the data once. Its other methods take standardised values z and the working coordinate u, in
which each pivot here is a difference: the estimate less the parameter for a location, and their logs for a scale.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy import stats

from ..core import (
    Axis,
    Floats,
    GridLaw,
    InputError,
    LogDensity,
    Note,
    Seed,
    check_number,
    gamma_fault,
    generator,
    info,
    normal_fault,
    sample,
)

_LEVEL = 0.025  # of each of a model's two checks
_SPREADS = (1 / 1.4, 1.15)  # an assumed spread that is too large only widens the interval, so it gets more room


def _is_off(ratio: float, share_below: float) -> bool:
    """Whether the data's spread, as a multiple of the assumed one, is both far and significantly far from 1."""
    return not _SPREADS[0] < ratio < _SPREADS[1] and min(share_below, 1 - share_below) < _LEVEL / 2


class AssumedLikelihood(ABC):
    title: str
    parameter: ClassVar[str]
    fewest_rows: ClassVar[int] = 2
    parametric: bool = False
    assumes_spread: ClassVar[bool] = True  # whether standardised values should be of order 1

    @abstractmethod
    def standardise(self, x: Floats) -> tuple[Floats, Axis]:
        """Values whose estimate is u = 0, and the way back to the parameter."""

    @abstractmethod
    def estimate(self, z: Floats) -> float:
        """The sufficient estimator, in the working coordinate."""

    @abstractmethod
    def replicate(self, z: Floats, draws: int, rng: Seed) -> Floats:
        """Bootstrap replications of the estimate."""

    @abstractmethod
    def log_likelihood(self, z: Floats) -> LogDensity:
        """As a function of the working coordinate, up to a constant."""

    @abstractmethod
    def simulate(self, n: int, rng: np.random.Generator) -> Floats:
        """Data for which the model is true."""

    @abstractmethod
    def fault(self, z: Floats) -> str | None:
        """How the data plainly contradict the model, in words, if they do. Data from it do so about 5% of the time."""

    def upper_limit(self, z: Floats) -> float:
        """The likelihood is zero above this."""
        return math.inf

    def log_flat_prior(self, u: Floats) -> Floats:
        """A prior that is flat in the parameter, as a density of u."""
        return np.zeros_like(u)

    @property
    def highest(self) -> float:
        """The parameter can't exceed this, whatever the data."""
        return math.inf

    def pivots(self, replications: Floats, observed: float) -> Floats:
        """Step 2': the pivot of each replication, with the observed estimate for the parameter. Here, plus that."""
        return replications

    def pivot_at(self, observed: float, u: Floats, spread: float) -> tuple[Floats, Floats | float]:
        """The same pivot of the observed estimate at each u, and the log of its slope in the estimate."""
        return 2 * observed - u, 0.0

    def check_law(self, law: GridLaw, what: str) -> None:  # noqa: B027
        """Refuse a prior or posterior that its grid can't hold."""

    def lost_note(self, share: float) -> Note:
        """On the replications that have no estimate in the working coordinate."""
        text = f"{100 * share:.2g}% of the resamples hold only values equal to the assumed mean."
        return info("zero_scale", f"{text} Their scale of zero was left out of the prior.")


def _resampled_means(terms: Floats, draws: int, rng: Seed) -> Floats:
    def draw(stream: np.random.Generator, size: int) -> Floats:
        picks = stream.integers(terms.size, size=(size, terms.size), dtype=np.uint32)
        return np.asarray(np.einsum("ij->i", terms.take(picks, mode="wrap")) / terms.size)

    return sample(draw, draws, width=terms.size, rng=rng)


@dataclass(frozen=True)
class NormalLocation(AssumedLikelihood):
    """The likelihood X ~ N(β, sd²) with the sd known. The estimator is the sample mean.

    Parameters
    ----------
    sd : float, default 1
        The known standard deviation.

    References
    ----------
    Delicado (1994), section 4.

    Examples
    --------
    >>> speed = bl.load_example("michelson")["speed"]
    >>> result = bl.bootstrap_prior(speed, m=20, model=bl.NormalLocation(sd=80), draws=1000, rng=1)
    >>> round(result.flat_posterior.sd, 2)
    8.0
    """

    sd: float = 1.0
    title = "normal location"
    parameter = "mean"

    def __post_init__(self) -> None:
        check_number(self.sd, "The assumed sd", above=0)

    def standardise(self, x: Floats) -> tuple[Floats, Axis]:
        axis = Axis(float(x.mean()), self.sd)
        return axis.working(x), axis

    def estimate(self, z: Floats) -> float:
        return float(z.mean())

    def replicate(self, z: Floats, draws: int, rng: Seed) -> Floats:
        return _resampled_means(z, draws, rng)

    def log_likelihood(self, z: Floats) -> LogDensity:
        mean = self.estimate(z)
        return lambda u: -z.size / 2 * (u - mean) ** 2

    def simulate(self, n: int, rng: np.random.Generator) -> Floats:
        return rng.normal(0, self.sd, n)

    def fault(self, z: Floats) -> str | None:
        ratio = float(z.std(ddof=1))
        if _is_off(ratio, stats.chi2.cdf((z.size - 1) * ratio**2, z.size - 1)):
            return f"an sd of {ratio * self.sd:.4g}, where it assumes {self.sd:g}"
        return normal_fault(z, _LEVEL)


@dataclass(frozen=True)
class ShiftedExponential(AssumedLikelihood):
    """The likelihood X - β + 1/rate ~ Exponential(rate) with the rate known, so that β is the mean.

    The estimator is min X + 1/rate, and its bootstrap is parametric.

    Parameters
    ----------
    rate : float, default 1
        The known rate.

    References
    ----------
    Delicado (1994), section 4.

    Examples
    --------
    >>> x = [5.1, 5.3, 5.6, 6.2, 7.4]
    >>> round(bl.bootstrap_prior(x, m=0, model=bl.ShiftedExponential(rate=1)).posterior.mean, 2)
    5.9
    """

    rate: float = 1.0
    title = "shifted exponential"
    parameter = "mean"
    parametric = True

    def __post_init__(self) -> None:
        check_number(self.rate, "The assumed rate", above=0)

    def standardise(self, x: Floats) -> tuple[Floats, Axis]:
        return (x - x.min()) * self.rate, Axis(float(x.min()) + 1 / self.rate, 1 / self.rate)

    def estimate(self, z: Floats) -> float:
        return float(z.min())

    def replicate(self, z: Floats, draws: int, rng: Seed) -> Floats:
        """Parametric, since a resample can never go below the observed minimum. The least of m is Exponential(m)."""
        return self.estimate(z) + generator(rng).exponential(1 / z.size, draws)

    def log_likelihood(self, z: Floats) -> LogDensity:
        limit = self.upper_limit(z)
        return lambda u: np.where(u <= limit, z.size * (u - limit), -np.inf)

    def upper_limit(self, z: Floats) -> float:
        return self.estimate(z)

    def simulate(self, n: int, rng: np.random.Generator) -> Floats:
        return (rng.exponential(size=n) - 1) / self.rate

    def fault(self, z: Floats) -> str | None:
        gaps = np.sort(z)[1:] - z.min()  # exponential again, as it has no memory
        if gaps.any() and _is_off(float(gaps.mean()), stats.gamma.cdf(gaps.sum(), gaps.size)):
            return f"a rate of {self.rate / gaps.mean():.4g}, where it assumes {self.rate:g}"
        return "a shape above their minimum that is not exponential" if gamma_fault(gaps, 1, _LEVEL) else None


@dataclass(frozen=True)
class NormalScale(AssumedLikelihood):
    """The likelihood X ~ N(mean, σ²) with the mean known. The estimator is the root mean square about that mean.

    Parameters
    ----------
    mean : float, default 0
        The known mean.

    References
    ----------
    Delicado (1994), section 2. The paper works no example of a scale.

    Examples
    --------
    >>> speed = bl.load_example("michelson")["speed"]
    >>> round(bl.bootstrap_prior(speed, m=30, model=bl.NormalScale(850), draws=1000, rng=1).posterior.mean, -1)
    80.0
    """

    mean: float = 0.0
    title = "normal scale"
    parameter = "standard deviation"
    fewest_rows = 5  # below this the flat-prior posterior's tail is too heavy for its sd to be computed

    def __post_init__(self) -> None:
        check_number(self.mean, "The assumed mean")

    def standardise(self, x: Floats) -> tuple[Floats, Axis]:
        scale = math.sqrt(np.square(x - self.mean).mean())
        if scale == 0:
            raise InputError(
                f"Every value equals the assumed mean {self.mean:g}, so there is no spread to estimate. "
                "Choose another column or another assumed mean."
            )
        return (x - self.mean) / scale, Axis(0, scale, logarithmic=True)

    def estimate(self, z: Floats) -> float:
        return math.log(max(float(np.square(z).mean()), 1e-200)) / 2

    def replicate(self, z: Floats, draws: int, rng: Seed) -> Floats:
        with np.errstate(divide="ignore"):
            return np.asarray(np.log(_resampled_means(np.square(z), draws, rng)) / 2)

    def log_likelihood(self, z: Floats) -> LogDensity:
        best = self.estimate(z)
        return lambda u: -z.size * (u - best + np.exp(np.minimum(2 * (best - u), 600)) / 2)

    def log_flat_prior(self, u: Floats) -> Floats:
        return u

    def simulate(self, n: int, rng: np.random.Generator) -> Floats:
        return rng.normal(0, 1, n) * max(1, abs(self.mean)) + self.mean

    def fault(self, z: Floats) -> str | None:
        shift = float(z.mean())  # its square is the share of the variance that a wrong mean adds
        if abs(shift) > 0.2 and stats.beta.sf(shift**2, 0.5, (z.size - 1) / 2) < _LEVEL:
            return f"a mean well {'above' if shift > 0 else 'below'} the assumed {self.mean:g}"
        return normal_fault(z, _LEVEL)
