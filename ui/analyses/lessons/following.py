"""Entering a lesson, moving through it and leaving it. The visitor's own work is set aside meanwhile."""

from dataclasses import dataclass, replace

import streamlit as st

from engine.data import SavedAnalysis, Scene
from ui.runtime import keeper, links, messages, snapshot
from ui.runtime.recipe import File
from ui.runtime.visit import choose_source, this_run, visitor

from .curriculum import LESSONS

RELEASED = "released lesson link"  # in the session: the step that it names


@dataclass(frozen=True)
class Step:
    name: str  # the lesson's: a number, DRAFT or OPENED
    place: int  # from 1
    lesson: SavedAnalysis

    @property
    def id(self) -> str:
        return f"{self.name}.{self.place}"

    @property
    def scene(self) -> Scene:
        return self.lesson.scenes[self.place - 1]

    @property
    def heading(self) -> str:
        return self.scene.question.ask if self.scene.question else self.scene.text.strip().partition("\n")[0][:120]


def steps_of(name: str, lesson: SavedAnalysis) -> list[Step]:
    return [Step(name, place, lesson) for place in range(1, len(lesson.scenes) + 1)]


def find(id: str) -> Step | None:
    name = id.partition(".")[0]
    lesson = (LESSONS | visitor().lessons.own).get(name)
    return next((step for step in steps_of(name, lesson) if step.id == id), None) if lesson else None


def go(id: str) -> None:
    """For a callback. The next run sets the step up, afresh if it is on show."""
    visitor().lessons.step, visitor().lessons.ready = id, False
    st.session_state.pop(RELEASED, None)


def leave() -> None:
    """Give the visitor their own data and settings back."""
    now = visitor()
    now.own = None
    snapshot.put_in_place(keeper.own_work(), check=False)
    now.lessons.step, now.lessons.predictions = "", {}


def leave_on_arrival() -> None:
    """Call it before `links.read`, so that the new address applies to the visitor's own work."""
    if visitor().page != this_run().page:
        st.session_state.pop(RELEASED, None)
        if visitor().lessons.step:
            leave()


def read_link() -> None:
    """Call it after `links.read`. A link of release 0.1.0 spells out its settings, and shows their result at once."""
    now = visitor()
    if not (id := now.link.pop("lesson", "")):
        return
    if now.link_is_old and st.query_params.keys() - {"lesson", *links.KEPT_ON_ARRIVAL}:
        st.session_state[RELEASED] = id
    else:
        go(id)


def write_link() -> None:
    """In a lesson the address names only the step, so whoever opens it is asked first."""
    now, id = this_run(), visitor().lessons.step
    if id:
        now.link = {name: value for name, value in now.link.items() if name in links.KEPT_ON_ARRIVAL} | {"lesson": id}
        now.unlinked = [] if id.partition(".")[0] in LESSONS else ["this lesson"]


def current() -> Step | None:
    """The step on show, set up. If it is on another page, the run ends here."""
    now, lessons = visitor(), visitor().lessons
    if not lessons.step:
        return None
    if (step := find(lessons.step)) is None:
        messages.notice(
            f"There is no step “{lessons.step[:40]}” here. For someone's own lesson, ask them for its file or for a "
            "link with the data."
        )
        leave()
        return None
    data = step.scene.data
    if lessons.ready and now.own and not (data and data.file and _content(now.own.content) == data.file.content):
        given = now.own  # it would be lost with the step's settings
        leave()
        choose_source(given)
        return None
    this_run().lesson = step.lesson
    links.turn_to(step.scene.page)
    return step


def set_up(step: Step) -> None:
    now, scene = visitor(), step.scene
    if now.lessons.ready:
        return
    drawn = scene.data.reading if scene.data and scene.data.kind == "simulated" else {}
    link = {"n": str(drawn["n"]), "sample": str(drawn["rng"])} if drawn else {}
    scene = replace(scene, chosen_data=scene.data, spare_data=None, link={**link, **scene.link})
    now.own = None
    snapshot.put_in_place(SavedAnalysis((scene,), made_with=step.lesson.made_with))
    now.lessons.ready, now.lessons.as_set, now.lessons.approved = True, None, set()


def _content(given: File | str | None) -> bytes:
    return given.content if isinstance(given, File) else (given or "").encode(errors="replace")
