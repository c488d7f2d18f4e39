"""The parts of saved work. All are plain data."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ..catalogue import load_example
from ..populations import simulate
from ..reader import read_table
from ..steps import TableStep, apply_step
from ..table import Table
from .lesson import Question


@dataclass(frozen=True)
class SavedFile:
    """Bytes that are kept as they came, under the digest that names them in an archive."""

    key: str
    content: bytes = field(repr=False, compare=False)

    @classmethod
    def of(cls, content: bytes) -> "SavedFile":
        return cls(hashlib.blake2b(content, digest_size=16).hexdigest(), content)


@dataclass(frozen=True)
class SavedData:
    kind: str  # "example", "simulated", "upload" or "paste"
    name: str  # the example's or population's id, or the file's name
    file: SavedFile | None = None  # pasted text is UTF-8
    reading: Mapping[str, Any] = field(default_factory=dict)  # keywords of read_table, or of simulate
    steps: tuple[TableStep, ...] = ()

    def table(self) -> Table:
        if self.file is None:
            table = load_example(self.name) if self.kind == "example" else simulate(self.name, **self.reading)
        elif self.kind == "paste":
            table = read_table(text=self.file.content.decode(errors="replace"), **self.reading)
        else:
            table = read_table(self.file.content, name=self.name, **self.reading)
        for step in self.steps:
            table = apply_step(table, step)
        return table


@dataclass(frozen=True)
class SavedColumn:
    """The values of one column that aren't missing."""

    data: SavedData
    column: Any


@dataclass(frozen=True)
class SavedGuess:
    """A prior guess F0 that was carried to the other pages, as the call that makes it."""

    maker: str  # one of manifest.GUESS_MAKERS
    arguments: tuple[Any, ...]  # each a plain value or a SavedColumn
    keywords: Mapping[str, Any]
    words: str
    fitted: bool
    data: str  # the key of the data that it is for
    column: Any = None  # that it is a guess at
    a: float = 0  # its worth in observations


@dataclass(frozen=True)
class SavedSetting:
    id: str
    page: str  # empty if all pages share it
    data: str  # the key of the data that it belongs to, if any
    basis: str  # whatever else it only makes sense with; compared, never read
    value: Any


@dataclass(frozen=True)
class Scene:
    """One state of the dashboard."""

    page: str
    defaults: int  # the version of the defaults, for whatever is not written out
    data: SavedData | None = None  # on show
    chosen_data: SavedData | None = None  # None while each page opens on its own example
    spare_data: SavedData | None = None  # own data that wait in the list while an example is on show
    chosen: tuple[SavedSetting, ...] = ()  # what the user has set
    pages: Mapping[str, tuple[SavedSetting, ...]] = field(default_factory=dict)  # all that each visited page showed
    files: Mapping[str, SavedData] = field(default_factory=dict)  # further uploads, by the id of their control
    guess: SavedGuess | None = None
    link: Mapping[str, str] = field(default_factory=dict)  # settings as a link spells them, for writing by hand
    # The rest is for a step of a lesson.
    text: str = ""
    question: Question | None = None
    columns: tuple[Any, ...] = ()  # those of the data that the student sees before predicting
    view_first: bool = False  # the open tab stands above the answer

    @property
    def sources(self) -> tuple[SavedData, ...]:
        """All the data that it holds."""
        arguments = (*self.guess.arguments, *self.guess.keywords.values()) if self.guess else ()
        learnt_from = (one.data for one in arguments if isinstance(one, SavedColumn))
        return tuple(filter(None, (self.data, self.chosen_data, self.spare_data, *self.files.values(), *learnt_from)))
