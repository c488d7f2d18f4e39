"""What the coverage lab shows of Delicado's study: distances between posteriors."""

import pandas as pd
import streamlit as st

from engine import DelicadoStudy, StudyResult
from ui.runtime.recipe import Recipe
from ui.shared import answer, digits, summary, text

from . import figures

_SUBSAMPLES = {"random": "random", "quantile": "quantile-matched"}
_M = "Rows for the prior, m"


def _symbol(found: StudyResult[DelicadoStudy]) -> str:
    return "σ" if found.study.model == "normal" else "λ"


def show_distances(recipe: Recipe[StudyResult[DelicadoStudy]], found: StudyResult[DelicadoStudy]) -> dict[str, str]:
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
    text.table(
        ["Method" if right else "Truth", *(f"m = {m}" for m in found.study.sizes)], cells, footer=figures.ERROR_WORDS
    )
    _read_distances(table, symbol, right)
    return {} if right else {"to_true": "Repair, by m", "to_assumed": "Detection, by m"}


def _read_distances(table: pd.DataFrame, symbol: str, right: bool) -> None:
    scale = "This L1 distance runs from 0, the same posterior, to 2, no overlap."
    if right:
        costs = table.query("m > 0")["to_true"]
        answer.in_words(
            "When the assumed likelihood is right, a prior from the bootstrap moves the posterior by "
            f"{costs.min():.2f} to {costs.max():.2f}.",
            how=scale,
        )
        return
    worst = table[table["truth"] == table["truth"].min()]
    flat, pure = worst["to_true"].iloc[[0, -1]]
    answer.in_words(
        f"With a true {symbol} of {worst['truth'].iloc[0]:g}, the flat prior (m = 0) ends {flat:.2f} from the true "
        f"posterior, and the pure bootstrap (m = n) {pure:.2f}.",
        how=scale,
    )


def show_by_m(found: StudyResult[DelicadoStudy], distance: str) -> None:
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
