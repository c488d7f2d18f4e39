"""Earlier data for a prior: a group of the rows, another column, or a second file."""

from dataclasses import dataclass, replace
from typing import Any

import pandas as pd
import streamlit as st

from engine import InputError, Table
from engine.core import Notes, quoted
from engine.data import MAX_BYTES, is_number_column, level_name
from ui.runtime import messages, settings
from ui.runtime.jobs import run
from ui.runtime.recipe import File, Recipe, bl, named
from ui.runtime.source import Source
from ui.runtime.visit import this_run, visitor
from ui.shared.data import Data
from ui.shared.groups import groups_in, likely_group

_PLACES = {"group": "A group of the rows", "column": "Another column", "file": "A second file"}
_UPLOADER = "earlier_file"


@dataclass(frozen=True)
class Earlier:
    values: Recipe[pd.Series]
    words: str
    notes: Notes
    rest: Recipe[Table]  # the present data
    source: Source  # what gives that Table


def choose_earlier(data: Data, column: Any) -> Earlier:
    group = data.roles.get("group") if data.roles else likely_group(data.frame, column)
    if group is None:  # carrying the prior may have left one group only
        group = next((args[0] for method, args, _ in data.source.steps if method == "where"), None)
    start = "group" if group is not None else "column" if len(data.number_columns()) > 1 else "file"
    place = settings.choice("earlier", "The earlier data are", _PLACES, start, of_data=True)
    if place == "group":
        return _from_group(data, column, group)
    if place == "column":
        other = data.column("y", "Column of earlier data", "second", exclude=[column])
        return _earlier(data.table, other, quoted(other), data.table, data.source)
    return _from_file(data, column)


def _earlier(table: Recipe[Table], column: Any, words: str, rest: Recipe[Table], source: Source) -> Earlier:
    complete = table.select([column])
    with messages.beside():
        notes = tuple(note.about("Earlier data") for note in run(complete).notes)
    return Earlier(named("earlier", complete[column]), words, notes, rest, source)


def _from_group(data: Data, column: Any, guess: Any) -> Earlier:
    group = data.column("group", "Group column", "group", guess=guess, exclude=[column])
    # Carrying the prior filters the earlier group out of the data, and it must still be found afterwards.
    steps = tuple(step for step in data.source.steps if step[0] != "where" or step[1][0] != group)
    unfiltered = replace(data.source, steps=steps)
    whole = data.table if steps == data.source.steps else named("all_rows", unfiltered.table())
    with messages.beside():
        levels = groups_in(run(whole)[group])
        level = settings.choice("old", "Earlier group", levels, basis=group)
        present = set(data.frame[group].unique())
        others = [other for other in levels if other != level and other in present]
        if not others:
            raise InputError(f"Every row is in the group {quoted(level_name(level))}. Choose another as the earlier.")
    rest = whole.where(group, *others)
    source = replace(data.source, steps=(*steps, ("where", (group, *others), {})))
    earlier = _earlier(whole.where(group, level), column, f"{group} {quoted(level_name(level))}", rest, source)
    return replace(earlier, notes=earlier.notes + run(rest).notes[-1:])


def _keep_upload() -> None:
    """An uploader forgets its file on a page switch."""
    if (upload := st.session_state.get(_UPLOADER)) is not None:
        visitor().files[_UPLOADER] = File(upload.name, upload.getvalue())


def _from_file(data: Data, column: Any) -> Earlier:
    st.file_uploader("The file of earlier data", key=_UPLOADER, max_upload_size=MAX_BYTES >> 20, on_change=_keep_upload)
    this_run().unlinked.append("the file of earlier data")
    file = visitor().files.get(_UPLOADER)
    if file is None:
        raise InputError("Choose the file of earlier data in the sidebar, or take F0 from somewhere else.")
    table = named("earlier_table", bl.read_table(file.as_bytes(), name=file.name))
    with messages.beside():
        read = run(table)
    names = list(read.frame.columns)
    likely = min(range(len(names)), key=lambda i: (names[i] != column, not is_number_column(read.frame[names[i]])))
    # Columns go by position, so that the file's names can't enter a link even when the main data are an example.
    options = {position: str(name) for position, name in enumerate(names)}
    name = names[settings.choice("old_column", "Column of earlier data", options, likely, basis=file.key)]
    earlier = _earlier(table, name, f"{quoted(name)} in {file.name}", data.table, data.source)
    return replace(earlier, notes=earlier.notes + tuple(note.about("Earlier data") for note in read.notes))
