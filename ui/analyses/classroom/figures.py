"""The class's answers, on the projector and on students' own screens."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from ui.runtime.store.activities import Entry
from ui.shared import looks
from ui.shared.charts.chart import Chart
from ui.shared.looks import Look
from ui.shared.text import sentence_case

from .plans import Intervals, Poll, spell
from .population import catches

_HANDED_IN = Look("Handed in", looks.BLUE)
_CAUGHT, _MISSED = Look("Caught it", looks.BLUE), Look("Missed it", looks.VERMILION, "dot", "x")
_HEIGHT, _BINS = 440, 40


def window(entries: Sequence[Entry], truth: float | None) -> tuple[float, float]:
    """One slip of a finger must not squash everyone else. Until the reveal, the truth has no part in this."""
    limits = np.array([entry.answer for entry in entries])
    low, high = np.quantile(limits[:, 0], 0.25, method="higher"), np.quantile(limits[:, 1], 0.75, method="lower")
    reach = 4 * (high - low) if len(entries) > 4 and high > low else np.inf
    ends = [*limits[(limits >= low - reach) & (limits <= high + reach)], *([] if truth is None else [truth])]
    margin = 0.04 * (np.ptp(ends) or abs(ends[0]) or 1)
    return float(min(ends) - margin), float(max(ends) + margin)


def stacked(plan: Intervals, entries: Sequence[Entry], truth: float | None) -> Chart:
    alt = f"The class's {len(entries)} intervals for the {plan.quantity}, one above the other."
    chart = Chart("class", alt, x_title=sentence_case(plan.quantity), y_title="Entry", height=_HEIGHT)
    span, crowding = window(entries, truth), min(1, 40 / len(entries))
    groups: dict[Look, list[tuple[int, Entry]]] = {}
    for place, entry in enumerate(entries):
        look = _HANDED_IN if truth is None else _CAUGHT if catches(entry.answer, truth) else _MISSED
        groups.setdefault(look, []).append((place, entry))
    for look in filter(groups.__contains__, (_HANDED_IN, _CAUGHT, _MISSED)):
        places, limits = np.array([p for p, _ in groups[look]]), np.array([e.answer for _, e in groups[look]])
        shown = np.clip(limits, *span)
        words = [f"Entry {entry.number}: {plan.in_words(entry.answer)}" for _, entry in groups[look]]
        chart.line(
            np.c_[shown, np.full(len(places), np.nan)].ravel(),
            np.repeat(places, 3),
            look if truth is None else look.titled(f"{look.title} ({len(places)})"),
            width=max(1, 3 * crowding),
            legend=truth is not None,
            mode="lines+markers",
            marker={"symbol": look.symbol, "size": max(3, 7 * crowding) * chart.zoom, "color": look.colour},
            text=np.repeat(words, 3).tolist(),
            hovertemplate="%{text}<extra></extra>",
        )
    ticks = list(range(0, len(entries), -(-len(entries) // 12)))
    numbers = [str(entries[tick].number) for tick in ticks]
    chart.axis(
        "y", range=[-1, max(len(entries), 12)], showgrid=False, fixedrange=True, tickvals=ticks, ticktext=numbers
    )
    chart.axis("x", range=list(span))
    if truth is not None:
        chart.rule(looks.ANSWER.titled(f"True {plan.quantity}, {spell(truth)}"), x=truth)
    return chart


def dots(values: Sequence[float], title: str, *, names: Sequence[str] = (), height: int = _HEIGHT) -> Chart:
    """Each dot stands at its own value, on top of those that are close to it."""
    low, high = min(values), max(values)
    alt = f"Dot plot of {len(values)} values, from {spell(low)} to {spell(high)}."
    chart, step = Chart("class", alt, x_title=title, height=height), (high - low) / _BINS or 1
    piles: list[float] = []  # the last value on each level
    levels = [0] * len(values)
    for index in np.argsort(values, kind="stable"):
        level = next((i for i, last in enumerate(piles) if values[index] - last >= step), len(piles))
        piles[level : level + 1], levels[index] = [values[index]], level
    rows = max(len(piles), height // 30)
    words = [f"{name}{spell(value)}" for name, value in zip(names or [""] * len(values), values, strict=True)]
    size = float(np.clip(0.6 * height / rows, 3, 14))
    chart.points(
        values, levels, _HANDED_IN, size=size, legend=False, text=words, hovertemplate="%{text}<extra></extra>"
    )
    chart.axis("y", range=[-0.8, rows], visible=False, fixedrange=True)
    return chart


def of_poll(plan: Poll, entries: Sequence[Entry]) -> Chart:
    if not plan.options:
        names = [f"Entry {entry.number}: " for entry in entries]
        return dots([entry.answer for entry in entries], sentence_case(plan.column), names=names)
    tally = Counter(entry.answer for entry in entries)
    counts = [tally[position] for position in range(len(plan.options))]
    alt = "Answers for each choice: " + "; ".join(f"{o} {c}" for o, c in zip(plan.options, counts, strict=True))
    chart = Chart("class", alt, x_title="Answers", height=min(_HEIGHT, 130 + 60 * len(counts)))
    words = {"text": [f"{count} ({count / len(entries):.0%})" for count in counts], "textposition": "auto"}
    quiet = {"hoverinfo": "skip", "hovertemplate": None, "legend": False}
    chart.bars(counts, range(len(counts)), _HANDED_IN, opacity=0.85, orientation="h", **words, **quiet)
    chart.categories(plan.options)
    chart.axis("x", range=[0, 1.05 * max(*counts, 5)], dtick=-(-max(counts) // 8))
    return chart
