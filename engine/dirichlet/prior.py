"""The Dirichlet process prior, and the posterior mean of F that it leads to."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..core import Floats, InputError, check_number
from .guess import Categorical, Guess, as_guess

MAX_PRIOR_SIZE = 1_000_000


@dataclass(frozen=True)
class DirichletPrior:
    """F ~ Dir(a·F0): the guess F0 (`base`), worth `a` observations. Hjort (1991), (1.1).

    Without a base, F0 is a normal fitted to the data, and results say so.
    """

    a: float
    base: Any = None

    def __post_init__(self) -> None:
        if check_number(self.a, "The prior sample size a", at_least=0) > MAX_PRIOR_SIZE:
            raise InputError(f"The prior sample size a is limited to {MAX_PRIOR_SIZE:,}; lower it from {self.a:g}.")
        if self.base is not None and not isinstance(self.base, Categorical):
            as_guess(self.base)


@dataclass(frozen=True, eq=False)
class Mixture:
    """(a·F0 + n·Fn) / (a + n), the Bayes estimate of F. Hjort (1991), (1.5)."""

    points: Floats  # ascending, if one column
    a: float = 0.0
    base: Guess | None = None

    @property
    def n(self) -> int:
        return len(self.points)

    @property
    def size(self) -> float:
        return self.n + self.a

    @property
    def guess(self) -> Guess:
        assert self.base is not None, "F0 is used only where a > 0"
        return self.base

    def cdf(self, t: Any) -> Floats:
        count = np.searchsorted(self.points, t, side="right")
        return np.asarray((count + (self.a * self.guess.cdf(t) if self.a else 0)) / self.size)

    def mass(self, low: float, high: float) -> float:
        count = np.searchsorted(self.points, high, side="right") - np.searchsorted(self.points, low)
        return min(1.0, float(count + (self.a * self.guess.mass(low, high) if self.a else 0)) / self.size)

    @cached_property
    def _mass_to_points(self) -> Floats:
        return np.arange(1, self.n + 1) + self.a * self.guess.cdf(self.points)

    def ppf(self, u: Floats) -> Floats:
        mass = np.asarray(u) * self.size
        if not self.a:
            return self.points[np.clip(np.ceil(mass) - 1, 0, self.n - 1).astype(int)]
        below = np.searchsorted(self._mass_to_points, mass)
        nearest = np.minimum(below, self.n - 1)
        values = np.array(self.points[nearest])
        between = (below == self.n) | (mass <= self._mass_to_points[nearest] - 1)
        values[between] = self.guess.ppf((mass - below)[between] / self.a)
        return values

    def central_moments(self) -> tuple[float, ...]:
        """The mean and the second to fourth central moments, as far as F0 has them."""
        prior = self.guess.central_moments if self.a else (0.0,) * 4
        if not prior:
            return ()
        share = self.a / self.size
        mean = float(self.points.mean()) + share * (prior[0] - float(self.points.mean()))
        shift = prior[0] - mean if self.a else 0.0
        m2, m3, m4 = (*prior[1:], 0.0, 0.0, 0.0)[:3]
        shifted = (m2 + shift**2, m3 + 3 * shift * m2 + shift**3, m4 + 4 * shift * m3 + 6 * shift**2 * m2 + shift**4)
        own = [float(np.mean((self.points - mean) ** order)) for order in (2, 3, 4)]
        return (mean, *(share * p + (1 - share) * d for p, d in zip(shifted, own, strict=True)))[: len(prior)]
