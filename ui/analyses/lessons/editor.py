"""The page Lessons: the list of lessons, and the teacher's draft with its steps."""

from dataclasses import replace

import streamlit as st

from engine.data import MAX_TITLE, SavedAnalysis, Scene
from ui.exports import save
from ui.runtime import links, settings, sitemap, store
from ui.runtime.visit import DRAFT, OPENED, this_run, visitor
from ui.shared import text

from . import following, writing
from .curriculum import LESSONS
from .following import Step

_EDITED, _REMOVED = "step being edited", "step last removed"


def list_lessons() -> None:
    text.hint("Each step asks for your prediction, then shows the result. Your own data and settings come back after.")
    if opened := visitor().lessons.own.get(OPENED):
        with st.container(border=True):
            text.heading(opened.title or "The lesson that you opened")
            for step in following.steps_of(OPENED, opened):
                with st.container(horizontal=True, vertical_alignment="center", key=f"draft-step-opened-{step.place}"):
                    text.say(f"{step.place}. {step.heading}")
                    st.button("Open", key=f"open {step.id}", on_click=following.go, args=(step.id,))
    names = list(LESSONS)
    for first in range(0, len(names), 2):
        for name, place in zip(names[first:], st.columns(2, border=True), strict=False):
            with place:
                text.heading(f"{name}. {LESSONS[name].title}")
                for step in following.steps_of(name, LESSONS[name]):
                    links.to_page(step.scene.page, step.heading, lesson=step.id, v=links.VERSION)


def show_draft() -> None:
    if draft := visitor().lessons.own.get(DRAFT):
        this_run().lesson, this_run().unlinked = draft, ["your lesson"]
        _head(draft)
        for step in following.steps_of(DRAFT, draft):
            _row(step)
    if _REMOVED in st.session_state and st.button("Bring back the removed step"):
        removed, steps = st.session_state.pop(_REMOVED), writing.draft_steps()
        steps.insert(removed.place - 1, removed.scene)
        _change(steps, removed.lesson.title)
    text.hint(
        "To add a step, set up any page with your data and settings, open Save, and press “Add this screen to a "
        "lesson”. This browser keeps your draft, as it does your other work."
    )
    _offer_copy()


def _head(draft: SavedAnalysis) -> None:
    def rename() -> None:
        own = visitor().lessons.own
        own[DRAFT] = replace(own[DRAFT], title=st.session_state["lesson-title"])

    def share() -> None:
        st.session_state.update({"share": True, "share-way": "data"})

    with st.container(horizontal=True, vertical_alignment="bottom"):
        settings.mirror("lesson-title", draft.title)
        st.text_input("The lesson's title", max_chars=MAX_TITLE, key="lesson-title", on_change=rename)
        with st.container(width=220):
            save.offer_file(draft)
        if store.is_on():
            st.button("Share by a link", on_click=share)
    text.hint("The file and the link hold each step's data, whole, and the right answers.")


def _row(step: Step) -> None:
    index, last = step.place - 1, len(step.lesson.scenes) - 1
    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="center", key=f"draft-step-{step.place}"):
            text.say(f"{step.place}. {step.heading} ({sitemap.PAGES[step.scene.page].title})")
            st.button("Try", key=f"try-{index}", on_click=following.go, args=(step.id,))
            st.button("Edit", key=f"edit-{index}", on_click=st.session_state.update, args=({_EDITED: step.scene},))
            st.button("Up", key=f"up-{index}", disabled=index == 0, on_click=_move, args=(index, index - 1))
            st.button("Down", key=f"down-{index}", disabled=index == last, on_click=_move, args=(index, index + 1))
            st.button("Remove", key=f"remove-{index}", on_click=_remove, args=(step,))
        if st.session_state.get(_EDITED) is step.scene:
            text.hint("To change its data or settings, press Try, change the screen, and keep it.")
            edited, cancelled = writing.form(step.scene, str(id(step.scene)), "Keep the changes", tab="its tab")
            if edited:
                _change([edited if one is step.scene else one for one in step.lesson.scenes])
            if cancelled:
                del st.session_state[_EDITED]
                st.rerun()


def _change(steps: list[Scene], title: str = "") -> None:
    """`title` is for a draft that has none. A draft that is too large raises InputError, which the frame shows."""
    writing.set_steps(steps)
    own = visitor().lessons.own
    own[DRAFT] = replace(own[DRAFT], title=own[DRAFT].title or title)
    st.session_state.pop(_EDITED, None)
    st.rerun()


def _move(start: int, end: int) -> None:
    steps = writing.draft_steps()
    if max(start, end) < len(steps):
        steps.insert(end, steps.pop(start))
        writing.set_steps(steps)


def _remove(step: Step) -> None:
    st.session_state[_REMOVED] = step
    writing.set_steps([one for one in writing.draft_steps() if one is not step.scene])


def _offer_copy() -> None:
    opened = visitor().lessons.own.get(OPENED)
    lessons = ({OPENED: opened} if opened else {}) | LESSONS
    titles = {
        name: f"{name}. {one.title}" if name in LESSONS else f"Opened: {one.title}" for name, one in lessons.items()
    }
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox("Or start from another lesson", list(lessons), format_func=titles.__getitem__, width=460)
        if st.button("Copy its steps"):
            _change([*writing.draft_steps(), *map(replace, lessons[name].scenes)], lessons[name].title)
