"""The examples of Efron (2011) and (2012), against values from quadrature and long independent simulations."""

import numpy as np
import pytest

import engine as bl

STUDENTS = bl.load_example("students")
PROSTATE = bl.load_example("prostate")
ROUNDING = 0.0005  # the reference values have three decimals


def assert_limits(interval, low, high):
    assert interval.low == pytest.approx(low, abs=4 * interval.low_error + ROUNDING)
    assert interval.high == pytest.approx(high, abs=4 * interval.high_error + ROUNDING)


def z0_tolerance(draws):
    return 4 * np.sqrt(np.pi / 2 / draws) + ROUNDING


def prostate(degree):
    return bl.PolynomialCounts(PROSTATE["z"], PROSTATE["genes"], degree=degree)


@pytest.fixture(scope="module")
def components():
    return bl.replicate(bl.VarianceComponents.from_estimates(100, 1.005, 1.295), draws=100_000, rng=1)


def test_correlation():
    model = bl.Correlation(STUDENTS["mechanics"], STUDENTS["vectors"])
    assert model.exact_interval() == pytest.approx((0.093, 0.751), abs=ROUNDING)
    r = bl.reweight(model, "correlation", draws=400_000, rng=1)
    assert not r.widened
    assert r.estimate == pytest.approx(0.498, abs=ROUNDING)
    assert_limits(r.exact.interval(), 0.093, 0.751)
    assert_limits(r.bayes.interval(), 0.093, 0.751)
    assert r.bayes.mean == pytest.approx(0.471, abs=4 * r.bayes.mean_error + ROUNDING)
    assert_limits(r.bca.interval(), 0.083, 0.754)
    assert r.z0 == pytest.approx(-0.056, abs=z0_tolerance(400_000))
    assert r.acceleration == pytest.approx(0, abs=0.005)
    assert (r.difference.value, r.difference.cv) == pytest.approx((-0.104, 0.109), abs=0.002)


@pytest.mark.slow
def test_eigenratio():
    r = bl.reweight(bl.MultivariateNormal(STUDENTS.frame), "eigenratio", draws=200_000, rng=1)
    assert r.estimate == pytest.approx(0.793, abs=ROUNDING)
    for posterior in (r.bayes, r.exact):
        assert_limits(posterior.interval(), 0.645, 0.908)
        assert posterior.mean == pytest.approx(0.798, abs=4 * posterior.mean_error + ROUNDING)
    assert_limits(r.bca.interval(), 0.605, 0.894)
    assert r.z0 == pytest.approx(-0.196, abs=z0_tolerance(200_000))
    assert r.acceleration == pytest.approx(0, abs=1e-4)


@pytest.mark.slow
def test_default_eigenratio_limits_are_steady_where_the_plain_recipe_is_not():
    model = bl.MultivariateNormal(STUDENTS.frame)
    hits = {"auto": 0, "plain": 0}
    for seed in range(20):
        replications = bl.replicate(model, draws=10_000, rng=seed)
        for proposal in hits:
            limits = bl.reweight(replications, "eigenratio", proposal=proposal).bayes.interval()
            hits[proposal] += limits == pytest.approx((0.645, 0.908), abs=0.01)
    assert hits["auto"] >= 19 > hits["plain"]


def test_fdr_under_the_quartic():
    r = bl.reweight(prostate(4), ("fdr", 3), draws=40_000, rng=1)
    assert r.estimate == pytest.approx(0.1923, abs=0.00005)
    assert r.bootstrap.sd == pytest.approx(0.0238, abs=4 * r.bootstrap.sd_error + 0.00005)
    assert_limits(r.bayes.interval(), 0.152, 0.242)
    assert r.z0 == pytest.approx(-0.043, abs=z0_tolerance(40_000))
    assert r.acceleration == pytest.approx(-0.034, abs=ROUNDING)


@pytest.mark.parametrize("proposal", ["plain", "widened"])
def test_fdr_under_degree_eight(proposal):
    assert_limits(bl.reweight(prostate(8), ("fdr", 3), proposal=proposal, rng=1).bayes.interval(), 0.139, 0.231)


@pytest.mark.slow
@pytest.mark.parametrize("proposal", ["plain", "auto"])
def test_table_of_model_choice(proposal):
    choice = bl.choose_degree(prostate(4), proposal=proposal, draws=4000, rng=1)
    table = choice.table
    assert choice.best == 4
    assert list(table["deviance"]) == pytest.approx([138.6, 137.1, 65.3, 64.3, 63.8, 63.8, 59.6], abs=0.05)
    assert list(table["aic"]) == pytest.approx([144.6, 145.1, 75.3, 76.3, 77.8, 79.8, 77.6], abs=0.05)
    for column, percent in {
        "bootstrap": [0, 0, 32, 11, 6, 2, 49],
        "bayes": [0, 0, 36, 13, 6, 2, 43],
        "nonparametric": [0, 0, 30, 9, 4, 2, 54],
    }.items():
        assert np.all(np.abs(table[column] - np.array(percent) / 100) <= 4 * table[f"{column}_error"] + 0.005)


@pytest.mark.slow
def test_standard_errors_of_model_choice():
    # One run's figures are good to about 5 points, so several are averaged.
    runs = [bl.choose_degree(prostate(4), proposal="plain", rng=seed).table["bayes_se"] for seed in range(5)]
    assert list(100 * np.mean(runs, axis=0)) == pytest.approx([0, 0, 20, 13, 12, 10, 29], abs=5)


def test_total_variance(components):
    r = bl.reweight(components, "variance", prior="independence_jeffreys")
    shares = [0.025, 0.05, 0.1, 0.16, 0.5, 0.84, 0.9, 0.95, 0.975]
    wanted = [1.008, 1.051, 1.103, 1.147, 1.317, 1.523, 1.590, 1.681, 1.765]
    assert r.exact.quantile(shares) == pytest.approx(wanted, abs=ROUNDING)
    for draws in (r.bayes, r.bca):
        assert np.all(np.abs(draws.quantile(shares) - wanted) < 4 * draws.quantile_error(shares) + ROUNDING)


def test_atom_at_zero(components):
    r = bl.reweight(components, "effect_variance", prior="independence_jeffreys")
    for draws, atom in ((r.bootstrap, 0.0515), (r.bayes, 0.0215), (r.bca, 0.0215)):
        assert draws.values.min() == 0
        assert draws.prob_between(0, 0) == pytest.approx(atom, abs=4 * draws.prob_between_error(0, 0))


@pytest.mark.slow
@pytest.mark.parametrize(("nu0", "wanted"), [(0.01, 0.473), (0.001, 0.557)])
def test_inverse_gamma_prior(components, nu0, wanted):
    model = components.model
    prior = [model.effect_prior(nu0), bl.NormalPrior(0, 100)]
    results = [bl.reweight(components, "effect_variance", prior=prior, proposal=way) for way in ("plain", "auto")]
    chain = bl.gibbs(model, prior, draws=500_000, rng=1).effect_variance
    for draws in (results[0].bayes, results[1].bayes, results[0].exact, chain):
        assert draws.prob_between(0, 0.2) == pytest.approx(wanted, abs=4 * draws.prob_between_error(0, 0.2) + ROUNDING)


def test_a_small_count_gets_a_continuous_posterior():
    r = bl.reweight(bl.Poisson(10), draws=100_000, rng=1)
    limits = r.bayes.interval()
    assert limits.low == pytest.approx(5.14, abs=4 * limits.low_error + 0.005)
    assert limits.high == pytest.approx(17.74, abs=4 * limits.high_error + 0.005)
    assert r.bootstrap.values == pytest.approx(np.round(r.bootstrap.values))
    assert "lattice" in " ".join(r.notes)
