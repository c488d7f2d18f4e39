from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from cohort import cohort
from hypothesis import given, settings
from hypothesis import strategies as st
from lifelines import CoxTimeVaryingFitter, KaplanMeierFitter
from lifelines.statistics import multivariate_logrank_test
from scipy import integrate, stats
from scipy.special import psi

import engine as bl
from engine.lifetimes.curves.one_group import METHODS

D = cohort()
SIX = {"time": [4, 6, 5, 8, 7, 9], "event": [1, 0, 1, 1, 1, 0], "entry": [0, 0, 2, 3, 5, 5]}
PRIOR = bl.BetaProcessPrior(4, stats.expon(scale=20))
ROW = st.tuples(st.integers(0, 12), st.integers(1, 9), st.booleans(), st.integers(0, 2), st.floats(-200, 200))


def kinds(result):
    return {note.kind for note in result.notes}


def cox(frame=D, covariates=("x", "b"), **options):
    return bl.cox(frame, time="t", event="e", covariates=covariates, **{"draws": 1000, "rng": 1} | options)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(ROW, min_size=1, max_size=30))
def test_totals_match_the_definition_however_unequal_the_risks(rows):
    entry, stay, event, strata, eta = map(np.array, zip(*rows, strict=True))
    time, order = 1.0 * entry + stay, bl.RiskSets.order(1.0 * entry + stay, event, strata)
    sets = bl.RiskSets.of(time, event, 1.0 * entry, strata)
    entry, time, strata, risks = entry[order], time[order], strata[order], np.exp(eta[order])
    held = (entry < sets.times[:, None]) & (sets.times[:, None] <= time) & (strata == sets.strata[:, None])
    faced = held[sets.events > 0]
    assert sets.risk.tolist() == held.sum(axis=1).tolist()
    assert np.allclose(sets.totals(risks).at(sets.times, sets.strata), held @ risks, atol=0)
    assert np.allclose(sets.totals(risks).exposed, faced @ risks, atol=0)
    assert (sets.totals(risks, np.maximum).exposed == (faced * risks).max(axis=1)).all()
    assert np.allclose(sets.while_at_risk(risks[: len(faced)]), risks[: len(faced)] @ faced, atol=0)


@pytest.mark.parametrize("method", [method for method in METHODS if method not in ("resample", "poisson")])
def test_someone_who_enters_at_an_event_is_not_at_risk_for_it(method):
    curves = bl.survival(**SIX, method=method, draws=200, rng=1)
    assert [curves.at(t).estimate for t in (4, 5, 7, 8)] == pytest.approx([3 / 4, 1 / 2, 1 / 3, 1 / 6])
    assert curves.picture().pointwise.low[0] > 0


def test_delayed_entry_matches_lifelines_and_r():
    curves = bl.survival(D.t, D.e, entry=D.entry, method="kaplan_meier")
    assert curves.at(22).estimate == pytest.approx(KaplanMeierFitter().fit(D.t, D.e, entry=D.entry).predict(22))
    assert [curves.at(t).estimate for t in (15, 30)] == pytest.approx([0.638645683, 0.4408018069])
    groups = bl.survival_groups(D.t, D.e, D.b, entry=D.entry, method="lo", draws=10)
    own = D[D.b == 1]
    assert groups[1].at(22).estimate == pytest.approx(
        KaplanMeierFitter().fit(own.t, own.e, entry=own.entry).predict(22)
    )


def test_efrons_bootstrap_resamples_the_entries_too():
    found, rng = bl.survival(**SIX, method="efron", draws=4000, rng=1).at(5), np.random.default_rng(2)
    counts = rng.multinomial(6, np.full(6, 1 / 6), 100_000)
    at_risk = np.maximum([counts[:, :4].sum(axis=1), counts[:, 1:4].sum(axis=1)], 1)
    plain = np.prod(1 - counts[:, [0, 2]].T / at_risk, axis=0)
    assert abs(found.mean - plain.mean()) < 4 * found.mean_error and abs(found.sd - plain.std()) < 4 * found.sd_error


def test_a_prior_fills_the_time_in_which_nobody_is_at_risk():
    curves = bl.survival([8, 15], [1, 0], entry=[5, 12], prior=PRIOR, draws=4000, rng=1)
    assert curves.at(15).estimate == pytest.approx(np.exp(-(9 + 6 * 4 / 5) / 20) * 4 / 5)
    assert abs(curves.at(15).mean - curves.at(15).estimate) < 4 * curves.at(15).mean_error
    assert sum(note.kind == "nobody_at_risk" for note in curves.notes) == 2


def test_what_delayed_entry_hides_is_said():
    assert not kinds(bl.survival(D.t, D.e, entry=D.entry, draws=2))
    assert kinds(bl.survival(D.t + 60, D.e, entry=D.entry + 60, draws=2)) == {"conditional_curve"}
    assert "nobody_at_risk" in kinds(bl.survival([2, 3, 8], [1, 0, 1], entry=[0, 0, 5], draws=2))
    assert "few_at_risk" in kinds(bl.survival([2, 6, 8], [1, 0, 1], entry=[0, 2, 2], draws=2))
    assert "nobody_at_risk" in kinds(bl.survival_groups(D.t + 20 * D.b, D.e, D.b, entry=D.entry + 20 * D.b, draws=2))
    with pytest.raises(bl.InputError, match="delayed entry"):
        bl.survival(**SIX, method="resample")


@pytest.mark.parametrize(
    "fit", [lambda d: bl.survival(d.t, d.e, entry=d.entry, draws=2), lambda d: cox(d, entry="entry")]
)
def test_entry_at_or_after_exit(fit):
    with pytest.raises(bl.InputError, match="Entry must come before exit"):
        fit(D.assign(entry=D.entry.where(D.index != 3, 99)))
    messy = D.assign(entry=D.entry.where(D.index != 3, D.t).where(D.index != 1))
    found = fit(messy.set_axis([0] * len(D)))
    assert {"never_at_risk", "rows_left_out"} <= kinds(found) and getattr(found, "follow_up", found).size == 88


BOTH = {"entry": "entry", "strata": "s", "interactions": [("x", "b")]}


@pytest.mark.parametrize(
    ("method", "design", "estimates", "errors"),
    [
        ("efron", {"entry": "entry"}, [0.551601, -0.273162], [0.207801, 0.262064]),
        ("efron", {"strata": "s"}, [0.570392, -0.251657], [0.217817, 0.264891]),
        ("efron", BOTH, [0.388419, -0.329415, 0.397499], [0.284345, 0.26317, 0.401267]),
        ("breslow", BOTH, [0.384752, -0.325747, 0.396313], [0.284955, 0.263172, 0.401574]),
    ],
)
def test_cox_matches_r(method, design, estimates, errors):
    found = cox(method=method, **design).coefficients.values()
    assert [one.estimate for one in found] == pytest.approx(estimates, abs=2e-6)
    assert [one.sd for one in found] == pytest.approx(errors, abs=2e-6)


def split(frame, at):
    early, late = frame[frame.entry < at], frame[frame.t > at]
    return pd.concat(
        [early.assign(t=early.t.clip(upper=at), e=early.e * (early.t <= at)), late.assign(entry=late.entry.clip(at))]
    )


def test_a_covariate_that_changes_matches_lifelines():
    rows = split(D.assign(id=D.index), 15).assign(x=lambda d: d.x + d.b * (d.entry >= 15))[
        ["id", "entry", "t", "e", "x"]
    ]
    theirs = CoxTimeVaryingFitter().fit(rows, id_col="id", event_col="e", start_col="entry", stop_col="t")
    assert cox(rows, ["x"], entry="entry", method="efron").coefficients["x"].estimate == pytest.approx(
        theirs.params_["x"], abs=1e-5
    )


@pytest.mark.parametrize("method", ["poisson", "binomial", "beta_process"])
def test_cutting_rows_in_two_changes_no_posterior(method):
    options = {"entry": "entry", "strata": "s", "method": method, "prior": PRIOR, "coding": "as_entered"}
    whole, cut = (cox(frame, ["x"], **options).coefficients["x"].interval(0.9) for frame in (D, split(D, 15)))
    assert tuple(cut) == pytest.approx(tuple(whole), abs=1e-4)


@pytest.mark.parametrize("options", [{"method": "beta_process", "prior": PRIOR}, {"alpha": 2.5}])
def test_the_stratified_posterior_matches_quadrature(options):
    d = D.head(24).assign(t=lambda d: d.t + d.index / 100, s=lambda d: d.s % 2)
    c, added = (4, 4) if "prior" in options else (0, 2.5)
    beta = np.linspace(-5, 6, 441)
    logs = np.zeros(beta.size)
    for _, own in d.groupby("s"):
        risks, edges = np.exp(np.outer(beta, own.x - own.x.mean())), np.unique(np.r_[own.entry, own.t])
        for start, t in pairwise(edges):
            total, failing = risks @ ((own.entry < t) & (own.t >= t)), ((own.t == t) & (own.e == 1)).to_numpy()
            logs -= c * psi(added + total) * (t - start) / 20
            if failing.any():
                logs += np.log(psi(added + total) - psi(added + total - risks @ failing))
    density = np.exp(logs - logs.max())
    mean = integrate.trapezoid(beta * density) / integrate.trapezoid(density)
    assert cox(d, ["x"], entry="entry", strata="s", **options).coefficients["x"].mean == pytest.approx(mean, abs=2e-3)


def test_alpha_one_is_the_remedy():
    few = pd.DataFrame({"t": range(1, 9), "e": 1, "x": [1, 1, 1, 0, 1, 0, 0, 0]})
    remedy, asked = cox(few, ["x"]), cox(few, ["x"], alpha=1)
    assert remedy.improper and not asked.improper and asked.coefficients["x"].mean == remedy.coefficients["x"].mean
    assert "unused_argument" in kinds(cox(method="poisson", alpha=1))


def test_a_shift_within_a_stratum_changes_nothing():
    plain, moved = (cox(frame, ["x"], strata="s") for frame in (D, D.assign(x=D.x + 10 * D.s)))
    assert moved.coefficients["x"].mean == pytest.approx(plain.coefficients["x"].mean, abs=1e-3)


def test_auto_on_matched_pairs_is_the_conditional_odds():
    first = np.arange(40) < 30  # the treated one fails first
    pairs = pd.DataFrame({"t": np.r_[2 - first, 1 + first], "e": 1, "x": np.repeat([1, 0], 40), "s": [*range(40)] * 2})
    fit = cox(pairs, ["x"], strata="s", method="auto")
    assert fit.method == "poisson" and fit.coefficients["x"].mean == pytest.approx(psi(30) - psi(10), abs=1e-3)


def test_the_check_and_the_curves_go_by_stratum():
    check = cox(covariates=["x"], entry="entry", strata="s", method="efron").proportional_hazards()
    assert check.table["statistic"]["x"] == pytest.approx(0.4065, abs=0.1)  # R's cox.zph, from Efron's likelihood
    fit = cox(entry="entry", strata="s", method="poisson")
    at_estimate = {"x": 0.384752, "b": 0}  # any β would do: the prior pins it
    pinned = cox(entry="entry", strata="s", method="poisson", prior_mean=at_estimate, prior_sd=1e-4)
    own = D[D.s == 2]
    sums = [
        np.exp(0.384752 * (own.x - 0.5))[(own.entry < t) & (own.t >= t)].sum()
        for t in own.t[(own.t <= 20) & (own.e == 1)]
    ]
    found = pinned.curves({"x": 0.5, "b": 1, "s": 2}, draws=1000, rng=1).hazard_at(20)
    assert abs(found.mean - np.sum(1 / np.array(sums))) < 4 * found.mean_error
    for profile, cause in (({"x": 0}, "needs a value"), ({"s": 9}, "No such stratum")):
        with pytest.raises(bl.InputError, match=cause):
            fit.curves(profile)


@pytest.mark.parametrize("method", ["binomial", "weird"])
def test_a_risk_set_that_empties_early_ends_only_its_own_curve(method):
    early = pd.concat([D, pd.DataFrame({"entry": [0, 1], "t": [1, 9], "e": [1, 0], "x": [0.0, 1.0], "s": [-1, -1]})])
    fit = cox(early.sort_values("s"), ["x"], entry="entry", strata="s", method=method)
    ended, other = (fit.curves({"s": s}, draws=100, rng=1) for s in (-1, 2))
    assert ended.at(5).mean == 0 and "few_at_risk" in kinds(ended) and other.at(5).mean > 0.5


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"strata": "b"}, "gives the strata"),
        ({"strata": "twin"}, "doesn't vary within the strata"),
        ({"entry": "t"}, "different columns"),
        ({"alpha": -1}, "α"),
        ({"alpha": 1, "coding": "risk_set"}, "fixed baseline"),
    ],
)
def test_bad_designs_are_named(options, cause):
    with pytest.raises(bl.InputError, match=cause):
        cox(D.assign(twin=D.b), **options)


def test_the_log_rank_test_matches_r_and_lifelines():
    designs = ({}, {"strata": D.s}, {"entry": D.entry})
    found = [bl.log_rank(D.t, D.e, D.g, **design) for design in designs]
    assert [test.statistic for test in found] == pytest.approx([0.07746214325, 0.09743491324, 0.08937998646])
    assert found[0].p == pytest.approx(multivariate_logrank_test(D.t, D.g, D.e).p_value) and found[0].df == 2
    with pytest.raises(bl.InputError, match="never at risk together"):
        bl.log_rank(D.t, D.e, D.g, strata=D.g.rename("s"))
