"""Where the data come from: an example, a simulated population, an uploaded file or pasted text."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any

from engine import InputError, Table
from engine.core import cached_property
from engine.data import EXAMPLES, POPULATIONS, TableStep, apply_step, arguments, check_steps

from .recipe import File, Recipe, bl, digest, evaluate, named

_SIMULATED = "sim_"
_ENTERED = {"typed data": "Your typed data", "counts": "Your counts"}  # pasted text that was made for the visitor
_MOST_LINKED_CELLS = 2_000_000  # anyone can write a link, so it may not make much more of an example than it is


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

    @cached_property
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
        return f"Your file: {self.name}" if self.kind == "upload" else _ENTERED.get(self.name, "Your pasted data")

    @property
    def roles(self) -> Mapping[str, Any]:
        """Which column plays which part; unknown for the visitor's own data."""
        return reduce(_roles_after, self.steps, self._first_roles())

    def _first_roles(self) -> Mapping[str, Any]:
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
        return self._read_own

    @cached_property
    def _read_own(self) -> Recipe[Table]:
        """Written down once, since that takes a digest of all the pasted text."""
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


def _roles_after(roles: Mapping[str, Any], step: TableStep) -> Mapping[str, Any]:
    """A column keeps its part under a new name or scale, and loses it when the table changes shape."""
    method, given = step[0], arguments(step)
    if method in ("to_long", "to_wide"):
        return {}
    old = given["column"] if method == "rename" else given.get("instead_of")

    def follow(name: Any) -> Any:
        return given["name"] if old is not None and name == old else name

    return {role: [*map(follow, held)] if isinstance(held, list) else follow(held) for role, held in roles.items()}


PUBLIC = {
    source.id: source
    for source in (
        *(Source("example", name) for name in EXAMPLES),
        *(Source("simulated", name) for name in POPULATIONS),
    )
}


def from_link(id: str, steps: str | None) -> Source:
    """The data that a link names. A link may take the steps in `STEPS`, and call nothing else."""
    if id not in PUBLIC:
        raise InputError(f"The link names data “{id[:40]}” that Bootlab doesn't have, so the page's own are shown.")
    if steps is None:
        return PUBLIC[id]
    try:
        return replace(PUBLIC[id], steps=_tried(PUBLIC[id], steps))
    except InputError as error:
        raise InputError(
            f"The link's “steps” setting is not valid, so the page's own data are shown. {error}"
        ) from None


def _tried(source: Source, written: str) -> tuple[TableStep, ...]:
    try:
        parsed = json.loads(written)
    except (ValueError, RecursionError):
        raise InputError("It is cut short, or is not JSON.") from None
    steps = check_steps(parsed)
    table: Table = evaluate(source.read(), lambda key, compute: compute())
    for step in steps:
        table = apply_step(table, step)
        if table.frame.size > _MOST_LINKED_CELLS:
            raise InputError(f"It makes a table of more than {_MOST_LINKED_CELLS:,} cells.")
    return steps
