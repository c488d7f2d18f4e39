"""Engine calls written down instead of made.

`bl.one_sample(x, "mean", rng=1)` here builds a recipe. The one description gives the result (`jobs.run`), the key
under which it is cached, and the line of the exported script, so the three can't drift apart.

To the type checker a `Recipe[T]` is the T that it stands for, so it checks the pages' calls against the engine's own
signatures. It can't tell a recipe from its result: pass one through `jobs.run` before reading its value.
"""

import hashlib
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple, TypeAlias, TypeVar, cast

import numpy as np
import scipy.stats

import engine
from engine.core import cached_property

T = TypeVar("T")
Recipe: TypeAlias = Annotated[T, "written down, not yet run"]


def digest(content: str | bytes) -> str:
    raw = content if isinstance(content, bytes) else content.encode(errors="surrogatepass")
    return hashlib.blake2b(raw, digest_size=16).hexdigest()


@dataclass(frozen=True, eq=False)
class File:
    """An uploaded file: the engine gets its bytes, and a script its name."""

    name: str
    content: bytes = field(repr=False)

    @cached_property
    def key(self) -> str:
        return digest(self.content)

    def as_bytes(self) -> Recipe[bytes]:
        return cast(bytes, self)


class Step(NamedTuple):
    kind: str  # "root", "attribute", "item" or "call"
    target: Any  # the Expression that the step is applied to; for a root, a module or function
    detail: Any  # the root's or attribute's name, the item, or (args, kwargs)
    key: str
    name: str | None = None  # of its variable in a script


class Expression:
    """What a recipe is at run time. Attributes, items and calls of an Expression are Expressions,
    so it has no public names of its own.
    """

    __slots__ = ("_step",)

    def __init__(self, step: Step) -> None:
        self._step = step

    def _then(self, kind: str, detail: Any) -> "Expression":
        text = detail if kind == "attribute" else literal(detail, _by_key)
        return Expression(Step(kind, self, detail, digest(f"{self._step.key} {kind} {text}")))

    def __getattr__(self, name: str) -> "Expression":
        if name.startswith("_") or (self._step.target is engine and name not in engine.__all__):
            raise AttributeError(f"{name} is not public, so a script could not call it")
        return self._then("attribute", name)

    def __getitem__(self, item: Any) -> "Expression":
        return self._then("item", item)

    def __call__(self, /, *args: Any, **kwargs: Any) -> "Expression":
        return self._then("call", (args, kwargs))

    def __iter__(self) -> Iterator[Any]:
        raise TypeError("An Expression has no items until it is run")


# A page makes hundreds of these tests at each run, and `A | B` builds its union afresh.
_OF_NUMPY, _SPELT, _SEQUENCES = (np.generic, np.ndarray), (Expression, File), (list, tuple)

if TYPE_CHECKING:
    from scipy import stats as stats

    import engine as bl
else:
    bl = Expression(Step("root", engine, "bl", "bl"))
    stats = Expression(Step("root", scipy.stats, "stats", "stats"))


def private(function: T) -> Recipe[T]:
    """A module-level function whose calls are cached and watched like the engine's, but can't go into a script."""
    plain: Any = function
    return cast(T, Expression(Step("root", plain, None, f"{plain.__module__}.{plain.__qualname__}")))


def named(name: str, recipe: Recipe[T]) -> Recipe[T]:
    """The same recipe, with a variable of its own in scripts."""
    return cast(T, Expression(step_of(recipe)._replace(name=name)))


def step_of(recipe: Recipe[object]) -> Step:
    return cast(Expression, recipe)._step


def key_of(recipe: Recipe[object]) -> str:
    return step_of(recipe).key


def _by_key(part: Expression | File) -> str:
    return f"<{part.key if isinstance(part, File) else part._step.key}>"


def literal(value: Any, spell: Callable[[Any], str]) -> str:
    """Python source for a plain value. `spell` writes the Expressions and Files inside it."""
    if isinstance(value, _OF_NUMPY):
        return literal(value.tolist(), spell)
    if isinstance(value, str):
        text = repr(value)
        return f'"{text[1:-1]}"' if '"' not in text else text
    if isinstance(value, float):
        return repr(value) if math.isfinite(value) else f'float("{value}")'
    if value is None or isinstance(value, int):
        return repr(value)
    if isinstance(value, _SPELT):
        return spell(value)
    if isinstance(value, dict):
        return "{" + ", ".join([f"{literal(k, spell)}: {literal(v, spell)}" for k, v in value.items()]) + "}"
    if isinstance(value, _SEQUENCES):
        items = ", ".join([literal(item, spell) for item in value])
        return f"[{items}]" if isinstance(value, list) else f"({items}{',' if len(value) == 1 else ''})"
    raise TypeError(f"A recipe takes plain values and other recipes, not {type(value).__name__}")


def evaluate(value: Any, remember: Callable[[str, Callable[[], Any]], Any]) -> Any:
    """The value with every Expression in it carried out. Each call goes through `remember(key, compute)`."""
    if isinstance(value, File):
        return value.content
    if type(value) is dict:
        return {name: evaluate(item, remember) for name, item in value.items()}
    if type(value) in (list, tuple):
        return type(value)(evaluate(item, remember) for item in value)
    if not isinstance(value, Expression):
        return value
    step = step_of(value)
    if step.kind == "root":
        return step.target
    if step.kind == "attribute":
        return getattr(evaluate(step.target, remember), step.detail)
    if step.kind == "item":
        return evaluate(step.target, remember)[evaluate(step.detail, remember)]

    def call() -> Any:
        args, kwargs = evaluate(step.detail, remember)
        return evaluate(step.target, remember)(*args, **kwargs)

    return remember(step.key, call)
