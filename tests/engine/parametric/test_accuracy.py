"""BCa, internal and external accuracy, and the diagnostics, against theory."""

import numpy as np
import pytest
from scipy import stats

import engine as bl

STUDENTS = bl.load_example("students")
WAITS = np.random.default_rng(1).exponential(3, 80)


@pytest.mark.parametrize(
    ("model", "quantity", "wanted"),
    [
        (bl.GammaScale(WAITS), "mean", 1 / (3 * np.sqrt(80))),
        (bl.GammaScale(WAITS), "rate", -1 / (3 * np.sqrt(80))),
        (bl.Poisson(10), "rate", 1 / (6 * np.sqrt(10))),
        (bl.Binomial(4, 20), "probability", 0.6 / (6 * np.sqrt(3.2))),
        (bl.Normal(WAITS), "variance", np.sqrt(8 / 80) / 6),
        (bl.Normal(WAITS), "mean", 0),
    ],
)
def test_acceleration_is_a_sixth_of_the_known_skewness(model, quantity, wanted):
    assert bl.reweight(model, quantity, draws=100, rng=1).acceleration == pytest.approx(wanted, abs=1e-4)


def test_bca_weights_give_the_bca_interval_and_the_exact_one():
    r = bl.reweight(bl.GammaScale(WAITS[:12]), draws=100_000, rng=1)
    weighted, exact = r.bca.interval(0.9), WAITS[:12].sum() / stats.gamma.ppf([0.95, 0.05], 12)
    assert weighted == pytest.approx(r.bootstrap.interval(0.9, "bca"), abs=weighted.high_error)
    assert weighted.low == pytest.approx(exact[0], abs=4 * weighted.low_error)
    assert weighted.high == pytest.approx(exact[1], abs=4 * weighted.high_error)


def test_the_bca_prior_turns_bayes_into_bca():
    r = bl.reweight(bl.MultivariateNormal(STUDENTS.frame), draws=2000, rng=1)
    again = bl.reweight(r.replications, prior=lambda _: r.bca_prior, proposal="plain")
    assert again.bayes.weights == pytest.approx(r.bca.weights)


def test_the_bca_prior_of_a_scale_is_close_to_jeffreys():
    profile = bl.reweight(bl.GammaScale(WAITS), prior=bl.GammaPrior(3, 1), draws=200_000, rng=1).prior_profile()
    assert profile.jeffreys == pytest.approx(profile.values[0] / profile.values, rel=1e-3)
    density = stats.gamma.pdf(profile.values, 3)
    assert profile.chosen == pytest.approx(density / density.max(), rel=1e-3)
    assert np.nanstd(np.log(profile.bca / profile.jeffreys)) < 0.02


@pytest.mark.slow
def test_reported_errors_match_the_spread_between_seeds():
    model = bl.MultivariateNormal(STUDENTS.frame)
    results = [bl.reweight(model, draws=2000, rng=seed) for seed in range(100)]
    for method in ("bayes", "bca"):
        runs = [getattr(r, method) for r in results]
        figures = [(d.mean, d.quantile(0.1), d.prob_above(0.8)) for d in runs]
        errors = [(d.mean_error, d.quantile_error(0.1), d.prob_above_error(0.8)) for d in runs]
        # An sd from 100 runs is itself uncertain by 7%.
        assert np.std(figures, axis=0) == pytest.approx(np.mean(errors, axis=0), rel=0.28)


def test_bootstrap_after_bootstrap_against_the_gamma_formula():
    r = bl.reweight(bl.GammaScale(WAITS), proposal="widened", rng=1)
    errors, total_sd = r.external_accuracy(level=0.9, draws=1000), WAITS.mean() * np.sqrt(80)
    wanted = total_sd / np.r_[79, stats.gamma.ppf([0.5, 0.95, 0.05], 80)]
    assert (errors.mean, errors.median, errors.low, errors.high) == pytest.approx(wanted, rel=0.1)


@pytest.mark.parametrize("n", [80, 5000])
def test_jackknife_against_the_standard_error_of_a_mean(n):
    x = np.random.default_rng(2).gamma(4, size=n)  # not exponential, so this is not the model's own standard error
    errors = bl.reweight(bl.GammaScale(x), proposal="widened", draws=20_000, rng=1).external_accuracy("jackknife")
    assert errors.mean == pytest.approx(stats.sem(x) * n / (n - 1), rel=0.03 if n == 80 else 0.13)


def discoveries(frame):
    return bl.PoissonRegression(frame, count="discoveries", covariates=["year"])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("frame", "build", "tolerance"),
    [
        (STUDENTS.frame, lambda rows: bl.Correlation(rows["mechanics"], rows["vectors"]), 0.05),
        (STUDENTS.frame, bl.MultivariateNormal, 0.1),
        (bl.load_example("discoveries").frame.head(40), discoveries, 0.1),
        (bl.load_example("ships").frame, lambda rows: bl.Poisson(rows["incidents"], rows["months"]), 0.05),
        (bl.load_example("menarche").frame, lambda rows: bl.Binomial(rows["reached"] // 20, 60), 0.05),
    ],
)
def test_jackknife_by_reweighting_matches_refitting(frame, build, tolerance):
    def posterior(rows):
        return bl.reweight(build(rows), proposal="widened", draws=5000, rng=1)

    means = [posterior(frame.drop(row)).bayes.mean for row in frame.index]
    wanted = np.sqrt((len(frame) - 1) * np.var(means))
    assert posterior(frame).external_accuracy("jackknife").mean == pytest.approx(wanted, rel=tolerance)


def test_relative_bayesian_difference_is_the_product_of_its_factors():
    r = bl.reweight(bl.GammaScale(WAITS), proposal="plain", rng=1)
    assert r.difference.value == pytest.approx((r.bayes.mean - r.bootstrap.mean) / r.bootstrap.sd)
    assert r.difference.correlation == pytest.approx(np.corrcoef(r.bayes.values, r.bayes.weights)[0, 1])
    assert r.difference.value == pytest.approx(r.difference.correlation * r.difference.cv)


def test_cubic_approximation():
    gamma = bl.reweight(bl.GammaScale(WAITS), rng=1)
    z = np.sqrt(80) * (gamma.bootstrap.values[:1000] / gamma.estimate - 1)
    assert gamma.deviance_difference().cubic == pytest.approx(z**3 / (3 * np.sqrt(80)), rel=1e-3)  # (3.30)
    rows = np.random.default_rng(1).normal(size=(200_000, 2))
    delta = bl.reweight(bl.MultivariateNormal(rows), draws=500, rng=1).deviance_difference()
    assert np.std(delta.exact - delta.cubic) < 0.02 * np.std(delta.exact)


def test_multivariate_weights_are_theorem_two():
    r = bl.reweight(bl.MultivariateNormal(STUDENTS.frame), proposal="plain", draws=300, rng=1)
    drawn = r.replications.model.parameters(r.replications.plain.points)
    fitted, sigma = np.cov(STUDENTS.frame.T, ddof=0), drawn["covariance"]
    shift, inverse, fitted_inverse = drawn["mean"] - STUDENTS.frame.mean().values, *map(np.linalg.inv, (sigma, fitted))
    quadratic = np.einsum("bi,bij,bj->b", shift, fitted_inverse - inverse, shift)
    trace = np.einsum("bii->b", sigma @ fitted_inverse - fitted @ inverse)
    delta = 22 * (quadratic / 2 + trace / 2 + np.log(np.linalg.det(fitted) / np.linalg.det(sigma)))
    assert r.bayes.log_weights == pytest.approx(delta)


def test_trimmed_weights_are_worth_more_draws():
    replications = bl.replicate(bl.GammaScale(WAITS[:3]), rng=1)
    raw, truncated, smoothed = (
        bl.reweight(replications, proposal="plain", weights=how) for how in ("raw", "truncated", "smoothed")
    )
    assert not raw.health.good and raw.health.verdict in raw.notes
    unscaled = np.exp(raw.bayes.log_weights)
    assert np.exp(truncated.bayes.log_weights) == pytest.approx(np.minimum(unscaled, 100 * unscaled.mean()))
    assert smoothed.bayes.weights != pytest.approx(raw.bayes.weights)
    assert truncated.health.effective_size >= raw.health.effective_size
    assert smoothed.health.pareto_k == raw.health.pareto_k


def test_profiles_do_not_grow_with_the_draws():
    r = bl.reweight(bl.GammaScale(WAITS), draws=50_000, rng=1)
    profile = r.weight_profile()
    assert len(profile.values) <= 1020 and len(profile.centres) == 30
    assert np.all(np.diff(profile.bayes) > 0)  # Δ is an increasing function of the scale
