"""A prior from the bootstrap of m rows, updated by the likelihood of the others. Delicado (1994)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core import (
    DEFAULT_DRAWS,
    Draws,
    Floats,
    GridLaw,
    InputError,
    Notes,
    Seed,
    check_count,
    check_draws,
    info,
    split_seed,
    track,
    warning,
    with_warnings,
)
from .custom import CustomLikelihood
from .grid_draws import GridDraws, l1_distance
from .models import AssumedLikelihood, NormalLocation
from .split import DataSplit, NoSpread, StandardisedData, check_settings, prepare

MAX_SUBSAMPLES = 500
_CELLS = 1024
_BATCHES = 20
_CURVE_POINTS = 240
_FEW = 8
_DROP_AT_99 = 3.32  # the fall in a normal log likelihood at the ends of its central 99%


@dataclass(frozen=True, eq=False)
class DensityCurve:
    """A density, ready to plot.

    Attributes
    ----------
    x : ndarray
        Values of the parameter.
    density : ndarray
        The height at each.

    References
    ----------
    Delicado (1994), section 2.

    Examples
    --------
    >>> speed = bl.load_example("michelson")["speed"]
    >>> result = bl.bootstrap_prior(speed, m=20, model=bl.NormalLocation(sd=80), draws=1000, rng=1)
    >>> curve = result.curves["posterior"]
    >>> print(np.trapezoid(curve.density, curve.x).round(2))
    1.0
    """

    x: Floats
    density: Floats


@dataclass(frozen=True, eq=False)
class BootstrapPrior:
    """The result of `bootstrap_prior`.

    Attributes
    ----------
    posterior : Draws
        From the bootstrap prior and the likelihood of the other rows.
    flat_posterior : Draws
        From a flat prior and the likelihood of all the rows.
    prior : Draws or None
        None at m = 0, where it is flat.
    distance : float
        The L1 distance between the two posteriors, from 0 to 2.
    values : ndarray
        The usable data.
    chosen : ndarray
        For each value, the share of the subsamples that it went into.
    curves : dict of DensityCurve
        ``"prior"``, ``"likelihood"``, ``"posterior"`` and ``"flat_posterior"``, as far as they exist.
    notes : tuple of Note
        What to know before relying on the result.

    References
    ----------
    Delicado (1994), section 2.

    Examples
    --------
    >>> speed = bl.load_example("michelson")["speed"]
    >>> result = bl.bootstrap_prior(speed, m=20, model=bl.NormalLocation(sd=80), draws=1000, rng=1)
    >>> int(result.chosen.sum()), result.distance < 0.2
    (20, True)
    """

    posterior: Draws
    flat_posterior: Draws
    prior: Draws | None
    distance: float
    values: Floats
    chosen: Floats
    curves: dict[str, DensityCurve]
    notes: Notes

    def __repr__(self) -> str:
        posterior = f"posterior mean={self.posterior.mean:.6g}, sd={self.posterior.sd:.4g}"
        return with_warnings(f"BootstrapPrior({posterior}, distance={self.distance:.2f})", self.notes)


def bootstrap_prior(
    x: Any,
    m: int,
    *,
    model: AssumedLikelihood | CustomLikelihood | None = None,
    method: str = "pivotal",
    subsample: str = "quantile",
    average: int = 1,
    draws: int = DEFAULT_DRAWS,
    rng: Seed = None,
) -> BootstrapPrior:
    """The posterior of a model's parameter, with a prior made by bootstrapping m of the rows.

    Parameters
    ----------
    x : array_like
        One column of numbers.
    m : int
        The rows that make the prior. 0 gives the flat-prior posterior, and all of them the smoothed bootstrap.
    model : NormalLocation, ShiftedExponential, NormalScale or CustomLikelihood, optional
        The assumed likelihood; ``NormalLocation(sd=1)`` unless given.
    method : {"pivotal", "direct"}, default "pivotal"
        Direct takes the smoothed bootstrap density as the prior. Pivotal reflects it about the estimate.
    subsample : {"quantile", "random"}, default "quantile"
        The rows for the prior match the data's quantiles, or are picked at random.
    average : int, default 1
        The number of random subsamples whose posteriors are averaged.
    draws : int, default 10,000
        The number of replications.
    rng : int, numpy.random.Generator or None
        The seed. The same seed gives the same numbers.

    Returns
    -------
    BootstrapPrior
        The prior and the posterior, beside the flat-prior posterior.

    References
    ----------
    Delicado (1994), sections 2 and 3.

    Examples
    --------
    >>> speed = bl.load_example("michelson")["speed"]
    >>> result = bl.bootstrap_prior(speed, m=20, model=bl.NormalLocation(sd=80), draws=1000, rng=1)
    >>> round(result.posterior.mean, -1)
    850.0
    """
    model = NormalLocation() if model is None else model
    check_settings(model, method, subsample)
    draws = check_draws(draws)
    values, sample, notes = prepare(x, model)
    m, average = _check_m(m, values.size), _check_average(average, subsample)
    misfit: Notes = ()
    if fault := sample.model.fault(sample.z):
        text = f"The {model.title} model doesn't fit: the data show {fault}."
        misfit = (warning("lack_of_fit", f"{text} An interval that rests on it may be wrong."),)
    if m == 0 and (method, subsample) != ("pivotal", "quantile"):
        notes += (warning("unused_argument", "With m = 0 the prior is flat, so method= and subsample= are ignored."),)
    flat = sample.flat_posterior()
    estimate = float(sample.axis.parameter(0.0))
    flat_draws = GridDraws.of(flat, draws, estimate=estimate, notes=notes + misfit)
    # With every row in the prior, a resampled location owes nothing to the assumed likelihood.
    unaffected = m == values.size and isinstance(model, NormalLocation)
    notes += misfit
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
        GridDraws.of(
            posterior, draws, estimate=estimate, notes=tuple(n for n in notes if not (unaffected and n in misfit))
        ),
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


def _apart(split: DataSplit, prior: GridLaw) -> bool:
    low, high = split.likely_range(_DROP_AT_99)
    start, end = prior.working_quantile([0.005, 0.995])
    return bool(high < start or low > end)


def _notes(sample: StandardisedData, m: int, subsample: str, average: int, used: int, apart: int, lost: float) -> Notes:
    notes = []
    if apart:
        where = "" if used == 1 else f"In {apart} of the {used} subsamples: "
        text = (
            f"{where}The prior and the likelihood of the other rows have no overlap: the two parts of the data "
            f"disagree by more than the {sample.model.title} model allows. The posterior then rests on the far tail "
            "of the smoothing kernel and can't be trusted. Look for outliers, check the assumed value, or change m."
        )
        notes.append(warning("prior_conflict", text))
    if used < average:
        text = f"{average - used} of the {average} subsamples were left out: their bootstrap has no spread."
        notes.append(info("subsamples_left_out", text))
    if lost:
        notes.append(sample.model.lost_note(lost))
    if m < _FEW and not sample.model.parametric:
        text = f"A bootstrap of only {m} values is lumpy and too narrow, and so is the prior."
        notes.append(warning("small_sample", text))
    if subsample == "random" and average == 1 and m < sample.z.size:
        text = "Another random subsample would give another answer, by more than the Monte Carlo error shown."
        notes.append(info("random_subsample", f"{text} Average over several to steady it."))
    return tuple(notes)


def _drawn(ends: Sequence[float]) -> Floats:
    """Points across a range, with a close pair at the top, where a shifted exponential's density drops to zero."""
    low, high = ends
    hair = 1e-6 * (high - low)
    return np.r_[np.linspace(low, high - hair, _CURVE_POINTS), high + hair]


def _curve(law: GridLaw) -> DensityCurve:
    low, high = law.working_quantile([2e-4, 1 - 2e-4])
    x = law.axis.parameter(_drawn((low, min(high + (high - low) / 50, law.edges[-1]))))
    return DensityCurve(x, law.pdf(x))


def _likelihood_curve(split: DataSplit) -> DensityCurve:
    """Scaled to enclose an area of one where it is drawn; for a scale, its whole area can be infinite."""
    u = _drawn(split.likely_range(7))
    logs = split.sample.model.log_likelihood(split.rest)(u)
    height, axis = np.exp(logs - logs.max()), split.sample.axis
    return DensityCurve(axis.parameter(u), height / np.trapezoid(height * axis.slope(u), u))
