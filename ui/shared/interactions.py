"""Interactions among a model's covariates: the control, and what a coefficient means beside them."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any

from engine.data import Design, level_name
from ui.runtime import settings
from ui.runtime.folds import Fold

_ABOUT = "Lets the effect of one covariate depend on the other, as with a separate slope for each group."


def choose_interactions(covariates: Sequence[Any]) -> dict[str, Any]:
    """The keyword for the model's call, or {} for no interactions. A single covariate gets no control."""
    # A pair's id doesn't depend on the order of the covariates, so reordering them keeps the choice.
    pairs = {":".join(sorted(map(str, pair))): pair for pair in combinations(covariates, 2)}
    if not pairs:
        return {}
    words = {id: " × ".join(map(str, pair)) for id, pair in pairs.items()}
    with Fold("Interactions"):
        chosen = settings.several("interactions", "Pairs that interact", words, [], of_data=True, help=_ABOUT)
    return {"interactions": [pairs[id] for id in chosen]} if chosen else {}


def holds_where(design: Design, coefficient: str) -> str:
    """Where a coefficient holds, such as "dose = 0 and supp = juice"; empty if no interaction limits it."""
    return " and ".join(
        f"{name} = {level_name(design.levels[name][0]) if name in design.levels else 0}"
        for name in design.held_at_base(coefficient)
    )
