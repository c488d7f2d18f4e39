"""The table within a grid: its named columns of cells, with a note of every row and column left out."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from ...core import InputError, places, quoted
from .cells import Kind
from .cutting import named_columns
from .footer import could_be_data, count_footer
from .grid import Grid, Positions
from .header import find_start
from .limits import check_shape
from .names import (
    continues_header,
    count_descriptions,
    is_export_detail,
    is_sure_header,
    rows_above,
)
from .record import Log, Overrides
from .rows import Row, describe, head_of, value_columns
from .skipped import report, report_empty_rows, without_comments, without_repeats, without_rules
from .summaries import without_summaries

_NO_DATA = (
    "There is a header but no rows of data under it. Check the file, or set the header row; "
    "if it is a list of labels, set the separator to list."
)


@dataclass(frozen=True)
class Layout:
    columns: dict[str, pa.Array]
    header_row: int
    header_depth: int
    first_row: int
    last_row: int


def find_table(grid: Grid, overrides: Overrides, log: Log) -> Layout:
    used = np.flatnonzero((grid.filled > 0) & (grid.lines <= (overrides.last_row or np.inf)))
    if overrides.skip_rows:
        unwanted = np.isin(grid.lines[used], overrides.skip_rows)
        report(grid, used[unwanted], "as you asked", log)
        used = used[~unwanted]
    used = without_rules(grid, used, log)
    if not len(used):
        raise InputError("There are no data: every cell is empty. Choose another file or sheet.")
    head = head_of(grid, used)
    start, body = _header_and_body(grid, used, head, overrides, log)
    header = [] if start is None else _header_rows(grid, start, used, head, overrides, log)
    body = body[np.searchsorted(body, header[-1], side="right") :] if header else body
    if not len(body):
        raise InputError(_NO_DATA)
    above = used[: np.searchsorted(used, header[0] if header else body[0])]
    data = [row for row in head if row.position >= body[0]] or describe(grid, body[:20])
    columns = value_columns(data)
    _skip_above(grid, above, header, data, overrides, log)
    body = _without_details(grid, header, body, data, overrides, log)
    if not len(body):
        raise InputError(_NO_DATA)

    if overrides.last_row is None:
        body = _without_footer(grid, body, data, columns, log)
    else:
        report(grid, np.flatnonzero((grid.filled > 0) & (grid.lines > overrides.last_row)), "below the table", log)
    body = without_comments(grid, body, log)
    for position in header:
        body = without_repeats(grid, position, body, log)
    body = without_summaries(grid, body, columns, overrides, log)
    report_empty_rows(grid, header[0] if header else body[0], body[-1], log)
    check_shape(len(body), 1)
    first, last = grid.lines[body[[0, -1]]].tolist()
    return Layout(
        named_columns(grid, header, body, log), int(grid.lines[header[0]]) if header else 0, len(header), first, last
    )


def _header_rows(grid: Grid, start: int, used: Positions, head: list[Row], overrides: Overrides, log: Log) -> list[int]:
    """The positions of the rows that make up the names."""
    if overrides.header_depth:
        return list(used[used >= start][: int(overrides.header_depth)].tolist())
    at = next((i for i, row in enumerate(head) if row.position == start), None)
    if at is None or at + 1 == len(head):
        return [start]
    stack, below = [head[at]], head[at + 1 :]
    if overrides.header_row is None:
        stack = rows_above(grid, head[at], head[:at], below) + stack
    second = int(grid.lines[below[0].position])
    if overrides.first_row is None and continues_header(head[at], below):
        stack.append(below[0])
    if len(stack) > 1:
        lines = grid.lines[[row.position for row in stack]].tolist()
        text = f"The names were joined from {places(grid.unit, lines)}, the last being {quoted(stack[-1].text, 40)}."
        if stack[-1] is head[at] or is_sure_header(stack):
            log.info("names_joined", text)
        else:
            log.warning("header_guessed", f"{text} Check that it isn't data.")
        if stack[-1] is head[at]:
            log.offer(f"Take the names from {grid.unit} {lines[-1]} alone", header_row=lines[-1], header_depth=1)
        else:
            log.offer(f"Read {grid.unit} {second} as data", first_row=second)
    return [row.position for row in stack]


def _skip_above(
    grid: Grid, above: Positions, header: list[int], data: list[Row], overrides: Overrides, log: Log
) -> None:
    if not len(above):
        return
    guessed, rows, columns = (
        overrides.header_row is None and overrides.first_row is None,
        describe(grid, above[:100]),
        value_columns(data),
    )
    doubtful = [row for row in rows if guessed and could_be_data(row, columns, data)]
    report(grid, above, "above the table", log, doubt=bool(doubtful))
    if doubtful:
        line = int(grid.lines[doubtful[0].position])
        log.offer(f"Read all from {grid.unit} {line} as data", header_row=0, first_row=line)
    elif guessed and header and rows[-1].filled > 1 and not grid.apart(rows[-1].position, header[0]):
        line = int(grid.lines[rows[-1].position])
        log.offer(f"Join {grid.unit} {line} to the names", header_row=line, header_depth=len(header) + 1)


def _without_details(
    grid: Grid, header: list[int], body: Positions, data: list[Row], overrides: Overrides, log: Log
) -> Positions:
    """Skip what stands between the header and the data."""
    if overrides.first_row is not None:
        skipped = int(np.searchsorted(grid.lines[body], overrides.first_row))
        report(grid, body[:skipped], "under the header", log)
        return body[skipped:]
    if not header:
        return body
    row, line = data[0], int(grid.lines[body[0]])
    join = {"header_row": int(grid.lines[header[0]]), "header_depth": len(header) + 1}
    if skipped := count_descriptions(data):
        sure = is_export_detail(data[skipped - 1])
        report(grid, body[:skipped], "under the header", log, doubt=not sure)
        if not sure:
            log.offer(f"Read {grid.unit} {line} as data", first_row=line)
            log.offer(f"Join {grid.unit} {line} to the names", **join)
    elif not row.has_values and len(data) > 2 and row.count(value_columns(data), Kind.TEXT) > 1:
        log.warning(
            "header_guessed", f"Though it holds only words, {grid.unit} {line} {quoted(row.text, 40)} was read as data."
        )
        log.offer(f"Join {grid.unit} {line} to the names", **join)
        log.offer(f"Leave out {grid.unit} {line}", skip_rows=[line])
    return body[skipped:]


def _without_footer(grid: Grid, body: Positions, data: list[Row], columns: list[int], log: Log) -> Positions:
    end = len(body) - count_footer(grid, body, columns)
    if end < len(body):
        doubtful = [
            row
            for row in describe(grid, body[end:])
            if could_be_data(
                row, columns, data, adjacent=row.position == body[end] and not grid.apart(body[end - 1], body[end])
            )
        ]
        report(grid, body[end:], "below the table", log, doubt=bool(doubtful))
        if doubtful:
            line = int(grid.lines[doubtful[-1].position])
            log.offer(f"Read down to {grid.unit} {line}", last_row=line)
    return body[:end]


def _header_and_body(
    grid: Grid, used: Positions, head: list[Row], overrides: Overrides, log: Log
) -> tuple[int | None, Positions]:
    if overrides.header_row == 0:
        return None, used
    if overrides.header_row is None:
        start, is_header = find_start(grid, head, log)
        if is_header and grid.lines[start] < (overrides.first_row or np.inf):
            return start, used[used > start]
        return None, used if overrides.first_row else used[used >= start]
    found = used[grid.lines[used] == overrides.header_row]
    if not len(found):
        raise InputError(
            f"The header can't be on {grid.unit} {overrides.header_row}, which is empty or past the end. "
            f"The contents run from {grid.unit} {grid.lines[used[0]]} to {grid.lines[used[-1]]}."
        )
    return int(found[0]), used[used > found[0]]
