"""Published numbers beside ours: one figure of all the gaps, and a table for each section."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from engine.core import Notes, listed, warning
from engine.studies import SECTIONS, as_text
from ui.runtime.recipe import Recipe
from ui.shared import looks, summary, text
from ui.shared.charts.chart import Chart, label
from ui.shared.looks import Look

from .page_links import link_for

_AGREES = Look("Agrees", looks.BLUE)
_DIFFERS = Look("Differs, and matches its reference", looks.ORANGE, symbol="diamond")
_FAILS = Look("Fails", looks.VERMILION, symbol="x")
_VERDICTS = {"agrees": "✓ agrees", "differs": "≠ differs, ✓ reference", "FAILS": "✗ fails"}
_MOST_NAMED = 5
_FARTHEST = 3.0


def gaps(found: pd.DataFrame) -> Chart:
    alt = f"The gap between each of {len(found)} published numbers and ours. {found['agrees'].sum()} are within bounds."
    chart = Chart("gaps", alt, x_title="Row of the table", y_title="Ours against the paper's", height=300)
    chart.band([0.5, len(found) + 0.5], -1, 1, looks.DATA.titled("Within rounding and Monte Carlo error"))
    gap = ((found["ours"] - found["published"]) / found["tolerance"]).clip(-_FARTHEST, _FARTHEST)
    verdicts = as_text(found)["verdict"]
    for look, verdict in ((_AGREES, "agrees"), (_DIFFERS, "differs"), (_FAILS, "FAILS")):
        if not (rows := verdicts == verdict).any():
            continue
        names = [label(quantity) for quantity in found["quantity"][rows]]
        hover: dict[str, Any] = {"text": names, "hovertemplate": "%{x}. %{text}<extra></extra>"}
        chart.points(np.flatnonzero(rows) + 1, gap[rows], look, size=10 if len(found) < 50 else 7, **hover)
    ticks = ["far below", "limit", "equal", "limit", "far above"]
    chart.axis("y", tickvals=[-_FARTHEST, -1, 0, 1, _FARTHEST], ticktext=ticks, range=[-3.4, 3.4], fixedrange=True)
    chart.axis("x", range=[0.5, len(found) + 0.5], dtick=1 if len(found) < 16 else 5 if len(found) < 50 else 20)
    return chart


def failures(found: pd.DataFrame) -> Notes:
    numbers = [str(index + 1) for index in np.flatnonzero(~found["passes"])]
    named = listed(numbers[:_MOST_NAMED] + ["others"] * (len(numbers) > _MOST_NAMED)) if numbers else ""
    words = f"Ours is further from its check than chance should allow in row{'s' * (len(numbers) > 1)} {named}."
    return (warning("failed_check", words),) if numbers else ()


def methods(names: Sequence[str], seed: int) -> str:
    papers = listed(list(dict.fromkeys(SECTIONS[name].paper for name in names)))
    return (
        f"We recomputed numbers published in {papers}, with seed {seed}; the line under each table gives its setting. "
        "Two numbers agree if they differ by at most half the last printed digit plus four times their combined "
        "Monte Carlo error. Where a note doubts the paper's number, ours is checked in the same way against the "
        "reference value beside it."
    )


def show_section(name: str, recipe: Recipe[pd.DataFrame], rows: pd.DataFrame) -> None:
    section, remarks = SECTIONS[name], [remark for remark in dict.fromkeys(rows["remark"]) if remark]
    kept = ["quantity", "published", "ours", "error", "agrees", "reference", "passes"]
    summary.keep(f"{section.paper}, {section.title}", recipe[kept])
    text.heading(f"{section.paper}, {section.title}")
    cells = []
    for row in as_text(rows).itertuples():
        verdict = _VERDICTS[row.verdict]
        verdict += f" (note {remarks.index(row.remark) + 1})" if row.remark else ""
        numbers = (number.replace("-", "−") for number in (row.published, row.reference, row.ours, row.error))
        cells.append([f"{row.Index + 1}. {row.quantity}", *numbers, verdict, link_for(name, row.view)])
    header = ["Quantity", "Published", "Reference" if remarks else "", "Ours", "Our MC error", "Verdict", "Shown on"]
    text.table(header, cells, footer=section.setting)
    for number, remark in enumerate(remarks, 1):
        text.caption(f"Note {number}. {remark}")
    for slip in section.slips:
        text.caption(f"Also: {slip}")
