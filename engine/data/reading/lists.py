"""Values typed as lists, on one line or wrapped over many: one bare list, or several with a label each."""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import zip_longest

import pyarrow as pa

from ...core import InputError, cached_property, counted, listed, quoted
from .cells import QUANTITY_UNIT, VALUES, Kind, is_value, kind_of
from .limits import MAX_ROWS, SPARE_ROWS, check_shape
from .names import distinct_names
from .record import Log
from .rows import UNIT_NAME
from .summary_labels import states_summary

_OPENING = re.compile(r"\s*(?:([^\W\d][\w. ]{0,40}?) *(?:<-|=|:)\s*)?(?:(?:np[.])?array[(]|c(?=[(]))?[\[({]?")
_LABEL = re.compile(
    r"\s*((?=[^:=]{0,60}[^\W\d_]|[\d.]+: )(?:[^:=,;\t\[(]|\([^()]{0,20}\)){1,60}?)"
    r" *(?:<-|=|:(?!\d\d\b(?<=\d:\d\d))| [-–] )\s*"
)
_BRACKETS = re.compile(r"^(?:(?:np[.])?array[(]|c(?=[(]))?[\[({](?![\d.,]+[)].)")
_NEXT_LABEL = re.compile(r"(?<=[\d+])[;.,] +(?=[^\W\d][\w ]{0,30}: )")
_R_INDEX = re.compile(r"^ *\[\d+\] ", re.MULTILINE)
_SPACE = rf"(?<![$€£<>≤≥~]) +(?![%€]|(?:{QUANTITY_UNIT}|[+])(?:[\s,;.]|$))"
_BETWEEN = re.compile(rf" *[;|\t] *| *, +|{_SPACE}")
_BETWEEN_ANY = re.compile(rf" *[,;|\t] *|{_SPACE}")
_BETWEEN_WORDS = re.compile(r" *[,;|\t] *")
_COUNTED = re.compile(r"[\d.]+ ([a-z]{3,}?)s?(?:[,;]\s+[\d.]+ \1s?)+[.]?")
_LONG_GAP = re.compile("   +")  # the other patterns would scan one afresh from each of its spaces
_LAST_AND = re.compile(r",? (?:and|&) (?=\S+(?: \S+)?$)")


@dataclass
class Run:
    """One list."""

    label: str | None = None
    marked: bool = False  # a colon or the like says that the label is one
    bracketed: bool = False
    indented: bool = False  # the label is set in, as R sets names past its row numbers
    lines: list[str] = field(default_factory=list)

    @cached_property
    def noun(self) -> str | None:
        """What every number counts, as in "5 apples, 7 apples"."""
        body = "\n".join(self.lines)
        found = _COUNTED.fullmatch(body.strip()) if len(body) < 20_000 else None
        return found[1] if found and not re.fullmatch(QUANTITY_UNIT, found[1]) else None

    def rows(self, most: int) -> list[list[str]]:
        body = "\n".join(self.lines)
        body = re.sub(rf" {self.noun}s?", "", body) if self.noun else body
        return [
            [cell.strip("\"' ") for cell in row]
            for row in _split(body.rstrip("])}; ") if self.bracketed else body, most)
        ]


@dataclass(frozen=True)
class Lists:
    runs: list[Run]
    titles: list[str]  # lines of words that label no list
    remarks: list[str]  # lines like "Mean: 5"


def find_lists(text: str) -> Lists:
    """Each label starts a list: words before a colon, before the first number of a line, or on a line of their own."""
    check_shape(text.count("\n"), 1, spare=SPARE_ROWS)
    text = _LONG_GAP.sub("  ", text)
    broken = _NEXT_LABEL.sub("\n", text) if ":" in text else text
    lines = [line for line in _R_INDEX.sub("", broken).split("\n") if line.strip()]
    numeric = any(
        is_value(cell) for line in lines[:100] for cell in _BETWEEN_ANY.split(line.partition(":")[2] or line, 9)[1:9]
    )
    numeric |= any(is_value(line.strip()) for line in lines[:100])
    runs, remarks = [Run(bracketed=bool(_R_INDEX.match(text)))], []
    for i, line in enumerate(lines):
        if runs[-1].lines and states_summary(line.strip()):
            remarks.append(line.strip())
            continue
        label, marked, rest = _label_and_rest(line, numeric, heading=i == 0 and len(lines) > 1)
        if label is not None and runs[-1].label and not runs[-1].lines and UNIT_NAME.fullmatch(label.strip()):
            runs[-1].label += f" {label.strip()}"
        elif label is not None:
            runs.append(Run(label.strip(" \t\"'#:"), marked, indented=line[0] == " "))
        if not runs[-1].lines and (opening := _BRACKETS.match(rest.lstrip())):
            runs[-1].bracketed, rest = True, rest.lstrip()[opening.end() :]
        if rest.strip():
            runs[-1].lines.append(rest)
    last = max((i for i, run in enumerate(runs) if run.lines), default=0)
    remarks += [run.label for run in runs[last + 1 :] if run.label]
    return Lists(
        [run for run in runs if run.lines], [run.label for run in runs[:last] if run.label and not run.lines], remarks
    )


def _label_and_rest(line: str, numeric: bool, *, heading: bool) -> tuple[str | None, bool, str]:
    if found := _LABEL.match(line):
        rest = line[found.end() :]
        if not (numeric and rest and not re.search(r"\d", rest[:200])):
            return found[1], True, rest
    if not numeric:
        return (
            (line, False, "")
            if heading and not _BETWEEN_WORDS.search(line) and len(line.split()) < 4
            else (None, False, line)
        )
    start = line.strip(" ")
    cells = _BETWEEN_ANY.split(start, 30)
    if kind_of(cells[0]) is not Kind.TEXT or is_value(cells[0]) or _BRACKETS.match(start):
        return None, False, line
    first = next((j for j, cell in enumerate(cells) if is_value(cell)), len(cells))
    values = sum(map(is_value, cells[first:30]))
    if values < 2 or 2 * values <= len(cells[first:30]) or (values < 3 and first > 2):
        return line, False, ""
    by_marks = _BETWEEN_WORDS.split(start, 1)
    if (
        len(by_marks) == 2
        and len(_BETWEEN_ANY.split(by_marks[0])) == first + 1
        and by_marks[0][-1].isdigit()
        and ", " not in start
    ):
        return by_marks[0], False, by_marks[1]  # "Group 1,4,5"
    rest = _BETWEEN_ANY.split(start, first)[-1]
    return start[: -len(rest)].rstrip(" ,;|\t"), False, rest


def list_columns(text: bytes, separator: str, log: Log) -> dict[str, pa.Array]:
    found = find_lists(text.decode())
    lists = [[cell for row in run.rows(MAX_ROWS + 1) for cell in row] for run in found.runs]
    if not any(lists):
        raise InputError("The list holds no values. Check the text, or choose another separator.")
    check_shape(sum(map(len, lists)), 1)
    if found.titles:
        log.info("lines_skipped", f"Skipped the words {listed(map(quoted, found.titles))}.")
    if found.remarks:
        skipped = (
            f"Skipped {counted(len(found.remarks), 'line')} below the values: {listed(map(quoted, found.remarks))}."
        )
        log.warning("possible_data_skipped", skipped)
    labels = [run.label or "" for run in found.runs]
    for noun in {run.noun for run in found.runs} - {None}:
        log.info("unit_dropped", f"The word {quoted(noun)} was taken off the numbers.")
    if separator == "columns":
        check_shape(max(map(len, lists)), len(lists))
        padded = zip(*zip_longest(*lists, fillvalue=""), strict=True)
        return {
            name: pa.array(cells, pa.string()) for name, cells in zip(distinct_names(labels, log), padded, strict=True)
        }
    values = pa.array([cell for cells in lists for cell in cells], pa.string())
    if separator == "groups":
        groups = [label for label, cells in zip(labels, lists, strict=True) for _ in cells]
        return {"group": pa.array(groups, pa.string()), "value": values}
    if any(labels[1:]):
        log.warning("possible_data_skipped", f"Skipped the words among the values: {listed(map(quoted, labels[1:]))}.")
        log.offer("Read them as the labels of groups", separator="groups")
    return {labels[0] or "value": values}


def is_list(lines: list[str]) -> bool:
    """A first guess at whether the lines hold numbers that don't line up as the rows of a table."""
    text = "\n".join(lines)
    name, body = _unwrap(text)
    if body.count("\n") > 2 and _is_wordy(body):
        return False
    rows = _split(body, 50)
    kinds = Counter(kind_of(cell) for row in rows for cell in row)
    values = sum(kinds[kind] for kind in VALUES)
    if len(rows) == 1:
        return values > max(1, kinds[Kind.TEXT]) and (name is None or len(rows[0]) > 2 or "\n" not in text)
    if kinds[Kind.TEXT] or kinds[Kind.DATE] or not values:
        return False
    if _R_INDEX.match(text) or text.rstrip().endswith(("]", "}")) or re.match(r"[^\n]*c[(]", text):
        return True
    if kinds[Kind.EMPTY] or "\t" in body:
        return False
    if all(line.rstrip().endswith(",") for line in body.split("\n")[:-1]) and not body.endswith(","):
        return True
    widths = [len(row) for row in _split(body, 2 * 10**3)]
    short_end = len(set(widths[:-1])) == 1 and widths[-1] < widths[0] and len(widths) <= 30
    return short_end or Counter(widths).most_common(1)[0][1] < 0.7 * len(widths)


def _is_wordy(body: str) -> bool:
    """A quick way out for the usual table, whose first line is a header."""
    return any(kind_of(cell) is Kind.TEXT for row in _split(body[: body.index("\n")], 5) for cell in row)


def _unwrap(text: str) -> tuple[str | None, str]:
    """The name and the values of `x <- c(1, 2)`, `[1, 2]`, R's `[1] 1 2`, or a list under a one-word heading."""
    text = _R_INDEX.sub("", text).strip()
    first, _, rest = text.partition("\n")
    if rest and re.fullmatch(r"[^\s,;|(\[]+", first.strip()) and kind_of(first.strip()) is Kind.TEXT:
        return first.strip(' :"'), rest.strip()
    opening = _OPENING.match(text)
    assert opening  # every part of the pattern is optional
    if opening[0].endswith(("(", "[", "{")):
        inner = text[opening.end() :].rstrip("])}; \n")
        return (None, text) if re.search(r"[)\]]", inner) else (opening[1], inner.strip())
    return opening[1], text[opening.end() :]


def _split(body: str, most: int) -> list[list[str]]:
    lines = [line.strip(" ").rstrip(",; ") for line in _LONG_GAP.sub("  ", body).split("\n") if line.strip()]
    if lines and len(lines[-1]) < 10_000:  # as a sentence ends: "4, 5 and 6.2."
        lines[-1] = re.sub(r"(?<=\w)[.]$", "", _LAST_AND.sub(", ", lines[-1]) if ", " in lines[-1] else lines[-1])
    # In "1,5 2,5" the commas belong to the numbers. In "1,5,2" and "1.5,2.5 3" they can't.
    start = [_BETWEEN.split(line, 50)[:50] for line in lines[:100]]
    inside = any(len(row) > 1 for row in start) and all(
        (kind_of(cell) is not Kind.TEXT or is_value(cell)) and not re.search(r",.*,.*,|[.].*,.*[.]|,\d\d?,", cell)
        for row in start
        for cell in row
        if "," in cell
    )
    between = _BETWEEN if inside else _BETWEEN_ANY
    # Where marks part the cells, a space may fall inside one: "strongly agree" or "over 60".
    pieces = [piece for line in lines[:100] for piece in _BETWEEN_WORDS.split(line, 50)[:50]]
    spaced = [piece.split() for piece in pieces if " " in piece]
    if len(pieces) > len(lines[:100]) and spaced and all(kind_of(words[0]) is Kind.TEXT for words in spaced if words):
        between = _BETWEEN_WORDS
    rows, total = [], 0
    for line in lines:
        rows.append(between.split(line, most)[:most])
        total += len(rows[-1])
        check_shape(total, 1)
    return rows
