"""A page's further views. Only the open one is computed, until a report asks for them all."""

from collections.abc import Callable, Mapping

import streamlit as st

from . import settings
from .visit import this_run


def show(titles: Mapping[str, str], draw: Callable[[str], None]) -> None:
    """`titles` are by the views' ids, which appear in links. `draw` is given an id, and draws that view."""
    now, ids, words = this_run(), list(titles), list(titles.values())
    now.views, now.draw_view, now.main_blocks = dict(titles), draw, len(now.blocks)
    if draw.__module__ == "__main__":
        # A page's function and its variables hold each other, so every old run's draws would wait for the collector.
        draw.__globals__.pop(draw.__name__, None)
    view = settings.value_of("view", "View", ids[0], str, titles.__contains__)
    bound = settings.bind("view", {}, titles[view], words, lambda title: ids[words.index(title)])
    with (now.views_place or st).tabs(words, **bound)[ids.index(view)]:
        now.view = view
        try:
            draw(view)
        finally:
            now.view = None
