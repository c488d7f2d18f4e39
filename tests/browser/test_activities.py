"""A teacher and her students, each in a browser profile of their own."""

import re

import pytest
from playwright.sync_api import expect

import harness
from ui.analyses.classroom.plans import Intervals
from ui.analyses.classroom.population import Hidden
from ui.runtime.store import Maker, activities

pytestmark = pytest.mark.slow
PHONE = (390, 664)  # what a browser leaves of the screen


def lead(visitor):
    return visitor.page.locator(".bl-answer")


def code_on_show(teacher):
    return teacher.page.locator(".bl-code").inner_text().replace(" ", "")


def hand_in(student, **boxes):
    for label, number in boxes.items():
        student.page.get_by_role("spinbutton", name=label).fill(str(number))
    student.page.get_by_role("button", name="Hand in").click()


def reload(visitor):
    with visitor.rerun():
        visitor.page.reload()


def test_the_class_catches_the_truth_across_a_restart(visit, store_folder):
    same = {"port": harness.free_port(), "store": store_folder}
    with harness.server(**same) as first:
        teacher = visit("classroom", url=first.url)
        teacher.click("Open the activity")
        id = code_on_show(teacher)
        truth = Hidden(Intervals(), activities.read(id)[0].seed).truth
        secret = next(c["value"] for c in teacher.context.cookies() if c["name"] == "bootlab_secret")
        for private in (secret, Maker(secret).key(id)):
            assert private not in teacher.page.url + teacher.page.content()

        ann, bob = (visit(f"classroom?join={id}", url=first.url, size=size) for size in (PHONE, (1366, 768)))
        samples = [re.search("Your own sample.*", student.text)[0] for student in (ann, bob)]
        assert ann.traces("class") != bob.traces("class") and "Reveal" not in ann.text
        assert ann.page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")
        runs = teacher.runs
        expect(ann.page.get_by_role("button", name="Hand in")).to_be_in_viewport(ratio=1)
        hand_in(ann)
        expect(lead(ann)).to_be_in_viewport(ratio=0.9)
        expect(lead(teacher)).to_contain_text("1 interval handed in")
        hand_in(bob, From=1, To=2)
        expect(lead(teacher)).to_contain_text("2 intervals handed in")
        assert teacher.runs == runs  # only the fragment ran

        received = []
        ann.page.on("websocket", lambda channel: channel.on("framereceived", lambda frame: received.append(frame)))
        reload(ann)
        assert samples[0] in ann.text and "You are entry 1" in ann.text
        hand_in(ann, From=10, To=200)
        expect(lead(ann)).to_contain_text("Handed in: 10 to 200")
        sent = b"".join(received)
        assert (
            b"10 to 200" in sent
            and activities.read(id)[0].seed.encode() not in sent
            and b"true mean" not in sent.lower()
        )
        first.kill()

    with harness.server(**same) as second:
        reload(teacher)
        expect(lead(teacher)).to_contain_text("2 intervals handed in")
        teacher.click("Reveal")
        told = f"The true mean is {truth:g}, and 1 of 2 caught it"
        for visitor in (teacher, ann, bob):  # the students reconnect by themselves
            expect(lead(visitor)).to_contain_text(told)
        assert "10 to 200, caught it" in ann.text and "1 to 2, missed it" in bob.text

        teacher.click("More")
        teacher.click("Reset the activity")
        expect(lead(teacher)).to_contain_text("0 intervals")
        expect(ann.page.get_by_text("You have no answer in yet")).to_be_visible()
        assert "Traceback" not in second.log() and teacher.errors == ann.errors == []


def test_the_class_gives_numbers_that_become_data(visit):
    teacher, question = visit("classroom"), "<b>How</b> **long**? [a](http://a.invalid)"
    teacher.click("Ask for a number", role="radio")
    teacher.page.get_by_role("textbox", name="Question").fill(question)
    teacher.page.get_by_role("textbox", name="Name of the column").fill("hours")
    teacher.click("Open the activity")
    students = [visit(f"classroom?join={code_on_show(teacher)}", size=PHONE) for _ in range(3)]
    for student, hours in zip(students, (6.5, 8, 700), strict=True):
        assert question in student.text
        hand_in(student, Your=hours)
        expect(lead(student)).to_contain_text(f"Handed in: {hours}")
    expect(lead(teacher)).to_contain_text("3 answers")

    teacher.click("Remove")
    teacher.page.get_by_role("combobox", name="Entry to remove").click()
    teacher.click("Entry 3: 700", role="option")
    teacher.click("Remove the entry")
    expect(lead(teacher)).to_contain_text("2 answers")
    expect(students[2].page.get_by_text("You have no answer in yet")).to_be_visible()
    teacher.click("Close")
    assert teacher.page.get_by_test_id("stPopoverBody").count() == 0
    expect(students[2].page.get_by_role("button", name="Hand in")).to_be_disabled()

    teacher.click("Analyse the answers")
    assert "mean of hours" in teacher.text.lower() and "7.25" in teacher.text
    teacher.go("Class")
    reload(teacher)
    expect(teacher.page.get_by_role("button", name="Reopen")).to_be_visible()
