import numpy as np
import pytest
from scipy import stats

import engine as bl
from engine.dirichlet.families import FAMILIES
from engine.dirichlet.prior_giving_way import arrivals
from engine.dirichlet.single_draws import weighted_draws

FIVE = np.array([1, 2, 3, 4, 10.0])
PRIOR = bl.DirichletPrior(3, stats.norm(5, 2))


@pytest.mark.parametrize("family", FAMILIES)
def test_guess_from_a_range_holds_ninety_percent(family):
    low, high = {"beta": (0.1, 0.6), "exponential": (0, 9)}.get(family, (2, 9))
    guess = bl.guess_between(family, low, high)
    assert guess.cdf(high) - guess.cdf(low - 1e-9) == pytest.approx(0.9, abs=1e-6)


@pytest.mark.parametrize("family", FAMILIES)
def test_fitted_guess_has_the_datas_moments(family):
    x = FIVE / 20
    guess = bl.fitted_guess(family, x)
    assert guess.mean() == pytest.approx(x.mean())
    assert family in ("exponential", "poisson") or guess.std() == pytest.approx(x.std(ddof=1))


def test_impossible_guesses_name_their_cause():
    with pytest.raises(bl.InputError, match="lies above 0"):
        bl.guess_between("gamma", -1, 3)
    with pytest.raises(bl.InputError, match="must be below the upper end"):
        bl.guess_between("normal", 3, 1)


def test_pointwise_band_has_the_beta_limits():
    random = bl.distribution(FIVE, prior=PRIOR, draws=20_000, rng=1)
    mass = 3 * PRIOR.base.cdf(random.grid) + (random.grid[:, None] >= FIVE).sum(axis=1)
    for limit, p in zip(random.band(0.9), (0.05, 0.95), strict=True):
        inner = (mass > 0.5) & (mass < 7.5)
        reached = stats.beta(mass, 8 - mass).cdf(limit)[inner]
        assert reached == pytest.approx(p, abs=4.5 * np.sqrt(p * (1 - p) / 20_000))


def test_simultaneous_band_holds_fresh_paths_and_beats_the_symmetric_one():
    x = np.random.default_rng(1).exponential(size=30)
    random, fresh = (bl.distribution(x, prior=PRIOR, draws=10_000, rng=seed) for seed in (1, 2))
    low, high = random.band(0.9, "simultaneous")
    held = np.all((fresh.paths >= low) & (fresh.paths <= high), axis=1).mean()
    assert held == pytest.approx(0.9, abs=4 * np.sqrt(2 * 0.09 / 10_000))
    inner = (random.mean >= 0.02) & (random.mean <= 0.98)
    scale = np.sqrt(random.mean * (1 - random.mean))[inner]
    symmetric = np.quantile((np.abs(random.paths - random.mean)[:, inner] / scale).max(axis=1), 0.9, method="higher")
    assert np.all((high - low)[inner] <= 2 * symmetric * scale + 1e-12)


@pytest.mark.parametrize("method", ["efron", "rubin", "hjort"])
def test_shown_weights_are_the_ones_behind_the_statistic(method):
    frames = weighted_draws(FIVE, "mean", method=method, prior=PRIOR, draws=20, rng=1)
    for own, points, weights, value in zip(
        frames.weights, frames.new_points, frames.new_weights, frames.values, strict=True
    ):
        assert own.sum() + weights.sum() == pytest.approx(8 if method == "hjort" else 5)
        assert np.average(np.r_[frames.positions, points], weights=np.r_[own, weights]) == pytest.approx(value)


def test_arrivals_run_from_the_prior_to_the_posterior():
    found = arrivals(FIVE, bl.Probability(3.5), PRIOR, level=0.9, draws=20_000, rng=1)
    above = 3 * PRIOR.base.sf(3.5)
    assert found.sizes.tolist() == [0, 1, 2, 3, 4, 5] and found.mean[0] == pytest.approx(found.guess)
    for summary, law in (
        (found.summaries[0], stats.beta(above, 3 - above)),
        (found.summaries[-1], stats.beta(4.32, 3.68)),
    ):
        assert law.cdf(summary) == pytest.approx([0.05, 0.5, 0.95], abs=4 * np.sqrt(0.25 / 20_000))


@pytest.mark.parametrize(
    ("population", "statistic", "columns", "value"),
    [
        ("exponential", "iqr", None, np.log(3)),
        ("exponential", "skewness", None, 2),
        ("normal", "mad", None, 2 * np.sqrt(2 / np.pi)),
        ("pairs", "correlation", None, 0.6),
        ("pairs", "ratio", ["y", "x"], 2),
        ("pairs", "sd", ["y"], 3),
    ],
)
def test_true_values(population, statistic, columns, value):
    assert bl.true_value(population, statistic, columns=columns) == pytest.approx(value, rel=1e-4)
