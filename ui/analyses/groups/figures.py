"""The two halves of an estimation plot for several groups: their data, and their contrasts."""

from collections.abc import Hashable, Mapping

import numpy as np

from engine import GroupComparison, Interval
from ui.runtime.jobs import run
from ui.runtime.recipe import Recipe, private
from ui.shared import digits, looks
from ui.shared.charts import binning
from ui.shared.charts.chart import Chart
from ui.shared.charts.swarm import swarm
from ui.shared.looks import Look
from ui.shared.text import sentence_case

from .controls import Grouping

_HEIGHT, _ROW = 400, 18
_MOST_POINTS = 600  # in all groups together


def data_by_group(grouping: Grouping, groups: Recipe[GroupComparison]) -> Chart:
    found, names = run(groups), list(grouping.names.values())
    estimates = [draws.estimate for draws in found.values()]
    has_points = grouping.statistic.definition.is_location
    said = "; ".join(f"{name} {digits.number(value or 0)}" for name, value in zip(names, estimates, strict=True))
    x_title = str(grouping.column) if has_points else sentence_case(grouping.quantity)
    chart = Chart("groups", f"The {grouping.quantity} in each group: {said}.", x_title=x_title, height=_height(names))
    chart.categories(names)
    for place, label in enumerate(found if has_points else ()):
        offsets, points, _ = run(private(swarm)(groups.samples[label], min(250, _MOST_POINTS // len(found))))
        chart.points(points, place + offsets, looks.DATA, size=6, opacity=0.6, legend=not place)
    places, look = np.arange(len(names)), looks.DATA.titled(sentence_case(grouping.statistic.name))
    chart.segments(estimates, places - 0.36, estimates, places + 0.36, look, width=4)
    return chart


def _height(rows: list[str]) -> int:
    return max(_HEIGHT, 90 + _ROW * len(rows))


def contrasts(
    grouping: Grouping, centres: Mapping[Hashable, float], by_method: Mapping[Look, Mapping[Hashable, Interval]]
) -> Chart:
    """The first method leads. The rivals' intervals lie under its own."""
    titles, leading = [grouping.title(key) for key in centres], next(iter(by_method.values()))
    said = "; ".join(f"{grouping.title(key)} {digits.supported(c, leading[key])[1]}" for key, c in centres.items())
    x_title = f"Difference in the {grouping.statistic.name}"
    chart = Chart("contrasts", f"{x_title}: {said}.", x_title=x_title, height=_height(titles))
    span = binning.window([], [0, *(end for found in by_method.values() for pair in found.values() for end in pair)])
    chart.axis("x", range=list(span))
    chart.categories(titles)
    step = min(0.22, 0.035 * len(titles) + 0.03)
    for rank, (look, intervals) in enumerate(by_method.items()):
        lows, highs = np.clip(list(intervals.values()), *span).T
        places = np.arange(len(titles)) + step * rank
        chart.segments(lows, places, highs, places, look, width=1.5 if rank else 4)
        if not rank:
            chart.points(list(centres.values()), places, look, size=11, legend=False)
    chart.rule(looks.DATA.titled(""), x=0)
    return chart
