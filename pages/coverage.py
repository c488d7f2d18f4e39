"""The coverage lab: repeated experiments with a known truth."""

import streamlit as st

from ui.analyses.coverage import views
from ui.analyses.coverage.controls import choose_study
from ui.analyses.coverage.running import accumulate
from ui.runtime import settings
from ui.shared import text

with st.sidebar:
    plan = choose_study()

recipe, found = accumulate(plan.study, plan.repeats, plan.seed)
if plan.kind == "delicado":
    titles = views.show_distances(recipe, found)
else:
    titles = views.show_coverage(recipe, found, plan.quantity)
text.notes(found.notes, plan.notes)

with settings.tabs(titles | {"command": "At full size"}) as view:
    if view == "command":
        views.show_command(plan.command)
    elif view == "running":
        views.show_running(found)
    else:
        views.show_by_m(found, view)
