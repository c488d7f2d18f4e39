"""Numbers written with more than digits: 12 cm, 1:23.4, and 6+ for a censored time."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...core import counted, listed, quoted
from .cells import DURATION, QUANTITY, STORED, Kind, Mask, is_measure, mask, matches
from .column import Column
from .record import Log

CENSORED = r"^[0-9.,]*[0-9] ?[+]$"
_ANY_CENSORED = r"^(?:[0-9.,]*[0-9] ?[+*]|> ?[0-9.,]*[0-9])$"
_TIME_NAME = re.compile(r"(?i)time|surviv|follow|durat|remission|day|week|month|hour|^t$")
_DURATION_NAME = re.compile(
    r"(?i)lap|durat|elapsed|split|pace|length|taken|spent|wait|dauer|result|run|race|swim|sleep"
)
_CLOCK_NAME = re.compile(
    r"(?i)clock|start|end\b|arriv|depart|of.day|stamp|uhr|bed|wake|titre|titer|dilution|\bratio|odds|score"
)
_GROUP_NAME = re.compile(r"(?i)dos[ei]|group|treat|arm\b|level|condition|visit|size|categor")


def in_plain_numbers(column: Column, taken: Collection[str], log: Log) -> list[Column]:
    """The column with its numbers spelt plainly, and after it the event column, if it holds censored times."""
    if column.wanted not in (None, "number", "censored"):
        return [column]
    if column.wanted == "censored":
        return _censored(column, matches(column.text, _ANY_CENSORED), taken, log)
    if column.guess is Kind.NUMBER and column.plain is not None:
        return [column]
    if any(map(is_measure, column.sample)):
        return [_durations(column, log) or _quantities(column, log) or column]
    if column.wanted is None and (column.guess is Kind.NUMBER or any(cell.endswith("+") for cell in column.sample)):
        marked = matches(column.text, CENSORED)
        if marked.any() and _seem_censored(column, marked, log):
            return _censored(column, marked, taken, log)
    return [column]


def may_be_censored(column: Column, odd: Mask) -> bool:
    return bool(matches(column.text.filter(odd), _ANY_CENSORED).all())


def _unmarked(column: Column, marked: Mask) -> Column:
    cells = pc.if_else(marked, pc.utf8_trim(column.text, "+*> "), column.cells)
    return replace(column, cells=cells, wanted="number" if column.wanted else None)


def _seem_censored(column: Column, marked: Mask, log: Log) -> bool:
    """A plus also ends a scale ("3+ children") or grades a test ("2+"). Censoring falls anywhere among the times."""
    numerals = _unmarked(column, marked).numerals
    if not (numerals.valid | column.absent).all():
        return False
    times = numerals.values(numerals.mark or ".")
    plain = times[~marked & numerals.valid]
    if len(plain) and times[marked].min() < plain.max() and np.nanmax(times) > 4:
        return True
    if not _TIME_NAME.search(column.name):
        return False
    example = quoted(column.text[int(np.argmax(marked))])
    log.warning(
        "censoring_guessed",
        f"In column {quoted(column.name)}, {example} was read as a censored time, but may only mean “or more”.",
        column.name,
    )
    log.offer("Keep it as text", types={column.name: "text"})
    return True


def _censored(column: Column, marked: Mask, taken: Collection[str], log: Log) -> list[Column]:
    # An event column's name must not speak of censoring or survival, or its ones would be read the other way.
    own = [] if re.search("(?i)cens|alive|surviv", column.name) else [f"{column.name} event"]
    name = next(n for n in ("event", *own, *(f"event ({k})" for k in range(2, len(taken) + 3))) if n not in taken)
    times = _unmarked(column, marked)
    flags = pc.if_else(times.numerals.valid & ~times.absent, pc.if_else(marked, "0", "1"), "")
    log.info(
        "censored_times",
        f"Column {quoted(column.name)} marks {counted(int(marked.sum()), 'time')} as censored. "
        f"The new column {quoted(name)} is 0 for those, and 1 where the event happened.",
        column.name,
        name,
    )
    return [times, Column(name, flags, None, (), False)]


def _parts(column: Column, pattern: str) -> tuple[Mask, pa.StructArray]:
    parts = pc.extract_regex(column.text, f"^(?:{pattern})$")
    return mask(parts.is_valid()), parts


def _durations(column: Column, log: Log) -> Column | None:
    found, parts = _parts(column, DURATION)
    ratios = matches(column.text, "^[0-9]+:[0-9]+$") & ~found
    if not found.any() or ratios.any() or not column.mostly(found | column.numerals.valid):
        return None

    def field(name: str) -> np.ndarray:
        text = pc.replace_substring(pc.struct_field(parts, name).fill_null(""), ",", ".")
        return np.asarray(pc.cast(pc.if_else(pc.equal(text, ""), "0", text), pa.float64()))

    seconds = np.round(3600 * field("hours") + 60 * field("minutes") + field("seconds"), 9)
    seconds *= np.where(mask(pc.starts_with(column.text, "-")), -1, 1)
    row, name = int(np.argmax(found)), quoted(column.name)
    if column.wanted is None and _seem_clock_times(column, column.text.filter(found)):
        log.info(
            "left_as_labels",
            f"Column {name} was left as text, as {quoted(column.text[row])} may be no duration.",
            column.name,
        )
        log.offer("Read it as durations", types={column.name: "number"})
        return None
    unit = (
        "seconds" if matches(column.text, "[.,]|:.*:").any() else "seconds (or minutes, if it gives hours and minutes)"
    )
    example = f"{quoted(column.text[row])} is {seconds[row]:.12g} {unit}"
    log.info("durations_read", f"Column {name} was read as durations: {example}.", column.name)
    if column.wanted is None:
        log.offer("Keep it as text", types={column.name: "text"})
    stored = pc.binary_join_element_wise(STORED, pa.array(seconds).cast(pa.string()), "")
    return replace(column, cells=pc.if_else(found, stored, column.cells), typed=True)


def _seem_clock_times(column: Column, cells: pa.Array) -> bool:
    on_the_clock = matches(cells, r"^(?:[01]?[0-9]|2[0-4]):[0-9]{2}(?::[0-9]{2}(?:[.][0-9]+)?)?$").all()
    if _CLOCK_NAME.search(column.name) and not matches(cells, "^[0-9]+:[0-9]+[.,]").any():
        return bool(on_the_clock) or not _DURATION_NAME.search(column.name)
    if not on_the_clock or _DURATION_NAME.search(column.name) or matches(cells, "^00?:").all():
        return False
    padded, appointed = (
        matches(cells, "^[0-9]{2}:").all(),
        matches(cells, "^(?:[6-9]|[12][0-9]):[0-5][05](?::00)?$").all(),
    )
    return bool(padded or appointed)


def _quantities(column: Column, log: Log) -> Column | None:
    found, parts = _parts(column, QUANTITY)
    valid = found | column.numerals.valid
    if not found.any() or not column.mostly(valid):
        return None
    spellings = pc.unique(pc.struct_field(parts, "unit").filter(found)).to_pylist()
    units = {unit.lower().removesuffix("s") if len(unit) > 2 else unit.lower() for unit in spellings}
    name, example = quoted(column.name), quoted(column.text[int(np.argmax(found))])
    # A few levels that repeat, as doses do, are the labels of groups.
    uses = pc.value_counts(column.text.filter(~column.absent)).field("counts").to_numpy()
    repeated = len(uses) > 1 and (uses.min() > 4 or uses.min() == uses.max() > 2)
    labels = column.name != "value" and len(uses) <= 8 and bool(repeated or _GROUP_NAME.search(column.name))
    if len(units) > 1:
        if not labels and column.wanted is None:
            text = f"Column {name} was left as text, as it mixes the units {listed(map(quoted, spellings))}."
            log.warning("mixed_units", f"{text} Write all in one unit.", column.name)
        return None
    if column.wanted is None and labels and found.sum() > column.numerals.valid.sum():
        log.info(
            "left_as_labels",
            f"Column {name} was left as text, as cells like {example} seem to label groups.",
            column.name,
        )
        log.offer("Read it as numbers", types={column.name: "number"})
        return None
    log.info(
        "unit_dropped", f"Column {name} is in {spellings[0]}: the unit was taken off cells like {example}.", column.name
    )
    return replace(column, cells=pc.if_else(found, pc.struct_field(parts, "number"), column.cells))
