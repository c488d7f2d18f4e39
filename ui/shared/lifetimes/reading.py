"""What is read from the curves, and how they are drawn."""

from collections.abc import Sequence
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
_ENOUGH = 5  # people at risk


@dataclass(frozen=True)
class CurveSummary:
    kind: str  # the name of the curves' method that reads it
    value: float
    name: str  # for the middle of a sentence
    short: str  # for a narrow axis
    unit: str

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


def choose_time(outcome: Outcome, groups: Sequence[RiskSets] = ()) -> CurveSummary:
    """It starts where half are still being followed, or earlier if a group has too few left by then."""
    start = middle = _round_time(outcome.risk_sets.middle, outcome.risk_sets)
    for group in groups:
        latest = max(group.middle, group.times[group.risk >= _ENOUGH].max(initial=0))
        if 0 < latest < start:
            start = two_digits(latest) if two_digits(latest) <= latest else float(latest)
    t = settings.number("t", "Time t", start, at_least=0, of_data=True, basis=outcome.time, was=middle)
    if outcome.causes:
        risk = f"risk of {outcome.title(outcome.causes.chosen[0])} by {outcome.moment(t)}"
        return CurveSummary("incidence", t, risk, "risk", "%")
    return CurveSummary("at", t, f"survival beyond {outcome.moment(t)}", "share surviving", "%")


def choose_reading(outcome: Outcome, groups: Sequence[RiskSets]) -> CurveSummary:
    kind = "at" if outcome.causes else settings.choice("summary", "Summary", _SUMMARIES)
    if kind == "at":
        return choose_time(outcome, groups)
    if kind == "median":
        return CurveSummary("quantile", 0.5, "median survival time", "median", outcome.unit)
    if kind == "quantile":
        p = settings.slider("p", "Share who have had the event, p", 0.01, 0.99, 0.25, 0.01)
        return CurveSummary("quantile", p, f"{100 * p:g}% quantile of survival time", "quantile", outcome.unit)
    about = "The restricted mean is the area under the curve up to this time."
    horizon = settings.number(
        "horizon",
        "Up to time",
        min(group.last for group in groups) or outcome.risk_sets.last,
        above=0,
        of_data=True,
        basis=outcome.time,
        help=about,
    )
    return CurveSummary(
        "restricted_mean",
        horizon,
        f"mean survival time up to {outcome.moment(horizon)}",
        "restricted mean",
        outcome.unit,
    )


def choose_drawing(outcome: Outcome, *, beyond: float, curves: int) -> CurveDisplay:
    """The time axis starts out reaching this multiple of the last time. The more curves, the less goes with each."""
    about = "A pointwise band holds the curve at each time taken alone; a simultaneous one holds the whole curve."
    return CurveDisplay(
        "incidence" if outcome.causes else settings.choice("scale", "Curve", SCALES, style="radio"),
        settings.choice(
            "bands",
            "Bands",
            _BANDS,
            {1: "both", 2: "pointwise"}.get(curves, "none"),
            was="both",
            of_data=True,
            help=about,
        ),
        settings.slider("paths", "Sample paths", 0, 50, 8 if curves == 1 else 0, was=8, of_data=True),
        settings.number(
            "until",
            "Time axis ends at",
            two_digits(beyond * outcome.risk_sets.last),
            above=0,
            of_data=True,
            basis=outcome.time,
        ),
    )
