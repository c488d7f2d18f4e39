"""Distributions known without simulation, with as much of SciPy's interface as `FormulaDraws` uses."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from ..core import Floats, cached_property

_POINTS = 4000


class _Law:
    """Whatever a subclass doesn't know better is read from its quantiles."""

    def ppf(self, p: Any) -> Floats:
        raise NotImplementedError

    @cached_property
    def _values(self) -> Floats:
        return self.ppf((np.arange(_POINTS) + 0.5) / _POINTS)

    def cdf(self, x: Any) -> Floats:
        return np.asarray(np.searchsorted(self._values, x, side="right") / _POINTS)

    def sf(self, x: Any) -> Floats:
        return 1 - self.cdf(x)

    def mean(self) -> float:
        return float(self._values.mean())

    def std(self) -> float:
        return float(self._values.std()) if self._values[-1] < 1e150 else math.inf


class OfNormal(_Law):
    """The law of f(Z), for a standard normal Z and an f that never falls."""

    def __init__(self, f: Callable[[Floats], Floats]) -> None:
        self.f = f

    def ppf(self, p: Any) -> Floats:
        return self.f(ndtri(np.clip(p, 1e-12, 1 - 1e-12)))


class Normal(_Law):
    """Freezing SciPy's normal would take longer than a small Cox fit."""

    def __init__(self, centre: float, sd: float) -> None:
        self.centre, self.sd = centre, sd

    def pdf(self, x: Any) -> Floats:
        return np.exp(-np.square((x - self.centre) / self.sd) / 2) / (self.sd * math.sqrt(2 * math.pi))

    def cdf(self, x: Any) -> Floats:
        return np.asarray(ndtr((x - self.centre) / self.sd))

    def ppf(self, p: Any) -> Floats:
        return np.asarray(self.centre + self.sd * ndtri(p))

    def mean(self) -> float:
        return self.centre

    def std(self) -> float:
        return self.sd


class Exponentiated(_Law):
    """The law of exp(X)."""

    def __init__(self, law: Any) -> None:
        self.law = law

    def cdf(self, x: Any) -> Floats:
        with np.errstate(divide="ignore"):
            return np.asarray(self.law.cdf(np.log(np.maximum(x, 0))))

    def ppf(self, p: Any) -> Floats:
        with np.errstate(over="ignore"):
            return np.exp(self.law.ppf(p))
