"""Where the data come from: an example, a simulated population, an uploaded file or pasted text."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from engine import InputError, Table
from engine.data import EXAMPLES, POPULATIONS

from .recipe import File, Recipe, bl, digest, evaluate, named

TableStep = tuple[str, tuple[Any, ...], dict[str, Any]]  # a method of Table, and its plain arguments
_SIMULATED = "sim_"
_LINKED_STEPS = ("where", "without", "between", "expand")


@dataclass(frozen=True, eq=False)
class Source:
    kind: str  # "example", "simulated", "upload" or "paste"
    name: str  # the example's or population's id, or the file's name
    content: File | str | None = None  # the file, or the pasted text
    overrides: Mapping[str, Any] = field(default_factory=dict)  # keywords of read_table
    steps: tuple[TableStep, ...] = ()  # applied after reading

    @property
    def is_public(self) -> bool:
        return self.content is None

    @property
    def id(self) -> str:
        """Its name in links. The visitor's own data have none."""
        return {"example": self.name, "simulated": _SIMULATED + self.name}.get(self.kind, "own")

    @property
    def key(self) -> str:
        """What the settings that belong to these data are kept under."""
        if self.content is None:
            return self.id
        sheet = f" {self.overrides['sheet']}" if "sheet" in self.overrides else ""
        return "own " + (self.content.key if isinstance(self.content, File) else digest(self.content)) + sheet

    @property
    def title(self) -> str:
        if self.kind == "example":
            return EXAMPLES[self.name].title
        if self.kind == "simulated":
            return f"Simulated: {POPULATIONS[self.name].title}"
        return f"Your file: {self.name}" if self.kind == "upload" else "Your pasted data"

    @property
    def roles(self) -> Mapping[str, Any]:
        """Which column plays which part; unknown for the visitor's own data."""
        if self.kind == "simulated":
            pairs = {"second": "y", "response": "y", "covariates": ["x"]} if self.name == "pairs" else {}
            return {"value": "x", **pairs}
        return EXAMPLES[self.name].roles if self.kind == "example" else {}

    def read(self, n: int = 30, sample: int = 1) -> Recipe[Table]:
        """The Table before any step. `n` and `sample`, a seed, are for simulated data."""
        if self.kind == "example":
            return bl.load_example(self.name)
        if self.kind == "simulated":
            return bl.simulate(self.name, n, rng=sample)
        if isinstance(self.content, File):
            return bl.read_table(self.content.as_bytes(), name=self.name, **self.overrides)
        return bl.read_table(text=self.content, **self.overrides)

    def table(self, n: int = 30, sample: int = 1) -> Recipe[Table]:
        table = self.read(n, sample)
        for method, args, kwargs in self.steps:
            table = getattr(table, method)(*args, **kwargs)
        return named("table", table)

    def overriding(self, option: str, value: Any) -> "Source":
        """With one keyword of `read_table` changed; None or an empty value leaves it to the reader again."""
        if option == "sheet":  # nothing that was set for one sheet suits another
            return replace(self, overrides={} if value is None else {option: value}, steps=())
        changed = {**self.overrides, option: value}
        return replace(self, overrides={key: new for key, new in changed.items() if new not in (None, [], {})})

    def then(self, method: str, *args: Any, **kwargs: Any) -> "Source":
        return replace(self, steps=(*self.steps, (method, args, kwargs)))

    def link(self) -> dict[str, str]:
        if not self.is_public:
            return {}
        return {"data": self.id} | ({"steps": json.dumps(self.steps, separators=(",", ":"))} if self.steps else {})


PUBLIC = {
    source.id: source
    for source in (
        *(Source("example", name) for name in EXAMPLES),
        *(Source("simulated", name) for name in POPULATIONS),
    )
}


def from_link(id: str, steps: str | None) -> Source:
    """The data that a link names. A link may filter or repeat rows, and call nothing else."""
    if id not in PUBLIC:
        raise InputError(f"The link names data “{id[:40]}” that Bootlab doesn't have, so the page's own are shown.")
    if steps is None:
        return PUBLIC[id]
    try:
        filters = tuple((method, tuple(args), dict(kwargs)) for method, args, kwargs in json.loads(steps))
        source = Source(PUBLIC[id].kind, PUBLIC[id].name, steps=filters)
        if all(step[0] in _LINKED_STEPS for step in filters) and isinstance(_trial(source), Table):
            return source
    except (ValueError, TypeError, OverflowError, RecursionError):
        pass
    raise InputError("The link's row filter is not valid, so the page's own data are shown.")


def _trial(source: Source) -> Any:
    return evaluate(source.table(), lambda key, compute: compute())
