"""What the tidying tools are built from."""

from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from engine.data import level_name, type_of
from ui.runtime import messages
from ui.runtime.recipe import digest
from ui.runtime.source import Source
from ui.shared.changes import request


def line() -> Any:
    """A tool takes one line, so that the preview stays in view."""
    return st.container(horizontal=True, vertical_alignment="bottom")


def tag(chosen: Source, *more: object) -> str:
    """For the key of a box that starts afresh once the table has changed."""
    return digest(repr((chosen.key, chosen.overrides, chosen.steps, more)))[:10]


def columns_of(frame: pd.DataFrame, kind: str | None = None) -> dict[Any, str]:
    return {name: str(name) for name, column in frame.items() if kind in (None, type_of(column))}


def start_on(names: Iterable[Any], likely: Any) -> int:
    return next((place for place, name in enumerate(names) if name == likely), 0)


def ask_several(id: str, label: str, options: Sequence[Any], start: Sequence[Any], tag: str) -> list[Any]:
    words = list(map(level_name, options))
    # A box that wraps shrinks as it loses focus, which moves the button out from under the click.
    picked = st.multiselect(
        label,
        range(len(options)),
        [options.index(option) for option in start],
        format_func=words.__getitem__,
        key=f"{id}-{digest(repr((tag, words)))[:10]}",
        wrap=False,
    )
    return [options[place] for place in picked]


def apply(label: str, step: Source | None) -> None:
    """Not by a callback, which would hold the step as it was before the last box was typed in."""
    if not st.button(label, type="primary", key="apply"):
        return
    if step is None:
        messages.notice("Fill in the tool's boxes first.")
        return
    request(step)
    st.rerun()
