"""The Beta process posterior of Hjort (1991), (8.8), as the prior's weight grows, on common random numbers.

One seed is not enough for that, since the weight decides how time is cut into cells, and how much of the stream a beta
variate takes. Here all weights have the same cells, and each cell the same two gamma variates.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import expit

from ...core import CommonGammas, Floats, Ints, Seed, generator, split_seed, track
from ..grid import CurveGrid, beta_shapes
from ..prior import BetaProcessPrior
from ..risk_sets import RiskSets
from ..schemes import product_moments
from ..steps import HazardSteps, make_steps
from .groups import SurvivalGroups
from .random_curves import RandomCurves

_MOST_CELLS = 400_000  # times draws, in all the groups of one frame
_FEWEST_DRAWS = 400


def sweep_weight(
    groups: Mapping[Any, RiskSets], prior: BetaProcessPrior, factors: Sequence[float], *, draws: int, rng: Seed = None
) -> Iterator[SurvivalGroups]:
    """The groups' posteriors with c(t) multiplied by each of the positive factors. Many cells get fewer draws."""
    steps = {group: make_steps(risk_sets, prior) for group, risk_sets in groups.items()}
    edges = {
        group: np.union1d(*(_grid(steps[group], one, factor).edges for factor in (min(factors), max(factors))))
        for group, one in groups.items()
    }
    draws = min(draws, max(_FEWEST_DRAWS, _MOST_CELLS // sum(map(len, edges.values()))))
    pairing, common, *seeds = split_seed(rng, len(groups) + 2)
    stream = generator(common)
    gammas = {group: CommonGammas(stream, (2, len(cuts) - 1, draws)) for group, cuts in edges.items()}
    for factor in track(factors):
        curves = {}
        for (group, one), seed in zip(groups.items(), seeds, strict=True):
            scheme = _CommonBetas(_grid(steps[group], one, factor, edges[group]), gammas[group])
            curves[group] = RandomCurves.draw("beta_process", one, scheme, draws, seed, ())
        yield SurvivalGroups(curves, (), pairing)


def _grid(steps: HazardSteps, risk_sets: RiskSets, factor: float, edges: Ints | None = None) -> CurveGrid:
    steps = replace(steps, weight=factor * steps.weight)
    return CurveGrid.of(steps, product_moments(steps, 1 / (steps.weight + steps.risk + 1)), risk_sets.last, edges)


@dataclass
class _CommonBetas:
    grid: CurveGrid
    gammas: CommonGammas  # of shape (2, cells, draws)
    width: float = 1  # so that all the draws are one chunk
    exponential: bool = False
    exact_mean: bool = True

    def draw(self, rng: np.random.Generator, size: int) -> Floats:
        shapes = np.stack(beta_shapes(self.grid.moments.decay, self.grid.moments.spread))
        ended, spared = self.gammas.logs(shapes[..., None])
        return np.asarray(expit(ended - spared)).reshape(len(self.grid), size)
