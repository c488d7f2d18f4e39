"""The row of tidying tools above the preview. Only the one that is picked is built."""

from collections.abc import Callable

import pandas as pd
import streamlit as st

from ui.runtime.source import Source

from . import cells, columns, rows

TOOLS: dict[str, Callable[[Source, pd.DataFrame], None]] = {
    "Filter rows": rows.choose_filter,
    "Mend cells": cells.mend,
    "Compute": columns.compute,
    "Recode or merge": columns.recode,
    "Bands": columns.cut,
    "Rename": columns.rename,
    "Fill down": columns.fill_down,
    "Wide to long": columns.to_long,
    "Long to wide": columns.to_wide,
    "Counts": rows.choose_counts,
    "Duration": rows.choose_duration,
}


def show_tools(chosen: Source, frame: pd.DataFrame) -> bool:
    """Whether the open tool shows the table itself."""
    titles = list(TOOLS)
    picked = st.pills(
        "Tidy", range(len(titles)), format_func=titles.__getitem__, key="tool-", label_visibility="collapsed"
    )
    if picked is None:
        return False
    with st.container(key="tool"):
        TOOLS[titles[picked]](chosen, frame)
    return TOOLS[titles[picked]] is cells.mend
