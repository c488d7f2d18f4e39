import numpy as np
import pandas as pd
import pytest
from reproduce import reproduce

import engine as bl
from driver import Driver
from ui.runtime import jobs
from ui.shared import draw_budget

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


BY_ARM = {"covariates": ["arm"], "reference": {"arm": "placebo"}}


def trial():
    rng = np.random.default_rng(0)
    age, arm = rng.integers(30, 80, 300), rng.choice(["drug", "placebo"], 300)
    cured = rng.random(300) < 1 / (1 + np.exp(0.08 * (age - 55) * np.where(arm == "drug", 1, -0.5)))
    return pd.DataFrame({"id": range(300), "cured": np.where(cured, "Yes", "no"), "arm": arm, "age": age})


def test_a_link_to_a_model_opens_an_example_that_suits_it():
    page = Driver("counts", model="logistic", draws=200)
    assert page.run().record.link["data"] == "menarche" and "Odds ratio for age" in page.record.answer
    page.set("model", "Gamma regression").click("Open an example for this model")
    assert "The fitted mean is 324 for casein, and 160.2 for horsebean" in page.record.answer
    for view in page.record.views:
        assert page.view(view).problems() == []
    page.upload(trial().assign(cost=np.random.default_rng(0).gamma(2, 50, 300)).to_csv(index=False))
    assert "gamma regression" in page.record.answer and page.record.columns == ["cost", "arm"]


def test_a_yes_no_upload_just_works_and_one_click_flips_it():
    page = Driver("counts", model="logistic", draws=500).upload(trial().to_csv(index=False))
    assert "Odds ratio for arm: drug vs placebo" in page.record.answer and "cured = Yes" in page.record.answer
    model = bl.LogisticRegression(trial(), successes="cured", success="Yes", **BY_ARM)
    rubin = bl.bootstrap_rows(model, draws=500, rng=1).of().interval()
    assert page.intervals["Rubin's bootstrap"] == rubin
    page.click("Count ` no ` instead")
    assert "cured = no" in page.record.answer
    assert page.record.rows["Bayes"].draws.estimate == pytest.approx(-bl.reweight(model, draws=50).estimate)


def test_one_click_adds_a_missed_interaction():
    page = Driver("counts", draws=500).upload(trial().to_csv(index=False)).set("covariates", ["age", "arm"])
    assert warnings(page) == ["lack_of_fit"]
    assert warnings(page.click("Add the interaction")) == [] and "Ratio of odds ratios" in page.record.answer
    assert {"arm = drug", "arm = placebo"} <= set(page.traces("curve"))
    assert "only where arm = placebo" in page.set("coefficient", "age").record.answer


def test_rubin_leads_when_the_counts_are_overdispersed_unless_there_is_a_prior():
    page = Driver("counts", data="ships", draws=500, view="residuals")
    model = bl.PoissonRegression(
        bl.load_example("ships"), count="incidents", exposure="months", covariates=["type", "built"]
    )
    wanted = bl.bootstrap_rows(model, draws=500, rng=1).widened("ratio").interval()
    assert page.intervals["Rate ratio · Rubin's, widened"] == wanted and "By Rubin" in page.record.answer
    assert warnings(page) == ["overdispersion"]
    drawn = page.traces("residuals")["Rows"]["y"]
    assert drawn == pytest.approx(np.sort(model.residuals(rng=1)["quantile"]), rel=1e-5)
    assert "By Rubin" not in page.set("prior", "Normal, on the slopes").record.answer
    assert "By Rubin" in page.click("Use it, with no prior").record.answer


def test_an_exposure_is_known_by_its_name():
    ships = bl.load_example("ships").frame[["months", "type", "incidents"]].assign(arm=lambda rows: rows.index % 2)
    page = Driver("counts", draws=200).upload(ships.rename(columns={"months": "Months at risk"}).to_csv(index=False))
    assert "The rate is of incidents per unit of Months at risk" in page.record.answer


def test_one_click_clusters_by_an_id_that_repeats(tmp_path, monkeypatch):
    data = trial().eval("id = id // 3")
    page = Driver("counts", draws=200).upload(data.to_csv(index=False))
    assert "repeated_ids" in warnings(page)
    assert warnings(page.click("Cluster by ` id `")) == ["design_not_honoured"]
    model = bl.LogisticRegression(data, successes="cured", success="Yes", **BY_ARM)
    wanted = bl.bootstrap_rows(model, cluster=data["id"], draws=200, rng=1).widened("ratio").interval()
    assert page.intervals["Odds ratio · Rubin's, widened"] == wanted and "clusters in id" in page.record.answer
    with monkeypatch.context() as patch:
        patch.chdir(tmp_path)
        data.to_csv("data.csv", index=False)
        reproduce(page.record)
    assert "takes no prior" in page.set("prior", "Normal, on the slopes").problems()[0]


def test_links_and_scripts_keep_a_regressions_options():
    terms = {"covariates": '["dose","length"]', "interactions": '["dose:length"]'}
    outcome = {"count": "supplement", "success": "ascorbic acid"}
    page = Driver("counts", data="teeth", model="logistic", draws=200, **outcome, **terms)
    assert "Ratio of odds ratios" in page.record.answer and "supplement = ascorbic acid" in page.record.answer
    reproduce(page.record)
    assert Driver("counts", **page.record.link).intervals == page.intervals


def test_very_many_draws_ask_first_and_a_tab_keeps_fewer(monkeypatch):
    for name, value in {"_ASK_FROM": 10_000, "_FIT_VALUES": 18_000, "_TAB_VALUES": 100_000}.items():
        monkeypatch.setattr(draw_budget, name, value)
    monkeypatch.setattr(Driver, "goes_ahead", False)
    page = Driver("counts", data="menarche", draws=10_000)
    assert not page.record.rows
    monkeypatch.setattr(jobs, "ASK_FROM", np.inf)  # so that only the number of draws can ask again
    sizes = {label: row.draws.values.size for label, row in page.click("Go ahead").record.rows.items()}
    assert (sizes["Bayes"], sizes["age · Bayes"], sizes["age · Rubin's bootstrap"]) == (6000, 5000, 5000)
    assert "the page uses 6,000 of the 10,000" in page.text and "this tab uses 5,000" in page.text
    reproduce(page.record)


@pytest.mark.parametrize(("column", "warned"), [("time", True), ("dose", False)])
def test_a_status_regressed_on_its_own_time_is_sent_to_survival_curves(column, warned):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({column: rng.exponential(30, 60).round(1), "status": rng.integers(2, size=60)})
    page = Driver("counts", draws=200, v=2).upload(frame.to_csv(index=False))
    assert page.record.settings["Covariates"] == column
    assert ("censored_times" in [note.kind for note in page.record.warnings]) == warned
