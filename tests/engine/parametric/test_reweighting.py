"""What holds for every model: reuse of replications, seeds, offsets, and refusals."""

import gc
import weakref

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import engine as bl
from engine.core.progress import watching

STUDENTS = bl.load_example("students")
PROSTATE = bl.load_example("prostate")
X = np.random.default_rng(1).normal(size=(30, 2))
QUICK = settings(max_examples=25, deadline=None, derandomize=True, database=None)


def test_replications_that_are_read_in_turn_give_what_fresh_ones_do():
    model = bl.PolynomialCounts(PROSTATE["z"])
    kept = bl.replicate(model, draws=300, rng=1)
    first, second = (lambda fit: fit["coefficients"][:, 1]), (lambda fit: fit["coefficients"][:, 2])
    for quantity in [("fdr", 3), ("fdr", 3), ("fdr", 2), first, second, ("fdr", 2)]:
        again, fresh = bl.reweight(kept, quantity), bl.reweight(model, quantity, draws=300, rng=1)
        assert np.array_equal(again.bootstrap.values, fresh.bootstrap.values)
        assert np.array_equal(again.bca.weights, fresh.bca.weights)
    gone = weakref.ref(kept)
    del kept, again
    gc.collect()
    assert gone() is None


def test_a_new_prior_reweights_the_same_points():
    replications = bl.replicate(bl.MultivariateNormal(STUDENTS.frame), rng=1)
    first, second = (bl.reweight(replications, prior=prior) for prior in ("jeffreys", bl.InverseWishartPrior(6, 900)))
    assert np.array_equal(first.bayes.values, second.bayes.values)
    assert np.array_equal(first.bca.weights, second.bca.weights)
    assert second.bayes.mean < first.bayes.mean - 0.01


def test_new_points_are_drawn_only_when_the_weights_turn_poor():
    replications = bl.replicate(bl.Correlation(STUDENTS["mechanics"], STUDENTS["vectors"]), rng=1)
    mild, harsh = (bl.reweight(replications, prior=bl.NormalPrior(*prior)) for prior in ((0.3, 0.2), (-0.5, 0.05)))
    assert not mild.widened and np.array_equal(mild.bayes.values, mild.bootstrap.values)
    assert harsh.widened and harsh.health.good and "new points" in harsh.notes[0]
    assert np.array_equal(harsh.bootstrap.values, mild.bootstrap.values)


def test_same_numbers_for_any_thread_count_and_either_route():
    model = bl.PolynomialCounts(PROSTATE["z"], PROSTATE["genes"])
    with bl.threads(1):
        one = bl.reweight(model, proposal="widened", draws=3000, rng=5)
    with bl.threads(3):
        three = bl.reweight(bl.replicate(model, draws=3000, rng=5), proposal="widened")
    assert np.array_equal(one.bootstrap.values, three.bootstrap.values)
    assert np.array_equal(one.bayes.weights, three.bayes.weights)


@pytest.mark.parametrize(
    ("build", "quantity", "moved"),
    [
        (lambda x: bl.Normal(x[:, 0]), "mean", 1e9),
        (lambda x: bl.Normal(x[:, 0]), "variance", 0),
        (bl.MultivariateNormal, "eigenratio", 0),
        (lambda x: bl.Correlation(*x.T), "correlation", 0),
    ],
)
def test_a_large_offset_changes_nothing(build, quantity, moved):
    near, far = (bl.reweight(build(x), quantity, draws=2000, rng=1) for x in (X, X + 1e9))
    for method in ("bootstrap", "bayes", "bca"):
        limits = np.array(getattr(far, method).interval()) - moved
        assert limits == pytest.approx(getattr(near, method).interval(), abs=1e-3)


def test_direct_draws_match_simulating_whole_data_sets():
    rng, n = np.random.default_rng(2), len(STUDENTS)
    data = rng.multivariate_normal(STUDENTS.frame.mean(), np.cov(STUDENTS.frame.T, ddof=0), (20_000, n))
    centred = data - data.mean(axis=1, keepdims=True)
    plain = (centred[..., 0] * centred[..., 1]).mean(axis=1) / centred.std(axis=1).prod(axis=1)
    rows = bl.reweight(bl.MultivariateNormal(STUDENTS), "correlation", rng=1)
    shares = [0.05, 0.5, 0.95]
    for result, values in (
        (rows, plain),
        (bl.reweight(bl.Correlation(STUDENTS["mechanics"], STUDENTS["vectors"]), rng=1), plain),
        (rows.of(("variance", "vectors")), data[..., 1].var(axis=1)),
        (rows.of(("mean", "vectors")), data[..., 1].mean(axis=1)),
    ):
        gaps = np.abs(result.bootstrap.quantile(shares) - np.quantile(values, shares))
        assert np.all(gaps < 4 * np.sqrt(1.5) * result.bootstrap.quantile_error(shares))


@QUICK
@given(st.integers(1, 10**6), st.integers(1, 10**6), st.floats(0.1, 50), st.floats(0.1, 50))
def test_any_binomial_gives_nested_limits_in_range(hits, misses, a, b):
    r = bl.reweight(bl.Binomial(hits, hits + misses), prior=bl.BetaPrior(a, b), draws=500, rng=1)
    for draws in (r.bootstrap, r.bayes, r.bca, r.exact):
        wide, narrow = draws.interval(0.99), draws.interval(0.8)
        assert 0 <= wide.low <= narrow.low <= narrow.high <= wide.high <= 1
    assert r.bayes.median == pytest.approx(r.exact.median, abs=6 * r.bayes.median_error)


@pytest.mark.slow
@QUICK
@given(st.integers(2, 30), st.floats(-30, 30))
def test_units_do_not_matter(n, power):
    unit = 10.0**power
    plain, scaled = (bl.reweight(bl.Normal(X[:n, 0] * factor), "sd", draws=300, rng=1) for factor in (1, unit))
    for method in ("bayes", "bca"):
        assert getattr(scaled, method).median / unit == pytest.approx(getattr(plain, method).median)


def test_a_posterior_without_a_mean_is_noted():
    few, many = (bl.reweight(bl.Normal(x), "variance", rng=1) for x in (X[:2, 0], X[:, 0]))
    assert few.exact.mean == np.inf and "may not exist" in few.bayes.notes[-1]
    assert "may not exist" not in " ".join(many.notes)


def test_a_prior_far_from_the_data_is_still_reached():
    r = bl.reweight(bl.Poisson(5e6), prior=bl.GammaPrior(1e7, 1), rng=1)
    assert r.bayes.mean == pytest.approx(7.5e6, abs=4 * r.bayes.mean_error)
    assert np.isfinite(r.prior_profile().chosen).all()


def test_rows_left_out_are_counted():
    r = bl.reweight(bl.Correlation(pd.Series([1, 2, None, 4, 7], name="a"), [2, 1, 3, 5, 6]), draws=100, rng=1)
    assert "1 of 5 rows left out: a is missing." in r.notes


def run(model, *arguments, **options):
    return bl.reweight(model, *arguments, draws=200, rng=1, **options)


SPLIT = {"x": [1, 2, 3, 4, 5, 6], "noise": [1, 3, 2, 3, 1, 2.5], "y": [0, 0, 0, 1, 1, 1]}
REFUSALS = [
    (
        lambda: bl.MultivariateNormal({"a": X[:, 0], "b": X[:, 1], "c": 2 * X[:, 0]}),
        "singular: column “c” .* of “a”\\.",
    ),
    (lambda: bl.MultivariateNormal({"a": X[:, 0], "b": np.full(30, 0.1)}), "“b” is constant"),
    (lambda: bl.MultivariateNormal(np.eye(3)), "too few rows for the dimension"),
    (lambda: bl.Normal([7, 7, 7]), "constant"),
    (lambda: bl.Normal(X), "one column"),
    (lambda: bl.Correlation(X[:, 0], 3 - X[:, 0]), "singular"),
    (lambda: bl.Correlation([1, 2, 3], [3, 1, 2]), "at least 4"),
    (lambda: bl.Correlation([1, 2, 3, 4], [3, 1, 2]), "same length"),
    (lambda: bl.Poisson([1, -2]), "row 2 holds -2, which is negative"),
    (lambda: bl.Poisson([1, 2, 2.5]), "row 3 holds 2.5, which is fractional"),
    (lambda: run(bl.Poisson([0, 0])).bootstrap, "Only Bayes answers"),
    (lambda: bl.Poisson([0, 0], [0, 0]), "Every row has no exposure"),
    (lambda: bl.Poisson([1, 2], [1, 0]), "exposure must be positive"),
    (lambda: bl.Poisson([]), "0 usable rows"),
    (lambda: bl.Binomial(5, 4), "more than its number of trials"),
    (lambda: bl.Binomial([0, 1, 2]), "neither 0 nor 1"),
    (lambda: run(bl.Binomial(4, 4), proposal="plain"), "no plain replications"),
    (lambda: bl.GammaScale([1, -1]), "negative"),
    (lambda: run(bl.LogisticRegression(SPLIT, successes="y", covariates=["x"]), prior="flat"), "With separation"),
    (lambda: run(bl.PoissonRegression({"y": [0, 0]}, count="y"), prior=bl.NormalPrior(0, 1)), "no events at all"),
    (lambda: bl.PoissonRegression(SPLIT, count="noise"), "fractional"),
    (lambda: bl.PolynomialCounts([0, 1, 2.4], [3, 4, 5], degree=1), "equally wide"),
    (lambda: bl.PolynomialCounts([0, 1, 1], [3, 4, 5], degree=1), "repeated"),
    (lambda: bl.PolynomialCounts([0, 1, 2], [3, 4, 5]), "at least 5 bins"),
    (lambda: bl.PolynomialCounts([0, 1e6]), "wider bins"),
    (lambda: run(bl.PolynomialCounts(PROSTATE["z"], PROSTATE["genes"]), ("fdr", 9)), "inside the bins"),
    (lambda: run(bl.Poisson(9), prior=lambda p: np.where(p["rate"] < 0, 0, -np.inf)), "excludes every draw"),
    (lambda: run(bl.Poisson(9), prior=lambda p: np.nan), "undefined"),
    (lambda: run(bl.Poisson(9), prior=lambda p: [1, 2]), "one number for each draw"),
    (lambda: run(bl.Poisson(9), prior=bl.BetaPrior(1, 1)), "doesn't fit the Poisson model"),
    (lambda: run(bl.Poisson(9), prior=3), "The prior must be"),
    (lambda: run(bl.Poisson(9), "eigenratio"), "must be one of 'rate'"),
    (lambda: run(bl.MultivariateNormal(X[:5]), prior="flat"), "improper"),
    (lambda: run(bl.MultivariateNormal(X), prior=bl.InverseWishartPrior(3, [[1, 2], [2, 1]])), "positive definite"),
    (lambda: run(bl.MultivariateNormal(X), ("mean", "age")), "no column “age”"),
    (lambda: run(bl.Correlation(*X.T)).deviance_difference(), "not an exponential family"),
    (lambda: run(bl.VarianceComponents.from_estimates(9, 0, 2)).external_accuracy("jackknife"), "independent rows"),
    (lambda: run(X), "must be a model"),
    (lambda: bl.GammaPrior(0, 1), "above 0"),
]


@pytest.mark.parametrize(("call", "message"), REFUSALS, ids=[message for _, message in REFUSALS])
def test_bad_input_is_refused_by_its_cause(call, message):
    with pytest.raises(bl.InputError, match=message):
        call()


@pytest.mark.slow
def test_progress_of_model_choice_only_advances():
    shares = []
    with watching(shares.append):
        bl.choose_degree(bl.PolynomialCounts(PROSTATE["z"], PROSTATE["genes"]), proposal="widened", draws=2000, rng=1)
    assert np.diff(shares).min() > -1e-12 and shares[-1] == 1
