"""Engine calls written down instead of made.

`bl.one_sample(x, "mean", rng=1)` here builds a Recipe. The one description gives the result (`jobs.run`), the key
under which it is cached, and the line of the exported script, so the three can't drift apart.
"""

import hashlib
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import scipy.stats

import engine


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


@dataclass(frozen=True, eq=False)
class Step:
    kind: str  # "root", "attribute", "item" or "call"
    target: Any  # the Recipe that the step is applied to; for a root, a module or function
    detail: Any  # the root's or attribute's name, the item, or (args, kwargs)
    key: str
    name: str | None = None  # of its variable in a script


class Recipe:
    """Attributes, items and calls of a Recipe are Recipes, so it has no public names of its own."""

    __slots__ = ("_step",)

    def __init__(self, step: Step) -> None:
        self._step = step

    def _then(self, kind: str, detail: Any) -> "Recipe":
        text = literal(detail, lambda part: f"<{part.key if isinstance(part, File) else key_of(part)}>")
        return Recipe(Step(kind, self, detail, digest(f"{self._step.key} {kind} {text}")))

    def __getattr__(self, name: str) -> "Recipe":
        if name.startswith("_") or (self._step.target is engine and name not in engine.__all__):
            raise AttributeError(f"{name} is not public, so a script could not call it")
        return self._then("attribute", name)

    def __getitem__(self, item: Any) -> "Recipe":
        return self._then("item", item)

    def __call__(self, /, *args: Any, **kwargs: Any) -> "Recipe":
        return self._then("call", (args, kwargs))

    def __iter__(self) -> Iterator[Any]:
        raise TypeError("A Recipe has no items until it is run")


bl = Recipe(Step("root", engine, "bl", "bl"))
stats = Recipe(Step("root", scipy.stats, "stats", "stats"))


def private(function: Callable[..., Any]) -> Recipe:
    """A module-level function whose calls are cached and watched like the engine's, but can't go into a script."""
    return Recipe(Step("root", function, None, f"{function.__module__}.{function.__qualname__}"))


def named(name: str, recipe: Recipe) -> Recipe:
    """The same recipe, with a variable of its own in scripts."""
    step = step_of(recipe)
    return Recipe(Step(step.kind, step.target, step.detail, step.key, name))


def step_of(recipe: Recipe) -> Step:
    return recipe._step


def key_of(recipe: Recipe) -> str:
    return recipe._step.key


def literal(value: Any, spell: Callable[[Any], str]) -> str:
    """Python source for a plain value. `spell` writes the Recipes and Files inside it."""
    if isinstance(value, Recipe | File):
        return spell(value)
    if isinstance(value, np.generic | np.ndarray):
        return literal(value.tolist(), spell)
    if isinstance(value, float) and not math.isfinite(value):
        return f'float("{value}")'
    if isinstance(value, str):
        text = repr(value)
        return f'"{text[1:-1]}"' if '"' not in text else text
    if value is None or isinstance(value, int | float):
        return repr(value)
    if isinstance(value, dict):
        return "{" + ", ".join(f"{literal(k, spell)}: {literal(v, spell)}" for k, v in value.items()) + "}"
    if isinstance(value, list | tuple):
        items = ", ".join(literal(item, spell) for item in value)
        return f"[{items}]" if isinstance(value, list) else f"({items}{',' if len(value) == 1 else ''})"
    raise TypeError(f"A recipe takes plain values and other recipes, not {type(value).__name__}")


def evaluate(value: Any, remember: Callable[[str, Callable[[], Any]], Any]) -> Any:
    """The value with every Recipe in it carried out. Each call goes through `remember(key, compute)`."""
    if isinstance(value, File):
        return value.content
    if type(value) is dict:
        return {name: evaluate(item, remember) for name, item in value.items()}
    if type(value) in (list, tuple):
        return type(value)(evaluate(item, remember) for item in value)
    if not isinstance(value, Recipe):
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
