"""A bare list of numbers, on one line or wrapped over many, read as one column."""

import re
from collections import Counter

import pyarrow as pa

from ...core import InputError, counted
from .cells import VALUES, Kind, kind_of
from .limits import MAX_ROWS, SPARE_ROWS, check_shape
from .record import Log

_OPENING = re.compile(r"\s*(?:([^\W\d][\w. ]{0,40}?) *(?:<-|=|:)\s*)?(?:(?:np[.])?array[(]|c(?=[(]))?[\[({]?")
_R_INDEX = re.compile(r"^ *\[\d+\] ", re.MULTILINE)
_BETWEEN = re.compile(r" *[;|\t] *| *, +|(?<![$€£]) +(?![%€])")
_BETWEEN_ANY = re.compile(r" *[,;|\t] *|(?<![$€£]) +(?![%€])")


def is_list(lines: list[str]) -> bool:
    """Whether the lines hold numbers that don't line up as the rows of a table."""
    text = "\n".join(lines)
    name, body = _unwrap(text)
    if body.count("\n") > 2 and _is_wordy(body):
        return False
    rows = _split(body, 50)
    kinds = Counter(kind_of(cell) for row in rows for cell in row)
    values = sum(kinds[kind] for kind in VALUES)
    if len(rows) == 1:
        return values > max(1, kinds[Kind.TEXT]) and (name is None or len(rows[0]) > 2 or "\n" not in text)
    if kinds[Kind.TEXT] or kinds[Kind.DATE] or not values:
        return False
    if _R_INDEX.match(text) or text.rstrip().endswith(("]", "}")) or re.match(r"[^\n]*c[(]", text):
        return True
    if kinds[Kind.EMPTY] or "\t" in body:
        return False
    if all(line.rstrip().endswith(",") for line in body.split("\n")[:-1]) and not body.endswith(","):
        return True
    widths = [len(row) for row in _split(body, 2 * 10**3)]
    short_end = len(set(widths[:-1])) == 1 and widths[-1] < widths[0] and len(widths) <= 30
    return short_end or Counter(widths).most_common(1)[0][1] < 0.7 * len(widths)


def _is_wordy(body: str) -> bool:
    """A quick way out for the usual table, whose first line is a header."""
    return any(kind_of(cell) is Kind.TEXT for row in _split(body[: body.index("\n")], 5) for cell in row)


def list_cells(text: bytes, log: Log, *, guessed: bool) -> tuple[pa.Array, str | None]:
    """The values as one column, and the list's name if it has one."""
    name, body = _unwrap(text.decode())
    check_shape(body.count("\n"), 1, spare=SPARE_ROWS)
    rows = _split(body, MAX_ROWS + 1)
    cells = [cell.strip("\"' ") for row in rows for cell in row]
    if not cells:
        raise InputError("The list holds no values. Check the text, or choose another separator.")
    if guessed and len(rows) > 1:
        log.warning(
            "separator_guessed",
            f"The lines don't form a table, so their {counted(len(cells), 'value')} were read as one list. "
            "If they are rows, choose their separator.",
        )
    elif guessed and len(cells) == 2:
        log.warning(
            "separator_guessed", "The line was read as two values. If it is one number, set the separator to none."
        )
    return pa.array(cells, pa.string()), name


def _unwrap(text: str) -> tuple[str | None, str]:
    """The name and the values of `x <- c(1, 2)`, `[1, 2]`, R's `[1] 1 2`, or a list under a one-word heading."""
    text = _R_INDEX.sub("", text).strip()
    first, _, rest = text.partition("\n")
    if rest and re.fullmatch(r"[^\s,;|(\[]+", first.strip()) and kind_of(first.strip()) is Kind.TEXT:
        return first.strip(' :"'), rest.strip()
    opening = _OPENING.match(text)
    assert opening  # every part of the pattern is optional
    if opening[0].endswith(("(", "[", "{")):
        inner = text[opening.end() :].rstrip("])}; \n")
        return (None, text) if re.search(r"[)\]]", inner) else (opening[1], inner.strip())
    return opening[1], text[opening.end() :]


def _split(body: str, most: int) -> list[list[str]]:
    lines = [line.strip(" ").rstrip(",; ") for line in body.split("\n") if line.strip()]
    # In "1,5 2,5" the commas belong to the numbers. In "1,5,2" and "1.5,2.5 3" they can't.
    start = [_BETWEEN.split(line, 50)[:50] for line in lines[:100]]
    inside = any(len(row) > 1 for row in start) and all(
        kind_of(cell) is not Kind.TEXT and not re.search(r",.*,.*,|[.].*,.*[.]|,\d\d?,", cell)
        for row in start
        for cell in row
        if "," in cell
    )
    between = _BETWEEN if inside else _BETWEEN_ANY
    rows, total = [], 0
    for line in lines:
        rows.append(between.split(line, most)[:most])
        total += len(rows[-1])
        check_shape(total, 1)
    return rows
