"""The Take home control."""

from functools import partial

import streamlit as st

from ui.runtime import widgets
from ui.runtime.visit import this_run
from ui.shared import text

from .every_view import with_every_view
from .report import report
from .script import script
from .spreadsheets import draws_csv, summary_csv


def show() -> None:
    now = this_run()
    if not (now.rows or now.values or now.charts):
        return
    popover = st.popover("Take home", key="take-home", on_change="rerun")
    if not popover.open:
        return
    numbers = bool(now.rows or now.values)
    files = (
        ("Summary (CSV)", summary_csv, "summary.csv", "text/csv", numbers),
        ("Draws and their weights (CSV)", draws_csv, "draws.csv", "text/csv", bool(now.rows)),
        ("Script that gives these numbers (Python)", script, "script.py", "text/x-python", numbers),
    )
    with popover:
        report_place = st.empty()
        report_place.button("Preparing the report…", disabled=True, width="stretch")
        for label, make, ending, mime, offered in files:
            if offered:
                name = f"bootlab_{now.page}_{ending}"
                st.download_button(label, partial(make, now), name, mime, on_click="ignore", width="stretch")
        charts = [
            {
                "title": chart.name.replace("_", " ").replace("-", " "),
                "file": f"bootlab_{now.page}_{chart.name}",
                "figure": chart.to_json(),
            }
            for chart in now.charts
        ]
        widgets.mount("images", {"charts": charts})
        text.hint("The report holds every tab. The others hold what the page shows now.")
        whole, name = partial(report, with_every_view(now)), f"bootlab_{now.page}_report.html"
        report_place.download_button(
            "Report with figures (HTML)", whole, name, "text/html", on_click="ignore", width="stretch"
        )
