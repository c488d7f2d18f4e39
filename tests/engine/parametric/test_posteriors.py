"""Reweighted and exact posteriors against conjugate forms, SciPy's inverse Wishart and quadrature."""

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, special, stats

import engine as bl

SHARES = np.array([0.025, 0.25, 0.5, 0.75, 0.975])
HOURS = bl.load_example("aircondit")["hours"]
X = np.random.default_rng(3).normal(5, 2, 15)
SQUARES = X.size * X.var()
ROWS = np.random.default_rng(4).normal(size=(12, 3)) @ [[2, 1, 0], [0, 1, -1], [0, 0, 3]] + [1, 2, 3]


def assert_follows(draws, law):
    assert np.all(np.abs(draws.quantile(SHARES) - law.ppf(SHARES)) < 4.5 * draws.quantile_error(SHARES))


def student(df, squares=SQUARES):
    return stats.t(df, X.mean(), np.sqrt(squares / X.size / df))


CONJUGATE = [
    (bl.Poisson([3, 0, 4], [1, 0.5, 2]), "rate", "jeffreys", stats.gamma(7.5, scale=1 / 3.5)),
    (bl.Poisson([3, 0, 4]), "rate", "flat", stats.gamma(8, scale=1 / 3)),
    (bl.Poisson(1), "rate", bl.GammaPrior(2, 3), stats.gamma(3, scale=1 / 4)),
    (bl.Poisson(5000), "rate", bl.GammaPrior(500, 0.1), stats.gamma(5500, scale=1 / 1.1)),
    (bl.Poisson(10), "rate", bl.GammaPrior(1e6, 1e4), stats.gamma(1e6 + 10, scale=1 / (1e4 + 1))),
    (bl.Binomial(3, 20), "probability", "jeffreys", stats.beta(3.5, 17.5)),
    (bl.Binomial(["yes", "yes", "no", "yes"]), "probability", "flat", stats.beta(4, 2)),
    (bl.Binomial([900, 1200], 3000), "probability", bl.BetaPrior(30, 70), stats.beta(2130, 3970)),
    (bl.GammaScale(HOURS), "mean", "jeffreys", stats.invgamma(12, scale=HOURS.sum())),
    (bl.GammaScale(HOURS), "rate", "flat", stats.gamma(11, scale=1 / HOURS.sum())),
    (bl.GammaScale(HOURS, shape=2), "scale", bl.InverseGammaPrior(3, 90), stats.invgamma(27, scale=HOURS.sum() + 90)),
    (bl.Normal(X), "mean", "jeffreys", student(15)),
    (bl.Normal(X), "mean", "independence_jeffreys", student(14)),
    (bl.Normal(X), "variance", "flat", stats.invgamma(6, scale=SQUARES / 2)),
    (bl.Normal(X), "variance", bl.InverseGammaPrior(4, 9), stats.invgamma(11, scale=SQUARES / 2 + 9)),
    (bl.Normal(X), "mean", bl.InverseGammaPrior(4, 9), student(22, SQUARES + 18)),
]


@pytest.mark.parametrize(("model", "quantity", "prior", "law"), CONJUGATE)
def test_conjugate_posteriors(model, quantity, prior, law):
    r = bl.reweight(model, quantity, prior=prior, rng=1)
    assert r.health.good
    assert_follows(r.bayes, law)
    assert r.exact.quantile(SHARES) == pytest.approx(law.ppf(SHARES), abs=1e-3 * law.std())
    assert (r.exact.mean, r.exact.sd) == pytest.approx((law.mean(), law.std()), rel=1e-3)


@pytest.mark.parametrize(
    ("prior", "df", "extra"),
    [("jeffreys", 12, 0), ("flat", 7, 0), ("independence_jeffreys", 11, 0), (bl.InverseWishartPrior(5, 4), 16, 4)],
)
def test_multivariate_normal_against_scipy_inverse_wishart(prior, df, extra):
    matrices = stats.invwishart(df, 12 * np.cov(ROWS.T, ddof=0) + extra * np.eye(3)).rvs(40_000, random_state=1)
    eigenvalues = np.linalg.eigvalsh(matrices)
    oracles = {
        "eigenratio": eigenvalues[:, -1] / eigenvalues.sum(axis=1),
        ("correlation", "a", "c"): matrices[:, 0, 2] / np.sqrt(matrices[:, 0, 0] * matrices[:, 2, 2]),
        ("variance", "b"): matrices[:, 1, 1],
        ("sd", "c"): np.sqrt(matrices[:, 2, 2]),
        ("mean", "b"): np.random.default_rng(2).normal(ROWS[:, 1].mean(), np.sqrt(matrices[:, 1, 1] / 12)),
    }
    r = bl.reweight(bl.MultivariateNormal(pd.DataFrame(ROWS, columns=list("abc"))), prior=prior, rng=1)
    for quantity, values in oracles.items():
        oracle, result = bl.Draws(values), r.of(quantity)
        for draws in (result.bayes, result.exact):
            error = np.hypot(draws.quantile_error(SHARES), oracle.quantile_error(SHARES))
            assert np.all(np.abs(draws.quantile(SHARES) - oracle.quantile(SHARES)) < 4.5 * error)


def test_ten_dimensions_stay_healthy():
    rows = np.random.default_rng(5).normal(size=(25, 10))
    r = bl.reweight(bl.MultivariateNormal(rows), ("variance", 7), draws=5000, rng=1)
    assert r.health.good and not r.plain_health.good
    assert_follows(r.bayes, stats.invgamma((25 - 10 + 1) / 2, scale=25 * rows[:, 6].var() / 2))


@pytest.mark.parametrize(("mean", "sd"), [(4, 1), (20, 0.05)])
def test_normal_prior_on_the_mean_against_quadrature(mean, sd):
    grid = np.linspace(mean - 8 * sd, mean + 8 * sd, 20_001)
    below = np.cumsum(stats.norm.pdf(grid, mean, sd) * student(14).pdf(grid))
    r = bl.reweight(bl.Normal(X), "mean", prior=bl.NormalPrior(mean, sd), rng=1)
    assert r.health.good
    wanted = np.interp(SHARES, below / below[-1], grid)
    assert np.all(np.abs(r.bayes.quantile(SHARES) - wanted) < 4.5 * r.bayes.quantile_error(SHARES))


def test_a_log_density_from_python_matches_the_built_in_prior():
    replications = bl.replicate(bl.Poisson(40), rng=1)
    own = bl.reweight(replications, lambda p: p["rate"], prior=lambda p: stats.gamma.logpdf(p["rate"], 9, scale=5))
    assert own.bayes.weights == pytest.approx(bl.reweight(replications, prior=bl.GammaPrior(9, 0.2)).bayes.weights)


def test_a_prior_with_bounded_support_truncates_the_posterior():
    r = bl.reweight(bl.Binomial(3, 20), prior=lambda p: np.where(p["probability"] > 0.45, 0, -np.inf), rng=1)
    law = stats.beta(4, 18)
    wanted = law.isf((1 - SHARES) * law.sf(0.45))
    assert np.all(np.abs(r.bayes.quantile(SHARES) - wanted) < 4.5 * r.bayes.quantile_error(SHARES))


@pytest.mark.parametrize("proposal", ["plain", "widened"])
def test_correlation_against_fishers_integral(proposal):
    model = bl.Correlation(ROWS[:, 0], ROWS[:, 1])
    r, grid = np.corrcoef(ROWS.T)[0, 1], np.linspace(-0.999, 0.999, 2000)
    inner = integrate.quad_vec(lambda w: (np.cosh(w) - grid * r) ** -11.0, 0, 20)[0]
    density = (1 - grid**2) ** 5.5 * inner * stats.beta.pdf((1 + grid) / 2, 3, 5)
    below = integrate.cumulative_trapezoid(density, grid, initial=0)
    wanted = np.interp(SHARES, below / below[-1], grid)
    result = bl.reweight(model, prior=bl.BetaPrior(3, 5), proposal=proposal, rng=1)
    assert result.exact.quantile(SHARES) == pytest.approx(wanted, abs=1e-4)
    assert np.all(np.abs(result.bayes.quantile(SHARES) - wanted) < 4.5 * result.bayes.quantile_error(SHARES))


def test_saturated_regressions_have_conjugate_posteriors():
    frame = pd.DataFrame({"group": ["a", "b"], "y": [4, 13], "size": [20, 30]})
    poisson = bl.PoissonRegression(frame, count="y", exposure="size", covariates=["group"])
    logistic = bl.LogisticRegression(frame, successes="y", trials="size", covariates=["group"])
    for model, prior, law in (
        (poisson, "jeffreys", stats.gamma(4.5, scale=1 / 20)),
        (poisson, "flat", stats.gamma(4, scale=1 / 20)),
        (logistic, "jeffreys", stats.beta(4.5, 16.5)),
        (logistic, "flat", stats.beta(4, 16)),
    ):
        assert_follows(bl.reweight(model, ("fitted", {"group": "a"}), prior=prior, rng=1).bayes, law)


def test_normal_prior_on_a_slope_against_quadrature():
    frame = pd.DataFrame({"x": [0, 1, 2, 3], "y": [3, 4, 9, 11]})
    grid = np.linspace(-1, 2, 6001)
    # The flat intercept integrates out to a multinomial likelihood.
    logs = grid * (frame["x"] @ frame["y"]) - 27 * special.logsumexp(np.outer(grid, frame["x"]), axis=1)
    wanted = np.average(grid, weights=np.exp(logs) * stats.norm.pdf(grid, 0, 0.2))
    model = bl.PoissonRegression(frame, count="y", covariates=["x"])
    bayes = bl.reweight(model, prior=bl.NormalPrior(0, 0.2), proposal="widened", rng=1).bayes
    assert bayes.mean == pytest.approx(wanted, abs=4 * bayes.mean_error)


def test_effect_variance_when_no_replication_exceeds_the_noise():
    model = bl.VarianceComponents.from_estimates(200, 0, 0.3)
    r = bl.reweight(model, "effect_variance", prior=model.effect_prior(0.01), rng=1)
    assert r.estimate == 0 and r.bootstrap.values.max() == 0 and r.health.good
    assert_follows(r.bayes, r.exact.law)
    assert "estimated as 0" in " ".join(r.notes)


def test_posterior_predictive_against_closed_forms():
    normal = bl.reweight(bl.Normal(X), prior="independence_jeffreys", rng=1)
    assert_follows(normal.predictive(), stats.t(14, X.mean(), X.std(ddof=1) * np.sqrt(1 + 1 / 15)))
    repeat = normal.predictive("mean")
    assert repeat.estimate == pytest.approx(X.mean())
    assert_follows(repeat, stats.t(14, X.mean(), X.std(ddof=1) * np.sqrt(2 / 15)))
    assert_follows(bl.reweight(bl.GammaScale(HOURS), rng=1).predictive(), stats.lomax(12, scale=HOURS.sum()))
    column = bl.reweight(bl.MultivariateNormal(ROWS), rng=1).predictive(column=3)
    assert_follows(column, stats.t(10, ROWS[:, 2].mean(), ROWS[:, 2].std() * np.sqrt(13 / 10)))
    for model, law in (
        (bl.Poisson([3, 0, 4]), stats.nbinom(7.5, 3 / 4)),
        (bl.PoissonRegression({"y": [3, 0, 4]}, count="y"), stats.nbinom(7.5, 3 / 4)),
        (bl.Binomial(3, 20), stats.betabinom(20, 3.5, 17.5)),
    ):
        counts = bl.reweight(model, rng=1).predictive()
        assert counts.prob_above(2) == pytest.approx(law.sf(2), abs=4 * counts.prob_above_error(2))
