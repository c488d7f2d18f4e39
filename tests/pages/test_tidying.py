"""Entering data on any page, and tidying them."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import engine as bl
from driver import Driver
from engine.data import pack
from ui.analyses.data.columns import cut_points
from ui.exports.script import script
from ui.runtime import snapshot, visit
from ui.runtime.recipe import evaluate
from ui.shared import typed_data
from ui.shared.log_scale import suits_logs

WIDE = "name,sex,before,after\nAda,f,10,12\nBo,m,30,31.5\nCy,male,50,51\n"
SKEWED = np.exp(stats.norm.ppf(np.linspace(0.02, 0.98, 30))).round(3)
LOG = "Skewed: use a log scale"


def frame_of(source):
    return evaluate(source.table(), lambda key, compute: compute()).frame


def in_use(page):
    return frame_of(page.app.session_state["visitor"].chosen)


def write(page, label, text):
    next(box for box in (*page.app.text_input, *page.app.text_area) if box.label.startswith(label)).set_value(text)
    return page


def buttons(page):
    return [button.label for button in page.app.button]


def enter(page, way):
    page.widgets("way")[0].set_value(way)
    return page.run()


def centre(page):
    return next(iter(page.record.rows.values())).draws.estimate


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("37 of 120", [("A", 37, 120)]),
        ("1,037 out of 12,000", [("A", 1037, 12000)]),
        ("37/120 vs 0/9", [("A", 37, 120), ("B", 0, 9)]),
        ("Dose 2: 5 of 5, placebo 3 of 8", [("Dose 2", 5, 5), ("placebo", 3, 8)]),
    ],
)
def test_counts_are_read_as_people_write_them(text, expected):
    assert typed_data.read_counts(text) == expected
    frame = frame_of(typed_data.from_counts(typed_data.read_counts(text)))
    assert (len(frame), sum(frame["outcome"] == "yes")) == (sum(c[2] for c in expected), sum(c[1] for c in expected))


@pytest.mark.parametrize("text", ["", ";", "120 of 37", "3.5 of 9", "-3 of 9", "1 of 9999999", "a: 1 of 3; A: 2 of 3"])
def test_what_is_no_count_is_refused(text):
    with pytest.raises(bl.InputError):
        typed_data.read_counts(text)


def test_a_typed_grid_and_a_frequency_table_become_tables():
    typed = typed_data.from_grid([["arm", "", "body mass"], ["a b", None, "4,5"], ["", "", ""], ["c", "", "6"]])
    assert frame_of(typed).to_dict("list") == {"arm": ["a b", "c"], "body mass": [4.5, 6]}
    assert typed_data.from_grid(typed_data.to_grid(typed)).content == typed.content
    assert frame_of(typed_data.from_frequencies([["0", "2"], ["1", "1"], ["2", "3"]]))["value"].tolist() == [
        0,
        0,
        1,
        2,
        2,
        2,
    ]


def test_one_count_gives_a_proportion_and_two_their_difference():
    page = enter(Driver("five"), "counts")
    write(page, "Count", "0 of 20").click("Use the counts")
    assert centre(page) == 0 and page.record.values["The answer's upper limit"][1] == pytest.approx(0.16, abs=0.01)
    write(page, "Count", "37 of 120").click("Use the counts")
    assert centre(page) == pytest.approx(37 / 120)
    write(page, "Another", "52 of 118").click("Use the counts")
    assert page.record.page == "two_samples" and centre(page) == pytest.approx(52 / 118 - 37 / 120)


def test_an_analysis_page_takes_a_paste_and_offers_its_mends():
    page = Driver("two_samples")
    assert not page.app.text_area
    write(enter(page, "paste"), "Cells", "goals,n\n0,3\n1,2\n5,1").click("Use the pasted data")
    assert in_use(page.click("Yes, repeat each row that often"))["goals"].tolist() == [0, 0, 0, 1, 1, 5]
    write(page, "Cells", " ").click("Use the pasted data")
    assert "Nothing was changed" in page.problems()[0] and len(in_use(page)) == 6


@pytest.mark.parametrize("id", ["data", "two_samples"])
def test_blank_labels_are_filled_down_in_one_click(id):
    page = Driver(id).upload("diet,gain\nA,1\n,2\n,3\nB,4\n,5\n,6\n").click("Fill down")
    assert "".join(in_use(page)["diet"]) == "AAABBB" and not page.problems()
    assert "blank_labels" not in [note.kind for note in page.record.warnings]


def test_the_data_page_previews_the_example_that_the_last_page_showed():
    page = Driver("two_samples").go("data")
    assert page.record.link["data"] == "teeth"
    assert page.set("data", "lung").go("five").go("data").record.link["data"] == "rivers"
    assert page.set("data", "lung").record.link["data"] == "lung"


@pytest.mark.slow
def test_each_tool_adds_its_step_and_scripts_and_saved_files_keep_them():
    page = write(Driver("data"), "Cells", WIDE).click("Use the pasted data")
    page.set("tool", "Recode or merge").set("recoded", "sex").set("old", ["m"])
    write(page, "New label", "male").click("Recode")
    page.set("tool", "Wide to long").click("Stack the others")
    assert in_use(page)["value"].tolist() == [10, 30, 50, 12, 31.5, 51]
    page.set("tool", "Long to wide").click("Spread the values")
    write(page.set("tool", "Compute"), "Expression", "after - before").click("Add the column")
    write(page.set("tool", "Rename").set("renamed", "after - before"), "New name", "gain").click("Rename the column")
    write(page.set("tool", "Bands").set("banded", "gain"), "Cut at", "1.5").click("Add the bands")
    tidy = in_use(page)
    assert tidy[["sex", "gain", "gain band"]].values.tolist() == [
        ["f", 2, "1.5 or more"],
        ["male", 1.5, "1.5 or more"],
        ["male", 1, "under 1.5"],
    ]
    exec(script(page.go("five").record).replace("from bootlab import engine as bl", "import engine as bl"), names := {})
    pd.testing.assert_frame_equal(names["table"].frame, tidy)
    with visit.recording(page.record):
        saved = bl.open_analysis(pack(snapshot.take()))
    pd.testing.assert_frame_equal(saved.table.frame, tidy)


def test_any_step_can_be_undone_and_takes_only_what_builds_on_it():
    steps = [["rename", ["speed", "v"], {}], ["between", ["dist", 100], {}], ["with_column", ["w", "2*v"], {}]]
    page = Driver("data", data="cars", steps=json.dumps(steps)).click("Undo")
    assert json.loads(page.record.link["steps"]) == [steps[1]] and "undone too: compute “w”" in page.text


def test_a_mended_cell_never_moves_to_another_row():
    steps = [["between", ["drug_1", 0], {}], ["to_long", [["drug_1", "drug_2"]], {}], ["set_cell", [2, "value", 9], {}]]
    page = Driver("data", data="sleep", steps=json.dumps(steps)).click("Undo")
    assert json.loads(page.record.link["steps"]) == [steps[1]]


@pytest.mark.parametrize("steps", ['[["between",[],{"column":"x"}]]', '[["between",["x"],{"lo":1}]]', "[[", "7"])
def test_a_link_with_bad_steps_gets_a_notice(steps):
    page = Driver("data", data="five", steps=steps)
    assert "“steps” setting is not valid" in page.text and not page.problems()


def test_a_log_scale_is_one_click_that_travels_in_links_and_can_be_undone():
    page, miles = Driver("five").click(LOG), bl.load_example("rivers")["miles"]
    assert centre(page) == pytest.approx(np.log(miles).mean()) and LOG not in buttons(page)
    assert Driver("five", **page.record.link).intervals == page.intervals
    assert centre(page.click("Back to the original scale")) == pytest.approx(miles.mean())
    assert "steps" not in page.record.link


def test_two_columns_change_scale_together():
    page = Driver("two_samples").upload(pd.DataFrame({"a": SKEWED, "b": 2 * SKEWED}).to_csv(index=False))
    assert centre(page.click(LOG)) == pytest.approx(-np.log(2))
    page.click("Back to the original scale").go("five").click(LOG).go("two_samples")
    assert centre(page.click("Take logs of both")) == pytest.approx(-np.log(2))


def test_logs_are_offered_for_most_lognormal_samples_and_few_normal_ones():
    z = np.random.default_rng(1).normal(size=(200, 50))
    offered = [np.mean([suits_logs(pd.Series(row)) for row in rows]) for rows in (np.exp(z), 10 + z, np.exp(z) - 1)]
    assert offered[0] > 0.9 and offered[1] < 0.03 and offered[2] == 0


@pytest.mark.parametrize(("typed", "points"), [("65, 50", [50, 65]), ("1,5; 2", [1.5, 2]), ("10,20", [10, 20])])
def test_cut_points(typed, points):
    assert cut_points(typed) == points
