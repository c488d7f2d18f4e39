"""Following a lesson, and writing one."""

from dataclasses import replace
from pathlib import Path

import pytest

import engine as bl
from driver import Driver
from engine.data import pack
from ui.analyses.lessons.curriculum import GUIDE
from ui.runtime import sitemap, snapshot, visit

PAY = "salary\n" + "\n".join(str(1000 + 7 * i**2) for i in range(20))
SAMPLE = Path(__file__).parents[1] / "engine" / "data" / "saved" / "lesson_version_1.bootlab"
HOSTILE = "<b>x</b> **y** $z$ [a](http://a.invalid) www.a.invalid"


def numbers(page):
    return page.record.answer, page.intervals, page.record.settings


def predict(page, value):
    (page.app.radio if isinstance(value, str) else page.app.number_input)[0].set_value(value)
    return page.click("Show the result")


def box(page, label):
    kinds = ("text_area", "text_input", "selectbox", "number_input", "radio")
    return next(one for kind in kinds for one in page.app.main.get(kind) if one.label.startswith(label))


def add_step(page, ask, choices="Up\nDown", right="Down"):
    page.app.session_state["save"] = True
    page.run().app.session_state["save"] = True
    page.click("Add this screen to a lesson")
    for label, words in {"Your text": HOSTILE, "Question": ask, "Choices": choices, "Explanation": HOSTILE}.items():
        box(page, label).set_value(words)
    box(page.run(), "Right answer").set_value(right)
    return page.click("Add the step")


def draft(page):
    with visit.recording(page.go("lessons", view="write", v=2).record):
        return bl.open_analysis(pack(snapshot.take()))


def asked(page):
    return [scene.question.ask for scene in draft(page).scenes]


def test_guide_reaches_every_other_page():
    assert set(GUIDE.values()) == sitemap.PAGES.keys() - {"lessons"}


@pytest.mark.parametrize("way_out", ["Close", "menu"])
def test_a_step_shows_its_own_data_and_gives_the_visitors_back(way_out):
    page = Driver("five", v=2, draws=500).upload(PAY, "pay.csv").set("stat", "Median").set("seed", 7).set("a", 3)
    before = numbers(page)
    page.go("lessons").go("five", lesson="1.3", v=2)
    assert "Make a prediction first" in page.click("Show the result").text and not page.record.answer
    assert "Not quite: you predicted 9, and it is 7.2" in predict(page, 9.0).text
    assert page.intervals["Efron's bootstrap"] == pytest.approx((1.8, 7.2))
    assert page.record.link == {"lesson": "1.3", "v": "2"}
    page.set("level", 0.5)
    assert numbers(page.click("Close") if way_out == "Close" else page.go("data").go("five")) == before


def test_a_changed_step_says_so_and_can_be_reset():
    page = predict(Driver("five", lesson="1.3"), 7.0)
    before = numbers(page)
    assert "Close enough" in page.text and "You have changed" not in page.text
    assert "You have changed" in page.set("stat", "Median").text
    assert numbers(page.click("Reset the step")) == before and "You have changed" not in page.text


def test_an_upload_during_a_lesson_ends_it_and_is_kept():
    page = predict(Driver("five", lesson="1.3", v=2), 7.0).upload(PAY, "pay.csv")
    assert "pay.csv" in page.record.answer and "Step 3" not in page.text


def test_a_released_link_shows_its_own_numbers_and_offers_the_step():
    page = Driver("five", data="sim_exponential", n=8, lesson="2.1")
    assert page.intervals and page.record.link["f0by"] == "fit" and "lesson" not in page.record.link
    assert "Show the result" in [button.label for button in page.click("Take this step").app.button]


@pytest.mark.parametrize("id", ["9.1", "1.0", "1.x", "opened.1"])
def test_a_link_to_no_step_says_so(id):
    assert f"There is no step “{id}”" in Driver("lessons", lesson=id, v=2).text


@pytest.mark.slow
def test_a_teacher_adds_edits_reorders_and_removes_steps():
    page = Driver("five", v=2, draws=500).upload(PAY, "pay.csv").set("stat", "Median")
    first = numbers(page)
    assert "Step 1 is added" in add_step(page, "First?", f"Up\n{HOSTILE}", HOSTILE).text
    assert "2 to 6 choices" in add_step(page.go("reweighting", data="students", v=2), "Second?", "Down").text
    box(page, "Choices").set_value("Up\nDown")
    page.run().click("Add the step")
    assert asked(page) == ["First?", "Second?"]
    assert asked(page.click("Down")) == ["Second?", "First?"]
    assert asked(page.click("Remove")) == ["First?"]
    assert asked(page.click("Bring back the removed step")) == ["Second?", "First?"]
    box(page.click("Edit"), "They predict").set_value("number")
    box(page.run(), "Right answer").set_value(0.5)
    saved = draft(page.click("Keep the changes"))
    assert saved.scenes[0].question.answer == 0.5 and saved.scenes[0].text == HOSTILE
    assert [data.name for scene in saved.scenes for data in scene.sources] == ["students", "pay.csv"]

    student = Driver("five", v=2, draws=200).upload(pack(replace(saved, scenes=saved.scenes[1:])), "class.bootlab")
    assert HOSTILE in student.text and not student.record.answer
    assert [line for line in student.markdown if "a.invalid" in line] == [f"` {HOSTILE} `"]
    assert numbers(predict(student, "Up")) == first and f"but it is “{HOSTILE}”. {HOSTILE}" in student.text
    assert "salary" not in student.click("Close").text and student.app.session_state["visitor"].own is None


def test_a_step_that_uses_no_data_carries_none():
    page = Driver("five", v=2, draws=200).upload(PAY, "pay.csv").go("coverage", study="estimates", repeats=20, v=2)
    assert draft(add_step(page, "How often?")).scenes[0].sources == ()


def test_a_copied_step_takes_a_new_screen():
    page = Driver("lessons", view="write", v=2).click("Copy its steps")
    page.app.button(key="try-2").click()
    page.run().go("five", lesson="draft.3", v=2)
    predict(page, 7.0).set("level", 0.8).click("Keep this screen for the step")
    assert page.record.shown["level"][1] == 0.8 and "You have changed" not in page.text
    saved = draft(page)
    assert saved.title == "What a bootstrap is" and saved.scenes[2].question.answer == 7.2
    assert {one.id: one.value for one in saved.scenes[2].chosen}.items() >= {"level": 0.8, "a": 0}.items()


def test_the_sample_lesson_opens_and_one_for_an_unknown_page_is_refused():
    page = Driver("five", v=2, draws=200)
    lesson = bl.open_analysis(SAMPLE)
    odd = replace(lesson, scenes=(lesson.scenes[0], replace(lesson.scenes[1], page="nowhere")))
    assert "“nowhere”" in page.upload(pack(odd), "odd.bootlab").problems()[0] and page.record.answer
    assert "Median of salary: 1630" in predict(page.upload(SAMPLE.read_bytes(), "pay.bootlab"), "The mean").text
