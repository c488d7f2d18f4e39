"""A student's screen. Nothing that depends on the truth, but their sample, is drawn before the reveal."""

from typing import Any

import numpy as np
import streamlit as st

from engine import InputError
from ui.runtime import messages
from ui.runtime.jobs import run
from ui.runtime.markup import code
from ui.runtime.store import activities, identity
from ui.runtime.store.activities import Activity, Entry
from ui.shared import digits, text

from . import board, data_set, figures
from .plans import METHODS, Intervals, Plan, Poll, from_stored, interval_name, spell
from .population import DECIMALS, Hidden, catches, suggestion

_LOOK_EVERY = 1.5  # seconds
_SHOWN = "entry on show"


def show(id: str) -> None:
    secret = identity.me().secret
    activity, own = activities.read_own(id, secret)
    plan = from_stored(activity.plan)
    st.session_state[_SHOWN] = own

    def look() -> None:
        """It draws nothing, so it costs little and never disturbs someone who is typing."""
        if activities.read_own(id, secret) != (activity, st.session_state[_SHOWN]):
            st.rerun()

    with st.container(key="seat"):
        board.question(plan)
        if activity.state == "revealed":
            _outcome(activity, plan, own)
        elif isinstance(plan, Intervals):
            _sample_and_form(activity, plan, Hidden(plan, activity.seed).sample(secret))
        else:
            board.apart(lambda: _form(activity, plan, None))
    board.apart(look, every=_LOOK_EVERY)


def _sample_and_form(activity: Activity, plan: Intervals, sample: list[float]) -> None:
    own = digits.number(round(float(getattr(np, plan.statistic)(sample)), DECIMALS))
    text.say(f"Your own sample of {plan.n} has a {plan.quantity} of {own}. Everyone else has a different sample.")
    if plan.shape != "coin":
        figures.dots(sample, "", height=130).show()
    text.caption(", ".join(map(spell, sample)))
    start = None
    if plan.method != "own":
        start = [round(limit, DECIMALS) if np.isfinite(limit) else None for limit in run(suggestion(plan, sample))]
    board.apart(lambda: _form(activity, plan, start))
    if st.button("Analyse your sample", help="It becomes your data on every page. To hand in, go back to Class."):
        data_set.analyse(data_set.pasted(["value"], [[value] for value in sample]))


def _form(activity: Activity, plan: Plan, start: list[float | None] | None) -> None:
    own: Entry | None = st.session_state[_SHOWN]
    closed, key = activity.state != "open", f"{activity.id}-{activity.round}"
    with st.form(f"answer-{key}"):
        answer = _fields(plan, own.answer if own else start, key)
        receipt = st.container()  # above the button: on a phone, what is under it may be out of view
        sent = st.form_submit_button("Hand in", type="primary", disabled=closed, width="stretch")
    with receipt:
        if sent:
            try:
                activities.hand_in(activity.id, identity.me().secret, plan.accept(answer), round=activity.round)
            except InputError as error:
                messages.problem(str(error))
            own = st.session_state[_SHOWN] = activities.read_own(activity.id, identity.me().secret)[1]
        _receipt(plan, own, closed)


def _receipt(plan: Plan, own: Entry | None, closed: bool) -> None:
    after = "The activity is closed." if closed else "You can change it until the activity closes."
    if own:
        board.lead(f"Handed in: {plan.in_words(own.answer)}", f"You are entry {own.number}. {after}")
    else:
        text.hint(after if closed else "You have no answer in yet. No name is asked, and you count once.")


def _fields(plan: Plan, start: Any, key: str) -> Any:
    box: dict[str, Any] = {"format": "%.12g", "step": 1.0}
    if isinstance(plan, Intervals):
        source = "" if plan.method == "own" else f" The boxes start at {METHODS[plan.method]}."
        text.hint(f"Give a {interval_name(plan)} for the population's {plan.quantity}.{source}")
        low, high = start or (None, None)
        with st.container(horizontal=True, wrap=False):
            return [
                st.number_input("From", value=low, key=f"low-{key}", **box),
                st.number_input("To", value=high, key=f"high-{key}", **box),
            ]
    if plan.options:
        words = list(map(code, plan.options))
        return st.radio("Your choice", range(len(words)), start, words.__getitem__, key=f"choice-{key}")
    return st.number_input("Your number", value=start, key=f"number-{key}", **box)


def _outcome(activity: Activity, plan: Plan, own: Entry | None) -> None:
    entries = activities.read(activity.id)[1]
    if own and isinstance(plan, Poll):
        text.say(f"You answered: {plan.in_words(own.answer)}")
    elif own and isinstance(plan, Intervals):
        verdict = "caught" if catches(own.answer, Hidden(plan, activity.seed).truth) else "missed"
        text.say(f"Your interval, {plan.in_words(own.answer)}, {verdict} it. You are entry {own.number}.")
    board.show(activity, plan, entries)
    if entries and st.button("Analyse the answers"):
        data_set.analyse(data_set.of_answers(plan, [entry.answer for entry in entries]))
