"""The data for all pages: where they come from, how they are read, and which rows are used."""

import streamlit as st

from ui.analyses.data import draft, overrides, steps, views
from ui.analyses.data.controls import choose_way
from ui.runtime import messages, source
from ui.runtime.jobs import run
from ui.runtime.visit import visitor
from ui.shared import text
from ui.shared.data import load

with st.container():
    refusal = draft.settle()
    if refusal:
        if refusal.reason:
            messages.problem(f"{refusal.reason} The data that were loaded are still in place.")
        with st.container(horizontal=True, vertical_alignment="center"):
            text.say("Try other settings under “How it is read”, or keep the data below.")
            st.button("Keep the data below", on_click=draft.dismiss)

chosen = visitor().chosen or source.PUBLIC["lung"]
account, listed = st.container(), st.container()
with listed:
    steps.list_steps(chosen)  # before loading, so that a step which fails on a new sample can still be undone

with st.sidebar:
    choose_way(chosen)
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
    with st.expander("Filter rows"):
        steps.choose_filter(chosen, data.frame)
    if table.reading:
        with st.expander("Survival time from two dates"):
            steps.choose_duration(chosen, data.frame)
    if chosen.kind != "simulated":
        with st.expander("Values with their counts"):
            steps.choose_counts(chosen, data.frame)

with account:
    views.describe(chosen, table)
    if table.reading and table.reading.undecided_dates:
        overrides.ask_date_order(chosen)
    if table.reading:
        steps.offer_counts(chosen, data.frame)
views.preview(data.table, data.frame)
views.list_notes(table)
if visitor().chosen is None:
    text.caption("Until you choose data in the sidebar, each page opens on an example of its own.")
