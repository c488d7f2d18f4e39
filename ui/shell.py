"""The script that Streamlit runs for every page."""

from ui.frame import show_site
from ui.runtime.streamlit_internals import batched

with batched():
    show_site()
