"""The data for all pages: where they come from, how they are read, and which rows are used."""

import streamlit as st

from ui import source, text
from ui.controls import data_draft, data_overrides, data_steps
from ui.controls.data import load
from ui.controls.data_ways import choose_way
from ui.jobs import run
from ui.views import data_preview
from ui.visit import visitor

with st.container():
    refusal = data_draft.settle()
    if refusal:
        if refusal.reason:
            text.problem(f"{refusal.reason} The data that were loaded are still in place.")
        with st.container(horizontal=True, vertical_alignment="center"):
            text.say("Try other settings under “How it is read”, or keep the data below.")
            st.button("Keep the data below", on_click=data_draft.dismiss)

chosen = visitor().chosen or source.PUBLIC["lung"]
account, steps = st.container(), st.container()
with steps:
    data_steps.list_steps(chosen)  # before loading, so that a step which fails on a new sample can still be undone

with st.sidebar:
    choose_way(chosen)
    data = load(chosen)
    table = run(data.table)
    if table.reading and not refusal:
        data_overrides.choose_sheet(chosen, table.reading)
    with st.container():
        if refusal:
            with st.expander("How it is read", expanded=True):
                data_overrides.choose_reading(refusal.source, None)
        elif table.reading:
            with st.expander("How it is read"):
                data_overrides.choose_reading(chosen, table.reading)
            with st.expander("Column types"):
                data_overrides.choose_types(chosen, run(chosen.read()).frame)
    with st.expander("Filter rows"):
        data_steps.choose_filter(chosen, data.frame)
    if table.reading:
        with st.expander("Survival time from two dates"):
            data_steps.choose_duration(chosen, data.frame)
    if chosen.kind != "simulated":
        with st.expander("Values with their counts"):
            data_steps.choose_counts(chosen, data.frame)

with account:
    data_preview.describe(chosen, table)
    if table.reading and table.reading.undecided_dates:
        data_overrides.ask_date_order(chosen)
    if table.reading:
        data_steps.offer_counts(chosen, data.frame)
data_preview.preview(data.table, data.frame)
data_preview.list_notes(table)
if visitor().chosen is None:
    text.caption("Until you choose data in the sidebar, each page opens on an example of its own.")
