"""The list of steps, each with its Undo, and the steps that mend a warning in one click."""

from collections.abc import Iterable
from typing import Any

import pandas as pd
import streamlit as st

from engine import Note
from engine.core import Notes, quoted, warning
from engine.data import likely_counts
from ui.runtime.source import Source
from ui.runtime.visit import this_run

from . import answer, text
from .changes import request
from .step_words import describe


def list_steps(chosen: Source, *, most: int) -> None:
    """Beyond the `most` that there is room for, the earlier ones are folded away."""
    folded = len(chosen.steps) - most + 1 if len(chosen.steps) > most else 0
    if folded:
        earlier = st.expander("Earlier steps", key="earlier-steps", on_change="rerun")
        if earlier.open:
            with earlier:
                _rows(chosen, range(folded))
    _rows(chosen, range(folded, len(chosen.steps)))
    if chosen.steps:
        this_run().settings["Steps"] = text.sentence_case("; ".join(map(describe, chosen.steps)))


def _rows(chosen: Source, places: Iterable[int]) -> None:
    for place in places:
        with st.container(horizontal=True, wrap=False, vertical_alignment="center", key=f"step-{place}"):
            text.hint(f"{place + 1}. {text.sentence_case(describe(chosen.steps[place]))}")
            st.button("Undo", key=f"undo-{place}", type="tertiary", on_click=request, args=(chosen, place))


def offer_fill_down(chosen: Source, notes: Iterable[Note]) -> None:
    now = this_run()
    blank = list(dict.fromkeys(name for note in notes if note.kind == "blank_labels" for name in note.columns))

    def fill() -> None:
        # By the time of the click it is known which columns the page uses, and so which it warned of.
        warned: list[Any] = [name for name in blank if name in now.columns] or blank
        request(chosen.then("fill_down", warned))

    if blank:
        answer.offer("blank_labels", "Fill down", fill)


def offer_counts(chosen: Source, frame: pd.DataFrame) -> Notes:
    """A warning, if the visitor's table looks like one of frequencies."""
    if chosen.is_public or (name := likely_counts(frame)) is None:
        return ()
    answer.offer("possible_counts", "Yes, repeat each row that often", request, chosen.then("expand", name))
    question = f"Does {quoted(name)} say how often each value occurred? So far each row is one observation."
    return (warning("possible_counts", question),)
