import numpy as np
import pytest
from scipy import stats

import engine as bl
from driver import Driver

STUDENTS = bl.load_example("students")


def test_page_shows_the_engines_numbers():
    page = Driver("reweighting", model="multivariate", level=0.9, seed=7)
    result = bl.reweight(bl.MultivariateNormal(STUDENTS), "eigenratio", rng=7)
    wanted = {
        "Raw bootstrap": result.bootstrap,
        "Bayes": result.bayes,
        "BCa": result.bca,
        "Exact posterior": result.exact,
    }
    assert page.intervals == {name: draws.interval(0.9) for name, draws in wanted.items()}
    assert "widened" in page.text and "The weights are good" in page.text and "differs" in page.text


def test_a_new_prior_moves_bayes_on_the_same_replications():
    page = Driver("reweighting")
    before = page.record.rows
    assert "Fisher's exact 95% confidence limits are 0.093 to 0.751" in page.text
    after = page.set("prior", "Beta, on the correlation").record.rows
    assert {name for name in before if before[name].interval != after[name].interval} == {"Bayes", "Exact posterior"}
    assert np.array_equal(before["Bayes"].draws.values, after["Bayes"].draws.values)


@pytest.mark.parametrize(
    "link",
    [
        {"data": "newcomb", "prior": "normal"},
        {"data": "newcomb", "quantity": "variance", "prior": "inverse_gamma"},
        {"data": "aircondit", "prior": "gamma"},
        {"data": "discoveries", "prior": "gamma"},
        {"data": "sim_coin", "prior": "beta"},
        {"data": "students", "prior": "normal"},
        {"data": "students", "model": "multivariate", "quantity": "sd", "prior": "inverse_wishart"},
    ],
    ids=lambda link: "-".join(link.values()),
)
def test_every_model_has_every_view(link):
    page = Driver("reweighting", draws=1000, **link)
    assert np.isfinite(list(page.intervals.values())).all()
    for view, sign in {
        "weights": "plain replications' weights",
        "prior": "implied prior",
        "accuracy": "Jackknife se",
        "deviance": "deviance difference" if link == {"data": "students", "prior": "normal"} else "exp(Δ)",
        "predictive": "Posterior predictive",
    }.items():
        assert sign in page.view(view).text and page.problems() == []
        assert "nan" not in page.text.split() and "undefined" not in page.text


def test_a_small_count_is_drawn_on_its_own_lattice():
    curve = Driver("reweighting", data="sim_coin", n=20).traces("distributions")["Raw bootstrap"]
    share = bl.simulate("coin", 20, rng=1)["x"].mean()
    assert curve["y"] / 20 == pytest.approx(stats.binom.pmf(np.round(20 * curve["x"]), 20, share), abs=0.016)


def test_prediction_exposes_newcombs_outlier():
    page = Driver("reweighting", data="newcomb", view="predictive", predict="min")
    assert page.record.values["Share of new data sets above the data"][1] > 0.999


def test_the_papers_recipe_can_be_chosen_and_is_judged():
    page = Driver("reweighting", data="five", quantity="variance", proposal="plain", weights="truncated")
    assert "The weights are poor" in page.text and "truncated" in page.text


def test_upload_in_three_dimensions_keeps_its_names_out_of_the_link():
    rows = np.random.default_rng(1).normal(size=(20, 3))
    page = Driver("reweighting").upload("alpha,*beta*,gamma\n" + "\n".join(",".join(map(str, row)) for row in rows))
    page.set("model", "Multivariate normal").set("columns", ["alpha", "*beta*", "gamma"])
    page.set("quantity", "Correlation").set("of", "gamma").set("with", "*beta*")
    assert page.record.rows["Bayes"].draws.estimate == pytest.approx(np.corrcoef(rows.T)[1, 2])
    assert page.record.link == {"model": "multivariate", "quantity": "correlation", "seed": "1", "v": "2"}


@pytest.mark.parametrize(
    ("content", "model", "cause"),
    [
        ("a,b\n1,2.5\n2,5\n3,7.5\n5,12.5\n", "Multivariate normal", "singular"),
        ("a,b\n1,2\n2,7\n", "Multivariate normal", "too few rows for the dimension"),
        ("a\n1\n-2\n3\n", "Poisson counts", "row 2 holds -2, which is negative"),
        ("a\n1\n2\n3.5\n", "Poisson counts", "row 3 holds 3.5, which is fractional"),
    ],
)
def test_bad_data_are_named_beside_the_controls(content, model, cause):
    assert cause in Driver("reweighting").upload(content).set("model", model).problems("sidebar")[0]


def warnings(page):
    return [note.kind for note in page.record.warnings]


def test_a_normal_upload_gets_students_interval_and_no_prior_from_its_data():
    x = np.array([12.1, 7.5, 9.0, 15.2, 10.4, 4.9, 11.8, 13.3])
    page = Driver("reweighting").upload("x\n" + "\n".join(map(str, x)))
    assert page.intervals["Exact posterior"] == pytest.approx(stats.ttest_1samp(x, 0).confidence_interval())
    assert warnings(page) == [] and warnings(page.set("prior", "Normal, on the mean")) == ["fitted_prior"]
    assert warnings(page.set("prior_mean", 9.0)) == []
    assert warnings(page.set("prior_mean", 90.0)) == ["prior_conflict"]
    assert warnings(page.click("Use Jeffreys' prior")) == []


def test_no_events_get_an_answer():
    page = Driver("reweighting").upload("x\n" + "0\n" * 20)
    page.set("model", "Binomial (yes or no)")
    assert page.intervals["Exact posterior"] == pytest.approx(stats.beta(0.5, 20.5).interval(0.95), rel=1e-3)
    assert "interval <b>0.00 to 0.12</b>" in page.record.answer


def test_a_model_that_does_not_fit_can_be_dropped():
    page = Driver("reweighting", data="discoveries", draws=500)
    assert warnings(page) == ["overdispersion"]
    record = page.click("Drop the model").record
    assert record.page == "five" and record.link["data"] == "discoveries"
