"""Delicado's (1994) posterior as m grows, on common random numbers.

One seed already gives nested random subsamples, and the same parametric bootstrap. A resample needs more: here its j-th
pick has the same rank among the sorted rows, whatever their number.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from ..core import CHUNK_CELLS, Floats, Seed, generator, split_seed, track
from .models import NormalLocation, NormalScale
from .posterior import BootstrapPrior, bootstrap_prior
from .split import NoSpread


def sweep_rows(
    x: Any, sizes: Sequence[int], *, model: Any, rng: Seed = None, **options: Any
) -> dict[int, BootstrapPrior]:
    """`bootstrap_prior` for each m of the sizes, but for those whose bootstrap has no spread."""
    if common := _COMMON.get(type(model)):
        model = common(**vars(model))
    (seed,), found = split_seed(rng, 1), {}
    for m in track(sizes, [m + 100 for m in sizes]):
        with suppress(NoSpread):
            found[m] = bootstrap_prior(x, m, model=model, rng=seed, **(options if m else {}))
    return found


def _common_means(terms: Floats, draws: int, rng: Seed) -> Floats:
    stream, ordered, total = generator(rng), np.sort(terms), np.zeros(draws)
    step = max(1, CHUNK_CELLS // draws)
    for start in track(range(0, terms.size, step)):
        places = stream.random((min(step, terms.size - start), draws))
        total += ordered[(places * terms.size).astype(np.intp)].sum(axis=0)
    return total / terms.size


class _CommonLocation(NormalLocation):
    def replicate(self, z: Floats, draws: int, rng: Seed) -> Floats:
        return _common_means(z, draws, rng)


class _CommonScale(NormalScale):
    def replicate(self, z: Floats, draws: int, rng: Seed) -> Floats:
        with np.errstate(divide="ignore"):
            return np.asarray(np.log(_common_means(np.square(z), draws, rng)) / 2)


_COMMON: dict[type, type] = {NormalLocation: _CommonLocation, NormalScale: _CommonScale}
