"""The table within a grid: its named columns of cells, with a note of every row and column left out."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...core import InputError, counted, listed, places, quoted
from .cells import STORED, Kind, among, kind_of, mask, shown, spread
from .footer import count_footer
from .grid import Grid, Positions
from .header import Row, count_descriptions, find_start, head_of, is_placeholder, value_columns
from .limits import check_shape
from .record import Log, Overrides

_RULE = re.compile(r"(?=.*?(?:---|===|___|:--|--:))[-=_+:| ]+")
_MOST_LISTED = 25


@dataclass(frozen=True)
class Layout:
    columns: dict[str, pa.Array]
    header_row: int
    first_row: int
    last_row: int


def find_table(grid: Grid, overrides: Overrides, log: Log) -> Layout:
    used = np.flatnonzero((grid.filled > 0) & (grid.lines <= (overrides.last_row or np.inf)))
    used = _without_rules(grid, used, log)
    if not len(used):
        raise InputError("There are no data: every cell is empty. Choose another file or sheet.")
    head = head_of(grid, used)
    header, body = _header_and_body(grid, used, head, overrides, log)
    above = used[used < (body[0] if header is None and len(body) else header or 0)]
    guessed = overrides.header_row is None and overrides.first_row is None
    _report(grid, above, "above the table", log, doubt=guessed and _most_numbers(grid, above) > 1)

    if overrides.first_row is not None:
        skipped = int(np.searchsorted(grid.lines[body], overrides.first_row))
    else:
        skipped = 0 if header is None else count_descriptions([row for row in head if row.position > header])
    _report(grid, body[:skipped], "under the header", log, doubt=overrides.first_row is None)
    body = body[skipped:]
    if not len(body):
        raise InputError("There is a header but no rows of data under it. Check the file, or set the header row.")

    if overrides.last_row is None:
        end = len(body) - count_footer(grid, body, value_columns([r for r in head if r.position >= body[0]]), log)
        _report(grid, body[end:], "below the table", log, doubt=_most_numbers(grid, body[end:]) > 0)
        body = body[:end]
    else:
        _report(grid, np.flatnonzero((grid.filled > 0) & (grid.lines > overrides.last_row)), "below the table", log)
    body = _without_comments(grid, body, log)
    if header is not None:
        body = _without_repeats(grid, header, body, log)
    _report_empty_rows(grid, body[0] if header is None else header, body[-1], log)
    check_shape(len(body), 1)
    lines = grid.lines[[header or 0, body[0], body[-1]]].tolist()
    return Layout(_columns(grid, header, body, log), 0 if header is None else lines[0], lines[1], lines[2])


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


def _without_rules(grid: Grid, used: Positions, log: Log) -> Positions:
    """Drop the lines of dashes that Markdown and databases draw around a header."""
    if len(grid.columns) == 1:
        return used
    edges = np.union1d(used[:6], used[-3:])
    texts = ["|".join(row) for row in grid.rows(edges, 20)]
    rules = edges[[bool(_RULE.fullmatch(text)) for text in texts]] if texts else edges
    if not len(rules):
        return used
    log.info("lines_skipped", f"Skipped the ruled {places(grid.unit, grid.lines[rules].tolist())}.")
    return np.setdiff1d(used, rules)


def _without_comments(grid: Grid, body: Positions, log: Log) -> Positions:
    lone = body[(grid.fields[body] == 1) & (len(grid.columns) > 1)]
    comments = lone[mask(pc.starts_with(grid.cells(0, lone), "# "))]
    if len(comments) in (0, len(body)):
        return body
    _report(grid, comments, "of comment", log)
    return np.setdiff1d(body, comments)


def _most_numbers(grid: Grid, positions: Positions) -> int:
    """The most that any of these rows holds: a skipped row with numbers in it might have been data."""
    rows = grid.rows(positions[:100], 30)
    return max((sum(kind_of(cell) is Kind.NUMBER for cell in row) for row in rows), default=0)


def _report(grid: Grid, positions: Positions, where: str, log: Log, *, doubt: bool = False) -> None:
    if not len(positions):
        return
    texts = [" | ".join(shown(cell) for cell in row if cell) for row in grid.rows(positions[:_MOST_LISTED], 30)]
    letters = 50 if len(texts) <= 3 else 24
    items = [
        f"{grid.unit} {line} {quoted(text, letters)}" for line, text in zip(grid.lines[positions], texts, strict=False)
    ]
    rest = f"; and the rest up to {grid.unit} {grid.lines[positions[-1]]}" if len(positions) > len(items) else ""
    remedy = {"above the table": "header row", "below the table": "last data row"}.get(where, "first data row")
    text = f"Skipped {counted(len(positions), grid.unit)} {where}: {'; '.join(items)}{rest}."
    if doubt:
        log.warning("possible_data_skipped", f"{text} If these are data, set the {remedy}.")
    else:
        log.info("lines_skipped", text)


def _report_empty_rows(grid: Grid, first: int, last: int, log: Log) -> None:
    empty = grid.lines[first:last][grid.filled[first:last] == 0].tolist()
    for at in np.flatnonzero(grid.gaps[first + 1 : last + 1]) + first + 1:
        empty += range(grid.lines[at] - grid.gaps[at], grid.lines[at])
    if empty:
        log.info("lines_skipped", f"Skipped {counted(len(empty), 'empty row')}: {places(grid.unit, sorted(empty))}.")


def _without_repeats(grid: Grid, header: int, body: Positions, log: Log) -> Positions:
    """Files that were joined end to end repeat their header."""
    names = grid.rows([header])[0]
    repeats = body
    for j, name in enumerate(names):
        repeats = repeats[np.asarray(pc.equal(grid.cells(j, repeats), name))]
        if not len(repeats):
            return body
    has_values = any(kind_of(cell) is Kind.NUMBER for row in grid.rows(body[:20], 50) for cell in row)
    if not has_values or len(repeats) == len(body) or all(kind_of(name) is not Kind.TEXT for name in names):
        return body
    log.info(
        "lines_skipped",
        f"Skipped the header where it is repeated, on {places(grid.unit, grid.lines[repeats].tolist())}.",
    )
    return np.setdiff1d(body, repeats)


def _columns(grid: Grid, header: int | None, body: Positions, log: Log) -> dict[str, pa.Array]:
    cells = [grid.cells(j, body) for j in range(len(grid.columns))]
    holds = [bool(column[0].as_py() or pc.max(pc.binary_length(column)).as_py()) for column in cells]
    names = [""] * len(cells) if header is None else [shown(name) for name in grid.rows([header])[0]]
    names = ["" if is_placeholder(name) else name for name in names]
    names[0] = names[0].removeprefix("# ") if names[0][2:].isidentifier() else names[0]
    width = int(np.median(grid.fields[body[:1000]])) if header is None else int(grid.fields[header])

    if header is not None and any(holds[width:]):
        one_short = (grid.fields[body] == width + 1).all() and pc.count_distinct(cells[0]).as_py() == len(body)
        if not one_short:
            _refuse_long_row(grid, header, body, cells[width:])
        log.warning(
            "row_names_guessed",
            "The header has one name too few, so the first column was taken as row names, as R writes them.",
        )
        names, width = ["", *names[:-1]], width + 1
    elif header is None and len(long := body[grid.fields[body] > width]) and any(holds[width:]):
        log.warning(
            "uneven_rows",
            f"There are more cells than in the other rows on {places(grid.unit, grid.lines[long].tolist())}.",
        )
    needed = max((j + 1 for j in range(width) if holds[j] or names[j]), default=0)
    if len(short := body[grid.fields[body] < needed]):
        log.warning(
            "uneven_rows",
            f"There are fewer than {needed} cells on {places(grid.unit, grid.lines[short].tolist())}. "
            "The last columns were left missing there: check that no value has slipped into the wrong column.",
        )

    kept = [j for j in range(len(cells)) if holds[j] or names[j]]
    if empty := [j + 1 for j in range(width) if not (holds[j] or names[j])]:
        log.info(
            "columns_skipped", f"Skipped {counted(len(empty), 'empty column')} with no name: {places('column', empty)}."
        )
    if header is not None and len(kept) > 1 and not names[kept[0]]:
        if _numbers_the_rows(cells[kept[0]]):
            log.info("columns_skipped", "Skipped the first column, which has no name and only numbers the rows.")
            kept = kept[1:]
        elif all(kind_of(cell) is Kind.TEXT for cell in spread(cells[kept[0]])) and "row name" not in names:
            names[kept[0]] = "row name"
            log.info("columns_named", "The first column has no name, and is called “row name”.", "row name")
    named = distinct_names([names[j] for j in kept], log, expected=header is not None)
    return dict(zip(named, (cells[j] for j in kept), strict=True))


def _refuse_long_row(grid: Grid, header: int, body: Positions, extra: list[pa.Array]) -> None:
    long = body[np.logical_or.reduce([~among(column, {""}) for column in extra])]
    others = f", as on {counted(len(long) - 1, 'other line')}" if len(long) > 1 else ""
    raise InputError(
        f"Line {grid.lines[long[0]]:,} has {grid.fields[long[0]]} cells{others}, but the header on line "
        f"{grid.lines[header]} has {grid.fields[header]}. A cell may hold the separator without quotes around it. "
        "Mend the line, or set the separator or the header row."
    )


def _numbers_the_rows(cells: pa.Array) -> bool:
    cells = pc.utf8_ltrim(cells, STORED)
    start = cells[0].as_py()
    if start not in ("0", "1") or len(cells) < 2:
        return False
    return bool(cells.equals(pa.array(np.arange(len(cells)) + int(start)).cast(pa.string())))


def distinct_names(names: list[str], log: Log, *, expected: bool = True) -> list[str]:
    """A name for each blank, and a number on each repeat. Names that were already distinct never change."""
    taken, seen, copies = set(names), set(), dict[str, int]()
    result, changes = [], []
    for j, name in enumerate(names):
        new = name
        if not name or name in seen:
            new = stem = name or ("value" if len(names) == 1 else f"column {j + 1}")
            while new in taken:
                copies[stem] = copies.get(stem, 1) + 1
                new = f"{stem} ({copies[stem]})"
            changes.append(f"{'a repeat of ' + quoted(name) if name else 'a blank'} became {quoted(new)}")
        taken.add(new)
        seen.add(name)
        result.append(new)
    if changes and expected:
        log.info(
            "columns_named",
            f"Among the column names, {listed(changes)}.",
            *(new for new, name in zip(result, names, strict=True) if new != name),
        )
    return result
