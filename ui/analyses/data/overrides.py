"""The controls that override how a file is read. Each sets one keyword of `read_table`."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from engine.core import counted, listed, quoted
from engine.data import ENCODINGS, Reading, identify, type_of
from ui.runtime.recipe import File
from ui.runtime.source import Source
from ui.shared import readings, text

from .draft import ask, bound, pick, propose

_SEPARATORS = {",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Bar", " ": "Spaces"}
_SEPARATORS |= {"none": "None: one value a line", "list": "All values are one list"}
_SEPARATORS |= {"groups": "Labelled lists, as groups", "columns": "Labelled lists, as columns"}
_DECIMALS = {".": "Point: 1,234.5", ",": "Comma: 1.234,5"}
_ORDERS = {True: "Day first: 31/12/2024", False: "Month first: 12/31/2024"}
_TYPES: dict[Any, str] = {
    "number": "Number",
    "category": "Category",
    "text": "Text, exactly as written",
    "date": "Date",
    "censored": "Times, censored if like 6+",
}
_MOST_READINGS = 6


def _setter(chosen: Source, option: str) -> Callable[[Any], None]:
    return lambda value: propose(chosen.overriding(option, value))


def _choice(chosen: Source, option: str, label: str, options: Mapping[Any, str], found: Any) -> None:
    value = chosen.overrides.get(option)
    shown = options.get(found, found) if value is None and found is not None else None
    automatic = f"Automatic ({shown.partition(':')[0].partition(' (')[0]})" if shown else "Automatic"
    pick(option, label, {None: automatic, **options}, value, _setter(chosen, option))


def _row(chosen: Source, option: str, label: str, found: int | None, least: int = 1, **more: Any) -> None:
    widget = bound(option, chosen.overrides.get(option), _setter(chosen, option))
    hint = "Automatic" if found is None else f"Auto: {found}"
    st.number_input(label, least, 10**7, None, 1, placeholder=hint, **widget, **more)


def choose_sheet(chosen: Source, reading: Reading) -> None:
    if len(reading.sheets) > 1:
        sheets = {name: name for name in reading.sheets}
        pick("sheet", "Sheet", sheets, reading.sheet or "", _setter(chosen, "sheet"))


def choose_reading(chosen: Source, reading: Reading | None) -> None:
    """`reading` is None for a file that has yet to be read."""
    if reading is None:
        reading = Reading("", identify(chosen.content.content) if isinstance(chosen.content, File) else "text")
        if reading.format == "workbook" and not isinstance(chosen.overrides.get("sheet"), str):
            _row(chosen, "sheet", "Sheet number", None)
    if reading.format == "text":
        _choice(chosen, "separator", "Separator", _SEPARATORS, reading.separator)
    if reading.format in ("text", "workbook"):
        _choice(chosen, "decimal", "Decimal mark", _DECIMALS, reading.decimal)
        counting = "Counted as in the file, from 1. Type 0 if the columns have no names."
        _row(chosen, "header_row", "Header row (0 for none)", reading.header_row, 0, help=counting)
        joining = "Several rows are joined, as in “Control weight”."
        _row(chosen, "header_depth", "Rows in the header", reading.header_depth or None, help=joining)
        with st.container(horizontal=True, wrap=False):
            _row(chosen, "first_row", "First data row", reading.first_row)
            _row(chosen, "last_row", "Last data row", reading.last_row)
        _rows_to_skip(chosen)
    if chosen.kind == "upload" and reading.format not in ("workbook", "parquet"):
        _choice(chosen, "encoding", "Encoding", ENCODINGS, reading.encoding)
    _choice(chosen, "day_first", "Order of dates", _ORDERS, None)
    _missing_codes(chosen)
    if chosen.overrides.keys() - {"sheet"}:
        kept = {key: value for key, value in chosen.overrides.items() if key == "sheet"}
        st.button("Reset to automatic", on_click=propose, args=(replace(chosen, overrides=kept),), width="stretch")


def _missing_codes(chosen: Source) -> None:
    def change(typed: str) -> None:
        propose(chosen.overriding("missing", [code.strip() for code in typed.split(";") if code.strip()]))

    widget = bound("missing", "; ".join(chosen.overrides.get("missing", ())), change)
    usual = "Separate codes with semicolons. Blanks, NA and the other usual spellings need no entry."
    st.text_input("Missing codes", placeholder="-99; refused", help=usual, **widget)


def _rows_to_skip(chosen: Source) -> None:
    def change(typed: str) -> None:
        propose(chosen.overriding("skip_rows", sorted({int(row) for row in re.findall("[0-9]{1,9}", typed)})))

    widget = bound("skip_rows", "; ".join(map(str, chosen.overrides.get("skip_rows", ()))), change)
    st.text_input("Rows to leave out", placeholder="7; 12", help="Counted as in the file, from 1.", **widget)


def choose_types(chosen: Source, frame: pd.DataFrame) -> None:
    """`frame` is the table as read, before any step."""
    types = dict(chosen.overrides.get("types", {}))
    name = ask("typed", "Column", {name: str(name) for name in frame.columns})

    def change(kind: str | None) -> None:
        changed = {column: new for column, new in (types | {name: kind}).items() if new}
        propose(chosen.overriding("types", changed))

    automatic = "Automatic" if name in types else f"Automatic ({type_of(frame[name])})"
    effect = "Cells that aren't numbers or dates become missing, and are listed. Category turns codes into groups."
    pick("type", "Type", {None: automatic, **_TYPES}, types.get(name), change, help=effect)
    if types:
        text.hint(f"You have set {listed(f'{column} to {kind}' for column, kind in types.items())}.")


def list_readings(chosen: Source, reading: Reading) -> None:
    """Each other reading with its first rows, including those that answer no warning."""
    others = list({repr(other.keywords): other for other in reading.alternatives}.values())[:_MOST_READINGS]
    if not others:
        return
    with st.expander("Other ways to read it"), st.container(horizontal=True, gap="large"):
        for index, other in enumerate(others):
            with st.container(width=380):
                about = f" ({listed(map(quoted, other.note.columns))})" if other.note.columns else ""
                text.say(other.label + about)
                if (frame := readings.as_read(chosen, other)) is not None:
                    _small_preview(frame, other.note.columns)
                st.button("Use this reading", f"reading-{index}", on_click=readings.take, args=(chosen, other))


def _small_preview(frame: pd.DataFrame, about: Collection[Any]) -> None:
    names = sorted(frame.columns, key=lambda name: name not in about)[:4]
    rows = [list(map(readings.cell, row)) for row in frame[names].head(5).itertuples(index=False)]
    size = f"{counted(len(frame), 'row')} and {counted(frame.shape[1], 'column')}"
    text.table(list(map(readings.cell, names)), rows, footer=size, words=len(names))
