"""The entry point for `streamlit run app.py`."""

import streamlit as st

from ui.server import apologise, lifespan, middleware, routes

# With a folder named pages/ beside this file, a plain script would be skipped by a deep link to a cold server.
app = st.App("ui/shell.py", lifespan=lifespan, routes=routes(), middleware=middleware(), on_script_error=apologise)
