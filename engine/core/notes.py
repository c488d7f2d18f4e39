"""What a result says about itself: sentences that a program can tell apart without reading them."""

from collections.abc import Hashable, Iterable
from typing import Literal, Self

from .errors import check_choice

Level = Literal["warning", "info"]


class Note(str):
    """A sentence about a result. It is a `str`, so it prints, joins and compares as one.

    Parameters
    ----------
    text : str
        The sentence. Its wording may change between releases.
    kind : str, default "other"
        A stable id, such as ``"overdispersion"``. The manual lists them.
    level : {"info", "warning"}, default "info"
        A warning means that the answer may mislead. All else is info.
    columns : iterable, optional
        The columns that the note is about, if it is not about the whole table or result.

    Examples
    --------
    >>> note = bl.one_sample([1, 2, 3, 4, 10], "mean", method="rubin", rng=1).notes[0]
    >>> note.kind, note.level
    ('small_sample', 'warning')
    """

    kind: str
    level: Level
    columns: tuple[Hashable, ...]

    def __new__(cls, text: str, kind: str = "other", level: Level = "info", columns: Iterable[Hashable] = ()) -> Self:
        check_choice(level, "A note's level", ("warning", "info"))
        note = super().__new__(cls, text)
        note.kind, note.level, note.columns = kind, level, tuple(columns)
        return note

    def about(self, subject: str) -> "Note":
        """The same note, opening with what it applies to."""
        return Note(f"{subject}: {self}", self.kind, self.level, self.columns)


Notes = tuple[Note, ...]


def warning(kind: str, text: str, *columns: Hashable) -> Note:
    return Note(text, kind, "warning", columns)


def info(kind: str, text: str, *columns: Hashable) -> Note:
    return Note(text, kind, "info", columns)


def as_notes(notes: Iterable[str]) -> Notes:
    """A caller's plain strings become info."""
    return tuple(note if isinstance(note, Note) else Note(note) for note in notes)


def with_warnings(summary: str, notes: Iterable[str]) -> str:
    """A result's `repr`: its summary, then each warning on a line of its own."""
    warnings = dict.fromkeys(note for note in as_notes(notes) if note.level == "warning")
    return "\n".join([summary, *(f"  Warning: {note}" for note in warnings)])
