"""The difference or ratio of a statistic between two samples. Hjort (1991), 9G."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..core import DEFAULT_DRAWS, Draws, Floats, InputError, Seed, check_choice, check_draws, quoted, split_seed, track
from ..data import Table, as_columns, complete_rows, row_name
from .one_group import acceleration, bca_influence, delta_draws, one_sample, sample_notes, undefined_notes
from .prior import DirichletPrior
from .problem import Problem, prepare
from .schemes import METHODS, PRIOR_METHODS, make_scheme
from .shortcuts import draw_statistic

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
    """Draws of θ(x) - θ(y), or of θ(x) / θ(y) if `effect` is "ratio". The methods are those of `one_sample`.

    `priors` holds one prior for each sample, or one for both. Paired data are one sample of differences (or ratios)
    with one prior, and θ is the statistic of that sample. `names` are what messages call the samples.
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
    problems = [
        _prepare(sample, statistic, prior if method in PRIOR_METHODS else None, label)
        for sample, prior, label in zip((x, y), both, labels, strict=True)
    ]
    if problems[0].statistic.columns != problems[1].statistic.columns:
        raise InputError("The two samples must have the same number of columns.")
    return _compare(problems, labels, method, effect, draws, rng)


def _compare(problems: list[Problem], labels: list[str], method: str, effect: str, draws: int, rng: Seed) -> Draws:
    first, second = (problem.statistic.plug_in(problem.mixture.points) for problem in problems)
    name = problems[0].statistic.name
    for value, problem, label in zip((first, second), problems, labels, strict=True):
        if math.isnan(value) and not problem.mixture.a:
            raise InputError(
                f"The {name} of {label} is undefined: it divides by a spread or a mean of zero. "
                "Choose another statistic."
            )
    if effect == "ratio" and second == 0 and not problems[1].mixture.a:
        raise InputError(f"The ratio is undefined, as the {name} of {labels[1]} is zero. Use the difference.")
    estimate = float(_combine(np.array(first), np.array(second), effect))
    notes = _notes(problems, labels)

    def influences(of: Any) -> list[Floats]:
        slopes = (1, -1) if effect == "difference" else (1 / second, -estimate / second)
        return [slope * of(problem) for slope, problem in zip(slopes, problems, strict=True)]

    if method == "delta":
        return delta_draws(estimate, influences(lambda p: p.statistic.influence(p.mixture.points)), draws, notes)

    top, bottom = _draw_both(problems, method, draws, rng)
    values = _combine(top, bottom, effect)
    if effect == "ratio" and (bottom > 0).any() and (bottom < 0).any():
        notes += (
            f"The {name} of {labels[1]} could be on either side of zero, so the ratio is unstable and its mean and "
            "sd mean little. The difference is safer.",
        )
    return Draws(
        values,
        estimate=estimate,
        acceleration=acceleration(influences(lambda p: bca_influence(p.statistic, p.mixture.points)))
        if method == "efron"
        else None,
        notes=notes + undefined_notes(values, effect),
    )


def _draw_both(problems: list[Problem], method: str, draws: int, rng: Seed) -> list[Floats]:
    # A stream belongs to a sample and not to its place in the call, so swapping the two mirrors the draws exactly.
    seeds = split_seed(rng, 2)
    if problems[0].mixture.points.tobytes() > problems[1].mixture.points.tobytes():
        seeds.reverse()
    steps = track(list(zip(problems, seeds, strict=True)), [problem.mixture.size for problem in problems])
    return [draw_statistic(make_scheme(method, part.mixture), part.statistic, draws, seed) for part, seed in steps]


def _combine(first: Floats, second: Floats, effect: str) -> Floats:
    return first - second if effect == "difference" else first / np.where(second == 0, np.nan, second)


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


def _prepare(sample: Any, statistic: Any, prior: DirichletPrior | None, label: str) -> Problem:
    try:
        return prepare(sample, statistic, prior)
    except InputError as error:
        raise InputError(f"For {label}: {error}") from None


def _notes(problems: list[Problem], labels: list[str]) -> tuple[str, ...]:
    own = [problem.notes + sample_notes(problem) for problem in problems]
    shared = [note for note in own[0] if note in own[1]]
    return (
        *(f"For each sample: {note}" for note in shared),
        *(
            f"For {label}: {note}"
            for label, notes in zip(labels, own, strict=True)
            for note in notes
            if note not in shared
        ),
    )


def paired_sample(x: Any, y: Any, *, effect: str = "difference", names: Sequence[str] | None = None) -> Table:
    """The complete pairs, matched by position, in the columns "x", "y" and "difference" (or "ratio")."""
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
