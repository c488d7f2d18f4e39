"""Deciding what the points, commas and signs in a column of numbers mean, and saying so."""

import numpy as np

from ...core import Floats, listed, quoted
from .cells import Mask, matches
from .column import Column
from .record import MARKS, Log


def read_numerals(
    column: Column, chosen: str | None, elsewhere: set[str], separator: str | None, log: Log
) -> tuple[Floats | None, str | None]:
    """The values and the decimal mark, if one was needed. No values if the cells can't be on one scale.

    The mark is the user's, or else the one that this column proves, or else the one that the other columns prove.
    """
    numerals, name = column.numerals, quoted(column.name)
    own, ambiguous = numerals.marks, numerals.ambiguous
    evidence = own or elsewhere
    mark = chosen or (next(iter(evidence)) if len(evidence) == 1 else _likelier_mark(column, separator))
    values = numerals.values(mark, strict=chosen is not None)

    def example(cells: Mask) -> str:
        row = int(np.argmax(cells))
        return f"{quoted(column.text[row])} was read as {values[row]:.15g}"

    if problem := _mixed_scales(column, values, chosen):
        if column.wanted != "number":
            log.warning(
                "mixed_units",
                f"Column {name} was left as text, as it {problem}. Mend it, or set its type to number.",
                column.name,
            )
            return None, None
        log.warning("mixed_units", f"Column {name} {problem}.", column.name)
    if not chosen and len(own) == 2:
        log.warning(
            "decimal_guessed",
            f"Column {name} has both decimal points and decimal commas. Each was read as a decimal mark.",
            column.name,
        )
    grouped = numerals.grouped(mark)
    if not chosen and ambiguous.any() and _in_doubt(column, values, mark, evidence):
        other = MARKS["," if mark == "." else "."]
        factor = "smaller" if grouped[np.argmax(ambiguous)] else "larger"
        log.warning(
            "decimal_guessed",
            f"In column {name}, {example(ambiguous)}. If it is a thousand times {factor}, choose the {other}.",
            column.name,
        )
        log.offer(f"Read with a {other}", decimal="," if mark == "." else ".")
    elif grouped.any():
        log.info("thousands_separators", f"Column {name} has thousands separators: {example(grouped)}.", column.name)
    if numerals.units:
        signs = listed(map(quoted, numerals.units))
        log.info(
            "unit_dropped", f"The sign {signs} was dropped from column {name}: {example(numerals.unit)}.", column.name
        )
    if numerals.turned.any():
        log.warning(
            "accounting_negatives", f"In column {name}, {example(numerals.turned)}, as in accounts.", column.name
        )
    return values, mark if (numerals.marked & numerals.valid).any() else None


def _likelier_mark(column: Column, separator: str | None) -> str:
    """For a column in which every cell with a mark is like 1,234 or 1.234."""
    numerals = column.numerals
    if not (matches(numerals.bare, ",") & numerals.ambiguous).any():
        return "."
    money = {"$", "£", "USD", "GBP"}.intersection(numerals.units)
    return "." if separator != ";" and (separator == "," or money or _has_hundreds(column)) else ","


def _has_hundreds(column: Column) -> bool:
    """Whether bare numbers like 850 stand beside those like 1,234, which suggests thousands."""
    return bool(matches(column.numerals.bare, "^-?[0-9]{3}$").any())


def _in_doubt(column: Column, values: Floats, mark: str, evidence: set[str]) -> bool:
    numerals = column.numerals
    thousands = numerals.grouped(mark) & numerals.ambiguous
    if len(evidence) != 1:
        return True
    if not thousands.any():
        return False
    # A slip of the finger: 1.234 among values like 1,5 and 2,25. Or no proof at all within the column.
    others = np.abs(values[numerals.valid & ~thousands])
    return not numerals.marks or bool(len(others) and others.max() < 100)


def _mixed_scales(column: Column, values: Floats, chosen: str | None) -> str | None:
    numerals = column.numerals
    if len(numerals.units) > 1:
        return f"mixes the units {listed(map(quoted, numerals.units))}"
    unsigned = np.abs(values[numerals.valid & ~numerals.unit])
    if numerals.units == ("%",) and ((unsigned > 0) & (unsigned < 1)).any():
        return "mixes percentages with fractions"
    if not chosen and len(numerals.marks) == 2 and numerals.ambiguous.any():
        cell = quoted(column.text[int(np.argmax(numerals.ambiguous))])
        return f"has both decimal points and decimal commas, so that {cell} could be read in two ways"
    return None
