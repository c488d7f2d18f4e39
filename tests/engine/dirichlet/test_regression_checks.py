"""The robust interval by its coverage, and each check by how often it fires."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import engine as bl
from engine.data import build_design
from engine.dirichlet.linear import checks, robust
from engine.dirichlet.linear.least_squares import least_squares

X = np.random.default_rng(0).uniform(0, 3, 40)
GROUP = (np.arange(40) < 8) * 1.0


def fits(x, response, repeats):
    rng, design = np.random.default_rng(1), build_design(pd.DataFrame({"x": x, "y": x}), ["x"], numbers=["y"])
    for _ in range(repeats):
        design.frame["y"] = response(rng.normal(size=len(x)), rng)
        yield least_squares(design, "y")


def test_two_equal_groups_give_the_pooled_t_interval_and_unequal_ones_welchs_error():
    y = np.random.default_rng(1).normal(size=40)
    for g in (np.arange(40) % 2 * 1.0, GROUP):
        slope = bl.regression(pd.DataFrame({"y": y, "g": g}), "y", ["g"], method="robust", draws=2).coefficients["g"]
        welch = stats.ttest_ind(y[g == 1], y[g == 0], equal_var=False)
        assert slope.estimate / slope.law.args[2] == pytest.approx(welch.statistic)
        n1, n0 = g.sum(), 40 - g.sum()  # Imbens and Kolesár (2016), section 2.3
        assert slope.law.args[0] == pytest.approx(1600 * (n0 - 1) * (n1 - 1) / (n1**2 * (n1 - 1) + n0**2 * (n0 - 1)))


@pytest.mark.slow
@pytest.mark.parametrize(("x", "sd"), [(X[:12], 1), (X, X**2), (X, np.abs(X - 1.5)), (GROUP, 1 + 3 * GROUP)])
def test_the_robust_interval_covers_whatever_the_spread(x, sd):
    laws = (
        robust.combination_law(f, f.centred[1], f.direction(f.terms["x"])).args
        for f in fits(x, lambda e, _: x + sd * e, 500)
    )
    df, centre, error = np.transpose(list(laws))
    assert 0.92 <= np.mean(np.abs(centre - 1) < stats.t.ppf(0.975, df) * error) <= 0.98


def rates(x, response, repeats=100):
    found = Counter()
    for fit in fits(x, response, repeats):
        kinds = {note.kind for note in checks.line_notes(fit) + checks.variance_notes(fit)}
        found.update([*kinds, *["any"] * bool(kinds)])
    return {kind: count / repeats for kind, count in found.items()}


@pytest.mark.parametrize("x", [X[:12], X, GROUP])
@pytest.mark.parametrize("law", [stats.norm, stats.t(5)])
def test_all_checks_together_seldom_fire_on_data_that_fit(x, law):
    assert rates(x, lambda e, rng: x + law.rvs(size=e.size, random_state=rng), 200).get("any", 0) <= 0.1


@pytest.mark.parametrize(
    ("x", "response", "kind"),
    [
        (X, lambda e, _: X**2 + 0.5 * e, "lack_of_fit"),
        (X, lambda e, _: np.sin(2 * X) + 0.3 * e, "lack_of_fit"),
        (X, lambda e, _: X + X**2 * e, "unequal_variance"),
        (GROUP, lambda e, _: (1 + 4 * GROUP) * e, "unequal_variance"),
        (X, lambda e, _: X + e + 20 * (np.arange(40) == 7), "influential_row"),
        (np.r_[X[:39], 60], lambda e, _: e, "influential_row"),
        (X, lambda e, _: (X + e > 1.5) * 1.0, "discrete_response"),
    ],
)
def test_each_fault_is_mostly_found(x, response, kind):
    assert rates(x, response, 50)[kind] >= 0.8


def test_warnings_go_to_the_methods_that_they_concern():
    frame = pd.DataFrame({"x": X, "y": X**3 * np.resize([1, -1], 40)})
    for method, warned in (("exact", True), ("least_squares", True), ("robust", False), ("rubin", False)):
        fit = bl.regression(frame, "y", ["x"], method=method, draws=10)
        assert ("unequal_variance" in {note.kind for note in fit.notes}) == warned == ("spread of" in repr(fit))


@pytest.mark.parametrize(("sigma", "slope", "conflicts"), [(15, 3, 0), (15, -3, 1), (0.3, 4, 1)])
def test_a_prior_at_odds_with_the_data_warns(sigma, slope, conflicts):
    prior = bl.NormalInverseGamma(sigma, 4, {"speed": (slope, 0.5)})
    fit = bl.regression(bl.load_example("cars"), "dist", ["speed"], prior=prior, draws=10)
    assert [note.kind for note in fit.notes] == ["prior_conflict"] * conflicts
