"""What one cell looks like. The patterns are written so that both Python's `re` and Arrow's RE2 accept them."""

import re
from enum import IntEnum
from functools import lru_cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

Mask = NDArray[np.bool_]

STORED = "\x01"  # marks a number that a workbook holds as a number, and that no decimal mark can change

ERRORS = {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#NV", "#WERT!", "#ERROR"}
# Among labels only these exact spellings are missing: "None", "null", "Na" and "-" can all be real groups.
MISSING_LABELS = {"", "NA", "N/A", "n/a", "N.A.", "n.a.", "<NA>", "NaN", "nan", "NaT", "NULL", "\\N", ".", *ERRORS}
MAYBE_ZERO = {"none", "nil", "-", "--", "---", "–", "—", "−", "nd", "n.d.", "n/d"}
MISSING_VALUES = {
    *(spelling.lower() for spelling in MISSING_LABELS),
    *MAYBE_ZERO,
    *("..", "...", "…", ":", "?", "*", "_", "n.a", "k.a.", "-nan", "missing", "unknown", "not available", "(blank)"),
    *("no data", "not recorded", "not measured", "not applicable", "n.r.", "n/k", "-.-", "--.-", "-.--", "**.*"),
    *(sign * count for sign in "*#?_.-" for count in range(2, 16)),  # as in ***, or a spreadsheet's #####
}


def _numeral(mark: str, grouping: str) -> str:
    whole = rf"[0-9]+|[1-9][0-9]{{0,2}}(?:(?:{grouping}[0-9]{{3}})+|(?:[ '][0-9]{{3}})+)"
    if grouping == ",":
        whole += r"|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}"  # lakhs and crores
    return rf"(?:(?:{whole})(?:{mark}[0-9]+)?|{mark}[0-9]+)(?:[eE][+-]?[0-9]+)?"


WITH_POINT = rf"(?:{_numeral('[.]', ',')}|[0-9]+[.](?:[eE][+-]?[0-9]+)?)"
WITH_COMMA = _numeral(",", "[.]")
INFINITY = r"(?i:inf|infinity)"
UNIT = r"(?:%|‰|(?:US|R|A|C|NZ|HK)?[$]|[€£¥₹₩₽₺₪¢]|EUR|USD|GBP|CHF|kr[.]?|zł|Kč)"
QUANTITY_UNIT = (
    r"(?:[kmµμncd]?(?:g|m|l|L|s|mol|Pa|J|W|V|Hz)|mmHg|bpm|mph|rpm|ppm|dB|IU|k?cal|[°º] ?[CF]?|in|inch(?:es)?|"
    r"ft|feet|oz|h|(?:lb|sec|min|hr|yr|wk|pt|second|minute|hour|day|week|month|year|gram|kilo|met(?:er|re)|mile|point)s?|"
    r"Kg|KG|CM)[²³]?(?:/[A-Za-zµμ]{1,4}[²³23]?)?"
)
QUANTITY = rf"(?P<number>[-+−]?[0-9.,]*[0-9]) ?(?P<unit>{QUANTITY_UNIT})[.]?"
DURATION = r"(?P<sign>-?)(?:(?P<hours>[0-9]{1,6}):)?(?P<minutes>[0-9]{1,4}):(?P<seconds>[0-5][0-9](?:[.,][0-9]+)?)"
LOOKALIKES = dict(zip("−–‒－＋．，％’\u00a0\u202f\u2009０１２３４５６７８９", "----+.,%'   0123456789", strict=True))

_CLOCK = r"(?:[T ,]+(\d{1,2}):(\d\d)(?::(\d\d(?:[.]\d+)?))? ?([AaPp][Mm])? ?(Z|UTC|[+-]\d\d(?::?\d\d)?)?)?"
_MONTH = r"(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[A-Za-z]{0,6}"
DATE_FORMS = {
    "ymd": re.compile(rf"(\d{{4}})[-/.](\d\d?)[-/.](\d\d?){_CLOCK}", re.ASCII),
    "either": re.compile(rf"(\d\d?)(?:[-/]|[.] ?)(\d\d?)(?:[-/]|[.] ?)(\d{{4}}|\d\d){_CLOCK}", re.ASCII),
    "dmy": re.compile(rf"(\d\d?)(?:st|nd|rd|th|[.])?[- /]?({_MONTH})[.,]?[- /]?(\d{{4}}|\d\d){_CLOCK}", re.ASCII),
    "mdy": re.compile(rf"({_MONTH})[.]?[- ](\d\d?)(?:st|nd|rd|th)?,?[- ](\d{{4}}){_CLOCK}", re.ASCII),
}

_PLAIN = str.maketrans(LOOKALIKES)
_NUMBER = re.compile(rf"[(]?[+-]?(?:{UNIT} ?)?[+-]?(?:{WITH_POINT}|{WITH_COMMA}|{INFINITY})(?: ?{UNIT})?[-)]?")
_NEARLY = re.compile(r"(?:[<>≤≥~≈]=?|ca[.]?|about|approx[.]?) ?-?[\d.,]+|-?[\d.,]+ ?[*+?†]+|[\d.,]*\d[.,]+\d[\d.,]*\w?")
_MISTYPED = re.compile(r"-?(?:\d[\dlIOo]*[.,][\dlIOo]+|\d[\dlOo]*[lOo]\d+|\d{2,}[oO]|\d+:\d\d[.,]\d+)")
_MEASURE = re.compile(f"{QUANTITY}|{DURATION}")


class Kind(IntEnum):
    EMPTY = 0
    MISSING = 1
    NUMBER = 2
    DATE = 3
    NEARLY = 4  # "<0.5", "12*" or "4.l": not a number, but surely data and no name
    TEXT = 5


VALUES = (Kind.NUMBER, Kind.DATE, Kind.NEARLY)


def kind_of(cell: str) -> Kind:
    return _kind_of_short(cell) if len(cell) <= 60 else Kind.TEXT


@lru_cache(maxsize=4096)  # each step looks at the first rows afresh
def _kind_of_short(cell: str) -> Kind:
    if not cell:
        return Kind.EMPTY
    if cell[0] == STORED:
        return Kind.NUMBER
    if cell.lower() in MISSING_VALUES:
        return Kind.MISSING
    if _NUMBER.fullmatch(cell if cell.isascii() else cell.translate(_PLAIN)):
        return Kind.NUMBER
    if any(form.fullmatch(cell) for form in DATE_FORMS.values()):
        return Kind.DATE
    return Kind.NEARLY if _MISTYPED.fullmatch(cell) or _NEARLY.fullmatch(cell) else Kind.TEXT


def is_measure(cell: str) -> bool:
    """Like "12 cm" or "1:23": a value among its like, but a name above plain numbers."""
    return len(cell) <= 60 and bool(_MEASURE.fullmatch(cell))


def is_value(cell: str) -> bool:
    return kind_of(cell) in VALUES or is_measure(cell)


def shown(cell: str) -> str:
    return cell.removeprefix(STORED)


def mask(flags: pa.Array) -> Mask:
    return np.asarray(flags.to_numpy(zero_copy_only=False), dtype=bool)


def matches(cells: pa.Array, pattern: str) -> Mask:
    return mask(pc.match_substring_regex(cells, pattern))


def among(cells: pa.Array, spellings: set[str]) -> Mask:
    if len(spellings) == 1:  # comparing is several times quicker than hashing
        return mask(pc.equal(cells, next(iter(spellings))))
    return mask(pc.is_in(cells, value_set=pa.array(list(spellings), pa.string())))


def spread(cells: pa.Array, count: int = 100) -> list[str]:
    """Some cells from all along a column."""
    return list(cells.take(np.linspace(0, len(cells) - 1, min(count, len(cells))).astype(int)).to_pylist())
