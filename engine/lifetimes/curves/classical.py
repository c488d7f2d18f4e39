"""Kaplan-Meier with Greenwood's limits, and Nelson-Aalen. Hjort (1991), (8.2)."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy.special import ndtri

from ...core import Band, Draws, Floats, FormulaDraws, cached_property, normal_draws
from ..known_distributions import OfNormal
from .outline import CurveOutline, corners
from .result import ROUNDING, SurvivalCurves, kaplan_meier


@dataclass(frozen=True, eq=False, repr=False)
class ClassicalCurves(SurvivalCurves):
    """Limits are normal on the scale of log(-log S) and of log A, as in lifelines, and so stay within range."""

    @cached_property
    def _survival(self) -> tuple[Floats, Floats]:
        """S and the standard error of log(-log S), before the first event and after each."""
        survival, events, risk = kaplan_meier(self.follow_up), self.follow_up.deaths, self.follow_up.exposed
        greenwood = np.r_[0, np.cumsum(events / risk / np.maximum(risk - events, 1))]
        inner, error = (survival > 0) & (survival < 1), np.zeros(survival.size)
        error[inner] = np.sqrt(greenwood[inner]) / -np.log(survival[inner])
        return survival, error

    @cached_property
    def _hazard(self) -> tuple[Floats, Floats]:
        """A, and the standard error of log A."""
        jumps = self.follow_up.deaths / self.follow_up.exposed
        hazard, variance = np.cumsum([jumps, jumps * (1 - jumps) / self.follow_up.exposed], axis=1)
        return np.r_[0, hazard], np.r_[0, np.sqrt(variance) / hazard]

    def _read(self, scale: str, t: float) -> Draws:
        step = np.searchsorted(self.follow_up.event_times, t, side="right")
        estimate, error = (float(part[step]) for part in (self._survival if scale == "survival" else self._hazard))
        if error == 0:
            return normal_draws(estimate, 0, self.draws)
        law = OfNormal(partial(_limit, scale, estimate, error))
        return FormulaDraws.of(law, self.draws, estimate=estimate)

    def _at(self, t: float) -> Draws:
        return self._read("survival", t)

    def _hazard_at(self, t: float) -> Draws:
        return self._read("hazard", t)

    def _quantile(self, p: float) -> Draws:
        """The limits are the times at which the pointwise limits cross 1 - p."""
        height = min(1 - p + ROUNDING, 1 - 1e-16)
        survival, error = (part[1:] for part in self._survival)
        with np.errstate(divide="ignore"):
            reached_up_to = np.maximum.accumulate(np.log(np.log(survival) / math.log(height)) / error)
        law = OfNormal(partial(first_reached, np.r_[self.follow_up.event_times, np.inf], reached_up_to))
        return FormulaDraws.of(law, self.draws, estimate=float(law.ppf(0.5)))

    def _restricted_mean(self, horizon: float) -> Draws:
        """Normal, with the Greenwood-type variance that R's survival package uses."""
        events, risk = self.follow_up.deaths, self.follow_up.exposed
        areas = self._survival[0] * np.diff(np.r_[0, np.minimum(self.follow_up.event_times, horizon), horizon])
        later = np.cumsum(areas[::-1])[::-1][1:]
        variance = np.sum(later**2 * events / risk / np.maximum(risk - events, 1))
        return normal_draws(float(areas.sum()), math.sqrt(variance), self.draws)

    def _outline(self, scale: str, level: float, until: float, paths: int) -> CurveOutline:
        shown = self.follow_up.event_times[self.follow_up.event_times <= until]
        times, index = corners(shown, shown, until)
        estimate, error = (part[index] for part in (self._survival if scale == "survival" else self._hazard))
        z = ndtri((1 + level) / 2)
        band = Band(_limit(scale, estimate, error, -z), _limit(scale, estimate, error, z))
        return CurveOutline(times, estimate, band, None, np.empty((0, times.size)))


def _limit(scale: str, estimate: Any, error: Any, z: Any) -> Floats:
    return np.asarray(estimate ** np.exp(-z * error) if scale == "survival" else estimate * np.exp(z * error))


def first_reached(times: Floats, reached_up_to: Floats, z: Floats) -> Floats:
    return times[np.searchsorted(reached_up_to, z)]
