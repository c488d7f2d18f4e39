import itertools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

import engine as bl

METHODS = ("exact", "hjort", "rubin", "efron", "delta")
X, Y = np.array([4.0, 6, 7, 9, 12, 15]), np.array([1.0, 2, 6])
PRIORS = (bl.DirichletPrior(3, stats.norm(5, 2)), bl.DirichletPrior(8, stats.norm(1, 3)))


def mixture_moments(x, a, mean, sd):
    size = len(x) + a
    first = (x.sum() + a * mean) / size
    return first, (np.sum(x**2) + a * (mean**2 + sd**2)) / size - first**2, size


@pytest.mark.parametrize("method", METHODS)
def test_difference_of_means_has_the_closed_form_moments(method):
    a, b = (3, 8) if method in ("exact", "hjort") else (0, 0)
    parts = mixture_moments(X, a, 5, 2), mixture_moments(Y, b, 1, 3)
    variance = sum(spread / (size + (method in ("exact", "rubin"))) for _, spread, size in parts)
    d = bl.two_sample(X, Y, method=method, priors=PRIORS, draws=40_000, rng=1)
    assert d.estimate == pytest.approx(5.8333, abs=1e-4)
    assert d.mean == pytest.approx(parts[0][0] - parts[1][0], abs=4 * d.mean_error + 1e-9)
    assert d.sd == pytest.approx(np.sqrt(variance), abs=4 * d.sd_error + 1e-9)


def test_bca_with_unequal_sizes_matches_scipy():
    ours = bl.two_sample(X, Y, method="efron", draws=100_000, rng=1).interval(0.9, "bca")
    theirs = stats.bootstrap(
        (X, Y), lambda x, y, axis: x.mean(axis) - y.mean(axis), n_resamples=100_000, confidence_level=0.9, rng=1
    ).confidence_interval
    assert ours == pytest.approx(tuple(theirs), abs=1 / 6 + 1e-9)  # one step of the lattice of differences


def test_bca_for_a_ratio_of_skewed_samples_matches_the_formula_on_scipys_resamples():
    """Not scipy's own BCa: its jackknife gives a ratio and its reciprocal accelerations of different sizes."""
    x, y = np.random.default_rng(0).exponential(size=40), np.random.default_rng(1).exponential(size=25)
    ratios = stats.bootstrap(
        (x, y), lambda x, y, axis: x.mean(axis) / y.mean(axis), n_resamples=50_000, method="percentile", rng=1
    ).bootstrap_distribution
    influence = np.r_[(x / x.mean() - 1) / x.size, (1 - y / y.mean()) / y.size]
    a = np.sum(influence**3) / (6 * np.sum(influence**2) ** 1.5)
    z0 = stats.norm.ppf(np.mean(ratios < x.mean() / y.mean()))
    z = z0 + stats.norm.ppf([0.025, 0.975])
    low, high = np.quantile(ratios, stats.norm.cdf(z0 + z / (1 - a * z)))

    d = bl.two_sample(x, y, method="efron", effect="ratio", draws=50_000, rng=1)
    ours = d.interval(0.95, "bca")
    assert d.acceleration == pytest.approx(a)
    assert ours.low == pytest.approx(low, abs=4 * np.sqrt(2) * ours.low_error)
    assert ours.high == pytest.approx(high, abs=4 * np.sqrt(2) * ours.high_error)


def test_delta_method_for_a_ratio_adds_the_relative_variances():
    d = bl.two_sample(X, Y, method="delta", effect="ratio")
    relative = sum(sample.var() / len(sample) / sample.mean() ** 2 for sample in (X, Y))
    assert (d.mean, d.sd) == pytest.approx((X.mean() / 3, X.mean() / 3 * np.sqrt(relative)))


def test_difference_of_medians_matches_all_resamples():
    x, y = [1, 5, 6], [2, 3, 7]
    medians = [np.median(list(itertools.product(sample, repeat=3)), axis=1) for sample in (x, y)]
    every = np.subtract.outer(*medians)
    d = bl.two_sample(x, y, "median", method="efron", draws=50_000, rng=2)
    assert d.prob_above(0) == pytest.approx(np.mean(every > 0), abs=4 * d.prob_above_error(0))
    assert d.prob_between(-1, 1) == pytest.approx(np.mean(abs(every) <= 1), abs=4 * d.prob_between_error(-1, 1))


def test_two_proportions_match_the_integral_of_two_betas():
    x, y = ["yes"] * 7 + ["no"] * 3, ["yes"] * 4 + ["no"] * 8
    prior = bl.DirichletPrior(2, bl.Categorical({"yes": 1, "no": 1}))
    d = bl.two_sample(x, y, bl.Probability(category="yes"), priors=prior, draws=50_000, rng=3)
    exact = integrate.quad(lambda t: stats.beta.pdf(t, 8, 4) * stats.beta.cdf(t, 5, 9), 0, 1)[0]
    assert d.prob_above(0) == pytest.approx(exact, abs=4 * d.prob_above_error(0))


def test_identical_samples_are_drawn_independently():
    d = bl.two_sample(X, X, method="efron", draws=20_000, rng=1)
    assert d.sd == pytest.approx(np.sqrt(2 * X.var() / 6), abs=4 * d.sd_error)


@pytest.mark.parametrize("statistic", ["sd", "iqr", "mad", "trimmed_mean", "cv", lambda x, w: (x * x * w).sum(-1)])
def test_any_statistic_is_the_difference_of_its_one_sample_results(statistic):
    parts = [bl.one_sample(s, statistic, prior=PRIORS[0], draws=4000, rng=5) for s in (X, Y + 9)]
    d = bl.two_sample(X, Y + 9, statistic, priors=PRIORS[0], draws=4000, rng=6)
    assert d.estimate == pytest.approx(parts[0].estimate - parts[1].estimate)
    assert d.mean == pytest.approx(parts[0].mean - parts[1].mean, abs=6 * d.mean_error)


def test_correlations_of_two_groups():
    teeth = bl.load_example("teeth")
    groups = [teeth.where("supplement", name)[["dose", "length"]] for name in ("orange juice", "ascorbic acid")]
    d = bl.two_sample(*groups, "correlation", method="rubin", draws=500, rng=1)
    assert d.estimate == pytest.approx(groups[0].corr().iloc[0, 1] - groups[1].corr().iloc[0, 1])


@settings(max_examples=20, deadline=None, derandomize=True)
@given(
    st.lists(st.integers(-50, 50), min_size=2, max_size=9),
    st.lists(st.integers(-50, 50), min_size=10, max_size=14),
    st.sampled_from(METHODS),
    st.sampled_from(["mean", "median", "sd"]),
)
def test_swapping_the_groups_mirrors_the_interval(x, y, method, statistic):
    kind = "bca" if method == "efron" else "equal_tailed"
    forward = bl.two_sample(x, y, statistic, method=method, priors=PRIORS, draws=400, rng=1).interval(0.9, kind)
    backward = bl.two_sample(y, x, statistic, method=method, priors=PRIORS[::-1], draws=400, rng=1).interval(0.9, kind)
    assert forward == pytest.approx((-backward.high, -backward.low), abs=1e-9)


@pytest.mark.parametrize("method", METHODS[2:])
def test_a_large_offset_cancels(method):
    plain, shifted = (bl.two_sample(X + c, Y + c, method=method, draws=20_000, rng=1) for c in (0, 1e9))
    assert shifted.estimate == pytest.approx(plain.estimate, abs=1e-6)
    assert shifted.sd == pytest.approx(plain.sd, abs=6 * plain.sd_error + 1e-6)


def test_paired_data_are_one_sample_of_differences_or_ratios():
    cities = bl.load_example("cities")
    x, y = cities["people_1930"], cities["people_1920"]
    for effect, values in (("difference", x - y), ("ratio", x / y)):
        d = bl.two_sample(x, y, "median", paired=True, effect=effect, priors=PRIORS[0], draws=500, rng=1)
        assert np.array_equal(d.values, bl.one_sample(values, "median", prior=PRIORS[0], draws=500, rng=1).values)


def test_pairs_are_matched_by_position_and_incomplete_ones_are_counted():
    before = pd.Series([1, np.nan, 3, 4], name="before")
    after = pd.Series([2, 5, 7, 4], index=[7, 6, 5, 4], name="after")
    pairs = bl.paired_sample(after, before)
    assert pairs["difference"].tolist() == [1, 4, 0]
    left_out, by_order = pairs.notes
    assert (left_out, by_order.kind) == ("1 of 4 rows left out: before is missing.", "paired_by_order")
    assert pairs.notes[0] in bl.two_sample(after, before, paired=True, draws=10).notes


def test_notes_say_which_sample_they_are_about():
    notes = bl.two_sample([*range(20), None], Y, names=("old", "new"), draws=10).notes
    assert [note[:22] for note in notes] == ["For “old”: 1 of 21 row", "For “new”: With only 3"]


def test_a_ratio_warns_of_a_denominator_near_zero():
    assert any("either side of zero" in note for note in bl.two_sample(X, [-2, 1, 3], effect="ratio", rng=1).notes)
    d = bl.two_sample(X, [0, 1, 3], method="efron", effect="ratio", rng=1)
    assert np.isinf(d.values).mean() == pytest.approx(1 / 27, abs=0.008)
    assert "infinite_draws" in {note.kind for note in d.notes}


@pytest.mark.parametrize(
    ("x", "y", "options", "message"),
    [
        (X, [3], {"names": ("A", "B")}, "For “B”: There is only 1 usable row"),
        (X, Y, {"paired": True}, "equal lengths, but the first sample has 6 values and the second sample has 3"),
        (X, [1, 2, 6, None, None, None], {"paired": True}, "equal lengths"),
        (X, X, {"paired": True, "priors": PRIORS}, "one prior"),
        (Y, [1, 0, 2], {"paired": True, "effect": "ratio"}, "row 2, where the second sample is zero"),
        (X, [-1, 1], {"effect": "ratio"}, "mean of the second sample is zero"),
        (X, [2, 2], {"statistic": "skewness"}, "skewness of the second sample is undefined"),
        (X, Y, {"priors": PRIORS[:1]}, "two priors"),
        (X, Y, {"effect": "sum"}, "The effect must be one of"),
    ],
)
def test_bad_input_names_the_cause(x, y, options, message):
    with pytest.raises(bl.InputError, match=message):
        bl.two_sample(x, y, **options)
