import math

import numpy as np
import pytest
from scipy import stats

import engine as bl

X = np.random.default_rng(0).exponential(size=20)


@pytest.mark.parametrize(("theirs", "ours"), [("percentile", "equal_tailed"), ("basic", "reflected"), ("BCa", "bca")])
def test_scipys_names_for_intervals(theirs, ours):
    draws = bl.one_sample(X, method="efron", rng=1)
    assert draws.interval(0.9, theirs) == draws.interval(0.9, ours)
    with pytest.raises(bl.InputError, match="kind of interval must be one of"):
        draws.interval(0.9, theirs + "x")


@pytest.mark.parametrize("method", ["percentile", "basic", "BCa"])
@pytest.mark.parametrize(("side", "alternative"), [("lower", "greater"), ("upper", "less")])
@pytest.mark.parametrize("level", [0.95, 0.3])
def test_one_sided_limits_match_scipy_on_the_same_draws(method, side, alternative, level):
    theirs = stats.bootstrap([X], np.mean, confidence_level=level, alternative=alternative, method=method, rng=1)
    centred = X - X.mean()
    acceleration = np.sum(centred**3) / 6 / np.sum(centred**2) ** 1.5
    draws = bl.Draws(theirs.bootstrap_distribution, estimate=X.mean(), acceleration=acceleration)
    # They interpolate between neighbouring draws, and we don't.
    ends = tuple(map(float, theirs.confidence_interval))
    assert draws.interval(level, method, side=side) == pytest.approx(ends, abs=draws.sd / 100)


def test_pivots_with_students_law_give_students_interval():
    pivots = stats.t(19).ppf((np.arange(100_000) + 0.5) / 100_000)
    draws = bl.Draws(X, estimate=X.mean(), studentize=lambda: (stats.sem(X), pivots))
    assert draws.interval(0.95, "studentized") == pytest.approx(stats.ttest_1samp(X, 0).confidence_interval(), abs=1e-4)


def test_an_endless_studentized_interval_says_so_in_its_repr():
    draws = bl.Draws([0, 1], estimate=1, studentize=lambda: (1, np.r_[np.full(10, -np.inf), np.ones(90)]))
    interval = draws.interval(0.95, "studentized")
    assert interval.high == math.inf and [note.kind for note in interval.notes] == ["unbounded_interval"]
    assert interval.notes[0] in repr(interval) and str(interval) == "(0.0, inf)"


@pytest.mark.parametrize("outlier", [1e9, 1e12, 1e15, 1e30])
@pytest.mark.parametrize("sign", [1, -1])
def test_an_outlier_does_not_blur_the_other_draws(outlier, sign):
    resamples = np.random.default_rng(1).choice([*range(1, 10), outlier], (4000, 10))
    draws = bl.Draws(sign * resamples.mean(axis=1))
    for c in (0, 4.95):
        assert draws.prob_above(sign * c) == pytest.approx(np.mean(draws.values > sign * c))


def test_an_outlier_does_not_blur_a_difference_near_zero():
    rng = np.random.default_rng(1)
    values = rng.choice([*range(1, 10), 1e12], (4000, 10)).mean(axis=1) - rng.normal(5, 1, 4000)
    assert bl.Draws(values).prob_above(0) == pytest.approx(np.mean(values > 0))


def test_rounding_still_counts_as_a_tie():
    tenths = np.random.default_rng(1).integers(8500, 8504, (2, 4000, 3))
    means = (tenths / 10).mean(axis=2)
    exact = np.mean(tenths[0].sum(axis=1) > tenths[1].sum(axis=1))
    assert np.mean(means[0] > means[1]) != exact == pytest.approx(bl.Draws(means[0] - means[1]).prob_above(0))
