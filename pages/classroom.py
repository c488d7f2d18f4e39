"""The class as the experiment: one screen for the teacher, and another for each student."""

import streamlit as st

from engine import InputError
from ui.analyses.classroom import start, student, teacher
from ui.assets import asset
from ui.runtime import messages
from ui.runtime.store import activities, identity, is_on

st.html(f"<style>{asset('classroom.css')}</style>")
if is_on() and not identity.remember("classroom"):
    messages.caution("This browser keeps no cookies, so after a reload the activity won't know you. Don't reload.")

if (id := start.current()) is None:
    start.show()
else:
    try:
        (teacher if activities.is_teacher(id, identity.me().key(id)) else student).show(id)
    except InputError as error:
        messages.problem(str(error))
        st.button("Type another code", on_click=start.leave)
