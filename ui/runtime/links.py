"""The page's URL: read on arrival, and rewritten after every run to hold the settings."""

from urllib.parse import urlencode, urlsplit

import streamlit as st

from engine import InputError

from . import messages, sitemap, source
from .visit import Slot, Visitor, choose_source, this_run

VERSION = "2"  # of the defaults, which a link leaves out
KEPT_ON_ARRIVAL = ("projector",)  # it suits the room, whatever the link shows


def read() -> None:
    """Later runs of the same page ignore the URL, which may lag behind quick changes."""
    now, visitor = this_run(), this_run().visitor
    arriving, visitor.page = visitor.page != now.page, now.page
    if not arriving:
        return
    visitor.link, visitor.on_screen = st.query_params.to_dict(), set()
    version = visitor.link.get("v")
    visitor.link_is_old = bool(visitor.link) and version in (None, "1")
    if version not in (None, "1", VERSION):
        messages.notice("This link is from a later Bootlab, whose defaults may differ. Check the settings.")
    if not visitor.link:
        return
    # A link leaves out what is at its default, so earlier settings must go; those for the visitor's own data stay.
    _drop_settings(visitor, now.page)
    if "data" in visitor.link:
        try:
            choose_source(source.from_link(visitor.link.pop("data"), visitor.link.pop("steps", None)))
        except InputError as error:
            messages.notice(str(error))


def _drop_settings(visitor: Visitor, page: str) -> None:
    def goes(slot: Slot) -> bool:
        return slot.page in ("", page) and not slot.data.startswith("own") and slot.id not in KEPT_ON_ARRIVAL

    for store in (visitor.settings, visitor.restored):
        for slot in list(filter(goes, store)):
            del store[slot]
    visitor.saved_defaults = {place: value for place, value in visitor.saved_defaults.items() if not goes(place[1])}
    visitor.defaults_version = None


def write() -> None:
    if this_run().link:
        this_run().link["v"] = VERSION
    if st.query_params.to_dict() != this_run().link:
        st.query_params.from_dict(this_run().link)


def address() -> str:
    """The full link to the page as it stands."""
    now, parts = this_run(), urlsplit(st.context.url or "http://localhost:8501")
    origin = classroom_address() or f"{parts.scheme}://{parts.netloc}"
    path = parts.path if now.page == sitemap.HOME or parts.path.endswith(now.page) else f"/{now.page}"
    query = urlencode({id: value for id, value in now.link.items() if id not in KEPT_ON_ARRIVAL})
    return f"{origin}{path or '/'}{'?' if query else ''}{query}"


def classroom_address() -> str | None:
    """Where others reach this server, if it was started with --classroom: the teacher's own URL says localhost."""
    host = st.get_option("browser.serverAddress")
    shared = st.get_option("server.address") == "0.0.0.0" and host != "localhost"
    return f"http://{host}:{st.get_option('server.port')}" if shared else None


def to_page(page: str, label: str, **values: object) -> None:
    """A link that opens another page with these settings, and the rest at their defaults.

    As in any link, those are today's defaults only if `v=VERSION` is among the settings.
    """
    query = {id: str(value) for id, value in values.items()}
    st.page_link(sitemap.script(page), label=label, icon=":material/arrow_forward:", query_params=query)


def follow(page: str, values: dict[str, str]) -> None:
    """Go to a page as if by a link, even if it is this one."""
    this_run().visitor.page = None
    st.switch_page(sitemap.script(page), query_params=values)
