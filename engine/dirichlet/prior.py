"""The Dirichlet process prior, and the posterior mean of F that it leads to."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core import Floats, InputError, cached_property, check_number
from .guess import Categorical, Guess, as_guess
from .samples import Sample

MAX_PRIOR_SIZE = 1_000_000


@dataclass(frozen=True)
class DirichletPrior:
    """The prior F ~ Dir(a·F0): a guess F0 at the population, worth a observations.

    Parameters
    ----------
    a : float
        The prior sample size, from 0 (no prior) to 1,000,000.
    base : SciPy distribution or Categorical, optional
        F0. Without one it is a normal fitted to the data, and results warn that the data count twice.

    References
    ----------
    Hjort (1991), (1.1).

    Examples
    --------
    >>> bl.DirichletPrior(a=3, base=stats.norm(5, 2)).a
    3
    """

    a: float
    base: Any = None

    def __post_init__(self) -> None:
        if check_number(self.a, "The prior sample size a", at_least=0) > MAX_PRIOR_SIZE:
            raise InputError(f"The prior sample size a is limited to {MAX_PRIOR_SIZE:,}; lower it from {self.a:g}.")
        if self.base is not None and not isinstance(self.base, Categorical):
            as_guess(self.base)


def check_prior(prior: object) -> DirichletPrior:
    if not isinstance(prior, DirichletPrior):
        raise InputError("The prior must be a DirichletPrior, such as DirichletPrior(3, scipy.stats.norm(5, 2)).")
    return prior


@dataclass(frozen=True, eq=False)
class Mixture:
    """(a·F0 + n·Fn) / (a + n), the Bayes estimate of F. Hjort (1991), (1.5)."""

    sample: Sample
    a: float = 0.0
    base: Guess | None = None

    def __post_init__(self) -> None:
        if self.a and self.sample.design is not None:
            raise InputError(
                "A Dirichlet prior is worth a independent observations, so it can't honour clusters, strata or "
                "sampling weights. Set a = 0, or use Rubin's or Efron's bootstrap."
            )

    @property
    def size(self) -> float:
        return self.sample.n + self.a

    @property
    def guess(self) -> Guess:
        assert self.base is not None, "F0 is used only where a > 0"
        return self.base

    def cdf(self, t: Any) -> Floats:
        return np.asarray((self.sample.count_up_to(t) + (self.a * self.guess.cdf(t) if self.a else 0)) / self.size)

    def mass(self, low: float, high: float) -> float:
        count = self.sample.count_up_to(high) - self.sample.count_up_to(np.nextafter(low, -np.inf))
        return min(1.0, float(count + (self.a * self.guess.mass(low, high) if self.a else 0)) / self.size)

    @cached_property
    def _mass_to_points(self) -> Floats:
        return np.arange(1, self.sample.n + 1) + self.a * self.guess.cdf(self.sample.points)

    def ppf(self, u: Floats) -> Floats:
        mass, points, n = np.asarray(u) * self.size, self.sample.points, self.sample.n
        if not self.a:
            return points[np.clip(np.ceil(mass) - 1, 0, n - 1).astype(int)]
        below = np.searchsorted(self._mass_to_points, mass)
        nearest = np.minimum(below, n - 1)
        values = np.array(points[nearest])
        between = (below == n) | (mass <= self._mass_to_points[nearest] - 1)
        values[between] = self.guess.ppf((mass - below)[between] / self.a)
        return values

    def central_moments(self) -> tuple[float, ...]:
        """The mean and the second to fourth central moments, as far as F0 has them."""
        prior = self.guess.central_moments if self.a else (0.0,) * 4
        if not prior:
            return ()
        share, points = self.a / self.size, self.sample.points
        mean = float(points.mean()) + share * (prior[0] - float(points.mean()))
        shift = prior[0] - mean if self.a else 0.0
        m2, m3, m4 = (*prior[1:], 0.0, 0.0, 0.0)[:3]
        shifted = (m2 + shift**2, m3 + 3 * shift * m2 + shift**3, m4 + 4 * shift * m3 + 6 * shift**2 * m2 + shift**4)
        own = [float(np.mean((points - mean) ** order)) for order in (2, 3, 4)]
        return (mean, *(share * p + (1 - share) * d for p, d in zip(shifted, own, strict=True)))[: len(prior)]
