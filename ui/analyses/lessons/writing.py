"""The teacher's draft: making a step of the screen, and the form for a step's words."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from engine import InputError
from engine.data import MAX_ASK, MAX_EXPLANATION, MAX_NOTES, MAX_SCENES, Question, SavedAnalysis, Scene, check_fits
from ui.runtime import links, messages, snapshot
from ui.runtime.visit import DRAFT, this_run, visitor
from ui.shared import text

from . import following
from .following import Step

VIEW = "write"  # the draft's tab on the page Lessons
_MOST_FILES = 12  # so that a browser can send back two lessons and the visitor's own work
_KINDS = {"choice": "A choice", "number": "A number", "none": "No question"}


def draft_steps() -> list[Scene]:
    draft = visitor().lessons.own.get(DRAFT)
    return list(draft.scenes) if draft else []


def set_steps(steps: Sequence[Scene]) -> None:
    """A draft that couldn't be saved raises InputError, and the last one stays."""
    lessons = visitor().lessons
    if len(steps) > MAX_SCENES:
        raise InputError(f"A lesson may have up to {MAX_SCENES} steps.")
    if len({data.file for step in steps for data in step.sources if data.file}) > _MOST_FILES:
        raise InputError(f"A lesson may use up to {_MOST_FILES} files of your own data.")
    if not steps:
        lessons.own.pop(DRAFT, None)
        return
    draft = replace(lessons.own.get(DRAFT) or SavedAnalysis((), is_lesson=True), scenes=tuple(steps))
    check_fits(draft)
    lessons.own[DRAFT] = draft


def _screen() -> Scene:
    """Only what this page shows, since the lesson goes to other people."""
    now, scene = this_run(), snapshot.of_screen().scenes[0]
    shown = scene.pages[now.page]
    used = {(one.id, one.page, one.data, one.basis) for one in shown}
    bases = {one.basis for one in shown}
    return Scene(
        now.page,
        scene.defaults,
        scene.data if now.data_key else None,
        chosen=tuple(one for one in scene.chosen if (one.id, one.page, one.data, one.basis) in used),
        pages={now.page: shown},
        files={id: data for id, data in scene.files.items() if data.file and repr(data.file.key) in bases},
        guess=scene.guess if scene.guess and scene.guess.data == now.data_key else None,
        columns=tuple(name for name in now.columns if isinstance(name, str | int | float)),
        view_first=bool(now.views) and now.shown["view"][1] != next(iter(now.views)),
    )


def replace_screen(step: Step) -> None:
    steps, old, screen = draft_steps(), step.scene, _screen()
    steps[step.place - 1] = replace(
        screen, text=old.text, question=old.question, view_first=old.view_first or screen.view_first
    )
    try:
        set_steps(steps)
    except InputError as error:
        return messages.problem(str(error))
    following.go(step.id)
    st.rerun()


def show_new_step() -> None:
    """Above the page, whose numbers the teacher needs as she writes. Call it once the page has run."""
    now, lessons = this_run(), visitor().lessons
    if not lessons.writing or now.page in snapshot.NOT_STEPS or not now.shown.keys() - links.KEPT_ON_ARRIVAL:
        return
    steps, place = draft_steps(), st.empty()
    with place.container(border=True, key="new-step"):
        text.hint(f"Step {len(steps) + 1} of your lesson. It takes the screen as it stands when you add it.")
        tab = f"the tab “{now.views[now.shown['view'][1]]}”" if now.views else None
        step, cancelled = form(_screen(), f"new-{len(steps)}", "Add the step", tab=tab)
        try:
            if step:
                set_steps([*steps, step])
        except InputError as error:
            return messages.problem(str(error))
    if step or cancelled:
        lessons.writing = False
        place.empty()
    if step:
        with st.container(horizontal=True, vertical_alignment="center"):  # in `place`, the form's buttons would stay
            text.hint(f"Step {len(steps) + 1} is added. Set up the next screen, or:")
            links.to_page("lessons", "See, save or share your lesson", view=VIEW, v=links.VERSION)
    return None


def form(scene: Scene, key: str, action: str, *, tab: str | None) -> tuple[Scene | None, bool]:
    """The scene with its new words once they are sound, and whether the form was cancelled."""
    old = scene.question
    before, after = st.columns(2)
    with before:
        label = "Your text. Until they predict, students see only this and the data."
        said = st.text_area(label, scene.text, 68, MAX_NOTES, key=f"text-{key}")
        start = "none" if scene.text and not old else "number" if old and not old.choices else "choice"
        kind = st.radio(
            "They predict", list(_KINDS), list(_KINDS).index(start), _KINDS.get, f"kind-{key}", horizontal=True
        )
        parts: dict[str, Any] = {}
        if kind != "none":
            parts["ask"] = st.text_input("Question", old.ask if old else "", MAX_ASK, key=f"ask-{key}")
    with after:
        if kind != "none":
            parts |= _choices(old, key) if kind == "choice" else _number(old, key)
            label, start = "Explanation, shown with the result", old.explanation if old else ""
            parts["explanation"] = st.text_area(label, start, 68, MAX_EXPLANATION, key=f"explanation-{key}")
    with st.container(horizontal=True, vertical_alignment="center"):
        done, cancelled = st.button(action, type="primary"), st.button("Cancel")
        first = tab is not None and st.checkbox(f"Show {tab} first", scene.view_first, key=f"first-{key}-{tab}")
    if done:
        try:
            if not (parts or said.strip()):
                raise InputError("A step needs some text or a question.")
            return replace(scene, text=said, question=Question(**parts) if parts else None, view_first=first), False
        except InputError as error:
            messages.problem(str(error))
    return None, cancelled


def _choices(old: Question | None, key: str) -> dict[str, Any]:
    listed, right = st.columns([3, 2])
    lines = listed.text_area("Choices, one a line", "\n".join(old.choices if old else ()), 68, key=f"choices-{key}")
    choices = tuple(filter(None, map(str.strip, lines.splitlines())))
    start = choices.index(str(old.answer)) if old and old.answer in choices else None
    answer = right.selectbox("Right answer", choices, start, key=f"right-{key}")
    return {"choices": choices or ("",), "answer": answer}  # with no choices at all it would ask for a number


def _number(old: Question | None, key: str) -> dict[str, Any]:
    answer, within = (float(old.answer), float(old.within)) if old and not old.choices else (None, 0.0)
    left, right = st.columns(2)
    return {
        "answer": left.number_input("Right answer", value=answer, format="%.12g", key=f"number-{key}"),
        "within": right.number_input("Give or take", 0.0, value=within, format="%.12g", key=f"within-{key}"),
    }
