"""The page's URL: read on arrival, and rewritten after every run to hold the settings."""

import os
from urllib.parse import urlencode, urlsplit

import streamlit as st

from engine import InputError

from . import link_names, messages, sitemap, source
from .visit import Slot, Visitor, choose_source, this_run

VERSION = "2"  # of the defaults, which a link leaves out
KEPT_ON_ARRIVAL = ("projector",)  # it suits the room, whatever the link shows
OWN = "own"  # as `data`: the visitor's own, which no link carries
_KEPT = "kept"  # the page rests on something else that only the visitor's browser keeps, such as a carried prior
_MOST_NAMED = 3


def read() -> None:
    """Later runs of the same page ignore the URL, which may lag behind quick changes."""
    now, visitor = this_run(), this_run().visitor
    arriving, visitor.page = visitor.page != now.page, now.page
    if not arriving:
        return
    visitor.link, visitor.on_screen = st.query_params.to_dict(), set()
    if visitor.keeping.arrival is None:
        visitor.keeping.arrival = place(visitor.link)
        visitor.keeping.waiting = visitor.link.get("data") == OWN or _KEPT in visitor.link
    visitor.link.pop(_KEPT, None)
    version = visitor.link.get("v")
    visitor.link_is_old = bool(visitor.link) and version in (None, "1")
    if version not in (None, "1", VERSION):
        messages.notice("This link is from a later Bootlab, whose defaults may differ. Check the settings.")
    if not visitor.link:
        if _shows_own():  # at once, since a reload may come before the page has finished
            st.query_params.from_dict({"data": OWN, "v": VERSION})
        return
    # A link leaves out what is at its default, so earlier settings must go; those for the visitor's own data stay.
    _drop_settings(visitor, now.page)
    if visitor.link.get("data") == OWN:
        del visitor.link["data"]
        if visitor.own:
            choose_source(visitor.own)
        else:
            visitor.keeping.lacks_data = True
    elif "data" in visitor.link:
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


def _shows_own() -> bool:
    visitor = this_run().visitor
    is_own = visitor.chosen is not None and not visitor.chosen.is_public
    return visitor.keeping.lacks_data or (is_own and not visitor.lessons.step)  # a step's data come with the step


def _query() -> dict[str, str]:
    now = this_run()
    if _shows_own():
        return {"data": OWN, **now.link, "v": VERSION}
    return now.link | {_KEPT: "1", "v": VERSION} if now.unlinked else now.link


def place(query: dict[str, str]) -> str:
    """This page at these settings, in a form that can be compared."""
    return f"{this_run().page}?{urlencode(sorted(query.items()))}"


def _name_the_unknown() -> None:
    now = this_run()
    unknown = [name for name in now.visitor.link if not link_names.is_known(name)]
    for name in unknown:
        del now.visitor.link[name]
    for name in unknown[:_MOST_NAMED]:
        meant = link_names.likely_meant(name, now.shown)
        advice = f" Was “{meant}” meant?" if meant else ""
        messages.notice(f"The link's “{name[:40]}” is not a setting of Bootlab's, so it was left out.{advice}")
    if len(unknown) > _MOST_NAMED:
        messages.notice(f"The link has {len(unknown)} such names in all.")
    if now.visitor.link.pop("steps", None) is not None:
        messages.notice("The link's “steps” were left out, since its “data” names no example to take them on.")


def write() -> str:
    """Gives the `place` at which a reload will arrive."""
    now = this_run()
    _name_the_unknown()
    if now.link:
        now.link["v"] = VERSION
    query = _query()
    if st.query_params.to_dict() != query:
        st.query_params.from_dict(query)
    return place(query)


def turn_to(page: str) -> None:
    """Open a page with the settings as they stand. If it is another, the run ends here."""
    if page != this_run().page:
        this_run().visitor.page = page  # not an arrival, so the address is not read
        st.switch_page(sitemap.script(page), query_params={"data": OWN, "v": VERSION} if _shows_own() else None)


def address() -> str:
    """The full link to the page as it stands."""
    now, parts = this_run(), urlsplit(st.context.url or "http://localhost:8501")
    # Any other address is one that others can use too, and may be a proxy's.
    origin = (is_local(parts.geturl()) and classroom_address()) or f"{parts.scheme}://{parts.netloc}"
    path = parts.path if now.page == sitemap.HOME or parts.path.endswith(now.page) else root() + now.page
    query = urlencode({id: value for id, value in _query().items() if id not in KEPT_ON_ARRIVAL})
    return f"{origin}{path or '/'}{'?' if query else ''}{query}"


def root() -> str:
    """The path of the home page: `/`, or a sub-path between slashes."""
    return f"/{st.get_option('server.baseUrlPath').strip('/')}/".replace("//", "/")


def is_local(address: str) -> bool:
    return urlsplit(address).hostname in ("localhost", "127.0.0.1", "::1")


def classroom_address() -> str | None:
    """Where others reach this server, if it was started with --classroom: the teacher's own URL says localhost."""
    if behind_nginx := os.environ.get("BOOTLAB_ORIGIN"):
        return behind_nginx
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
