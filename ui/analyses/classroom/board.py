"""What the class has answered so far, and parts of the page that run again without the rest."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import streamlit as st

from engine import InputError
from ui.runtime import visit
from ui.runtime.markup import escape
from ui.runtime.store.activities import Activity, Entry
from ui.runtime.streamlit_internals import batched
from ui.shared import text

from . import figures
from .plans import Intervals, Plan, interval_name, spell
from .population import Hidden, catches, usual_catches


def apart(draw: Callable[[], None], *, every: float | None = None) -> None:
    """Draw now, then again on its own: `every` so many seconds, and when one of its widgets is used."""
    record, first = visit.this_run(), True

    def part() -> None:
        if first:
            draw()
            return
        # The page's run is over, and its record must not grow with each look.
        with batched(), visit.recording(replace(record, blocks=[], charts=[], results={})):
            try:
                draw()
            except InputError:
                st.rerun()  # the activity has gone, and the page will say so

    try:
        st.fragment(part, run_every=every)()
    finally:
        first = False


def question(plan: Plan) -> None:
    st.html(f'<h2 class="bl-heading bl-asked">{escape(plan.question)}</h2>')


def lead(figure: str, how: str = "") -> None:
    body = f'<p class="bl-figure">{escape(figure)}</p><p class="bl-how">{escape(how)}</p>'
    visit.this_run().answer = f'<div class="bl-answer" role="status">{body}</div>'
    st.html(visit.this_run().answer)


def show(activity: Activity, plan: Plan, entries: Sequence[Entry]) -> None:
    revealed, count = activity.state == "revealed", len(entries)
    state = "Open for answers." if activity.state == "open" else "Closed."
    if isinstance(plan, Intervals):
        truth = Hidden(plan, activity.seed).truth if revealed else None
        if truth is None:
            about = f"Each student has a different sample of {plan.n}, and hands in a {interval_name(plan)}."
            lead(f"{count} interval{'s' * (count != 1)} handed in", f"{state} {about}")
        else:
            _verdict(plan, entries, truth)
        if entries:
            figures.stacked(plan, entries, truth).show()
            low, high = figures.window(entries, truth)
            if beyond := [str(entry.number) for entry in entries if entry.answer[0] < low or entry.answer[1] > high]:
                text.caption(f"Running off the chart: entry {', '.join(beyond)}.")
        return
    hidden = not (plan.live or revealed)
    lead(f"{count} answer{'s' * (count != 1)}", state + " They stay hidden until the reveal." * hidden)
    if entries and not hidden:
        figures.of_poll(plan, entries).show()


def _verdict(plan: Intervals, entries: Sequence[Entry], truth: float) -> None:
    told, count = f"The true {plan.quantity} is {spell(truth)}", len(entries)
    if not count:
        lead(told, "Nobody handed in an interval.")
        return
    caught = sum(catches(entry.answer, truth) for entry in entries)
    low, high = usual_catches(count, plan.level)
    reading = (
        "So this class's result is within the play of chance."
        if low <= caught <= high
        else "Fewer did, so these intervals may be too narrow, or off centre."
        if caught < low
        else "More did, so these intervals may be wider than they need be."
    )
    lead(
        f"{told}, and {caught} of {count} caught it ({caught / count:.0%})",
        f"Of {count} sound {interval_name(plan)}{'s' * (count > 1)}, usually "
        f"{low if low == high else f'{low} to {high}'} would. {reading}",
    )
