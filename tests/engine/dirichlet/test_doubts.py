"""Answers that could mislead: each is right, or warns; and the checks seldom warn on data that fit."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import engine as bl
from engine.dirichlet import column_notes, order_notes, pairing_notes

FIVE_IN_50, ONE_IN_50 = ([1] * k + [0] * (50 - k) for k in (5, 1))
X = np.random.default_rng(1).normal(size=30)


def kinds(notes):
    return {note.kind for note in notes if note.level == "warning"}


def test_a_zero_denominator_is_infinite_and_keeps_its_place():
    two = bl.two_sample(FIVE_IN_50, ONE_IN_50, method="efron", effect="ratio", rng=1)
    one = bl.one_sample(np.c_[FIVE_IN_50, ONE_IN_50[::-1]], "ratio", method="efron", rng=1)
    for draws in (two, one):
        assert draws.interval().high == np.inf and "infinite_draws" in kinds(draws.notes)
        assert np.isinf(draws.values).mean() == pytest.approx(0.98**50 * (1 - 0.9**50), abs=0.02)
    negative = bl.two_sample(FIVE_IN_50, np.negative(ONE_IN_50), method="efron", effect="ratio", rng=1)
    assert negative.interval().low == -np.inf and negative.interval().high < 0


def test_a_cv_over_a_mean_of_zero():
    draws = bl.one_sample([-2, 1, 2], "cv", method="efron", rng=1)  # -2, 1, 1 in any order
    assert np.isinf(draws.values).mean() == pytest.approx(3 / 27, abs=0.013)
    assert "unstable_ratio" in kinds(draws.notes)


@pytest.mark.parametrize("method", ["exact", "efron", "delta"])
@pytest.mark.parametrize(
    ("x", "statistic"), [([0] * 50, "mean"), (X, bl.Probability(9)), ([3] * 46 + [1, 2, 4, 5], "median")]
)
def test_an_interval_of_no_width_warns(x, statistic, method):
    draws = bl.one_sample(x, statistic, method=method, draws=500, rng=1)
    assert np.ptp(draws.interval()) == 0 and "no_spread" in kinds(draws.notes) and "Warning" in repr(draws)
    assert "no_spread" in kinds(bl.two_sample(x, x, statistic, method=method, draws=500, rng=1).notes)


def test_an_extreme_quantile_says_how_many_values_it_would_take():
    assert 0.99**368 < 0.025 < 0.99**367
    for p in (0.01, 0.99):
        (note,) = bl.one_sample(X, bl.Quantile(p), method="efron", draws=100, rng=1).notes
        assert note.kind == "extreme_quantile" and "368" in note
    assert not bl.one_sample(np.arange(368), bl.Quantile(0.99), draws=100, rng=1).notes


def test_a_maximum_and_a_rare_outcome_warn():
    assert kinds(bl.one_sample(X, np.max, method="efron", draws=200, rng=1).notes) == {"estimate_at_edge"}
    assert kinds(bl.one_sample(ONE_IN_50, draws=200, rng=1).notes) == {"rare_outcome"}


@pytest.mark.parametrize("statistic", ["correlation", "ratio"])
def test_terms_that_nearly_cancel_keep_their_digits(statistic):
    x, noise = np.random.default_rng(1).normal(5, 1, size=(2, 2000))
    rows = np.c_[x, x + (1e-3 if statistic == "correlation" else 1e-7) * noise]
    rubin, delta = (bl.one_sample(rows, statistic, method=m, draws=500, rng=1) for m in ("rubin", "delta"))
    assert rubin.sd == pytest.approx(delta.sd, abs=4 * rubin.sd_error)


def test_the_partition_keeps_up_with_a_huge_a():
    draws = bl.one_sample(X, "iqr", prior=bl.DirichletPrior(1e6, stats.norm()), draws=600, rng=1)
    assert draws.sd == pytest.approx(0.5 / stats.norm.pdf(stats.norm.ppf(0.75)) / 1000, abs=4 * draws.sd_error)


@pytest.mark.parametrize("kind", ["pointwise", "simultaneous"])
@pytest.mark.parametrize("method", ["exact", "efron"])
def test_without_a_prior_a_band_rules_out_nothing_beyond_the_data(method, kind):
    random = bl.distribution(X, method=method, rng=1)
    low, high = random.band(0.95, kind)
    assert np.all(high[random.grid < X.min()] > 2 / 30) and np.all(low[random.grid >= X.max()] < 28 / 30)


def test_an_argument_that_the_method_ignores_gets_a_note():
    prior, cars = bl.DirichletPrior(3, stats.norm()), bl.load_example("cars")
    for result in (
        bl.one_sample(X, method="efron", prior=prior, draws=50),
        bl.one_sample(X, method="hjort", construction="nonsense", draws=50),
        bl.two_sample(X, X, method="delta", priors=prior, draws=50),
        bl.distribution(X, method="rubin", prior=prior, draws=50),
        bl.regression(cars, "dist", ["speed"], method="efron", a=5, draws=50),
    ):
        assert kinds(result.notes) == {"unused_argument"} and "was ignored" in repr(result)


def prior_kinds(x, a, base, statistic="mean"):
    return kinds(bl.one_sample(x, statistic, prior=bl.DirichletPrior(a, base), draws=2, rng=1).notes) - {"no_spread"}


@pytest.mark.parametrize("a", [1, 5, 1000])
@pytest.mark.parametrize("base", [stats.norm(30, 1), stats.norm(0, 0.001), stats.norm(0, 1000)])
def test_a_guess_in_the_wrong_place_or_unit_conflicts(a, base):
    assert prior_kinds(X, a, base) == {"prior_conflict"}


def test_a_guess_that_reaches_where_the_data_cannot_be():
    rivers = bl.load_example("rivers")["miles"]
    assert prior_kinds(rivers, 5, stats.norm(600, 500)) == {"impossible_prior"}
    assert prior_kinds(rivers, 5, stats.lognorm(0.8, scale=500)) == set()


@pytest.mark.slow
@pytest.mark.parametrize("a", [1, 5, 100])
@pytest.mark.parametrize("base", [stats.norm(3, 1), stats.bernoulli(0.1)])
def test_samples_drawn_under_the_prior_seldom_conflict(a, base):
    rng, alarms = np.random.default_rng(1), 0
    for x in base.rvs((120, 30), random_state=rng):
        for i in range(1, 30):  # Pólya's urn
            x[i] = x[rng.integers(i)] if rng.random() < i / (a + i) else x[i]
        alarms += bool(prior_kinds(x, a, base))
    assert alarms <= 12


@pytest.mark.parametrize(
    ("columns", "kind"),
    [
        ({"survTime": [4, 12, 31, 45], "status": list("ddaa")}, "censored_times"),
        ({"region": [1, 4, 2, 2, 3]}, "codes_as_numbers"),
        ({"n": range(1, 41)}, "codes_as_numbers"),
        ({"titre": np.minimum(X, 0.3)}, "values_at_limit"),
        ({"time": [4, 12, 31, 45], "sex": list("mmff")}, None),
        ({"sex": [0, 1, 1, 0]}, None),
        ({"group size": [3, 9, 4, 4]}, None),
        ({"spent": np.maximum(X, 0)}, None),
    ],
)
def test_columns_that_hold_no_plain_measurements(columns, kind):
    assert kinds(column_notes(pd.DataFrame(columns), next(iter(columns)))) == {kind} - {None}


@pytest.mark.slow
def test_rows_that_are_not_independent_are_mostly_found_and_others_seldom():
    rng, found, false = np.random.default_rng(1), np.zeros(2), 0
    for x, y in rng.normal(size=(100, 2, 40)):
        found += [bool(order_notes(x.cumsum())), bool(pairing_notes(pd.Series(x), pd.Series(x + y)))]
        rounded = pd.DataFrame({"x": (3 * x).round()})
        false += bool(order_notes(x) + pairing_notes(pd.Series(x), pd.Series(y)) + column_notes(rounded, "x"))
    assert found.min() >= 90 and false <= 6
    assert not order_notes(np.sort(X))
