"""Kaplan-Meier with Greenwood's limits, and Nelson-Aalen, from lifelines. Hjort (1991), (8.2)."""

import math
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from ...core import Band, Draws, Floats, FormulaDraws, Notes, check_share, info, normal_draws
from ..known_distributions import OfNormal
from ..risk_sets import RiskSets
from .outline import CurveOutline, corners
from .random_curves import ROUNDING, SurvivalCurves, quantile_name

_ONE_SD = float(2 * ndtr(-1))  # the alpha at which limits lie one standard error away


@dataclass(frozen=True, eq=False, repr=False)
class ClassicalCurves(SurvivalCurves):
    """Limits are normal on the scale of log(-log S) and of log A, as in lifelines, and so stay within range."""

    @classmethod
    def of(cls, follow_up: RiskSets, draws: int, notes: Notes) -> "ClassicalCurves":
        end = follow_up.last if follow_up.censored[-1] else math.inf
        curves = cls("kaplan_meier", follow_up, end, draws, notes)
        curves._survival  # noqa: B018  (the fit is the slow part, and belongs to this call)
        return curves

    def _fit(self, fitter: Any) -> tuple[Floats, Floats, Floats]:
        """The estimate with its lower and upper limit, before the first event and after each."""
        events, risk = self.follow_up.deaths, self.follow_up.exposed
        # Only the order matters, so those censored between two events enter as one weighted row.
        counts = np.r_[events, risk - events - np.r_[risk[1:], 0]]
        order, status = np.tile(np.arange(1.0, events.size + 1), 2), np.repeat([1, 0], events.size)
        with np.errstate(all="ignore"):
            fitter.fit(order[counts > 0], status[counts > 0], weights=counts[counts > 0], alpha=_ONE_SD)
        estimate = fitter.survival_function_ if hasattr(fitter, "survival_function_") else fitter.cumulative_hazard_
        limits = fitter.confidence_interval_.to_numpy()
        return estimate.to_numpy()[:, 0], limits.min(axis=1), limits.max(axis=1)

    @cached_property
    def _survival(self) -> tuple[Floats, Floats]:
        """S, and the standard error of log(-log S)."""
        from lifelines import KaplanMeierFitter  # slow to import

        survival, low, _ = self._fit(KaplanMeierFitter())
        inner, error = (survival > 0) & (survival < 1), np.zeros(survival.size)
        error[inner] = np.log(np.log(low[inner]) / np.log(survival[inner]))
        return survival, error

    @cached_property
    def _hazard(self) -> tuple[Floats, Floats]:
        """A, and the standard error of log A."""
        from lifelines import NelsonAalenFitter

        hazard, _, high = self._fit(NelsonAalenFitter(nelson_aalen_smoothing=False))
        return hazard, np.r_[0, np.log(high[1:] / hazard[1:])]

    def _read(self, scale: str, t: float) -> Draws:
        step = np.searchsorted(self.follow_up.event_times, self._known(t), side="right")
        estimate, error = (float(part[step]) for part in (self._survival if scale == "survival" else self._hazard))
        if error == 0:
            return normal_draws(estimate, 0, self.draws, notes=self.notes)
        law = OfNormal(partial(_limit, scale, estimate, error))
        return FormulaDraws.of(law, self.draws, estimate=estimate, notes=self.notes)

    def at(self, t: float) -> Draws:
        return self._read("survival", t)

    def hazard_at(self, t: float) -> Draws:
        return self._read("hazard", t)

    def quantile(self, p: float) -> Draws:
        """The limits are the times at which the pointwise limits cross 1 - p."""
        height = min(1 - check_share(p, "The quantile's p") + ROUNDING, 1 - 1e-16)
        survival, error = (part[1:] for part in self._survival)
        with np.errstate(divide="ignore"):
            reached_up_to = np.maximum.accumulate(np.log(np.log(survival) / math.log(height)) / error)
        law = OfNormal(partial(_first_reached, np.r_[self.follow_up.event_times, np.inf], reached_up_to))
        estimate = float(law.ppf(0.5))
        text = f"The {quantile_name(p)} is not reached: the Kaplan-Meier curve ends at {survival[-1]:.3g}."
        notes = (*self.notes, info("not_reached", text)) if math.isinf(estimate) else self.notes
        return FormulaDraws.of(law, self.draws, estimate=estimate, notes=notes)

    def restricted_mean(self, horizon: float) -> Draws:
        """Normal, with the Greenwood-type variance that R's survival package uses."""
        horizon, events, risk = self._known(horizon), self.follow_up.deaths, self.follow_up.exposed
        areas = self._survival[0] * np.diff(np.r_[0, np.minimum(self.follow_up.event_times, horizon), horizon])
        later = np.cumsum(areas[::-1])[::-1][1:]
        variance = np.sum(later**2 * events / risk / np.maximum(risk - events, 1))
        return normal_draws(float(areas.sum()), math.sqrt(variance), self.draws, notes=self.notes)

    def _outline(self, scale: str, level: float, until: float, paths: int) -> CurveOutline:
        shown = self.follow_up.event_times[self.follow_up.event_times <= until]
        times, index = corners(shown, shown, until)
        estimate, error = (part[index] for part in (self._survival if scale == "survival" else self._hazard))
        z = ndtri((1 + level) / 2)
        band = Band(_limit(scale, estimate, error, -z), _limit(scale, estimate, error, z))
        return CurveOutline(times, estimate, band, None, np.empty((0, times.size)))


def _limit(scale: str, estimate: Any, error: Any, z: Any) -> Floats:
    return np.asarray(estimate ** np.exp(-z * error) if scale == "survival" else estimate * np.exp(z * error))


def _first_reached(times: Floats, reached_up_to: Floats, z: Floats) -> Floats:
    return times[np.searchsorted(reached_up_to, z)]
