"""The randomisation test: how unusual the data are among their own rearrangements."""

import itertools
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..core import (
    DEFAULT_DRAWS,
    Draws,
    Floats,
    InputError,
    Ints,
    Notes,
    Seed,
    check_choice,
    check_draws,
    generator,
    info,
    map_chunks,
    sample_chunks,
    warning,
    with_warnings,
)
from .estimand import Estimand, prepare
from .functional import Statistic
from .pairing import paired_sample

ALTERNATIVES = ("two-sided", "greater", "less")
MOST_SHOWN_POINTS, _SHOWN = 300, 1000
_UNEVEN = 1.5  # a ratio of sizes, and of spreads, from which the test's level is noticeably off


@dataclass(frozen=True, eq=False, repr=False)
class RandomisationTest:
    """The result of `randomisation_test`.

    Attributes
    ----------
    observed : float
        The statistic of the data as they are.
    null : Draws
        The statistic of each rearrangement.
    p_value, p_error : float
        The p-value, and its Monte Carlo error.
    exact : bool
        Whether every rearrangement was counted. The error is then 0.
    shuffled : {"groups", "signs", "partners"}
        What was rearranged.
    points : ndarray
        The pooled values, the differences or the pairs.
    arrangements : ndarray
        The first 1,000 rearrangements, of at most 300 points: each point's group (1 for x), its sign, or the row whose
        y it takes. The first row is the data's own.
    notes : tuple of Note
        What to know about the test.

    References
    ----------
    Phipson and Smyth (2010).

    Examples
    --------
    >>> test = bl.randomisation_test([4, 6, 7, 9, 12, 15], [1, 2, 6], alternative="greater")
    >>> test.exact, round(test.p_value * 84, 9)
    (True, 3.0)
    """

    observed: float
    null: Draws
    p_value: float
    p_error: float
    exact: bool
    shuffled: str
    points: Floats
    arrangements: Ints
    notes: Notes

    def __repr__(self) -> str:
        return with_warnings(f"RandomisationTest(observed={self.observed:.6g}, p_value={self.p_value:.3g})", self.notes)


class _Shuffle(NamedTuple):
    name: str
    points: Floats
    as_given: Ints
    total: float  # of the different arrangements
    every: Callable[[], Iterable[Any]]
    value: Callable[[Ints], Floats]
    notes: Notes


def _between_groups(first: Estimand, second: Estimand) -> _Shuffle:
    parts, statistic = [first.sample.points, second.sample.points], first.statistic
    points, sizes = np.concatenate(parts), [len(part) for part in parts]
    order = np.argsort(points, kind="stable") if points.ndim == 1 else np.arange(len(points))
    points, n = points[order], len(points)

    def every() -> Iterable[Any]:
        return (np.bincount(chosen, minlength=n) for chosen in itertools.combinations(range(n), sizes[0]))

    def value(in_first: Ints) -> Floats:
        return statistic(points, in_first / sizes[0]) - statistic(points, (1 - in_first) / sizes[1])

    notes = first.sample.notes + second.sample.notes
    small, large = sorted(parts, key=len)
    spreads_vary = statistic.is_location and len(np.unique(points)) > 2 and len(large) > _UNEVEN * len(small)
    if spreads_vary and small.std() > _UNEVEN * large.std():
        text = "The smaller group is the more spread out, so a small p-value may come from that and not from a shift."
        notes += (warning("unequal_spread", text),)
    count = math.comb(n, sizes[0]) if n < 1000 else math.inf
    return _Shuffle("groups", points, (order < sizes[0]).astype(int), count, every, value, notes)


def _of_rearranged(statistic: Statistic, points: Floats) -> Floats:
    return statistic(points, np.full(points.shape[:2], 1 / points.shape[1]))


def _of_signs(estimand: Estimand, notes: Notes) -> _Shuffle:
    points, n = estimand.sample.points, estimand.sample.n
    if not estimand.statistic.is_location:
        raise InputError(f"Swapping partners says nothing of the {estimand.statistic.name}. Use a mean or a median.")
    return _Shuffle(
        "signs",
        points,
        np.ones(n, dtype=int),
        2 ** min(n, 64),
        lambda: itertools.product((1, -1), repeat=n),
        lambda signs: _of_rearranged(estimand.statistic, signs * points),
        notes,
    )


def _of_partners(estimand: Estimand, notes: Notes) -> _Shuffle:
    points, n = estimand.sample.points, estimand.sample.n

    def value(rows: Ints) -> Floats:
        return _of_rearranged(estimand.statistic, np.stack(np.broadcast_arrays(points[:, 0], points[rows, 1]), axis=-1))

    count = math.factorial(min(n, 20))
    return _Shuffle("partners", points, np.arange(n), count, lambda: itertools.permutations(range(n)), value, notes)


def _shuffle_for(x: Any, y: Any, statistic: Any, paired: bool) -> _Shuffle:
    if isinstance(statistic, str) and statistic == "correlation" and np.ndim(x) == 1:
        pairs = paired_sample(x, y)
        return _of_partners(prepare(pairs[["x", "y"]], statistic), _without_pairing(pairs.notes))
    if paired:
        pairs = paired_sample(x, y)
        return _of_signs(prepare(pairs["difference"], statistic), pairs.notes)
    return _between_groups(prepare(x, statistic), prepare(y, statistic))


def _without_pairing(notes: Notes) -> Notes:
    """The rows of a correlation are pairs by their nature."""
    return tuple(note for note in notes if note.kind != "paired_by_order")


def _rearrange(shuffle: _Shuffle, draws: int, rng: Seed) -> tuple[Floats, Ints]:
    """The statistic of each rearrangement, and the first of those."""
    n, width = len(shuffle.points), 4 * shuffle.points.size

    def measure(batch: Ints) -> tuple[Floats, Ints]:
        with np.errstate(invalid="ignore"):
            return shuffle.value(batch), batch[: _SHOWN * (n <= MOST_SHOWN_POINTS)].astype(np.int16)

    def at_random(stream: np.random.Generator, size: int) -> tuple[Floats, Ints]:
        if shuffle.name == "signs":
            return measure(2 * stream.integers(2, size=(size, n)) - 1)
        return measure(stream.permuted(np.tile(shuffle.as_given, (size, 1)), axis=1))

    if shuffle.total <= draws:
        every = generator(rng).permutation(np.fromiter(shuffle.every(), (np.int16, n)))
        chunks = map_chunks(lambda _, rows: measure(every[rows]), len(every), width=width)
    else:
        chunks = sample_chunks(at_random, draws, width=width, rng=rng)
    values, shown = [], shuffle.as_given[None][: n <= MOST_SHOWN_POINTS]
    for found, batch in chunks:
        values.append(found)
        shown = np.vstack([shown, batch[: _SHOWN + 1 - len(shown)]])
    return np.concatenate(values), shown


def randomisation_test(
    x: Any,
    y: Any,
    statistic: Any = "mean",
    *,
    paired: bool = False,
    alternative: str = "two-sided",
    draws: int = DEFAULT_DRAWS,
    rng: Seed = None,
) -> RandomisationTest:
    """Test whether two samples differ, or two columns are related, by shuffling.

    The null hypothesis is that the groups' labels, the order within each pair, or which y goes with which x, make no
    difference at all. If there are no more rearrangements than `draws`, all are counted.

    Parameters
    ----------
    x, y : array_like
        The two samples, or for "correlation" the two columns. Missing values are left out, with a note.
    statistic : str, Quantile, TrimmedMean, Probability or callable, default "mean"
        As in `one_sample`. Its difference between the samples is tested, or with "correlation" that of x with y.
    paired : bool, default False
        Match the rows by position, and flip the signs of their differences.
    alternative : {"two-sided", "greater", "less"}, default "two-sided"
        As in SciPy, the two-sided p-value is twice the smaller of the others.
    draws : int, default 10,000
        The number of shuffles.
    rng : int or numpy.random.Generator, optional
        The same seed gives the same numbers.

    Returns
    -------
    RandomisationTest

    References
    ----------
    Phipson and Smyth (2010): the data count as one of the random shuffles, so the p-value is never zero.

    Examples
    --------
    >>> sleep = bl.load_example("sleep")
    >>> round(bl.randomisation_test(sleep["drug_2"], sleep["drug_1"], paired=True).p_value, 4)
    0.0039
    """
    check_choice(alternative, "The alternative", ALTERNATIVES)
    shuffle, draws = _shuffle_for(x, y, statistic, paired), check_draws(draws)
    if math.isnan(observed := float(shuffle.value(shuffle.as_given[None])[0])):
        raise InputError("The statistic is undefined for these data, so there is nothing to test. Choose another.")
    values, shown = _rearrange(shuffle, draws, rng)
    null, exact = Draws(values, estimate=observed), shuffle.total <= draws

    count, own = int(np.count_nonzero(~np.isnan(values))), not exact
    tails = {"greater": null.prob_between(observed, math.inf), "less": null.prob_between(-math.inf, observed)}
    sides = 1 + (alternative == "two-sided")
    tail = (round(tails.get(alternative, min(tails.values())) * count) + own) / (count + own)
    error = 0.0 if exact else sides * math.sqrt(tail * (1 - tail) / count)
    notes = shuffle.notes
    if exact and sides / count > 0.05:
        text = (
            f"There are only {count} ways to rearrange these data, so the p-value can't be below {sides / count:.2g}."
        )
        notes += (info("few_arrangements", text),)
    return RandomisationTest(
        observed, null, min(1.0, sides * tail), error, exact, shuffle.name, shuffle.points, shown, notes
    )
