import numpy as np
import pytest

import engine as bl
from driver import Driver

PROSTATE = bl.load_example("prostate")


def test_page_shows_the_engines_fdr_and_aic():
    page = Driver("counts", degree=8)
    result = bl.reweight(bl.PolynomialCounts(PROSTATE["z"], PROSTATE["genes"], degree=8), ("fdr", 3), draws=4000, rng=1)
    assert page.intervals["Bayes"] == result.bayes.interval()
    assert "138.6 137.1 65.3 64.3 63.8 63.8 59.6" in page.text and "least at degree 4" in page.text


def test_model_choice_table():
    page = Driver("counts", view="choice", draws=1000)
    table = bl.choose_degree(bl.PolynomialCounts(PROSTATE["z"], PROSTATE["genes"]), draws=1000, rng=1).table
    for column in ("bootstrap", "bayes", "bayes_se", "nonparametric"):
        assert [page.record.values[f"Degree {m}: {column}"][1] for m in range(2, 9)] == list(table[column])
    assert "4 (least AIC)" in page.text


def test_raw_and_binned_uploads_give_the_examples_numbers():
    page = Driver("counts")
    wanted = page.intervals["Bayes"]
    raw = "score\n" + "\n".join(f"{z + 0.03:.2f}" for z in np.repeat(PROSTATE["z"], PROSTATE["genes"]))
    for content in (raw, PROSTATE.frame.to_csv(index=False)):
        assert page.upload(content).intervals["Bayes"] == pytest.approx(wanted)


@pytest.mark.parametrize(
    ("data", "view", "sign"),
    [
        ("prostate", "fdr", "further out than z"),
        ("prostate", "accuracy", "these are bins"),
        ("menarche", "coefficients", "Odds ratio"),
        ("menarche", "accuracy", "Jackknife se"),
        ("ships", "predictive", "Posterior predictive"),
        ("discoveries", "weights", "overdispersion"),
    ],
)
def test_views(data, view, sign):
    page = Driver("counts", data=data, view=view, draws=500)
    assert sign in page.text and page.problems() == []


def test_regression_uses_the_exposure_and_draws_the_chosen_covariate():
    page = Driver("counts", data="ships", draws=500).set("coefficient", "built")
    model = bl.PoissonRegression(
        bl.load_example("ships"), count="incidents", exposure="months", covariates=["type", "built"]
    )
    result = bl.reweight(model, ("coefficient", "built"), draws=500, rng=1)
    assert page.intervals["Bayes"] == result.bayes.interval()
    assert page.traces("curve")["Fit"]["y"] == pytest.approx(result.curve("built").estimate)


def test_a_normal_prior_shrinks_the_slope():
    page = Driver("counts", data="menarche", prior="normal", prior_sd=0.1, draws=1000)
    assert page.intervals["Bayes"][1] < page.intervals["Raw bootstrap"][0]


def warnings(page):
    return [note.kind for note in page.record.warnings]


def test_separation_is_answered_by_bayes_alone():
    page = Driver("counts", draws=1000).upload("dose,died\n1.5,0\n2,0\n3,0\n4,1\n5,1\n6,1\n")
    assert warnings(page) == ["separation"] and page.problems() == [] and "Odds ratio for dose" in page.record.answer
    assert page.intervals["Odds ratio · Bayes"][0] > 1 and "Raw bootstrap" not in page.intervals
    assert "Posterior predictive" in page.view("predictive").text


def test_an_odds_ratio_has_one_scale():
    page = Driver("counts", data="menarche", draws=1000)
    limits = page.intervals["Odds ratio · Bayes"]
    assert limits == pytest.approx(np.exp(page.intervals["Bayes"])) and "<b>5.11</b>" in page.record.answer
    assert page.traces("distributions")["Bayes: interval"]["x"][[0, 2]] == pytest.approx(limits)
    assert "1.63" not in page.text  # the log odds ratio


def test_one_click_mends_a_degree_that_is_too_low():
    page = Driver("counts", degree=2, draws=500)
    assert warnings(page) == ["lack_of_fit"]
    assert warnings(page.click("Use degree 4")) == [] and "degree" not in page.record.link


def test_failed_fits_are_counted_with_a_warning():
    page = Driver("counts", draws=1000).upload("dose,died\n1.5,0\n2,0\n3,1\n4,0\n5,1\n6,1\n")
    assert "of 1,000 replications" in page.text and "enough to bias" in page.text
    assert np.isfinite(list(page.intervals.values())).all()
