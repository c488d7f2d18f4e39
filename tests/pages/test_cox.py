import numpy as np
import pytest

import engine as bl
from driver import Driver

TABLE_2 = {
    "Poisson form": (0.872, 2.246),
    "Binomial form": (1.021, 2.444),
    "Beta process": (1.008, 2.385),
    "Breslow's estimate": (0.836, 2.183),
    "Efron's estimate": (0.894, 2.250),
}


def all_events(x):
    return "time,event,x\n" + "".join(f"{time},1,{value}\n" for time, value in enumerate(x, 1))


def test_the_example_is_table_2():
    page = Driver("cox", level=0.9)
    for label, interval in TABLE_2.items():
        assert page.intervals[label] == pytest.approx(interval, abs=6e-4)
    assert "placebo vs 6-MP: 5.5 (90% interval 2.8 to 11.5" in page.text and "By the binomial form" in page.text
    assert page.record.warnings == []
    assert page.traces("distributions")["The answer: interval"]["x"][::2] == pytest.approx(np.exp([1.021, 2.444]), 1e-3)
    assert page.traces("forest")["Efron's estimate"]["x"] == pytest.approx([np.exp(1.572)], rel=1e-3)


def test_each_prior_moves_only_the_methods_that_use_it():
    def moved(before, after):
        return {label for label in TABLE_2 if before[label] != after[label]}

    page = Driver("cox")
    assert moved(page.intervals, page.set("k", 100.0).intervals) == {"Beta process"}
    assert moved(page.intervals, page.set("coding", "At zero, as entered").intervals) == {
        "Beta process",
        "Binomial form",
    }
    assert moved(page.intervals, page.set("beta", "Normal").intervals) == set(list(TABLE_2)[:3])


def test_lung_counts_the_missing_row_and_codes_categories():
    page = Driver("cox", data="lung", categorical='["ecog"]', ref4="male", draws=500, methods='["poisson"]')
    assert "1 of 228 rows left out: ecog is missing" in page.text
    assert "sex: female vs male" in page.text and "ecog: 2 vs 0" in page.text


def test_the_checks_give_verdicts():
    page = Driver("cox", data="rossi", view="checks", draws=1000)
    assert "The weights are good" in page.text and "“age” and “wexp” seems to change" in page.text
    assert page.record.values["Proportional hazards, p for age"][1] == pytest.approx(0.0007, abs=2e-4)


def test_histograms_are_of_the_posteriors():
    assert list(Driver("cox", view="histogram").traces("histograms")) == [
        "The answer",
        "Binomial form",
        "Poisson form",
        "Beta process",
    ]


@pytest.mark.parametrize("method", ["auto", "binomial", "poisson", "beta_process", "weird"])
def test_curves_start_on_one_profile_for_each_arm(method):
    traces = Driver("cox", view="curves", curves=method, draws=200).traces("curves")
    assert traces["treatment = 6-MP"]["y"][-1] > traces["treatment = placebo"]["y"][-1]
    assert {"treatment = 6-MP: paths", "treatment = 6-MP: pointwise band"} <= traces.keys()


def test_profiles_are_the_users():
    link = {"covariates": '["treatment","log_wbc"]', "profiles": '[["6-MP",2],["6-MP",null]]', "t": 10}
    page = Driver("cox", view="curves", **link)
    roles = {"time": "weeks", "event": "relapse", "covariates": ["treatment", "log_wbc"]}
    fit = bl.cox(bl.load_example("leukemia"), **roles, method="binomial", rng=1)
    expected = fit.curves({"treatment": "6-MP", "log_wbc": 2}, draws=1000, rng=1).at(10).interval()
    assert page.intervals["log_wbc = 2"] == expected


def test_separation_offers_a_normal_prior():
    page = Driver("cox").upload(all_events([1, 1, 1, 0, 0, 0]))
    assert "no finite estimate for “x”" in page.problems()[0] and page.record.charts == []
    page.click("Use a normal prior on β")
    assert page.problems() == [] and np.isfinite(page.intervals["Poisson form"]).all()
    assert "Breslow's estimate" not in page.intervals and "Not shown: Breslow's" in page.text
    assert "needs a finite classical estimate" in page.view("checks").text


def test_an_improper_binomial_form_is_replaced_and_labelled():
    page = Driver("cox").upload(all_events([1, 1, 1, 0, 1, 0, 0, 0]))
    assert "Binomial form" not in page.intervals and "Binomial form, remedy α = 1" in page.intervals
    assert page.text.count("This posterior is improper") == 1


def test_a_redundant_column_is_named_before_fitting():
    rows = "".join(f"{time * 1.5},1,{time % 2},{1 - time % 2}\n" for time in range(1, 9))
    assert "“female” is redundant" in Driver("cox").upload("time,event,male,female\n" + rows).problems("sidebar")[0]


def test_a_date_is_refused_as_a_covariate():
    rows = "".join(f"{time * 1.5},1,{time % 2},2020-01-1{time % 3}\n" for time in range(1, 9))
    page = Driver("cox").upload("time,event,x,seen\n" + rows)
    assert page.problems() == [] and "holds dates" in page.set("covariates", ["x", "seen"]).problems()[0]


def test_the_prior_is_shared_with_the_survival_page():
    assert (
        Driver("survival", k=50, guessmedian=20).go("cox").record.link.items()
        >= {"k": "50", "guessmedian": "20"}.items()
    )


def test_an_upload_without_ties_leads_with_the_poisson_form_and_no_prior():
    frame = bl.CoxStudy("continuous", covariate="normal", censoring=0).sample(np.random.default_rng(1))
    page = Driver("cox", k=50).upload(frame.to_csv(index=False))
    assert page.intervals["The answer"] == page.intervals["Poisson form"] != page.intervals["Binomial form"]
    assert "Beta process" not in page.intervals and "binomial form is unsafe" in page.text
    assert "biased_form" not in [note.kind for note in page.record.warnings]


def test_hazards_that_are_not_proportional_are_a_warning_on_top():
    page = Driver("cox", v=2, data="rossi", draws=200, methods="[]")
    assert [note.kind for note in page.record.warnings] == ["non_proportional_hazards"]
