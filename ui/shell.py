"""The script that Streamlit runs for every page."""

from ui.batching import batched
from ui.frame import show_site

with batched():
    show_site()
