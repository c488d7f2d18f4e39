"""The level, the number of draws and the seed, which every method page ends its sidebar with."""

from dataclasses import dataclass
from typing import TypedDict

import streamlit as st

from ui.runtime import settings
from ui.runtime.visit import this_run

from . import digits

_LEVELS = (0.5, 0.8, 0.9, 0.95, 0.99)
_DRAWS = (200, 500, 1000, 2000, 4000, 10_000, 25_000, 50_000, 100_000, 250_000, 1_000_000)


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


def choose_precision(*, draws: int = 10_000, level: float = 0.95) -> Precision:
    """`draws` and `level` are the page's defaults."""
    level = choose_level(level)
    count = settings.scale("draws", "Number of draws", _DRAWS, draws, help="More draws, less Monte Carlo error.")
    return Precision(level, int(count), choose_seed())
