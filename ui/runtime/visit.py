"""What is known about one visitor, and about the one run of a page that is under way."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

import streamlit as st

from engine import Draws, Interval
from engine.data import SavedAnalysis, SavedData, SavedFile

from . import departures
from .express import Express
from .recipe import File, Recipe
from .source import Source
from .transfer import Transfer


class Slot(NamedTuple):
    """Where a setting's value is kept."""

    id: str
    page: str  # empty for a setting that all pages share
    data: str  # empty unless the value belongs to one data set
    basis: str  # whatever else the value only makes sense with


class CarriedGuess(NamedTuple):
    """A guess F0, with its worth a, that was set on one page for the others."""

    base: Recipe[Any]
    words: str
    fitted: bool
    data_key: str
    column: Any = None  # that it is a guess at
    a: float = 0


class Figure(Protocol):
    """What exports need of a chart."""

    name: str
    alt: str

    def to_json(self) -> str: ...


class KeptRow(Protocol):
    """What exports need of a row of results."""

    @property
    def recipe(self) -> Recipe[Draws]: ...
    @property
    def draws(self) -> Draws: ...
    @property
    def interval(self) -> Interval: ...
    @property
    def level(self) -> float: ...
    @property
    def kind(self) -> str: ...
    @property
    def side(self) -> str: ...


class Mend(NamedTuple):
    """A button beside a warning."""

    label: str
    on_click: Callable[[], None]


class GoAhead(NamedTuple):
    settings: set[tuple[str, str]]  # those that bear on the cost
    seconds: float


Shown = dict[str, tuple[Slot, Any]]  # every setting in force on a page, at its default or not, by id


@dataclass
class Keeping:
    """How this session stands with the copy of the work that its browser keeps."""

    transfer: Transfer = field(default_factory=Transfer)
    arrival: str | None = None  # the address at which the session began
    lacks_data: bool = False  # the address says that they are the visitor's own, and the session has none
    waiting: bool = False  # for the browser's reply, without which the page would show other numbers
    reply: Any = None  # until it has been acted on
    replies: int = 0
    held: str | None = None  # the description of work whose data are lacking
    lacking: SavedData | None = None  # those data, with an empty file
    forgotten: bool = False


DRAFT, OPENED = "draft", "opened"  # the lesson that the visitor is writing, and the last from a file or a link


@dataclass
class Lessons:
    """While a step is on show, the visitor's settings and data are the step's, and their own wait in `work`."""

    own: dict[str, SavedAnalysis] = field(default_factory=dict)  # by DRAFT and OPENED
    work: SavedAnalysis | None = None  # as the last run outside a lesson left it
    step: str = ""  # such as "3.2" or "draft.1"
    ready: bool = False  # the step's data and settings are in place
    as_set: dict[str, Any] | None = None  # what its page first showed
    approved: set[str] = field(default_factory=set)  # the heavy jobs that it started unasked
    predictions: dict[str, str | float] = field(default_factory=dict)  # by step
    writing: bool = False  # the form for a new step is open


@dataclass
class Visitor:
    settings: dict[Slot, Any] = field(default_factory=dict)
    restored: dict[Slot, Any] = field(default_factory=dict)  # from saved work, until a control has checked them
    saved_defaults: dict[tuple[str, Slot], Any] = field(default_factory=dict)  # by page; they overrule today's
    defaults_version: int | None = None  # of the saved work, for pages that it never visited
    shown: dict[str, Shown] = field(default_factory=dict)  # by page, in its last run
    link: dict[str, str] = field(default_factory=dict)  # values from a link that no control has asked for yet
    link_is_old: bool = False  # it has no version, so what it leaves out is at the first release's default
    page: str | None = None
    on_screen: set[str] = field(default_factory=set)  # the keys of the widgets that the browser is sure to hold
    chosen: Source | None = None  # None until the visitor chooses: each page then opens on its own example
    own: Source | None = None  # the last upload or paste, kept while an example is shown
    files: dict[str, File] = field(default_factory=dict)  # uploads besides the data, by the id of their control
    carried: CarriedGuess | None = None
    title: str = ""
    notes: str = ""
    texts: dict[str, SavedFile] = field(default_factory=dict)  # pasted data as last saved; encoding them is slow
    keeping: Keeping = field(default_factory=Keeping)
    lessons: Lessons = field(default_factory=Lessons)
    express: Express = field(default_factory=Express)
    estimates: dict[str, float] = field(default_factory=dict)  # seconds, for heavy jobs
    approved: set[str] = field(default_factory=set)
    go_ahead: GoAhead | None = None  # the last that was given
    last: "RunRecord | None" = None  # the last run that came to its end
    computed: set[str] = field(default_factory=set)  # the keys of what they have put in the shared cache

    def drop_results(self) -> None:
        """While they are away. Should they come back, all but heavy work is soon done again."""
        if self.last and self.last.results and not self.approved:
            self.last = RunRecord(self.last.page, self)

    def __del__(self) -> None:
        if self.own or self.files or self.lessons.own or self.keeping.transfer.offered:
            departures.leave_behind(self.computed)


@dataclass
class RunRecord:
    """The record of one run, from which the link, the report and the script are made."""

    page: str
    visitor: Visitor
    notices: Any = None  # the container at the top of the page
    answer_place: Any = None
    warnings_place: Any = None
    views_place: Any = None  # for the tabs, if they stand above the answer
    withheld: bool = False  # the page waits for a prediction
    lesson: SavedAnalysis | None = None  # the one on show, which Save and Share then give
    projector: bool = False
    data_key: str = ""
    data_is_public: bool = True
    data_notes: tuple[str, ...] = ()  # what was guessed or left out in reading
    columns: list[Any] = field(default_factory=list)  # those in use
    link: dict[str, str] = field(default_factory=dict)
    unlinked: list[str] = field(default_factory=list)  # what a link to this page can't carry
    settings: dict[str, str] = field(default_factory=dict)  # in words
    shown: Shown = field(default_factory=dict)
    widgets: set[str] = field(default_factory=set)  # their keys
    views: dict[str, str] = field(default_factory=dict)  # the tabs' titles, by id
    draw_view: Callable[[str], None] | None = None
    view: str | None = None  # the one being drawn
    folded: bool = False  # within a closed section, where settings have no widgets
    offstage: bool = False  # it is drawn only for the report
    results: dict[str, Any] = field(default_factory=dict)  # kept for the next run, whatever the shared cache drops
    rows: dict[str, KeptRow] = field(default_factory=dict)  # by label
    values: dict[str, tuple[Recipe[Any], Any]] = field(default_factory=dict)  # other numbers on the page
    charts: list[Figure] = field(default_factory=list)
    blocks: list[str | Figure] = field(default_factory=list)  # safe HTML and charts, in the page's order
    main_blocks: int = 0  # how many of them stand above the tabs
    answer: str = ""  # safe HTML
    warnings: list[str] = field(default_factory=list)  # those at the top
    mends: dict[str, list[Mend]] = field(default_factory=dict)  # by the kind of warning
    methods: list[str] = field(default_factory=list)
    noted: set[str] = field(default_factory=set)
    noted_above: set[str] = field(default_factory=set)  # outside the tabs


_record: ContextVar[RunRecord] = ContextVar("record")


def visitor() -> Visitor:
    """Also safe in a widget's callback, which runs before the page does."""
    if "visitor" not in st.session_state:
        st.session_state["visitor"] = Visitor()
    found: Visitor = st.session_state["visitor"]
    return found


def choose_source(source: Source) -> None:
    """Make these the data on every page."""
    visitor().chosen = source
    visitor().keeping.lacks_data = False
    if not source.is_public:
        visitor().own = source


def begin(page: str) -> RunRecord:
    _record.set(RunRecord(page, visitor()))
    return this_run()


@contextmanager
def recording(record: RunRecord) -> Iterator[None]:
    token = _record.set(record)
    try:
        yield
    finally:
        _record.reset(token)


def this_run() -> RunRecord:
    return _record.get()
