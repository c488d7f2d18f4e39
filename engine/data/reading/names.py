"""The columns' names: a header of several rows, the details that exports put under it, and names in a line of words."""

import re
from collections.abc import Sequence

from ...core import listed, quoted
from .cells import QUANTITY_UNIT, VALUES, Kind, kind_of, shown
from .grid import Grid
from .record import Log
from .rows import Row, are_units, is_placeholder, value_columns

_FILLERS = {"Response", "Open-Ended Response"}  # what survey tools put under a question that has no parts
_TYPE = re.compile(r"<[a-z][\w\[\], +]*>|(?:[iuf]|u?int|float)(?:8|16|32|64)|str|bool|varchar|double|integer")
_ASIDE = re.compile(rf"[(\[].*|[%$€£]|{QUANTITY_UNIT}")
_LINKS = {"of", "the", "in", "for", "at", "per", "by", "to", "from", "and", "on", "with"}


def are_types(cells: Sequence[str]) -> bool:
    """As R prints <dbl> under a name, and Polars f64."""
    given = [cell for cell in cells if cell]
    return bool(given) and all(map(_TYPE.fullmatch, given)) and (len(given) > 1 or given[0][0] == "<")


def rows_above(grid: Grid, header: Row, above: list[Row], data: list[Row]) -> list[Row]:
    """The rows of group names over the header, if it needs them to tell its columns apart."""
    used = [j for j in range(len(header.cells)) if any(row.cells[j] for row in data)]

    def faults(stack: list[Row]) -> int:
        names = joined([row.cells for row in stack])
        return len(used) - len({names[j] for j in used} - {""})

    stack = [header]
    for row in reversed(above[-2:]):
        prose = row.cells[0].endswith(":") or row.cells[0].startswith("#") or (row.filled == 1 and row.cells[0])
        if prose or grid.apart(row.position, stack[0].position) or faults([row, *stack]) >= faults(stack):
            break
        stack.insert(0, row)
    return stack[:-1]


def continues_header(header: Row, rows: list[Row]) -> bool:
    """Whether the first of the rows under the header holds the rest of the names."""
    if len(rows) > 1 and _numbers_replicates(header, rows[0]):
        return True
    if len(rows) < 2 or rows[0].has_values or are_units(rows[0]) or are_types(rows[0].cells):
        return False
    row, columns = rows[0], value_columns(rows[1:])
    over_values = [j for j in columns if row.kinds[j] is Kind.TEXT]
    fillers = [j for j, cell in enumerate(row.cells) if cell in _FILLERS]
    if any(other.cells[j] == row.cells[j] for j in over_values + fillers for other in rows[1:]):
        return False
    if fillers:
        return bool(over_values) or not all(row.cells) or len(fillers) > 1
    if not over_values or max(map(len, row.cells)) > 30 or count_descriptions(rows) > 1:
        return False
    no_label = not row.cells[0] and all(other.cells[0] for other in rows[1:])
    if no_label or any(not header.cells[j] or header.cells.count(header.cells[j]) > 1 for j in over_values):
        return True
    # "Reaction" over "time" reads as one name.
    runs_on = all(header.cells[j][:1].isupper() and row.cells[j].islower() for j in range(len(row.cells)))
    return runs_on and len(over_values) == len(columns) > 1 and row.distinct == row.filled and 0 in columns


def _numbers_replicates(header: Row, row: Row) -> bool:
    """Whether the row counts 1, 2, 3 afresh under each name of a group that spans several columns."""
    count, expected = 0, []
    for name in header.cells:
        count = 1 if name else count + 1
        expected.append(str(count))
    counted = [
        shown(cell) == number for cell, number in zip(row.cells, expected, strict=True) if kind_of(cell) in VALUES
    ]
    return expected.count("2") > 1 and len(counted) > 3 and all(counted)


def count_descriptions(rows: list[Row]) -> int:
    """How many of the rows under the header give units, types or other details of the columns, and no data."""
    if marked := [i for i, row in enumerate(rows[:2]) if is_export_detail(row)]:
        return marked[0] + 1
    if len(rows) < 2 or rows[0].kinds[0] in VALUES:
        return 0
    if set(rows[0].cells) == {"", "-"}:  # a row of units in which no column has one
        return 1
    columns = value_columns(rows[len(rows) // 2 :])
    words = [rows[0].cells[j] for j in columns if rows[0].kinds[j] is Kind.TEXT]
    if 0 in columns and rows[0].kinds[0] is Kind.TEXT and len(words) > max(1, len(columns) / 2):
        return next((i for i, row in enumerate(rows[:30]) if row.kinds[0] is not Kind.TEXT), 0)
    questions = any(word.endswith("?") for word in rows[0].words) or sum(word.count(" ") > 2 for word in words) > 1
    questions &= len(set(words)) == len(columns) > 0 and len(rows[0].words) == len(rows[0].cells) > 1
    return int(bool(words) and (are_units(rows[0]) or questions))


def is_export_detail(row: Row) -> bool:
    """Qualtrics' last row of header, or a row of types."""
    return row.cells[0].startswith('{"ImportId"') or are_types(row.cells)


def is_sure_header(stack: list[Row]) -> bool:
    """Whether the last of the joined rows could hardly be data."""
    row = stack[-1]
    return row.distinct > 1 or not _FILLERS.isdisjoint(row.cells) or not all(stack[0].cells[1:])


def joined(stack: Sequence[Sequence[str]]) -> list[str]:
    """A name for each column. A group's name also covers the blanks to its right that have a name below."""
    rows = [["" if is_placeholder(cell) else shown(cell) for cell in row] for row in stack]
    for i, row in enumerate(rows[:-1]):
        for j in range(1, len(row)):
            same_group = all(upper[j] == upper[j - 1] for upper in rows[:i])
            if not row[j] and same_group and rows[-1][j] and rows[-1][j - 1]:
                row[j] = row[j - 1]
    names = [[part for part in dict.fromkeys(parts) if part] for parts in zip(*rows, strict=True)]
    return [" ".join(parts[:1] + [part for part in parts[1:] if part not in _FILLERS]) for parts in names]


def names_in(line: str, *, by_case: bool = True) -> list[str]:
    """The names in a line of words. Units and words like "of" join a name, as does "pressure" after "Blood"."""
    names: list[str] = []
    last = ""
    for word in line.split():
        open_bracket = bool(names) and names[-1].count("(") > names[-1].count(")")
        lower = by_case and line.lstrip()[:1].isupper() and not word[0].isupper()
        aside = len(word) > 1 and _ASIDE.fullmatch(word) and not word.rstrip("s").endswith(("ay", "ek", "ar", "th"))
        if names and (open_bracket or lower or aside or word.isdigit() or not _LINKS.isdisjoint((word, last))):
            names[-1] += f" {word}"
        else:
            names.append(word)
        last = word
    return names


def fitted_names(line: str, count: int) -> list[str] | None:
    """The line as just so many names, if there is a natural way."""
    ways = (line.split(), names_in(line, by_case=False), names_in(line))
    return next((names for names in ways if len(names) == count), None)


def distinct_names(names: list[str], log: Log, *, expected: bool = True) -> list[str]:
    """A name for each blank, and a number on each repeat. Names that were already distinct never change."""
    taken, seen, copies = set(names), set(), dict[str, int]()
    result, changes = [], []
    for j, name in enumerate(names):
        new = name
        if not name or name in seen:
            new = stem = name or ("value" if len(names) == 1 else f"column {j + 1}")
            while new in taken:
                copies[stem] = copies.get(stem, 1) + 1
                new = f"{stem} ({copies[stem]})"
            changes.append(f"{'a repeat of ' + quoted(name) if name else 'a blank'} became {quoted(new)}")
        taken.add(new)
        seen.add(name)
        result.append(new)
    if changes and expected:
        log.info(
            "columns_named",
            f"Among the column names, {listed(changes)}.",
            *(new for new, name in zip(result, names, strict=True) if new != name),
        )
    return result
