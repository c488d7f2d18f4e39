import numpy as np
import pytest
from reproduce import reproduce
from surveys import survey

import engine as bl
from driver import Driver

CARS = bl.load_example("cars")
VIEWS = ("all", "checks", "methods", "deciles", "at", "joint", "residuals")


def page(**link):
    return Driver("regression", **{"draws": 500, **link})


def cars(**options):
    return bl.regression(CARS, "dist", ["speed"], draws=500, rng=1, **options)


def test_the_table_holds_the_engines_numbers_and_the_t_interval():
    shown = page(level=0.9)
    assert shown.intervals["Least squares"] == pytest.approx((3.236, 4.629), abs=5e-4)
    assert shown.intervals["Rubin's bootstrap"] == cars(method="rubin").coefficients["speed"].interval(0.9)
    assert shown.set("coef", "Residual scale σ").intervals["Exact Bayes"] == cars().sigma.interval(0.9)


def test_quantities_at_a_chosen_x():
    shown, at = page(a=9, at1=20, view="deciles", threshold=70), {"speed": 20}
    hjort = cars(method="hjort", a=9)
    assert shown.intervals["90% · Hjort's bootstrap"] == hjort.deciles(at)[0.9].interval()
    assert shown.view("at").intervals["P(Y ≤ y) · Hjort's bootstrap"] == hjort.probability(70, at).interval()
    found = shown.set("quantity", "Expected absolute deviation").intervals
    assert (
        found["Expected absolute deviation · Vague-prior scheme"]
        == cars(method="vague").absolute_deviation().interval()
    )
    assert "Mean response · Efron's bootstrap" in shown.set("quantity", "Mean response").intervals
    assert "outside the data" in shown.set("at1", 99.0).text


def test_the_normal_inverse_gamma_prior_pulls_the_slope():
    shown = page(prior="nig", sigma0=10, df0=4, bmean1=1, bsd1=0.1)
    expected = cars(prior=bl.NormalInverseGamma(10, 4, {"speed": (1, 0.1)})).coefficients["speed"].interval()
    assert shown.intervals["Exact Bayes"] == expected
    assert expected.high < shown.intervals["Vague-prior scheme"][0]


@pytest.mark.parametrize("data", ["teeth", "chicks"])
def test_every_view_with_categories(data):
    shown = page(data=data, draws=200)
    for view in VIEWS:
        assert not shown.view(view).problems()
        assert np.isfinite(list(shown.intervals.values())).all()


def test_codes_can_be_marked_as_categories_with_a_reference():
    shown = page(data="teeth").set("categorical", ["dose"]).set("ref3", "2")
    assert {"dose: 0.5 vs 2 · Exact Bayes", "dose: 1 vs 2 · Exact Bayes"} <= shown.intervals.keys()
    assert "Difference in length, supplement: orange juice vs ascorbic acid" in shown.set("along", "supplement").text


def test_a_lone_dummy_and_a_blank_are_reported():
    rows = "".join(f"{y},{int(i == 9)}\n" for i, y in enumerate([3, 1, 4, 1, 5, 9, 2, 6, 5, 8]))
    shown = page().upload(f"y,dummy\n{rows}7,\n")
    assert "1 of 11 rows left out: dummy is missing" in shown.text
    assert "% of Efron's resamples can't be fitted" in shown.text
    assert shown.record.rows["Rubin's bootstrap"].draws.undefined_share == 0


def test_the_other_methods_stay_when_no_resample_can_be_fitted():
    shown = page().upload("y,g\n" + "".join(f"{i * i % 17},g{min(i, 35)}\n" for i in range(40)))
    assert "None of Efron's resamples can be fitted" in shown.text
    assert "Rubin's bootstrap" in shown.intervals


@pytest.mark.parametrize(
    ("content", "covariates", "message"),
    [
        ("y,u,v\n1,1,2\n3,2,4\n2,3,6\n7,5,10\n", ["u", "v"], "“v” is redundant: it is collinear with “u”"),
        ("y,u,v,w\n1,1,2,9\n3,2,7,1\n2,3,6,4\n", ["u", "v", "w"], "more coefficients than 3 rows"),
        ("y,u\n3,1\n5,2\n7,3\n11,5\n", ["u"], "The fit is perfect"),
        ("y,day\n3,2020-01-01\n5,2020-01-01\n8,2020-02-01\n", ["day"], "holds dates or times"),
        ("y,u\n3,1\n5,2\n8,3\n", [], "at least one covariate"),
    ],
)
def test_bad_input_names_the_cause(content, covariates, message):
    assert message in page().upload(content).set("covariates", covariates).problems()[0]


def test_an_interaction_leads_and_gives_each_group_its_line():
    shown = page(data="teeth", interactions='["dose:supplement"]')
    assert "slope of length on dose, supplement: orange juice vs ascorbic acid: -3.9" in shown.text.replace("−", "-")
    assert {"ascorbic acid", "orange juice"} <= shown.traces("fit").keys()
    assert np.mean(shown.intervals["supplement = orange juice · Least squares"]) == pytest.approx(7.811429)
    assert "per unit of dose, where supplement = ascorbic acid" in shown.set("coef", "dose").text
    assert "lies outside the data" in shown.set("coef", "supplement: orange juice vs ascorbic acid").text
    assert not shown.set("categorical", ["dose"]).problems()
    assert "2 vs 0.5, supplement = orange juice · Robust t" in shown.set("along", "dose").intervals


def test_a_design_reaches_every_method_that_is_shown():
    shown = page().upload(survey()[["y", "arm", "cl", "st", "w"]].to_csv(index=False))
    shown.set("response", "y").set("covariates", ["arm"]).set("cluster", "cl").set("sampling_weights", "w")
    fit = bl.regression(survey(), "y", ["arm"], method="robust", cluster="cl", weights="w", draws=2)
    assert shown.intervals["Robust t"] == pytest.approx(tuple(fit.coefficient(fit.names[1]).interval()))
    assert "so they are left out" in shown.text
    for view in shown.record.views:
        assert not shown.view(view).problems()
        methods = {label.split(" · ")[-1] for label in shown.intervals}
        assert methods == {"Robust t", "Rubin's bootstrap", "Efron's bootstrap"}


def test_a_known_sigma_and_joint_draws():
    shown = page(prior="known", sigma=12, view="joint", at1=20, a=5)
    assert shown.intervals["Exact Bayes"] == cars(sigma=12).coefficient("speed").interval()
    expected = cars(sigma=12, a=5, joint=True).quantile(0.9, {"speed": 20}).interval()
    assert shown.intervals["90% decile · Exact Bayes, joint draws"] == expected
    assert "sigma" in shown.record.link
    reproduce(shown.record)
    assert shown.set("up", "Residual scale σ").set("coef", "Residual scale σ").intervals["Exact Bayes"] == (12, 12)


@pytest.mark.slow
def test_a_million_draws_ask_first_and_a_tab_keeps_fewer(monkeypatch):
    monkeypatch.setattr(Driver, "goes_ahead", False)
    shown = page(draws=1_000_000, view="deciles")
    assert any(button.label == "Go ahead" for button in shown.app.button)
    monkeypatch.setattr(Driver, "goes_ahead", True)
    rows = shown.run().record.rows
    assert rows["Efron's bootstrap"].draws.values.size == 1_000_000
    assert sum(row.draws.values.size for row in rows.values()) < 5_100_000
    assert "this tab uses 55,000 of the 1,000,000 draws" in shown.text


def test_new_draws_leave_the_methods_of_formula_as_they_are():
    shown = page(v=2, seed=1)
    before = dict(shown.record.rows)
    after = shown.click("New draws").record.rows
    assert after["Least squares"].draws is before["Least squares"].draws
    assert after["Least squares"].interval == cars(method="least_squares").coefficients["speed"].interval()
    assert after["Rubin's bootstrap"].interval != before["Rubin's bootstrap"].interval
