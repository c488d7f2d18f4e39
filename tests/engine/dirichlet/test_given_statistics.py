"""Statistics and guesses as SciPy's users give them, and the studentized interval."""

import functools
import pickle

import numpy as np
import pytest
from scipy import stats

import engine as bl

X, Y = np.random.default_rng(1).exponential(size=(2, 25))


@pytest.mark.parametrize("method", ["exact", "efron", "delta"])
@pytest.mark.parametrize(
    ("given", "name"), [(np.mean, "mean"), (np.median, "median"), (np.std, "sd"), ("std", "sd"), ("Var", "variance")]
)
def test_known_functions_and_spellings_are_the_named_statistics(given, name, method):
    ours, named = (bl.one_sample(X, statistic, method=method, draws=50, rng=1) for statistic in (given, name))
    assert np.array_equal(ours.values, named.values)


@pytest.mark.parametrize(
    "function",
    [lambda v: v.max(), max, stats.kurtosis, functools.partial(np.quantile, q=0.3), lambda v, ddof=1: v.std(ddof=ddof)],
)
def test_a_function_of_the_values_has_the_law_of_scipys_bootstrap(function):
    ours = bl.one_sample(X, function, method="efron", draws=500, rng=1)
    theirs = stats.bootstrap((X,), lambda v: function(v), n_resamples=500, method="percentile", random_state=2)
    assert ours.estimate == pytest.approx(function(X))
    assert stats.ks_2samp(ours.values, theirs.bootstrap_distribution).pvalue > 1e-4


def test_hjorts_resamples_have_n_plus_a_values():
    prior = bl.DirichletPrior(4, stats.expon())
    assert set(bl.one_sample(X, len, method="hjort", prior=prior, draws=50, rng=1).values) == {29}


def test_a_method_that_needs_weights_refuses_the_function_by_name():
    with pytest.raises(bl.InputError, match="“kurtosis” takes no weights"):
        bl.one_sample(X, stats.kurtosis, method="rubin")


@pytest.mark.parametrize("function", [lambda v, w: np.median(v), lambda v, w: np.mean(v, axis=-1)])
def test_a_function_that_ignores_its_weights_is_refused(function):
    with pytest.raises(bl.InputError, match="ignores its weights"):
        bl.one_sample(X, function, method="efron")


@pytest.mark.parametrize(
    "function", [lambda v, w: np.sum(w * (v > 99)), lambda v, w=None: np.average(v * 0, weights=w)]
)
def test_weights_that_happen_not_to_matter_are_not_taken_as_ignored(function):
    assert bl.one_sample(X, function, draws=50, rng=1).mean == 0


@pytest.mark.skipif(not hasattr(stats, "Binomial"), reason="SciPy has no such distributions yet")
@pytest.mark.parametrize("statistic", ["mean", "median", "iqr", bl.Probability(1, 2.5)])
def test_scipys_newer_distributions_match_the_frozen_ones(statistic):
    for laws in ((stats.Normal(mu=5, sigma=2), stats.norm(5, 2)), (stats.Binomial(n=9, p=0.3), stats.binom(9, 0.3))):
        new, old = (bl.one_sample(X, statistic, prior=bl.DirichletPrior(3, law), draws=999, rng=1) for law in laws)
        assert stats.ks_2samp(new.values, old.values).pvalue > 1e-4


@pytest.mark.parametrize("method", ["exact", "hjort"])
@pytest.mark.parametrize("a", [0.5, 3, 100])
def test_a_discrete_guess_off_the_whole_numbers(a, method):
    listed = stats.rv_discrete(values=([0.25, 0.5, 0.75], [0.2, 0.5, 0.3]))
    for law, mean, share in (
        (listed, 0.525, 0.7),
        (listed(loc=-0.25), 0.275, 0.8),
        (stats.binom(2, 0.5, 0.3), 1.3, 0.25),
    ):
        options = {"method": method, "prior": bl.DirichletPrior(a, law), "draws": 2000, "rng": 1}
        d, p = (bl.one_sample([1, 2, 3], statistic, **options) for statistic in ("mean", bl.Probability(0.25, 0.5)))
        assert d.mean == pytest.approx((6 + a * mean) / (3 + a), abs=4 * d.mean_error)
        assert p.mean == pytest.approx(a * share / (3 + a), abs=4 * p.mean_error)


def resamples(values, seed):
    return np.random.default_rng(seed).choice(values, (20_000, len(values)))


def error(values):
    return values.std(axis=-1) / np.sqrt(values.shape[-1])


def assert_studentized(draws, estimate, standard_error, pivots):
    found = draws.interval(0.9, "studentized")
    low, high = estimate - standard_error * np.quantile(pivots, [0.95, 0.05])
    assert found.low == pytest.approx(low, abs=5 * found.low_error)
    assert found.high == pytest.approx(high, abs=5 * found.high_error)


@pytest.mark.parametrize(("statistic", "draws"), [(np.mean, 10_000), (lambda v, axis: v.mean(axis=axis), 500)])
def test_studentized_mean_against_a_plain_loop(statistic, draws):
    x = resamples(X, 1)
    found = bl.one_sample(X, statistic, method="efron", draws=draws, rng=1)
    assert_studentized(found, X.mean(), error(X), (x.mean(axis=1) - X.mean()) / error(x))


def test_studentized_variance_against_a_plain_loop():
    x = resamples(X, 1)
    errors = [error((v - v.mean(axis=-1, keepdims=True)) ** 2) for v in (X, x)]
    found = bl.one_sample(X, "variance", method="efron", rng=1)
    assert_studentized(found, X.var(), errors[0], (x.var(axis=1) - X.var()) / errors[1])


def test_studentized_difference_and_ratio_against_a_plain_loop():
    x, y = resamples(X, 1), resamples(Y, 2)
    difference, ratio, ratios = X.mean() - Y.mean(), X.mean() / Y.mean(), x.mean(axis=1) / y.mean(axis=1)
    pivots = (x.mean(axis=1) - y.mean(axis=1) - difference) / np.hypot(error(x), error(y))
    assert_studentized(bl.two_sample(X, Y, method="efron", rng=1), difference, np.hypot(error(X), error(Y)), pivots)
    pivots = (ratios - ratio) * y.mean(axis=1) / np.hypot(error(x), ratios * error(y))
    standard_error = np.hypot(error(X), ratio * error(Y)) / Y.mean()
    assert_studentized(bl.two_sample(X, Y, method="efron", effect="ratio", rng=1), ratio, standard_error, pivots)


@pytest.mark.parametrize("statistic", ["sd", "median", "iqr", "cv"])
def test_draws_keep_their_studentized_interval_through_a_pickle(statistic):
    draws = bl.one_sample(X, statistic, method="efron", draws=100, rng=1)
    assert pickle.loads(pickle.dumps(draws)).interval(0.8, "studentized") == draws.interval(0.8, "studentized")


def test_draws_of_a_lambda_can_be_pickled():
    draws = bl.one_sample(X, lambda v: v.mean(), method="efron", draws=100, rng=1)
    assert pickle.loads(pickle.dumps(draws)).interval() == draws.interval()
