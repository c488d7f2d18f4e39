"""The Gibbs sampler against a plain one that draws every effect, against quadrature and against arviz."""

import numpy as np
import pytest
from arviz_stats.base import array_stats

import engine as bl

Y = np.random.default_rng(1).normal(3, 2, 12)
MODEL = bl.VarianceComponents(Y, measurement_sd=1.5)
PRIOR = [bl.InverseGammaPrior(2, 3), bl.NormalPrior(1, 0.8)]


def plain_gibbs(cycles):
    rng, mean, variance, chain = np.random.default_rng(2), 0.0, 1.0, []
    for _ in range(cycles):
        precision = 1 / variance + 1 / 1.5**2
        effects = rng.normal((mean / variance + Y / 1.5**2) / precision, precision**-0.5)
        precision = 1 / 0.8**2 + Y.size / variance
        mean = rng.normal((1 / 0.8**2 + effects.sum() / variance) / precision, precision**-0.5)
        variance = (3 + np.sum((effects - mean) ** 2) / 2) / rng.gamma(2 + Y.size / 2)
        chain.append((mean, variance))
    return np.array(chain[200:]).T


@pytest.mark.slow
def test_it_is_the_chain_that_draws_every_effect():
    chain = bl.gibbs(MODEL, PRIOR, draws=30_000, rng=1)
    for ours, plain in zip((chain.mean, chain.effect_variance), plain_gibbs(30_000), strict=True):
        assert ours.mean == pytest.approx(plain.mean(), abs=4 * np.sqrt(2) * ours.mean_error)
        assert ours.autocorrelation(1)[1] == pytest.approx(np.corrcoef(plain[1:], plain[:-1])[0, 1], abs=0.04)


@pytest.mark.parametrize("offset", [0, 1e9])
def test_gibbs_reweighting_and_quadrature_agree(offset):
    model = bl.VarianceComponents(Y + offset, measurement_sd=1.5)
    prior = [PRIOR[0], bl.NormalPrior(1 + offset, 0.8)]
    r = bl.reweight(model, "effect_variance", prior=prior, rng=1)
    for draws in (r.bayes, bl.gibbs(model, prior, draws=50_000, rng=1).effect_variance):
        assert draws.median == pytest.approx(r.exact.median, abs=4 * draws.median_error)


@pytest.mark.slow
def test_errors_allow_for_autocorrelation():
    model = bl.VarianceComponents.from_estimates(100, 1.005, 1.295)
    chains = [bl.gibbs(model, model.effect_prior(0.01), rng=seed).effect_variance for seed in range(60)]
    assert np.std([c.mean for c in chains]) == pytest.approx(np.mean([c.mean_error for c in chains]), rel=0.36)
    assert chains[0].effective_size == pytest.approx(array_stats.ess(chains[0].values[None], method="mean"), rel=0.2)
    assert chains[0].effective_size < 1000


def test_data_and_estimates_give_one_model():
    summary = bl.VarianceComponents.from_estimates(Y.size, Y.mean(), Y.var(), measurement_sd=1.5)
    first, second = (bl.gibbs(model, PRIOR, draws=100, rng=1).effect_variance.values for model in (MODEL, summary))
    assert first == pytest.approx(second)


def test_the_race_reports_the_runs_that_the_seed_gives():
    race = bl.race_gibbs(MODEL, PRIOR, below=2, draws=2000, rng=1)
    assert race.loc["gibbs", "mean"] == bl.gibbs(MODEL, PRIOR, draws=2000, rng=1).effect_variance.mean
    assert race.loc["bayes", "mean"] == bl.reweight(MODEL, "effect_variance", prior=PRIOR, draws=2000, rng=1).bayes.mean
    assert list(race["effective_per_second"]) == list(race["effective_size"] / race["seconds"])


def test_gibbs_needs_an_inverse_gamma_prior():
    with pytest.raises(bl.InputError, match="inverse gamma"):
        bl.gibbs(MODEL, "jeffreys")
