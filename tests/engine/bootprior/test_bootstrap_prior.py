"""The posterior from a bootstrap prior, against closed forms and a plain implementation of Delicado's steps."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special, stats

import engine as bl
from engine.bootprior.grid_draws import l1_distance
from engine.bootprior.kernel import Kernel, bandwidth
from engine.bootprior.split import StandardisedData

NORMAL = np.random.default_rng(1).normal(3, 1, 60)
SKEWED = np.random.default_rng(2).exponential(1, 60)
SHARES = np.array([0.025, 0.25, 0.5, 0.75, 0.975])
MODELS = [bl.NormalLocation(1), bl.ShiftedExponential(1), bl.NormalScale(1)]


def test_no_subsample_gives_the_normal_posterior():
    result = bl.bootstrap_prior(NORMAL, m=0, model=bl.NormalLocation(sd=2), rng=1)
    exact = stats.norm(NORMAL.mean(), 2 / np.sqrt(60))
    assert result.posterior.quantile(SHARES) == pytest.approx(exact.ppf(SHARES), abs=1e-4)
    assert result.posterior.sd == pytest.approx(exact.std(), rel=1e-4)
    assert (result.prior, result.distance, result.posterior.mean_error) == (None, 0, 0)


def test_no_subsample_gives_the_reflected_exponential_posterior():
    posterior = bl.bootstrap_prior(SKEWED, m=0, model=bl.ShiftedExponential(rate=2)).posterior
    exact = SKEWED.min() + 0.5 - stats.expon(scale=1 / 120).isf(SHARES)
    assert posterior.quantile(SHARES) == pytest.approx(exact, abs=1e-5)


def test_no_subsample_gives_the_inverse_gamma_posterior_of_the_variance():
    posterior = bl.bootstrap_prior(NORMAL, m=0, model=bl.NormalScale(mean=3)).posterior
    exact = stats.invgamma(59 / 2, scale=np.square(NORMAL - 3).sum() / 2)
    assert posterior.quantile(SHARES) == pytest.approx(np.sqrt(exact.ppf(SHARES)), rel=1e-4)


def test_the_whole_sample_gives_the_smoothed_bootstrap():
    posterior = bl.bootstrap_prior(SKEWED, m=60, method="direct", draws=20_000, rng=1).posterior
    rng = np.random.default_rng(5)
    means = rng.choice(SKEWED, (100_000, 60)).mean(axis=1)
    smoothed = means + rng.normal(0, 1.06 * means.std() * 20_000**-0.2, means.size)
    gaps = np.abs(posterior.quantile(SHARES) - np.quantile(smoothed, SHARES))
    assert np.all(gaps < 4.5 * posterior.quantile_error(SHARES))


@pytest.mark.parametrize("m", [12, 60])
def test_proposition_2_the_pivotal_prior_mirrors_the_direct_one(m):
    direct, pivotal = (bl.bootstrap_prior(SKEWED, m, method=method, rng=3) for method in ("direct", "pivotal"))
    estimate = SKEWED[direct.chosen == 1].mean()
    points = direct.prior.quantile(np.linspace(0.001, 0.999, 50))
    assert pivotal.prior.law.pdf(2 * estimate - points) == pytest.approx(direct.prior.law.pdf(points), rel=1e-6)
    assert stats.skew(direct.prior.values) > 0.1 > -0.1 > stats.skew(pivotal.prior.values)


def plain_posterior(name, first, rest, replications, grid):
    """Steps 2' to 4 as printed, on the data's own scale, with no binning."""
    if name == "scale":
        estimate = np.sqrt(np.mean(first**2))
        pivots, at = np.log(replications / estimate), np.log(estimate / grid)
        likelihood = stats.norm.logpdf(rest[:, None], 0, grid).sum(axis=0)
    elif name == "location":
        pivots, at = replications - first.mean(), first.mean() - grid
        likelihood = stats.norm.logpdf(rest[:, None], grid).sum(axis=0)
    else:
        pivots, at = replications - first.min() - 1, first.min() + 1 - grid
        likelihood = stats.expon.logpdf(rest[:, None], grid - 1).sum(axis=0)
    logs = stats.gaussian_kde(pivots, 1.06 * pivots.size**-0.2).logpdf(at) + likelihood
    return np.cumsum(special.softmax(logs))


@pytest.mark.parametrize(
    ("name", "model"),
    [("location", bl.NormalLocation()), ("exponential", bl.ShiftedExponential()), ("scale", bl.NormalScale())],
)
@pytest.mark.parametrize("subsample", ["random", "quantile"])
def test_the_binned_posterior_matches_the_plain_one(name, model, subsample):
    sample = StandardisedData.of(SKEWED, model)
    chosen = sample.choose(20, subsample, 4)
    law = sample.split(chosen, "pivotal", 300, 7).posterior(1024)
    replications = sample.axis.parameter(model.replicate(sample.z[chosen], 300, 7))
    edges = np.linspace(law.ppf(0) - 0.05, law.ppf(1) + 0.05, 4001)
    plain = plain_posterior(name, SKEWED[chosen], SKEWED[~chosen], replications, (edges[1:] + edges[:-1]) / 2)
    assert np.abs(law.cdf(edges[1:]) - plain).max() < 0.003


def test_the_kernel_estimate_keeps_its_far_tail():
    replications = np.random.default_rng(0).normal(size=500)
    points, width = np.array([0.0, 2, 20, -300]), bandwidth(replications)
    exact = special.logsumexp(-0.5 * ((points[:, None] - replications) / width) ** 2, axis=1)
    assert Kernel.of(replications).log_density(points)[0] == pytest.approx(exact, rel=0.02)


@pytest.mark.parametrize("model", MODELS)
def test_a_large_true_sample_comes_close_to_the_flat_prior_answer(model):
    x = model.simulate(2000, np.random.default_rng(3))
    assert bl.bootstrap_prior(x, 400, model=model, draws=5000, rng=1).distance < 0.08


@pytest.mark.parametrize(("sd", "expected"), [(0.8, 0.215), (1.2, 0.176)])
def test_the_distance_between_normal_posteriors(sd, expected):
    laws = [StandardisedData.of(NORMAL, bl.NormalLocation(value)).flat_posterior() for value in (1, sd)]
    assert l1_distance(*laws) == pytest.approx(expected, abs=0.001)


def test_the_distance_between_shifted_exponential_posteriors():
    first, second = (StandardisedData.of(SKEWED, bl.ShiftedExponential(rate)).flat_posterior() for rate in (1, 0.98))
    grid = np.linspace(0.5, 1.2, 700_001) + SKEWED.min()
    heights = [stats.expon(scale=1 / (60 * rate)).pdf(SKEWED.min() + 1 / rate - grid) for rate in (1, 0.98)]
    assert l1_distance(first, second) == pytest.approx(np.trapezoid(np.abs(heights[0] - heights[1]), grid), abs=0.003)


def test_the_quantile_subsample_is_the_order_statistics_at_the_middles():
    x = np.random.default_rng(0).permutation(np.arange(1.0, 51))
    assert sorted(x[bl.bootstrap_prior(x, 10, model=bl.NormalLocation(15), rng=1).chosen == 1]) == list(range(3, 51, 5))


@pytest.mark.slow
@pytest.mark.parametrize("options", [{}, {"subsample": "random", "average": 8}])
def test_the_stated_error_matches_the_spread_between_seeds(options):
    runs = [bl.bootstrap_prior(NORMAL, 20, draws=400, rng=seed, **options).posterior for seed in range(60)]
    intervals = [run.interval(0.9) for run in runs]
    for values, errors in [
        ([run.mean for run in runs], [run.mean_error for run in runs]),
        ([run.sd for run in runs], [run.sd_error for run in runs]),
        ([run.prob_above(3) for run in runs], [run.prob_above_error(3) for run in runs]),
        ([ends.high for ends in intervals], [ends.high_error for ends in intervals]),
    ]:
        assert np.std(values) == pytest.approx(np.sqrt(np.mean(np.square(errors))), rel=0.35)


@pytest.mark.slow
def test_averaging_steadies_the_random_subsample():
    def spread(average):
        options = {"subsample": "random", "average": average, "draws": 200}
        return np.std([bl.bootstrap_prior(NORMAL, 15, rng=seed, **options).posterior.mean for seed in range(25)])

    assert spread(16) < spread(1) / 2


@pytest.mark.parametrize("model", [bl.NormalLocation(), bl.ShiftedExponential()])
def test_a_large_offset_only_shifts_the_posterior(model):
    x = np.round(SKEWED * 1024) / 1024
    near, far = (bl.bootstrap_prior(x + offset, 20, model=model, rng=1) for offset in (0, 1e9))
    assert far.posterior.mean - 1e9 == pytest.approx(near.posterior.mean, abs=1e-6)
    assert (far.posterior.sd, far.distance) == pytest.approx((near.posterior.sd, near.distance), rel=1e-5)


def test_threads_do_not_change_the_numbers():
    def run(count):
        with bl.threads(count):
            return bl.bootstrap_prior(NORMAL, 50, rng=1).posterior.values

    assert np.array_equal(run(1), run(3))


@pytest.mark.slow
@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    st.lists(st.integers(-50, 50), min_size=5, max_size=30),
    st.floats(0, 1),
    st.sampled_from([bl.NormalLocation(0.01), bl.NormalLocation(500), bl.ShiftedExponential(3), bl.NormalScale()]),
    st.sampled_from([("quantile", 1), ("random", 1), ("random", 3)]),
)
def test_any_data_give_a_proper_posterior_or_a_message(x, share, model, picking):
    m = round(share * len(x))
    try:
        result = bl.bootstrap_prior(x, m, model=model, subsample=picking[0], average=picking[1], draws=50, rng=0)
    except bl.InputError as error:
        assert "m = 1" in str(error) or "no spread" in str(error)
        return
    low, high = result.posterior.interval(0.9)
    assert low < high and np.isfinite([low, high, result.posterior.sd, result.posterior.mean_error]).all()
    assert 0 <= result.distance <= 2 + 1e-9
    assert result.chosen.sum() == pytest.approx(m)
    assert all(np.isfinite(curve.density).all() for curve in result.curves.values())


def test_a_prior_far_from_the_likelihood_is_named_and_stays_finite():
    x = np.r_[NORMAL, 5000]  # the quantile-matched subsample misses the outlier
    result = bl.bootstrap_prior(x, 10, rng=1)
    assert "no overlap" in result.notes[1]
    assert result.prior.quantile(0.999) < result.posterior.mean < x.mean() + 20


def test_missing_rows_are_counted():
    result = bl.bootstrap_prior(pd.Series([*NORMAL, np.nan], name="height"), 20, rng=1)
    assert result.posterior.notes == ("1 of 61 rows left out: height is missing.",)


@pytest.mark.parametrize(
    ("x", "options", "message"),
    [
        (NORMAL, {"m": 1}, "With m = 1 every resample is the same"),
        (NORMAL, {"m": 61}, "more than the 60 usable rows"),
        (NORMAL, {"m": 2.5}, "whole number"),
        (NORMAL, {"m": 9, "model": bl.ShiftedExponential(), "method": "direct"}, "needs the pivotal method"),
        (NORMAL, {"m": 9, "average": 5}, "only one quantile-matched subsample"),
        (NORMAL, {"m": 9, "model": "normal"}, "must be a NormalLocation"),
        (NORMAL, {"m": 9, "model": bl.NormalLocation(1e-300)}, "out of all proportion"),
        ([7.0] * 9, {"m": 4}, "no spread to smooth"),
        ([7.0] * 9, {"m": 4, "model": bl.NormalScale(7)}, "Every value equals the assumed mean"),
        (np.ones((9, 2)), {"m": 4}, "needs one column"),
    ],
)
def test_bad_input_names_its_cause(x, options, message):
    with pytest.raises(bl.InputError, match=message):
        bl.bootstrap_prior(x, **options)
