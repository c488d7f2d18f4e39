"""A lesson's step: its question in place of the page, and then the verdict above the page."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import streamlit as st

from engine import InputError
from engine.data import Question
from ui.assets import asset
from ui.runtime import jobs, links, markup, messages
from ui.runtime.markup import escape
from ui.runtime.visit import DRAFT, this_run, visitor
from ui.shared import text

from . import following, preview, writing
from .following import Step

_LONGEST_UNASKED = 60.0  # seconds of work; a lesson may come from anyone
_PLAIN = re.compile(r"(?!.*www\.)(?!\d+[.)]( |$))[^\W_]([^\W_]|[ ,.;'’%?()−√=/]|-(?!-)|: )*", re.IGNORECASE)


@contextmanager
def step_around(place: Any) -> Iterator[bool]:
    """Show the step, if any, in `place`. Gives whether the page may run, which it must not before the prediction."""
    if (step := following.current()) is None:
        with place:
            _offer_released()
        yield True
        return
    prediction = visitor().lessons.predictions.get(step.id)
    question = step.scene.question
    with place, st.container(key="lesson"):
        _head(step, asking=bool(question) and prediction is None)
        following.set_up(step)
        if question and prediction is None:
            _ask(step, question)
        else:
            _explain(step, prediction)
        changed = st.container(horizontal=True, vertical_alignment="center", key="lesson-changed")
    if question and prediction is None:
        this_run().withheld = True
        preview.show(step.scene)
        yield False
        return
    if step.scene.view_first:
        this_run().views_place = place.container(key="lesson-views")
    try:
        yield True
    except (jobs.NeedsGoAhead, InputError) as stopped:
        if isinstance(stopped, jobs.NeedsGoAhead):
            _go_ahead(stopped.job)
        with changed:
            _offer_reset(step)
        raise
    _finish_study()
    with changed:
        _offer_reset(step)


def _head(step: Step, *, asking: bool) -> None:
    count = len(step.lesson.scenes)
    with st.container(horizontal=True, vertical_alignment="center", key="lesson-head"):
        text.hint(f"{step.lesson.title or 'Lesson'} · Step {step.place} of {count}")
        if step.place > 1:
            st.button("Back", type="tertiary", on_click=following.go, args=(f"{step.name}.{step.place - 1}",))
        if not asking and step.place < count:
            st.button("Next step", type="primary", on_click=following.go, args=(f"{step.name}.{step.place + 1}",))
        finished = not asking and step.place == count and st.button("Finish", type="primary")
        closed = st.button(
            "Close", type="tertiary", help="Leave the lesson, and go back to your own data and settings."
        )
    if finished or (closed and step.name == DRAFT):
        links.follow("lessons", {"view": writing.VIEW, "v": links.VERSION} if step.name == DRAFT else {})
    if closed:
        following.leave()
        st.rerun()


def _literal(choice: str) -> str:
    """Radio buttons read Markdown. Ordinary words hold none, and anything else goes in a code span."""
    return choice if _PLAIN.fullmatch(choice) else markup.code(choice)


def _ask(step: Step, question: Question) -> None:
    words = f'<p class="bl-lesson">{escape(step.scene.text)}</p><p class="bl-lesson bl-ask">{escape(question.ask)}</p>'
    st.html(f"{words}<style>{asset('no_sidebar.css')}</style>")
    key, predictions = f"prediction-{step.id}", visitor().lessons.predictions

    def take() -> None:
        if (given := st.session_state.get(key)) is not None:
            predictions[step.id] = given

    with st.form(f"form {step.id}", border=False):
        if question.choices:
            st.radio("Your prediction", question.choices, None, _literal, key=key, label_visibility="collapsed")
        else:
            st.number_input("Your prediction", value=None, step=1.0, format="%.12g", key=key, width=220)
        if st.form_submit_button("Show the result", type="primary", on_click=take):
            messages.caution("Make a prediction first. A guess will do.")


def _explain(step: Step, prediction: str | float | None) -> None:
    question, said = step.scene.question, escape(step.scene.text)
    if question is None or prediction is None:
        st.html(f'<p class="bl-lesson">{said}</p>')
        return
    asked = f"<b>{escape(question.ask)}</b>"
    right = question.accepts(prediction)
    if question.choices:
        verdict = f"Right: “{prediction}”." if right else f"You chose “{prediction}”, but it is “{question.answer}”."
    else:
        opening = "Right" if prediction == question.answer else "Close enough" if right else "Not quite"
        verdict = f"{opening}: you predicted {prediction:,.10g}, and it is {question.answer:,.10g}."
    st.html(
        (f'<details class="bl-lesson"><summary>{asked}</summary>{said}</details>' if said else asked)
        + f'<p class="bl-lesson" role="status"><b class="bl-verdict{" bl-right" * right}">{escape(verdict)}</b> '
        + f"{escape(question.explanation)}</p>"
    )


def _go_ahead(job: str) -> None:
    """The student didn't choose the step's own work, so isn't asked about it, unless they have stopped it."""
    now, lessons = visitor(), visitor().lessons
    if lessons.as_set is None and job not in lessons.approved and now.estimates[job] <= _LONGEST_UNASKED:
        lessons.approved.add(job)
        now.approved.add(job)
        st.rerun()


def _finish_study() -> None:
    """Likewise for the coverage lab, which keeps its run in the session and asks in its own way."""
    now, study = this_run(), st.session_state.get("study run")
    if now.page == "coverage" and study and now.visitor.lessons.as_set is None:
        repeats = now.shown["repeats"][1]
        if study.allowed < repeats and 0 < study.left(repeats) <= _LONGEST_UNASKED:
            study.allow(repeats)
            st.rerun()


def _offer_reset(step: Step) -> None:
    """The explanation holds only for the step's own settings."""
    now, lessons = this_run(), visitor().lessons
    shown = {id: value for id, (_, value) in now.shown.items() if id not in links.KEPT_ON_ARRIVAL}
    shown["data"] = now.data_key, now.visitor.chosen and now.visitor.chosen.steps
    lessons.as_set = lessons.as_set or shown
    if any(shown.get(id, value) != value for id, value in lessons.as_set.items()):
        text.hint("You have changed the screen, so it may no longer match these words.")
        st.button("Reset the step", on_click=following.go, args=(step.id,))
        if step.name == DRAFT and st.button("Keep this screen for the step"):
            writing.replace_screen(step)


def _offer_released() -> None:
    if step := following.find(st.session_state.get(following.RELEASED, "")):
        with st.container(key="lesson"), st.container(horizontal=True, vertical_alignment="center", key="lesson-head"):
            text.hint(
                f"{step.lesson.title} · Step {step.place} of {len(step.lesson.scenes)}, with an earlier link's settings"
            )
            st.button("Take this step", type="primary", on_click=following.go, args=(step.id,))
            st.button("Close", type="tertiary", on_click=st.session_state.pop, args=(following.RELEASED, None))
