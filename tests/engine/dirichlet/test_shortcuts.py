"""Every quick path against a plain loop that follows the paper, on data with and without a large offset."""

from functools import cache

import numpy as np
import pytest
from scipy import stats

import engine as bl
from engine.dirichlet import random_bits

A, DRAWS = 6.5, 4000


def plain_draw(method, x, rng):
    n = len(x)
    if method == "efron":
        return rng.choice(x, n), np.ones(n)
    if method == "rubin":
        return x, rng.dirichlet(np.ones(n))
    if method == "hjort":
        count = n + int(A) + 1
        points = np.where(rng.random(count) < A / (A + n), rng.normal(2, 1, count), rng.choice(x, count))
        return points, np.r_[np.ones(count - 1), A % 1]
    breaks, share = rng.beta(1, A, 150), rng.beta(A, n)
    sticks = breaks * np.r_[1, np.cumprod(1 - breaks)[:-1]]
    return np.r_[x, rng.normal(2, 1, 150)], np.r_[(1 - share) * rng.dirichlet(np.ones(n)), share * sticks]


def plain_quantile(points, weights, p):
    order = np.argsort(points)
    running = np.cumsum(weights[order]) / weights.sum()
    return points[order][np.searchsorted(running, [p - 1e-12, p + 1e-12])].mean()


@cache
def reference(method, n):
    rng = np.random.default_rng(n)
    x = rng.exponential(size=n).round(4)
    found = []
    for _ in range(DRAWS):
        points, weights = plain_draw(method, x, rng)
        mean = np.average(points, weights=weights)
        sd = np.average((points - mean) ** 2, weights=weights) ** 0.5
        quantiles = [plain_quantile(points, weights, p) for p in (0.5, 0.8)]
        found.append([mean, sd, *quantiles, np.average(points >= 1.00005, weights=weights)])
    return x, dict(zip(["mean", "sd", "median", "quantile", "probability"], np.transpose(found), strict=True))


@pytest.mark.parametrize("offset", [0, 1e9])
@pytest.mark.parametrize("n", [10, 300])  # either side of the switch to single precision
@pytest.mark.parametrize("name", ["mean", "sd", "median", "quantile", "probability"])
@pytest.mark.parametrize("method", ["exact", "hjort", "rubin", "efron"])
def test_same_distribution_as_a_plain_loop(method, name, n, offset):
    x, plain = reference(method, n)
    statistic = {"quantile": bl.Quantile(0.8), "probability": bl.Probability(offset + 1.00005)}.get(name, name)
    prior = bl.DirichletPrior(A, stats.norm(offset + 2, 1))
    values = bl.one_sample(x + offset, statistic, method=method, prior=prior, draws=DRAWS, rng=1).values
    values = values - (offset if name in ("mean", "median", "quantile") else 0)
    # Noise far above the rounding at 1e9 breaks ties alike in both samples.
    blur = np.random.default_rng(2).normal(0, 1e-4, (2, DRAWS))
    assert stats.ks_2samp(values + blur[0], plain[name] + blur[1]).pvalue > 1e-5


@pytest.mark.parametrize("offset", [0, 1e9])
@pytest.mark.parametrize("statistic", ["mean", "sd", "skewness"])
@pytest.mark.parametrize("law", [stats.norm, stats.expon, stats.uniform])
def test_nodes_give_the_law_of_the_sticks_where_the_prior_dominates(law, statistic, offset):
    x, prior = offset + np.array([0.2, 0.5, 0.6]), bl.DirichletPrior(4, law(offset, 1))
    nodes, sticks = (
        bl.one_sample(x, statistic, prior=prior, construction=construction, draws=40_000, rng=seed).values
        for seed, construction in enumerate(["auto", "sticks"])
    )
    assert stats.ks_2samp(nodes, sticks).pvalue > 1e-5


@pytest.mark.parametrize("statistic", ["correlation", "ratio"])
def test_nodes_for_pairs_give_the_law_of_the_sticks(statistic):
    rows, prior = [[4, 5], [5, 7], [7, 6]], bl.DirichletPrior(4, bl.bivariate_guess((5, 6), (1, 1), 0.5))
    nodes, sticks = (
        bl.one_sample(rows, statistic, prior=prior, construction=construction, draws=40_000, rng=seed).values
        for seed, construction in enumerate(["auto", "sticks"])
    )
    assert stats.ks_2samp(nodes, sticks).pvalue > 1e-5


@pytest.mark.parametrize("statistic", ["mad", "trimmed_mean"])
def test_partition_gives_the_law_of_the_sticks(statistic):
    prior = bl.DirichletPrior(10, stats.expon())
    cells, sticks = (
        bl.one_sample([0.2, 0.5, 3], statistic, prior=prior, construction=construction, draws=5000, rng=seed).values
        for seed, construction in enumerate(["partition", "sticks"])
    )
    assert stats.ks_2samp(cells, sticks).pvalue > 1e-5


@pytest.mark.parametrize("offset", [0, 1e9])
@pytest.mark.parametrize(("statistic", "plain"), [("sd", np.std), ("skewness", stats.skew)])
def test_counts_at_the_nodes_give_the_law_of_hjorts_new_points(statistic, plain, offset):
    rng, x, shape = np.random.default_rng(1), np.array([0.2, 0.5, 3]), (40_000, 83)
    resamples = np.where(rng.random(shape) < 80 / 83, rng.exponential(size=shape), rng.choice(x, shape))
    prior = bl.DirichletPrior(80, stats.expon(offset))
    values = bl.one_sample(x + offset, statistic, method="hjort", prior=prior, draws=40_000, rng=2).values
    assert stats.ks_2samp(values, plain(resamples, axis=1)).pvalue > 1e-5


@pytest.mark.parametrize("n", [3, 10_000, 32_768, 50_000, 65_536, 200_000])  # around the reach of a 16-bit index
def test_picks_fall_on_each_stretch_of_the_data_with_its_binomial_law(n):
    thirds = np.array([np.arange(n) * 3 // n == third for third in range(3)], dtype=float)
    counts = np.resize([1000, 1003], 2000)
    sums = random_bits.resampled_sums(np.random.default_rng(1), thirds, counts)
    assert np.array_equal(sums.sum(axis=0), counts)
    for hits, share in zip(sums, thirds.mean(axis=1), strict=True):
        z = (hits - counts * share) / np.sqrt(counts * share * (1 - share))
        assert abs(z.mean()) < 4 / np.sqrt(z.size) and abs(z.var() - 1) < 4 * np.sqrt(2 / z.size)
