"""The script that Streamlit runs for every page."""

from ui import server


def _run() -> None:
    top = server.load_with_browser()
    from ui.frame import show_site
    from ui.runtime.streamlit_internals import batched
    from ui.runtime.turns import in_turn

    with in_turn(), batched():
        show_site(top)


_run()
