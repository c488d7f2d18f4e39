"""The choice of form, the exact likelihood behind it, and how often each warning fires."""

from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from lifelines.datasets import load_dd

import engine as bl
from engine.lifetimes.cox.exact import exact_terms

ROLES = {"time": "time", "event": "event", "covariates": ["z"], "draws": 2}
LEUKEMIA = {"time": "weeks", "event": "relapse", "covariates": ["treatment"]}


def samples(count, n=100, covariate="normal", **design):
    study, rng = bl.CoxStudy("continuous", n=n, covariate=covariate, **design), np.random.default_rng(1)
    return [study.sample(rng) for _ in range(count)]


def kinds(fit):
    return {note.kind for note in fit.notes if note.level == "warning"}


def rate(frames, kind, **options):
    return np.mean([kind in kinds(bl.cox(frame, **ROLES, **options)) for frame in frames])


@pytest.mark.parametrize("spread", [0.1, 1, 6])
@pytest.mark.parametrize("outlasting", [1, 300])
def test_the_exact_factor_is_the_sum_over_every_order_of_the_tied(spread, outlasting):
    eta = spread * np.random.default_rng(1).normal(size=4 + outlasting)
    risks, event = np.exp(eta), np.arange(eta.size) < 4
    orders = np.array(list(permutations(risks[:4])))
    expected = np.prod(orders / (np.cumsum(orders, axis=1) + risks[4:].sum()), axis=1).sum()
    found = exact_terms(bl.RiskSets.of(np.where(event, 1.0, 2.0), event), eta[None])
    assert found[0, 0] == pytest.approx(np.log(expected), abs=1e-4)


def test_the_exact_likelihood_of_the_leukemia_data_peaks_at_the_published_value():
    (beta,) = bl.cox(bl.load_example("leukemia"), **LEUKEMIA, coding="risk_set").coefficients.values()
    grid = np.linspace(1, 2, 2001)
    assert grid[beta.law.pdf(grid).argmax()] == pytest.approx(1.598, abs=0.003)


@pytest.mark.parametrize(
    ("design", "method", "coding"),
    [
        ({}, "poisson", None),
        ({"rounding": 0.002}, "poisson", None),
        ({"rounding": 0.3, "beta": 2}, "binomial", "risk_set"),
        ({"rounding": 0.5, "beta": 0.3, "censoring": 1}, "binomial", "centred"),
    ],
)
def test_auto_is_the_form_that_it_names(design, method, coding):
    (frame,) = samples(1, **design)
    fit = bl.cox(frame, **ROLES, method="auto")
    assert (fit.method, fit.coding) == (method, coding) and "form_chosen" in [note.kind for note in fit.notes]
    named = bl.cox(frame, **ROLES, method=method, coding=coding or "centred")
    assert fit.coefficients["z"].interval() == named.coefficients["z"].interval() and "biased_form" not in kinds(named)


@pytest.mark.slow
def test_auto_covers_and_seldom_warns_from_no_ties_to_heavy_ties():
    frames = [frame for width in (0, 0.02, 0.1, 0.5) for frame in samples(75, beta=1.5, rounding=width, censoring=0)]
    fits = [bl.cox(frame, **ROLES, method="auto") for frame in frames]
    low, high = np.array([fit.coefficients["z"].interval() for fit in fits]).T
    error = np.sqrt(0.05 * 0.95 / len(fits))
    assert np.mean((low < 1.5) & (high > 1.5)) > 0.95 - 3 * error
    assert np.mean(["non_proportional_hazards" in kinds(fit) for fit in fits]) == pytest.approx(0.05, abs=3 * error)
    assert np.mean([bool(kinds(fit)) for fit in fits]) < 0.1


@pytest.mark.slow
def test_each_form_warns_where_it_is_biased_and_seldom_elsewhere():
    untied, tied = samples(20, censoring=0), samples(20, rounding=0.5)
    assert rate(untied, "biased_form") > 0.9 and rate(untied, "biased_form", method="poisson") == 0
    assert rate(tied, "biased_form", method="poisson") == rate(tied, "biased_form", method="breslow") == 1
    assert rate(samples(20, covariate="binary", beta=0.3, rounding=0.5), "biased_form") <= 0.1
    assert "Warning: The binomial form is unsafe" in repr(bl.cox(untied[0], **ROLES))


def test_the_check_of_proportional_hazards_ignores_the_order_of_the_rows():
    frame, roles = load_dd(), {"time": "duration", "event": "observed", "covariates": ["democracy", "start_year"]}
    orders = (frame, frame.sort_values("start_year"), frame.sample(frac=1, random_state=1))
    first, *others = (bl.cox(rows, **roles, method="efron").proportional_hazards().table["p"] for rows in orders)
    np.testing.assert_allclose(others, [first, first], rtol=1e-5)


@pytest.mark.parametrize("width", [1e-9, 0.25])
def test_crossing_hazards_and_a_bent_effect_are_found(width):
    rng = np.random.default_rng(1)

    def frame(z, lifetime):
        return pd.DataFrame({"z": z, "time": np.ceil(lifetime / width), "event": True})

    crossing = [frame(z, rng.weibull(0.7 + 1.3 * z)) for z in rng.integers(2, size=(10, 150))]
    assert rate(crossing, "non_proportional_hazards", method="efron") >= 0.9
    bent = [frame(z, rng.exponential(np.exp(-(z**2) / 2))) for z in rng.normal(size=(10, 150))]
    assert rate(bent, "lack_of_fit", method="efron") >= 0.9


def test_a_prior_at_odds_with_the_data_warns():
    frames = samples(20, beta=1)
    assert rate(frames, "prior_conflict", method="poisson", prior_sd=0.1) > 0.9
    assert rate(frames, "prior_conflict", method="poisson", prior_sd=1) <= 0.1


def test_a_category_with_hardly_any_events_is_named():
    fit = bl.cox(
        bl.load_example("lung"), time="days", event="status", covariates=["ecog"], categorical=["ecog"], method="efron"
    )
    assert ["“ecog: 3 vs 0”" in note for note in fit.notes if note.kind == "small_sample"] == [True]
