"""Where the table starts: below any titles, with a header or without."""

import re
from itertools import pairwise

from ...core import quoted
from .cells import VALUES, Kind, shown
from .grid import Grid
from .record import Log
from .rows import UNIT_NAME, Row, are_units, value_columns

_NEAR_NUMBER = re.compile(r"\W?-?\d[\d.,]* ?\D{0,2}[\d.,]*|\D-?\d+[.,]\d+|[lIO][.,]\d+|[lI]\d\d+")


def find_start(grid: Grid, rows: list[Row], log: Log) -> tuple[int, bool]:
    """The position of the table's first row, and whether that row is a header."""
    single = sum(row.filled > 1 for row in rows) <= (len(rows) > 3 and rows[0].filled == 1)
    start = _start_of_column(grid, rows) if single else _start_of_table(grid, rows)
    first, body = rows[start], rows[start + 1 :]
    line = int(grid.lines[first.position])
    where = f"{grid.unit} {line} {quoted(first.text, 40)}"
    columns = value_columns(body)

    def doubt_header(text: str) -> None:
        log.warning("header_guessed", f"{text} If it is data, set the header row to 0.")
        log.offer(f"Read {grid.unit} {line} as data", header_row=0, **({"first_row": line} if start else {}))

    if first.count(columns, Kind.TEXT) or (
        columns and not first.has_values and first.filled > 1 and _names(first, body)
    ):
        if first.count(columns, *VALUES) and not _counts_up(first, columns):
            doubt_header(f"The header, {where}, has numbers among its names.")
        elif _may_be_mistyped(first, columns):
            doubt_header(f"The header, {where}, is nearly a number.")
        elif (
            single
            and start
            and rows[start - 1].cells[0][:1] != "#"
            and not grid.apart(rows[start - 1].position, first.position)
        ):
            doubt_header(f"The last of the words at the top, {where}, was taken as the header.")
        return first.position, True
    if not first.has_values and not columns:
        recurs = [any(row.cells[j] == cell for row in body) for j, cell in enumerate(first.cells) if cell]
        if not all(recurs):
            if not _stands_out(first, body):
                doubt_header(f"All cells are words, and {where} was taken as the header.")
            return first.position, True
    if _numbers_are_names(first, body, columns):
        if all(kind is Kind.NUMBER for kind in first.kinds) or not _are_years(first, columns):
            doubt_header(f"Though it holds numbers, {where} was taken as the header.")
        else:
            log.info("header_choice", f"The years on {where} were taken as column names.")
        return first.position, True
    text = f"No header was found, so {where} was read as data. If it holds names, set the header row."
    if not single or not first.has_values or _lone_year(first, body):
        log.warning("header_guessed", text)
        if body:
            log.offer(f"Read {grid.unit} {line} as the header", header_row=line)
    else:
        log.info("header_choice", text)
    return first.position, False


def _may_be_mistyped(first: Row, columns: list[int]) -> bool:
    """Whether all that makes this a header is one stray letter or sign, as in 12q over other numbers."""
    words = [first.cells[j] for j in columns if first.kinds[j] is Kind.TEXT]
    return len(words) == 1 and bool(_NEAR_NUMBER.fullmatch(words[0]))


def _names(first: Row, body: list[Row]) -> bool:
    """For a row with only blanks or words for missing above the numbers: are its other words found nowhere below?"""
    words = [(j, cell) for j, cell in enumerate(first.cells) if first.kinds[j] is Kind.TEXT]
    repeating = [j for j, _ in words if len({row.cells[j] for row in body}) < len(body)]
    return bool(repeating) and not any(row.cells[j] == cell for j, cell in words for row in body)


def _stands_out(first: Row, body: list[Row]) -> bool:
    """Whether some column repeats a few labels, none of which is the word at its top."""
    return any(2 * len({row.cells[j] for row in body}) <= len(body) for j in range(len(first.cells)))


def _start_of_column(grid: Grid, rows: list[Row]) -> int:
    """In a single column of numbers, the header is the last word above them."""
    first = next((i for i, row in enumerate(rows) if row.has_values), 0)
    if not value_columns(rows[first:]) or 2 * sum(row.has_values for row in rows) < len(rows) - min(first, 4):
        return 0
    words = [i for i in range(first) if Kind.TEXT in rows[i].kinds]
    names = [i for i in words if not UNIT_NAME.fullmatch("".join(rows[i].cells))]
    start = (names or words or [0])[-1]
    # Under a one-word name, another word is more likely an odd value, and stays in the data to be named there.
    named = start > 0 and re.fullmatch(r"[\w.]+", "".join(rows[start - 1].cells))
    return start - 1 if named and not grid.apart(rows[start - 1].position, rows[start].position) else start


def _start_of_table(grid: Grid, rows: list[Row]) -> int:
    width = max(row.filled for row in rows)
    usual = sorted(row.filled for row in rows)[len(rows) // 2]
    columns = value_columns(rows[len(rows) // 2 :])

    def is_title(i: int) -> bool:
        row, following = rows[i], rows[i + 1]
        if row.cells[0].startswith(("# ", "##", "//")) and (following.filled != row.filled or not following.has_values):
            return True
        if row.filled > 1 and (2 * row.filled > width or row.filled >= usual):
            return False
        numbered = [below.cells[0] for below in rows[i + 1 : i + 4]] == ["1", "2", "3"] and following.has_values
        if numbered and (grid.fields[row.position], width) == (1, 2) and " " not in row.cells[0]:
            return False  # R's one name, over the row numbers and one column
        lead = next((j for j, cell in enumerate(row.cells) if cell), 0)
        if row.count(columns, *VALUES) and not row.count(columns, Kind.TEXT) and (lead in columns or row.filled == 1):
            return not following.has_values  # a sparse first row of data, unless a header follows
        # Names with blanks among them are still the header if the data start right below.
        adjacent = not grid.apart(row.position, following.position) and following.filled > row.filled
        is_data = following.count(columns, *VALUES) and not following.count(columns, Kind.TEXT)
        names = row.count(columns, Kind.TEXT) and (row.filled > 1 or lead > 0)
        return not (adjacent and is_data and names and not _are_years(following, columns))

    start = next((i for i in range(len(rows) - 1) if not is_title(i)), len(rows) - 1 if len(rows) > 2 else 0)
    for i in range(start + 1, min(len(rows) - 1, start + 30)):
        if _better_header(grid, rows[start:i], rows[i], rows[i + 1 :]):
            start = i
    return start


def _better_header(grid: Grid, above: list[Row], row: Row, body: list[Row]) -> bool:
    """Whether `row` is the real header, and the rows above it only details of the export or names of groups."""
    if row.filled < 2 or (row.has_values and row.filled <= above[0].filled) or row.cells == above[0].cells:
        return False
    columns = value_columns(body)
    if not (_are_years(row, columns) or (row.count(columns, Kind.TEXT) and not row.has_values)):
        return False
    if are_units(row) or not body[0].has_values:
        return False
    if len(above) == 1 and not above[0].has_values:
        corner = not above[0].cells[0] and above[0].distinct == row.filled - 1 > 1
        if row.distinct > above[0].distinct and not corner:
            return True
    if all(other.filled < row.filled and other.cells[0] for other in above):
        return True
    apart = grid.apart(above[-1].position, row.position)
    pairs = all(other.filled <= 2 and other.kinds[0] is Kind.TEXT for other in above)
    labelled = all(other.cells[0].endswith(":") for other in above if other.filled == 2)
    figures = sum(Kind.NUMBER in other.kinds for other in above)
    return bool(pairs and (labelled or (apart and 2 * figures < len(above))))


def _whole_numbers(row: Row, columns: list[int]) -> list[int]:
    cells = [shown(row.cells[j]) for j in columns if row.kinds[j] in VALUES]
    return [int(cell) for cell in cells] if all(re.fullmatch("[0-9]{1,9}", cell) for cell in cells) else []


def _counts_up(row: Row, columns: list[int]) -> bool:
    numbers = _whole_numbers(row, columns)
    return len(numbers) > 1 and all(a < b for a, b in pairwise(numbers))


def _are_years(row: Row, columns: list[int], least: int = 2) -> bool:
    years = _whole_numbers(row, columns)
    ordered = len(set(years)) == len(years) >= least and years in (sorted(years), sorted(years, reverse=True))
    return ordered and all(1800 <= year <= 2100 for year in years)


def _lone_year(first: Row, body: list[Row]) -> bool:
    years = [bool(re.fullmatch(r"(?:19|20)\d\d", shown("".join(row.cells)))) for row in (first, *body)]
    return years[0] and not any(years[1:])


def _numbers_are_names(first: Row, body: list[Row], columns: list[int]) -> bool:
    """Years over other numbers, dates over numbers, or 0, 1, 2 over fractions or beside a blank corner."""
    if not body:
        return False
    dated = [j for j in columns if first.kinds[j] is Kind.DATE]
    if dated and not any(row.count(dated, Kind.DATE) for row in body):
        return True
    below = [shown(row.cells[j]) for row in body for j in columns if row.kinds[j] is Kind.NUMBER]
    if _are_years(first, columns, least=1 if Kind.TEXT in first.kinds else 2):
        return 2 * sum(bool(re.fullmatch(r"(?:1[89]|20)\d\d", cell)) for cell in below) < len(below)
    numbers = _whole_numbers(first, columns)
    if len(numbers) < 2 or numbers[0] > 1 or numbers != list(range(numbers[0], numbers[0] + len(numbers))):
        return False
    corner = not first.cells[0] and all(row.cells[0] for row in body)
    return corner or (len(body) > 3 and not any(cell.lstrip("-").isdigit() for cell in below))
