"""Six lessons, the teacher's own, and a guide from a question to its page."""

import streamlit as st

from ui.analyses.lessons import editor, writing
from ui.analyses.lessons.curriculum import GUIDE
from ui.assets import asset
from ui.runtime import links, sitemap, tabs


def draw(view: str) -> None:
    if view == "lessons":
        editor.list_lessons()
    elif view == writing.VIEW:
        editor.show_draft()
    else:
        for question, page in GUIDE.items():
            links.to_page(page, f"{question} **{sitemap.PAGES[page].title}**")


st.html(f"<style>{asset('no_sidebar.css')}</style>")
tabs.show({"lessons": "Lessons", writing.VIEW: "Write your own", "guide": "Which page answers my question?"}, draw)
