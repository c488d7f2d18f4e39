"""A report can be handed in: it leads with the answer, holds every view, and says how it was made."""

import re

import pytest

from driver import Driver, plain
from ui.exports import take_home
from ui.exports.report import report
from ui.runtime import sitemap

PAGES = [page for page in sitemap.PAGES if page not in ("lessons", "data", "classroom")]


@pytest.fixture
def reported(monkeypatch):
    """Open Take home on a page, and give the record that its report is made from."""
    records, complete = [], take_home.with_every_view
    monkeypatch.setattr(take_home, "with_every_view", lambda now: records.append(complete(now)) or records[-1])

    def open_take_home(page):
        page.app.session_state["take-home"] = True
        page.run()
        return records[-1]

    return open_take_home


def words_of(record):
    return plain(report(record).decode().partition("</main>")[0])


@pytest.mark.slow
@pytest.mark.parametrize("name", PAGES)
def test_report_has_the_answer_methods_references_and_closed_tabs(name, reported):
    page = Driver(name, draws=500, v=2)
    rows, charts = list(page.record.rows), len(page.record.charts)
    whole = reported(page)
    words = words_of(whole)
    assert 0 < words.index(plain(page.record.answer)) < words.index(" Methods ") < words.index(" References ")
    assert whole.methods and re.search(r"References .*\((19|20)\d\d\)", words)
    assert not re.search(r"\b(nan|inf)\b", words.partition(" Settings ")[0].lower())
    if len(page.record.views) > 2:
        assert sum(title in words for title in page.record.views.values()) > 1 and len(whole.charts) >= charts
    assert list(page.record.rows) == rows and len(page.record.charts) == charts


def test_a_closed_tab_is_reported_as_it_is_shown(reported):
    page = Driver("five", draws=500, v=2)
    figures = {chart.name: chart.to_json() for chart in reported(page).charts}
    assert figures["cumulative"] == Driver("five", draws=500, v=2, view="cumulative").record.charts[-1].to_json()


def test_warnings_follow_the_answer(reported):
    whole = reported(Driver("five", a=5, f0by="fit", v=2))
    (warning,) = (note for note in whole.warnings if note.kind == "fitted_prior")
    assert f"{plain(whole.answer)} {warning}" in words_of(whole)
