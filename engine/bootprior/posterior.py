"""A prior from the bootstrap of m rows, updated by the likelihood of the others. Delicado (1994)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core import DEFAULT_DRAWS, Draws, Floats, GridLaw, InputError, Seed, check_count, check_draws, split_seed, track
from .grid_draws import GridDraws, l1_distance
from .models import AssumedLikelihood, NormalLocation
from .split import NoSpread, Sample, Split, check_settings, prepare

MAX_SUBSAMPLES = 500
_CELLS = 1024
_BATCHES = 20
_CURVE_POINTS = 240
_FEW = 8
_DROP_AT_99 = 3.32  # the fall in a normal log likelihood at the ends of its central 99%


@dataclass(frozen=True, eq=False)
class Curve:
    x: Floats
    density: Floats


@dataclass(frozen=True, eq=False)
class BootstrapPrior:
    posterior: Draws
    flat_posterior: Draws  # from a flat prior and the assumed likelihood of all the rows
    prior: Draws | None  # None at m = 0, where it is flat
    distance: float  # L1, between the two posteriors
    values: Floats  # the usable data
    chosen: Floats  # for each value, the share of the subsamples that it went into
    curves: dict[str, Curve]  # "prior", "likelihood", "posterior" and "flat_posterior", as far as they exist
    notes: tuple[str, ...]


def bootstrap_prior(
    x: Any,
    m: int,
    *,
    model: AssumedLikelihood | None = None,
    method: str = "pivotal",
    subsample: str = "quantile",
    average: int = 1,
    draws: int = DEFAULT_DRAWS,
    rng: Seed = None,
) -> BootstrapPrior:
    """The posterior of the model's parameter, with a prior made by bootstrapping m of the rows `draws` times.

    `method` is "pivotal" or "direct". `subsample` is "quantile", which matches the data's quantiles, or "random";
    `average` random subsamples have their posteriors averaged (section 3). m = 0 gives the flat-prior posterior, and
    m = n the smoothed bootstrap, reflected if pivotal. The model is NormalLocation(sd=1) unless given.
    """
    model = NormalLocation() if model is None else model
    check_settings(model, method, subsample)
    draws = check_draws(draws)
    values, sample, notes = prepare(x, model)
    m, average = _check_m(m, values.size), _check_average(average, subsample)
    flat = sample.flat_posterior()
    estimate = float(sample.axis.parameter(0.0))
    flat_draws = GridDraws.of(flat, draws, estimate=estimate, notes=notes)
    if m == 0:
        curves = {name: _curve(flat) for name in ("likelihood", "posterior", "flat_posterior")}
        return BootstrapPrior(flat_draws, flat_draws, None, 0.0, values, np.zeros(values.size), curves, notes)

    priors: list[GridLaw] = []
    posteriors: list[GridLaw] = []
    chosen, apart, lost, likelihood = np.zeros(values.size), 0, 0.0, None
    seeds = split_seed(rng, 2 * average)
    for index in track(range(average)):
        rows = sample.choose(m, subsample, seeds[2 * index])
        try:
            split = sample.split(rows, method, draws, seeds[2 * index + 1], _BATCHES if average == 1 else 1)
        except NoSpread:
            if index == average - 1 and not priors:
                raise
            continue
        cells = _CELLS if average == 1 else _CELLS // 2
        priors.append(split.prior(cells))
        posteriors.append(split.posterior(cells))
        chosen += rows
        lost += split.lost
        if m < values.size:
            apart += _apart(split, priors[-1])
            likelihood = _likelihood_curve(split) if average == 1 else None

    used = len(priors)
    notes += _notes(sample, m, subsample, average, used, apart, lost / used)
    prior, posterior = GridLaw.average(priors), GridLaw.average(posteriors)
    curves = {"prior": _curve(prior), "posterior": _curve(posterior), "flat_posterior": _curve(flat)}
    return BootstrapPrior(
        GridDraws.of(posterior, draws, estimate=estimate, notes=notes),
        flat_draws,
        GridDraws.of(prior, draws),
        l1_distance(posterior, flat),
        values,
        chosen / used,
        curves if likelihood is None else curves | {"likelihood": likelihood},
        notes,
    )


def _check_m(m: int, n: int) -> int:
    m = check_count(m, "The subsample size m", at_least=0)
    if m == 1:
        raise InputError(
            "With m = 1 every resample is the same single observation, so the bootstrap gives no density. "
            "Use m = 0 for a flat prior, or m = 2 or more."
        )
    if m > n:
        raise InputError(f"The subsample size m ({m:,}) is more than the {n:,} usable rows. Lower it to {n:,} or less.")
    return m


def _check_average(average: int, subsample: str) -> int:
    average = check_count(average, "The number of subsamples to average")
    if average > MAX_SUBSAMPLES:
        raise InputError(f"At most {MAX_SUBSAMPLES} subsamples can be averaged; lower it from {average:,}.")
    if average > 1 and subsample != "random":
        raise InputError("There is only one quantile-matched subsample. To average over several, pick them at random.")
    return average


def _apart(split: Split, prior: GridLaw) -> bool:
    low, high = split.likely_range(_DROP_AT_99)
    start, end = prior.working_quantile([0.005, 0.995])
    return bool(high < start or low > end)


def _notes(sample: Sample, m: int, subsample: str, average: int, used: int, apart: int, lost: float) -> tuple[str, ...]:
    notes = []
    if apart:
        where = "" if used == 1 else f"In {apart} of the {used} subsamples: "
        notes.append(
            f"{where}The prior and the likelihood of the other rows have no overlap: the two parts of the data "
            f"disagree by more than the {sample.model.title} model allows. The posterior then rests on the far tail "
            "of the smoothing kernel and can't be trusted. Look for outliers, check the assumed value, or change m."
        )
    if used < average:
        notes.append(f"{average - used} of the {average} subsamples were left out: their bootstrap has no spread.")
    if lost:
        notes.append(
            f"{100 * lost:.2g}% of the resamples hold only values equal to the assumed mean. Their scale of zero was "
            "left out of the prior."
        )
    if m < _FEW and not sample.model.parametric:
        notes.append(f"A bootstrap of only {m} values is lumpy and too narrow, and so is the prior.")
    if subsample == "random" and average == 1 and m < sample.z.size:
        notes.append(
            "Another random subsample would give another answer, by more than the Monte Carlo error shown. "
            "Average over several to steady it."
        )
    return tuple(notes)


def _drawn(ends: Sequence[float]) -> Floats:
    """Points across a range, with a close pair at the top, where a shifted exponential's density drops to zero."""
    low, high = ends
    hair = 1e-6 * (high - low)
    return np.r_[np.linspace(low, high - hair, _CURVE_POINTS), high + hair]


def _curve(law: GridLaw) -> Curve:
    low, high = law.working_quantile([2e-4, 1 - 2e-4])
    x = law.axis.parameter(_drawn((low, min(high + (high - low) / 50, law.edges[-1]))))
    return Curve(x, law.pdf(x))


def _likelihood_curve(split: Split) -> Curve:
    """Scaled to enclose an area of one where it is drawn; for a scale, its whole area can be infinite."""
    u = _drawn(split.likely_range(7))
    logs = split.sample.model.log_likelihood(split.rest)(u)
    height, axis = np.exp(logs - logs.max()), split.sample.axis
    return Curve(axis.parameter(u), height / np.trapezoid(height * axis.slope(u), u))
