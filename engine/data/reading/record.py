"""What the user asked of the reader, and what the reader reports back."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from ...core import InputError, check_choice, check_count, quoted

SEPARATORS = {
    ",": "separated by commas",
    ";": "separated by semicolons",
    "\t": "separated by tabs",
    "|": "separated by bars",
    " ": "separated by spaces",
    "none": "one value a line",
    "list": "one list of values",
}
MARKS = {".": "decimal point", ",": "decimal comma"}
TYPES = ("number", "category", "text", "date")


@dataclass(frozen=True)
class Overrides:
    """The keywords of `read_table`. None leaves the choice to the reader."""

    sheet: str | int | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header_row: int | None = None
    first_row: int | None = None
    last_row: int | None = None
    types: Mapping[str, str] = field(default_factory=dict)
    missing: tuple[str, ...] = ()
    day_first: bool | None = None

    def __post_init__(self) -> None:
        mark = self.separator
        if mark is not None and (not isinstance(mark, str) or mark not in SEPARATORS) and not _can_separate(mark):
            raise InputError(f"The separator must be one punctuation mark, a tab, 'none' or 'list', not {mark!r}.")
        if self.decimal is not None:
            check_choice(self.decimal, "The decimal mark", MARKS)
        if self.header_row is not None:
            check_count(self.header_row, "The header row", at_least=0)
        if self.first_row is not None:
            check_count(self.first_row, "The first row of data", at_least=(self.header_row or 0) + 1)
        if self.last_row is not None:
            check_count(self.last_row, "The last row of data", at_least=self.first_row or (self.header_row or 0) + 1)
        if not isinstance(self.types, Mapping):
            raise InputError("types must map column names to types, as in {'dose': 'category'}.")
        for name, kind in self.types.items():
            check_choice(kind, f"The type of column {quoted(name)}", TYPES)
        if self.day_first not in (None, True, False):
            raise InputError(f"day_first must be True or False, not {self.day_first!r}.")


def _can_separate(mark: object) -> bool:
    return isinstance(mark, str) and len(mark) == 1 and "!" <= mark <= "~" and not mark.isalnum() and mark != '"'


@dataclass(frozen=True)
class Reading:
    """How a file was read. A field is None where the format has no such thing."""

    summary: str
    format: str  # "text", "workbook", "spss", "stata", "sas" or "parquet"
    doubts: tuple[str, ...] = ()  # those of the table's notes that record a guess which could be wrong
    sheet: str | None = None
    sheets: tuple[str, ...] = ()
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header_row: int | None = None  # 0 if there is no header
    first_row: int | None = None
    last_row: int | None = None
    undecided_dates: tuple[str, ...] = ()  # columns left as text until `day_first` is given


@dataclass
class Log:
    """The notes that the steps leave as they go."""

    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def note(self, text: str, *, doubt: bool = False) -> None:
        self.notes.append(text)
        if doubt:
            self.doubts.append(text)

    def doubt(self, text: str) -> None:
        self.note(text, doubt=True)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Iterable[object], limit: int = 8, joint: str = "and") -> str:
    words = [str(item) for item in items]
    if len(words) > limit:
        return f"{', '.join(words[:limit])} {joint} {len(words) - limit:,} more"
    return f" {joint} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def places(noun: str, numbers: Sequence[int]) -> str:
    """As in "line 3" or "lines 3, 8 and 9"."""
    return f"{noun}{'' if len(numbers) == 1 else 's'} {listed(numbers)}"
