"""Improper posteriors and bad input for Cox regression."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, special, stats

import engine as bl
from engine.lifetimes.cox.fit import COX_METHODS
from engine.lifetimes.cox.marginal import Marginal
from engine.lifetimes.cox.partial import CoefficientPrior
from engine.lifetimes.cox.propriety import rising_ray, tail_slopes
from engine.lifetimes.cox.rows import cox_data
from engine.lifetimes.steps import make_steps

PRIOR = bl.BetaProcessPrior(2, stats.expon(scale=4))
SEPARATED = [1, 1, 1, 0, 0, 0]
NEARLY = [1, 1, 1, 0, 1, 0, 0, 0]


def fit(x, method, event=1, **options):
    columns = x if isinstance(x, dict) else {"x": x}
    frame = pd.DataFrame(columns).assign(t=lambda rows: np.arange(1, len(rows) + 1), e=event)
    return bl.cox(frame, time="t", event="e", covariates=list(columns), method=method, rng=1, **options)


@pytest.mark.parametrize("method", COX_METHODS)
def test_separation_names_the_column_and_the_remedy(method):
    with pytest.raises(bl.ImproperPosterior, match=r"no finite estimate for “x”.*Poisson form with a normal") as caught:
        fit(SEPARATED, method)
    assert caught.value.columns == ("x",)


def test_separation_by_one_of_several_or_by_a_continuous_covariate():
    rng = np.random.default_rng(1)
    event = np.arange(40) % 3 > 0
    with pytest.raises(bl.ImproperPosterior) as caught:
        fit({"age": rng.normal(size=40), "rare": ~event & (np.arange(40) < 12)}, "poisson", event)
    assert caught.value.columns == ("rare: True vs False",)
    with pytest.raises(bl.ImproperPosterior):
        fit(np.sort(rng.normal(size=200)), "efron")


def test_a_normal_prior_mends_separation():
    def density(b):
        return stats.norm(0, 2).pdf(b) / np.prod([k + 3 * np.exp(-b) for k in (1, 2, 3)])

    mean = integrate.quad(lambda b: b * density(b), -15, 15)[0] / integrate.quad(density, -15, 15)[0]
    assert fit(SEPARATED, "poisson", prior_sd=2).coefficients["x"].mean == pytest.approx(mean, abs=1e-3)


def test_a_prior_on_the_baseline_can_bound_a_separated_coefficient():
    result = fit(SEPARATED, "beta_process", prior=PRIOR)
    assert not result.improper and any("Only the prior on the baseline" in note for note in result.notes)


@pytest.mark.parametrize(("x", "coding"), [([-1, -1.9, -1.5], "as_entered"), (NEARLY, "centred")])
def test_the_binomial_form_can_be_improper_where_breslow_is_finite(x, coding):
    assert not fit(x, "poisson", coding=coding).improper
    with pytest.raises(bl.ImproperPosterior, match="improper"):
        fit(x, "binomial", coding=coding, remedy=False)
    mended = fit(x, "binomial", coding=coding)
    assert mended.improper and "α = 1" in mended.notes[-1]
    beta = np.linspace(-60, 60, 6001)
    risks = np.exp(np.outer(beta, np.array(x) - (np.mean(x) if coding == "centred" else 0)))
    spared = 1 + np.cumsum(risks[:, ::-1], axis=1)[:, ::-1]
    density = np.prod(special.psi(spared) - special.psi(np.c_[spared[:, 1:], np.ones(beta.size)]), axis=1)
    assert mended.coefficients["x"].mean == pytest.approx(beta @ density / density.sum(), abs=2e-3)


def test_a_normal_prior_holds_a_rising_likelihood_only_if_it_is_tight():
    assert not fit(NEARLY, "binomial", prior_sd=1).improper
    assert fit(NEARLY, "binomial", prior_sd=30).improper


@pytest.mark.slow
def test_about_a_third_of_small_samples_with_a_strong_effect_are_improper():
    rng, improper = np.random.default_rng(1), []
    for _ in range(300):
        x = rng.integers(2, size=30)
        life, stay = rng.exponential(np.exp(-2.0 * x)), rng.exponential(2, 30)
        try:
            frame = {"t": np.minimum(life, stay), "e": life <= stay, "x": x}
            improper.append(bl.cox(frame, time="t", event="e", covariates=["x"], draws=10).improper)
        except bl.ImproperPosterior:
            improper.append(True)
    assert np.mean(improper) == pytest.approx(1 / 3, abs=4 * np.sqrt(2 / 9 / 300))


def random_marginal(seed, rows, count, prior=None):
    rng = np.random.default_rng(seed)
    z = rng.integers(-2, 3, (rows, count)) + rng.random((rows, count)) * (seed % 2)
    time = np.ceil(rng.exponential(np.exp(-0.7 * z.sum(axis=1))) * 20)
    frame = pd.DataFrame(z).assign(t=time, e=rng.random(rows) < 0.85)
    data = cox_data(frame, "t", "e", range(count), None, (), None)
    steps = make_steps(data.risk_sets, prior, tail=False)
    return Marginal(data, steps, CoefficientPrior.flat(count), np.zeros(count), poisson=False)


@pytest.mark.parametrize("prior", [None, PRIOR])
@pytest.mark.parametrize("alpha", [0, 1])
def test_tail_slopes_are_those_of_the_log_posterior_far_out(prior, alpha):
    marginal = replace(random_marginal(2, 12, 1, prior), alpha=alpha)
    rays = np.array([[1.0], [-1.0]])
    loss, gain = tail_slopes(marginal, rays)
    np.testing.assert_allclose((marginal(120 * rays) - marginal(100 * rays)) / 20, gain - loss, atol=0.05)


@pytest.mark.slow
def test_the_search_for_a_rising_ray_against_a_dense_sweep():
    rays = np.random.default_rng(0).standard_normal((20_000, 3))
    verdicts = []
    for seed in range(40):
        marginal = random_marginal(seed, 22, 3)
        loss, gain = tail_slopes(marginal, rays)
        verdicts.append(rising_ray(marginal, np.ones(3)) is not None)
        assert verdicts[-1] or not np.any(gain >= loss)
    assert 5 < sum(verdicts) < 35


def test_poor_weights_lead_to_more_draws():
    columns = {"a": [1] * 4 + [0] * 8, "b": [0, 1] * 6, "c": [0, 0, 0, 1] * 3}
    result = fit(columns, "poisson", [1, 1, 1, 1, 1, 0, 1, 0, 1, 0, 1, 0], prior_sd=30, draws=1000)
    assert result.health.draws > 1000 and result.health.effective_size > 300
    assert any("had poor weights" in note for note in result.notes)


def test_categories_blanks_and_codes():
    rng = np.random.default_rng(1)
    codes, age = rng.integers(3, size=30), np.r_[np.nan, rng.normal(size=29)]
    named = fit({"arm": np.array(list("ABC"))[codes], "age": age}, "efron")
    assert list(named.coefficients) == ["arm: B vs A", "arm: C vs A", "age"]
    assert named.notes == ("1 of 30 rows left out: age is missing.",)
    coded = fit({"arm": codes, "age": age}, "efron", categorical=["arm"])
    assert coded.coefficients["arm: 2 vs 0"].mean == pytest.approx(named.coefficients["arm: C vs A"].mean)


def test_without_events_only_proper_priors_answer():
    with pytest.raises(bl.InputError, match="no events"):
        fit(NEARLY, "poisson", 0, prior_sd=1)
    result = fit(NEARLY, "beta_process", 0, prior=PRIOR, prior_sd=1)
    assert 0 < result.coefficients["x"].sd < 1 and result.curves(draws=100).at(3).mean < 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fit([3] * 6, "poisson"), "“x” is constant"),
        (lambda: fit({"male": NEARLY, "female": 1 - np.array(NEARLY)}, "poisson"), "“female” is redundant"),
        (lambda: fit([1, 0, 0, 0, 0], "poisson", [0, 1, 1, 1, 1]), "say nothing about “x”"),
        (lambda: fit(NEARLY, "poisson", prior_sd=0), "above 0"),
        (lambda: fit(NEARLY, "poisson", prior_sd={"y": 1}), "no coefficient “y”"),
        (lambda: fit(NEARLY, "breslow").curves(), "need a posterior"),
        (lambda: fit(NEARLY, "poisson").curves({"y": 1}), "not one of the covariates"),
        (lambda: bl.cox({"t": [1, -2, 3], "x": [0, 1, 0]}, time="t", covariates=["x"]), "row 2 holds a negative"),
        (lambda: bl.cox({"t": [1, 2, 3]}, time="t", covariates=[]), "at least one covariate"),
        (lambda: bl.cox({"t": [1, 2, 3]}, time="t", covariates=["t"]), "both an outcome and a covariate"),
        (lambda: bl.cox({"t": pd.date_range("2020", periods=2), "x": [0, 1]}, time="t", covariates=["x"]), "Data page"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(bl.InputError, match=message):
        call()


VALUES = st.sampled_from([0, 1, 1, 0, -1, 0.3, 2000])


@pytest.mark.slow
@settings(max_examples=150, deadline=None, derandomize=True)
@given(
    rows=st.lists(st.tuples(st.integers(1, 5), st.integers(0, 3).map(bool), VALUES, VALUES), min_size=2, max_size=12),
    covariates=st.sampled_from([["x"], ["x", "y"]]),
    method=st.sampled_from(COX_METHODS),
    coding=st.sampled_from(["centred", "as_entered"]),
    prior=st.sampled_from([None, PRIOR, bl.BetaProcessPrior(bl.step_c([0, 3], [1e-3, 0]), PRIOR.base)]),
    prior_sd=st.sampled_from([None, 1, 50]),
)
def test_small_awkward_data_give_an_answer_or_a_message(rows, covariates, method, coding, prior, prior_sd):
    frame = pd.DataFrame(rows, columns=["t", "e", "x", "y"])
    options = {"method": method, "coding": coding, "prior": prior, "prior_sd": prior_sd}
    try:
        result = bl.cox(frame, time="t", event="e", covariates=covariates, draws=100, rng=1, **options)
    except bl.InputError as error:
        assert "weight" not in str(error) and "every draw" not in str(error)
        return
    assert all(np.isfinite(beta.interval()).all() for beta in result.coefficients.values())
    if method not in ("breslow", "efron"):
        paths = result.curves({"x": 1}, draws=50, rng=1).picture().paths
        assert np.all((paths >= 0) & (paths <= 1))
