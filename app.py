"""The entry point for `streamlit run app.py`."""

import streamlit as st

from ui.runtime.server import apologise, lifespan, routes

# With a folder named pages/ beside this file, a plain script would be skipped by a deep link to a cold server.
app = st.App("ui/shell.py", lifespan=lifespan, routes=routes(), on_script_error=apologise)
