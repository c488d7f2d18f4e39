"""What surrounds every page: navigation, title, link, exports, explanation, and what happens when the page stops."""

import re
from copy import copy
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from engine import InputError
from ui.analyses.lessons import following, writing
from ui.analyses.lessons import views as lessons
from ui.assets import FOLDER, asset
from ui.exports import link_arrival, save, share, take_home
from ui.runtime import jobs, keeper, links, messages, opening, settings, sitemap, uploads, visit
from ui.shared import design, questions, text
from ui.shared.data import accept_upload


@cache
def _menus() -> dict[str, list[st.Page]]:
    return {
        section: [
            st.Page(sitemap.script(id), title=title, url_path=id, default=id == sitemap.HOME)
            for id, title in titles.items()
        ]
        for section, titles in sitemap.menus().items()
    }


@cache
def _styles(projector: bool) -> str:
    """On one line and without comments, since Streamlit searches and sends them at each run."""
    styles = "".join(map(asset, ("style.css", "page.css", "keeper.css", "lesson.css", *["projector.css"] * projector)))
    return "<style>" + " ".join(re.sub(r"(?s)/\*.*?\*/", "", styles).split()) + "</style>"


def _navigate() -> tuple[str, st.Page]:
    # Making a page looks up its file, which is slow. Each run needs copies, since the one that is chosen gets marked.
    sections = {section: list(map(copy, pages)) for section, pages in _menus().items()}
    current = st.navigation(sections, position="top")
    return current.url_path or sitemap.HOME, current


def show_site(top: Any = st) -> None:
    id, page = _navigate()
    if id not in sitemap.PAGES:  # a question, which leads straight to a page
        visit.begin(id)
        return page.run()
    about = sitemap.PAGES[id]
    st.set_page_config(f"{about.title} · Bootlab", str(FOLDER / "icon.svg"), "wide")
    record = visit.begin(id)
    with top.container(key="top"):
        asking = st.container(key="asking")
        header = st.container(horizontal=True, vertical_alignment="center", key="header")
        record.notices, kept = st.container(key="notices"), st.container(key="kept")
        step_place = st.container(key="lesson-place")
        record.answer_place, record.warnings_place = st.container(key="answer"), st.container(key="warnings")
    following.leave_on_arrival()
    links.read()
    following.read_link()
    keeper.take_reply()
    opening.open_given_file()
    uploads.show_refusal()
    with header:
        st.html(f'<h1 class="bl-title">{about.title}</h1><p class="bl-question">{about.question}</p>')
        record.projector = settings.switch("projector", "Projector", shared=True)
    record.settings.clear()
    st.html(_styles(record.projector))

    with st.container(key="page"):
        if link_arrival.lets_page_run():
            _run(page, step_place)
    if not keeper.can_show_page():
        record.visitor.on_screen = record.widgets
        with kept:
            keeper.listen()
        return
    # Only now is it known which results are still on show, and which settings the link needs.
    record.visitor.last, record.visitor.on_screen = record, record.widgets
    record.visitor.shown[id] = record.shown
    with step_place:
        writing.show_new_step()
    following.write_link()
    with record.notices:
        save.show_notes()
    with kept:
        keeper.keep(links.write())
    with asking:
        questions.show()
    with header:
        save.show()
        share.show()
        if record.withheld:
            return
        take_home.show()
    if (explanation := Path(__file__).with_name("analyses") / id / "how.md").exists():
        how = st.expander("How this works", key="how", on_change="rerun")
        if how.open:
            how.markdown(explanation.read_text(encoding="utf-8"))


def _run(page: st.Page, step_place: Any) -> None:
    try:
        try:
            accept_upload()
            if not keeper.can_show_page():
                return save.ask_for_data()
            with lessons.step_around(step_place) as is_revealed:
                if is_revealed:
                    page.run()
                    design.warn_if_ignored()
            visit.this_run().visitor.link_is_old = False  # what it left out has now been set
        except jobs.NeedsGoAhead as heavy:
            jobs.ask_go_ahead(heavy.job)
    except InputError as error:
        messages.warn_on_top(text.relevant(visit.this_run().data_notes))  # a misread file may be the cause
        messages.problem(str(error))
