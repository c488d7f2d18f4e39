"""Aalen and Johansen's estimate of the cumulative incidence, with two kinds of limits."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy.special import ndtri

from ...core import Band, Draws, Floats, FormulaDraws, normal_draws, tails
from ..curves.beta_product import BetaMixture
from ..curves.outline import CurveOutline, corners
from ..curves.result import kaplan_meier
from ..known_distributions import OfNormal
from .result import CompetingRisks

_NO_VARIANCE = 1e-15  # sums that cancel on paper leave less than this


@dataclass(frozen=True, eq=False, repr=False)
class AalenJohansen(CompetingRisks):
    """Limits are normal on the scale of log(-log(1 - F)), so that with one cause they are Kaplan-Meier's."""

    def _moments(self, j: int) -> tuple[Floats, Floats]:
        """The estimate and its Greenwood-type variance, before the first event and after each."""
        risk_sets, own = self.follow_up, self._data.counts[j]
        deaths, risk = risk_sets.deaths, risk_sets.exposed.astype(float)
        unit = kaplan_meier(risk_sets)[:-1] / risk
        estimate = np.cumsum(unit * own).clip(max=1)
        # The sum over earlier times s of a·(F(t) - F(s))² - 2b·(F(t) - F(s)) + c, in powers of F(t).
        a, b = deaths / risk / np.maximum(risk - deaths, 1), unit * own / risk
        square, linear, constant = np.cumsum(
            [a, a * estimate + b, (a * estimate + 2 * b) * estimate + unit * b * (risk - own)], axis=1
        )
        variance = (square * estimate - 2 * linear) * estimate + constant
        return np.r_[0, estimate], np.r_[0, np.where(variance > _NO_VARIANCE, variance, 0)]

    def _incidence(self, j: int, t: float) -> Draws:
        step = np.searchsorted(self.follow_up.event_times, t, side="right")
        estimate, variance = (float(part[step]) for part in self._moments(j))
        if variance == 0:
            return normal_draws(estimate, 0, self.draws)
        return FormulaDraws.of(OfNormal(partial(_limit, estimate, variance)), self.draws, estimate=estimate)

    def _outline(self, j: int, level: float, until: float, paths: int) -> CurveOutline:
        shown = self.follow_up.event_times[self.follow_up.event_times <= until]
        times, index = corners(shown, shown, until)
        estimate, variance = (part[index] for part in self._moments(j))
        band = self._band(np.r_[0, shown][index], estimate, variance, level)
        return CurveOutline(times, estimate, band, None, np.empty((0, times.size)))

    def _band(self, times: Floats, estimate: Floats, variance: Floats, level: float) -> Band:
        return Band(*(_limit(estimate, variance, ndtri(p)) for p in tails(level)))


def _limit(estimate: Any, variance: Any, z: Any) -> Floats:
    left = np.clip(1 - estimate, 1e-15, 1 - 1e-15)
    error = np.sqrt(variance) / left / -np.log(left)
    return np.asarray(1 - (1 - estimate) ** np.exp(np.clip(z * error, -700, 700)))


@dataclass(frozen=True, eq=False, repr=False)
class MidP(AalenJohansen):
    """The estimate is treated as a proportion of as many people as would give it its variance.

    Without censoring that is everyone, and the limits are the binomial mid-p ones.
    """

    def _mixture(self, times: Floats, estimate: Floats, variance: Floats) -> BetaMixture:
        risk_sets = self.follow_up
        # With no variance to go by: the people from whom those still at risk are the survivors.
        place = np.minimum(np.searchsorted(risk_sets.times, times), risk_sets.times.size - 1)
        alive = kaplan_meier(risk_sets)[np.searchsorted(risk_sets.event_times, risk_sets.times[place])]
        followed = np.minimum(risk_sets.risk[place] / alive.clip(1e-12), risk_sets.size)
        size = np.where(variance > 0, estimate * (1 - estimate) / variance.clip(_NO_VARIANCE), followed)
        return BetaMixture.mid_p(estimate, size)

    def _incidence(self, j: int, t: float) -> Draws:
        times = np.array([t])
        estimate, variance = (
            part[np.searchsorted(self.follow_up.event_times, times, "right")] for part in self._moments(j)
        )
        return FormulaDraws.of(self._mixture(times, estimate, variance).law(), self.draws, estimate=float(estimate[0]))

    def _band(self, times: Floats, estimate: Floats, variance: Floats, level: float) -> Band:
        return Band(*map(self._mixture(times, estimate, variance).ppf, tails(level)))
