"""The teacher's screen. It is on the projector, so it holds neither her key nor, until the reveal, the truth."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from engine import InputError
from ui.exports import joining
from ui.runtime import links, messages
from ui.runtime.markup import escape
from ui.runtime.store import activities, identity
from ui.runtime.store.activities import Activity
from ui.shared import text
from ui.shared.charts import chart

from . import board, data_set, start
from .plans import Plan, Poll, from_stored

_LOOK_EVERY = 0.5  # seconds
_REFUSED, _COMMANDS = "refused command", "commands given"


def show(id: str) -> None:
    activity = activities.read(id)[0]
    plan = from_stored(activity.plan)

    def look() -> None:
        latest, entries = activities.read(id)
        if latest != activity:  # changed in another tab of hers
            st.rerun()
        board.show(activity, plan, entries)

    if refusal := st.session_state.pop(_REFUSED, None):
        messages.problem(refusal)
    answers, side = st.columns([3, 1], gap="medium")
    with answers:
        board.question(plan)
        board.apart(look, every=_LOOK_EVERY)
    with side, st.container(key="desk"):
        _controls(activity, plan)
        _invite(id)
        chart.get_ready()


def _invite(id: str) -> None:
    address = joining.address_with(join=id)
    joining.show_qr_code(address)
    st.html(
        f'<p class="bl-join">{escape(address.partition("://")[2].partition("?")[0])}</p>'
        f'<p class="bl-join bl-code">{id[:4]} {id[4:]}</p>'
    )
    if links.is_local(address):
        text.hint(joining.ONLY_HERE)


def _command(act: Callable[..., None], id: str, *more: object) -> None:
    """For a button's callback."""
    st.session_state[_COMMANDS] = st.session_state.get(_COMMANDS, 0) + 1
    try:
        act(id, identity.me().key(id), *more)
    except InputError as error:
        st.session_state[_REFUSED] = str(error)


def _controls(activity: Activity, plan: Plan) -> None:
    id, set_state = activity.id, partial(_command, activities.set_state, activity.id)
    if activity.state != "revealed":
        with st.container(horizontal=True):
            st.button("Reveal", type="primary", on_click=set_state, args=("revealed",), width="stretch")
            label, state = ("Close", "closed") if activity.state == "open" else ("Reopen", "open")
            st.button(label, key="close", on_click=set_state, args=(state,), width="stretch")
    if st.button("Analyse the answers", width="stretch"):
        if entries := activities.read(id)[1]:
            data_set.analyse(data_set.of_answers(plan, [entry.answer for entry in entries]))
        messages.caution("There are no answers yet.")
    turn = st.session_state.get(_COMMANDS, 0)  # a new key closes a menu once it has been used
    with st.container(horizontal=True):
        if (removal := st.popover("Remove", key=f"remove-{turn}", on_change="rerun", width="stretch")).open:
            with removal:
                _remove(activity, plan)
        if (more := st.popover("More", key=f"more-{turn}", on_change="rerun", width="stretch")).open:
            with more:
                _more(activity, plan)


def _remove(activity: Activity, plan: Plan) -> None:
    hidden = isinstance(plan, Poll) and not plan.live and activity.state != "revealed"
    words = {
        entry.number: f"Entry {entry.number}" + ("" if hidden else f": {plan.in_words(entry.answer)}")
        for entry in activities.read(activity.id)[1]
    }
    number = st.selectbox("Entry to remove", list(words), None, words.__getitem__, key=f"entry-{activity.round}")
    command = (activities.remove_entry, activity.id, number)
    st.button("Remove the entry", disabled=number is None, on_click=_command, args=command)
    text.hint("Its student can answer again while the activity is open.")


def _more(activity: Activity, plan: Plan) -> None:
    def delete() -> None:
        _command(activities.delete, activity.id)
        start.leave()

    st.button("Reset the activity", on_click=_command, args=(activities.reset, activity.id))
    text.hint("Erases the answers and starts again" + ("." if isinstance(plan, Poll) else ", with a new population."))
    st.button("Delete the activity", on_click=delete)
    text.hint(f"Erases the activity now. Otherwise it expires on {joining.day(activity.expires)}.")
    key = f"{activity.id}-{identity.me().key(activity.id)}"
    st.download_button("Save the teacher's key", key, "bootlab_key.txt", on_click="ignore")
    text.hint("This browser is in charge. With the key, another can take over.")
    st.button("Other activities", on_click=start.leave)
