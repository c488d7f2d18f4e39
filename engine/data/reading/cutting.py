"""The rows of a table cut into named columns, with a note of rows that don't fit the header."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...core import InputError, counted, places
from .cells import STORED, Kind, among, kind_of, spread
from .grid import Grid, Positions
from .names import distinct_names, joined
from .record import Log


def named_columns(grid: Grid, stack: list[int], body: Positions, log: Log) -> dict[str, pa.Array]:
    """`stack` holds the positions of the header's rows."""
    header = max(stack, key=grid.fields.__getitem__, default=None)
    cells = [grid.cells(j, body) for j in range(len(grid.columns))]
    holds = [bool(column[0].as_py() or pc.max(pc.binary_length(column)).as_py()) for column in cells]
    names = [""] * len(cells) if header is None else joined(grid.rows(stack))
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
