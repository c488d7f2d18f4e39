"""Class activities without a browser. Each Driver is another visitor."""

import re

import pytest

from driver import Driver
from ui.analyses.classroom.plans import Intervals, Poll, to_stored
from ui.analyses.classroom.population import Hidden
from ui.runtime.store import Maker, activities

pytestmark = pytest.mark.usefixtures("store_folder")
TEACHER = Maker("0" * 32)
HOSTILE = ("<img src=x> **b**", "[a](http://a.invalid) %{y} $x$")


def buttons(page):
    return {button.label for button in page.app.button}


def test_a_teacher_asks_for_a_prediction_and_her_text_stays_text():
    teacher = Driver("classroom")
    teacher.app.session_state["kind-new"] = "choice"
    teacher.run().app.text_input(key="question-new").set_value(HOSTILE[0])
    assert "2 to 10 different choices" in teacher.click("Open the activity").problems()[0]
    teacher.app.text_area(key="options-new").set_value("\n".join(HOSTILE))
    id = teacher.click("Open the activity").record.link["join"]

    student = Driver("classroom", join=id)
    assert buttons(student) & {"Reveal", "Close", "Analyse the answers"} == set()
    assert "Pick one" in student.click("Hand in").problems()[0]
    student.app.radio[0].set_value(1)
    assert f"Handed in: {HOSTILE[1]}" in student.click("Hand in").text
    assert "1 answer" in teacher.run().text and teacher.record.charts == []  # hidden until the reveal

    teacher.click("Reveal")
    for page in (teacher, student.run()):
        assert list(page.traces("class")["Handed in"]["x"]) == [0, 1] and HOSTILE[0] in page.text
        assert "<img src=x" not in "".join(element.proto.body for element in page.app.get("html"))
        assert not re.search(r"u003cimg|<img|\$x\$", page.record.charts[0].to_json())
    assert "Hand in" not in buttons(student)


def test_the_answers_become_the_data_of_every_page():
    id = activities.create(to_stored(Poll("How long?", "hours")), TEACHER)
    for seat, hours in enumerate([6, 7.5, 8, 5, 9.25]):
        activities.hand_in(id, f"seat {seat}", hours, round=1)
    activities.set_state(id, TEACHER.key(id), "revealed")
    page = Driver("classroom", join=id).click("Analyse the answers")
    for shown in (page.record, page.go("bayesian_bootstrap").record):
        assert shown.columns == ["hours"] and shown.settings["Data"] == "Your pasted data" and shown.rows
    assert page.go("classroom").record.link["join"] == id


def test_the_reveal_counts_who_caught_the_truth():
    id = activities.create(to_stored(Intervals()), TEACHER)
    truth = Hidden(Intervals(), activities.read(id)[0].seed).truth
    for seat, (low, high) in enumerate([(-1, 1), (0, 2), (0.01, 2), (-3, -1), (-9, 1e6)]):
        activities.hand_in(id, f"seat {seat}", [truth + low, truth + high], round=1)
    activities.set_state(id, TEACHER.key(id), "revealed")
    page = Driver("classroom", join=id)
    assert f"The true mean is {truth:g}, and 3 of 5 caught it (60%)" in page.text and "chart: entry 5" in page.text
    assert list(page.traces("class")) == ["Caught it (3)", "Missed it (2)"]


def test_no_screen_consults_the_truth_before_the_reveal(monkeypatch):
    monkeypatch.delattr(Hidden, "truth")
    teacher = Driver("classroom").click("Open the activity")
    student = Driver("classroom", join=teacher.record.link["join"]).click("Hand in")
    assert "1 interval handed in" in teacher.click("Close").text and teacher.record.charts
    assert "Handed in" in student.run().text and teacher.problems() == student.problems() == []


def test_the_key_puts_another_browser_in_charge():
    id, lectern = activities.create(to_stored(Intervals()), TEACHER), Driver("classroom")
    for key, works in ((Maker("another").key(id), False), (TEACHER.key(id), True)):
        lectern.app.text_input(key="key-old").set_value(f"{id}-{key}")
        assert ("Reveal" in buttons(lectern.click("Take over"))) == works == (lectern.problems() == [])
    assert not activities.is_teacher(id, TEACHER.key(id))


def test_a_typed_code_is_forgiven_its_case_and_spaces_but_not_a_wrong_letter():
    id, page = activities.create(to_stored(Poll("How long?")), TEACHER), Driver("classroom", join="WRONG")
    assert "no activity with this code" in page.problems()[0]
    page.click("Type another code").app.text_input(key="code").set_value(f" {id[:4]} {id[4:]}".lower())
    assert "How long?" in page.click("Join").text


def test_with_the_store_off_the_page_says_so(monkeypatch):
    monkeypatch.setenv("BOOTLAB_NO_STORE", "1")
    assert "turned off" in Driver("classroom").problems()[0]
