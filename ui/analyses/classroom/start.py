"""Joining an activity, opening a new one, or going back to one's own."""

import re

import streamlit as st

from engine import InputError
from ui.exports import joining
from ui.runtime import messages
from ui.runtime.store import activities, identity
from ui.runtime.visit import this_run
from ui.shared import digits, text

from . import plans
from .plans import Intervals, Plan, Poll

_CURRENT = "activity"
_KINDS = {"intervals": "Catch the truth", "number": "Ask for a number", "choice": "Ask for a prediction"}


def current() -> str | None:
    """The code of the activity on show. It is no setting, so saved work and shares don't give it away."""
    # After a reload, bringing back the visitor's work may have emptied `link`.
    arrived_with = None if _CURRENT in st.session_state else st.query_params.get("join")
    if linked := this_run().visitor.link.pop("join", arrived_with):
        _enter(linked)
    id: str | None = st.session_state.get(_CURRENT)
    if id:
        this_run().link["join"] = id
    return id or None


def _enter(typed: str) -> None:
    st.session_state[_CURRENT] = re.sub("[^A-Z0-9]", "", typed.upper())[:20]


def leave() -> None:
    _enter("")


def show() -> None:
    mine = activities.made_by(identity.me())
    students, teachers = st.columns([1, 2], gap="large")
    with students:
        text.heading("Students: join")
        with st.form("join", border=False):
            st.text_input("The code on the projector", key="code", max_chars=20, autocomplete="off")
            st.form_submit_button("Join", on_click=lambda: _enter(st.session_state["code"]))
        _list(mine)
    with teachers:
        text.heading("Teachers: open an activity")
        _open_new()
        with st.expander("Take over an activity from another computer"):
            _take_over()


def _list(mine: list[activities.Activity]) -> None:
    if mine:
        text.heading("Your activities")
    for activity in mine:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            question = plans.from_stored(activity.plan).question
            text.hint(f"{question} ({activity.id}, until {joining.day(activity.expires)})")
            st.button("Show", key=f"show {activity.id}", on_click=_enter, args=(activity.id,))


def _open_new() -> None:
    kind = st.segmented_control(
        "Activity",
        list(_KINDS),
        default="intervals",
        format_func=_KINDS.__getitem__,
        required=True,
        key="kind-new",
        label_visibility="collapsed",
    )
    try:
        plan = _ask_intervals() if kind == "intervals" else _ask_poll(kind == "choice")
        if plan:
            _enter(activities.create(plans.to_stored(plan), identity.me()))
            st.rerun()
    except InputError as error:
        messages.problem(str(error))
    text.hint(
        f"Anyone who has the code can answer, up to {activities.MOST_ENTRIES:,} people. No names are asked. "
        f"The server keeps the answers for {activities.DAYS} days, or until you delete them."
    )


def _ask_intervals() -> Plan | None:
    def pick(label: str, options: dict[str, str], key: str, disabled: bool = False) -> str:
        return st.selectbox(label, list(options), format_func=options.__getitem__, key=key, disabled=disabled)

    usual = Intervals()
    with st.container(border=True):
        text.say(
            "Each student gets a different sample from a hidden population, and hands in an interval. "
            "The projector stacks them. Then you reveal the truth, and how many caught it."
        )
        with st.container(horizontal=True):
            shape = pick("Population", plans.SHAPES, "shape-new")
            statistic = pick("Statistic", plans.STATISTICS, "statistic-new", disabled=shape == "coin")
            n = st.number_input("Sample size n", plans.SMALLEST_N, plans.LARGEST_N, usual.n, key="n-new")
        with st.container(horizontal=True):
            level = st.selectbox("Level", (0.5, 0.8, 0.9, 0.95, 0.99), 2, digits.level_name, key="level-new")
            method = pick("Students start from", plans.METHODS, "method-new")
        if st.button("Open the activity", type="primary"):
            return Intervals(shape, "mean" if shape == "coin" else statistic, n, level, method)
    return None


def _ask_poll(has_choices: bool) -> Plan | None:
    with st.form("poll"):
        text.say("Each student answers, and the answers become a data set that any page can analyse.")
        example = "Which interval will be wider?" if has_choices else "How many hours did you sleep last night?"
        question = st.text_input("Question", key="question-new", max_chars=plans.LONGEST_QUESTION, placeholder=example)
        lines = st.text_area("Choices, one on each line", key="options-new", max_chars=2000) if has_choices else ""
        column = st.text_input(
            "Name of the column in the data", key="column-new", max_chars=plans.LONGEST_NAME, placeholder="answer"
        )
        # A prediction is worth less once the others' are in view.
        live = st.toggle("Show the answers as they arrive", not has_choices, key=f"live-{has_choices}")
        if not st.form_submit_button("Open the activity", type="primary"):
            return None
    options = plans.options_from(lines) if has_choices else ()
    return Poll(plans.one_line(question), plans.one_line(column) or "answer", options, live)


def _take_over() -> None:
    with st.form("take-over", border=False, clear_on_submit=True):
        typed = st.text_input("The teacher's key, saved under More", type="password", key="key-old", autocomplete="off")
        if not st.form_submit_button("Take over"):
            return
    id, _, key = typed.strip().partition("-")
    try:
        activities.take_over(id, key, identity.me())
    except InputError as error:
        messages.problem(str(error))
        return
    _enter(id)
    st.rerun()
