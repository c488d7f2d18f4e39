"""Numbers as people write them: either decimal mark, grouped thousands, units, and several kinds of minus."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...core import Floats
from .cells import INFINITY, LOOKALIKES, STORED, UNIT, WITH_COMMA, WITH_POINT, Mask, mask, matches


@dataclass(frozen=True, eq=False)
class Numerals:
    """A column's cells, each judged under both decimal marks."""

    bare: pa.Array  # without units, and with any minus in front
    stored: Mask  # numbers from a workbook, which are the same under either mark
    with_point: Mask
    with_comma: Mask
    marked: Mask  # the cell holds a point or a comma
    unit: Mask
    units: tuple[str, ...]
    turned: Mask  # (5) and 5-, read as -5

    @classmethod
    def of(cls, cells: pa.Array) -> "Numerals":
        stored = mask(pc.starts_with(cells, STORED))
        bare = pc.utf8_ltrim(cells, STORED) if stored.any() else cells
        if not pc.all(pc.string_is_ascii(bare), min_count=0).as_py():
            for odd, plain in LOOKALIKES.items():
                bare = pc.replace_substring(bare, odd, plain)
        unit = matches(bare, rf"^[(+-]?{UNIT}|{UNIT}[)-]?$")
        signs = None
        if unit.any():
            signs = pc.struct_field(pc.extract_regex(bare, f"(?P<unit>{UNIT})"), "unit")
            bare = pc.replace_substring_regex(bare, rf"^([(+-]?){UNIT} ?| ?{UNIT}([)-]?)$", r"\1\2")
        turned = matches(bare, r"^[(][0-9.,' ]+[)]$|^[0-9.,' ]+-$")
        if turned.any():
            bare = pc.if_else(turned, pc.binary_join_element_wise("-", pc.utf8_trim(bare, "()-"), ""), bare)
        with_point = matches(bare, rf"^[+-]?(?:{WITH_POINT}|{INFINITY})$")
        with_comma = matches(bare, rf"^[+-]?(?:{WITH_COMMA}|{INFINITY})$") & ~stored
        valid = with_point | with_comma
        units = () if signs is None else tuple(pc.unique(signs.filter(unit & valid)).to_pylist())
        marked = matches(bare, "[.,]") & ~stored
        return cls(bare, stored, with_point, with_comma, marked, unit & valid, units, turned & valid)

    @property
    def valid(self) -> Mask:
        return self.with_point | self.with_comma

    @property
    def ambiguous(self) -> Mask:
        """Cells like 1,234 and 1.234, which are numbers under both marks, but different ones."""
        return self.with_point & self.with_comma & self.marked

    @property
    def marks(self) -> set[str]:
        """The decimal marks that some cell can only be read with."""
        only = {".": self.with_point & ~self.with_comma & ~self.stored, ",": self.with_comma & ~self.with_point}
        return {mark for mark, cells in only.items() if cells.any()}

    @property
    def mark(self) -> str | None:
        return next(iter(self.marks)) if len(self.marks) == 1 else None

    def values(self, mark: str, *, strict: bool = False) -> Floats:
        """NaN for a cell that is no number. Unless strict, a cell that only the other mark can read is read so."""
        if mark == ",":
            comma = self.with_comma
            point = self.stored if strict else self.with_point & ~comma
        else:
            point = self.with_point
            comma = self.with_comma & ~point & (not strict)
        values = np.full(len(self.bare), np.nan)
        for chosen, grouping in ((point, ", '"), (comma, ". '")):
            text = self.bare.filter(chosen)
            for sign in grouping:
                text = pc.replace_substring(text, sign, "")
            values[chosen] = pc.cast(pc.replace_substring(text, ",", "."), pa.float64()).to_numpy()
        return values

    def grouped(self, mark: str) -> Mask:
        """The cells whose thousands are set apart, if `mark` is the decimal mark."""
        fits, others = (self.with_comma, "[. ']") if mark == "," else (self.with_point, "[, ']")
        return fits & matches(self.bare, others)
