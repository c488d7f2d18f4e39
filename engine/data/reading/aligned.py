"""Text whose columns are set apart by spaces. Where labels hold spaces or cells are blank, position decides."""

import re
from collections import Counter
from collections.abc import Callable, Iterator

import numpy as np

from .cells import Kind, is_value, kind_of
from .names import are_types, fitted_names, names_in
from .record import Log

_WORD = re.compile(r'"((?:[^"]|"")*+)"(?!\S)|([^ \t]+)')
_WIDE_GAP = re.compile(r"[ \t]{2,}|\t")
_RULE = re.compile(r"[-=_+ ]{3,}")
_ROW_NUMBER = re.compile(r" *\d+:?(?= )")
_WIDEST = 2_000


def aligned_rows(lines: list[str], log: Log) -> Iterator[tuple[int, list[str]]]:
    lines = [line.rstrip() for line in lines]
    for i, line in enumerate(lines[1:10], 1):
        if lines[i - 1] and are_types(line.split()):
            yield from _printed_rows(lines, i, log)
            return
    for i, line in enumerate(lines[:500]):  # NumPy writes its header as a comment
        if line.startswith("# ") and not lines[min(i + 1, len(lines) - 1)].startswith("#"):
            following = _words(lines[min(i + 1, len(lines) - 1)])
            if len(_words(line)) == len(following) + 1 and kind_of(following[0]) is Kind.NUMBER:
                lines[i] = " " + line[1:]
    widths = np.array([0 if line.startswith("# ") else len(_words(line)) for line in lines])
    usual = Counter(widths[widths > 0].tolist()).most_common(1)[0][0] if widths.any() else 0
    first, last = _extent(lines, widths, usual)
    table = [line for line in lines[first : last + 1] if line and not _RULE.fullmatch(line)]
    inner = widths[first + 1 : last + 1]
    even = widths[first] in (usual, usual - 1) and np.isin(inner, (0, usual)).all()
    cut = _words if even and not _shares_words(table, usual) else _by_position(table, log) or _words
    for i, line in enumerate(lines):
        is_row = first <= i <= last and not _RULE.fullmatch(line)
        if i == first and cut is _words and widths[i] > usual > 1 and not any(map(is_value, _words(line)[:1])):
            yield i + 1, _header_names(line, usual, np.isin(inner, (0, usual)).all())
        else:
            yield i + 1, (cut(line) if is_row else [line]) if line else []


def _header_names(line: str, count: int, even: bool | np.bool_) -> list[str]:
    """A header with more words than there are columns has names of several words, or is only a title."""
    if not even or '"' in line:
        return _words(line)
    return fitted_names(line, count) or ([line] if len(names_in(line)) == 1 else _words(line))


def _printed_rows(lines: list[str], types: int, log: Log) -> Iterator[tuple[int, list[str]]]:
    """A tibble or data.table as R prints it: names, then types, then rows that start with their number."""
    count = len(lines[types].split())
    numbered = {i: _ROW_NUMBER.match(line) for i, line in enumerate(lines) if i > types}
    rows = {i: " " * found.end() + lines[i][found.end() :] for i, found in numbered.items() if found}
    rows |= {types - 1: lines[types - 1], types: lines[types]}
    table = [rows[i] for i in sorted(rows)]
    cut: Callable[[str], list[str]] = _printed_words
    if any(len(cut(line)) != count for line in table):
        cut = _by_position([table[1], table[0], *table[2:]], log) or cut
    for i, line in enumerate(lines):
        yield (
            i + 1,
            [cell.strip("`") for cell in cut(rows[i])] if i in rows else [f"# {line.lstrip('# ')}"] * bool(line),
        )


def _printed_words(line: str) -> list[str]:
    return _words(line.replace("`", '"'))


def _words(line: str) -> list[str]:
    if '"' not in line:
        return line.split() if line.isascii() else re.findall(r"[^ \t]+", line)  # a no-break space groups digits
    return [plain or within.replace('""', '"') for within, plain in _WORD.findall(line)]


def _extent(lines: list[str], widths: np.ndarray, usual: int) -> tuple[int, int]:
    """The first and last line of the table. Titles and footnotes are prose, and must not be cut into cells."""

    def is_row(i: int) -> bool:
        if not widths[i] or _RULE.fullmatch(lines[i]):
            return False
        values = sum(kind_of(word) is not Kind.TEXT for word in _words(lines[i])[:50])
        return bool(_WIDE_GAP.search(lines[i].lstrip()) or 2 * values >= min(widths[i], 50) or widths[i] == usual)

    first = next((i for i in range(len(lines)) if is_row(i)), 0)
    last = next((i for i in reversed(range(len(lines))) if is_row(i)), len(lines) - 1)
    has_values = any(kind_of(word) is Kind.NUMBER for word in _words(lines[first]))
    above = [i for i in range(max(0, first - 2), first) if widths[i] and not _RULE.fullmatch(lines[i])]
    if above and has_values and lines[first - 1]:
        first = above[-1]  # a header whose names hold spaces, or that has none for the row names
    while last + 1 < len(lines) and widths[last + 1] and widths[last + 1] <= usual + 1 and ":" not in lines[last + 1]:
        last += 1
    return first, last


def _shares_words(table: list[str], usual: int) -> bool:
    """Whether wide gaps part every line alike into fewer cells, as with "first name  age" over "Ann Lee  31"."""
    rows = [_WIDE_GAP.split(line.strip()) for line in table[:200]]
    body = [cell for row in rows[1:] for cell in row if " " in cell]
    return len({len(row) for row in rows}) == 1 and 1 < len(rows[0]) < usual and not any(map(_holds_two, body))


def _holds_two(cell: str) -> bool:
    words = cell.split()
    return len(words) > 1 and kind_of(cell) is Kind.TEXT and sum(kind_of(word) is Kind.NUMBER for word in words) > 1


def _by_position(table: list[str], log: Log) -> Callable[[str], list[str]] | None:
    """A way to cut lines at wide gaps, or else at the places that are blank in all of them."""
    counts = {len(_WIDE_GAP.split(line.strip())) for line in table}
    if len(counts) == 1 and counts != {1} and _cuts_cleanly(table, lambda line: _WIDE_GAP.split(line.strip())):
        return lambda line: _WIDE_GAP.split(line.strip())
    if not table or max(map(len, table)) > _WIDEST or not any("  " in line for line in table[:200]):
        return None
    ink = np.zeros(8 * _WIDEST, dtype=bool)
    for start in range(0, len(table), 200):
        letters = np.array([line.expandtabs() for line in table[start : start + 200]])
        codes = letters.view(np.uint32).reshape(len(letters), -1)
        ink[: codes.shape[1]] |= (codes > ord(" ")).any(axis=0)
    edges = np.flatnonzero(np.diff(ink, prepend=False, append=False)).reshape(-1, 2).tolist()
    spans = edges[:1]
    header, body = table[0].expandtabs(), [line.expandtabs() for line in table[1:200]]
    for left, right in edges[1:]:
        # One space before a stretch with no name, or with only a name, falls inside a label.
        lone = not header[left:right].strip() or not any(line[left:right].strip() for line in body)
        if left - spans[-1][1] == 1 and lone:
            spans[-1][1] = right
        else:
            spans.append([left, right])

    def cut(line: str) -> list[str]:
        line = line.expandtabs()
        return [line[left:right].strip(' "') for left, right in spans]

    if len(spans) < 2 or not _cuts_cleanly(table, cut):
        return None
    log.info("aligned_columns", "The columns were told apart by their position on the line.")
    return cut


def _cuts_cleanly(table: list[str], cut: Callable[[str], list[str]]) -> bool:
    return not any(_holds_two(cell.strip()) for line in table[1:200] for cell in cut(line))
