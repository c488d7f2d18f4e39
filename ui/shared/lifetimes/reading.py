"""What is read from the curves, and how they are drawn."""

from dataclasses import dataclass

from engine import CurveOutline, Draws, RiskSets, SurvivalCurves
from ui.runtime import settings
from ui.runtime.recipe import Recipe

from .outcome import Outcome, two_digits

_SUMMARIES = {
    "at": "Survival at a time, S(t)",
    "median": "Median survival time",
    "quantile": "Another quantile",
    "rmean": "Restricted mean",
}
SCALES = {"survival": "Survival", "hazard": "Cumulative hazard"}
_BANDS = {"both": "Both", "pointwise": "Pointwise", "simultaneous": "Simultaneous", "none": "None"}


@dataclass(frozen=True)
class CurveSummary:
    kind: str  # the name of the curves' method that reads it
    value: float
    name: str  # for the middle of a sentence

    def of(self, curves: Recipe[SurvivalCurves]) -> Recipe[Draws]:
        return getattr(curves, self.kind)(self.value)


@dataclass(frozen=True)
class CurveDisplay:
    scale: str
    bands: str
    paths: int
    until: float

    def of(self, curves: Recipe[SurvivalCurves], level: float) -> Recipe[CurveOutline]:
        return curves.picture(self.scale, level=level, until=self.until, paths=self.paths)


def _round_time(t: float, risk_sets: RiskSets) -> float:
    """Two digits, unless that would pass the end of the data."""
    return two_digits(t) if 0 < two_digits(t) <= risk_sets.last else t or risk_sets.last


def choose_time(outcome: Outcome) -> CurveSummary:
    start = _round_time(outcome.risk_sets.middle, outcome.risk_sets)
    t = settings.number("t", "Time t", start, at_least=0, of_data=True, basis=outcome.time)
    return CurveSummary("at", t, f"survival beyond time {t:,.10g}")


def choose_reading(outcome: Outcome, followed_to: float) -> CurveSummary:
    """Every group has been followed to `followed_to`."""
    kind = settings.choice("summary", "Summary", _SUMMARIES)
    if kind == "at":
        return choose_time(outcome)
    if kind == "median":
        return CurveSummary("quantile", 0.5, "median survival time")
    if kind == "quantile":
        p = settings.slider("p", "Share who have had the event, p", 0.01, 0.99, 0.25, 0.01)
        return CurveSummary("quantile", p, f"{100 * p:g}% quantile of survival time")
    about = "The restricted mean is the area under the curve up to this time."
    horizon = settings.number(
        "horizon",
        "Up to time",
        followed_to or outcome.risk_sets.last,
        above=0,
        of_data=True,
        basis=outcome.time,
        help=about,
    )
    return CurveSummary("restricted_mean", horizon, f"mean survival time up to {horizon:g}")


def choose_drawing(outcome: Outcome, *, beyond: float) -> CurveDisplay:
    """The time axis starts out reaching this multiple of the last time."""
    about = "A pointwise band holds the curve at each time taken alone; a simultaneous one holds the whole curve."
    return CurveDisplay(
        settings.choice("scale", "Curve", SCALES, style="radio"),
        settings.choice("bands", "Bands", _BANDS, help=about),
        settings.slider("paths", "Sample paths", 0, 50, 8),
        settings.number(
            "until",
            "Time axis ends at",
            two_digits(beyond * outcome.risk_sets.last),
            above=0,
            of_data=True,
            basis=outcome.time,
        ),
    )
