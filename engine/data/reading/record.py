"""What the user asked of the reader, and what the reader reports back."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from ...core import InputError, Note, Notes, check_choice, check_count, quoted

SEPARATORS = {
    ",": "separated by commas",
    ";": "separated by semicolons",
    "\t": "separated by tabs",
    "|": "separated by bars",
    " ": "separated by spaces",
    "none": "one value a line",
    "list": "one list of values",
    "groups": "labelled lists, each a group",
    "columns": "labelled lists, each a column",
}
LISTS = ("list", "groups", "columns")  # separators under which the text has no rows
MARKS = {".": "decimal point", ",": "decimal comma"}
TYPES = ("number", "category", "text", "date", "censored")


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
    header_depth: int | None = None
    skip_rows: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        mark = self.separator
        if mark is not None and (not isinstance(mark, str) or mark not in SEPARATORS) and not _can_separate(mark):
            words = ", ".join(map(repr, ("none", *LISTS)))
            raise InputError(f"The separator must be a punctuation mark, a tab or one of {words}, not {mark!r}.")
        if self.decimal is not None:
            check_choice(self.decimal, "The decimal mark", MARKS)
        if self.header_row is not None:
            check_count(self.header_row, "The header row", at_least=0)
        if self.first_row is not None:
            check_count(self.first_row, "The first row of data", at_least=(self.header_row or 0) + 1)
        if self.last_row is not None:
            check_count(self.last_row, "The last row of data", at_least=self.first_row or (self.header_row or 0) + 1)
        if self.header_depth is not None:
            check_count(self.header_depth, "The number of header rows")
        for row in self.skip_rows:
            check_count(row, "A row to skip")
        if not isinstance(self.types, Mapping):
            raise InputError("types must map column names to types, as in {'dose': 'category'}.")
        for name, kind in self.types.items():
            check_choice(kind, f"The type of column {quoted(name)}", TYPES)
        if self.day_first not in (None, True, False):
            raise InputError(f"day_first must be True or False, not {self.day_first!r}.")

    def changed(self, changes: Mapping[str, Any]) -> dict[str, Any]:
        """The keywords that were given, with these changes, as plain values that JSON can hold."""
        given = {item.name: getattr(self, item.name) for item in fields(self)}
        renames = changes.keys() & {"separator", "header_row", "header_depth"}
        joined = {
            "types": {} if renames else {**self.types, **changes.get("types", {})},
            "missing": [*self.missing, *changes.get("missing", ())],
            "skip_rows": sorted({*self.skip_rows, *changes.get("skip_rows", ())}),
        }
        return {key: value for key, value in {**given, **changes, **joined}.items() if value not in (None, [], {})}


def _can_separate(mark: object) -> bool:
    return isinstance(mark, str) and len(mark) == 1 and "!" <= mark <= "~" and not mark.isalnum() and mark != '"'


@dataclass(frozen=True)
class Alternative:
    """Another way to read the same file, which the reader weighed and found less likely.

    Attributes
    ----------
    label : str
        What it does, in a few words.
    kind : str
        The kind of the note that it answers.
    keywords : dict
        All the keywords of `read_table` that give it, including those that were already set.
    note : Note
        The note itself.

    Examples
    --------
    >>> text = "score\\n41\\n52\\n63\\n44\\n\\n50"
    >>> other = bl.read_table(text=text).reading.alternatives[0]
    >>> other.label, other.kind, other.keywords
    ('Leave out line 7', 'possible_summary', {'skip_rows': [7]})
    >>> bl.read_table(text=text, **other.keywords)["score"].tolist()
    [41, 52, 63, 44]
    """

    label: str
    kind: str
    keywords: dict[str, Any] = field(hash=False)
    note: Note


@dataclass(frozen=True)
class Reading:
    """How `read_table` read a file. A field is None where the format has no such thing.

    Attributes
    ----------
    summary : str
        All of this in one sentence.
    format : {"text", "workbook", "spss", "stata", "sas", "parquet"}
        As told from the content.
    doubts : tuple of Note
        The reader's warnings: the guesses that may well be wrong.
    sheet : str or None
        The sheet that was read.
    sheets : tuple of str
        All sheets of the workbook.
    encoding, separator, decimal : str or None
        As the keywords of `read_table` would give them.
    header_row, first_row, last_row : int or None
        Lines of the file or rows of the sheet, from 1. The header row is 0 if there is no header.
    undecided_dates : tuple of str
        The columns that stay text until ``day_first`` is given.
    header_depth : int or None
        How many rows, from the header row on, were joined into the names.
    alternatives : tuple of Alternative
        Other plausible readings, in the order of the notes that they answer.

    Examples
    --------
    >>> reading = bl.read_table(text="Barley trial\\n\\nplot;yield\\n1;4,5\\n2;3,25").reading
    >>> reading.separator, reading.decimal, reading.header_row, reading.doubts
    (';', ',', 3, ())
    """

    summary: str
    format: str
    doubts: Notes = ()
    sheet: str | None = None
    sheets: tuple[str, ...] = ()
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header_row: int | None = None
    first_row: int | None = None
    last_row: int | None = None
    undecided_dates: tuple[str, ...] = ()
    header_depth: int | None = None
    alternatives: tuple[Alternative, ...] = ()


@dataclass
class Log:
    """The notes that the steps leave as they go, and the other readings that they offer."""

    notes: list[Note] = field(default_factory=list)
    offers: list[tuple[Note, str, dict[str, Any]]] = field(default_factory=list)

    def info(self, kind: str, text: str, *columns: str) -> None:
        self.notes.append(Note(text, kind, "info", columns))

    def warning(self, kind: str, text: str, *columns: str) -> None:
        self.notes.append(Note(text, kind, "warning", columns))

    def offer(self, label: str, **changes: Any) -> None:
        """Answer the last note with the keywords of `read_table` that give another reading."""
        self.offers.append((self.notes[-1], label, changes))

    def alternatives(self, given: Overrides) -> tuple[Alternative, ...]:
        return tuple(Alternative(label, note.kind, given.changed(new), note) for note, label, new in self.offers)

    @property
    def warnings(self) -> Notes:
        return tuple(note for note in self.notes if note.level == "warning")
