"""What surrounds every page: navigation, title, link, exports, explanation, and what happens when the page stops."""

import streamlit as st

from engine import InputError
from ui import jobs, links, settings, sitemap, text, visit
from ui.assets import FOLDER, asset
from ui.controls.data import accept_upload
from ui.views import lesson, share, take_home


def _navigate() -> tuple[str, st.Page]:
    sections: dict[str, list[st.Page]] = {}
    for id, about in sitemap.PAGES.items():
        page = st.Page(sitemap.script(id), title=about.title, url_path=id, default=id == sitemap.HOME)
        sections.setdefault(about.section, []).append(page)
    current = st.navigation(sections, position="top")
    return current.url_path or sitemap.HOME, current


def show_site() -> None:
    id, page = _navigate()
    about = sitemap.PAGES[id]
    st.set_page_config(f"{about.title} · Bootlab", str(FOLDER / "icon.svg"), "wide")
    sheet = visit.begin(id)
    header = st.container(horizontal=True, vertical_alignment="center", key="header")
    sheet.notices = st.container(key="notices")
    links.read()
    with header:
        st.html(f'<h1 class="bl-title">{about.title}</h1><p class="bl-question">{about.question}</p>')
        sheet.projector = settings.switch("projector", "Projector", shared=True)
    sheet.settings.clear()
    with sheet.notices:
        lesson.show_step()
    styles = asset("style.css") + asset("page.css") + (asset("projector.css") if sheet.projector else "")
    st.html(f"<style>{styles}</style>")

    with st.container(key="page"):
        _run(page)
    # Only now is it known which results are still on show, and which settings the link needs.
    sheet.visitor.last, sheet.visitor.on_screen = sheet, sheet.widgets
    links.write()
    with header:
        share.show()
        take_home.show()
    if explanation := asset(f"how/{id}.md"):
        how = st.expander("How this works", key="how", on_change="rerun")
        if how.open:
            how.markdown(explanation)


def _run(page: st.Page) -> None:
    try:
        try:
            accept_upload()
            page.run()
        except jobs.NeedsGoAhead as heavy:
            jobs.ask_go_ahead(heavy.job)
    except InputError as error:
        text.problem(str(error))
