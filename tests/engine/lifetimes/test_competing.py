import numpy as np
import pandas as pd
import pytest
from cohort import cohort
from lifelines import AalenJohansenFitter
from scipy import stats

import engine as bl
from engine.lifetimes.competing.fit import INCIDENCE_METHODS

D = cohort()
EIGHT = range(1, 9), ["A", "B", "none", "A", "B", "A", "none", "B"]


def kinds(result):
    return {note.kind for note in result.notes}


def agrees(draws, mean, sd):
    return abs(draws.mean - mean) < 4 * draws.mean_error and abs(draws.sd - sd) < 4 * draws.sd_error


@pytest.mark.parametrize("method", INCIDENCE_METHODS)
def test_incidences_by_hand(method):
    risks = bl.competing_risks(*EIGHT, censored="none", method=method, draws=500, rng=1)
    found = [risks.incidence(*which).estimate for which in (("A", 6), ("B", 6), ("B", 8), ("B", 1), ("A", 99))]
    assert found == pytest.approx([0.425, 0.275, 0.575, 0, 0.425])
    picture = risks.picture("A")
    assert picture.mean_at(np.array([0.5, 6])) == pytest.approx([0, 0.425])
    assert np.all(picture.pointwise.low <= picture.mean + 1e-9) and np.all(
        picture.mean <= picture.pointwise.high + 1e-9
    )


def test_aalen_johansen_matches_r_and_lifelines():
    plain, late = (bl.competing_risks(D.t, D.c, entry=entry, method="aalen_johansen") for entry in (None, D.entry))
    assert [late.incidence(cause, 30).estimate for cause in (1, 2)] == pytest.approx([0.3830122971, 0.1761858960])
    left, error = 1 - 0.3247904279, 0.05080068646
    limits = 1 - left ** np.exp(stats.norm.ppf([0.025, 0.975]) * error / left / -np.log(left))
    assert tuple(plain.incidence(1, 30).interval(0.95)) == pytest.approx(tuple(limits))
    untied = D.t + D.index / 1000
    theirs = AalenJohansenFitter(calculate_variance=False).fit(untied, D.c, event_of_interest=2).predict(25)
    assert bl.competing_risks(untied, D.c, draws=2).incidence(2, 25).estimate == pytest.approx(theirs)


@pytest.mark.parametrize(("n", "a"), [(12, 0), (12, 6), (3000, 0), (3000, 500)])
def test_without_censoring_the_posterior_is_dirichlet(n, a):
    rng, guess = np.random.default_rng(1), stats.expon()
    time = rng.exponential(size=n)
    cause = 1 + (rng.random(n) < 0.7 * np.exp(-time)) + (rng.random(n) < 0.3)
    prior = {"prior": bl.BetaProcessPrior(bl.dirichlet_c(a, guess), guess), "shares": {1: 1, 2: 2, 3: 1}} if a else {}
    risks = bl.competing_risks(time, cause, censored=[], **prior, draws=2000, rng=2)
    had = np.sum((time <= 0.8) & (cause == 2)) + a * guess.cdf(0.8) / 2
    law, found = stats.beta(had, n + a - had), risks.incidence(2, 0.8)
    assert agrees(found, law.mean(), law.std()) and found.estimate == pytest.approx(law.mean(), rel=2e-3)


def test_draws_belong_together():
    risks = bl.competing_risks(*EIGHT, method="lo", draws=300, rng=1)
    assert np.allclose(risks.incidence("A", 8).values + risks.incidence("B", 8).values, 1)
    assert np.all(risks.incidence("A", 4).values <= risks.incidence("A", 6).values)


@pytest.mark.parametrize("had", [0, 3])
def test_without_censoring_mid_p_is_the_binomials(had):
    risks = bl.competing_risks(range(1, 21), ["b", "b", "a", "a", "a", *"b" * 15], censored=[], method="mid_p")
    high = risks.incidence("a", 2.5 + had).interval(0.95).high
    assert stats.binom.cdf(had, 20, high) - stats.binom.pmf(had, 20, high) / 2 == pytest.approx(0.025, abs=2e-4)


def test_groups_are_independent_and_share_their_causes():
    groups = bl.competing_risks_groups(D.t, D.c.where((D.b == 0) | (D.c < 2), 0), D.b, method="mid_p", rng=1)
    one, other = (groups[level].incidence(1, 20) for level in (0, 1))
    assert agrees(groups.compare(0, 1, 1, 20), one.mean - other.mean, np.hypot(one.sd, other.sd))
    assert groups[1].incidence(2, 20).estimate == 0 < groups[1].incidence(2, 20).interval(0.95).high


def test_what_means_censoring():
    blank = [None if cause == "none" else cause for cause in EIGHT[1]]
    for options, doubted in (({}, True), ({"censored": ""}, False), ({"censored": np.nan}, False)):
        risks = bl.competing_risks(EIGHT[0], blank, **options, draws=2)
        assert risks.incidence("A", 6).estimate == pytest.approx(0.425)
        assert ("unclear_event_coding" in kinds(risks)) == doubted
    assert {"unclear_event_coding", "rows_left_out"} <= kinds(bl.competing_risks(EIGHT[0], blank, censored="none"))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: bl.competing_risks(*EIGHT, censored="None"), "No row has"),
        (lambda: bl.competing_risks(*EIGHT).incidence("none", 3), "no cause"),
        (lambda: bl.competing_risks(*EIGHT, shares={"A": 1}), "a number for each"),
        (lambda: bl.competing_risks([1, 2], [0, 0]), "no events"),
        (lambda: bl.competing_risks([1, 2], [1, 0]).incidence(1, 3), "past the data"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(bl.InputError, match=cause):
        call()


@pytest.mark.parametrize(
    ("name", "values", "event", "warns"),
    [
        ("status", ["A", "B", "none"], "B", True),
        ("status", ["A", "B", "C"], "B", True),
        ("status", ["relapse", "death"], "relapse", True),
        ("status", ["heart", "cancer"], "heart", True),
        ("status", ["alive", "cancer death", "non-cancer death"], "cancer death", True),
        ("status", ["censored", "relapse", "non-relapse"], "relapse", True),
        ("cause", [1, 2], 1, True),
        ("status", [1, 2], 2, False),
        ("status", ["relapse", "no relapse"], "relapse", False),
        ("status", ["dead", "alive"], "alive", False),
    ],
)
def test_kaplan_meier_of_one_cause_among_several_warns(name, values, event, warns):
    status = pd.Series(values * 6, name=name)
    curves = bl.survival(1.0 + status.index, status, event_value=event, method="kaplan_meier")
    assert ("competing_events" in kinds(curves.at(3))) == warns
