import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import engine as bl

FIVE = [1, 2, 3, 4, 10]
PRIOR = bl.DirichletPrior(3, stats.norm(5, 2))
MANY = 200_000


def near(value, error, reference, rounding=5e-5):
    return abs(value - reference) <= 4 * error + rounding


@pytest.mark.parametrize(
    ("options", "mean", "sd"),
    [
        ({"method": "exact", "construction": "sticks"}, 4.375, 0.9419),
        ({"method": "exact", "construction": "partition"}, 4.375, 0.9419),
        ({"method": "hjort"}, 4.375, 0.9990),
        ({"method": "rubin"}, 4, 1.2910),
        ({"method": "efron"}, 4, 1.4142),
        ({"method": "delta"}, 4, 1.4142),
    ],
)
def test_mean_matches_the_closed_forms(options, mean, sd):
    d = bl.one_sample(FIVE, "mean", prior=PRIOR, draws=50_000, rng=1, **options)
    assert near(d.mean, d.mean_error, mean) and near(d.sd, d.sd_error, sd)


def test_posterior_mean_of_the_variance():
    d = bl.one_sample(FIVE, "variance", prior=PRIOR, draws=MANY, rng=2)
    assert near(d.mean, d.mean_error, 7.0972)


def test_exact_law_of_the_median():
    d = bl.one_sample(FIVE, "median", prior=PRIOR, draws=MANY, rng=3)
    assert d.law.cdf(np.array([3, 4])) == pytest.approx([0.3478, 0.7561], abs=5e-5)
    assert near(1 - d.prob_above(3), d.prob_above_error(3), 0.3478)
    assert near(d.prob_between(4, 4), d.prob_between_error(4, 4), 0.2782)


def test_exact_law_of_a_probability():
    d = bl.one_sample(FIVE, bl.Probability(3.5), prior=PRIOR, draws=MANY, rng=4)
    interval = d.interval(0.9)
    assert d.law.args == pytest.approx((4.320, 3.680), abs=5e-4)
    assert near(interval.low, interval.low_error, 0.260, 5e-4) and near(interval.high, interval.high_error, 0.808, 5e-4)


def test_category_has_the_beta_posterior():
    prior = bl.DirichletPrior(4, bl.Categorical({"a": 1, "b": 3}))
    d = bl.one_sample(list("aaabb"), bl.Probability(category="a"), prior=prior, rng=1)
    assert stats.kstest(d.values, stats.beta(4, 5).cdf).pvalue > 1e-4


def test_fractional_a_gives_the_last_point_a_fractional_weight():
    a, size = 2.5, 7.5
    d = bl.one_sample(FIVE, method="hjort", prior=bl.DirichletPrior(a, stats.norm(5, 2)), draws=MANY, rng=5)
    mean = (a * 5 + 20) / size
    variance = (a * 29 + 130) / size - mean**2
    assert near(d.mean, d.mean_error, mean) and near(d.sd, d.sd_error, np.sqrt(variance * 7.25) / size)


@pytest.mark.parametrize("construction", ["sticks", "partition"])
def test_large_a_loses_no_mass(construction):
    prior = bl.DirichletPrior(995, stats.norm(5, 2))
    d = bl.one_sample(FIVE, prior=prior, construction=construction, draws=1000, rng=6)
    variance = (995 * 29 + 130) / 1000 - 4.995**2
    assert near(d.mean, d.mean_error, 4.995) and near(d.sd, d.sd_error, np.sqrt(variance / 1001))


def test_a_of_zero_is_rubin_and_a_tiny_one_gives_no_nan():
    rubin = bl.one_sample(FIVE, "sd", method="rubin", rng=1).values
    assert np.array_equal(bl.one_sample(FIVE, "sd", prior=bl.DirichletPrior(0, PRIOR.base), rng=1).values, rubin)
    tiny = bl.one_sample(FIVE, "sd", prior=bl.DirichletPrior(1e-4, PRIOR.base), rng=2).values
    assert stats.ks_2samp(tiny, rubin).pvalue > 1e-4


@pytest.mark.parametrize("statistic", ["mean", "variance", "median", bl.Probability(3.5)])
def test_corrections_give_hjort_the_exact_posteriors_moments(statistic):
    exact = bl.one_sample(np.arange(30) / 4, statistic, prior=PRIOR, draws=MANY, rng=7)
    options = {"method": "hjort", "prior": PRIOR, "rng": 8}
    shifted = bl.one_sample(np.arange(30) / 4, statistic, correction="bias", **options)
    stretched = bl.one_sample(np.arange(30) / 4, statistic, correction="bias_variance", **options)
    assert near(shifted.mean, exact.mean_error, exact.mean) and near(stretched.sd, exact.sd_error, exact.sd)


@pytest.mark.parametrize(("name", "function"), [("mean", np.mean), ("sd", np.std), ("skewness", stats.skew)])
@pytest.mark.parametrize(("kind", "theirs"), [("equal_tailed", "percentile"), ("bca", "BCa"), ("reflected", "basic")])
def test_efrons_intervals_match_scipy(name, function, kind, theirs):
    x = np.random.default_rng(9).gamma(3, size=40)
    ours = bl.one_sample(x, name, method="efron", draws=30_000, rng=1).interval(0.9, kind)
    reference = stats.bootstrap((x,), function, n_resamples=30_000, confidence_level=0.9, method=theirs, rng=2)
    low, high = reference.confidence_interval
    assert near(ours.low, ours.low_error * 2**0.5, low) and near(ours.high, ours.high_error * 2**0.5, high)


PLUG_IN = {
    "mean": np.mean,
    "median": np.median,
    "sd": np.std,
    "variance": np.var,
    "iqr": lambda x: np.ptp(np.quantile(x, [0.25, 0.75], method="averaged_inverted_cdf")),
    "mad": lambda x: np.abs(x - np.median(x)).mean(),
    "trimmed_mean": lambda x: stats.trim_mean(x, 0.1),
    "skewness": stats.skew,
    "cv": stats.variation,
    "correlation": lambda x: np.corrcoef(x.T)[0, 1],
    "ratio": lambda x: x[:, 0].mean() / x[:, 1].mean(),
}


@pytest.mark.parametrize("name", PLUG_IN)
def test_estimate_is_the_textbook_one_and_delta_has_the_bootstraps_spread(name):
    rows = np.random.default_rng(10).gamma(9, size=(4000, 2)).cumsum(axis=1)
    x = rows if name in ("correlation", "ratio") else rows[:, 0]
    delta, efron = (bl.one_sample(x, name, method=method, draws=2000, rng=1) for method in ("delta", "efron"))
    assert delta.estimate == pytest.approx(PLUG_IN[name](x))
    # A quantile's bootstrap sd has a relative error of order n^(-1/4), on top of the Monte Carlo error.
    slack = len(x) ** -0.25 * efron.sd if name in ("median", "iqr") else 0
    assert near(efron.sd, efron.sd_error, delta.sd, slack)


@pytest.mark.parametrize("function", [lambda x, w: np.sum(x * w, axis=-1), lambda x, w: np.average(x, weights=w)])
def test_a_callers_function_is_the_built_in_statistic(function):
    d = bl.one_sample(FIVE, function, prior=PRIOR, draws=4000, rng=11)
    assert near(d.mean, d.mean_error, 4.375) and near(d.sd, d.sd_error, 0.9419)


def test_constant_data():
    sevens = [7] * 5
    assert bl.one_sample(sevens, method="rubin", rng=1).interval() == (7, 7)
    efron = bl.one_sample(sevens, method="efron", rng=1)
    assert efron.interval() == efron.interval(0.95, "bca") == (7, 7)
    assert "nothing varies" in efron.interval(0.95, "bca").notes[0]
    assert bl.one_sample(sevens, prior=PRIOR, rng=1).sd > 0.1


def test_acceleration_of_zero_over_zero():
    d = bl.one_sample([1, 2, 3, 3, 3, 4, 9], "median", method="efron", draws=MANY, rng=1)
    bca = d.interval(0.95, "bca")
    assert d.interval(0.95) == (2, 4) and np.isfinite(bca).all() and "0/0" in bca.notes[0]


@pytest.mark.parametrize("statistic", ["mean", "median"])
def test_mirrored_data_give_mirrored_bca(statistic):
    x = np.array([1, 2, 2, 3, 3, 3, 4, 6, 9, 15.0])
    one, other = (
        bl.one_sample(s * x, statistic, method="efron", draws=MANY, rng=1).interval(0.9, "bca") for s in (1, -1)
    )
    assert near(one.low, one.low_error + other.high_error, -other.high)
    assert near(one.high, one.high_error + other.low_error, -other.low)


@given(st.lists(st.floats(-1e6, 1e6), min_size=2, max_size=12), st.sampled_from(["mean", "median", "trimmed_mean"]))
def test_without_a_prior_a_location_stays_within_the_data(x, statistic):
    for method in ("rubin", "efron"):
        values = bl.one_sample(x, statistic, method=method, draws=50, rng=1).values
        assert min(x) - 1e-6 <= values.min() and values.max() <= max(x) + 1e-6


def test_notes_say_what_to_doubt():
    assert "too narrow" in bl.one_sample(FIVE, method="efron", rng=1).notes[0]
    assert "fitted to these same data" in bl.one_sample(FIVE, prior=bl.DirichletPrior(1), rng=1).notes[0]
    assert "no finite mean" in bl.one_sample(FIVE, prior=bl.DirichletPrior(1, stats.cauchy()), rng=1).notes[0]
    assert "1 of 3 rows left out: age is missing" in bl.one_sample(pd.Series([1, None, 3], name="age")).notes[0]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: bl.one_sample([]), "no rows"),
        (lambda: bl.one_sample([np.nan, np.nan]), "every value is missing"),
        (lambda: bl.one_sample([1]), "only 1 usable row"),
        (lambda: bl.one_sample([1.2, "<0.5", 3]), "row 2 holds “<0.5”"),
        (lambda: bl.one_sample([1, np.inf]), "row 2 is infinite"),
        (lambda: bl.one_sample(FIVE, "correlation"), "needs 2 columns"),
        (lambda: bl.one_sample([7, 7], "skewness"), "undefined for these data"),
        (lambda: bl.one_sample(FIVE, method="bayes"), "method must be one of"),
        (lambda: bl.one_sample(FIVE, "iqr", method="hjort", correction="bias"), "exact posterior moments"),
        (lambda: bl.DirichletPrior(-1), "a must be 0 or more"),
        (lambda: bl.DirichletPrior(1, stats.norm(0, -1)), "invalid parameters"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(bl.InputError, match=cause):
        call()
