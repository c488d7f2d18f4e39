"""The draws behind the studentized bootstrap interval. Efron (1981), section 9."""

import math
import pickle
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core import Floats, InputError, sample, track
from .design_influence import UnitSums
from .effects import combine, slopes
from .estimand import Estimand
from .functional import OfMeans
from .samples import Sample
from .schemes import Resampling

_MOST_ONE_BY_ONE = 2000  # resamples, where each needs its own influence values


@dataclass(frozen=True, eq=False)
class Pivots:
    """Gives the estimate's standard error and draws of (θ* − θ̂) / se*, for one sample or the effect between two."""

    estimands: Sequence[Estimand]
    seeds: Sequence[int]
    draws: int
    effect: str = "difference"

    @classmethod
    def after(cls, estimands: Sequence[Estimand], drawn: Sequence[Floats], effect: str = "difference") -> "Pivots":
        """Seeded by the draws already made, so that the caller's generator is left where it was."""
        return cls(estimands, [zlib.crc32(values[:4096].tobytes()) for values in drawn], drawn[0].size, effect)

    def __call__(self) -> tuple[float, Floats]:
        if not self.estimands:
            raise InputError("These draws were pickled without their statistic, so they have no studentized interval.")
        own = [(part.estimate, part.sample.standard_error(part.statistic)) for part in self.estimands]
        drawn = [
            self._resampled(part, seed) for part, seed in track(list(zip(self.estimands, self.seeds, strict=True)))
        ]
        with np.errstate(divide="ignore", invalid="ignore"):
            (estimate, error), (values, errors) = self._combined(np.array(own)), self._combined(np.array(drawn))
            if not 0 < error < math.inf:
                return 0.0, values
            # Rounding must pass neither for a move nor for spread.
            moves, errors = (np.where(np.abs(part) < 1e-7 * error, 0, part) for part in (values - estimate, errors))
            return float(error), np.where((moves == 0) | np.isinf(moves), moves, moves / errors)

    def _resampled(self, part: Estimand, seed: int) -> Floats:
        quick = isinstance(part.statistic, OfMeans)
        scheme, draws = Resampling(part.mixture), self.draws if quick else min(self.draws, _MOST_ONE_BY_ONE)
        statistic, points, design = part.statistic, part.sample.points, part.sample.design
        sums = UnitSums(statistic, points, design) if design and isinstance(statistic, OfMeans) else None

        def draw(rng: np.random.Generator, size: int) -> Floats:
            if design is None:
                return part.sample.with_errors(statistic, scheme.draw(rng, size).weights)
            counts = design.multipliers(rng, size, resample=True)
            if sums is not None:
                return sums.with_errors(counts)
            resamples = (Sample(points[rows], design=own) for rows, own in map(design.resampled, counts))
            return np.array([(each.plug_in(statistic), each.standard_error(statistic)) for each in resamples])

        units = part.sample.n if sums is None else sums.design.count
        return sample(draw, draws, width=units * (2 if quick else 50), rng=seed).T

    def _combined(self, parts: Floats) -> tuple[Any, Any]:
        """From each sample's value and standard error to the effect's."""
        values, errors = parts[:, 0], parts[:, 1]
        moves = [np.abs(slope * error) for slope, error in zip(slopes(self.effect, list(values)), errors, strict=True)]
        return combine(self.effect, list(values)), np.hypot.reduce(moves)

    def __reduce__(self) -> tuple[Any, ...]:
        """A caller's lambda can't be pickled, which must not keep the draws from being."""
        try:
            pickle.dumps([part.statistic for part in self.estimands])
        except (pickle.PicklingError, AttributeError, TypeError):
            return Pivots, ((), (), 0)
        return Pivots, (self.estimands, self.seeds, self.draws, self.effect)
