"""One column of cells, and what it could be. The evidence of all columns is pooled before any is converted."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...core import Floats, cached_property
from .cells import MISSING_LABELS, MISSING_VALUES, STORED, Kind, Mask, among, kind_of, mask, spread
from .dates import Dates
from .numerals import Numerals

_SURELY_POINT = re.compile(r"[+-]?(?:0?[.]\d+|\d{4,}[.]\d+|\d+[.](?:\d\d?|\d{4,}))")


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    cells: pa.Array
    wanted: str | None  # the type that the user set
    codes: tuple[str, ...]  # the user's own spellings of missing
    typed: bool  # whether the file tells numbers from text, so that cells may carry the mark STORED

    @cached_property
    def sample(self) -> list[str]:
        cells = spread(self.cells, 60)
        if sum(kind_of(cell) not in (Kind.EMPTY, Kind.MISSING) for cell in cells) < 20 and len(self.cells) > 60:
            cells = spread(self.cells.filter(~self.absent), 60)
        return cells

    @cached_property
    def text(self) -> pa.Array:
        return pc.utf8_ltrim(self.cells, STORED) if self.typed else self.cells

    @cached_property
    def coded(self) -> Mask:
        return among(self.text, {"", *self.codes})

    @cached_property
    def absent(self) -> Mask:
        """The cells that are missing if this is a column of numbers or dates."""
        return among(pc.ascii_lower(self.cells), MISSING_VALUES) | self.coded

    @cached_property
    def guess(self) -> Kind:
        """What the column is worth trying as. The attempt itself looks at every cell."""
        if self.wanted == "text":
            return Kind.TEXT
        kinds = [kind_of(cell) for cell in self.sample if cell not in self.codes]
        given = {cell for cell in self.sample if kind_of(cell) not in (Kind.EMPTY, Kind.MISSING)}
        if not self.wanted and given - {"inf", "-inf", "Inf", "-Inf"} and not re.search(r"\d", "".join(given)):
            return Kind.TEXT  # with no number beside it, INF is a word
        numbers, dates, words = (kinds.count(kind) for kind in (Kind.NUMBER, Kind.DATE, Kind.TEXT))
        if self.wanted in ("number", "date"):
            return Kind.NUMBER if self.wanted == "number" else Kind.DATE
        if 3 * max(numbers, dates) < words or not numbers + dates:
            return Kind.TEXT
        return Kind.DATE if dates > numbers else Kind.NUMBER

    @cached_property
    def plain(self) -> Floats | None:
        """The values, if every cell is a number as a program writes it, or missing. This is the quick path."""
        for gaps in (MISSING_LABELS.intersection(self.sample), MISSING_LABELS):
            try:
                cells = _blanked(self.text, among(self.text, gaps)) if gaps else self.text
                # A cast that fails is slow, as Arrow words an error for every cell, so a few cells are tried first.
                pc.cast(cells[:200], pa.float64())
                return np.array(pc.cast(cells, pa.float64()).to_numpy(zero_copy_only=False))
            except pa.ArrowInvalid:
                continue
        return None

    @cached_property
    def numerals(self) -> Numerals:
        return Numerals.of(self.cells)

    @cached_property
    def dates(self) -> Dates:
        try:
            pc.cast(self.text[:200], pa.timestamp("us"))
        except pa.ArrowInvalid:
            return Dates.of(pc.if_else(self.absent, "", self.text))
        return Dates.of(pc.if_else(self.coded, "", self.text) if self.codes else self.text)

    @cached_property
    def marks(self) -> set[str]:
        """The decimal marks that this column bears witness to. A plain column is judged by a sample."""
        if self.guess is not Kind.NUMBER:
            return set()
        if self.plain is not None:
            return {"."} if any(map(_SURELY_POINT.fullmatch, self.sample)) else set()
        return self.numerals.marks if self.mostly(self.numerals.valid) else set()

    @cached_property
    def has_points(self) -> bool:
        pointed = mask(pc.match_substring(self.cells, "."))
        return bool((pointed & ~mask(pc.starts_with(self.cells, STORED))).any())

    def mostly(self, valid: Mask) -> bool:
        return bool(valid.any() and 2 * valid.sum() >= (~self.absent).sum())


def _blanked(cells: pa.Array, gaps: Mask) -> pa.Array:
    """The same cells with nulls in the gaps. Only the bitmap is new, which spares a copy of the text."""
    present = np.packbits(np.concatenate([np.zeros(cells.offset, dtype=bool), ~gaps]), bitorder="little")
    buffers = [pa.py_buffer(present), *cells.buffers()[1:]]
    return pa.Array.from_buffers(cells.type, len(cells), buffers, offset=cells.offset)
