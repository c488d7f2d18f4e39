"""The sample correlation of a bivariate normal sample, through Fisher's density. Efron (2012), section 2."""

import math
from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np
from scipy import integrate, optimize

from ..core import Floats, InputError, Interval, Ints, cached_property, check_share, tails
from ..data import column_name
from .inputs import aligned
from .misfit import normal_notes
from .model import STEP, Parameters, ParametricModel, without_each

_REACH = np.sinh(np.linspace(-4, 4, 4001))  # a quadrature grid out to 27 standard errors, finest in the middle


class Correlation(ParametricModel):
    """The correlation of a bivariate normal sample, with the sample correlation as the only datum.

    The work is done on Fisher's z = atanh(correlation), which stays accurate near ±1. A `BetaPrior` is on (1 +
    correlation)/2, and a `NormalPrior` on the correlation.

    Parameters
    ----------
    x, y : array_like
        Two columns of one length, with at least four complete rows.

    Attributes
    ----------
    estimate : float
        The sample correlation.
    n : int
        The number of rows used.
    notes : tuple of Note
        Rows left out, and any sign that the model doesn't fit.

    References
    ----------
    Efron (2012), section 2.

    Examples
    --------
    >>> students = bl.load_example("students")
    >>> model = bl.Correlation(students["mechanics"], students["vectors"])
    >>> print(np.round(model.exact_interval(), 3))
    [0.093 0.751]
    """

    name = "correlation"
    quantities: ClassVar = {"correlation": "Correlation"}
    priors: ClassVar = {"beta": "correlation", "normal": "correlation"}

    def __init__(self, x: Any, y: Any) -> None:
        columns, self.notes = aligned(x, y, at_least=4)
        for column in columns:
            if column.nunique() == 1:
                raise InputError(f"The correlation is undefined, as {column_name(column)} is constant. Choose another.")
        centred = [column.to_numpy() - column.mean() for column in columns]
        self._x, self._y = (values / np.linalg.norm(values) for values in centred)
        self.n, self.estimate = len(self._x), float(self._x @ self._y)
        if 1 - abs(self.estimate) < 1e-12:
            raise InputError(
                "The two columns lie exactly on a line, so their covariance is singular. Choose two other columns."
            )
        self.notes += normal_notes(np.column_stack([self._x, self._y]), [column.name for column in columns])
        self.observed = np.array([self.estimate])
        self._fitted_z, self._root = math.atanh(self.estimate), math.sqrt(self.n - 1)

    def _z(self, points: Floats) -> Floats:
        return self._fitted_z + points[:, 0] / self._root

    @cached_property
    def _series(self) -> tuple[Floats, Floats]:
        """log ₂F₁(½, ½; n - ½; (1 + t)/2) for t from -1 to 1: what is left of the integral in (2.6)."""
        k = np.arange(300)
        terms = np.cumprod(np.r_[1, (k + 0.5) ** 2 / ((k + 1) * (k + self.n - 0.5))])
        products = np.linspace(-1, 1, 1025)
        return products, np.log(np.polynomial.polynomial.polyval((1 + products) / 2, terms))

    def _log_density(self, sample: Any, true: Any) -> Floats:
        """(2.6) as a density of the sample's z given the true z, up to a constant."""
        series = np.interp(np.tanh(sample) * np.tanh(true), *self._series)
        return (_log_cosh(sample) - _log_cosh(true)) / 2 - (self.n - 1.5) * _log_cosh(sample - true) + series

    def _draw(self, true: Any, rng: np.random.Generator, shape: tuple[int, ...]) -> Floats:
        """The sample's z, from the Bartlett decomposition of a 2 × 2 Wishart matrix."""
        along = np.sinh(true) * np.sqrt(rng.chisquare(self.n - 1, shape)) + rng.standard_normal(shape)
        return np.arcsinh(along / np.sqrt(rng.chisquare(self.n - 2, shape)))

    def replicate(self, rng: np.random.Generator, size: int) -> Floats:
        return self._root * (self._draw(self._fitted_z, rng, (size, 1)) - self._fitted_z)

    def parameters(self, points: Floats) -> Parameters:
        return {"correlation": np.tanh(self._z(points))}

    def log_likelihood(self, points: Floats) -> Floats:
        return self._log_density(self._fitted_z, self._z(points)) - self._log_density(self._fitted_z, self._fitted_z)

    def log_conversion(self, points: Floats) -> Floats:
        """The integral in (2.6) is symmetric in its two correlations, and cancels from (2.10)."""
        return _log_cosh(self._fitted_z) - _log_cosh(self._z(points))

    def log_jeffreys(self, points: Floats) -> Floats:
        """(2.14)."""
        return -self.log_jacobian(points)

    def log_jacobian(self, points: Floats) -> Floats:
        return -2 * _log_cosh(self._z(points))

    def sufficient(self, points: Floats) -> Floats:
        return self._z(points)[:, None]

    def log_likelihood_ratio(self, points: Floats) -> Callable[[Floats], Floats]:
        true = self._z(points)
        observed = self._log_density(self._fitted_z, true)
        return lambda sufficient: self._log_density(sufficient, true) - observed

    def leave_out(self, groups: Ints) -> Floats:
        x, y = self._x, self._y
        rows, sx, sy, sxx, syy, sxy = (without_each(groups, t) for t in (np.ones(self.n), x, y, x * x, y * y, x * y))
        with np.errstate(all="ignore"):
            return np.arctanh((sxy - sx * sy / rows) / np.sqrt((sxx - sx**2 / rows) * (syy - sy**2 / rows)))[:, None]

    def skewness(self, directions: Floats) -> Floats:
        sample, step = self._fitted_z + _REACH / self._root, STEP / self._root
        mass = np.exp(self._log_density(sample, self._fitted_z)) * np.gradient(sample)
        score = self._log_density(sample, self._fitted_z + step) - self._log_density(sample, self._fitted_z - step)
        score -= np.average(score, weights=mass)
        return directions[:, 0] * np.average(score**3, weights=mass) / np.average(score**2, weights=mass) ** 1.5

    def simulate(self, points: Floats, rng: np.random.Generator, rows: Ints) -> Floats:
        return np.tanh(self._draw(self._z(points)[:, None], rng, rows.shape))

    def exact_interval(self, level: float = 0.95) -> Interval:
        """Fisher's exact confidence limits, (2.8)."""

        def excess(true: float, share: float) -> float:
            sample = true + _REACH / self._root
            below = integrate.cumulative_trapezoid(np.exp(self._log_density(sample, true)), sample, initial=0)
            return float(1 - np.interp(self._fitted_z, sample, below) / below[-1] - share)

        ends = self._fitted_z + 1.1 * _REACH[[0, -1]] / self._root
        shares = tails(check_share(level, "The level"))
        low, high = (math.tanh(optimize.brentq(excess, *ends, args=(share,))) for share in shares)
        return Interval(low, high)


def _log_cosh(x: Any) -> Any:
    size = np.abs(x)
    return size + np.log1p(np.expm1(-2 * size) / 2)
