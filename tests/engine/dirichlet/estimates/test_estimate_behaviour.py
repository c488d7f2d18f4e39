"""What `estimate` promises on any data: its symmetries, its warnings, and its coverage in the hardest cells."""

import math
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import engine as bl
from engine.dirichlet import STATISTICS
from engine.dirichlet.estimates.result import METHOD_TITLES

QUICK = {"draws": 200, "rng": 1}
ONE_COLUMN = [name for name, statistic in STATISTICS.items() if statistic.columns == 1]
scores = st.lists(st.integers(2, 6), min_size=2, max_size=12)
samples = st.one_of(scores, st.lists(st.integers(2, 10**4), min_size=2, max_size=12)).map(np.array)
wild = st.lists(st.sampled_from([0, 0, 1, 1, 2, -3.5, 1e-9, 1e12]), min_size=2, max_size=9)
few = settings(max_examples=60, deadline=None, derandomize=True)


def warnings_of(found):
    return {note.kind for note in found.notes if note.level == "warning"}


@few
@given(samples, st.sampled_from(["mean", "median", "sd"]), st.sampled_from([-1, 1e-30, -7e20]))
def test_limits_follow_a_shift_a_scaling_and_a_mirroring(x, statistic, factor):
    plain = np.array(bl.estimate(x, statistic, **QUICK).interval)
    expected = abs(factor) * plain if statistic == "sd" else np.sort(factor * (plain + 1000))
    assert bl.estimate(factor * (x + 1000.0), statistic, **QUICK).interval == pytest.approx(expected, 1e-7, abs=0)


@pytest.mark.slow
@few
@given(samples, samples, st.sampled_from(["mean", "median", "sd", "iqr", bl.Probability(4)]))
def test_swapped_samples_give_the_opposite_effect(x, y, statistic):
    there, back = (bl.estimate_effect(*both, statistic, **QUICK) for both in ((x, y), (y, x)))
    assert there.interval == pytest.approx([-back.interval.high, -back.interval.low]) and there.method == back.method
    if statistic in ("mean", "median"):
        there, back = (bl.estimate_effect(*both, statistic, effect="ratio", **QUICK) for both in ((x, y), (y, x)))
        assert there.interval == pytest.approx([1 / back.interval.high, 1 / back.interval.low])


@pytest.mark.parametrize("sizes", [(9, 30), (9, 600)])
def test_mirrored_samples_give_a_mirrored_difference(sizes):
    x, y = (np.random.default_rng(n).lognormal(size=n) for n in sizes)
    low, high = bl.estimate_effect(x, y, **QUICK).interval
    assert bl.estimate_effect(5 - x, 5 - y, **QUICK).interval == pytest.approx([-high, -low])


@pytest.mark.slow
@settings(few, max_examples=150)
@given(wild, st.none() | wild, st.sampled_from(ONE_COLUMN), st.sampled_from(["difference", "ratio"]), st.booleans())
def test_no_interval_is_empty_or_endless_in_silence(x, y, statistic, effect, paired):
    try:
        if y is None:
            found = bl.estimate(x, statistic, **QUICK)
        else:
            y = np.resize(y, len(x)) if paired else y
            found = bl.estimate_effect(x, y, statistic, effect=effect, paired=paired, **QUICK)
    except bl.InputError as error:
        assert "undefined" in str(error) or "too large" in str(error)
        return
    low, high = found.interval
    assert low <= found.value <= high and found.method_title
    assert 0 < high - low < math.inf or warnings_of(found)


@pytest.mark.parametrize(
    ("x", "statistic", "kind"),
    [
        ([5] * 9, "mean", "no_spread"),
        ([1, 2, 7], "mean", "small_sample"),
        ([*range(1, 10), 1e12], "mean", "outlier"),
        ([*range(1, 8), 1e12], "median", "outlier"),
        ([1.0, 1.01, 1.02, 1.03, 1.04, 1.05, 1.06, 5, 6], "mean", "unstable_limit"),
        ([2] * 10 + [3] * 30 + [4] * 10, "median", "tied_values"),
        (np.arange(10), "sd", "small_sample"),
        (stats.t(3).ppf(np.arange(1, 100) / 100), "sd", "heavy_tails"),
        (np.arange(40), np.max, "estimate_at_edge"),
        ([(1, 2), (2, 4), (3, 6), (5, 10)], "correlation", "no_spread"),
        ([(1, 2), (2, 1), (3, 3), (1, 3), (3, 1), (1e12, 1e11)], "correlation", "outlier"),
        ([(1, 2), (2, 1), (3, 3), (1, 3), (3, 1), (50, 60)], "correlation", "outlier"),
    ],
)
def test_awkward_data_are_named(x, statistic, kind):
    found = bl.estimate(x, statistic, rng=1)
    assert kind in warnings_of(found) and "Warning: " in repr(found)


def test_an_extreme_quantile_says_how_many_values_it_would_take():
    def notes(n, side="both"):
        return bl.estimate(np.arange(n), bl.Quantile(0.99), side=side).notes

    assert "at least 368" in notes(30)[0] and "at least 299" in notes(30, "upper")[0]
    assert notes(367)[0].kind == "extreme_quantile" and notes(368) == notes(30, "lower") == ()


def test_tied_scores_keep_a_means_limits_near_their_scale():
    found = bl.estimate([4] * 6 + [3] * 2, rng=1)
    assert 3 < found.interval.low < found.interval.high < 4.2 and not found.notes


def test_a_ratio_with_no_events_below_has_a_lower_limit_only():
    found = bl.estimate_effect([1] * 5 + [0] * 45, [0] * 50, effect="ratio")
    assert 1 < found.interval.low < found.interval.high == math.inf and warnings_of(found) == {"unstable_ratio"}
    assert not bl.estimate_effect([1] * 5 + [0] * 45, [0] * 50, effect="ratio", side="lower").notes


def test_one_side_is_an_end_of_the_interval_that_misses_twice_as_often():
    x = np.random.default_rng(0).exponential(size=15)
    low, high = bl.estimate(x, level=0.9, rng=1).interval
    assert bl.estimate(x, side="lower", rng=1).interval == pytest.approx((low, math.inf))
    assert bl.estimate(x, side="upper", rng=1).interval == pytest.approx((-math.inf, high))


def test_functions_categories_and_pairs_are_taken_as_one_sample_takes_them():
    x, y = np.random.default_rng(0).exponential(size=(2, 15))
    assert bl.estimate(x, np.mean, rng=1) == bl.estimate(x, "mean", rng=1)
    assert bl.estimate(x, np.median) == bl.estimate(x, "median")
    assert bl.estimate(np.where(x > 1, "yes", "no"), bl.Probability(category="yes")) == bl.estimate(x > 1)
    paired = bl.estimate_effect(x, y, paired=True, rng=1)
    assert [note.kind for note in paired.notes] == ["paired_by_order"]
    assert replace(paired, notes=()) == bl.estimate(x - y, rng=1)
    assert (
        bl.estimate_effect(x, y, "median", paired=True, effect="ratio").interval
        == bl.estimate(x / y, "median").interval
    )


def test_notes_and_errors_name_their_sample():
    x, y = pd.Series([1, 2, None, 4, 6, 9], name="a"), pd.Series([3, 3, 3, 3, 3], name="b")
    notes = bl.estimate_effect(x, y, rng=1).notes
    assert [(note.kind, note[:7]) for note in notes] == [("rows_left_out", "For “a”"), ("no_spread", "For “b”")]
    with pytest.raises(bl.InputError, match="The skewness of “b” is undefined"):
        bl.estimate_effect(x, y, "skewness")


@pytest.mark.parametrize(
    ("options", "message"),
    [({"side": "left"}, "The side must be"), ({"level": 95}, "between 0 and 1"), ({"draws": 1}, "number of draws")],
)
def test_bad_settings_are_named(options, message):
    with pytest.raises(bl.InputError, match=message):
        bl.estimate([1, 2, 3], **options)


def test_the_manual_lists_every_method():
    manual = (Path(__file__).parents[4] / "docs" / "estimates.md").read_text("utf-8")
    assert set(METHOD_TITLES) <= set(re.findall(r"`(\w+)`", manual))


def simulate(law, n, statistic, truth, repeats):
    rng = np.random.default_rng(1)
    found = [bl.estimate(x, statistic, draws=500, rng=rng) for x in law(rng, (repeats, n))]
    low, high = np.array([e.interval for e in found]).T
    return np.mean((low <= truth) & (truth <= high)), np.mean([bool(warnings_of(e)) for e in found]), high - low


def pairs(rng, shape):
    x, noise = rng.lognormal(size=(2, *shape))
    return np.stack([x, 0.6 * x + 0.8 * noise], axis=-1)


LAWS = {
    "normal": lambda rng, shape: rng.normal(size=shape),
    "exponential": lambda rng, shape: rng.exponential(size=shape),
    "lognormal": lambda rng, shape: rng.lognormal(size=shape),
    "t3": lambda rng, shape: rng.standard_t(3, shape),
    "lognormal pairs": pairs,
}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("law", "n", "statistic", "truth", "least", "most_warned"),
    [
        ("exponential", 8, "mean", 1, 0.92, 0.1),
        ("lognormal", 8, "mean", math.exp(0.5), 0.89, 0.3),
        ("exponential", 8, "median", math.log(2), 0.92, 0.1),
        ("lognormal pairs", 30, "correlation", 0.6, 0.92, 0.4),
        ("normal", 60, "sd", 1, 0.92, 0.12),
    ],
)
def test_hard_cells_cover_and_seldom_warn(law, n, statistic, truth, least, most_warned):
    coverage, warned, _ = simulate(LAWS[law], n, statistic, truth, 1000)
    assert coverage >= least and warned <= most_warned


def test_an_sd_that_cannot_be_covered_warns_in_most_samples():
    assert simulate(LAWS["t3"], 30, "sd", math.sqrt(3), 300)[1] > 0.5


def test_a_normal_mean_costs_little_more_width_than_students():
    _, warned, widths = simulate(LAWS["normal"], 12, "mean", 0, 300)
    students = 2 * stats.t.ppf(0.975, 11) * stats.chi(11).mean() / math.sqrt(11 * 12)
    assert widths.mean() < 1.25 * students and warned < 0.02
