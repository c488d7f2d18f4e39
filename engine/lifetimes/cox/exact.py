"""The exact likelihood of the order of the events, against which the forms and the model are checked.

It sums Cox's partial likelihood over every order that tied events could have had: Kalbfleisch and Prentice (1973).
That is the binomial form with a flat prior on each jump, scaled to those who outlast it. So it doesn't depend on where
the covariates' zero lies, and without ties it is the Poisson form.
"""

from dataclasses import dataclass

import numpy as np

from ...core import Floats, cached_property, map_chunks
from ..risk_sets import RiskSets
from ..schemes import threads_for
from .jumps import Jumps
from .partial import CoefficientPrior, Peak, maximise
from .rows import MAX_EXPONENT, CoxData

_CLOSE = 0.05  # standard errors from the peak
_STEP = 0.3  # standard errors: enough to drown the error of the integrals
_ITERATIONS = 12


def exact_terms(risk_sets: RiskSets, eta: Floats) -> Floats:
    """The log of each event time's factor, for each row of log relative risks."""
    deaths, sums, failing = risk_sets.deaths, risk_sets.totals(np.exp(eta)), eta[:, risk_sets.failed]
    terms = np.zeros((len(eta), deaths.size))
    alone, tied = deaths == 1, (deaths > 1) & (deaths < risk_sets.exposed)
    terms[:, alone] = failing[:, np.repeat(alone, deaths)] - np.log(sums.exposed[:, alone])
    if tied.any():
        spared = np.log(sums.spared[:, tied])
        relative = failing[:, np.repeat(tied, deaths)] - np.repeat(spared, deaths[tied], axis=1)
        relative = relative.clip(-MAX_EXPONENT, MAX_EXPONENT)
        terms[:, tied] = Jumps(np.ones(spared.shape), relative, deaths[tied], flat=True).log_integrals()
    return terms


@dataclass(frozen=True, eq=False)
class ExactPeak:
    """The likelihood near its peak, in standardised coefficients."""

    data: CoxData
    efron: Peak  # of Efron's approximation to it
    beta: Floats
    moves: Floats  # row j moves coefficient j by one standard error, and the others as they would follow it

    @classmethod
    def of(cls, data: CoxData) -> "ExactPeak":
        """Newton's method, from Efron's estimate and with the correlations found there."""
        beta, covariance = efron = maximise(data, CoefficientPrior.flat(data.z.shape[1]), efron=True)
        peak = cls(data, efron, beta, covariance / np.sqrt(np.diag(covariance))[:, None])
        for _ in range(_ITERATIONS if data.risk_sets.deaths.max() > 1 else 0):
            slopes, bends = (part[:, 0] for part in peak.expansion)
            if np.abs(slopes).max() < _CLOSE and np.abs(bends - 1).max() < 0.5:
                break
            bend = bends.max().clip(0.25)
            peak = cls(data, efron, peak.beta + slopes * peak.errors / bend, peak.moves / np.sqrt(bend))
        return peak

    @property
    def errors(self) -> Floats:
        return np.diag(self.moves)

    @cached_property
    def expansion(self) -> tuple[Floats, Floats]:
        """`differences` along each move."""
        return self.differences(self.data.z, self.moves)

    @cached_property
    def clock(self) -> Floats:
        """1, g and g² at each event time, where g is the midrank of its events, scaled to run from -1/2 to 1/2."""
        risk_sets = self.data.risk_sets
        time = np.unique(risk_sets.event_times, return_inverse=True)[1]  # strata share one clock
        deaths = np.bincount(time, risk_sets.deaths)
        return np.vander(((np.cumsum(deaths) - deaths / 2) / deaths.sum() - 0.5)[time], 3, increasing=True)

    def differences(self, columns: Floats, moves: Floats) -> tuple[Floats, Floats]:
        """The score and information for moves in the coefficients of these columns, summed over the `clock`."""
        risk_sets, eta = self.data.risk_sets, self.data.z @ self.beta
        points = _STEP * np.vstack([moves, -moves, np.zeros(moves.shape[1])])

        def work(_: int, rows: slice) -> Floats:
            moved = np.clip(eta + points[rows] @ columns.T, -MAX_EXPONENT, MAX_EXPONENT)
            return exact_terms(risk_sets, moved) @ self.clock

        with threads_for(4 * eta.size):
            sums = np.concatenate(list(map_chunks(work, len(points), width=4 * eta.size)))
        up, down = np.split(sums[:-1], 2)
        return (up - down) / (2 * _STEP), (2 * sums[-1] - up - down) / _STEP**2
