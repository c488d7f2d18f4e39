"""`read_table`: from a file, its bytes or pasted text to a Table that says how it was read."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, BinaryIO

import pandas as pd
import pyarrow as pa

from ..core import InputError, counted, listed, quoted
from .columns import level_name
from .reading import limits
from .reading.cells import matches
from .reading.convert import Converter
from .reading.encoding import ENCODINGS, to_utf8
from .reading.formats import check_plain_text, export_advice, identify, promises_binary
from .reading.grid import Grid
from .reading.labels import check_blank_labels
from .reading.layout import find_table
from .reading.lists import list_columns
from .reading.notations import CENSORED
from .reading.record import LISTS, MARKS, SEPARATORS, Log, Overrides, Reading
from .reading.splitting import split, without_wrapping
from .reading.stored import stored_columns
from .reading.weighing import find_separator
from .reading.workbook import sheet_grid
from .table import Table

_FORMATS = {"sav": "spss", "dta": "stata", "sas7bdat": "sas", "xport": "sas", "sas_zip": "sas"}
_TITLES = {"text": "text", "workbook": "a workbook", "parquet": "a Parquet file"}
_TITLES |= {"spss": "an SPSS file", "stata": "a Stata file", "sas": "a SAS file"}
_ROWS = ("header_row", "header_depth", "first_row", "last_row", "skip_rows")
_USELESS = {
    "text": ("sheet",),
    "workbook": ("encoding", "separator"),
    "parquet": ("sheet", "separator", "encoding", *_ROWS),
}


def read_table(
    source: str | os.PathLike[str] | bytes | BinaryIO | None = None,
    *,
    text: str | None = None,
    name: str | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    header_row: int | None = None,
    first_row: int | None = None,
    last_row: int | None = None,
    types: Mapping[str, str] | None = None,
    missing: Iterable[str | float] = (),
    day_first: bool | None = None,
    header_depth: int | None = None,
    skip_rows: Iterable[int] = (),
) -> Table:
    """Read a table from a file or from pasted text, and say how it was read.

    The format is told from the content. The keywords after `name` override the reader's own choices.

    Parameters
    ----------
    source : path, bytes or binary file object, optional
        Text, or an Excel, OpenDocument, SPSS, Stata, SAS or Parquet file. A string is always a path.
    text : str, optional
        Pasted data, in place of `source`.
    name : str, optional
        What messages call the file.
    sheet : str or int, optional
        A name, or a position from 1.
    encoding : str, optional
        Any that Python knows.
    separator : str, optional
        A character; ``" "`` for any run of spaces; ``"none"`` for one value a line; ``"list"`` for a bare list;
        ``"groups"`` or ``"columns"`` for several lists, each with a label.
    decimal : {".", ","}, optional
        The decimal mark.
    header_row, first_row, last_row : int, optional
        Lines of the file or rows of the sheet, from 1. A header row of 0 means that there is no header. With both
        the first and the last row given, totals between them count as data.
    types : mapping, optional
        ``"number"``, ``"category"``, ``"text"``, ``"date"`` or ``"censored"`` (times like ``6+``) by column name.
        Cells that don't fit become missing.
    missing : iterable, optional
        Further codes that mean missing, such as -99.
    day_first : bool, optional
        Whether 01/02/2024 is in February.
    header_depth : int, optional
        How many rows, from the header row on, are joined into the names.
    skip_rows : iterable of int, optional
        Lines or rows to leave out.

    Returns
    -------
    Table
        Its ``reading`` says how it was read, and its ``notes`` list whatever was assumed, skipped or made missing.

    Examples
    --------
    >>> table = bl.read_table(text="plot;yield\\n1;4,5\\n2;n/a\\n3;3,25")
    >>> table["yield"].tolist()
    [4.5, nan, 3.25]
    >>> table.notes[0].kind, table.notes[0].columns
    ('read_as_missing', ('yield',))
    """
    codes = [missing] if isinstance(missing, str | int | float) else missing or ()
    overrides = Overrides(
        *(sheet, encoding, separator, decimal, header_row, first_row, last_row),
        types=types or {},
        missing=tuple(level_name(code).strip() for code in codes),
        day_first=day_first,
        header_depth=header_depth,
        skip_rows=tuple(skip_rows) if isinstance(skip_rows, Iterable) else () if skip_rows is None else (skip_rows,),
    )
    if (source is None) == (text is None):
        raise InputError("Give read_table either a file or text=, and not both.")
    if text is not None:
        if not isinstance(text, str):
            raise InputError("text= must be a string. Give bytes as the first argument.")
        limits.check_bytes(len(text))
        source, overrides = text.encode(errors="replace"), replace(overrides, encoding=None)
    if name is None and isinstance(source, str | os.PathLike):
        name = Path(source).name
    try:
        return _read(_content(source), name, overrides, pasted=text is not None)
    except InputError as error:
        reason = export_advice(name) or error
        raise InputError(f"{quoted(name)} could not be read. {reason}" if name else str(error)) from None


def _content(source: Any) -> bytes:
    """At most one byte past the limit is read, so that a huge file is refused at once."""
    try:
        if isinstance(source, str | os.PathLike):
            limits.check_bytes(os.path.getsize(source))
            with open(source, "rb") as file:
                source = file.read(limits.MAX_BYTES + 1)
        elif hasattr(source, "read"):
            if getattr(source, "seekable", bool)():
                source.seek(0)
            source = source.read(limits.MAX_BYTES + 1)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or "It can't be opened"
        raise InputError(f"{reason}. Check the path; pasted values go in text=.") from None
    if not isinstance(source, bytes | bytearray | memoryview):
        raise InputError("The source must be a path, bytes or a file opened in binary mode; pasted values go in text=.")
    limits.check_bytes(len(source))
    return bytes(source)


def _read(content: bytes, name: str | None, overrides: Overrides, *, pasted: bool) -> Table:
    log, kind = Log(), identify(content)
    reading = Reading("", _FORMATS.get(kind, kind))
    for option in _USELESS.get(kind, ("sheet", "separator", *_ROWS)):
        if getattr(overrides, option) not in (None, ()):
            raise InputError(f"The setting {option} doesn't apply to {_TITLES[reading.format]}. Leave it out.")
    if kind == "text":
        columns, reading = _from_text(
            content, reading, replace(overrides, encoding="utf-8") if pasted else overrides, log
        )
        if promises_binary(name):
            log.warning(
                "misnamed_file",
                "The file holds plain text, though its name says otherwise. Check that it is the right file.",
            )
    elif kind == "workbook":
        columns, reading = _from_workbook(content, reading, overrides, log)
    else:
        columns = stored_columns(kind, content, overrides, log)
        reading = replace(reading, encoding=overrides.encoding)

    unnamed = reading.separator in LISTS or reading.header_row == 0
    if unnamed and "value" in columns.keys() - overrides.types.keys() and matches(columns["value"], CENSORED).any():
        columns = {"time" if column == "value" else column: cells for column, cells in columns.items()}
    cells = {column: values for column, values in columns.items() if isinstance(values, pa.Array)}
    converter = Converter(cells, overrides, reading.separator, log)
    columns = {part: None if c in cells else columns[c] for c in columns for part in converter.parts.get(c, [c])}
    del cells  # so that each column's text is freed as soon as it is converted
    for unknown in overrides.types.keys() - columns.keys():
        known = listed(map(quoted, columns), 12)
        raise InputError(f"There is no column {quoted(unknown)} to give a type to. The columns are {known}.")
    frame = pd.DataFrame(columns | converter.convert(), copy=len(columns) > 50)  # pandas warns of many loose columns
    reading = replace(
        reading,
        decimal=overrides.decimal or min(converter.marks_used, default=None),
        doubts=log.warnings,
        alternatives=log.alternatives(overrides),
        undecided_dates=tuple(converter.undecided_dates),
    )
    summary = _summary(reading, frame.shape, converter.marks_used)
    return Table(frame, tuple(log.notes), replace(reading, summary=summary))


def _from_text(content: bytes, reading: Reading, overrides: Overrides, log: Log) -> tuple[dict[str, Any], Reading]:
    text, encoding = to_utf8(content, overrides.encoding, log)
    text, declared = without_wrapping(text, log)
    if not text or text.isspace():
        raise InputError("It is empty. Choose a file or paste text with at least one row of data.")
    check_plain_text(text)
    separator = overrides.separator or declared or find_separator(text, overrides, log)
    reading = replace(reading, encoding=encoding, separator=separator)
    if separator not in LISTS:
        return _from_grid(split(text, separator, log), reading, overrides, log)
    for option in _ROWS:
        if getattr(overrides, option):
            raise InputError("The text was read as lists of values, which have no rows. Set the separator as well.")
    return list_columns(text, separator, log), reading


def _from_workbook(content: bytes, reading: Reading, overrides: Overrides, log: Log) -> tuple[dict[str, Any], Reading]:
    grid, sheet, sheets = sheet_grid(content, overrides.sheet, log)
    return _from_grid(grid, replace(reading, sheet=sheet, sheets=sheets), overrides, log)


def _from_grid(grid: Grid, reading: Reading, overrides: Overrides, log: Log) -> tuple[dict[str, Any], Reading]:
    found = find_table(grid, overrides, log)
    check_blank_labels(found.columns, log)
    return found.columns, replace(
        reading,
        header_depth=found.header_depth,
        header_row=found.header_row,
        first_row=found.first_row,
        last_row=found.last_row,
    )


def _summary(reading: Reading, shape: tuple[int, int], marks: set[str]) -> str:
    parts = [_TITLES[reading.format]]
    if reading.encoding:
        parts[0] += f" in {ENCODINGS.get(reading.encoding, reading.encoding)}"
    if reading.sheet:
        parts.append(f"sheet {quoted(reading.sheet)}")
    if reading.separator:
        parts.append(SEPARATORS.get(reading.separator, f"separated by {quoted(reading.separator)}"))
    parts += [MARKS[mark] for mark in sorted(marks)]
    if reading.header_row is not None:
        unit = "row" if reading.sheet else "line"
        span = f"{reading.header_depth} {unit}s from " if (reading.header_depth or 0) > 1 else ""
        parts.append(f"header on {span}{unit} {reading.header_row}" if reading.header_row else "no header")
    return f"Read as {', '.join(parts)}: {counted(shape[0], 'row')} and {counted(shape[1], 'column')}."
