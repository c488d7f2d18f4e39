"""A sheet of an xlsx, xls or ods workbook as a grid, so that its table is found just as in a text."""

import unicodedata

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...core import InputError, counted, listed, quoted
from .grid import Grid
from .isolated import unpack
from .limits import SPARE_ROWS
from .record import Log


def sheet_grid(content: bytes, wanted: str | int | None, log: Log) -> tuple[Grid, str, tuple[str, ...]]:
    """The grid, the name of its sheet, and the names of all sheets."""
    facts, text = unpack("workbook", content, spare_rows=SPARE_ROWS, sheet=wanted)
    sheet, sheets = facts["sheet"], tuple(facts["sheets"])
    if sheet is None:
        raise InputError(f"There is no sheet {quoted(wanted)}. The sheets are {listed(map(quoted, sheets), 20)}.")
    if wanted is None and len(sheets) > 1:
        others = listed((quoted(name) for name in sheets if name != sheet), 20)
        log.info("other_sheets", f"Only sheet {quoted(sheet)} was read. The workbook also has {others}.")
    if facts.get("merged"):
        log.info(
            "merged_cells",
            f"The values of cells merged down a column were repeated in {counted(facts['merged'], 'cell')}.",
        )
    if facts.get("errors"):
        log.info(
            "error_cells",
            f"The workbook has {counted(facts['errors'], 'cell')} with an error like #DIV/0!, read as missing.",
        )
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.decode()).encode()
    cells = pc.split_pattern(pa.array([text], pa.string()), "\x1f").values
    rows, width = facts["rows"], facts["columns"]
    columns = [cells.take(np.arange(rows) * width + j) for j in range(width)]
    lines = np.array(facts["lines"], np.intp)  # empty rows are not among them
    return Grid.of(columns, lines, gaps=np.diff(lines, prepend=0) - 1, unit="row"), sheet, sheets
