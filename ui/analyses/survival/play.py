"""Play on the Survival curves page: the prior's weight c(t) grows, and keeps its shape."""

from dataclasses import astuple, replace
from typing import Any

import numpy as np

from engine import BetaProcessPrior, CurveOutline, InputError, RiskSets, SurvivalGroups
from engine.core import Floats
from engine.lifetimes import MAX_WEIGHT, sweep_weight, thinned
from ui.runtime.recipe import private
from ui.shared import digits, frames, looks, playback, text
from ui.shared.frames import Curve, Frame
from ui.shared.lifetimes.figures import CLASSICAL, Y_TITLES, time_title
from ui.shared.lifetimes.reading import CurveDisplay, CurveSummary
from ui.shared.looks import Look

from .analysis import SurvivalAnalysis

_FRAMES, _DRAWS, _JUMPS, _EVEN_POINTS = 24, 2000, 70, 50
_MOST_COMPARED = 2  # groups; with more, Kaplan-Meier beside each curve would hide them


def sweeps(analysis: SurvivalAnalysis, drawing: CurveDisplay) -> list[playback.Sweep]:
    prior, levels, level = analysis.prior, analysis.levels, analysis.precision.level
    drawing, leading = replace(drawing, paths=0), "beta_process" if prior.counts else "beta_product"
    compared = levels if analysis.outcome.risk_sets.event_count and len(levels) <= _MOST_COMPARED else []
    made = private(make_frames)(
        levels,
        [analysis.curves(leading, group).follow_up for group in levels],
        [drawing.of(analysis.curves("kaplan_meier", group), level) for group in compared],
        [astuple(analysis.look("beta_process", group)) for group in levels],
        prior.of_size_one,
        prior.size,
        pair=analysis.pair,
        reading=astuple(replace(analysis.reading, name=analysis.quantity(analysis.asked))),
        drawing=astuple(drawing),
        time=time_title(analysis.outcome.time),
        level=level,
        seed=analysis.precision.seed,
    )
    about = f"The Beta process posterior, with {prior.form}."
    return [playback.Sweep(prior.symbol, f"Prior weight {prior.symbol}", made, prior.size, about)]


def make_frames(
    levels: list[Any],
    followed: list[RiskSets],
    classical: list[CurveOutline],
    styles: list[tuple[str, ...]],
    prior: BetaProcessPrior,
    size: float,
    *,
    pair: tuple[Any, Any] | None,
    reading: tuple[Any, ...],
    drawing: tuple[Any, ...],
    time: str,
    level: float,
    seed: int,
) -> str:
    """Recipes take plain values, so dataclasses come as tuples."""
    summary, display, pens = CurveSummary(*reading), CurveDisplay(*drawing), [Look(*style) for style in styles]
    groups = dict(zip(levels, followed, strict=True))
    people = max(one.size for one in followed)
    top = min(max(float(f"{30 * people:.1g}"), size), MAX_WEIGHT)
    sizes = frames.steps_between(min(size or top, float(f"{people / 200:.1g}")), top, size, count=_FRAMES)

    times = [_times(one, display.until) for one in followed]
    even = np.linspace(0, display.until, _EVEN_POINTS)
    guess = prior.survival(even) if display.scale == "survival" else prior.hazard(even)
    fixed = {looks.PRIOR.titled("Prior guess"): Curve(even, guess)}
    for pen, at, outline in zip(pens, times, classical, strict=False):
        title = f"{pen.title}: " * (len(levels) > 1) + CLASSICAL[display.scale]
        fixed[replace(pen, title=title, dash="dot")] = _curve(outline, at, banded=False)

    made = []
    for value, found in zip(sizes, sweep_weight(groups, prior, sizes, draws=_DRAWS, rng=seed), strict=True):
        outlines = [found[group].picture(display.scale, level=level, until=display.until, paths=0) for group in levels]
        moving = {
            pen: _curve(outline, at, banded=display.bands != "none")
            for pen, at, outline in zip(pens, times, outlines, strict=True)
        }
        made.append(Frame(value, _summarise(found, pair, summary, level), moving | fixed))
    caption = f"Bands are pointwise, at {digits.level_name(level)}." * (display.bands != "none")
    heights = _heights(made, display.scale)
    return frames.pack(made, (0, display.until), heights, time, Y_TITLES[display.scale], legend=True, caption=caption)


def _times(risk_sets: RiskSets, until: float) -> Floats:
    """Just before and just after the jumps, and evenly between them."""
    jumps = thinned(risk_sets.event_times[risk_sets.event_times < until], _JUMPS)
    sides = [np.nextafter(jumps, way) for way in (-np.inf, np.inf)]
    return np.sort(np.concatenate([np.linspace(0, until, _EVEN_POINTS), *sides]))


def _curve(outline: CurveOutline, times: Floats, *, banded: bool) -> Curve:
    times = np.minimum(times, outline.times[-1])
    parts = (outline.mean, *outline.pointwise) if banded else (outline.mean,)
    return Curve(times, *(np.interp(times, outline.times, part) for part in parts))


def _summarise(found: SurvivalGroups, pair: tuple[Any, Any] | None, summary: CurveSummary, level: float) -> str:
    name = text.sentence_case(summary.name)
    try:
        if pair:
            contrast = found.compare(*pair, summary.kind, summary.value)
            draws, interval = contrast.difference, contrast.interval(level)
        else:
            (curves,) = found.curves.values()
            draws = getattr(curves, summary.kind)(summary.value)
            interval = draws.interval(level)
    except InputError:
        draws = None
    if draws is None:
        return f"{name}: not known."
    beyond = "no limit" if pair else "not reached"
    figure, limits = digits.supported(draws.median, interval, unit=summary.unit, beyond=beyond)
    return f"{name}: {figure} ({limits})."


def _heights(made: list[Frame], scale: str) -> tuple[float, float]:
    curves = [curve for frame in made for curve in frame.curves.values()]
    if scale == "hazard":
        return 0, 1.3 * max(float(curve.y.max()) for curve in curves) or 1
    lowest = min(float((curve.y if curve.low is None else curve.low).min()) for curve in curves)
    return 1 - 1.1 * (1 - lowest) if 0.4 < lowest < 1 else 0, 1
