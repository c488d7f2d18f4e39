"""The script that Streamlit runs for every page."""

from ui.frame import show_site

show_site()
