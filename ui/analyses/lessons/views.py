"""The lesson's step, shown above the page that it has set up."""

import streamlit as st

from ui.runtime import links, settings
from ui.runtime.markup import escape

from .curriculum import STEPS, step_link


def show_step() -> None:
    id = settings.value_of("lesson", "Lesson", "", str, lambda id: id == "" or id in STEPS)
    if not id:
        return
    lesson, place = STEPS[id]
    step, following = lesson.steps[place - 1], f"{id.partition('.')[0]}.{place + 1}"
    with st.container(horizontal=True, vertical_alignment="center", key="lesson"):
        st.html(
            f'<p class="bl-lesson"><b>Step {place} of {len(lesson.steps)}. {escape(step.question)}</b> '
            f"{escape(step.notice)}</p>"
        )
        if st.button("Next step" if following in STEPS else "All lessons", type="primary"):
            settings.put("lesson")("")
            links.follow(*(step_link(following) if following in STEPS else ("lessons", {})))
        st.button("Close", type="tertiary", on_click=settings.put("lesson"), args=("",))
