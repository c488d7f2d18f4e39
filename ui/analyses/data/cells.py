"""The preview as a grid in which cells can be mended. Each mend is a step."""

import pandas as pd
import streamlit as st

from engine.data import cell_text
from ui.runtime.source import Source
from ui.shared import text
from ui.shared.changes import request

from .fields import line, tag
from .views import columns_shown

_ROWS = 200
_ROW = "row"


def mend(chosen: Source, frame: pd.DataFrame) -> None:
    first = 1
    with line():
        if len(frame) > _ROWS:
            first = st.number_input(f"{_ROWS} rows, from row", 1, int(frame.index.max()) + 1, step=_ROWS, width=190)
        columns = columns_shown(frame)
        text.hint("Click a cell, type its new value and press Enter. An empty cell is missing.")
    shown = frame.loc[frame.index[frame.index >= first - 1][:_ROWS]].iloc[:, columns]
    # The grid's columns go by place, so that no name can clash with its own.
    cells = pd.DataFrame({str(j): shown.iloc[:, j].astype(object).map(cell_text) for j in range(shown.shape[1])})
    cells.insert(0, _ROW, shown.index + 1)
    key = f"cells-{tag(chosen, first, columns)}"

    def edited() -> None:
        mended = chosen
        for i, changes in st.session_state[key]["edited_rows"].items():
            for j, value in changes.items():
                if (value or "") != (was := cells[j].iloc[i]):
                    mended = mended.then("set_cell", int(cells[_ROW].iloc[i]), shown.columns[int(j)], value, was=was)
        request(mended)

    config = {str(j): st.column_config.TextColumn(str(name)) for j, name in enumerate(shown.columns)}
    # In a form, so that the grid keeps its place from one cell to the next.
    with st.form("mend", border=False):
        st.data_editor(
            cells,
            key=key,
            hide_index=True,
            disabled=[_ROW],
            column_config=config,
            row_height=28,
            height=min(290, 38 + 28 * len(cells)),
            width="content",
            placeholder="",
        )
        st.form_submit_button("Keep the changes", type="primary", on_click=edited)
