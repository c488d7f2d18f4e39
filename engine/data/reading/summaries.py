"""Totals, means and the like among the rows of data.

A label alone proves nothing ("Average" is also a rating, and "Max" a name), nor does arithmetic alone. A row with both
is left out. One with either is kept, with a warning.
"""

import re
from collections import Counter
from functools import cache

import numpy as np
import pyarrow.compute as pc

from ...core import Floats, counted, listed, places, quoted
from .cells import Kind, among, matches, shown
from .grid import Grid, Positions
from .numerals import Numerals
from .record import Log, Overrides
from .rows import Row, describe
from .summary_labels import ANCHOR, CENTRAL, STATISTICS, Label, label_of, labelled

_SEARCHED = 20_000  # rows; in a longer table only the ends are looked at
_MOST_LABELLED = 2_000  # more such rows are a category
_TAIL = 12
_COLUMNS = 8


class _Rows:
    """The body of a table. A row is known by its place in the body."""

    def __init__(self, grid: Grid, body: Positions, columns: list[int]) -> None:
        self.grid, self.body, self.columns = grid, body, columns
        self.places = np.arange(len(body))
        self.rows: dict[int, Row] = {}
        self.look_at(np.union1d(self.places[:2], self.places[-_TAIL:]))
        self.numbers = cache(self._numbers)

    def look_at(self, at: Positions) -> None:
        self.rows |= dict(zip(at.tolist(), describe(self.grid, self.body[at]), strict=True))

    def _numbers(self, column: int) -> Floats:
        numerals = Numerals.of(self.grid.cells(column, self.body))
        return numerals.values(numerals.mark or ".")

    def apart(self, i: int) -> bool:
        return i > 0 and self.grid.apart(self.body[i - 1], self.body[i])

    def claims(self, i: int) -> list[int]:
        return [j for j in self.columns if self.rows[i].kinds[j] is Kind.NUMBER][:_COLUMNS]

    def agrees(self, i: int, j: int, others: Positions, statistic: str, *, rounded: bool = False) -> bool:
        """Whether cell (i, j) is that statistic of the other rows, to the digits shown."""
        parts, claim = self.numbers(j)[others], self.numbers(j)[i]
        parts = parts[np.isfinite(parts)]
        if np.count_nonzero(parts) < 2 or np.abs(parts).max() > 1e100:
            return False
        decimals = _decimals(self.rows[i].cells[j])
        whole = rounded and len(parts) > 3 and statistic in ("mean", "standard deviation")
        slack = 0.51 * 10.0**-decimals if decimals or whole else 0.0
        return any(abs(claim - value) <= slack + 1e-9 * abs(value) for value in STATISTICS[statistic][1](parts))

    def bears_out(self, i: int, label: Label, others: Positions) -> bool:
        agree = [
            any(self.agrees(i, j, others, s, rounded=label.firm) for s in label.statistics) for j in self.claims(i)
        ]
        return any(agree) and (label.firm or 2 * sum(agree) >= len(agree))

    def statistic_of(self, i: int, others: Positions, names: tuple[str, ...], *, rounded: bool = False) -> str | None:
        """What all the numbers of a row without a label are, if anything."""
        claims = self.claims(i)
        return next(
            (s for s in names if claims and all(self.agrees(i, j, others, s, rounded=rounded) for j in claims)), None
        )

    def quote(self, at: list[int]) -> str:
        unit, lines = self.grid.unit, self.grid.lines
        return listed(f"{unit} {lines[self.body[i]]} {quoted(self.rows[i].text, 40)}" for i in at)


def _decimals(cell: str) -> int:
    found = re.search(r"[.,](\d{1,15})", shown(cell))
    return len(found[1]) if found else 0


def without_summaries(grid: Grid, body: Positions, columns: list[int], overrides: Overrides, log: Log) -> Positions:
    """`columns` are those that hold values. An end of the data that the user has set is taken at their word."""
    if len(body) < 3 or not columns or (overrides.first_row and overrides.last_row):
        return body
    table = _Rows(grid, body, columns)
    labels = _find_labels(table)
    sure = _proved(table, labels)
    chance = _by_chance(table, labels, sure)
    sure -= chance
    sure |= _closing_block(table, labels, sure)
    suspects = _unproved(table, labels, sure) | _after_the_last(table, sure)
    suspects |= {i: "has the label and value of one" for i in chance - sure if i}
    if len(body) - 1 not in sure | suspects.keys():
        found, certain = _unlabelled(table, np.setdiff1d(table.places, list(sure)) if sure else table.places)
        sure |= set(found if certain else ())
        suspects |= {} if certain else found
    settled = {0} if overrides.first_row else set()
    if overrides.last_row:
        settled |= set(range(max(set(range(len(body))) - sure, default=0) + 1, len(body))) | {len(body) - 1}
    sure -= settled
    if len(sure) > len(body) - 2:
        return body
    if sure:
        verb = "it summarises" if len(sure) == 1 else "they summarise"
        text = f"Left out {counted(len(sure), grid.unit)}, as {verb} other rows: {table.quote(sorted(sure))}."
        log.warning("summary_skipped", text)
        first, last = grid.lines[body[[0, -1]]].tolist()
        if grid.fields[body[sorted(sure)]].max() <= np.delete(grid.fields[body], sorted(sure)).max():
            log.offer(f"Keep {'it' if len(sure) == 1 else 'them'} as data", first_row=first, last_row=last)
    if kept := sorted(suspects.keys() - settled):
        if len(kept) == 1:
            text = f"Kept as data, though it may be a summary: {table.quote(kept)} {suspects[kept[0]]}."
        else:
            text = f"Kept as data, though they may be summaries: {table.quote(kept)}. The first {suspects[kept[0]]}."
        log.warning("possible_summary", text)
        lines = grid.lines[body[kept]].tolist()
        if len(kept) + len(sure) < len(body):
            log.offer(f"Leave out {places(grid.unit, lines)}", skip_rows=lines)
    return np.delete(body, sorted(sure)) if sure else body


def _find_labels(table: _Rows) -> dict[int, Label]:
    """The rows with a summary's label, in order. Away from the ends, a total or mean must lead the way."""
    grid, body = table.grid, table.body
    if len(body) <= _SEARCHED:
        found = np.zeros(len(body), dtype=bool)
        for j in range(min(len(grid.columns), 4)):
            cells = grid.cells(j, body)
            if j == 0 or j not in table.columns:
                words = pc.unique(cells)
                words = words.filter(matches(words, rf"(?i)(?:^|[ -])(?:{ANCHOR})(?:$|[ :(.])"))
                found |= among(cells, set(words.to_pylist())) if len(words) else False
        if 0 < found.sum() <= _MOST_LABELLED:
            near = np.flatnonzero(np.convolve(found, np.ones(5))[: len(body)])
            table.look_at(near)
    labels = {i: label for i in sorted(table.rows) if (label := labelled(table.rows[i]))}
    seen = Counter((j, table.rows[i].cells[j]) for i, (j, _) in labels.items())
    # A label that is also on rows which weren't looked at is an ordinary one.
    rare = {key for key, count in seen.items() if among(grid.cells(key[0], body), {key[1]}).sum() == count}
    return {i: label for i, (j, label) in labels.items() if (j, table.rows[i].cells[j]) in rare}


def _name(table: _Rows, i: int) -> str:
    return next(word for word in table.rows[i].words if label_of(word))


def _proved(table: _Rows, labels: dict[int, Label]) -> set[int]:
    """Labelled rows whose arithmetic agrees. One that does vouches for those stacked right below it."""
    if not labels:
        return set()
    count, sure, start = len(table.body), set[int](), 0
    plain = np.setdiff1d(table.places, list(labels))
    for i, label in labels.items():
        at_end = i == 0 or not len(plain) or i > plain[-1]
        central = not {"sum", "mean", "median"}.isdisjoint(label.statistics)
        if i - 1 in sure and _name(table, i - 1) != _name(table, i):
            sure.add(i)
        elif at_end or (central and label.statistics[0] != "whole"):
            top = i
            while top - 1 in labels and top > start:
                top -= 1
            following = next((k for k in labels if k > i and k - 1 not in labels), count)
            spans = [table.places[start:i], table.places[start:top]]
            if "sum" in label.statistics[:1] or i == 0:
                spans.append(np.setdiff1d(table.places[i + 1 : following], list(labels)))
            if at_end:
                spans += [np.setdiff1d(table.places[:i], list(sure)), plain]
            if found := [k for k, span in enumerate(spans) if table.bears_out(i, label, span)]:
                sure |= set(range(top if found[0] == 1 else i, i + 1))
        start = i + 1 if i in sure else start
    # A label that recurs is a category, which may agree by chance, unless it nearly always does.
    uses, proofs = (Counter(_name(table, i) for i in rows) for rows in (labels, sure))
    return {i for i in sure if proofs[_name(table, i)] >= 0.75 * uses[_name(table, i)]}


def _by_chance(table: _Rows, labels: dict[int, Label], sure: set[int]) -> set[int]:
    """A lone N or Max with a small number, which may well agree by chance."""
    lone = {i for i in sure if not labels[i].firm and sure.isdisjoint((i - 1, i + 1))}
    doubtful = {i for i in lone if set(labels[i].statistics).isdisjoint(CENTRAL)}
    return {i for i in doubtful if _digits(table, i) < 3}


def _digits(table: _Rows, i: int) -> int:
    return sum(len(re.sub(r"\D", "", table.rows[i].cells[j]).lstrip("0")) for j in table.claims(i))


def _after_the_last(table: _Rows, sure: set[int]) -> dict[int, str]:
    """A few rows under the only block of summaries are likely more of them."""
    top, end, count = min(sure, default=0), max(sure, default=0) + 1, len(table.body)
    if top < 3 or len(sure) < end - top or count - end > min(4, top - 1):
        return {}
    return dict.fromkeys(range(end, count), "stands below one")


def _closing_block(table: _Rows, labels: dict[int, Label], sure: set[int]) -> set[int]:
    """The last rows, if their labels and their place leave no doubt, whatever the arithmetic."""
    count = len(table.body)
    uses = Counter(_name(table, i) for i in labels)
    once = {i for i in labels if uses[_name(table, i)] == 1 or i in sure}

    def heads_figures(i: int) -> bool:  # a line "Mean", with the figure below it
        return i in once and not table.rows[i].has_values

    top = count
    while top > 2 and (top - 1 in once or (heads_figures(top - 2) and top - 1 in table.rows)):
        top -= 1
    for i in range(top, count):
        if i in once:
            misplaced = any(
                table.rows[i].kinds[j] is Kind.TEXT and (labels[i].firm or label_of(table.rows[i].cells[j]))
                for j in table.columns
            )
            stacked = len({labels[k].statistics[0] for k in range(i, count) if k in once}) > 1
            if i in sure or misplaced or (labels[i].firm and (stacked or table.apart(i))):
                return set(range(i, count))
    return set()


def _unproved(table: _Rows, labels: dict[int, Label], sure: set[int]) -> dict[int, str]:
    uses = Counter(_name(table, i) for i in labels)
    last = max(set(table.rows) - sure - labels.keys(), default=-1)
    closing = {labels[i].statistics[0] for i in labels if i > last and i not in sure} - {"other"}
    suspects = {}
    for i, label in labels.items():
        name, at_end = _name(table, i), i == 0 or i > last
        subtotal = label.firm and name.lower().startswith(("sub", "grand"))
        lone = uses[name] == 1 and (label.firm or (i > last and (len(closing) > 1 or table.apart(i))))
        if i not in sure and (subtotal or (lone and (at_end or label.statistics[0] == "sum"))):
            suspects[i] = "has the label of one"
    return suspects


def _unlabelled(table: _Rows, data: Positions) -> tuple[dict[int, str], bool]:
    """Rows at either end that the arithmetic alone gives away, each with the reason; and whether that is certain."""
    for size in (4, 3, 2, 1):
        block, rest = data[-size:].tolist(), data[:-size]
        if len(rest) < 3 or any(i not in table.rows for i in block):
            continue
        i, row = block[0], table.rows[block[0]]
        apart, blank = table.apart(i), not row.cells[0]
        if not (apart or blank or (size < 3 and len(data) <= _SEARCHED // 10)):
            continue
        names = ("sum", "mean", "median", "standard deviation") if apart else ("sum", "mean")
        if not (statistic := table.statistic_of(i, rest, names, rounded=apart)):
            continue
        others = [table.statistic_of(k, rest, tuple(STATISTICS)) for k in block[1:]]
        if apart or (
            all(others) and (blank or "standard deviation" in others or _beyond_chance(table, i, rest, statistic))
        ):
            reason = f"{'stands apart and ' if apart else ''}is the {statistic} of the rest"
            certain = size == 1 and statistic == "sum" and blank and len(rest) > 3 and _lacks_label(table, i, rest)
            return dict.fromkeys(block, reason), certain and not row.words
    first, rest = int(data[0]), data[1:]
    total = 3 <= len(rest) <= _SEARCHED // 10 and first in table.rows and table.statistic_of(first, rest, ("sum",))
    return ({first: "is the sum of the rest"} if total and _beyond_chance(table, first, rest, "sum") else {}), False


def _beyond_chance(table: _Rows, i: int, rest: Positions, statistic: str) -> bool:
    """Small whole numbers are often the sum or mean of a few others."""
    claims = table.claims(i)
    cells = [table.rows[i].cells[j] for j in claims]
    digits = _digits(table, i)
    if statistic == "sum":
        return digits > 3 or bool(abs(table.numbers(claims[-1])[i]) >= 30) or (digits > 2 and len(rest) > 3)
    shown_above = max(map(_decimals, table.grid.cells(claims[0], table.body[rest[:200]]).to_pylist()))
    return (_decimals(cells[0]) > shown_above and digits > 2) or (len(claims) > 1 and digits > 5)


def _lacks_label(table: _Rows, i: int, rest: Positions) -> bool:
    """Whether the row's blank first cell would name it, rather than end a column that is shorter than the others."""
    if among(table.grid.cells(0, table.body[rest]), {""}).any():
        return False
    named = 0 not in table.columns or table.rows[0].kinds[0] is not Kind.NUMBER
    return named or len(table.claims(i)) > 1 or bool((np.diff(table.numbers(0)[rest]) == 1).all())
