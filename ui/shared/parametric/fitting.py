"""A parametric model fitted to the chosen columns, and the columns that hold counts."""

import re
from dataclasses import dataclass
from typing import Any

from engine.dirichlet import id_columns
from engine.parametric import ParametricModel
from ui.runtime import messages
from ui.runtime.jobs import run
from ui.runtime.recipe import Recipe, named
from ui.shared.data import Data

_SIZE_NAMES = {
    "poisson": re.compile(
        r"exposure( time)?|pop(ulation)?|pyears|pyrs|(person|patient) ?(years|months|days|time)|follow ?up( .*)?|"
        r".*at risk|(years|months|weeks|days|hours|time) (observed|followed|exposed)"
    ),
    "binomial": re.compile(r"(n |number of )?(trials|attempts|tries)|out of|total|n|tested"),
}


@dataclass(frozen=True)
class ChosenModel:
    recipe: Recipe[ParametricModel]
    model: ParametricModel
    columns: list[Any]


@dataclass(frozen=True)
class ChosenQuantity:
    argument: Any  # for the engine
    name: str  # for the middle of a sentence


def fit(recipe: Recipe[ParametricModel], *columns: Any) -> ChosenModel:
    """Data that the model can't take are reported beside the controls."""
    with messages.beside():
        return ChosenModel(named("model", recipe), run(recipe), list(columns))


def count_columns(data: Data) -> list[Any]:
    """Those whose first rows are whole numbers from 0 up, the smallest counts first. An id is no count."""
    heads = {name: data.frame[name].head(1000).dropna() for name in data.number_columns()}
    ids = () if data.source.is_public or len(heads) == 1 else id_columns(data.frame)
    heads = {name: head for name, head in heads.items() if name not in ids}
    counts = [name for name, head in heads.items() if head.nunique() > 1 and ((head >= 0) & (head % 1 == 0)).all()]
    return sorted(counts, key=lambda name: (heads[name].is_unique, heads[name].mean()))


def choose_counts(data: Data, kind: str, guess: Any = None) -> tuple[Any, Any]:
    """The column of counts, and that of the exposure or trials if there is one."""
    if guess is None and "count" not in data.roles:
        counts = count_columns(data)
        varied = [name for name in counts if kind == "poisson" and data.frame[name].head(1000).nunique() > 2]
        guess = next(iter(counts if data.source.is_public else varied or counts), None)
    count = data.column("count", "Counts" if kind == "poisson" else "Outcome, or successes", "count", guess=guess)
    id, label, about = {
        "poisson": ("exposure", "Exposure", "The time or size over which each row was counted; without it, 1."),
        "binomial": ("trials", "Out of trials", "Without it, each row is one trial with two possible values."),
    }[kind]
    size = None if data.source.is_public else _likely_size(data, count, kind)
    return count, data.column(id, label, id, guess=size, optional=True, exclude=[count], help=about)


def _likely_size(data: Data, count: Any, kind: str) -> Any:
    """A column that is named like an exposure or a number of trials, and whose values could be that."""
    if count not in (numbers := data.number_columns()):
        return None
    for name in numbers:
        if name != count and _SIZE_NAMES[kind].fullmatch(" ".join(re.findall("[a-z]+", str(name).lower()))):
            counts, sizes = data.frame[count], data.frame[name]
            if kind == "poisson":
                possible = sizes.nunique() > 2 and not ((sizes <= 0) & (counts > 0)).any()
            else:
                possible = counts.max() > 1 and not ((sizes < counts) | (sizes % 1 > 0)).any()
            if possible:
                return name
    return None
