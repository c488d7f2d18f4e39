"""Binomial counts with one probability."""

import math
from typing import Any, ClassVar

import numpy as np
from scipy.special import expit, log_expit, logit

from ..core import Floats, Ints
from .inputs import aligned, as_successes, check_trials, informative_rows, no_events_note
from .misfit import CountFit
from .model import COARSE_VARIANCE, ExponentialFamily, Parameters, without_each


class Binomial(ExponentialFamily):
    """Successes out of trials, all with one probability.

    Its quantity is ``"probability"``, and its proper prior a `BetaPrior`.

    Parameters
    ----------
    successes : int or array_like
        One count or a column of them. Without `trials`, a column with two values, of which the later in sort order is
        the success.
    trials : int or array_like, optional
        The number of trials in each row.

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
    >>> bl.reweight(bl.Binomial(7, 20), draws=1000, rng=1).estimate
    0.35
    """

    name = "binomial"
    quantities: ClassVar = {"probability": "Probability"}
    priors: ClassVar = {"beta": "probability"}
    observed: Floats

    def __init__(self, successes: Any, trials: Any = None) -> None:
        successes, coding = as_successes(successes, single_trials=trials is None)
        (hits, tries), notes = aligned(successes, 1.0 if trials is None else trials)
        kept, left_out = informative_rows(hits, tries, "trials")
        self.observed, self._trials = check_trials(hits[kept], None if trials is None else tries[kept])
        self.n, self._total = len(self.observed), int(self._trials.sum())
        self._observed_share = float(self.observed.sum() / self._total)
        self.no_finite_fit = self._observed_share in (0, 1)
        self.notes = coding + notes + left_out
        if self.no_finite_fit:
            self._share = float(self.observed.sum() + 0.5) / (self._total + 1)
            self.notes += (no_events_note("failures" if self._observed_share else "successes"),)
        else:
            self._share = self._observed_share
            self.notes += CountFit(self.observed, self._share * self._trials, self._trials).dispersion_notes()
        self._root = math.sqrt(self._total * self._share * (1 - self._share))  # scales the change in log odds
        self.coarse = self._root**2 < COARSE_VARIANCE

    @property
    def estimate_point(self) -> Floats:
        return self.fit + logit(self._observed_share) if self.no_finite_fit else self.fit

    def _log_odds(self, points: Floats) -> Floats:
        return logit(self._share) + points[:, 0] / self._root

    def replicate(self, rng: np.random.Generator, size: int) -> Floats:
        shares = rng.binomial(self._total, self._share, (size, 1)) / self._total
        return self._root * (logit(shares) - logit(self._share))

    def parameters(self, points: Floats) -> Parameters:
        return {"probability": expit(self._log_odds(points))}

    def canonical(self, points: Floats) -> Floats:
        return points

    def sufficient(self, points: Floats) -> Floats:
        return self._total / self._root * (expit(self._log_odds(points))[:, None] - self._share)

    def log_likelihood(self, points: Floats) -> Floats:
        change = points[:, 0] / self._root
        return self._total * (self._observed_share * change - np.log1p(self._share * np.expm1(change)))

    def log_jeffreys(self, points: Floats) -> Floats:
        return -self.log_jacobian(points) / 2

    def log_jacobian(self, points: Floats) -> Floats:
        log_odds = self._log_odds(points)
        return log_expit(log_odds) + log_expit(-log_odds)

    def leave_out(self, groups: Ints) -> Floats:
        shares = without_each(groups, self.observed) / without_each(groups, self._trials)
        return self._total / self._root * (shares[:, None] - self._share)

    def simulate(self, points: Floats, rng: np.random.Generator, rows: Ints) -> Floats:
        return rng.binomial(self._trials[rows].astype(int), expit(self._log_odds(points))[:, None]).astype(float)
