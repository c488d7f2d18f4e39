"""The coverage lab: repeated experiments with a known truth."""

import streamlit as st

from ui.analyses.coverage import distance_views, interval_views
from ui.analyses.coverage.controls import choose_study
from ui.analyses.coverage.running import accumulate, show_command
from ui.runtime import tabs
from ui.shared import answer, text

with st.sidebar:
    plan = choose_study()

recipe, found = accumulate(plan.design.study, plan.repeats, plan.seed)
if plan.kind == "delicado":
    titles = distance_views.show_distances(recipe, found)
else:
    titles = interval_views.show_coverage(recipe, found, plan.design.quantity)
text.notes(found.notes, plan.design.notes)
answer.methods(f"We drew {found.repeats:,} samples, with seed {plan.seed}. {plan.design.methods}")


def draw(view: str) -> None:
    if view == "command":
        show_command(plan.command)
    elif view == "running":
        interval_views.show_running(found)
    else:
        distance_views.show_by_m(found, view)


tabs.show(titles | {"command": "At full size"}, draw)
