"""Where the table ends: footnotes and totals below the data."""

import re

import numpy as np
import pyarrow as pa

from ...core import quoted
from .cells import VALUES, Kind, among, shown
from .grid import Grid, Positions
from .header import Row, describe
from .numerals import Numerals
from .record import Log

_TAIL = 60
_FOOTNOTE = re.compile(
    r"(?i)(?:sources?|notes?|footnotes?|quelle|fuente|fonte|key|legend)\s*:|©|copyright\b|[*†‡#]+ ?\w+ \w|"
    r"[(\[]\w[)\]] \w|\(\d+ rows?\b|\[\d+ rows x"
)
_TOTAL = re.compile(
    r"(?i)(?:(?:grand )?totals?|sum|summe|gesamt|insgesamt|totale|totaal|somme|suma|итого|合计|合計|"
    r"mean|average|avg|mittelwert|moyenne|median|sd|st\.? ?dev\.?|min|max|count) ?:?"
)


def count_footer(grid: Grid, body: Positions, columns: list[int], log: Log) -> int:
    """How many of the last rows aren't data. `columns` are those that hold numbers or dates."""
    if len(body) < 2:
        return 0
    last = describe(grid, body[-1:])[0]
    if last.count(columns, *VALUES) and _is_ordinary(grid, body[-_TAIL:], last):
        return 0
    rows = describe(grid, body[-_TAIL:])
    end = len(rows)
    while end > 1:
        block = _last_block(grid, rows[:end])
        if block and all(_is_remark(row, rows[:block], columns) for row in rows[block:end]):
            end = block
        elif _is_footnote(grid, rows[end - 1], rows[: end - 1], columns):
            end -= 1
        else:
            break
    # Summaries may be stacked (mean, sd, count), and one that checks out vouches for those below it.
    top = end
    while top > 2 and _summary_label(rows[top - 1]) is not None:
        top -= 1
    for i in range(top, end):
        if _is_summary(grid, body[: len(body) - len(rows) + i], rows[i], columns):
            end = i
            break
    label = _summary_label(rows[end - 1])
    if label and sum(label in row.cells for row in rows[:end]) == 1:
        where = f"{grid.unit.capitalize()} {grid.lines[rows[end - 1].position]}"
        log.warning(
            "possible_summary",
            f"{where} is labelled {quoted(label)} and was kept as data. If it is a summary, set the last data row.",
        )
    return len(rows) - end


def _is_ordinary(grid: Grid, tail: Positions, last: Row) -> bool:
    """A quick way out for the usual file, whose last row is as full as the others and follows them directly."""
    gapless = not grid.apart(tail[0], tail[-1])
    return bool(gapless and grid.filled[tail[-1]] == grid.filled[tail].max() and _summary_label(last) is None)


def _last_block(grid: Grid, rows: list[Row]) -> int:
    """Where the rows after the last empty one begin, or 0."""
    return next((i for i in range(len(rows) - 1, 0, -1) if grid.apart(rows[i - 1].position, rows[i].position)), 0)


def _is_remark(row: Row, above: list[Row], columns: list[int]) -> bool:
    """Whether a row that stands apart from the table is too unlike it to be data."""
    lead = next((j for j, cell in enumerate(row.cells) if cell), 0)
    if _FOOTNOTE.match(row.cells[lead]):
        return True
    if any(other.cells[lead] == row.cells[lead] for other in above if other.has_values or not columns):
        return False
    if row.kinds[lead] is Kind.MISSING and row.filled == 2 < len(row.cells) and not row.has_values:
        return True  # a key to the signs, as in ":  not available"
    if lead in columns and row.kinds[lead] is Kind.TEXT:
        return row.filled <= 2 and (len(row.cells) > 1 or " " in row.cells[lead])
    if row.count(columns, *VALUES) or (row.count(columns, Kind.MISSING) and not row.count(columns, Kind.TEXT)):
        return False
    return row.filled <= 2 and row.filled < max(other.filled for other in above)


def _is_footnote(grid: Grid, row: Row, above: list[Row], columns: list[int]) -> bool:
    """The same for a row right under the data, where a label with no values may well be a real row."""
    text = row.cells[0]
    if row.kinds[0] is not Kind.TEXT or (row.count(columns, *VALUES) and row.filled >= max(r.filled for r in above)):
        return False
    if any(other.cells[0] == text for other in above):
        return False
    if _FOOTNOTE.match(text):
        return row.filled == 1 or 0 in columns or not row.count(columns, *VALUES)
    if row.has_values:
        return False
    if 0 in columns:
        return len(text.split()) > 2 or (row.filled == 1 and len(text.split()) > 1 and len(row.cells) > 1)
    longest = max((len(other.cells[0]) for other in above if other.filled > 1), default=10**6)
    bare = grid.fields[row.position] == 1
    return row.filled == 1 and len(text.split()) > 2 and (len(text) > 2 * longest or (bare and len(text) > longest))


def _summary_label(row: Row) -> str | None:
    """The word that marks a total, "" if the row has numbers but a blank first cell, or else None."""
    words = [cell for cell, kind in zip(row.cells, row.kinds, strict=True) if kind is Kind.TEXT]
    if len(words) == 1 and _TOTAL.fullmatch(words[0]):
        return words[0]
    return "" if not words and not row.cells[0] and row.has_values else None


def _is_summary(grid: Grid, above: Positions, row: Row, columns: list[int]) -> bool:
    """A label alone proves nothing ("Average" is also a rating), so the arithmetic has to agree."""
    label = _summary_label(row)
    j = row.cells.index(label or "")
    if among(grid.cells(j, above), {label or ""}).any():
        return False
    if label and j in columns:
        return True
    agree = [
        _sums_up(grid.cells(k, above), row.cells[k], bool(label)) for k in columns[:8] if row.kinds[k] is Kind.NUMBER
    ]
    return any(agree) if label else len(above) > 3 and bool(agree) and all(agree)


def _sums_up(cells: pa.Array, claim: str, labelled: bool) -> bool:
    numerals = Numerals.of(pa.concat_arrays([cells, pa.array([claim])]))
    values = numerals.values(numerals.mark or ".")
    parts, total = values[:-1][np.isfinite(values[:-1])], values[-1]
    if np.count_nonzero(parts) < 2 or np.abs(parts).max() > 1e300:
        return False
    decimals = re.search(r"[.,](\d{1,15})", shown(claim))
    slack = 0.51 * 10.0 ** -len(decimals[1]) if decimals else 0.0
    return any(abs(total - guess) <= slack + 1e-9 * abs(guess) for guess in (parts.sum(), parts.mean())[: 1 + labelled])
