"""The misspecification check of Delicado (1994), section 4 and Figure 3."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..core import (
    Floats,
    GridLaw,
    Notes,
    Seed,
    check_count,
    check_draws,
    generator,
    info,
    split_seed,
    threads,
    track,
    warning,
    with_warnings,
)
from ..data import check_rows
from .custom import CustomLikelihood
from .grid_draws import l1_distance
from .models import AssumedLikelihood, NormalLocation
from .split import NoSpread, StandardisedData, check_settings, prepare

LEVEL = 0.95
LARGEST_SIMULATED = 1000  # the envelope only narrows a little past this n, while its cost keeps growing
_STEPS = 5


@dataclass(frozen=True, eq=False)
class LikelihoodCheck:
    """The result of `check_likelihood`.

    Attributes
    ----------
    table : DataFrame
        A row for each ``m``: the data's ``distance``, and the envelope's ``low``, ``typical`` and ``high``.
    p_value : float
        The share of samples from the model that stray as far as the data.
    fits : bool
        Whether the data's distances stay under the envelope's top.
    verdict : str
        The same in words.
    notes : tuple of Note
        What to know before relying on the result.

    References
    ----------
    Delicado (1994), section 4.

    Examples
    --------
    >>> speed = bl.load_example("michelson")["speed"]
    >>> check = bl.check_likelihood(speed, model=bl.NormalLocation(sd=20), simulations=19, draws=200, rng=1)
    >>> check.table["m"].tolist()
    [0, 20, 40, 60, 80, 100]
    """

    table: pd.DataFrame
    p_value: float
    fits: bool
    verdict: str
    notes: Notes

    def __repr__(self) -> str:
        return with_warnings(f"LikelihoodCheck(fits={self.fits}, p_value={self.p_value:.3g})", self.notes)


def subsample_sizes(n: int, steps: int = _STEPS) -> list[int]:
    """Evenly spaced m from 0 to n, without 1."""
    return sorted({round(n * step / steps) for step in range(steps + 1)} - {1})


def distances(
    sample: StandardisedData,
    sizes: Sequence[int],
    method: str,
    subsample: str,
    draws: int,
    rng: Seed,
    targets: Sequence[GridLaw],
) -> Floats:
    """The L1 distance from the posterior at each m (rows) to each target (columns)."""
    stream, found = generator(rng), np.empty((len(sizes), len(targets)))
    for row, m in enumerate(track(sizes, [m + 100 for m in sizes])):
        try:
            if m:
                posterior = sample.split(sample.choose(m, subsample, stream), method, draws, stream).posterior()
            else:
                posterior = sample.flat_posterior()
            found[row] = [l1_distance(posterior, target) for target in targets]
        except NoSpread:
            found[row] = 2  # a prior on one point shares no mass with a density
    return found


def check_likelihood(
    x: Any,
    *,
    model: AssumedLikelihood | CustomLikelihood | None = None,
    method: str = "pivotal",
    subsample: str = "quantile",
    simulations: int = 199,
    draws: int = 1000,
    rng: Seed = None,
) -> LikelihoodCheck:
    """Whether the posterior moves with m more than it would if the assumed likelihood were right.

    The L1 distance from the flat-prior posterior is taken against m, for the data and for samples from the model. The
    envelope's top is simultaneous: 95% of the simulated curves stay under it at every m.

    Parameters
    ----------
    x : array_like
        One column of numbers.
    model : NormalLocation, ShiftedExponential, NormalScale or CustomLikelihood, optional
        The assumed likelihood; ``NormalLocation(sd=1)`` unless given.
    method : {"pivotal", "direct"}, default "pivotal"
        Direct takes the smoothed bootstrap density as the prior. Pivotal reflects it about the estimate.
    subsample : {"quantile", "random"}, default "quantile"
        The rows for the prior match the data's quantiles, or are picked at random.
    simulations : int, default 199
        The samples from the model.
    draws : int, default 1,000
        The replications for each prior.
    rng : int, numpy.random.Generator or None
        The seed. The same seed gives the same numbers.

    Returns
    -------
    LikelihoodCheck
        The distances, their envelope and the verdict.

    References
    ----------
    Delicado (1994), section 4 and Figure 3.

    Examples
    --------
    >>> speed = bl.load_example("michelson")["speed"]
    >>> check = bl.check_likelihood(speed, model=bl.NormalLocation(sd=20), simulations=19, draws=200, rng=1)
    >>> check.fits
    False
    """
    model = NormalLocation() if model is None else model
    check_settings(model, method, subsample)
    draws, simulations = check_draws(draws), check_count(simulations, "The number of simulations", at_least=19)
    values, sample, notes = prepare(x, model)
    check_rows(values.size, max(sample.model.fewest_rows, _STEPS))
    n, size = values.size, min(values.size, LARGEST_SIMULATED)

    def curve(data: StandardisedData, seed: Seed) -> Floats:
        sizes = subsample_sizes(data.z.size)[1:]
        return distances(data, sizes, method, subsample, draws, seed, [data.flat_posterior()])[:, 0]

    seeds, curves = split_seed(rng, simulations + 1), []
    for index in track(range(simulations + 1), [n] + [size] * simulations):
        stream = generator(seeds[index])
        if index == 0:
            curves.append(curve(sample, stream))
        else:
            with threads(1):  # too small to repay a pool
                curves.append(curve(StandardisedData.of(sample.model.simulate(size, stream), model), stream))
    observed, simulated = curves[0], np.array(curves[1:])

    typical, scale = np.median(simulated, axis=0), simulated.std(axis=0)
    excess = np.sort(((simulated - typical) / scale).max(axis=1))
    p_value = (1 + np.count_nonzero(excess >= ((observed - typical) / scale).max())) / (simulations + 1)
    high = typical + scale * excess[-math.floor((1 - LEVEL) * (simulations + 1) + 1e-9)]
    columns = {"distance": observed, "low": np.quantile(simulated, 0.025, axis=0), "typical": typical, "high": high}
    table = pd.DataFrame({"m": subsample_sizes(n)} | {name: np.r_[0, column] for name, column in columns.items()})
    fits = bool(np.all(observed <= high))
    verdict = _verdict(sample.model, fits, p_value)
    notes += _notes(sample.model, n) + (() if fits else (warning("lack_of_fit", verdict),))
    return LikelihoodCheck(table, float(p_value), fits, verdict, notes)


def _verdict(model: AssumedLikelihood, fits: bool, p_value: float) -> str:
    if fits:
        return (
            f"No sign of a wrong likelihood: the distances stay within what the assumed {model.title} model gives "
            f"(p = {p_value:.2f}). That does not prove it right."
        )
    return (
        f"The assumed {model.title} likelihood looks wrong: the bootstrap moves the posterior further than it does "
        f"for data from that model (p = {p_value:.3f}). Check the assumed value, and look for outliers."
    )


def _notes(model: AssumedLikelihood, n: int) -> Notes:
    notes = []
    if model.parametric:
        notes.append(
            info(
                "weak_check",
                f"This check is weak for the {model.title} model: its bootstrap is parametric, so it assumes the very "
                "model that is being checked, as Delicado found.",
            )
        )
    if n > LARGEST_SIMULATED:
        notes.append(
            info(
                "envelope_size",
                f"The envelope was simulated with {LARGEST_SIMULATED:,} rows and the same shares m/n. For your {n:,} "
                "rows it would be a little narrower, so the check errs on the side of the model.",
            )
        )
    return tuple(notes)
