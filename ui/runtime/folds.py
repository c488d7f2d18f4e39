"""Folded sections of controls, whose widgets are built only while the section is open."""

from typing import Any

import streamlit as st

from .recipe import digest
from .visit import this_run


class Fold:
    """A section to enter with `with`, as often as needed. Its settings hold their values whether it is open or not.

    The browser renders every widget again on each run, seen or not, and that is most of the time that a redraw takes.
    """

    def __init__(self, title: str, *, expanded: bool = False) -> None:
        now = this_run()
        key = f"fold-{digest(repr((now.page, title, expanded, now.offstage and now.view)))[:10]}"
        self._place = st.expander(title, expanded=expanded, key=key, on_change="rerun")
        self._outside: list[bool] = []

    @property
    def is_open(self) -> bool:
        return bool(self._place.open)

    def __enter__(self) -> None:
        self._place.__enter__()
        self._outside.append(this_run().folded)
        this_run().folded = this_run().folded or not self.is_open

    def __exit__(self, *error: Any) -> None:
        this_run().folded = self._outside.pop()
        self._place.__exit__(*error)
