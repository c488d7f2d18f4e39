"""The dates and times of SPSS, Stata and SAS, which are numbers that only a display format tells from others."""

import re

import numpy as np
import pyarrow as pa

from ...core import counted, places, quoted
from .record import Log

_DAY = 86_400.0
_SAS_DATES = (
    r"DATE|(?:DDMMYY|MMDDYY|YYMMDD)[BCDNPS]?|WEEKDAT[EX]|WORDDAT[EX]|(?:[BE]|IS)8601DA|"
    r"MON(?:NAME|TH)|DAY|DOWNAME|WEEKDAY|QTRR?|YEAR"
)
# By program: the day that it counts from, and for each sort of format its pattern and its unit in seconds.
_FORMATS = {
    "sav": (
        "1582-10-14",
        {"date": ("[AEJS]?DATE", 1.0), "moment": ("DATETIME|YMDHMS", 1.0), "time": ("[DM]?TIME", 1.0)},
    ),
    "dta": (
        "1960-01-01",
        {"time": ("%-?t[cC][Hh]{2}:MM.*", 1e-3), "moment": ("%-?t[cC].*", 1e-3), "date": ("%-?t?d.*", _DAY)},
    ),
    "sas": (
        "1960-01-01",
        {
            "date": (_SAS_DATES, _DAY),
            "moment": ("DATETIME|DATEAMPM|MDYAMPM|(?:[BE]|IS)8601D[TNXZ]", 1.0),
            "time": ("TIME|TIMEAMPM|TOD|HHMM|HOUR|MMSS|(?:[BE]|IS)8601TM", 1.0),
        },
    ),
}


def with_times(name: str, array: pa.Array, program: str, form: str | None, log: Log) -> pa.Array:
    """The column as dates or seconds, if its format asks for that."""
    origin, sorts = _FORMATS.get(program, _FORMATS["sas"])
    sort = next((s for s, (pattern, _) in sorts.items() if re.fullmatch(rf"(?:{pattern})[\d.]*", form or "")), None)
    if sort is None or not (pa.types.is_floating(array.type) or pa.types.is_integer(array.type)):
        return array
    seconds = array.cast(pa.float64()).to_numpy(zero_copy_only=False) * sorts[sort][1]
    if sort == "time":
        log.info("durations_read", f"The times in column {quoted(name)} were read as seconds.", name)
        return pa.array(np.round(seconds, 6), from_pandas=True)
    start = np.datetime64(origin, "us")
    low, high = ((np.datetime64(day, "us") - start) / np.timedelta64(1, "s") for day in ("0001-01-01", "10000-01-01"))
    possible = (seconds >= low) & (seconds < high)
    if len(rows := np.flatnonzero(~possible & ~np.isnan(seconds))):
        where = places("row", (rows + 1).tolist())
        log.warning(
            "impossible_dates",
            f"In column {quoted(name)}, {counted(len(rows), 'impossible date')} became missing: {where}.",
            name,
        )
    whole, part = np.divmod(np.where(possible, seconds, 0), _DAY if sort == "date" else 1)
    stamps = start + whole.astype("timedelta64[D]" if sort == "date" else "timedelta64[s]")
    if sort == "moment":
        stamps += np.round(part * 1e3).astype("timedelta64[ms]")
    return pa.array(stamps, mask=~possible)
