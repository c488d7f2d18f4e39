import numpy as np
import pytest

import engine as bl
from driver import Driver

MODEL = bl.VarianceComponents.from_estimates(100, 1.005, 1.295)


def test_page_opens_on_efrons_example():
    page, prior = Driver("mcmc"), MODEL.effect_prior(0.01)
    assert page.intervals["Gibbs sampler"] == bl.gibbs(MODEL, prior, draws=25_000, rng=1).effect_variance.interval()
    reweighted = bl.reweight(MODEL, "effect_variance", prior=prior, draws=25_000, rng=1).bayes
    assert page.intervals["Reweighted bootstrap"] == reweighted.interval()
    assert page.traces("autocorrelation")["Gibbs sampler"]["y"][1] > 0.8


def test_a_smaller_nu0_pulls_the_variance_to_zero():
    page = Driver("mcmc")
    before = page.record.rows
    after = page.set("nu0", 0.001).record.rows
    assert after["Exact posterior"].draws.prob_between(0, 0.2) == pytest.approx(0.557, abs=0.0005)
    assert np.array_equal(before["Reweighted bootstrap"].draws.values, after["Reweighted bootstrap"].draws.values)


def test_total_variance_atom_and_race():
    page = Driver("mcmc", view="total")
    assert page.intervals["σ² · Exact posterior"] == pytest.approx((1.008, 1.765), abs=0.0005)
    atoms = page.view("atom").record.values
    assert atoms["Raw bootstrap: atom at zero"][1] == pytest.approx(0.0515, abs=0.0056)  # four standard errors
    assert atoms["Bayes: atom at zero"][1] == pytest.approx(0.0215, abs=0.003)
    assert "For the same accuracy" in page.view("race").text


def test_uploaded_data_with_a_measurement_sd_match_their_estimates():
    y = np.array([12.1, 7.5, 9.0, 15.2, 10.4, 4.9, 11.8, 13.3])
    page = Driver("mcmc", input="data", draws=2000).upload("y\n" + "\n".join(map(str, y))).set("noise", 2.0)
    summary = Driver("mcmc", size=8, mean=y.mean(), variance=y.var(), noise=2, draws=2000)
    assert np.array([*page.intervals.values()]) == pytest.approx(np.array([*summary.intervals.values()]))
    assert "noise" not in page.record.link


@pytest.mark.parametrize("view", ["atom", "weights", "accuracy"])
def test_data_that_vary_less_than_the_noise(view):
    page = Driver("mcmc", variance=0.3, draws=2000, view=view)
    assert "estimated as 0" in page.text and page.problems() == []
    assert np.isfinite(list(page.intervals.values())).all()


def test_warnings_on_a_stand_in_sd_and_on_a_prior_that_matters():
    y = np.random.default_rng(1).normal(50, 10, 60).round(1)
    page = Driver("mcmc", input="data", draws=2000).upload("y\n" + "\n".join(map(str, y)))
    assert [note.kind for note in page.record.warnings] == ["fitted_prior", "prior_sensitive"]
    assert page.set("noise", 2.0).record.warnings == []
