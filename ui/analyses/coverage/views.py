"""What the coverage lab shows of a study: its figure, table and sentence, and the further views."""

import pandas as pd
import streamlit as st

from engine.core import listed
from engine.studies import StudyResult
from ui.runtime import markup
from ui.runtime.recipe import Recipe
from ui.shared import digits, looks, summary, text
from ui.shared.lifetimes.method_looks import COX
from ui.shared.looks import Look

from . import figures

_OF_SAMPLES = looks.METHODS | {"bca": looks.BCA}
_SUBSAMPLES = {"random": "random", "quantile": "quantile-matched"}
_M = "Rows for the prior, m"
_FOOTER = "± is the simulation error: about how far a figure would move with new samples."


def _looks(found: StudyResult) -> dict[str, Look]:
    known = COX if "breslow" in found.study.methods else _OF_SAMPLES
    return {method: known[method] for method in found.study.methods}


def show_coverage(recipe: Recipe, found: StudyResult, quantity: str) -> dict[str, str]:
    """Returns the further views that suit the study."""
    methods, rows = _looks(found), []
    figures.stacked(found, methods, quantity).show()
    summary.keep("Coverage and width", recipe.table)
    for row in found.table.itertuples():
        look = methods[row.method]
        swatch = f'<span class="bl-swatch" style="background:{look.colour}"></span>'
        cells = [
            digits.with_error(100 * row.coverage, 100 * row.coverage_error, floor=0.1),
            *(digits.number(100 * share, 100 * row.coverage_error) for share in (row.too_low, row.too_high)),
            digits.with_error(row.width, row.width_error if row.intervals > 1 else 0),
            f"{row.intervals:,}",
        ]
        rows.append([markup.Markup(swatch + markup.escape(look.title)), *cells])
    header = ["Method", "Coverage %", "Too low %", "Too high %", "Mean width", "Intervals"]
    text.table(header, rows, footer=f"{_FOOTER} The figure shows the last {min(found.repeats, figures.SHOWN)} samples.")
    _read_coverage(found, methods, quantity)
    return {"running": "As samples accumulate"}


def _read_coverage(found: StudyResult, methods: dict[str, Look], quantity: str) -> None:
    verdict, level = found.study.verdict(found.records), digits.level_name(found.study.level)
    opening = f"In {found.repeats:,} samples of {found.study.n:,}"
    if not verdict:
        text.say(f"{opening}, no method gave an interval for the {quantity}. Raise n.")
        return
    faults = [
        f"{words} than stated for {listed(names)}"
        for side, words in (("low", "clearly lower"), ("high", "clearly higher"))
        if (names := [methods[method].title for method in verdict if verdict[method] == side])
    ]
    if faults:
        text.say(f"{opening}, the coverage of the {level} intervals is {', and '.join(faults)}.")
    else:
        text.say(
            f"{opening}, no method's coverage of the {quantity} is clearly off the stated {level}. More repeats "
            "would show smaller departures."
        )


def show_running(found: StudyResult) -> None:
    figures.running(found, _looks(found)).show()
    text.caption("At any one count, a method whose true coverage is as stated lies in the grey area 95 times in 100.")


def _symbol(found: StudyResult) -> str:
    return "σ" if found.study.model == "normal" else "λ"


def show_distances(recipe: Recipe, found: StudyResult) -> dict[str, str]:
    """Table 1, or panel (a) of Figures 1, 2 and 4. Returns the further views that suit the study."""
    table, symbol, right = found.table, _symbol(found), len(found.study.truths) == 1
    summary.keep("Mean L1 distances", recipe.table)
    if right:
        groups = table.groupby(["method", "subsample"], sort=False)
        rows = {f"{method.capitalize()}, {_SUBSAMPLES[subsample]}": part for (method, subsample), part in groups}
        figures.distance_curves("distances", rows, "m", "to_true", x_title=_M).show()
    else:
        rows = {f"{symbol} = {truth:g}": part for truth, part in table.groupby("truth")}
        curves = {f"m = {m}": part for m, part in table.groupby("m")}
        title = f"True {symbol}, when 1 is assumed"
        figures.distance_curves("distances", curves, "truth", "to_true", x_title=title).show()
    cells = [
        [
            name,
            *(
                digits.with_error(round(c.to_true, 9), c.to_true_error * (c.m > 0), floor=1e-3)
                for c in part.itertuples()
            ),
        ]
        for name, part in rows.items()
    ]
    text.table(["Method" if right else "Truth", *(f"m = {m}" for m in found.study.sizes)], cells, footer=_FOOTER)
    _read_distances(table, symbol, right)
    return {} if right else {"to_true": "Repair, by m", "to_assumed": "Detection, by m"}


def _read_distances(table: pd.DataFrame, symbol: str, right: bool) -> None:
    scale = "This L1 distance runs from 0, the same posterior, to 2, no overlap."
    if right:
        costs = table.query("m > 0")["to_true"]
        text.say(
            "When the assumed likelihood is right, a prior from the bootstrap moves the posterior by "
            f"{costs.min():.2f} to {costs.max():.2f}. {scale}"
        )
        return
    worst = table[table["truth"] == table["truth"].min()]
    flat, pure = worst["to_true"].iloc[[0, -1]]
    text.say(
        f"With a true {symbol} of {worst['truth'].iloc[0]:g}, the flat prior (m = 0) ends {flat:.2f} from the true "
        f"posterior, and the pure bootstrap (m = n) {pure:.2f}. {scale}"
    )


def show_by_m(found: StudyResult, distance: str) -> None:
    """Panels (b) and (c) of Figures 1, 2 and 4 for "to_true", and Figure 3 for "to_assumed"."""
    by_truth = dict(list(found.table.groupby("truth")))
    sides = {"below": sorted((t for t in by_truth if t <= 1), reverse=True), "above": [t for t in by_truth if t >= 1]}
    for column, (side, truths) in zip(st.columns(2), sides.items(), strict=True):
        curves = {f"{_symbol(found)} = {truth:g}": by_truth[truth] for truth in truths}
        with column:
            figures.distance_curves(f"{distance}-{side}", curves, "m", distance, x_title=_M).show()
    if distance == "to_true":
        text.caption("A line that falls shows the bootstrap repairing a wrong likelihood as it takes over more rows.")
    else:
        text.caption(
            "This distance needs no knowledge of the truth. Where a line rises above the one for the right model, "
            "the wrong likelihood can be detected."
        )


def show_command(command: str | None) -> None:
    if command is None:
        text.hint("The command line has no flags for this statistic. Take the script home, and raise its repeats.")
        return
    text.hint("In a terminal, this runs the study on every core. Add --scheduler ADDRESS to use a Dask cluster.")
    st.code(command, language="bash", wrap_lines=True)
