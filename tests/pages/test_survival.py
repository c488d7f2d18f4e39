import numpy as np
import pytest

import engine as bl
from driver import Driver
from ui.shared.lifetimes.method_looks import SCHEMES

STATUS = "time,status\n2,2\n4,1\n6,2\n8,1\n"
WITH_PRIOR = {"Beta process", "Weird Bayesian bootstrap", "Bayes resampling (weaker)"}


def draws(page, label):
    return page.record.rows[label].draws


def kinds(page):
    return [note.kind for note in page.record.warnings]


def test_the_example_opens_on_the_published_prior():
    arm = draws(Driver("survival", t=23), "6-MP")
    assert abs(arm.mean - 0.4069) < 4 * arm.mean_error and abs(arm.sd - 0.0982) < 4 * arm.sd_error


def test_the_page_shows_the_engines_numbers():
    page = Driver("survival", data="lung", c="dirichlet", k=20, guess="weibull", guessmedian=400, t=365, seed=3)
    lung, guess = bl.load_example("lung"), bl.lifetime_guess("weibull", 400, 1.5)
    prior = bl.BetaProcessPrior(bl.dirichlet_c(20, guess), guess)
    groups = bl.survival_groups(lung["days"], lung["status"], lung["sex"], prior=prior, draws=2000, rng=3)
    contrast = groups.compare("female", "male", "at", 365)
    assert page.intervals["female − male"] == contrast.difference.interval(0.95)
    assert page.record.values["Beta process, female − male: better"][1] == contrast.better


def test_the_figure_has_all_its_parts():
    traces = Driver("survival", v=2, bands="both", paths=8).traces("curves")
    parts = ("", ": pointwise band", ": simultaneous band", ": paths", ": Kaplan-Meier", ": censored", ": at risk")
    assert {f"6-MP{part}" for part in parts} | {"Prior guess"} <= traces.keys()
    assert traces["6-MP: at risk"]["text"] == ["21", "21", "15", "11", "8", "5", "4", "1", "0"]
    assert traces["6-MP: censored"]["x"].tolist() == [6, 9, 10, 11, 17, 19, 20, 25, 32, 34, 35]


def test_the_hazard_scale_shows_nelson_aalen():
    traces = Driver("survival", scale="hazard").traces("curves")
    assert traces["6-MP: Nelson-Aalen"]["y"][-1] == pytest.approx(
        3 / 21 + 1 / 17 + 1 / 15 + 1 / 12 + 1 / 11 + 1 / 7 + 1 / 6
    )


def test_c_moves_only_the_schemes_with_a_prior_and_intervals_nest():
    page = Driver("survival", group="none", view="schemes", draws=1000)
    before, after = page.intervals, page.set("k", 100.0).intervals
    assert len(before) == 9 and {name for name in before if before[name] != after[name]} == WITH_PRIOR
    wide = page.set("level", 0.99).intervals
    assert all(wide[name][0] < low and high < wide[name][1] for name, (low, high) in after.items())


@pytest.mark.parametrize("summary", ["median", "quantile", "rmean"])
def test_every_scheme_gives_every_summary(summary):
    page = Driver("survival", summary=summary, view="schemes", draws=200)
    assert page.problems() == [] and {look.title for look in SCHEMES.values()} <= page.intervals.keys()
    assert "Undetermined" in page.text
    assert page.view("histogram").problems() == page.view("about").problems() == []


@pytest.mark.parametrize("scheme", SCHEMES)
def test_every_scheme_draws_its_curves(scheme):
    page = Driver("survival", scheme=scheme, draws=200)
    assert page.traces("curves")["6-MP"]["x"][-1] == (40 if scheme in ("beta_process", "weird_bayes") else 35)


def test_the_steps_of_c_travel_in_a_link_and_show_where_the_prior_outweighs_the_data():
    page = Driver("survival", c="steps", csteps="[[0,1],[12.5,50],[30,null]]")
    weight = page.traces("weight")["Prior weight c(t)"]
    assert np.array_equal(weight["y"], np.where(weight["x"] < 12.5, 1, 50))
    assert "first outweighs the data at time 12.5 in “6-MP”" in page.text and "both its cells" in page.text
    assert "is not valid" in Driver("survival", c="steps", csteps='[[0,"a"]]').text


def test_the_event_value_is_shown_with_counts_and_can_be_changed():
    page = Driver("survival").upload(STATUS).set("t", 6.0)
    assert "2 events (status is 2), 2 censored" in page.text
    assert draws(page, "Kaplan-Meier").estimate == pytest.approx(0.375)
    assert draws(page.set("eventis", "1 (2 rows)"), "Kaplan-Meier").estimate == pytest.approx(2 / 3)


def test_an_unclear_event_column_is_pointed_out():
    page = Driver("survival", draws=200).upload("time,status\n2,dead\n4,alive\n6,dead\n8,moved\n")
    assert "“moved” as ruling it out" in page.text and "unclear_causes" in kinds(page)
    page.click("No, censor the others")
    assert "2 events (status is dead), 2 censored" in page.text
    assert {"unclear_event_coding", "competing_events"} <= set(kinds(page))


def test_a_median_that_is_not_reached():
    page = Driver("survival", summary="median").upload("time,event\n2,1\n4,0\n6,0\n8,0\n10,0\n")
    assert "Median survival time: not reached in the data" in page.text
    assert page.traces("curves")["Beta product"]["y"][-1] == pytest.approx(0.8)
    assert "Median survival time: not reached in the data" in page.set("k", 10.0).text
    assert "past_the_data" in kinds(page)


def test_a_time_past_the_data_keeps_the_rest_of_the_page():
    page = Driver("survival", scheme="lo", t=40)
    assert "past the data" in page.text and list(page.intervals) == ["placebo"] and len(page.record.charts) == 2


def test_without_events_only_the_prior_answers():
    page = Driver("survival").upload("time,event\n2,0\n4,0\n7,0\n")
    assert "proper prior" in page.problems()[0]
    assert page.set("k", 10.0).problems() == [] and "comes from the prior" in page.text


def test_a_negative_time_names_its_row():
    assert "row 2 holds a negative time" in Driver("survival").upload("time,event\n2,1\n-4,0\n7,1\n").problems()[0]


def test_a_date_as_the_time_points_to_the_data_page():
    page = Driver("survival").upload("start,days,event\n2020-01-05,3,1\n2020-02-11,5,0\n2020-03-20,9,1\n")
    assert "Data page" in page.set("time", "start").problems()[0]


def test_three_groups_and_names_that_look_like_markup():
    rows = "".join(f"{time},{int(time % 4 > 0)},{['<b>a</b>', '*b*', 'c'][time % 3]}\n" for time in range(1, 31))
    page = Driver("survival", draws=200).upload("time,event,arm\n" + rows).set("group", "arm").set("second", "c")
    assert "*b* − c" in page.intervals and "<b>a</b>" in page.text
    assert not {"group", "second", "time", "eventis"} & page.record.link.keys()


@pytest.mark.parametrize("example", ["leukemia", "lung", "rossi"])
def test_each_example_opens_on_a_stated_prior_that_moves_the_answer(example):
    page = Driver("survival", v=2, data=example, draws=500)
    assert "The prior is" in page.text and kinds(page) == []
    before = page.record.values["The answer"][1]
    assert abs(before) < abs(page.set("k", 0.0).record.values["The answer"][1])


def test_own_data_start_with_no_prior_and_a_borrowed_guess_warns_until_it_is_changed():
    lung = bl.load_example("lung")
    page = Driver("survival", c="steps", draws=200).upload(lung.frame.to_csv(index=False))
    expected = bl.survival(lung["days"], lung["status"], method="beta_product").at(260)
    assert page.intervals["Beta product"] == expected.interval() and kinds(page) == []
    assert kinds(page.set("k", 10.0)) == kinds(page.set("guess", "Lognormal")) == ["fitted_prior"]
    assert kinds(page.set("c", "Steps, from a table")) == ["fitted_prior"]
    assert page.click("Use no prior").intervals["Beta product"] == expected.interval()
    assert kinds(page.set("k", 10.0).set("guessmedian", 250.0)) == []


def test_an_uncertain_coding_is_asked_about_and_one_click_settles_it():
    trial = "AVAL,CNSR\n2,0\n4,1\n6,0\n8,1\n9,0\n"
    page = Driver("survival", draws=200).upload(trial)
    assert "3 events (CNSR is 0)" in page.text and "unclear_event_coding" in kinds(page)
    page.click(next(button.label for button in page.app.button if button.label.startswith("No,")))
    assert "2 events (CNSR is 1)" in page.text and "unclear_event_coding" not in kinds(page)
    page.set("eventis", "0 (3 rows)").click("That's right")
    assert "3 events (CNSR is 0)" in page.text and "unclear_event_coding" not in kinds(page)


def test_an_event_column_picked_only_for_its_two_values_is_asked_about():
    assert "unclear_event_column" in kinds(Driver("survival", draws=200).upload("days,male\n2,0\n4,1\n6,0\n8,1\n"))


def test_a_group_without_events_keeps_its_curve():
    page = Driver("survival", draws=200).upload("time,event,arm\n2,1,a\n4,1,a\n6,0,a\n3,0,b\n5,0,b\n7,0,b\n")
    curve = page.traces("curves")["b"]
    assert set(curve["y"]) == {1} and curve["x"][-1] == 7 and "no_events" in kinds(page)
