"""Lessons as a student and a teacher meet them."""

import pytest

import engine as bl
from ui.analyses.lessons.curriculum import LESSONS

pytestmark = pytest.mark.slow
PAY = "salary\n" + "\n".join(str(1000 + 7 * i**2) for i in range(20))
MARKUP = "<img src=x> **y** $z$ [a](http://a.invalid) www.a.invalid"


def predict(visitor, prediction):
    box = visitor.page.locator(".st-key-lesson")
    if isinstance(prediction, str):
        box.get_by_test_id("stRadioGroup").get_by_text(prediction, exact=True).click()
    else:
        box.get_by_label("Your prediction").fill(str(prediction))
    visitor.click("Show the result")


def figure_is_in_view(visitor):
    box = visitor.page.locator("svg.histogram, .bl-chart").first.bounding_box()
    return box["y"] > 0 and box["y"] + box["height"] <= 768


def add_step(teacher, ask):
    teacher.click("Save")
    teacher.click("Add this screen to a lesson")
    form = teacher.page.locator(".st-key-new-step")
    words = {"Your text": MARKUP, "Question": ask, "Explanation": MARKUP, "Choices": f"Up\n{MARKUP}"}
    for label, typed in words.items():
        form.get_by_role("textbox", name=label).fill(typed)
    form.get_by_role("textbox", name="Choices").blur()
    form.get_by_role("combobox").click()
    teacher.page.get_by_role("option", name="Up").click()
    teacher.click("Add the step")
    assert "is added" in teacher.text and "Cancel" not in teacher.text


def test_a_lesson_asks_first_shows_its_figure_in_view_and_gives_an_upload_back_after_a_reload(visit):
    student = visit("?v=2&draws=500")
    student.upload(PAY, "pay.csv")
    numbers, steps = student.table(), LESSONS["1"].scenes
    student.go("Lessons")
    student.click(steps[0].question.ask, role="link")
    for step in steps:
        question = step.question
        assert question.ask in student.text and question.explanation not in student.page.content()
        assert not student.page.locator(".bl-answer, .bl-table").count() and "salary" not in student.text
        predict(student, question.answer)
        assert question.explanation in student.text and figure_is_in_view(student)
        if step is not steps[-1]:
            student.click("Next step")
    with student.rerun():
        student.page.reload()
    student.click("Close")
    student.page.locator(".bl-answer", has_text="pay.csv").wait_for()
    assert student.table() == numbers and student.errors == []


def test_a_teachers_lesson_reaches_a_student_by_link_and_her_text_stays_text(visit):
    teacher = visit("bayesian_bootstrap?v=2&draws=500")
    teacher.upload(PAY, "pay.csv")
    answer = teacher.page.locator(".bl-answer").inner_text()
    add_step(teacher, "On my data?")
    teacher.click("See, save or share your lesson", role="link")
    with teacher.page.expect_download() as saving:
        teacher.page.get_by_role("button", name="Save as a .bootlab file").click()
    assert bl.open_analysis(saving.value.path()).scenes[0].text == MARKUP
    teacher.click("Share by a link")
    assert "pay.csv" in teacher.page.get_by_test_id("stPopoverBody").inner_text()
    teacher.click("Make the link")
    link = teacher.page.get_by_test_id("stCode").inner_text().strip().removeprefix(teacher.url)

    student = visit(link, size=(390, 844))
    student.page.get_by_text("On my data?").wait_for()
    predict(student, MARKUP)
    assert student.text.count(MARKUP) == 2 and student.page.locator(".bl-answer").inner_text() == answer
    assert not student.page.locator("a[href*='a.invalid'], img[src=x], .katex").count()
    assert student.page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")
