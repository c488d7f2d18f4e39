"""The Data page's account of the table: how it was read, and its first and last rows."""

from typing import Any

import pandas as pd
import streamlit as st

from engine import Table
from engine.core import counted
from engine.data import EXAMPLES
from ui.runtime import markup, messages
from ui.runtime.jobs import run
from ui.runtime.recipe import Recipe
from ui.runtime.source import Source
from ui.runtime.visit import this_run
from ui.shared import answer, text

from .draft import ask

_FIRST, _LAST, _COLUMNS, _LETTERS = 50, 5, 50, 80
_WARNINGS = 3  # more would push the preview off the screen; the rest lead the notes
_STYLE = """<style>
.bl-preview { max-height: 23rem; overflow: auto; width: fit-content; max-width: 100%; border: 1px solid #84848440;
  border-radius: .4rem; font-size: .92rem; }
.bl-preview table { border-collapse: separate; border-spacing: 0; font-variant-numeric: tabular-nums; }
.bl-preview thead { position: sticky; top: 0; z-index: 1; background: linear-gradient(#8484841a, #8484841a), Canvas; }
.bl-preview th, .bl-preview td { padding: .15rem .7rem; text-align: left; white-space: pre; }
.bl-preview td { border-top: 1px solid #84848426; }
.bl-preview th { font-weight: 600; vertical-align: bottom; }
.bl-preview th b { display: block; font-weight: 600; width: max-content; max-width: 15rem; white-space: pre-wrap;
  overflow-wrap: anywhere; }
.bl-preview small { display: block; font-weight: 400; opacity: .78; }
.bl-preview .bl-number { text-align: right; }
.bl-preview .bl-number b { margin-left: auto; }
.bl-preview .bl-gap { background: #e69f0026; font-style: italic; }
.bl-preview td:first-child { color: color-mix(in srgb, currentColor 65%, transparent); }
</style>"""


def describe(chosen: Source, table: Table) -> None:
    """What was read, and the warnings that most need a look: first those that one click mends."""
    now = this_run()
    size = f"{counted(len(table), 'row')} and {counted(table.frame.shape[1], 'column')}"
    if table.reading:
        how = table.reading.summary
    elif chosen.kind == "example":
        how = f"{EXAMPLES[chosen.name].context} Source: {EXAMPLES[chosen.name].source}."
    else:
        how = "A random sample. Pages mark the population's true value on their plots."
    notes = now.data_notes
    warnings = sorted(filter(messages.is_warning, notes), key=lambda note: getattr(note, "kind", "") not in now.mends)
    now.data_notes = tuple(warnings[:_WARNINGS])
    answer.in_words(size + (f", after {counted(len(chosen.steps), 'step')}" if chosen.steps else ""), how=how)
    now.data_notes = notes
    if more := len(warnings[_WARNINGS:]):
        with now.warnings_place:
            text.hint(f"{counted(more, 'more warning')} under the preview.")


def list_notes(table: Table) -> None:
    now = this_run()
    if rest := [note for note in now.data_notes if note not in now.noted]:
        text.heading("Skipped, missing or changed")
        text.notes(here=rest)
    elif table.reading and not now.data_notes:
        text.caption("Nothing was skipped, and only blank cells count as missing.")


def columns_shown(frame: pd.DataFrame) -> slice:
    width, start = frame.shape[1], 0
    if width > _COLUMNS:
        pages = {j: f"Columns {j + 1} to {min(j + _COLUMNS, width)}" for j in range(0, width, _COLUMNS)}
        start = ask("columns", "Columns shown", pages, width=240, label_visibility="collapsed")
    return slice(start, start + _COLUMNS)


def preview(recipe: Recipe[Table], frame: pd.DataFrame) -> None:
    """Plain HTML, so that it shows each value as read, users' text literally, and no more however large the data."""
    width = frame.shape[1]
    place = st.container()
    columns = columns_shown(frame)
    about = run(recipe.overview()).iloc[columns]
    cut = len(frame) > _FIRST + _LAST
    shown = frame.iloc[[*range(_FIRST), *range(-_LAST, 0)] if cut else slice(None), columns]
    sides = ['class="bl-number"' if kind == "number" else "" for kind in about["type"]]
    head = "".join(
        f'<th scope="col" {side}><b>{_short(name, 2 * _LETTERS)}</b><small>{kind}</small>'
        f"<small>{missing:,} missing</small></th>"
        for side, (name, kind, missing) in zip(sides, about.itertuples(index=False), strict=True)
    )
    rows = [
        f'<tr><td class="bl-number">{label + 1:,}</td>{"".join(map(_cell, values, sides))}</tr>'
        for label, *values in shown.itertuples()
    ]
    if cut:
        rows.insert(_FIRST, f'<tr><td class="bl-number">⋮</td><td colspan="{len(sides)}"></td></tr>')
    with place:
        st.html(
            f'{_STYLE}<div class="bl-preview" tabindex="0" role="region" aria-label="Preview of the data"><table>'
            f'<thead><tr><th scope="col"><small>row</small></th>{head}</tr></thead><tbody>{"".join(rows)}</tbody>'
            "</table></div>"
        )
        part = f"The first {_FIRST} and last {_LAST} of {len(frame):,} rows" if cut else counted(len(frame), "row")
        text.caption(f"{part}; {counted(width, 'column')}.")


def _short(value: Any, letters: int = _LETTERS) -> str:
    words = str(value)
    return markup.escape(words if len(words) <= letters else words[: letters - 1] + "…")


def _cell(value: Any, side: str) -> str:
    if pd.isna(value):
        return f'<td class="bl-gap{" bl-number" if side else ""}">missing</td>'
    if isinstance(value, pd.Timestamp):
        value = str(value).removesuffix(" 00:00:00")
    return f"<td {side}>{_short(f'{value:.12g}' if isinstance(value, float) else value)}</td>"
