"""Where the table ends: footnotes below the data."""

import re

from .cells import VALUES, Kind, is_value
from .grid import Grid, Positions
from .rows import Row, describe
from .summary_labels import states_summary

_TAIL = 60
_FAR = 100  # empty rows, past which a cell or two have strayed from the table
_FOOTNOTE = re.compile(
    r"(?i)(?:sources?|notes?|footnotes?|quelle|fuente|fonte|key|legend)\s*:|©|copyright\b|[*†‡#]+ ?\w+ \w|"
    r"[(\[]\w[)\]] \w|\(\d+ rows?\b|\[\d+ rows x"
)
_KEY = re.compile(r"\W{1,3} [|] \w")  # to the signs, as in ":  not available"
_HEDGED = re.compile(
    r"(?i)(?:over|under|above|below|about|around|nearly|almost|approx\w*[.]?|(?:more|less|fewer|greater|longer) than|"
    r"at (?:least|most)|up to|[<>≤≥~]=?) ?\d.{0,25}|\d[\d.,]* (?:\w+ )?(?:or|and|to) \w+(?: \w+)?"
)


def count_footer(grid: Grid, body: Positions, columns: list[int]) -> int:
    """How many of the last rows aren't data. `columns` are those that hold numbers or dates."""
    if len(body) < 2:
        return 0
    last = describe(grid, body[-1:])[0]
    if last.count(columns, *VALUES) and _is_ordinary(grid, body[-_TAIL:], last):
        return 0
    rows = describe(grid, body[-_TAIL:])
    if len(last.cells) > 1 and not any(row.kinds[0] in (Kind.NUMBER, Kind.DATE) for row in rows):
        columns = [j for j in columns if j]  # doses like "5 mg" may label the rows
    end = len(rows)
    while end > 1:
        block = _last_block(grid, rows[:end])
        gap = grid.lines[rows[block].position] - grid.lines[rows[block - 1].position]
        stray = gap > _FAR and sum(row.filled for row in rows[block:end]) <= 2
        if block and (stray or all(_is_remark(row, rows[:block], columns) for row in rows[block:end])):
            end = block
        elif _is_footnote(grid, rows[end - 1], rows[: end - 1], columns):
            end -= 1
        else:
            break
    return len(rows) - end


def _is_ordinary(grid: Grid, tail: Positions, last: Row) -> bool:
    """A quick way out for the usual file, whose last row is as full as the others and follows them directly."""
    gapless = not grid.apart(tail[0], tail[-1])
    return bool(gapless and grid.filled[tail[-1]] == grid.filled[tail].max())


def _last_block(grid: Grid, rows: list[Row]) -> int:
    """Where the rows after the last empty one begin, or 0."""
    return next((i for i in range(len(rows) - 1, 0, -1) if grid.apart(rows[i - 1].position, rows[i].position)), 0)


def _is_remark(row: Row, above: list[Row], columns: list[int]) -> bool:
    """Whether a row that stands apart from the table is too unlike it to be data."""
    lead = next((j for j, cell in enumerate(row.cells) if cell), 0)
    if _FOOTNOTE.match(row.cells[lead]) or (row.filled == 1 and states_summary(row.cells[lead])):
        return True
    if _fits_in(row, above, lead):
        return False
    if any(other.cells[lead] == row.cells[lead] for other in above if other.has_values or not columns):
        return False
    if row.kinds[lead] is Kind.MISSING and row.filled == 2 < len(row.cells) and not row.has_values:
        return True  # a key to the signs, as in ":  not available"
    if lead in columns and row.kinds[lead] is Kind.TEXT:
        return row.filled <= 2 and (len(row.cells) > 1 or " " in row.cells[lead])
    if row.count(columns, *VALUES) or (row.count(columns, Kind.MISSING) and not row.count(columns, Kind.TEXT)):
        return False
    return row.filled <= 2 and row.filled < max(other.filled for other in above)


def _fits_in(row: Row, above: list[Row], lead: int) -> bool:
    """Whether all but the leading cell are like those above, or that cell only hedges a number: an odd row of data."""
    rest = [j for j, cell in enumerate(row.cells) if cell and j != lead]
    known = [row.kinds[j] is Kind.MISSING or any(other.cells[j] == row.cells[j] for other in above) for j in rest]
    return bool(_HEDGED.fullmatch(row.cells[lead])) or (row.kinds[lead] is Kind.TEXT and bool(rest) and all(known))


def could_be_data(row: Row, columns: list[int], data: list[Row], *, adjacent: bool = False) -> bool:
    """For a row that is left out above or below the data: could someone have meant it as one of them?"""
    lead = next((cell for cell in row.cells if cell), "")
    usual = max((other.filled for other in data), default=0)
    if Kind.NUMBER in row.kinds and row.position > data[0].position:
        return True
    if _FOOTNOTE.match(lead) or _KEY.match(row.text) or lead.endswith(":") or lead.startswith(("#", "//")):
        return row.kinds.count(Kind.NUMBER) > 1
    if row.position < data[0].position:
        return row.kinds.count(Kind.NUMBER) > 1 or (row.filled >= usual and row.count(columns, *VALUES) > 0)
    words = re.split(r"[\s,;|]+", row.text)
    figures = len(words) <= usual + 4 and any(map(is_value, words))
    return (
        adjacent
        or figures
        or (row.filled >= usual and Kind.MISSING not in row.kinds[:1] and (usual > 1 or len(words) < 5))
    )


def _is_footnote(grid: Grid, row: Row, above: list[Row], columns: list[int]) -> bool:
    """The same for a row right under the data, where a label with no values may well be a real row."""
    text = row.cells[0]
    if row.kinds[0] is not Kind.TEXT or (row.count(columns, *VALUES) and row.filled >= max(r.filled for r in above)):
        return False
    if any(other.cells[0] == text for other in above):
        return False
    if _FOOTNOTE.match(text):
        return row.filled == 1 or 0 in columns or not row.count(columns, *VALUES)
    if row.filled == 1 and states_summary(text):
        return True
    if row.has_values or _fits_in(row, above, 0):
        return False
    if 0 in columns:
        return len(text.split()) > 2 or (row.filled == 1 and len(text.split()) > 1 and len(row.cells) > 1)
    longest = max((len(other.cells[0]) for other in above if other.filled > 1), default=10**6)
    bare = grid.fields[row.position] == 1
    return row.filled == 1 and len(text.split()) > 2 and (len(text) > 2 * longest or (bare and len(text) > longest))
