"""The other ways to read the visitor's data, each one click away."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

import pandas as pd

from engine import Alternative, InputError, Table
from engine.core import counted
from engine.data import level_name
from ui.runtime.jobs import run
from ui.runtime.markup import code
from ui.runtime.recipe import File
from ui.runtime.source import Source
from ui.runtime.visit import RunRecord, this_run

from . import answer
from .changes import request

_PREVIEWED = 300_000  # bytes; a preview reads the whole file again


def take(chosen: Source, other: Alternative) -> None:
    """For a widget's callback."""
    request(replace(chosen, overrides=other.keywords))


def as_read(chosen: Source, other: Alternative) -> pd.DataFrame | None:
    """The table under the other reading, if it is quick to have."""
    content = chosen.content
    if len(content.content if isinstance(content, File) else content or "") > _PREVIEWED:
        return None
    try:
        return run(replace(chosen, overrides=other.keywords).read()).frame
    except InputError:
        return None


def cell(value: Any) -> str:
    words = "missing" if pd.isna(value) else level_name(value).removesuffix(" 00:00:00")
    return words if len(words) <= 16 else words[:15] + "…"


def offer_readings(chosen: Source, table: Table) -> None:
    """As the mends of the reader's warnings."""
    by_kind = defaultdict(list)
    for other in table.reading.alternatives if table.reading else ():
        if other.note.level == "warning":
            by_kind[other.kind].append(other)
    for kind, others in by_kind.items():
        if kind == "date_order_unknown":  # one choice settles all columns, and its labels are their own preview
            for other in others[:2]:
                answer.offer(kind, other.label, take, chosen, other)
        elif len({other.note.columns for other in others}) == 1:
            for other in others[:3]:
                answer.offer(kind, other.label + _glimpse(chosen, other), take, chosen, other)
        else:
            last = {other.note: other for other in others}
            labels = {other.label for other in last.values()}
            label = labels.pop() if len(labels) == 1 else "Use the other reading"
            answer.offer(kind, label, _take_for_shown, chosen, last, this_run())


def _take_for_shown(chosen: Source, others: dict[str, Alternative], page: RunRecord) -> None:
    """Mends stand beside the first warning of their kind, and which that is depends on the columns in use."""
    take(chosen, next(others[note] for note in page.warnings if note in others))


def _glimpse(chosen: Source, other: Alternative) -> str:
    """What would change, in a few words of Markdown."""
    if (new := as_read(chosen, other)) is None:
        return ""
    old = run(chosen.read()).frame
    if new.shape[1] != old.shape[1]:
        values = new.iloc[:4, 0].tolist() if new.shape[1] == 1 else [new.iat[0, j] for j in range(new.shape[1])[:3]]
        more = ", …" * (len(values) < (len(new) if new.shape[1] == 1 else new.shape[1]))
        return f": {code((', ' if new.shape[1] == 1 else ' | ').join(map(cell, values)) + more)}"
    renamed = [name for name in new.columns if name not in old.columns]
    if renamed and other.keywords.get("header_row"):
        return f": {code(' | '.join(map(cell, renamed[:2])))}"
    if len(new) != len(old):
        return f" ({counted(len(new), 'row')})"
    if other.kind == "decimal_guessed":
        before, after = (frame[other.note.columns[0]].dropna().head(200) for frame in (old, new))
        return next((f": {code(cell(b))}" for a, b in zip(before, after, strict=False) if a != b), "")
    return ""
