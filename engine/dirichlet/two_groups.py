"""The difference or ratio of a statistic between two samples. Hjort (1991), 9G."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..core import (
    DEFAULT_DRAWS,
    Draws,
    Floats,
    InputError,
    Notes,
    Seed,
    check_choice,
    check_draws,
    quoted,
    split_seed,
    track,
    warning,
)
from ..data import Table, as_columns, complete_rows, row_name
from .doubts import draw_notes, notes_on, spread_notes
from .estimand import Estimand, prepare
from .one_group import acceleration, delta_draws, one_sample
from .pivots import Pivots, slopes
from .prior import DirichletPrior
from .schemes import METHODS, PRIOR_METHODS, ignores, make_scheme, unused
from .shortcuts import draw_statistic
from .statistics import quotient

EFFECTS = ("difference", "ratio")

Priors = DirichletPrior | Sequence[DirichletPrior | None] | None


def two_sample(
    x: Any,
    y: Any,
    statistic: Any = "mean",
    *,
    method: str = "exact",
    priors: Priors = None,
    effect: str = "difference",
    paired: bool = False,
    names: Sequence[str] | None = None,
    draws: int = DEFAULT_DRAWS,
    rng: Seed = None,
) -> Draws:
    """Draw the difference θ(x) - θ(y), or the ratio, of a statistic between two populations.

    Parameters
    ----------
    x, y : array_like
        The two samples.
    statistic : str, Quantile, TrimmedMean, Probability or callable, default "mean"
        As in `one_sample`.
    method : {"exact", "hjort", "rubin", "efron", "delta"}, default "exact"
        As in `one_sample`.
    priors : DirichletPrior or pair of them, optional
        One for both samples, or one for each.
    effect : {"difference", "ratio"}, default "difference"
        How the two are compared.
    paired : bool, default False
        Match the rows by position. They are then one sample of differences (or ratios) with one prior, and θ is the
        statistic of that sample.
    names : pair of str, optional
        What messages call the samples.
    draws : int, default 10,000
        The number of draws.
    rng : int or numpy.random.Generator, optional
        The same seed gives the same numbers.

    Returns
    -------
    Draws
        Of the effect. A ratio over zero is infinite, and keeps its place among the draws.

    References
    ----------
    Hjort (1991), section 9G.

    Examples
    --------
    >>> d = bl.two_sample([4, 6, 7, 9, 12, 15], [1, 2, 6], method="efron", rng=1)
    >>> round(d.estimate, 2)
    5.83
    """
    check_choice(method, "The method", METHODS)
    check_choice(effect, "The effect", EFFECTS)
    draws = check_draws(draws)
    if paired:
        pairs = paired_sample(x, y, effect=effect, names=names)
        (prior,) = _priors(priors, 1, "Paired data are one sample of differences, so give one prior for those.")
        return one_sample(pairs[effect], statistic, method=method, prior=prior, draws=draws, rng=rng).noting(
            *pairs.notes
        )

    labels = _labels(x, y, names)
    both = _priors(priors, 2, "Give two priors, one for each sample, or one DirichletPrior for both.")
    estimands = [
        _prepare(sample, statistic, prior if method in PRIOR_METHODS else None, label)
        for sample, prior, label in zip((x, y), both, labels, strict=True)
    ]
    if estimands[0].statistic.columns != estimands[1].statistic.columns:
        raise InputError("The two samples must have the same number of columns.")
    return _compare(estimands, labels, method, effect, draws, rng).noting(
        *unused(method, priors=ignores(method, *both))
    )


def _compare(estimands: list[Estimand], labels: list[str], method: str, effect: str, draws: int, rng: Seed) -> Draws:
    first, second = (estimand.estimate for estimand in estimands)
    name = estimands[0].statistic.name
    for estimand, label in zip(estimands, labels, strict=True):
        if math.isnan(estimand.estimate) and not estimand.mixture.a:
            raise InputError(
                f"The {name} of {label} is undefined: it divides by a spread or a mean of zero. "
                "Choose another statistic."
            )
    if effect == "ratio" and second == 0 and not estimands[1].mixture.a:
        raise InputError(f"The ratio is undefined, as the {name} of {labels[1]} is zero. Use the difference.")
    estimate = float(_combine(np.array(first), np.array(second), effect))
    estimate = estimate if math.isfinite(estimate) else math.nan
    own = [notes_on(estimand) for estimand in estimands]

    def influences(jackknife: bool) -> list[Floats]:
        moves = slopes(effect, (first, second))
        return [
            slope * part.sample.influence(part.statistic, jackknife=jackknife)
            for slope, part in zip(moves, estimands, strict=True)
        ]

    if method == "delta":
        return delta_draws(estimate, influences(jackknife=False), draws, _notes(own, labels))

    top, bottom = _draw_both(estimands, method, draws, rng)
    values = _combine(top, bottom, effect)
    notes = _notes([own[0] + spread_notes(top, estimands[0]), own[1] + spread_notes(bottom, estimands[1])], labels)
    if effect == "ratio" and (bottom > 0).any() and (bottom < 0).any():
        text = (
            f"The {name} of {labels[1]} could be on either side of zero, so the ratio is unstable and its mean and "
            "sd mean little. The difference is safer."
        )
        notes += (warning("unstable_ratio", text),)
    return Draws(
        values,
        estimate=estimate,
        acceleration=acceleration(influences(jackknife=True)) if method == "efron" else None,
        notes=notes + draw_notes(values, effect),
        studentize=Pivots.after(estimands, [top, bottom], effect) if method == "efron" else None,
    )


def _draw_both(estimands: list[Estimand], method: str, draws: int, rng: Seed) -> list[Floats]:
    # A stream belongs to a sample and not to its place in the call, so swapping the two mirrors the draws exactly.
    seeds = split_seed(rng, 2)
    if estimands[0].sample.points.tobytes() > estimands[1].sample.points.tobytes():
        seeds.reverse()
    steps = track(list(zip(estimands, seeds, strict=True)), [estimand.mixture.size for estimand in estimands])
    return [draw_statistic(make_scheme(method, part.mixture), part.statistic, draws, seed) for part, seed in steps]


def _combine(first: Floats, second: Floats, effect: str) -> Floats:
    with np.errstate(invalid="ignore"):
        return np.asarray(first - second if effect == "difference" else quotient(first, second))


def _priors(priors: Priors, count: int, remedy: str) -> Sequence[DirichletPrior | None]:
    if priors is None or isinstance(priors, DirichletPrior):
        return [priors] * count
    if not isinstance(priors, Sequence) or len(priors) != count:
        raise InputError(remedy)
    return priors


def _labels(x: Any, y: Any, names: Sequence[str] | None) -> list[str]:
    given = [getattr(sample, "name", None) for sample in (x, y)] if names is None else list(names)
    if len(given) != 2:
        raise InputError("Give two names, one for each sample.")
    if None in given or given[0] == given[1]:
        return ["the first sample", "the second sample"]
    return [quoted(name) for name in given]


def _prepare(sample: Any, statistic: Any, prior: DirichletPrior | None, label: str) -> Estimand:
    try:
        return prepare(sample, statistic, prior)
    except InputError as error:
        raise InputError(f"For {label}: {error}") from None


def _notes(each: list[Notes], labels: list[str]) -> Notes:
    first, second = each
    shared = [note for note in first if note in second]
    own = zip(labels, (first, second), strict=True)
    apart = [note.about(f"For {label}") for label, notes in own for note in notes if note not in shared]
    return (*(note.about("For each sample") for note in shared), *apart)


def paired_sample(x: Any, y: Any, *, effect: str = "difference", names: Sequence[str] | None = None) -> Table:
    """Match two samples by position, and take the difference or ratio in each pair.

    Parameters
    ----------
    x, y : array_like
        Columns of equal length.
    effect : {"difference", "ratio"}, default "difference"
        x - y or x / y.
    names : pair of str, optional
        What messages call the samples.

    Returns
    -------
    Table
        The complete pairs, in the columns "x", "y" and "difference" (or "ratio").

    References
    ----------
    Hjort (1991), section 9G.

    Examples
    --------
    >>> bl.paired_sample([5, 7, 9], [4, None, 6])["difference"].tolist()
    [1.0, 3.0]
    """
    check_choice(effect, "The effect", EFFECTS)
    labels, frames = _labels(x, y, names), [as_columns(x), as_columns(y)]
    if any(frame.shape[1] != 1 for frame in frames):
        raise InputError("Paired data need one column for each sample.")
    columns = [frame.iloc[:, 0] for frame in frames]
    lengths = _lengths(columns)
    if lengths[0] != lengths[1]:
        raise InputError(
            f"Paired samples need equal lengths, but {labels[0]} has {lengths[0]:,} values and {labels[1]} has "
            f"{lengths[1]:,}. Treat the samples as independent, or complete the pairs."
        )
    keys = [label.removeprefix("“").removesuffix("”") for label in labels]
    keys = keys if keys[0] != keys[1] else ["x", "y"]
    both = pd.concat([columns[0], columns[1].set_axis(columns[0].index)], axis=1, keys=keys)
    frame, notes = complete_rows(both, keys)
    frame = frame.set_axis(["x", "y"], axis=1)
    if effect == "difference":
        return Table(frame.assign(difference=frame["x"] - frame["y"]), notes)
    for position in np.flatnonzero(frame["y"] == 0)[:1].tolist():
        raise InputError(
            f"The ratio is undefined in {row_name(frame['y'], position)}, where {labels[1]} is zero. "
            "Use the difference."
        )
    return Table(frame.assign(ratio=frame["x"] / frame["y"]), notes)


def _lengths(columns: list[pd.Series]) -> list[int]:
    """A table pads its shorter column with blanks. Those aren't missing values, as scattered or single blanks are."""
    present = [column.notna().to_numpy() for column in columns]
    counts = [int(filled.sum()) for filled in present]
    unbroken = all(filled[:count].all() for filled, count in zip(present, counts, strict=True))
    padded = len(columns[0]) == len(columns[1]) and unbroken and abs(counts[0] - counts[1]) > 1
    return counts if padded else [len(column) for column in columns]
