"""Six guided lessons, and a guide from a question to its page."""

import streamlit as st

from ui.analyses.lessons.curriculum import GUIDE, LESSONS, step_link
from ui.runtime import links, settings, sitemap
from ui.shared import text

with settings.tabs({"lessons": "Lessons", "guide": "Which page answers my question?"}) as view:
    if view == "lessons":
        text.hint("Each step sets up a page, and stays on show above it with a button to the next.")
        for first in range(0, len(LESSONS), 2):
            for number, place in enumerate(st.columns(2, border=True), first + 1):
                with place:
                    text.heading(f"{number}. {LESSONS[number - 1].title}")
                    for position, step in enumerate(LESSONS[number - 1].steps, 1):
                        page, values = step_link(f"{number}.{position}")
                        links.to_page(page, step.question, **values)
    else:
        for question, page in GUIDE.items():
            links.to_page(page, f"{question} **{sitemap.PAGES[page].title}**")
