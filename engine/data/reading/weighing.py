"""Whole readings of a text, weighed against each other.

Each candidate reads the first lines, and is charged for whatever is odd about its result. The cheapest is taken, and
any that comes close is offered. A charge of 1 is a mild oddity, such as a table with no header.
"""

import math
import re
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from ...core import InputError, counted, quoted
from .cells import QUANTITY_UNIT, Kind, is_measure, is_value, kind_of
from .dialect import candidates
from .layout import find_table
from .lists import Lists, Run, find_lists
from .names import fitted_names, names_in
from .record import LISTS, SEPARATORS, Log, Overrides
from .splitting import split

_LINES, _BYTES, _CELLS = 60, 100_000, 40
_HEAD_START = 0.5  # of the first guess
_CLOSE = 2.75  # a rival within this of the best is plausible
_REFUSAL = 5.0  # what a refusal is charged, and what a rival to a table must beat to count at all
_ABSURD = 8.0
_WARNINGS = {"uneven_rows": 3.0, "possible_data_skipped": 2.0, "header_guessed": 1.0, "row_names_guessed": 1.0}
_STUCK = re.compile(
    r"\d(?: ?[a-z+%]{1,3})?(?:[ ]*[,;|\t][ ]*|[ ]+)-?[.]?\d|\d[,;]$|^[^\W\d][\w ]*(?:: |=|<-) ?c?[(\[]?-?\d"
)
_HEADER_MARK = re.compile(r"\t|[^\s,;|][,;][^\s,;|]|\S  +\S|[|]")
_UNSPLIT = re.compile(r"[\t;|]|,\S|\S  +\S")
_SET_OFF = re.compile(r'" "|\S  +\S')
_GROUP_NAME = re.compile(
    r"(?i)\b(?:control|treat|group|placebo|drug|sample|before|after|(?:wo)?men\b|(?:fe)?male|boys|girls|class)"
)


@dataclass(frozen=True)
class _Trial:
    separator: str
    charge: float
    outcome: str = ""  # in words; empty if it gives no table
    cells: tuple[str, ...] = ()  # to tell when two candidates come to the same
    plain: bool = False  # a header over columns with nothing odd about them, which needs no rival


def find_separator(text: bytes, overrides: Overrides, log: Log) -> str:
    first, *rivals = candidates(text, overrides.decimal)
    if (
        overrides.header_row
        or overrides.first_row
        or overrides.last_row
        or overrides.skip_rows
        or overrides.header_depth
    ):
        rivals = [rival for rival in rivals if rival not in LISTS]
    if not rivals:
        return first
    sample = b"\n".join(text[:_BYTES].split(b"\n", _LINES)[:_LINES])
    if len(sample) == _BYTES and sample.count(b"\n") > 2:
        sample = sample[: sample.rindex(b"\n")]
    sample = sample.decode(errors="ignore").encode()
    lists = cache(lambda: find_lists(sample.decode()))

    def attempt(separator: str) -> _Trial:
        try:
            return _try_lists(lists(), separator) if separator in LISTS else _try_table(sample, separator, overrides)
        except InputError:
            return _Trial(separator, math.inf)

    guess = attempt(first)
    if guess.plain:
        return first
    guess = replace(guess, charge=guess.charge - _HEAD_START if guess.outcome else _REFUSAL)
    bar = max(_REFUSAL, guess.charge + _CLOSE) if first == "none" else _REFUSAL
    serious = [trial for trial in map(attempt, rivals) if trial.charge < min(bar, _ABSURD)]
    best, *others = sorted([guess, *serious], key=lambda trial: trial.charge)
    if len(sample) < len(text) and not guess.outcome and first not in LISTS and sample.count(b"\n") > 20:
        return first  # the table may start below a long preamble
    close = {
        t.cells: t for t in reversed(others) if t.outcome and t.charge - best.charge < _CLOSE and t.cells != best.cells
    }
    if best.outcome and close:
        _offer(best, sorted(close.values(), key=lambda trial: trial.charge)[:2], sample, log)
    return best.separator


def _offer(best: _Trial, rivals: list[_Trial], sample: bytes, log: Log) -> None:
    lines = [line.strip() for line in sample.decode().split("\n")]
    example = quoted(next((line for line in lines if re.search(r"\d[ ,;]+-?\d", line)), lines[0]), 40)
    text = f"Text like {example} was read as {best.outcome}. It could also be {' or '.join(t.outcome for t in rivals)}."
    if {best.separator, *(trial.separator for trial in rivals)} == {"groups", "columns"}:
        log.info("lists_read", text)  # the same values either way
    else:
        log.warning("separator_guessed", text)
    for trial in rivals:
        log.offer(f"Read as {trial.outcome}", separator=trial.separator)


def _try_table(sample: bytes, separator: str, overrides: Overrides) -> _Trial:
    log = Log()
    layout = find_table(split(sample, separator, log), replace(overrides, last_row=None), log)
    columns = [column.to_pylist() for column in list(layout.columns.values())[:_CELLS]]
    names, height = list(layout.columns) if layout.header_row else [], len(columns[0])
    kinds = {note.kind for note in log.notes}
    charge = sum(_WARNINGS.get(kind, 0) for kind in kinds) + 2.5 * (height == 1)
    charge += max(map(_column_charge, columns))
    if len(columns) == 1 and separator != "none" and (separator, "columns_skipped" in kinds) != (" ", True):
        charge += _REFUSAL  # it separates nothing, unless R's row numbers
    if any(_STUCK.search(name) for name in names):
        charge += _ABSURD / 2
    if (
        "row_names_guessed" in kinds
        and "columns_skipped" not in kinds
        and all(map(is_value, columns[0]))
        and sample[:1] != b" "
    ):
        charge += 4  # R's row names are words, or count the rows, or have a gap above them
    if not layout.header_row and len(columns) > 1:
        charge += 2 * (height == 1 and len(columns) > 2)
        charge += 3 * any(all(re.fullmatch(QUANTITY_UNIT, cell) for cell in column) for column in columns)
        charge += 3 * all(cell.endswith(":") for cell in columns[0])
        above, _, rest = sample.decode().strip().partition("\n")
        if layout.first_row > 1 and all(_is_one_value(line) for line in rest.split("\n")):
            charge += 2 if " " in above else 4  # it takes for a title what would name a column of long numbers
    if separator == " ":
        charge += _phrase_charge(names)
        outside = sample.decode().split("\n")[: (layout.header_row or layout.first_row) - 1]
        charge += 2 * sum(bool(re.search(r"[,;\t]-?\d", line)) for line in outside)
    if separator == "none":
        charge += _glue_charge(columns[0], names[0] if names else None)
    outcome = "one value a line" if separator == "none" else f"{counted(len(layout.columns), 'column')}"
    outcome += f" {SEPARATORS[separator]}" if separator != "none" else ""
    lines = sample.decode().split("\n")[layout.first_row - 1 : layout.last_row]
    if separator == " " or (separator == "," and b", " in sample):  # a name or a number may hold these
        plain = charge <= 2 and height > 1 and not all(map(_is_one_value, lines))
    else:
        plain = charge == 0
    plain &= bool(names) and separator != "none" and kinds.isdisjoint(_WARNINGS.keys() - {"row_names_guessed"})
    if separator == " " and not (plain and _SET_OFF.search(lines[0])):
        wordy = not any(is_value(cell) for column in columns for cell in column)
        charge, plain = charge + 3 * wordy, plain and not wordy  # the spaces may well lie inside labels
    return _Trial(separator, charge, outcome, _signature(columns), plain)


def _phrase_charge(names: list[str]) -> float:
    """Words that read as one phrase, such as "Heights (cm)", are hardly several names."""
    line = " ".join(names)
    if len(names) < 2 or len(names_in(line)) > 1:
        return 0.0
    return 4.0 if re.search(r"[(\[]| (?:of|in|the|for) ", line) else 1.0


def _is_one_value(line: str) -> bool:
    return kind_of(line.strip()) is Kind.NUMBER or is_measure(line.strip())


def _signature(columns: list[list[str]]) -> tuple[str, ...]:
    return tuple("\n".join(column) for column in columns)


def _column_charge(cells: list[str]) -> float:
    words = [cell for cell in cells if kind_of(cell) in (Kind.TEXT, Kind.NEARLY) and not is_measure(cell)]
    stuck = sum(bool(_STUCK.search(cell)) and not re.fullmatch(r"\D?[\d ]+,\d+\D?", cell) for cell in words)
    plain = sum(kind_of(cell) is Kind.TEXT for cell in words)
    mixed = 0 < plain <= sum(kind_of(cell) is Kind.NUMBER for cell in cells)
    return _ABSURD * stuck / len(cells) + 2 * mixed


def _glue_charge(cells: list[str], name: str | None) -> float:
    """How odd it is that each of these lines should be one value, though it has commas or spaces inside."""
    if name and _HEADER_MARK.search(name):
        return _ABSURD
    unsplit = [cell for cell in cells if _UNSPLIT.search(cell) and not is_value(cell)]
    if 2 * len(unsplit) > len(cells):
        return _ABSURD
    rows = [cell.split() for cell in cells if not is_value(cell)]
    if name and len(rows) == len(cells) and any(map(is_value, rows[0])) and len(set(map(len, rows))) == 1:
        return 3.0 * (" " in name and len(rows[0]) > 1)  # words and numbers, alike on every line
    parts = [re.split("[ ,]", cell) for cell in cells if kind_of(cell) is Kind.NUMBER]
    if not parts or min(map(len, parts)) < 2:
        return 0.0
    charge = 1.0 if name is None else 2.0 * (name[0].isupper() and len(names_in(name)) == len(parts[0]))
    groups = [part for row in parts for part in row[1:]]
    if not all(re.fullmatch(r"[1-9]\d\d", group) for group in groups):
        return charge
    charge += 2 * max(0, max(map(len, parts)) - 3)
    # The later groups of a long number fall anywhere from 000 to 999, while separate measurements lie close together.
    values = np.array(groups, dtype=int)
    if (values % 50 == 0).all() or (len({row[0] for row in parts}) == 1 and len(parts[0]) == 2):
        return charge
    leads = [int(row[0]) for row in parts if re.fullmatch("[0-9]{1,3}", row[0])]
    surprise = max(_closeness(values), _closeness(np.append(values, leads)))
    return charge + float(np.clip(surprise - 2, 0, _ABSURD))


def _closeness(groups: np.ndarray) -> float:
    """About minus the log of the chance that so many uniform groups of three digits lie within this range."""
    return (len(groups) - 1) * math.log(1000 / (np.ptp(groups) + 1)) - math.log(len(groups))


def _try_lists(lists: Lists, separator: str) -> _Trial:
    runs = lists.runs
    rows = [run.rows(_CELLS) for run in runs]
    cells = [[cell for row in part for cell in row] for part in rows]
    if not runs or not all(cells) or (len(runs) == 1) != (separator == "list"):
        return _Trial(separator, math.inf)
    every = [cell for part in cells for cell in part]
    values = sum(map(is_value, every))
    words = sum(kind_of(cell) is Kind.TEXT and not is_value(cell) for cell in every)
    charge = _ABSURD * (words + every.count("")) / len(every) if values else _labels_charge(runs, rows)
    charge += 2 * any(not (kind_of(line) is Kind.TEXT and re.search(r"[:=]", line)) for line in lists.remarks)
    charge += _ABSURD * any(_HEADER_MARK.search(line) for line in lists.titles + lists.remarks[1:])
    if separator == "list":
        charge += _ABSURD * any(_is_header(title, len(rows[0][0])) for title in lists.titles[-1:] if len(rows[0]) > 1)
        return _Trial(separator, charge + _list_charge(runs[0], rows[0]), "one list of values", _signature(cells))
    charge += _groups_charge(lists, rows)
    even = len(set(map(len, cells))) == 1
    paired = even and {str(run.label).lower() for run in runs} == {"x", "y"}
    if separator == "groups":
        return _Trial(separator, charge + paired, f"{len(runs)} groups", ("groups",))
    charge += 0.5 if even else _CLOSE
    return _Trial(separator, charge, f"{len(runs)} columns, one for each label", ("columns",))


def _labels_charge(runs: list[Run], rows: list[list[list[str]]]) -> float:
    """Words make a list if they repeat, or if a label says so."""
    lines = [row for part in rows for row in part]
    every = [cell.lower() for row in lines for cell in row]
    repeats = (
        len(set(every)) < len(every) and all(every) and (len(lines) == 1 or len(set(every)) <= min(12, len(every) / 2))
    )
    announced = len(lines) == len(runs) and all(run.label and "," in run.lines[0] for run in runs)
    return 0.0 if len(lines[0]) > 2 and (repeats or announced or runs[0].bracketed) else math.inf


def _is_header(label: str | None, width: int) -> bool:
    if not label or width < 2:
        return False
    several = len(names_in(label)) > 1 or width == len(names_in(label, by_case=False)) == 2
    return bool(_HEADER_MARK.search(label)) or label.count(",") > 1 or (several and bool(fitted_names(label, width)))


def _list_charge(run: Run, rows: list[list[str]]) -> float:
    if run.bracketed:
        return 0.0
    widths = [len(row) for row in rows]
    usual = max(set(widths), key=widths.count)
    charge = 0.0 if run.marked else _ABSURD * _is_header(run.label, usual)
    if all(_is_one_value(line) for line in run.lines) and (len(rows) > 1 or usual == 2):
        charge += 3.0 if len(rows) > 1 else 2.5  # each line would do as one number
    if len(rows) == 1 or all(line.rstrip().endswith(",") for line in run.lines[:-1]):
        return charge
    if max(widths) == 1:
        return math.inf
    charge += 2 * (len(rows) > 10 and len(set(widths)) == 1) + _ABSURD * _is_header(run.label, usual - 1) * (usual > 3)
    if len(set(widths)) == 1 and _has_row_numbers(run, rows):
        return _ABSURD
    tabular = widths.count(usual) >= 0.7 * (len(widths) - 1) and _columns_differ(rows)
    return charge + (0.4 if run.label else 2.0) + 3 * tabular + 3 * any("" in row for row in rows)


def _has_row_numbers(run: Run, rows: list[list[str]]) -> bool:
    if run.indented and len(str(run.label).split()) == len(rows[0]) - 1:
        return True
    firsts = [int(row[0]) for row in rows if re.fullmatch("[0-9]{1,9}", row[0])]
    return len(firsts) == len(rows) > 2 and set(np.diff(firsts)) == {1}


def _groups_charge(lists: Lists, rows: list[list[list[str]]]) -> float:
    runs = lists.runs
    labels = [run.label for run in runs]
    sizes = [sum(map(len, part)) for part in rows]
    if not all(labels) or max(sizes) < 2:
        return math.inf
    if all(run.marked for run in runs):
        return 0.0
    if len(set(labels)) < len(labels):
        return math.inf
    named = sum(bool(_GROUP_NAME.search(str(label))) for label in labels) > len(runs) / 2
    charge = _ABSURD * any(_is_header(t, sizes[0] + 1) or len(t.split()) == sizes[0] > 2 for t in lists.titles)
    charge += _ABSURD * any(_is_header(run.label, len(part[0])) for run, part in zip(runs, rows, strict=True))
    if all(len(part) == 1 for part in rows):
        return charge + (0.25 if named else 2.0) + 3 * _columns_differ([part[0] for part in rows])
    stacked = all(len(row) == 1 for part in rows for row in part)  # or else one column with a word in it
    return charge + (0.25 if named else 3.0 if stacked else 2.0) + 3 * (min(sizes) < 2)


def _columns_differ(rows: list[list[str]]) -> bool:
    """Whether the numbers at one place in each line lie apart from those at another, as different variables do."""
    width = max(2, min(map(len, rows[:-1] or rows)))
    try:
        table = np.array([[float(cell.replace(",", ".")) for cell in row[:width]] for row in rows if len(row) >= width])
    except ValueError:
        return len({any(map(is_value, cells)) for cells in zip(*rows, strict=False)}) > 1
    if len(table) < 2 or not np.isfinite(table).all() or np.abs(table).max() > 1e100:
        return False
    within = table.var(axis=0, ddof=1).mean()
    means = table.mean(axis=0)
    plain = len(table) > 4 or np.ptp(means) > 0.3 * np.abs(means).max()  # a few rows may differ a little by chance
    return bool(plain and len(table) * means.var(ddof=1) > 10 * within)
