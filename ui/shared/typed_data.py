"""Typed cells and counts become pasted text, so that saved files, scripts and Undo need nothing of their own."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from engine import InputError
from engine.core import quoted
from engine.data import MAX_ROWS
from ui.runtime.source import Source

TYPED, COUNTS = "typed data", "counts"
_WHOLE = r"[0-9]{1,3}(?:[,. ][0-9]{3})+|[0-9]{1,12}"
_COUNT = re.compile(
    rf"(?:(?P<name>[^:=]+?) ?[:=] ?|(?P<word>[^\W\d][^0-9]*?) )?"
    rf"(?P<yes>{_WHOLE})(?: (?:out )?of | ?/ ?)(?P<all>{_WHOLE})",
    re.IGNORECASE,
)
_BETWEEN = re.compile(r"[\n;]|(?<=[0-9])(?:, | and | vs\.? | versus | against )")
_LONGEST = 2_000


class Count(NamedTuple):
    name: str
    yes: int
    total: int


def _source(name: str, rows: Sequence[Sequence[object]], **overrides: object) -> Source:
    if len(rows[0]) == 1:
        return Source("paste", name, "".join(f"{row[0]}\n" for row in rows), {"separator": "none"})
    csv.writer(text := io.StringIO(), delimiter="\t", lineterminator="\n").writerows(rows)
    return Source("paste", name, text.getvalue(), {"separator": "\t", **overrides})


def _filled(rows: Iterable[Sequence[object]]) -> list[list[str]]:
    cells = [[" ".join(cell.split()) if isinstance(cell, str) else "" for cell in row] for row in rows]
    if not any(map(any, cells)):
        raise InputError("The grid is empty. Type in its cells, and press Enter after each.")
    return [row for row in cells if any(row)]


def from_grid(rows: Iterable[Sequence[object]]) -> Source:
    columns = [column for column in zip(*_filled(rows), strict=True) if any(column)]
    return _source(TYPED, list(zip(*columns, strict=True)))


def to_grid(source: Source | None) -> list[list[str]]:
    """The cells that were typed, if these data were."""
    if source is None or source.name != TYPED or not isinstance(source.content, str):
        return []
    lines = source.content.splitlines()
    return list(csv.reader(lines, delimiter="\t")) if "\t" in source.content else [[line] for line in lines]


def from_frequencies(rows: Iterable[Sequence[object]]) -> Source:
    cells = [("value", "count"), *_filled(rows)]
    return _source(COUNTS, cells, header_row=1, last_row=len(cells)).then("expand", "count")


def _parts(text: str) -> list[str]:
    return [" ".join(part.split()) for part in _BETWEEN.split(text[:_LONGEST]) if part.strip()]


def is_counts(text: str) -> bool:
    """For pasted text, in which 3/12 might be a date."""
    return len(text) < _LONGEST and " of " in text and all(map(_COUNT.fullmatch, _parts(text)))


def read_counts(text: str) -> list[Count]:
    if not text.strip() or len(text) > _LONGEST:
        raise InputError("Write one count, such as 37 of 120, or a few to compare.")
    counts = []
    for letter, part in enumerate(_parts(text)):
        if not (match := _COUNT.fullmatch(part)):
            raise InputError(f"{quoted(part)} is not a count. Write it in whole numbers, as in 37 of 120.")
        yes, total = (int(re.sub("[^0-9]", "", match[side])) for side in ("yes", "all"))
        if yes > total or total < 2:
            raise InputError(
                f"In {quoted(part)}, the total must come second, and be at least 2 and at least the count."
            )
        name = match["name"] or match["word"] or (chr(ord("A") + letter) if letter < 26 else f"Group {letter + 1}")
        counts.append(Count(name, yes, total))
    if len({count.name.casefold() for count in counts}) < len(counts):
        raise InputError("Two of the counts have the same name. Give each its own, as in Treated: 37 of 120.")
    if not 0 < sum(count.total for count in counts) <= MAX_ROWS:
        raise InputError(f"The totals must add up to between 2 and {MAX_ROWS:,}.")
    return counts


def from_counts(counts: Sequence[Count]) -> Source:
    rows: list[tuple[object, ...]] = [("group", "outcome", "count")]
    for name, yes, total in counts:
        rows += [(name, "yes", yes), (name, "no", total - yes)]
    if len(counts) == 1 and counts[0].yes == 0:
        # With no "yes" among the labels a page would give the share of "no", so these are ones and zeros.
        return _source(COUNTS, [("success", "count"), (1, 0), (0, counts[0].total)], header_row=1).then(
            "expand", "count"
        )
    if len(counts) == 1:
        return _source(COUNTS, [row[1:] for row in rows], header_row=1).then("expand", "count")
    return _source(COUNTS, rows, header_row=1, last_row=len(rows), types={"group": "text"}).then("expand", "count")
