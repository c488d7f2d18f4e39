"""From text to a grid. Arrow splits a file of even rows; Python's csv module splits the rest and finds its faults."""

import csv
import re
from collections import Counter
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
from pyarrow import csv as arrow_csv

from ...core import InputError, places, quoted
from .aligned import aligned_rows
from .grid import Grid
from .limits import MAX_COLUMNS, MAX_ROWS, SPARE_ROWS, check_shape
from .record import Log

_MOST_STRAY_QUOTES = 20  # each can cost a pass over the rest of the file
_FENCE = re.compile(rb"\A(\s*)```\w* *(?=\n)")
_PRINTOUT = 200_000  # bytes; no console prints more
_ECHOED = re.compile(rb"#[#>](?: |$)")  # as knitr and reprex show output
_BULLET = re.compile(r"(?m)^ *(?:[-*]|•) +(?=[0-9][^ ]*$)".encode())
_BOX = str.maketrans(dict.fromkeys("│┆┃", "|") | dict.fromkeys("─═╌━┌┐└┘├┤┬┴┼╞╡╪", "-"))
_CUT_SHORT = re.compile(r"(?m)^# .{0,12}\d more (?:rows?|variables?)\b.*|^ ?\[ reached .*omitted.*")
_ELLIPSIS = re.compile(r"(?m)^(?:[.]{2,3}(?: +[.]{2,3})+|[|](?: *[…·] *[|])+) *$")
_DECLARED = re.compile(rb'"?sep=([\t!#-/:-@|~^])"?[,;]* *(?=\n)', re.IGNORECASE)


def without_wrapping(text: bytes, log: Log) -> tuple[bytes, str | None]:
    """The text without a code fence or Excel's `sep=;` line, and the separator declared there. Line numbers stay."""
    text = text.rstrip(b"\n ")
    if _FENCE.match(text):
        text = _FENCE.sub(rb"\1", text).removesuffix(b"```").rstrip(b"\n ")
        log.info("lines_skipped", "Skipped the code fence around the table.")
    if len(text) < _PRINTOUT:
        text = _without_console_marks(text, log)
    if declared := _DECLARED.match(text):
        log.info("lines_skipped", "Skipped line 1, which names the separator.")
        return text[declared.end() :], declared[1].decode()
    return text, None


def _without_console_marks(text: bytes, log: Log) -> bytes:
    """Undo what consoles add to a printed table, and say so if they left a part of it out."""
    if _ECHOED.match(text) and all(_ECHOED.match(line) for line in text.split(b"\n") if line.strip()):
        text = re.sub(rb"(?m)^#[#>] ?", b"", text)
    items = text.split(b"\n")[1:]
    if len(items) > 1 and all(map(_BULLET.match, items)):
        text = _BULLET.sub(b"", text)
        log.info("lines_skipped", "Skipped the bullet that starts each line.")
    if "│".encode() in text[:2000]:
        text = text.decode().translate(_BOX).encode()
    if cut := _CUT_SHORT.search(text[-2000:].decode(errors="ignore")) or _ELLIPSIS.search(
        text[:9000].decode(errors="ignore")
    ):
        log.warning(
            "printout_cut_short",
            f"The printout leaves out a part of the table: {quoted(cut[0].strip(), 50)}. Save it all as CSV instead.",
        )
    return text


def split(text: bytes, separator: str, log: Log) -> Grid:
    height = int(np.count_nonzero(np.frombuffer(text, np.uint8) == ord("\n"))) + 1
    if height > MAX_ROWS + SPARE_ROWS:
        _check_height(text, height)
    mark = "\x02" if separator == "none" else separator  # the text holds no control characters
    if separator != " " and (grid := _even_grid(text, mark, height)):
        return grid
    lines = text.decode().split("\n")
    if separator == " ":
        return Grid.from_rows(aligned_rows(lines, log))
    rows = _records(lines, mark, log)
    if separator == "\t" and _tabs_align(lines):
        log.info("aligned_columns", "Several tabs in a row were read as one separator.")
        rows = ((line, [cell for cell in cells if cell.strip()]) for line, cells in rows)
    return Grid.from_rows(rows)


def _check_height(text: bytes, height: int) -> None:
    """Refuse too many lines at once, unless blank lines or line breaks within quotes could account for them."""
    if height > 4 * MAX_ROWS:
        check_shape(height, 1)
    letters = np.frombuffer(text, np.uint8)
    ends = np.flatnonzero(letters == ord("\n"))
    within_quotes = np.logical_xor.accumulate(letters == ord('"'))[ends]
    check_shape(int((~within_quotes & (np.diff(ends, prepend=-1) > 1)).sum()), 1, spare=SPARE_ROWS)


def _even_grid(text: bytes, mark: str, height: int) -> Grid | None:
    """The grid, if every line is one row and all have the same number of cells."""
    first = text[: text.find(b"\n")] if height > 1 else text
    spaced = b" " in text
    if first.count(mark.encode()) > 4 * MAX_COLUMNS or height > MAX_ROWS + SPARE_ROWS:
        return None
    if spaced and b'"' in text and (mark.encode() + b' "' in text or b'\n "' in text or first.startswith(b" ")):
        return None  # Arrow would keep a quote that follows a space
    if text[text.rfind(b"\n") + 1 :].count(b'"') % 2:
        return None
    try:
        width = len(next(csv.reader([first.decode()], delimiter=mark)))
        check_shape(height, width, spare=SPARE_ROWS)
        names = [str(j) for j in range(max(width, 1))]
        table = arrow_csv.read_csv(
            pa.BufferReader(text),
            arrow_csv.ReadOptions(column_names=names, use_threads=False, block_size=len(text) + 1),
            arrow_csv.ParseOptions(delimiter=mark, ignore_empty_lines=False),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        )
    except (pa.ArrowInvalid, csv.Error):
        return None
    if table.num_rows != height:
        return None
    padded = spaced or not text.isascii() or (mark != "\t" and b"\t" in text)
    return Grid.of([column.combine_chunks() for column in table.columns], trim=padded)


def _tabs_align(lines: list[str]) -> bool:
    """Whether extra tabs only line the columns up: rows differ in their tabs, but not in their number of values."""
    rows = [line.rstrip().split("\t") for line in lines[:500] if "\t" in line.strip()]
    filled = Counter(sum(bool(cell.strip()) for cell in row) for row in rows)
    if len({len(row) for row in rows}) < 2 or not any("" in row[1:] for row in rows):
        return False
    usual, count = filled.most_common(1)[0]
    header_fits = sum(bool(cell.strip()) for cell in rows[0]) == usual
    return header_fits and usual == max(filled) and count >= 0.9 * len(rows)


def _records(lines: list[str], mark: str, log: Log) -> Iterator[tuple[int, list[str]]]:
    """Each row with its line number. A quote that never closes is kept as a letter, or it would swallow rows."""
    stray: list[int] = []
    joined: list[int] = []
    done = 0
    while done < len(lines):
        start = done
        source = (lines[i] + "\n" for i in range(start, len(lines)))
        reader = csv.reader(source, delimiter=mark, skipinitialspace=True, strict=True)
        try:
            for cells in reader:
                if start + reader.line_num > done + 1 and lines[done].count(mark) >= len(cells) - 1 > 0:
                    joined += [done + 1] * (lines[done + 1].count(mark) >= len(cells) - 1)
                yield done + 1, cells
                done = start + reader.line_num
        except csv.Error:
            if len(stray) >= _MOST_STRAY_QUOTES:
                raise InputError(
                    f"Quotes open and never close on {places('line', stray)}. Remove them, or save the file again "
                    "from a spreadsheet."
                ) from None
            unclosed = start + reader.line_num > done + 1 or lines[done].count('"') % 2 == 1
            stray += [done + 1] * unclosed
            yield done + 1, _lone_record(lines[done], mark, done + 1, unclosed)
            done += 1
    if stray:
        log.warning(
            "stray_quotes",
            f"A quote opens and never closes on {places('line', stray)}. It was kept as part of the cell.",
        )
    if joined:
        log.warning(
            "stray_quotes",
            f"Quotes join what look like separate rows into one cell, from {places('line', joined)}. Check them.",
        )


def _lone_record(line: str, mark: str, number: int, unclosed: bool) -> list[str]:
    try:
        quote = None if unclosed else '"'
        return next(csv.reader([line], delimiter=mark, skipinitialspace=True, quotechar=quote))
    except csv.Error:
        raise InputError(
            f"Line {number:,} has a cell of more than {csv.field_size_limit():,} characters. Check the separator."
        ) from None
