"""The beta-product interval against closed forms and by its coverage, and the curves' warnings."""

import math

import numpy as np
import pytest
from lifelines import KaplanMeierFitter, NelsonAalenFitter
from scipy import optimize, stats

import engine as bl
from engine.lifetimes.curves.one_group import METHODS

PRIOR = bl.BetaProcessPrior(5, stats.expon(scale=10))


def kinds(result):
    return {note.kind for note in result.notes if note.level == "warning"}


def censored_sample(rng, n, mean=1.0):
    life, stay = rng.exponential(mean, n), rng.exponential(3, n)
    return np.minimum(life, stay), life <= stay


@pytest.mark.parametrize("alive", [0, 1, 7, 12])
def test_without_censoring_the_limits_are_the_binomial_mid_p_limits(alive):
    def limit(tail):
        def excess(p):
            return stats.binom.sf(alive, 12, p) + stats.binom.pmf(alive, 12, p) / 2 - tail

        return optimize.brentq(excess, 0, 1) if excess(0) * excess(1) < 0 else alive / 12

    curves = bl.survival(np.arange(1, 13), method="beta_product")
    found, outline = curves.at(12.5 - alive), curves.picture()
    assert found.interval() == pytest.approx((limit(0.025), limit(0.975)), abs=1e-4)
    assert found.estimate == pytest.approx(alive / 12)
    assert [np.interp(12.5 - alive, outline.times, end) for end in outline.pointwise] == pytest.approx(
        found.interval(), abs=1e-4
    )


def test_the_medians_limits_are_order_statistics():
    median = bl.survival(np.arange(1, 21), method="beta_product").median()
    assert (median.estimate, median.median, *median.interval()) == (10, 10, 6, 15)


def test_kaplan_meier_and_nelson_aalen_are_those_of_lifelines():
    time, event = censored_sample(np.random.default_rng(1), 60)
    ours = bl.survival(time := np.ceil(10 * time), event, method="kaplan_meier")
    for read, fitter in (
        (ours.at, KaplanMeierFitter()),
        (ours.hazard_at, NelsonAalenFitter(nelson_aalen_smoothing=False)),
    ):
        assert read(5).interval() == pytest.approx(sorted(fitter.fit(time, event).confidence_interval_.loc[5]))


@pytest.mark.slow
def test_the_beta_product_covers_with_ten_in_a_group():
    rng, hits = np.random.default_rng(1), []
    for _ in range(150):
        time, event = np.c_[censored_sample(rng, 10), censored_sample(rng, 10, 2)]
        groups = bl.survival_groups(time, event, np.repeat([0, 1], 10), method="beta_product", draws=500, rng=rng)
        found = (groups[0].at(0.1), groups[0].median(), groups.compare(0, 1, "at", 0.4))
        truths = (math.exp(-0.1), math.log(2), math.exp(-0.4) - math.exp(-0.2))
        hits.append(
            [one.interval().low <= truth <= one.interval().high for one, truth in zip(found, truths, strict=True)]
        )
    assert np.mean(hits, axis=0).min() > 0.95 - 2.5 * math.sqrt(0.05 * 0.95 / 150)


@pytest.mark.parametrize("method", METHODS)
def test_a_group_without_events_stays_at_one(method):
    groups = bl.survival_groups([2, 4, 6, 3, 5, 7], [1, 1, 0, 0, 0, 0], list("aaabbb"), method=method, draws=200, rng=1)
    assert (groups["b"].at(7).estimate, groups["b"].end, groups["b"].median().estimate) == (1, 7, math.inf)
    assert groups["b"].restricted_mean(7).estimate == 7 and set(groups["b"].picture().mean) == {1}
    contrast = groups.compare("b", "a", "at", 5)
    assert contrast.better > 0.5 and "no events in group “b”" in repr(groups) and "no_events" in kinds(contrast)


def test_undetermined_draws_count_against_both_limits():
    groups = bl.survival_groups([1, 2, 2, 2, 5, 6], [1, 0, 0, 0, 1, 1], list("aaaabb"), method="lo", rng=1)
    assert groups.compare("a", "b", "quantile", 0.5).interval() == (-math.inf, math.inf)


def test_figures_past_the_data_give_the_priors_share():
    curves = bl.survival([2, 4, 6, 8, 10], [1, 0, 0, 0, 0], prior=PRIOR, draws=2000, rng=1)
    median, at_end = curves.median(), curves.at(10).estimate
    assert "not reached in the data" in repr(median) and f"{100 * median.prob_above(10):.3g}% of the" in repr(median)
    share = at_end * (1 - math.exp(-1)) / (1 - at_end * math.exp(-1))
    assert f"{100 * share:.3g}% of its fall" in repr(curves.at(20))
    assert "past_the_data" in kinds(curves.restricted_mean(20)) & kinds(curves.hazard_at(20)) - kinds(curves.at(9))


def test_few_at_risk_and_no_spread():
    curves = bl.survival(np.arange(1, 31), np.arange(30) % 3 > 0, method="lo", draws=100)
    assert [kinds(curves.at(t)) for t in (1, 15, 28)] == [{"no_spread"}, set(), {"few_at_risk"}]


@pytest.mark.parametrize(
    ("status", "event", "warns"),
    [
        ([0, 1, 2], 1, True),
        ([0, 1, 2], [1, 2], False),
        (["alive", "dead", "lost"], None, False),
        (["alive", "dead", "relapse"], "relapse", True),
    ],
)
def test_another_cause_taken_as_censoring_warns(status, event, warns):
    assert ("competing_events" in kinds(bl.survival(range(1, 10), status * 3, event_value=event, draws=2))) == warns


@pytest.mark.parametrize(
    ("scale", "c", "low", "high"),
    [(1, 5, 0, 0.1), (1, 500, 0, 0.1), (10, 10, 0.9, 1), (0.1, 10, 0.9, 1), (10, 0.01, 0, 0)],
)
def test_a_prior_at_odds_with_the_data_warns_if_it_has_weight(scale, c, low, high):
    rng, prior = np.random.default_rng(1), bl.BetaProcessPrior(c, stats.expon(scale=scale))
    fired = ["prior_conflict" in kinds(bl.survival(*censored_sample(rng, 50), prior=prior, draws=2)) for _ in range(30)]
    assert low <= np.mean(fired) <= high
