"""The data for all pages: where they come from, how they are read, and how they are tidied."""

import streamlit as st

from ui.analyses.data import draft, overrides, views
from ui.analyses.data.tools import show_tools
from ui.runtime import messages, source
from ui.runtime.jobs import run
from ui.runtime.visit import this_run, visitor
from ui.shared import entry, steps, text
from ui.shared.data import last_shown, load, pick_source

with this_run().notices:
    refusal = draft.settle()
    if refusal:
        if refusal.reason:
            messages.problem(f"{refusal.reason} The data that were loaded are still in place.")
        with st.container(horizontal=True, vertical_alignment="center"):
            text.say("Try other settings under “How it is read”, or keep the data below.")
            st.button("Keep the data below", on_click=draft.dismiss)

chosen = last_shown()
with st.container(gap=None):
    steps.list_steps(chosen, most=3)  # before loading, so that a step which fails on a new sample can be undone

with st.sidebar:
    pick_source(source.PUBLIC, chosen)
    entry.own_data(draft.propose, start="paste")
    data = load(chosen)
    table = run(data.table)
    if table.reading and not refusal:
        overrides.choose_sheet(chosen, table.reading)
    with st.container():
        if refusal:
            with st.expander("How it is read", expanded=True):
                overrides.choose_reading(refusal.source, None)
        elif table.reading:
            with st.expander("How it is read"):
                overrides.choose_reading(chosen, table.reading)
            with st.expander("Column types"):
                overrides.choose_types(chosen, run(chosen.read()).frame)

views.describe(chosen, table)
if not show_tools(chosen, data.frame):
    views.preview(data.table, data.frame)
if table.reading:
    overrides.list_readings(chosen, table.reading)
views.list_notes(table)
if visitor().chosen is None:
    text.caption("Until you choose or change data, each page opens on an example of its own.")
