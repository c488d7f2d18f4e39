"""A user's own model, against the built-in ones and against quadrature of the paper's steps."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

import engine as bl

X = np.random.default_rng(0).normal(50, 4, 60)
WAITS = np.random.default_rng(1).exponential(300, 60)
SHARES = [0.025, 0.5, 0.975]
LOCATION = bl.CustomLikelihood(
    lambda x, mean: -(((x - mean) / 4) ** 2) / 2, np.mean, simulate=lambda mean, n, rng: rng.normal(mean, 4, n)
)
SCALE = bl.CustomLikelihood(
    lambda x, sd: stats.norm.logpdf(x, 50, sd),
    lambda x: np.sqrt(np.mean((x - 50) ** 2)),
    lambda t, sd: np.log(t / sd),
    bounds=(0, np.inf),
)


def exponential(pivot, **options):
    return bl.CustomLikelihood(
        lambda x, mean: -x / mean - np.log(mean),
        np.mean,
        pivot,
        simulate=lambda mean, n, rng: rng.exponential(mean, n),
        **{"bounds": (0, np.inf)} | options,
    )


def quantiles_by_quadrature(log_density, grid):
    logs = log_density(grid)
    below = integrate.cumulative_trapezoid(np.exp(logs - logs.max()), grid, initial=0)
    return np.interp(SHARES, below / below[-1], grid)


@pytest.mark.parametrize("method", ["pivotal", "direct"])
@pytest.mark.parametrize(("own", "built_in"), [(LOCATION, bl.NormalLocation(4)), (SCALE, bl.NormalScale(50))])
def test_reproduces_a_built_in_model(own, built_in, method):
    found, wanted = (bl.bootstrap_prior(X, 20, model=m, method=method, draws=2000, rng=1) for m in (own, built_in))
    for name in ("prior", "posterior", "flat_posterior"):
        assert getattr(found, name).quantile(SHARES) == pytest.approx(getattr(wanted, name).quantile(SHARES), abs=1e-3)


def test_the_check_reproduces_the_built_in_one():
    found, wanted = (
        bl.check_likelihood(X, model=model, simulations=19, draws=200, rng=1)
        for model in (LOCATION, bl.NormalLocation(4))
    )
    assert found.table.to_numpy() == pytest.approx(wanted.table.to_numpy(), abs=5e-3)


@pytest.mark.parametrize(
    "pivot", [lambda t, mean: t / mean, lambda t, mean: np.log(t / mean), lambda t, mean: mean / t]
)
def test_any_form_of_an_exact_pivot_gives_the_inverse_gamma_posterior(pivot):
    """The mean is sufficient, so the split changes nothing. Leaving out |dQ/dt| would move the median by 1.7%."""
    result = bl.bootstrap_prior(WAITS, 30, model=exponential(pivot, parametric=True), draws=100_000, rng=1)
    exact = stats.invgamma(WAITS.size - 1, scale=WAITS.sum()).ppf(SHARES)
    assert result.flat_posterior.quantile(SHARES) == pytest.approx(exact, rel=1e-4)
    assert result.posterior.quantile(SHARES) == pytest.approx(exact, rel=0.006)


def test_a_logistic_location_against_quadrature():
    x = np.random.default_rng(2).logistic(1e6, 2, 45)
    model = bl.CustomLikelihood(lambda x, centre: stats.logistic.logpdf(x, centre, 2), np.mean)
    result = bl.bootstrap_prior(x, 15, model=model, draws=40_000, rng=1)
    first, rest = x[result.chosen > 0], x[result.chosen == 0]
    kernel = stats.gaussian_kde(np.random.default_rng(3).choice(first, (40_000, 15)).mean(axis=1) - first.mean())
    wanted = quantiles_by_quadrature(
        lambda grid: kernel.logpdf(first.mean() - grid) + stats.logistic.logpdf(rest, grid[:, None], 2).sum(axis=1),
        x.mean() + np.linspace(-3, 3, 301),
    )
    errors = result.posterior.quantile_error(SHARES)
    assert np.all(np.abs(result.posterior.quantile(SHARES) - wanted) < 4 * math.sqrt(2) * errors)


def test_bounds_hold_a_probability_and_a_likelihood_may_jump():
    coin = bl.CustomLikelihood(stats.bernoulli.logpmf, np.mean, bounds=(0, 1))
    result = bl.bootstrap_prior([1] * 27 + [0] * 3, 15, model=coin, draws=1000, rng=1)
    assert result.flat_posterior.quantile(SHARES) == pytest.approx(stats.beta(28, 4).ppf(SHARES), abs=1e-4)
    assert result.prior.quantile(0.9999) <= 1
    uniform = bl.CustomLikelihood(lambda x, top: stats.uniform.logpdf(x, 0, top), np.max, bounds=(0, np.inf))
    flat = bl.bootstrap_prior(X, 0, model=uniform).posterior
    assert flat.quantile(SHARES) == pytest.approx(stats.pareto(X.size - 1, scale=X.max()).ppf(SHARES), rel=2e-4)


@pytest.mark.slow
def test_the_check_tells_data_from_the_model_from_others():
    model = exponential(lambda t, mean: np.log(t / mean))
    samples = np.random.default_rng(4).exponential(300, (10, 40))
    alarms = [
        not bl.check_likelihood(x, model=model, simulations=19, draws=200, rng=i).fits for i, x in enumerate(samples)
    ]
    assert sum(alarms) <= stats.binom.ppf(0.98, 10, 0.05)
    assert not bl.check_likelihood(X, model=model, simulations=19, draws=200, rng=1).fits


def test_undefined_estimates_are_counted():
    model = bl.CustomLikelihood(stats.poisson.logpmf, np.mean, bounds=(0, np.inf))
    result = bl.bootstrap_prior([0] * 16 + [1, 1, 2, 3], 10, model=model, method="direct", draws=1000, rng=1)
    assert "undefined_draws" in [note.kind for note in result.notes]


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (lambda: bl.CustomLikelihood("normal", np.mean), "log_density must be a function"),
        (lambda: exponential(None, bounds=(1, 0)), "the lower first"),
        (lambda: exponential(None, bounds=(0, 1)), "not strictly between"),
        (lambda: exponential(lambda t, mean: (t - mean) ** 2), "rise or fall steadily"),
        (lambda: bl.CustomLikelihood(np.subtract, np.mean, parametric=True), "Give simulate="),
        (lambda: bl.CustomLikelihood(lambda x, mean: -np.sum((x - mean) ** 2), np.mean), "without summing"),
        (lambda: bl.CustomLikelihood(lambda x, mean: -x / mean - math.log(mean), np.mean), "log_density failed"),
        (lambda: bl.CustomLikelihood(np.subtract, np.sort), "one number for a sample"),
        (lambda: bl.CustomLikelihood(lambda x, mean: 0 * x * mean, np.mean), "doesn't fall away"),
        (lambda: bl.CustomLikelihood(stats.poisson.logpmf, np.mean, bounds=(0, np.inf)), "zero everywhere"),
    ],
)
def test_a_faulty_model_is_refused_by_name(model, message):
    with pytest.raises(bl.InputError, match=message):
        bl.bootstrap_prior(WAITS, 20, model=model(), draws=200, rng=1)


def test_the_check_asks_for_a_way_to_simulate():
    with pytest.raises(bl.InputError, match="simulate="):
        bl.check_likelihood(X, model=SCALE, simulations=19, draws=100)
