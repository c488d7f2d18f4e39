"""A few rows of a grid as Python sees them, with the kind of each cell."""

import re
from dataclasses import dataclass

from .cells import VALUES, Kind, is_measure, kind_of, shown
from .grid import Grid, Positions

_HEAD = 80  # rows in which the header is looked for
_WIDTH = 150  # columns that are looked at
_PLACEHOLDER = re.compile(r"Unnamed: \d+|[.]{3}\d+")  # what pandas and readr write for a blank name
UNIT_NAME = re.compile(
    r"[(\[].*[)\]]|[%$€£#-]|°[CF]?|[kmµμncd]?(?:g|m|l|L|s|mol|Pa|J|W|V|Hz)[²³23]?(?:/\w+[²³]?)?|mmHg|bpm|min|h|"
    r"(?:year|month|week|day|hour|unit)s?|lbs?|ft|USD|EUR|GBP"
)


@dataclass(frozen=True)
class Row:
    position: int  # in the grid
    cells: list[str]
    kinds: list[Kind]

    @property
    def filled(self) -> int:
        return len(self.kinds) - self.kinds.count(Kind.EMPTY)

    @property
    def distinct(self) -> int:
        return len(set(self.cells) - {""})

    @property
    def has_values(self) -> bool:
        return any(kind in VALUES for kind in self.kinds)

    @property
    def words(self) -> list[str]:
        return [cell for cell, kind in zip(self.cells, self.kinds, strict=True) if kind is Kind.TEXT]

    @property
    def text(self) -> str:
        """As a note quotes it."""
        return " | ".join(shown(cell) for cell in self.cells[:30] if cell)

    def count(self, columns: list[int], *kinds: Kind) -> int:
        return sum(self.kinds[j] in kinds for j in columns)


def is_placeholder(name: str) -> bool:
    return bool(_PLACEHOLDER.fullmatch(name))


def describe(grid: Grid, positions: Positions) -> list[Row]:
    rows = [["" if is_placeholder(cell) else cell for cell in row] for row in grid.rows(positions, _WIDTH)]
    kinds = {cell: kind_of(cell) for cell in {cell for row in rows for cell in row}}
    described = [Row(int(at), row, [kinds[cell] for cell in row]) for at, row in zip(positions, rows, strict=True)]
    if measures := {cell for cell, kind in kinds.items() if kind is Kind.TEXT and is_measure(cell)}:
        for j in range(len(rows[0])):
            measured = [row for row in described if row.cells[j] in measures]
            others = [row for row in described if row.cells[j] not in measures]
            words = [row.position for row in others if row.kinds[j] is Kind.TEXT]
            if len(rows[0]) > 1 and measured:  # titles and footnotes don't count against a table's column
                words = [at for at in words if measured[0].position < at < measured[-1].position]
            if len(measured) > max(1, sum(row.kinds[j] is Kind.NUMBER for row in others)) and len(words) <= 1:
                for row in measured:
                    row.kinds[j] = Kind.NEARLY
    return described


def value_columns(rows: list[Row]) -> list[int]:
    """The columns that hold at least as many numbers or dates as words."""
    columns = zip(*(row.kinds for row in rows), strict=True)
    return [j for j, kinds in enumerate(columns) if sum(map(kinds.count, VALUES)) >= max(1, kinds.count(Kind.TEXT))]


def head_of(grid: Grid, used: Positions) -> list[Row]:
    """The first rows, and some later ones in case those are all preamble."""
    later = used[_HEAD :: max(1, len(used) // 20)]
    return describe(grid, used[:_HEAD]) + describe(grid, later)


def are_units(row: Row) -> bool:
    cells = row.words
    bracketed = any(cell[0] in "([" for cell in cells)
    enough = len(cells) > 1 or bracketed or (row.filled == 1 and len(row.cells) > 1)
    return bool(cells) and enough and not row.has_values and all(UNIT_NAME.fullmatch(cell) for cell in cells)
