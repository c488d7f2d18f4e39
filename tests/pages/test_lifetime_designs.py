"""Entry times, strata, interactions and competing events on the two lifetime pages."""

import numpy as np
import pandas as pd
import pytest
from cohort import cohort

import engine as bl
from driver import Driver
from ui.exports.script import script
from ui.shared.lifetimes.entry_guess import exit_column, likely_entry

D = cohort()
SIX = "entry,exit,event\n0,4,1\n0,6,0\n2,5,1\n3,8,1\n5,7,1\n5,9,0\n"
EIGHT = "time,cause\n" + "".join(f"{t},{c}\n" for t, c in enumerate(["A", "B", "none", "A", "B", "A", "none", "B"], 1))


def kinds(page):
    return [note.kind for note in page.record.warnings]


def value(page, label="The answer"):
    return page.record.values[label][1]


def click(page, opening):
    return page.click(next(button.label for button in page.app.button if button.label.startswith(opening)))


def upload(page, frame):
    return Driver(page, v=2, draws=200, **{"methods": '["efron"]'} if page == "cox" else {}).upload(
        frame if isinstance(frame, str) else frame.to_csv(index=False)
    )


def test_entry_and_exit_are_found_and_a_scheme_that_cannot_honour_them_says_so():
    page = upload("survival", SIX).set("t", 7.0)
    assert value(page) == pytest.approx(1 / 3) and "at risk only after its entry" in page.text
    assert "delayed entry" in page.view("schemes").text
    assert "unused_entry" in kinds(page.set("entry", "(none)")) and value(page) != pytest.approx(1 / 3)
    assert value(click(page, "Enter at")) == pytest.approx(1 / 3) and "unused_entry" not in kinds(page)


def test_an_event_among_the_first_few_is_mended_by_a_later_start():
    frame = pd.DataFrame({"entry": [0, *D.entry + 3], "exit": [2, *D.t + 3], "event": [1, *D.e]})
    page = upload("survival", frame).set("t", 18.0)
    assert value(page) == 0 and value(page.click("Start at 3")) == pytest.approx(0.638645683) and kinds(page) == []


@pytest.mark.parametrize(
    ("entry", "time", "found"),
    [
        ("tstart", "tstop", ("tstart", True)),
        ("age_entry", "age_exit", ("age_entry", True)),
        ("enrolled", "months", ("enrolled", False)),
        ("age_at_entry", "days", (None, False)),
        ("centered", "days", (None, False)),
    ],
)
def test_which_names_are_entries(entry, time, found):
    frame = pd.DataFrame({entry: D.entry, time: D.t})
    assert likely_entry(frame, time, None) == found and (exit_column(frame, []) == time) == found[1]
    assert likely_entry(frame.assign(**{entry: D.t[::-1].to_numpy()}), time, None).column is None


def test_a_duration_beside_its_start_and_end_stays_the_time():
    frame = pd.DataFrame({"start": D.entry, "end": D.t, "days": D.t - D.entry})
    assert exit_column(frame, ["days"]) is None and likely_entry(frame, "days", None).column is None


def test_several_causes_open_on_the_incidence_and_kaplan_meier_always_warns():
    page = upload("survival", EIGHT).set("t", 6.0)
    assert value(page) == pytest.approx(0.275) and "Risk of cause B by time 6" in page.text
    assert page.record.rows["cause A"].draws.estimate == pytest.approx(0.425)
    assert {"Lo's bootstrap", "Aalen-Johansen"} <= page.intervals.keys()
    assert "competing_events" in kinds(page.click("No, censor the others")) and "Survival beyond" in page.text
    assert value(page.click("Show the cumulative incidence")) == pytest.approx(0.275)
    assert "unclear_causes" not in kinds(page.click("That's right"))
    assert page.view("histogram").problems() == page.view("schemes").problems() == []


def test_empty_cells_beside_causes_are_censored_and_values_can_be_merged():
    text = EIGHT.replace("none", "").replace("6,A", "6,C")
    page = upload("survival", text).set("eventis", ["A (2 rows)", "C (1 row)"]).set("t", 6.0)
    assert value(page) == pytest.approx(0.425) and "2 empty cells as censored" in page.text


def test_incidence_by_group_with_entry_and_a_prior_is_the_engines_and_the_scripts(tmp_path, monkeypatch, capsys):
    frame = pd.DataFrame({"entry": D.entry, "exit": D.t, "status": D.c, "arm": D.b})
    page = upload("survival", frame).set("t", 20.0).set("guessmedian", 30.0).set("k", 5.0).set("causeshare", 0.8)
    prior = bl.BetaProcessPrior(bl.decaying_c(5, page.widgets("decay")[0].value), bl.lifetime_guess("exponential", 30))
    options = {"entry": D.entry, "prior": prior, "shares": {1: 4, 2: 1}, "draws": 200}
    groups = bl.competing_risks_groups(D.t, D.c, D.b, **options, rng=page.widgets("seed")[0].value)
    assert value(page) == pytest.approx(groups.compare(0, 1, 1, 20).median)
    monkeypatch.chdir(tmp_path)
    frame.to_csv("data.csv", index=False)
    exec(script(page.record), {"__name__": "__main__", "__file__": str(tmp_path / "analysis.py")})
    assert f"{value(page):.3f}"[:-1] in capsys.readouterr().out


def test_the_only_other_column_is_the_group_and_gets_the_log_rank_test():
    frame = pd.DataFrame({"id": D.index, "time": D.t, "event": D.e, "diet": D.g})
    page = upload("survival", frame)
    assert value(page, "Log-rank chi-squared") == pytest.approx(0.07746214325) and "p = 0.96" in page.record.answer
    page.upload(frame.rename(columns={"diet": "arm"}).assign(centre=D.s).to_csv(index=False)).set(
        "teststrata", "centre"
    )
    assert value(page, "Log-rank chi-squared") == pytest.approx(0.09743491324) and kinds(page) == []


def test_cox_with_entry_strata_and_an_interaction_matches_r():
    page = upload("cox", D[["entry", "t", "e", "x", "b", "s"]]).set("strata", ["s"]).set("interactions", ["x × b"])
    assert page.record.rows["Efron's estimate"].draws.estimate == pytest.approx(0.397499, abs=2e-6)
    assert "Ratio of hazard ratios for x × b" in page.text and "Stratified by s" in page.text
    assert "x, where b = 0" in page.set("coefficient", "x").text
    assert page.view("curves").set("stratum", "2").problems() == []


def test_alpha_travels_in_a_link_and_moves_the_binomial_form():
    page = Driver("cox", v=2, alpha=3, methods='["binomial"]')
    fit = bl.cox(bl.load_example("leukemia"), time="weeks", event="relapse", covariates=["treatment"], alpha=3)
    assert page.intervals["Binomial form, α = 3"] == next(iter(fit.coefficients.values())).interval()


def test_visits_warn_until_they_are_joined():
    people = pd.DataFrame({"patient": D.index, "months": D.t, "event": D.e, "x": D.x})
    visits = pd.concat([people, people.assign(months=D.t / 2, event=0), people[D.e == 1].assign(months=D.t + 1)])
    page = upload("cox", visits)
    assert "repeated_ids" in kinds(page) and "repeated_ids" not in kinds(click(page, "Follow each"))
    expected = bl.cox(people, time="months", event="event", covariates=["x"], method="efron").coefficients["x"]
    assert page.record.rows["Efron's estimate"].draws.estimate == pytest.approx(expected.estimate)
    curve = bl.survival(D.t, D.e, method="kaplan_meier").at(15)
    assert value(page.go("survival").set("t", 15.0)) == pytest.approx(curve.estimate)
    assert "would resample rows" in page.view("schemes").text


def test_start_stop_rows_warn_only_if_they_overlap():
    rows = pd.DataFrame({"id": D.index, "start": 0.0, "stop": D.t, "event": D.e, "x": D.x})
    cut = pd.concat([rows.assign(stop=D.t / 2, event=0), rows.assign(start=D.t / 2)])
    page = upload("cox", cut)
    assert "repeated_ids" not in kinds(page) and "180 rows" in page.text
    assert "repeated_ids" in kinds(page.upload(cut.assign(start=cut.start / 2).to_csv(index=False)))


def test_warnings_on_other_pages_lead_here():
    frame = pd.DataFrame({"days": np.random.default_rng(1).permutation(D.t), "status": D.c, "x": D.x})
    page = upload("five", frame).click("Open Survival curves")
    assert "Risk of status 1" in page.text
    assert "competing_events" in kinds(page.go("cox"))
    assert "Risk of status 1" in page.click("Show the cumulative incidence").text
