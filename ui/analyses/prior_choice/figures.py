"""The answer against the prior sample size a, and the prior against the data."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from engine.core import Floats
from engine.dirichlet import PriorConflict, PriorSensitivity
from ui.runtime.jobs import run
from ui.shared import digits, looks
from ui.shared.answer import Answer
from ui.shared.charts.chart import Chart, label
from ui.shared.charts.overlay import sentence_case
from ui.shared.summary import Row

from .controls import ESTIMATORS, Candidate

_ESTIMATE_LOOKS = {"moments": looks.Look("", looks.GREY, "dash"), "likelihood": looks.Look("", looks.GREY, "dot")}


def against_size(curve: PriorSensitivity, rows: Sequence[Row], candidate: Candidate, answer: Answer | None) -> Chart:
    """The first row is the posterior at the chosen a, and the last has no prior."""
    chosen, without = rows[0], rows[-1]
    a, (low, high), level = candidate.prior.a, curve.band(chosen.level), digits.level_name(chosen.level)

    def place(size: Floats | float) -> Floats:
        """Logarithmic, except near 0, which it can show."""
        return np.asarray(np.log1p(size / curve.sizes[1]))

    ends = [digits.number(value, chosen.floor * 10) for value in curve.medians[[0, -1]]]
    alt = (
        f"The {candidate.quantity} against the prior sample size a. Its posterior median goes from {ends[0]} at a = 0 "
        f"to {ends[1]} at a = {curve.sizes[-1]:,.0f}. At the chosen a the {level} interval is {chosen.limits()}."
    )
    chart = Chart(
        "sensitivity", alt, height=340, x_title="Prior sample size a", y_title=sentence_case(candidate.quantity)
    )
    chart.band(place(curve.sizes), low, high, chosen.look.titled(f"{level} interval"))
    hover: dict[str, Any] = {"customdata": curve.sizes, "hovertemplate": "a = %{customdata:,.4~g}: %{y}<extra></extra>"}
    chart.line(place(curve.sizes), curve.medians, chosen.look.titled("Posterior median"), **hover)
    marks: list[tuple[Row | Answer, str, float]] = [(chosen, f"Chosen a = {a:,.10g}", float(place(a)))]
    marks += [(answer, answer.label, -0.1)] if answer else [(without, without.label, -0.1)]
    for mark, title, x in marks:
        chart.line(
            [x] * 3,
            [mark.interval.low, mark.centre, mark.interval.high],
            replace(mark.look, title=title, dash="solid"),
            width=4,
            mode="lines+markers",
            marker={"size": [0, 13 * chart.zoom, 0], "opacity": 1, "symbol": mark.look.symbol},
            hovertemplate=f"{label(title)}<br>{label(level)}: {mark.limits()}<extra></extra>",
        )
    reach = max(curve.sizes[-1], a)
    for method, title in ESTIMATORS.items():
        found = run(candidate.estimate(method)).a
        if found <= reach:
            chart.rule(_ESTIMATE_LOOKS[method].titled(f"{title}, {size_words(found)}"), x=float(place(found)))
    powers = range(math.floor(math.log10(curve.sizes[1])), math.ceil(math.log10(reach)) + 1)
    ticks = np.array([0, *(t for k in powers for t in (10.0**k, 3 * 10.0**k) if t >= 0.7 * curve.sizes[1])])
    span = [-0.25, float(place(reach)) + 0.15]
    chart.axis("x", range=span, tickvals=place(ticks).tolist(), ticktext=[f"{tick:,.7g}" for tick in ticks])
    return chart


def size_words(a: float) -> str:
    return "infinite" if a == math.inf else f"{float(f'{a:.3g}'):,.10g}"


def against_data(conflict: PriorConflict, candidate: Candidate, level: float) -> Chart:
    alt = f"The data's distribution function against the prior guess F0. {conflict.explanation}"
    chart = Chart("conflict", alt, x_title=str(candidate.column), y_title="Share up to here")
    expected = looks.PRIOR.titled(f"Where the prior expects the data ({digits.level_name(level)})")
    chart.band(conflict.cuts, *conflict.band(level), expected)
    chart.line(conflict.grid, conflict.prior_guess, looks.PRIOR.titled("Prior guess F0"))
    chart.line(conflict.grid, conflict.empirical, looks.series(0, "Data"), steps=True)
    return chart
