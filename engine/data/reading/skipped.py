"""Lines in and around a table that aren't data, and the notes that quote them."""

import re

import numpy as np
import pyarrow.compute as pc

from ...core import counted, places, quoted
from .cells import Kind, kind_of, mask, shown
from .grid import Grid, Positions
from .record import Log

_RULE = re.compile(r"(?=.*?(?:---|===|___|:--|--:))[-=_+:| ]+")
_MOST_LISTED = 25


def without_rules(grid: Grid, used: Positions, log: Log) -> Positions:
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


def without_comments(grid: Grid, body: Positions, log: Log) -> Positions:
    lone = body[(grid.fields[body] == 1) & (len(grid.columns) > 1)]
    comments = lone[mask(pc.starts_with(grid.cells(0, lone), "# "))]
    if len(comments) in (0, len(body)):
        return body
    report(grid, comments, "of comment", log)
    return np.setdiff1d(body, comments)


def report(grid: Grid, positions: Positions, where: str, log: Log, *, doubt: bool = False) -> None:
    if not len(positions):
        return
    texts = [" | ".join(shown(cell) for cell in row if cell) for row in grid.rows(positions[:_MOST_LISTED], 30)]
    letters = 50 if len(texts) <= 3 else 24
    items = [
        f"{grid.unit} {line} {quoted(text, letters)}" for line, text in zip(grid.lines[positions], texts, strict=False)
    ]
    rest = f"; and the rest up to {grid.unit} {grid.lines[positions[-1]]}" if len(positions) > len(items) else ""
    text = f"Skipped {counted(len(positions), grid.unit)} {where}: {'; '.join(items)}{rest}."
    if doubt:
        log.warning("possible_data_skipped", f"{text} Check that no data are lost.")
    else:
        log.info("lines_skipped", text)


def report_empty_rows(grid: Grid, first: int, last: int, log: Log) -> None:
    empty = grid.lines[first:last][grid.filled[first:last] == 0].tolist()
    for at in np.flatnonzero(grid.gaps[first + 1 : last + 1]) + first + 1:
        empty += range(grid.lines[at] - grid.gaps[at], grid.lines[at])
    if empty:
        log.info("lines_skipped", f"Skipped {counted(len(empty), 'empty row')}: {places(grid.unit, sorted(empty))}.")


def without_repeats(grid: Grid, header: int, body: Positions, log: Log) -> Positions:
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
