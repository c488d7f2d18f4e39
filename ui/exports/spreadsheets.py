"""A page's draws and summary as CSV."""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ui.runtime.visit import RunRecord

_SUMMARY = ("mean", "mean_error", "median", "median_error", "sd", "sd_error")


def inert(words: object) -> str:
    """An apostrophe keeps a spreadsheet from taking text for a formula."""
    line = str(words)
    return f"'{line}" if line.lstrip()[:1] in tuple("=+-@＝＋－＠") or line[:1] in tuple("\t\r\n") else line


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        return "" if math.isnan(value) else repr(float(value))
    return value if isinstance(value, int) else inert(value)


def _as_csv(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> bytes:
    out = io.StringIO()
    # Quoting everything keeps a semicolon in a name from starting a new cell where that is the separator.
    writer = csv.writer(out, quoting=csv.QUOTE_ALL)
    writer.writerow(header)
    writer.writerows(map(_cell, row) for row in rows)
    return out.getvalue().encode("utf-8-sig", errors="replace")  # the mark makes Excel read UTF-8


def draws_csv(record: RunRecord) -> bytes:
    """One line a draw. Rows that read different intervals from the same draws list them once."""
    distinct = {id(row.draws): row for row in reversed(record.rows.values())}
    return _as_csv(
        ("result", "draw", "value", "weight"),
        (
            (label, index, value, weight)
            for label, row in record.rows.items()
            if distinct[id(row.draws)] is row
            for index, (value, weight) in enumerate(zip(row.draws.values, row.draws.weights, strict=True), 1)
        ),
    )


def flatten(label: str, value: Any) -> Iterator[tuple[str, Any]]:
    """The single numbers or words in a kept value."""
    if isinstance(value, pd.DataFrame):
        value = value.to_dict("index") if value.index.is_unique else value.to_dict("records")
    if hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, Mapping | pd.Series):
        for name, part in value.items():
            yield from flatten(f"{label} · {name}", part)
    elif isinstance(value, list | tuple) or np.ndim(value):
        for position, part in enumerate(value, 1):
            yield from flatten(f"{label} · {position}", part)
    else:
        yield label, value.item() if isinstance(value, np.generic | np.ndarray) else value


def summary_csv(record: RunRecord) -> bytes:
    header = ("result", *_SUMMARY, "level", "kind", "low", "low_error", "high", "high_error", "value")
    rows: list[Sequence[Any]] = [
        (
            label,
            *(float(getattr(row.draws, name)) for name in _SUMMARY),
            *(row.level, row.kind),
            *(row.interval.low, row.interval.low_error, row.interval.high, row.interval.high_error),
            "",
        )
        for label, row in record.rows.items()
    ]
    for label, (_, value) in record.values.items():
        rows += [(name, *[""] * (len(header) - 2), part) for name, part in flatten(label, value)]
    return _as_csv(header, rows)
