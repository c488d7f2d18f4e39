"""Two samples under a study design, pairs by subject, and the effect sizes."""

import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import engine as bl
from tests.support.surveys import kinds, survey

D = survey()
X, Y = [4, 6, 7, 9, 12, 15], [1, 2, 6]
TREATED, CONTROL = [1] * 15 + [0] * 35, [1] * 5 + [0] * 45


def split(by):
    return D.y[D[by]], D.y[~D[by]]


@pytest.mark.parametrize(("by", "estimate", "error"), [("g", 0.5760305, 0.7072442), ("arm", -0.7252266, 1.0893772)])
def test_the_delta_method_is_sandwichs_whether_or_not_clusters_cut_across(by, estimate, error):
    """vcovCL(lm(y ~ group), type = "HC0", cadjust = FALSE)."""
    found = bl.two_sample(*split(by), method="delta", cluster=D.cl)
    assert (found.estimate, found.sd) == pytest.approx((estimate, error))
    assert ("shared_clusters" in kinds(found)) == (by == "g")


def test_a_weighted_difference_is_surveys():
    """svyttest gives 0.3611759, from -1.0498 to 1.7722."""
    found = bl.estimate_effect(*split("g"), cluster=D.cl, strata=D.st, weights=D.w, draws=2000, rng=1)
    assert found.value == pytest.approx(0.3611758567)
    assert -1.4 < found.interval.low < -1.0498
    assert 1.7722 < found.interval.high < 2.1


def test_a_design_may_be_given_in_any_of_its_forms():
    (x, y), each = split("g"), (list(D.cl[D.g]), list(D.cl[~D.g]))
    as_text = (each[0], [f" {id}" for id in each[1]])
    for cluster in (each, as_text, each[0] + each[1]):
        assert bl.two_sample(list(x), list(y), method="delta", cluster=cluster).sd == pytest.approx(0.7072442)
    with pytest.raises(bl.InputError, match="as a pair"):
        bl.two_sample(x, y, cluster=[1, 2, 3])


@pytest.mark.parametrize("method", ["rubin", "efron"])
def test_subjects_as_clusters_give_the_paired_difference(method):
    x, y = D.y[:30].to_numpy(), D.y[:30].to_numpy() + D.w[:30].to_numpy()
    clustered = bl.two_sample(x, y, method=method, cluster=np.arange(30), draws=4000, rng=1)
    paired = bl.two_sample(x, y, method=method, paired=True, draws=4000, rng=2)
    assert clustered.sd == pytest.approx(paired.sd, abs=4 * np.hypot(clustered.sd_error, paired.sd_error))


@pytest.mark.parametrize(
    ("statistic", "effect"),
    [("mean", "ratio"), ("median", "difference"), ("mean", "superiority"), (bl.Probability(13), "odds_ratio")],
)
def test_values_entered_five_times_spread_as_the_data_entered_once(statistic, effect):
    x, y = D.y[:50].to_numpy(), D.y[50:100].to_numpy()
    origins = np.arange(250) // 5
    options = {"method": "efron", "effect": effect, "draws": 2000}
    once = bl.two_sample(x, y, statistic, rng=1, **options)
    five = bl.two_sample(np.repeat(x, 5), np.repeat(y, 5), statistic, cluster=(origins, origins + 50), rng=2, **options)
    assert five.estimate == pytest.approx(once.estimate)
    assert stats.ks_2samp(five.values.round(9), once.values.round(9)).pvalue > 0.001
    assert five.acceleration == pytest.approx(once.acceleration, abs=0.005)


@pytest.mark.parametrize("statistic", ["sd", "iqr", lambda x: x.mean()])
def test_every_kind_of_interval_honours_shared_clusters(statistic):
    draws = bl.two_sample(*split("g"), statistic, method="efron", cluster=D.cl, draws=60, rng=1)
    answer = bl.estimate_effect(*split("g"), statistic, cluster=D.cl, draws=60, rng=1)
    for low, high in (draws.interval(0.9, "bca"), draws.interval(0.9, "studentized"), answer.interval):
        assert draws.estimate - 6 * draws.sd < low < draws.estimate < high < draws.estimate + 6 * draws.sd
    assert pickle.loads(pickle.dumps(draws)).mean == draws.mean


def test_few_clusters_in_either_sample_warn_and_one_is_refused():
    for call in (bl.two_sample, bl.estimate_effect):
        assert "few_clusters" in kinds(call(D.y[D.cl < 3], D.y[D.cl >= 3], cluster=D.cl, draws=50))
        assert not kinds(call(*split("arm"), cluster=D.cl, draws=50))
        with pytest.raises(bl.InputError, match="one cluster"):
            call(*split("arm"), cluster=D.arm)
    with pytest.raises(bl.InputError, match="can't honour"):
        bl.two_sample(*split("arm"), cluster=D.cl, priors=bl.DirichletPrior(2, stats.norm(12, 3)))


def test_pairs_by_subject_in_any_order():
    long = pd.DataFrame({"id": [1, 2, 3, 3, 1, 2], "score": [10, 30, 50, 51, 12, 31.5]})
    after, before = long.score[3:], long.score[:3]
    pairs = bl.paired_sample(after, before, subject=long.id)
    assert dict(zip(pairs["subject"], pairs["difference"], strict=True)) == {1: 2, 2: 1.5, 3: 1}
    assert not pairs.notes
    assert bl.two_sample(after, before, method="delta", subject=long.id).sd == pytest.approx(1 / 18**0.5)
    assert tuple(bl.estimate_effect(after, before, subject=long.id).interval) == pytest.approx(
        tuple(stats.ttest_1samp([2, 1.5, 1], 0).confidence_interval())
    )
    for call in (bl.two_sample, bl.estimate_effect):
        assert "paired_by_order" in kinds(call(after, before, paired=True, draws=20))


def test_missing_and_repeated_partners_are_named():
    x, y = [1, 2, 3, 4, 5, 6, None], [1, 1, 1, 1, 1, 1]
    subject = (["a", "b", "c", "d", "d", None, "f"], ["b ", "a", "d", "e", "f", None])
    pairs = bl.paired_sample(x, y, subject=subject)
    assert pairs["subject"].tolist() == ["a", "b"]
    named = {(note.kind, id) for note in pairs.notes for id in "abcdef" if f"“{id}”" in note}
    assert named == {("repeated_partner", "d"), *(("missing_partner", id) for id in "cef")}
    with pytest.raises(bl.InputError, match=r"Fewer than 2 subjects.*“1”"):
        bl.paired_sample([1, 2], [3, 4], subject=([1, 2], [3, 4]))


def test_pairs_take_a_design_that_their_partners_share():
    x, y = D.y, D.y * 0.5 + D.w
    order = np.random.default_rng(0).permutation(120)
    design = {"subject": (np.arange(120), order), "cluster": (D.cl, D.cl.to_numpy()[order])}
    expected = bl.one_sample(x - y, method="delta", cluster=D.cl).sd
    assert bl.two_sample(x, y.to_numpy()[order], method="delta", **design).sd == pytest.approx(expected)
    found = bl.estimate_effect(x, y.to_numpy()[order], **design, draws=200, rng=1)
    assert found.interval == bl.estimate(x - y, cluster=D.cl, draws=200, rng=1).interval
    with pytest.raises(bl.InputError, match="must agree"):
        bl.two_sample(x, y, paired=True, cluster=design["cluster"])


@pytest.mark.parametrize("method", ["exact", "hjort", "rubin", "efron", "delta"])
def test_effect_sizes_have_their_textbook_values(method):
    cases = [(X, Y, "hedges_g", 1.393), (X, Y, "superiority", 0.9167)]
    cases += [
        (TREATED, CONTROL, *pair) for pair in (("risk_difference", 0.2), ("risk_ratio", 3), ("odds_ratio", 27 / 7))
    ]
    for x, y, effect, value in cases:
        assert bl.two_sample(x, y, method=method, effect=effect, draws=50, rng=1).estimate == pytest.approx(value, 1e-4)
        assert bl.estimate_effect(x, y, effect=effect, draws=50).value == pytest.approx(value, 1e-4)


def test_the_delta_method_gives_woolfs_error_for_an_odds_ratio():
    found = bl.two_sample(TREATED, CONTROL, method="delta", effect="odds_ratio")
    assert found.sd / found.estimate == pytest.approx((1 / 15 + 1 / 35 + 1 / 5 + 1 / 45) ** 0.5)


def test_the_odds_ratios_limits_solve_the_score_equation():
    for limit in bl.estimate_effect(TREATED, CONTROL, effect="odds_ratio").interval:
        (a,) = [root for root in np.roots([1 - limit, 30 + 70 * limit, -1000 * limit]) if 0 < root < 20]
        fitted = [a, 50 - a, 20 - a, 30 + a]
        assert stats.chisquare([15, 35, 5, 45], fitted).statistic * 0.99 == pytest.approx(stats.chi2.ppf(0.95, 1))
    empty = bl.estimate_effect(TREATED, [0] * 50, effect="odds_ratio")
    assert 1 < empty.interval.low < empty.interval.high == np.inf
    assert "unstable_ratio" in kinds(empty)


def test_superioritys_error_is_brunner_and_munzels():
    x, y = (part.round()[:35] for part in split("arm"))
    found = bl.two_sample(x, y, method="delta", effect="superiority")
    assert (found.estimate - 0.5) / found.sd * (34 / 35) ** 0.5 == pytest.approx(stats.brunnermunzel(y, x).statistic)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(*[st.lists(st.integers(0, 5), min_size=2, max_size=8)] * 2)
def test_superiority_is_mann_and_whitneys_count(x, y):
    found = bl.estimate_effect(x, y, effect="superiority")
    assert found.value == pytest.approx(stats.mannwhitneyu(x, y).statistic / len(x) / len(y))
    assert 0 <= found.interval.low < found.interval.high <= 1


def test_a_prior_enters_an_effect_size():
    """The posterior mean of P(X > Y) is its value between the two mixtures; a vast a leaves the guesses' g."""
    priors = bl.DirichletPrior(3, stats.norm(5, 2)), bl.DirichletPrior(2, stats.norm(8, 1))
    x_wins, y_loses = stats.norm(8, 1).cdf(X).sum(), stats.norm(5, 2).sf(Y).sum()
    mean = (16.5 + 2 * x_wins + 3 * y_loses + 6 * stats.norm.cdf(-3 / 5**0.5)) / (9 * 5)
    found = bl.two_sample(X, Y, effect="superiority", priors=priors, draws=2000, rng=1)
    assert found.mean == pytest.approx(mean, abs=4 * found.mean_error)
    sure = [bl.DirichletPrior(1e5, stats.norm(centre, 5)) for centre in (10, 5)]
    found = bl.two_sample(X, Y, effect="hedges_g", priors=sure, draws=50, rng=1)
    assert found.mean == pytest.approx(0.8882 * (7 / 9) ** 0.5, abs=0.005)


def test_paired_effect_sizes():
    x, y = np.array([3, 5, 7, 9, 4]), np.array([2, 5, 8, 6, 1])
    g = 0.797885 * (x - y).mean() / np.sqrt((x.var(ddof=1) + y.var(ddof=1)) / 2)
    first, second = np.array(list("yyyyyynnnn")), np.array(list("yynnnnynnn"))
    yes = bl.Probability(category="y")
    cases = [(x, y, "mean", "hedges_g", g), (x, y, "mean", "superiority", 0.7)]
    cases += [
        (first, second, yes, *pair) for pair in (("risk_difference", 0.3), ("risk_ratio", 2), ("odds_ratio", 3.5))
    ]
    for *samples, effect, value in cases:
        found = bl.estimate_effect(*samples, effect=effect, paired=True, draws=50)
        assert found.interval.low < found.value == pytest.approx(value, 1e-5)
        draws = bl.two_sample(*samples, effect=effect, paired=True, draws=50, rng=1)
        assert draws.estimate == pytest.approx(value, 1e-5)
        assert "few_clusters" not in kinds(found) | kinds(draws)


@pytest.mark.parametrize("call", [bl.two_sample, bl.estimate_effect])
@pytest.mark.parametrize(
    ("samples", "effect", "message"),
    [
        ((X, Y), "odds_ratio", "compares proportions"),
        ((X, Y, "median"), "hedges_g", "values themselves"),
        (([1, 1], [2, 2]), "hedges_g", "neither sample varies"),
        (([1, 1], [1, 1]), "odds_ratio", "undefined"),
    ],
)
def test_an_effect_that_does_not_fit_is_refused(call, samples, effect, message):
    with pytest.raises(bl.InputError, match=message):
        call(*samples, effect=effect)
