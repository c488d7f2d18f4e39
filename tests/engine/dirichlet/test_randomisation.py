import numpy as np
import pytest
from scipy import stats

import engine as bl

X, Y = np.array([4, 6, 7, 9, 12, 15.1]), np.array([1, 2, 6, 9, 5.1, 7])


def difference(of):
    return lambda x, y, axis: of(x, axis=axis) - of(y, axis=axis)


@pytest.mark.parametrize("alternative", ["two-sided", "greater", "less"])
@pytest.mark.parametrize(
    ("options", "data", "statistic", "kind"),
    [
        ({"statistic": "mean"}, (X, Y[:3]), difference(np.mean), "independent"),
        ({"statistic": "median"}, (X, Y), difference(np.median), "independent"),
        ({"statistic": "sd"}, (X, Y), difference(np.std), "independent"),
        ({"paired": True}, (X, Y), lambda x, y, axis: np.mean(x - y, axis=axis), "samples"),
        ({"statistic": "median", "paired": True}, (X, Y), lambda x, y, axis: np.median(x - y, axis=axis), "samples"),
        ({"statistic": "correlation"}, (Y,), lambda y, axis: stats.pearsonr(X, y, axis=axis).statistic, "pairings"),
    ],
)
def test_exact_p_values_match_scipy(options, data, statistic, kind, alternative):
    theirs = stats.permutation_test(data, statistic, permutation_type=kind, alternative=alternative)
    ours = bl.randomisation_test(X, data[-1], **options, alternative=alternative)
    assert ours.exact and ours.p_error == 0
    assert (ours.observed, ours.p_value) == pytest.approx((theirs.statistic, theirs.pvalue))


def test_shuffled_categories_match_fishers_exact_test():
    x, y = ["yes"] * 30 + ["no"] * 20, ["yes"] * 18 + ["no"] * 22
    ours = bl.randomisation_test(x, y, bl.Probability(category="yes"), alternative="greater", rng=1)
    exact = stats.fisher_exact([[30, 20], [18, 22]], alternative="greater").pvalue
    assert not ours.exact and ours.p_value == pytest.approx(exact, abs=4 * ours.p_error)


@pytest.mark.slow
@pytest.mark.parametrize("options", [{}, {"paired": True}, {"statistic": "correlation"}])
def test_false_alarms_come_at_the_stated_rate(options):
    rng, repeats = np.random.default_rng(1), 200
    tests = [
        bl.randomisation_test(*rng.exponential(size=(2, 15)), **options, draws=199, rng=rng) for _ in range(repeats)
    ]
    assert np.mean([test.p_value <= 0.2 for test in tests]) == pytest.approx(0.2, abs=3.5 * np.sqrt(0.16 / repeats))


def test_the_kept_arrangements_are_those_behind_the_first_values():
    test = bl.randomisation_test(np.r_[X, X + 0.5], np.r_[Y, Y + 0.5], rng=1)
    found = [test.points[row == 1].mean() - test.points[row == 0].mean() for row in test.arrangements]
    assert found == pytest.approx([test.observed, *test.null.values[:1000]])


def test_a_small_wide_group_is_warned_of():
    wide, narrow = 4 * stats.norm.ppf(np.linspace(0.1, 0.9, 8)), stats.norm.ppf(np.linspace(0.02, 0.98, 30))
    kinds = [[note.kind for note in bl.randomisation_test(x, narrow, draws=99).notes] for x in (wide, wide / 4)]
    assert kinds == [["unequal_spread"], []]
