"""A setting that is a small table, to which rows can be added."""

import json
import math
from collections.abc import Sequence
from typing import Any, NamedTuple, Unpack

import pandas as pd
import streamlit as st

from ui.runtime import settings
from ui.runtime.recipe import digest
from ui.runtime.visit import this_run

Rows = list[list[Any]]


class Column(NamedTuple):
    title: str
    options: Sequence[str] | None = None  # otherwise it holds numbers

    def accepts(self, cell: Any) -> bool:
        if cell is None or self.options is not None:
            return cell is None or cell in (self.options or ())
        return type(cell) in (int, float) and math.isfinite(cell)


def edit_table(
    id: str,
    label: str,
    columns: Sequence[Column],
    default: Rows,
    *,
    most: int,
    blank: str = "",
    **scope: Unpack[settings.Scope],
) -> Rows:
    """The rows, with None in each empty cell."""

    def valid(rows: Any) -> bool:
        shaped = isinstance(rows, list) and all(isinstance(row, list) and len(row) == len(columns) for row in rows)
        return shaped and len(rows) <= most and all(all(map(Column.accepts, columns, row)) for row in rows)

    rows = settings.value_of(id, label, default, json.loads, valid, **scope)
    # The editor holds changes to the rows it was given, so each new set of rows gets a new editor.
    key, save = f"{id}-{digest(repr((this_run().data_key, columns, rows)))[:10]}", settings.put(id, **scope)
    names = [f"column {index}" for index in range(len(columns))]

    def edited() -> None:
        changes = st.session_state[key]
        kept = [
            dict(zip(names, row, strict=True)) | changes["edited_rows"].get(index, {})
            for index, row in enumerate(rows)
            if index not in changes["deleted_rows"]
        ]
        save([[row.get(name) for name in names] for row in (*kept, *changes["added_rows"])][:most])

    kinds = {name: float if column.options is None else object for name, column in zip(names, columns, strict=True)}
    shown: dict[str, Any] = {
        name: st.column_config.NumberColumn(column.title, format="%g")
        if column.options is None
        else st.column_config.SelectboxColumn(column.title, options=column.options)
        for name, column in zip(names, columns, strict=True)
    }
    frame = pd.DataFrame(rows, columns=names).astype(kinds)
    growing: Any = "dynamic" if len(rows) < most else "delete"
    st.data_editor(
        frame,
        column_config=shown,
        hide_index=True,
        num_rows=growing,
        width="stretch" if len(columns) > 1 else 260,
        placeholder=blank,
        key=key,
        on_change=edited,
    )
    this_run().settings[label] = "; ".join(
        ", ".join("-" if cell is None else str(cell) for cell in row) for row in rows
    )
    return rows
