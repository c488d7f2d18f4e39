"""Published numbers beside ours: one figure of all the gaps, and a table for each section."""

from typing import Any

import numpy as np
import pandas as pd

from engine.studies import SECTIONS, as_text
from ui.runtime.recipe import Recipe
from ui.shared import looks, summary, text
from ui.shared.charts.chart import Chart, label
from ui.shared.looks import Look

from .page_links import link_for

_AGREES = Look("Agrees", looks.BLUE)
_DIFFERS = Look("Differs", looks.VERMILION, symbol="x")
_FARTHEST = 3.0


def gaps(found: pd.DataFrame) -> Chart:
    alt = f"The gap between each of {len(found)} published numbers and ours. {found['agrees'].sum()} are within bounds."
    chart = Chart("gaps", alt, x_title="Row of the table", y_title="Our value", height=260)
    chart.band([0.5, len(found) + 0.5], -1, 1, looks.DATA.titled("Within rounding and Monte Carlo error"))
    gap = ((found["ours"] - found["published"]) / found["tolerance"]).clip(-_FARTHEST, _FARTHEST)
    for look, rows in ((_AGREES, found["agrees"]), (_DIFFERS, ~found["agrees"])):
        names = [label(quantity) for quantity in found["quantity"][rows]]
        hover: dict[str, Any] = {"text": names, "hovertemplate": "%{x}. %{text}<extra></extra>"}
        chart.points(np.flatnonzero(rows) + 1, gap[rows], look, size=10 if len(found) < 50 else 7, **hover)
    ticks = ["far below", "limit", "equal", "limit", "far above"]
    chart.axis("y", tickvals=[-_FARTHEST, -1, 0, 1, _FARTHEST], ticktext=ticks, range=[-3.4, 3.4], fixedrange=True)
    chart.axis("x", range=[0.5, len(found) + 0.5], dtick=1 if len(found) < 16 else 5 if len(found) < 50 else 20)
    return chart


def show_section(name: str, recipe: Recipe, rows: pd.DataFrame) -> None:
    section, remarks = SECTIONS[name], [remark for remark in dict.fromkeys(rows["remark"]) if remark]
    summary.keep(f"{section.paper}, {section.title}", recipe[["quantity", "published", "ours", "error", "agrees"]])
    text.heading(f"{section.paper}, {section.title}")
    cells = []
    for row in as_text(rows).itertuples():
        verdict = "✓ agrees" if row.agrees else "✗ differs"
        verdict += f" (note {remarks.index(row.remark) + 1})" if row.remark else ""
        numbers = (number.replace("-", "−") for number in (row.published, row.ours, row.error))
        cells.append([f"{row.Index + 1}. {row.quantity}", *numbers, verdict, link_for(name, row.view)])
    text.table(["Quantity", "Published", "Ours", "Our MC error", "Verdict", "Shown on"], cells, footer=section.setting)
    for number, remark in enumerate(remarks, 1):
        text.caption(f"Note {number}. {remark}")
    for slip in section.slips:
        text.caption(f"Also: {slip}")
