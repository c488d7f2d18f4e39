"""The coverage lab: repeated experiments with a known truth."""

import streamlit as st

from ui import settings, text
from ui.controls.coverage_study import choose_study
from ui.views import coverage_results as results
from ui.views.coverage_running import accumulate

with st.sidebar:
    plan = choose_study()

recipe, found = accumulate(plan.study, plan.repeats, plan.seed)
if plan.kind == "delicado":
    views = results.show_distances(recipe, found)
else:
    views = results.show_coverage(recipe, found, plan.quantity)
text.notes(found.notes, plan.notes)

with settings.tabs(views | {"command": "At full size"}) as view:
    if view == "command":
        results.show_command(plan.command)
    elif view == "running":
        results.show_running(found)
    else:
        results.show_by_m(found, view)
