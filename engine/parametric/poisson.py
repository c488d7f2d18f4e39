"""Poisson counts with one rate."""

import math
from typing import Any, ClassVar

import numpy as np

from ..core import Floats, Ints
from .inputs import aligned, check_counts, check_exposure, informative_rows, no_events_note
from .misfit import CountFit
from .model import COARSE_VARIANCE, ExponentialFamily, Parameters, without_each
from .newton import POISSON


class Poisson(ExponentialFamily):
    """Counts, each Poisson with mean rate × exposure.

    Its quantity is ``"rate"``, and its proper prior a `GammaPrior`.

    Parameters
    ----------
    counts : int or array_like
        One count or a column of them.
    exposure : float or array_like, optional
        The time or size over which each row was counted; 1 if not given.

    Attributes
    ----------
    n : int
        The number of rows used.
    notes : tuple of Note
        Rows left out, and any sign that the model doesn't fit.

    References
    ----------
    Efron (2012), section 3.

    Examples
    --------
    >>> exact = bl.reweight(bl.Poisson(10), draws=1000, rng=1).exact
    >>> print(np.round(exact.interval(), 2))
    [ 5.14 17.74]
    """

    name = "Poisson"
    quantities: ClassVar = {"rate": "Rate"}
    priors: ClassVar = {"gamma": "rate"}
    observed: Floats

    def __init__(self, counts: Any, exposure: Any = None) -> None:
        (column, exposures), self.notes = aligned(counts, 1.0 if exposure is None else exposure)
        kept, left_out = informative_rows(column, exposures, "exposure")
        self.observed, self._exposure = check_counts(column[kept]), check_exposure(exposures[kept])
        self.n, self._events = len(self.observed), float(self.observed.sum())
        self.no_finite_fit, self._total = self._events == 0, self._events or 0.5
        self._rate = self._total / self._exposure.sum()
        self._root = math.sqrt(self._total)  # a point is log(rate / fitted rate) times this
        self.coarse = self._total < COARSE_VARIANCE
        fit = CountFit(self.observed, self._rate * self._exposure, None)
        self.notes += left_out + ((no_events_note("events"),) if self.no_finite_fit else fit.dispersion_notes())

    @property
    def estimate_point(self) -> Floats:
        return self.fit - np.inf if self.no_finite_fit else self.fit

    def replicate(self, rng: np.random.Generator, size: int) -> Floats:
        return self._root * np.log(rng.poisson(self._total, (size, 1)) / self._total)

    def parameters(self, points: Floats) -> Parameters:
        return {"rate": self._rate * np.exp(points[:, 0] / self._root)}

    def canonical(self, points: Floats) -> Floats:
        return points

    def sufficient(self, points: Floats) -> Floats:
        return self._root * np.expm1(points / self._root)

    def log_likelihood(self, points: Floats) -> Floats:
        return self._root * (self._events / self._total * points - self.sufficient(points))[:, 0]

    def log_jeffreys(self, points: Floats) -> Floats:
        return -self.log_jacobian(points) / 2

    def log_jacobian(self, points: Floats) -> Floats:
        return points[:, 0] / self._root

    def leave_out(self, groups: Ints) -> Floats:
        rates = without_each(groups, self.observed) / without_each(groups, self._exposure)
        return self._root * (rates[:, None] / self._rate - 1)

    def simulate(self, points: Floats, rng: np.random.Generator, rows: Ints) -> Floats:
        return POISSON.draw(rng, self._exposure[rows], self.parameters(points)["rate"][:, None])
