"""Dates in their usual spellings. Where day and month could be either way round, nothing is guessed."""

from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ...core import Floats
from .cells import DATE_FORMS, Mask

Stamps = NDArray[np.datetime64]

_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_NUMBER_OF = {name[:size]: number for number, name in enumerate(_MONTHS, 1) for size in (3, 4, 9)}
_PARSED = pa.struct({"day": pa.timestamp("us"), "month": pa.timestamp("us"), "short": pa.bool_(), "zoned": pa.bool_()})
PIVOT = 69  # two-digit years from here on are in the 1900s, as in POSIX


@dataclass(frozen=True, eq=False)
class Dates:
    """A column's cells read with the day first and with the month first. NaT marks a cell that is no date."""

    day_first: Stamps
    month_first: Stamps
    short_years: bool = False
    zoned: bool = False

    @classmethod
    def of(cls, cells: pa.Array) -> "Dates":
        try:
            iso = pc.cast(pc.if_else(pc.equal(cells, ""), None, cells), pa.timestamp("us"))
            return cls(stamps := iso.to_numpy(zero_copy_only=False), stamps)
        except pa.ArrowInvalid:
            coded = cells.dictionary_encode()
        parts = [  # in batches, since Python's dates are large
            pa.array(map(_parse, coded.dictionary[start : start + 10_000].to_pylist()), _PARSED)
            for start in range(0, len(coded.dictionary), 10_000)
        ]
        day, month, short, zoned = pa.concat_arrays(parts).take(coded.indices).flatten()
        stamps = (part.to_numpy(zero_copy_only=False) for part in (day, month))
        return cls(next(stamps), next(stamps), pc.any(short).as_py(), pc.any(zoned).as_py())

    @property
    def valid(self) -> Mask:
        return ~np.isnat(self.day_first) | ~np.isnat(self.month_first)

    @property
    def orders(self) -> set[bool]:
        """The values of `day_first` that some cell can only be read with."""
        day, month = ~np.isnat(self.day_first), ~np.isnat(self.month_first)
        return {order for order, only in ((True, day & ~month), (False, month & ~day)) if only.any()}

    @property
    def ambiguous(self) -> Mask:
        return ~np.isnat(self.day_first) & ~np.isnat(self.month_first) & (self.day_first != self.month_first)

    def values(self, day_first: bool | None) -> Stamps:
        return self.month_first if day_first is False else self.day_first


def _parse(cell: str) -> tuple[datetime | None, datetime | None, bool, bool]:
    for order, form in DATE_FORMS.items():
        if found := form.fullmatch(cell):
            a, b, c, *clock = found.groups()
            year, month, day = {"ymd": (a, b, c), "mdy": (c, a, b)}.get(order, (c, b, a))
            first = _moment(year, month, day, clock)
            second = _moment(year, day, month, clock) if order == "either" else first
            return first, second, len(year) == 2, bool(clock[4])
    return None, None, False, False


def _moment(year: str, month: str, day: str, clock: list[str | None]) -> datetime | None:
    hours, minutes, seconds, half, zone = clock
    century = 0 if len(year) == 4 else 1900 if int(year) >= PIVOT else 2000
    hour = int(hours or 0) % 12 + 12 * (half.lower() == "pm") if half else int(hours or 0)
    try:
        number = int(month) if month.isdigit() else _NUMBER_OF[month.lower()]
        moment = datetime(century + int(year), number, int(day), hour, int(minutes or 0))
        if zone and zone[0] in "+-":
            moment -= timedelta(hours=int(zone[:3]), minutes=int(zone[0] + (zone[3:].lstrip(":") or "0")))
        return moment + timedelta(seconds=float(seconds or 0))
    except (KeyError, ValueError, OverflowError):
        return None


def from_numbers(values: Floats) -> Stamps:
    """Dates from numbers like 20240131, or else from a spreadsheet's count of days."""
    stamps = np.full(len(values), np.datetime64("NaT", "us"))
    serial = (values > 60) & (values < 200_000)  # Excel's days up to 60 are off by a leap day that never was
    stamps[serial] = np.datetime64("1899-12-30", "us") + np.round(values[serial] * 86_400).astype("timedelta64[s]")
    packed = (values >= 10_000_101) & (values <= 99_991_231) & (values == np.floor(values))
    texts = [f"{day // 10_000}-{day // 100 % 100}-{day % 100}" for day in values[packed].astype(int).tolist()]
    stamps[packed] = Dates.of(pa.array(texts, pa.string())).day_first
    return stamps
