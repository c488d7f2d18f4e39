"""Codings, groups and bad input for the survival curves."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import engine as bl

TIMES = [2, 4, 6, 8]
PRIOR = bl.BetaProcessPrior(5, stats.expon(scale=10))


@pytest.mark.parametrize(
    ("name", "event", "censored"),
    [
        ("status", 1, 0),
        ("status", "dead", "alive"),
        ("status", "Yes", "No"),
        ("status", "TRUE", "FALSE"),
        ("status", True, False),
        ("status", "relapse", "no relapse"),
        ("status", "event", "censored"),
        ("status", "non-survivor", "survivor"),
        ("status", "T", "F"),
        ("licensed", 1, 0),
        ("is_censored", "no", "yes"),
        ("Alive", False, True),
        ("uncensored", 1, 0),
    ],
)
def test_the_usual_codings_are_recognised(name, event, censored):
    status = pd.Series([event, censored, event, censored], name=name)
    coding = bl.event_coding(status)
    assert (coding.event, coding.counts, coding.certain) == (event, {event: 2, censored: 2}, True)
    assert bl.survival(TIMES, status, method="lo", draws=10).at(6).estimate == pytest.approx(0.375)


@pytest.mark.parametrize(
    ("name", "event", "censored"),
    [
        ("CNSR", 0, 1),
        ("censored", 0, 1),
        ("cens", 1, 0),
        ("survival", 1, 0),
        ("active", 0, 1),
        ("status", 2, 1),
        ("status", "F", "S"),
        ("status", "F", "C"),
        ("status", 1, -1),
    ],
)
def test_a_coding_used_both_ways_takes_the_likelier_reading_and_warns(name, event, censored):
    status = pd.Series([event, censored, event, censored], name=name)
    assert (bl.event_coding(status).event, bl.event_coding(status).certain) == (event, False)
    curves = bl.survival(TIMES, status, method="beta_product")
    assert curves.at(6).estimate == pytest.approx(0.375)
    assert curves.notes[0].kind == "unclear_event_coding" and curves.notes[0] in repr(curves)
    assert bl.survival(TIMES, status, event_value=event, method="beta_product").notes == ()


@pytest.mark.parametrize("dtype", ["boolean", "Int64", "Float64", "category", "string", object])
def test_status_columns_of_any_type_with_a_blank(dtype):
    status = pd.Series([1, 0, None, 1, 0], dtype="Int64").astype(dtype)
    for value in (None, bl.event_coding(status).event):
        assert bl.survival([2, 4, 5, 6, 8], status, event_value=value, draws=10).at(6).estimate == pytest.approx(0.375)


def test_a_guessed_coding_is_stated_and_can_be_overruled():
    assert "“2” in column “event” is taken as the event (2 rows)" in bl.survival(TIMES, [2, 1, 2, 1]).notes[0]
    assert bl.survival(TIMES, [2, 1, 2, 1], event_value=1).at(6).estimate == pytest.approx(2 / 3)


def test_an_unclear_coding_must_be_stated():
    with pytest.raises(bl.InputError, match="isn't clear which value"):
        bl.survival(TIMES, [0, 1, 2, 1])
    assert bl.survival(TIMES, [0, 1, 2, 1], event_value=[1, 2]).follow_up.event_count == 3


@pytest.mark.parametrize("method", ["lo", "weird", "efron", "poisson"])
def test_draws_that_miss_the_median_are_counted_and_kept(method):
    result = bl.survival([2, 4, 6, 8, 10], [1, 0, 0, 0, 0], method=method, draws=20_000, rng=1)
    median = result.median()
    reached = {"lo": 0.5**4, "poisson": 0.5**5}.get(method, stats.binom(5, 0.2).sf(2))
    assert median.values.size == 20_000 and median.estimate == median.median == math.inf
    assert abs(1 - median.prob_above(10) - reached) < 4 * median.prob_above_error(10)
    assert "median is not reached in 9" in median.notes[-1]


def test_kaplan_meier_says_that_the_median_is_not_reached():
    result = bl.survival([2, 4, 6, 8, 10], [1, 0, 0, 0, 0], method="kaplan_meier")
    assert result.median().notes[-1] == "The median is not reached: the Kaplan-Meier curve ends at 0.8."
    assert (result.picture().times[-1], result.picture().mean[-1]) == pytest.approx((10, 0.8))


def test_a_curve_that_touches_one_half_has_reached_the_median():
    for method in ("kaplan_meier", "lo"):
        assert bl.survival(np.arange(1, 11), method=method).median().estimate == 5


def test_without_events_only_a_proper_prior_answers():
    with pytest.raises(bl.InputError, match=r"no events.*proper prior"):
        bl.survival(TIMES, [0, 0, 0, 0], method="lo")
    result = bl.survival(TIMES, [0, 0, 0, 0], prior=PRIOR, rng=1)
    assert result.at(2).estimate == pytest.approx(math.exp(-0.2 * 5 / 9))


def test_the_curve_ends_where_the_prior_weight_does():
    prior = bl.BetaProcessPrior(bl.step_c([0, 12], [5, 0]), PRIOR.base)
    assert bl.survival(TIMES, [1, 1, 1, 0], prior=prior).end == 12


def test_c_may_be_written_for_one_time_at_a_time():
    by_hand, by_table = (
        bl.BetaProcessPrior(c, PRIOR.base) for c in (lambda t: 5 if t < 4 else 1, bl.step_c([0, 4], [5, 1]))
    )
    assert bl.survival(TIMES, prior=by_hand).at(7).estimate == pytest.approx(
        bl.survival(TIMES, prior=by_table).at(7).estimate
    )


@pytest.mark.parametrize("family", ["exponential", "weibull", "lognormal"])
def test_guesses_have_the_median_asked_for(family):
    assert bl.lifetime_guess(family, 14, 1.7).median() == pytest.approx(14)


def test_incomplete_rows_are_counted():
    result = bl.survival(pd.Series([2, None, 6, 8, 9], name="weeks"), [1, 1, None, 0, 1])
    assert result.notes[0] == "2 of 5 rows left out: weeks or event is missing."
    assert result.follow_up.at_risk([0, 2, 2.5, 9, 10]).tolist() == [3, 3, 2, 1, 0]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bl.survival([2, -4, 6]), "row 2 holds a negative time"),
        (lambda: bl.survival([2, "soon", 6]), "row 2 holds “soon”"),
        (lambda: bl.survival([2, math.inf]), "row 2 is infinite"),
        (lambda: bl.survival([]), "no rows"),
        (lambda: bl.survival([0, 0]), "Every time"),
        (lambda: bl.survival([[1, 2], [3, 4]]), "one column"),
        (lambda: bl.survival(pd.Series(pd.to_datetime(["2020-01-01", "2021-01-01"]))), "Data page"),
        (lambda: bl.survival(TIMES, [1, 0]), "4 times but 2"),
        (lambda: bl.survival(range(1, 21), range(20)), "20 different values"),
        (lambda: bl.survival(TIMES, [1, 2, 1, 2], event_value=3), "No row has “3”"),
        (lambda: bl.survival(TIMES, method="rubin"), "must be one of"),
        (lambda: bl.survival(TIMES, prior=3), "BetaProcessPrior"),
        (lambda: bl.survival(TIMES, prior=bl.BetaProcessPrior(lambda t: 3 - t, PRIOR.base)), "but at t = 3"),
        (lambda: bl.BetaProcessPrior(-1, PRIOR.base), "0 or more"),
        (lambda: bl.BetaProcessPrior(1, stats.norm(1, 1)), "negative lifetimes"),
        (lambda: bl.BetaProcessPrior(1, stats.poisson(3)), "continuous"),
        (lambda: bl.step_c([0, 0], [1, 2]), "same time"),
        (lambda: bl.step_c([0, 5], [1, None]), "row 2"),
        (lambda: bl.survival_groups(TIMES, [0, 0, 0, 0], list("aabb")), "no events: all 4"),
        (lambda: bl.survival_groups(range(1, 21), None, range(20)), "20 groups"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(bl.InputError, match=message):
        call()


def leukemia(method):
    table = bl.load_example("leukemia")
    return bl.survival_groups(table["weeks"], table["relapse"], table["treatment"], method=method, rng=1)


@pytest.mark.parametrize("method", ["lo", "kaplan_meier"])
def test_groups_are_independent(method):
    groups = leukemia(method)
    one, other = (groups[name].at(10) for name in ("6-MP", "placebo"))
    gap = groups.compare("6-MP", "placebo", "at", 10).difference
    assert gap.estimate == pytest.approx(0.7529 - 8 / 21, abs=1e-4)
    assert abs(gap.sd - math.hypot(one.sd, other.sd)) < 4 * gap.sd_error


def test_the_chance_that_one_group_does_better_has_its_closed_form():
    # S(1) is Beta(2, 1) in one group and Beta(1, 2) in the other.
    groups = bl.survival_groups([1, 2, 2, 1, 1, 2], None, list("aaabbb"), method="lo", rng=1)
    contrast = groups.compare("a", "b", "at", 1)
    assert abs(contrast.better - 5 / 6) < 4 * contrast.better_error
    assert groups.compare("b", "a", "at", 1).worse == contrast.better


def test_a_median_not_reached_settles_the_comparison_only_where_it_can():
    known = leukemia("lo").compare("6-MP", "placebo", "quantile", 0.5)
    assert known.undetermined == 0 and known.difference.interval(0.9).high == math.inf
    groups = bl.survival_groups([1, 2, 2, 2, 5, 6], [1, 0, 0, 0, 1, 1], list("aaaabb"), method="lo", rng=1)
    contrast = groups.compare("a", "b", "quantile", 0.5)
    assert contrast.undetermined == np.isinf(groups["a"].median().values).mean() > 0.8
    assert contrast.better == 0 and contrast.worse + contrast.undetermined == pytest.approx(1)
