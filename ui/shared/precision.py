"""The level, the number of draws and the seed, which every method page ends its sidebar with."""

from dataclasses import dataclass
from typing import TypedDict

import streamlit as st

from ui.runtime import settings
from ui.runtime.visit import this_run

from . import digits, draw_budget, text

_LEVELS = (0.5, 0.8, 0.9, 0.95, 0.99)
_DRAWS = (200, 500, 1000, 2000, 4000, 10_000, 25_000, 50_000, 100_000, 250_000, 1_000_000)
_USUAL_RESULTS = 8


class Sampling(TypedDict):
    draws: int
    rng: int


@dataclass(frozen=True)
class Precision:
    level: float
    draws: int
    seed: int

    @property
    def sampling(self) -> Sampling:
        """The keywords that every random call takes."""
        return {"draws": self.draws, "rng": self.seed}


def choose_level(default: float = 0.95) -> float:
    return settings.scale("level", "Interval level", _LEVELS, default, words=digits.level_name, shared=True)


def choose_seed() -> int:
    with st.container(horizontal=True, wrap=False, vertical_alignment="bottom"):
        seed = settings.count("seed", "Seed", 1, shared=True)
        st.button("New draws", on_click=settings.put("seed", shared=True), args=(seed % 10**9 + 1,))
    this_run().link["seed"] = str(seed)
    return seed


def choose_precision(*, draws: int = 10_000, level: float = 0.95, results: int | None = _USUAL_RESULTS) -> Precision:
    """`draws` and `level` are the page's defaults.

    `results` is how many sets of draws it may hold at once, or None if it bounds their memory itself.
    """
    level = choose_level(level)
    count = settings.scale("draws", "Number of draws", _DRAWS, draws, help="More draws, less Monte Carlo error.")
    seed = choose_seed()
    if results is not None:
        count = _within_memory(int(count), max(results, _USUAL_RESULTS))
    return Precision(level, int(count), seed)


def _within_memory(asked: int, results: int) -> int:
    used = min(asked, draw_budget.room_on_page(results))
    for note in draw_budget.fewer_notes("the page", used, asked):
        text.hint(note)
        this_run().settings["Number of draws"] = f"{used:,} of the {asked:,} asked for"
    draw_budget.ask_for_room(used, results)
    return used
