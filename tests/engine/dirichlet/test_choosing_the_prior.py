import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, optimize, special, stats

import engine as bl
from engine.dirichlet.guess import as_guess
from engine.dirichlet.prior_size import distance

FIVE = [1, 2, 3, 4, 10]


def urn_samples(base, a, n, count, seed):
    """Samples from `count` Dirichlet processes by the Pólya urn, which shares no code with the engine."""
    rng = np.random.default_rng(seed)
    samples = base.rvs((count, n), random_state=rng).astype(float)
    for i in range(1, n):
        repeat = np.flatnonzero(rng.random(count) < i / (a + i))
        samples[repeat, i] = samples[repeat, rng.integers(i, size=repeat.size)]
    return samples


def assert_mean(values, expected):
    assert np.mean(values) == pytest.approx(expected, abs=4 * stats.sem(values))


@pytest.mark.parametrize(
    ("base", "a", "n"), [(stats.norm(5, 2), 5, 30), (stats.expon(), 0.5, 8), (stats.poisson(3), 4, 20)]
)
def test_moment_identity_over_many_dirichlet_processes(base, a, n):
    guess = as_guess(base)
    observed, unit = np.array([distance(np.sort(x), guess) for x in urn_samples(base, a, n, 2000, 1)]).T
    assert_mean(observed, (1 + (n - 1) / (a + 1)) / n * unit[0])


@pytest.mark.slow
def test_the_estimate_of_one_over_a_plus_one_is_unbiased_and_as_rough_as_the_note_says():
    results = [bl.estimate_prior_size(x, stats.norm()) for x in urn_samples(stats.norm(), 5, 1000, 600, 2)]
    sizes = np.array([result.a for result in results])
    assert_mean(1 / (sizes + 1), 1 / 6)
    assert 0.8 < np.mean((sizes > 1) & (sizes < 30)) < 0.97
    assert "from about 1 to 30" in results[0].notes[0]


def test_moment_estimate_matches_cramer_von_mises():
    x = bl.load_example("michelson")["speed"]
    n_distance = stats.cramervonmises(x, stats.norm(800, 80).cdf).statistic
    assert bl.estimate_prior_size(x, stats.norm(800, 80)).a == pytest.approx(99 / (6 * n_distance - 1) - 1)


def test_distance_from_a_discrete_guess_by_hand():
    assert distance(np.array([0.0, 1, 1, 1]), as_guess(stats.bernoulli(0.5))) == pytest.approx((1 / 32, 1 / 8))


@pytest.mark.parametrize(
    ("x", "method", "a", "words"),
    [
        (stats.norm.ppf(np.arange(0.05, 1, 0.1)), "moments", math.inf, "no upper limit"),
        ([5, 6, 7], "moments", 0, "earns no weight"),
        (FIVE, "likelihood", math.inf, "without ties"),
        ([7, 7, 7], "likelihood", 0, "the same"),
    ],
)
def test_zero_and_infinity_are_explained(x, method, a, words):
    result = bl.estimate_prior_size(x, stats.norm(), method=method)
    assert result.a == a
    assert words in result.explanation


@pytest.mark.parametrize("x", [bl.load_example("discoveries")["discoveries"], [*range(200), 0], [0] * 200 + [1]])
def test_likelihood_estimate_maximises_ewens_formula(x):
    def loss(t):
        return -len(set(x)) * t + np.log(np.exp(t) + np.arange(len(x))).sum()

    best = optimize.minimize_scalar(loss, bounds=(-5, 15), options={"xatol": 1e-9})
    assert bl.estimate_prior_size(x, method="likelihood").a == pytest.approx(np.exp(best.x), rel=1e-4)


def test_a_fitted_guess_is_said_to_inflate_the_estimate():
    assert "too large" in bl.estimate_prior_size(FIVE).notes[0]


@pytest.mark.slow
def test_moment_guess_is_unbiased_for_three_moments():
    base = stats.gamma(4)
    fits = [bl.moment_guess("shifted_gamma", x, a=6).args for x in urn_samples(base, 6, 25, 1500, 3)]
    skew, mean, sd = np.array(fits).T
    assert_mean(mean, 4)
    assert_mean(sd**2, 4)
    assert_mean(skew * sd**3, 8)


@pytest.mark.parametrize("family", ["normal", "t", "gamma", "lognormal", "uniform", "weibull", "shifted_gamma"])
def test_moment_guess_widens_the_data(family):
    guess = bl.moment_guess(family, FIVE, a=3)
    assert (guess.mean(), guess.var()) == pytest.approx((4, 12.5 * 4 / 3))


def test_a_left_skewed_moment_guess_works_as_a_prior():
    x = -np.array(FIVE, dtype=float)
    guess = bl.moment_guess("shifted_gamma", x, a=60)
    assert guess.stats("s") < 0
    d = bl.one_sample(x, prior=bl.DirichletPrior(60, guess), draws=2000, rng=1)
    assert d.mean == pytest.approx(-4, abs=4 * d.mean_error)


def test_earlier_data_give_a_and_a_fitted_guess():
    prior = bl.prior_from_data([*FIVE, None], "normal")
    assert (prior.a, prior.base.mean(), prior.base.var()) == pytest.approx((5, 4, 12.5))


@pytest.mark.parametrize("offset", [0, 1e9])
def test_smoothed_guess_is_the_rescaled_kernel_estimate(offset):
    x = bl.load_example("faithful")["eruption_minutes"].to_numpy()
    bandwidth = 0.9 * x.std(ddof=1) * len(x) ** -0.2
    shrink = x.std(ddof=1) / np.hypot(x.std(), bandwidth)
    grid = np.linspace(0, 7, 200)
    plain = special.ndtr((grid[:, None] - x.mean() - shrink * (x - x.mean())) / (shrink * bandwidth)).mean(axis=1)
    assert bl.prior_from_data(x + offset).base.cdf(grid + offset) == pytest.approx(plain, abs=1e-3)


def test_smoothed_guess_samples_its_own_law():
    base = bl.prior_from_data([1, 2, 3, 4, 10, 500]).base
    rows = base.rvs((5000, 4), random_state=np.random.default_rng(1))
    assert stats.kstest(rows.ravel(), base.cdf).pvalue > 0.001
    assert abs(stats.spearmanr(rows[:, 0], rows[:, 1]).statistic) < 4 / math.sqrt(5000)
    assert np.isfinite(base.rvs(random_state=1))


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.lists(st.integers(-(10**9), 10**9), min_size=2, max_size=30).filter(lambda x: len(set(x)) > 1))
def test_smoothed_guess_keeps_the_mean_and_sd(x):
    base, sd = bl.prior_from_data(x).base, np.std(x, ddof=1)
    assert (base.mean(), base.std()) == pytest.approx((np.mean(x), sd), abs=1e-5 * sd)
    assert base.cdf(base.ppf([0.11, 0.77])) == pytest.approx([0.11, 0.77], abs=1e-6)


@pytest.mark.parametrize("size", [1, 20, 60])
@pytest.mark.parametrize(("method", "twin"), [("exact", "rubin"), ("hjort", "efron")])
def test_a_training_split_lands_on_rubin_and_efron(size, method, twin):
    x = bl.load_example("rivers")["miles"][:70]
    split = bl.training_split(x, size, rng=1)
    assert sorted([*split.training, *split.rest]) == sorted(x)
    ours = bl.one_sample(split.rest, method=method, prior=split.prior, draws=10_000, rng=2)
    assert stats.ks_2samp(ours.values, bl.one_sample(x, method=twin, draws=10_000, rng=3).values).pvalue > 0.001


@pytest.mark.parametrize("method", ["exact", "hjort"])
def test_sensitivity_follows_the_closed_form(method):
    result = bl.prior_sensitivity(FIVE, base=stats.norm(8, 2), sizes=[200, 0, 3, 6], method=method, draws=20_000, rng=1)
    assert result.sizes.tolist() == [0, 3, 6, 200]
    for a, d in zip(result.sizes, result.posteriors, strict=True):
        mean = (20 + 8 * a) / (5 + a)
        variance = ((130 + 68 * a) / (5 + a) - mean**2) / (5 + a + (method == "exact"))
        assert d.mean == pytest.approx(mean, abs=4 * d.mean_error)
        assert d.sd == pytest.approx(math.sqrt(variance), abs=4 * d.sd_error)
    low, high = result.band(0.9)
    assert np.all((low < result.medians) & (result.medians < high))


def test_the_coarse_partition_keeps_the_variance_of_a_skewed_guess():
    d = bl.prior_sensitivity(FIVE, "variance", base=stats.expon(scale=4), sizes=[100], draws=4000, rng=1).posteriors[0]
    assert d.mean == pytest.approx((50 + 1600) / 106, abs=4 * d.mean_error)


@pytest.mark.parametrize(("base", "a"), [(stats.norm(), 3), (stats.norm(), 200), (stats.poisson(4), 10)])
def test_a_true_prior_is_seldom_flagged(base, a):
    prior = bl.DirichletPrior(a, base)
    flags = [
        bl.prior_conflict(x, prior, draws=200, rng=i).flagged for i, x in enumerate(urn_samples(base, a, 40, 200, 4))
    ]
    assert 0 < sum(flags) <= stats.binom.ppf(0.999, 200, 0.05)


@pytest.mark.parametrize(("ends", "a"), [((1, 2), 20), ((-100, 100), 3), ((-0.1, 0.1), 20), ((50, 60), 0.5)])
def test_a_guess_that_is_misplaced_narrow_or_wide_is_flagged(ends, a):
    result = bl.prior_conflict(np.linspace(*ends, 30), bl.DirichletPrior(a, stats.norm()), rng=1)
    assert result.flagged
    assert "conflicts with the data" in result.explanation


@pytest.mark.slow
def test_a_prior_from_earlier_data_of_the_same_population_is_seldom_flagged():
    samples = np.random.default_rng(5).normal(size=(100, 100))
    flags = [bl.prior_conflict(x[20:], bl.prior_from_data(x[:20]), draws=200, rng=1).flagged for x in samples]
    assert sum(flags) <= stats.binom.ppf(0.999, 100, 0.05)


@pytest.mark.parametrize(("odd", "base"), [(2.5, stats.poisson(3)), (-1, stats.expon(scale=3))])
def test_a_value_that_the_guess_rules_out_is_noted(odd, base):
    result = bl.prior_conflict([1, 2, odd, 3, 4], bl.DirichletPrior(2, base), rng=1)
    assert f"1 of the values, such as {odd}" in result.notes[0]


@pytest.mark.parametrize("a", [0, 1e-4, 0.05])
def test_a_tiny_prior_gives_a_finite_check(a):
    result = bl.prior_conflict(FIVE, bl.DirichletPrior(a, stats.norm(5, 2)), rng=1)
    assert not result.flagged
    assert result.paths.mean(axis=0) == pytest.approx(stats.norm(5, 2).cdf(result.cuts), abs=0.045)


def test_the_expected_band_is_beta_binomial():
    result = bl.prior_conflict(np.arange(200), bl.DirichletPrior(10, stats.norm()), draws=20_000, rng=1)
    share = integrate.quad(stats.norm.pdf, -np.inf, result.cuts[10])[0]
    expected = stats.betabinom(200, 10 * share, 10 * (1 - share)).ppf([0.05, 0.95]) / 200
    assert [limit[10] for limit in result.band(0.9)] == pytest.approx(expected, abs=0.011)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bl.moment_guess("normal", FIVE, a=0), "needs a above 0"),
        (lambda: bl.moment_guess("normal", [2, 2], a=1), "no spread"),
        (lambda: bl.moment_guess("beta", [0.1, 0.9, 0.4], a=0.1), "Raise a"),
        (lambda: bl.prior_from_data([3]), "earlier data: There is only 1"),
        (lambda: bl.prior_from_data([3, 3]), "no spread"),
        (lambda: bl.training_split(FIVE, 4), "3 or less"),
        (lambda: bl.estimate_prior_size([[1, 2], [3, 4]]), "one column"),
        (lambda: bl.estimate_prior_size(FIVE, bl.Categorical({1: 1})), "single value"),
        (lambda: bl.prior_sensitivity(FIVE, sizes=[-1]), "0 or more"),
    ],
)
def test_bad_input_names_the_cause(call, message):
    with pytest.raises(bl.InputError, match=message):
        call()
