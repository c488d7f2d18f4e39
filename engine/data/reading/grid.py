"""A sheet or text as a rectangle of trimmed strings, before anything is known of what they mean."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from .cells import mask
from .limits import SPARE_ROWS, check_shape

Positions = NDArray[np.intp]
_BATCH = 300  # rows; with many more alive at once, the garbage collector takes most of the time


@dataclass(frozen=True, eq=False)
class Grid:
    columns: list[pa.Array]  # an empty cell is ""
    lines: Positions  # where each row starts in the file, from 1
    fields: Positions  # how many cells each row had before it was padded
    filled: Positions  # how many of them aren't empty
    gaps: Positions  # how many blank lines come right before each row; they have no rows of their own
    unit: str  # what messages call a row of the file

    @classmethod
    def of(
        cls,
        columns: Sequence[pa.Array],
        lines: Positions | None = None,
        fields: Positions | None = None,
        gaps: Positions | None = None,
        *,
        unit: str = "line",
        trim: bool = True,
    ) -> "Grid":
        height = len(columns[0]) if columns else 0
        trimmed = [pc.utf8_trim_whitespace(column) if trim else column for column in columns]
        filled = np.zeros(height, dtype=np.intp)
        for column in trimmed:
            filled += mask(pc.greater(pc.binary_length(column), 0))
        lines = np.arange(1, height + 1) if lines is None else lines
        fields = np.full(height, len(columns)) if fields is None else fields
        return cls(trimmed, lines, fields, filled, np.zeros(height, np.intp) if gaps is None else gaps, unit)

    @classmethod
    def from_rows(cls, numbered: Iterable[tuple[int, list[str]]]) -> "Grid":
        """From numbered rows of any lengths, a batch at a time, as Python's strings take ten times Arrow's room."""
        rows = _with_gaps(numbered)
        parts: list[list[pa.Array]] = []
        counts = [np.zeros((0, 3), np.intp)]
        height = 0
        while batch := list(islice(rows, _BATCH if len(parts) < 200 else _BATCH // 5)):
            counts.append(np.array([(line, len(cells), gap) for line, gap, cells in batch], np.intp))
            width = max(int(counts[-1][:, 1].max()), len(parts))
            check_shape(height + len(batch), width, spare=SPARE_ROWS)
            parts += [[pa.repeat("", height)] for _ in range(width - len(parts))]
            for part, cells in zip_longest(parts, zip_longest(*(row[2] for row in batch), fillvalue="")):
                part.append(pa.array(cells, pa.string()) if cells else pa.repeat("", len(batch)))
            height += len(batch)
        lines, fields, gaps = np.concatenate(counts).T
        return cls.of([pa.concat_arrays(parts.pop(0)) for _ in range(len(parts))], lines, fields, gaps)

    def apart(self, above: int, below: int) -> bool:
        """Whether an empty row or a blank line comes between two rows."""
        return bool(self.gaps[above + 1 : below + 1].any() or not self.filled[above + 1 : below].all())

    def rows(self, positions: Sequence[int] | Positions, width: int | None = None) -> list[list[str]]:
        at = pa.array(positions, pa.int64())
        return [list(row) for row in zip(*(part.take(at).to_pylist() for part in self.columns[:width]), strict=True)]

    def cells(self, column: int, positions: Positions) -> pa.Array:
        """One column at increasing positions, without a copy if they are consecutive."""
        if len(positions) and positions[-1] - positions[0] == len(positions) - 1:
            return self.columns[column].slice(positions[0], len(positions))
        return self.columns[column].take(positions)


def _with_gaps(rows: Iterable[tuple[int, list[str]]]) -> Iterator[tuple[int, int, list[str]]]:
    gap = 0
    for line, cells in rows:
        if cells:
            yield line, gap, cells
        gap = 0 if cells else gap + 1
