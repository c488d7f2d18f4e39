"""Statistics of the form g(∫f dF), which Hjort's corrections reach through the inner mean. Hjort (1991), section 4."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..core import Floats, InputError, check_number
from .functional import Statistic

Function = Callable[[Floats], Any]


class FunctionOfMean(Statistic):
    """A smooth, monotone function of a mean: g(∫f dF).

    Parameters
    ----------
    function : callable
        g. Like the other two, it takes and gives arrays.
    inverse : callable
        The inverse of g: the paper's h, on whose scale the corrections are made.
    of : callable, optional
        f. By default the mean is that of the values themselves.
    name : str, default "function of a mean"
        What messages call it.

    References
    ----------
    Hjort (1991), section 4, last paragraph.

    Examples
    --------
    >>> log_mean = bl.FunctionOfMean(np.log, inverse=np.exp)
    >>> prior = bl.DirichletPrior(3, stats.gamma(5))
    >>> d = bl.one_sample([1, 2, 3, 4, 10], log_mean, method="hjort", prior=prior, correction="bias", rng=1)
    >>> round(float(np.exp(d.values).mean()), 3)
    4.375
    """

    def __init__(
        self, function: Function, inverse: Function, *, of: Function = np.asarray, name: str = "function of a mean"
    ) -> None:
        if not all(map(callable, (function, inverse, of))):
            raise InputError("A function of a mean needs functions, as in FunctionOfMean(np.exp, np.log, of=np.log).")
        self.function, self.inverse, self.of, self.name = function, inverse, of, name

    def inner(self, points: Floats) -> Floats:
        """f at each point; NaN where it is undefined."""
        with np.errstate(all="ignore"):
            return np.asarray(self.of(points), dtype=float)

    def outer(self, means: Floats) -> Floats:
        """g at each mean; NaN where it is undefined."""
        with np.errstate(all="ignore"):
            return np.asarray(self.function(means), dtype=float)

    def __call__(self, points: Floats, weights: Floats) -> Floats:
        return self.outer(np.einsum("...j,...j->...", np.where(weights > 0, self.inner(points), 0), weights))

    def plug_in(self, points: Floats) -> float:
        for odd in points[~np.isfinite(self.inner(points))][:1]:
            raise InputError(f"The {self.name} is undefined for the value {odd:g}. Choose another statistic or column.")
        return super().plug_in(points)


class PowerMean(FunctionOfMean):
    """The mean of the values' p-th powers, to the power 1/p. Unless p is 1 or 2, the values must be positive.

    Parameters
    ----------
    p : float
        0 gives the geometric mean, -1 the harmonic mean and 2 the root mean square.

    References
    ----------
    Hjort (1991), section 4, last paragraph.

    Examples
    --------
    >>> round(bl.one_sample([1, 10, 100], bl.PowerMean(0), rng=1).estimate, 6)
    10.0
    """

    unit_power = 1

    def __init__(self, p: float) -> None:
        self.p = check_number(p, "The power p")
        names: dict[float, str] = {0: "geometric mean", -1: "harmonic mean", 1: "mean", 2: "root mean square"}
        super().__init__(self._root, self._power, of=self._power, name=names.get(p, f"mean of power {p:g}"))

    def _power(self, values: Floats) -> Floats:
        if self.p not in (1, 2):
            values = np.where(values > 0, values, np.nan)
        return np.asarray(values**self.p if self.p else np.log(values))

    def _root(self, means: Floats) -> Floats:
        if self.p in (0, 1):
            return means if self.p else np.exp(means)
        return np.asarray(means.clip(0) ** (1 / self.p))  # a correction may carry a mean of powers below zero
