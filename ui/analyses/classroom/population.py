"""The hidden population of a round, each student's sample from it, and the interval that they start from.

All follow from the activity's seed, which stays on the server, so nothing is stored for a student who only looks.
"""

import hashlib
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats

from engine import Interval
from engine.data import POPULATIONS
from ui.runtime.recipe import Recipe, bl

from .plans import Intervals

DECIMALS = 2  # of the truth and of suggested limits, so that a catch can be checked by eye
_DRAWS = 2000


def _stream(*parts: str) -> np.random.Generator:
    return np.random.default_rng(int.from_bytes(hashlib.sha256("\n".join(parts).encode()).digest()))


@dataclass(frozen=True)
class Hidden:
    plan: Intervals
    seed: str

    def _place(self) -> tuple[float, float]:
        """The truth and the standard deviation, both random, so that knowing the shape gives nothing away."""
        rng = _stream(self.seed)
        if self.plan.shape == "coin":
            return round(rng.uniform(0.2, 0.8), DECIMALS), math.nan
        truth = round(rng.uniform(40, 160), DECIMALS)
        return truth, truth * rng.uniform(0.1, 0.2)

    @property
    def truth(self) -> float:
        return self._place()[0]

    def sample(self, student: str) -> list[float]:
        (truth, sd), rng = self._place(), _stream(self.seed, student)
        if self.plan.shape == "coin":
            return list(map(float, rng.random(self.plan.n) < truth))
        law = POPULATIONS[self.plan.shape].law
        centred = law.rvs(self.plan.n, random_state=rng) - getattr(law, self.plan.statistic)()
        return list(map(float, np.round(truth + sd * centred / law.std(), 1)))


def suggestion(plan: Intervals, sample: list[float]) -> Recipe[Interval]:
    if plan.method == "percentile":
        draws: Any = bl.one_sample(sample, plan.statistic, method="efron", draws=_DRAWS, rng=1)
        return draws.interval(plan.level, "percentile")
    return bl.estimate(sample, plan.statistic, level=plan.level, draws=_DRAWS, rng=1).interval


def catches(limits: list[float], truth: float) -> bool:
    return limits[0] <= truth <= limits[1]


def usual_catches(count: int, level: float) -> tuple[int, int]:
    """Of `count` independent intervals that each hold their level, at least 95% of classes catch within this range."""
    low, high = stats.binom.interval(0.95, count, level)
    return int(low), int(high)
