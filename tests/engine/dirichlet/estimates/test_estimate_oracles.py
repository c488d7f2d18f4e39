"""Each interval of `estimate`, against SciPy, a published example or a calculation made another way."""

import itertools

import numpy as np
import pytest
from scipy import optimize, stats

import engine as bl

SKEWED = np.array([3.1, 0.4, 1.2, 7.9, 0.8, 2.2, 1.5, 0.2, 4.4, 1.1])
OTHER = np.array([0.3, 1.0, 0.6, 2.1, 0.9, 0.1, 1.4])


def ones(count, n):
    return 1.0 * (np.arange(n) < count)


def expanded_tail(df):
    return stats.norm.cdf(stats.norm.ppf(0.025) * np.sqrt(1 + 1 / df))


def test_three_values_get_students_and_welchs_intervals():
    assert bl.estimate(SKEWED[:3]).interval == pytest.approx(stats.ttest_1samp(SKEWED[:3], 0).confidence_interval())
    welch = stats.ttest_ind(SKEWED[:3], OTHER, equal_var=False, alternative="greater").confidence_interval(0.9)
    assert bl.estimate_effect(SKEWED[:3], OTHER, level=0.9, side="lower").interval == pytest.approx(welch)


@pytest.mark.parametrize("x", [SKEWED, stats.lognorm(1.3).ppf((np.arange(500) + 0.5) / 500)], ids=["drawn", "formula"])
def test_a_skewed_mean_has_students_lower_limit_and_the_bootstrap_ts_upper(x):
    resamples = np.random.default_rng(0).choice(x, (10_000, x.size))
    pivots = bl.Draws((resamples.mean(axis=1) - x.mean()) / stats.sem(resamples, axis=1))
    found, tail = bl.estimate(x, rng=1), expanded_tail(x.size - 1)
    error = np.hypot(found.interval.high_error, pivots.quantile_error(tail) * stats.sem(x))
    assert found.interval.low == pytest.approx(stats.ttest_1samp(x, 0).confidence_interval().low)
    assert found.interval.high == pytest.approx(x.mean() - pivots.quantile(tail) * stats.sem(x), abs=4 * error)
    assert found.interval.low_error == 0 < found.interval.high_error


def test_a_difference_of_means_has_the_two_sample_bootstrap_ts_limit():
    rng, welch = np.random.default_rng(0), stats.ttest_ind(SKEWED, OTHER, equal_var=False)
    moved = [rng.choice(x - x.mean(), (20_000, x.size)) for x in (SKEWED, OTHER)]
    pivots, tail = bl.Draws(stats.ttest_ind(*moved, axis=1, equal_var=False).statistic), expanded_tail(welch.df)
    found = bl.estimate_effect(SKEWED, OTHER, rng=1)
    unit = found.value / welch.statistic
    error = np.hypot(found.interval.high_error, unit * pivots.quantile_error(tail))
    assert found.interval.high == pytest.approx(found.value - unit * pivots.quantile(tail), abs=4 * error)


def test_the_median_follows_hettmansperger_and_sheather():
    outer, inner = (1 - 2 * stats.binom.cdf(k, 10, 0.5) for k in (1, 2))
    share = (outer - 0.95) / (outer - inner)
    weight, x = 8 * share / (2 + 6 * share), np.sort(SKEWED)
    expected = (1 - weight) * x[[1, 8]] + weight * x[[2, 7]]
    assert bl.estimate(SKEWED, "median").interval == pytest.approx(expected)


@pytest.mark.parametrize("p", [0.25, 0.5, 0.9])
def test_tied_data_get_scipys_order_statistics(p):
    x = np.round(np.random.default_rng(0).normal(size=60), 1)
    expected = stats.quantile_test(x, p=p).confidence_interval()
    assert bl.estimate(x, bl.Quantile(p)).interval == (expected.low, expected.high)


def test_the_sd_of_many_values_has_bonetts_limits():
    x, n, z = np.random.default_rng(0).uniform(size=500), 500, stats.norm.ppf(0.975)
    kurtosis = np.mean((x - stats.trim_mean(x, 0.5 / np.sqrt(n - 4))) ** 4) / x.var() ** 2
    c = n / (n - z)
    variance = c * x.var(ddof=1) * np.exp(np.array([-z, z]) * c * np.sqrt((kurtosis - (n - 3) / n) / (n - 1)))
    assert bl.estimate(x, "variance").interval == pytest.approx(variance)
    assert bl.estimate(x, "sd").interval == pytest.approx(np.sqrt(variance))


@pytest.mark.parametrize("x", [[0] * 50, [False] * 50])
def test_fifty_zeros_get_wilsons_interval(x):
    assert bl.estimate(x).interval == pytest.approx(stats.binomtest(0, 50).proportion_ci(method="wilson"))


@pytest.mark.parametrize(("count", "n"), [(1, 8), (4, 30), (5, 124), (11, 12)])
def test_a_proportion_joins_wilsons_interval_with_blakers(count, n):
    p = np.linspace(0, 1, 2001)[:, None]
    law, counts = stats.binom(n, p), np.arange(n + 1)
    tail = np.minimum(law.cdf(counts), law.sf(counts - 1))
    accepted = p[np.sum(law.pmf(counts) * (tail <= tail[:, [count]] * (1 + 1e-9)), axis=1) >= 0.05]
    low, high = stats.binomtest(count, n).proportion_ci(method="wilson")
    expected = min(low, accepted.min()), max(high, accepted.max())
    assert bl.estimate(ones(count, n)).interval == pytest.approx(expected, abs=1 / 2000)


@pytest.mark.parametrize(("n", "side", "level"), [(8, "both", 0.95), (30, "both", 0.9), (12, "lower", 0.95)])
def test_a_proportion_never_covers_less_than_stated(n, side, level):
    low, high = np.array([bl.estimate(ones(k, n), side=side, level=level).interval for k in range(n + 1)]).T
    p = np.linspace(0.001, 0.999, 999)[:, None]
    coverage = np.sum(stats.binom.pmf(np.arange(n + 1), n, p) * ((low <= p) & (p <= high)), axis=1)
    assert level <= coverage.min() < level + 0.005


def test_the_exact_coverage_of_two_proportions_of_eight():
    counts, shares = np.arange(9), np.linspace(0.02, 0.98, 25)
    found = [[bl.estimate_effect(ones(a, 8), ones(b, 8)).interval for b in counts] for a in counts]
    low, high = np.moveaxis(found, -1, 0)
    chances = stats.binom.pmf(counts, 8, shares[:, None])
    for (p, first), (q, second) in itertools.product(zip(shares, chances, strict=True), repeat=2):
        assert first @ ((low <= p - q) & (p - q <= high)) @ second > 0.93


def test_paired_proportions_join_tangos_interval_with_bonett_and_prices():
    first, second, n = 9, 2, 30

    def score(difference):  # the share of the second kind of pair is fitted by search, and not by Tango's root
        def deviance(q):
            return -np.dot([first, second, n - first - second], np.log([q + difference, q, 1 - 2 * q - difference]))

        bounds = (max(0, -difference), (1 - difference) / 2)
        q = optimize.minimize_scalar(deviance, bounds=bounds, options={"xatol": 1e-10}).x
        return abs(first - second - n * difference) / np.sqrt(n * (2 * q + difference - difference**2)) - 1.959964

    tango = [optimize.brentq(score, 7 / 30, end) for end in (-0.5, 0.9)]
    wald = stats.norm.interval(0.95, 7 / 32, np.sqrt((13 / 32 - (7 / 32) ** 2) / 32))
    found = bl.estimate_effect(ones(first, n), ones(second, n)[::-1], paired=True)
    assert found.interval == pytest.approx([min(tango[0], wald[0]), max(tango[1], wald[1])], abs=1e-6)


@pytest.mark.parametrize("statistic", ["median", "sd", bl.Probability(1)])
@pytest.mark.parametrize("shift", [0, -1.4, -3])
def test_a_ratios_limits_are_where_the_difference_from_the_scaled_sample_reaches_zero(statistic, shift):
    x, y = SKEWED + shift, OTHER + 0.2
    top, bottom = (bl.estimate(sample, statistic, rng=1) for sample in (x, y))
    for end, ratio in enumerate(bl.estimate_effect(x, y, statistic, effect="ratio", rng=1).interval):
        margins = top.interval[end] - top.value, ratio * (bottom.interval[end ^ (ratio > 0)] - bottom.value)
        assert abs(top.value - ratio * bottom.value) == pytest.approx(np.hypot(*margins))


def test_a_correlation_has_fishers_interval_or_the_jackknifes():
    x = np.linspace(0, 1, 40)
    even = np.column_stack([x, x + 0.1 * (-1) ** np.arange(40)])
    assert bl.estimate(even, "correlation").interval == pytest.approx(stats.pearsonr(*even.T).confidence_interval())
    rows = np.column_stack([SKEWED, SKEWED + np.resize(OTHER, 10) * 3])
    z = np.arctanh([np.corrcoef(np.delete(rows, i, axis=0).T)[0, 1] for i in range(10)])
    df = min(8, 20 / (stats.kurtosis(z) + 2))
    expected = np.tanh(stats.t.interval(0.95, df, np.arctanh(np.corrcoef(rows.T)[0, 1]), 3 * z.std()))
    assert bl.estimate(rows, "correlation").interval == pytest.approx(expected)


def test_another_statistic_joins_scipys_bca_and_percentile_intervals():
    x = stats.expon.ppf((np.arange(25) + 0.5) / 25)
    level = 1 - 2 * stats.norm.cdf(stats.t.ppf(0.025, 24) * np.sqrt(25 / 24))
    found = bl.estimate(x, lambda v, w: np.sum(np.sqrt(v) * w, axis=-1), rng=1).interval
    both = [
        stats.bootstrap([np.sqrt(x)], np.mean, confidence_level=level, method=method, rng=2).confidence_interval
        for method in ("percentile", "BCa")
    ]
    error = np.sqrt(2) * max(found.low_error, found.high_error)
    assert found == pytest.approx([np.min(both), np.max(both)], abs=4 * error)


@pytest.mark.parametrize(
    ("statistic", "method"),
    [(bl.TrimmedMean(0), "delta"), (lambda v, w: np.sum(v * w, axis=-1), "cheap_bootstrap")],
)
def test_many_rows_get_the_normal_interval_from_little_work(statistic, method):
    x = np.random.default_rng(0).normal(size=50_000)
    found = bl.estimate(x, statistic, rng=1)
    expected = stats.ttest_1samp(x, 0).confidence_interval()
    assert found.method == method
    assert found.interval == pytest.approx(expected, abs=4 * found.interval.low_error + 1e-9)
