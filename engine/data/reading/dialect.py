"""Which separators a text may use, judged from its first lines."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import groupby

from .cells import VALUES, Kind, is_measure, kind_of
from .lists import is_list
from .names import are_types

_LINES = 120
_CELLS = 12  # of a line: enough to tell how well it splits
_QUOTED = re.compile(r'(?<![^\s,;|])"((?:[^"]|"")*+)"(?![^\s,;|])')
_UNSPLIT = re.compile(r"\t|\d ?[,;|]|[,;|] ?-?\d|\d +-?\d")


@dataclass(frozen=True, order=True)
class _Fit:
    """How well a separator splits the lines. The fields are in order of importance."""

    headed: bool  # it gives a row of words, and then rows of just as many cells
    clean: bool  # no numbers are left stuck to another separator
    run: int  # the most lines in a row that it splits
    even: float  # the share of those with the usual number of cells


def candidates(text: bytes, decimal: str | None) -> list[str]:
    """The separators that are worth trying, with the first guess first. For a plain table there is just one."""
    lines = _sample(text)
    if any("\t" not in line and line.lstrip()[:1] == "<" and are_types(line.split()) for line in lines[1:10]):
        return [" "]
    fits = {mark: fit for mark in "\t;|," if (fit := _fit(lines, mark))}
    best = max(fits, key=fits.__getitem__, default="none")
    guess = _first_guess(lines, fits, best, decimal)
    spaced = guess == "," and all(", " in line for line in lines[1:])
    even = fits.get(guess) == _Fit(True, True, len(lines), 1.0) and len(lines) > 2
    if even and not spaced and not any(is_measure(cell.strip()) for cell in lines[0].split(guess)):
        return [guess]
    if (
        guess == "none"
        and {kind_of(line) for line in lines[1:]} == {Kind.NUMBER}
        and not re.search("[ ,]", "".join(lines[1:]))
    ):
        return [guess]
    marks = [mark for mark in (best, ",", " ") if any(mark in line.strip() for line in lines) and mark != decimal]
    return list(dict.fromkeys([guess, *marks, "none", "list", "groups", "columns"]))


def _first_guess(lines: list[str], fits: dict[str, _Fit], best: str, decimal: str | None) -> str:
    if len(lines) == 1 and is_list(lines):
        return "list"
    if _one_column(lines, decimal):
        return "none"
    if is_list(lines):
        return "list"
    if best in fits and fits[best].clean and (fits[best].headed or 2 * fits[best].run > len(lines)):
        return best
    spaces = _fit_spaces(lines)
    return " " if spaces and (best not in fits or spaces > fits[best]) else best


def _sample(text: bytes) -> list[str]:
    """The first lines that aren't blank or comments, with each quoted cell cut down to one letter or digit."""
    start = text[:300_000].lstrip(b"\n")
    if len(text) > 300_000:
        start = start[: start.rfind(b"\n")] if b"\n" in start else start
    start = b"\n".join(start.split(b"\n", 4 * _LINES)[: 4 * _LINES])
    masked = _QUOTED.sub(_stand_in, start.decode(errors="ignore"))
    lines = [line for line in masked.split("\n") if line.strip()]
    # The last of the comments at the top may be the header.
    top = next((i for i, line in enumerate(lines) if not line.startswith("# ")), len(lines))
    header = [line[2:] for line in lines[top - 1 : top] if top and line[2:].strip()]
    return [*header, *(line for line in lines[top:] if not line.startswith("# "))][:_LINES]


def _stand_in(cell: re.Match[str]) -> str:
    return (cell[1] if cell[1].isdigit() else "0") if kind_of(cell[1]) in VALUES else '"q"'


def _one_column(lines: list[str], decimal: str | None) -> bool:
    """Whether each line is one value, though it may hold a comma or a space, as 1,5 and 1 200 do."""
    kinds = [kind_of(line.strip(" ")) for line in lines]
    at = [i for i, kind in enumerate(kinds) if kind in (Kind.NUMBER, Kind.DATE)]
    if not at:
        return False
    values = [lines[i].strip() for i in at]
    rest = zip(lines[at[0] :], kinds[at[0] :], strict=True)
    others = [line for line, kind in rest if kind is Kind.TEXT or (kind is Kind.NEARLY and "." in line and "," in line)]
    above = lines[at[0] - 1].strip() if at[0] else ""
    if len(others) > len(values) or any(re.search(r"[\t;|]|,\S|,$|\d[, ]+-?\d", line) for line in [above, *others]):
        return False
    if at[0] > len(at) and any(re.search(r"[\t;|]|,\S", line) for line in lines[: at[0]]):
        return False
    for mark in ", ":
        if not all(_two_numbers(value, mark) for value in values) or mark == decimal:
            continue
        names = above.split(mark) if mark == "," else above.split()
        spaced = mark == "," and ", " in above  # "Weight, kg"
        if (len(names) == values[0].count(mark) + 1 and not spaced) or (not above and mark == " "):
            return False
    return True


def _two_numbers(value: str, mark: str) -> bool:
    parts = value.split(mark)
    return len(parts) > 1 and all(kind_of(part.strip()) in VALUES for part in parts)


def _longest_run(rows: list[list[str]]) -> list[list[str]]:
    runs = (list(run) for split, run in groupby(rows, key=lambda row: len(row) > 1) if split)
    return max(runs, key=len, default=[])


def _is_clean(row: list[str]) -> bool:
    return not any(_UNSPLIT.search(cell) and kind_of(cell.strip()) is Kind.TEXT for cell in row[:_CELLS])


def _measure(run: list[list[str]]) -> _Fit:
    width, usual = Counter(map(len, reversed(run))).most_common(1)[0]
    top = next(i for i, row in enumerate(run) if len(row) == width)
    body = run[top + 1 :] or run
    kinds = {kind_of(cell.strip()) for cell in run[top][:_CELLS]}
    headed = Kind.TEXT in kinds and kinds.isdisjoint(VALUES) and usual >= max(2, 0.9 * (len(run) - top))
    return _Fit(headed, sum(map(_is_clean, body)) >= 0.8 * len(body), len(run), usual / len(run))


def _has_values(rows: list[list[str]], start: int = 0) -> bool:
    holding = sum(any(kind_of(cell.strip()) in VALUES for cell in row[start:_CELLS]) for row in rows)
    return 2 * holding >= len(rows)


def _fit(lines: list[str], mark: str) -> _Fit | None:
    rows = [line.split(mark) for line in lines]
    run = _longest_run(rows)
    if not run:
        return None
    from_the_top = len(rows[0]) > 1
    if mark == "," and not from_the_top and all(cell.startswith(" ") for row in run for cell in row[1:]):
        return _measure(run) if len(run) > 1 and _has_values(run) else None  # or else names, like "Smith, Ann"
    mostly = 2 * sum(len(row) > 1 for row in rows) > len(rows)
    bare_header = from_the_top and not re.search(", ", lines[0]) and len(lines[0]) < 40 and mark == ","
    return _measure(run) if mostly or bare_header or (len(run) > 1 and _has_values(run)) else None


def _fit_spaces(lines: list[str]) -> _Fit | None:
    """Spaces also fall inside labels, so they separate columns only given numbers, quotes or alignment."""
    rows = [line.split() for line in lines]
    run = _longest_run(rows)
    if len(run) < 2 and len(lines) > 1:
        return None
    aligned = 2 * sum(bool(re.search(r'\S  +\S|" "', line)) for line in lines) > len(lines)
    if not run or not (aligned or _has_values(run)):
        return None
    above = rows.index(run[0]) - 1
    if above >= 0 and not aligned and any(kind_of(cell) in VALUES for cell in run[0]):
        # Under a lone name, "Group 1" and "5 mg" are labels. R's row names never repeat, and the data follow them.
        unique = len({row[0] for row in run}) == len(run) or run[0][0] == '"q"'
        if len(run[0]) == 2 and not (unique and _has_values(run, 1)):
            return None
    return _measure(run)
