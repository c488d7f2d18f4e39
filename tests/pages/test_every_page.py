"""What must hold on every page and in every tab."""

import ast
import csv
import html
import io
import re
import traceback

import numpy as np
import pandas as pd
import pytest
from reproduce import reproduce

from driver import ROOT, Driver
from engine.core import watching
from ui import frame
from ui.exports.report import report
from ui.exports.script import script
from ui.exports.spreadsheets import summary_csv
from ui.runtime import sitemap
from ui.shared import draw_budget

METHOD_PAGES = [page for page in sitemap.PAGES if page not in ("lessons", "classroom", "data", "published")]
DATA_PAGES = [page for page in METHOD_PAGES if page != "coverage"]
QUICK = {"draws": 500, "seed": 3}


def views(page):
    """Open each tab in turn."""
    yield page
    for title in [tab.label for tab in page.app.tabs][1:]:
        yield page.open_tab(title)


@pytest.fixture
def outside_jobs(monkeypatch):
    """Where a page did engine work of several chunks outside any job, and so with no go-ahead or Stop."""
    places, run_page = set(), frame._run

    def note(share):
        places.update(f"{f.filename}:{f.lineno}" for f in traceback.extract_stack() if share < 1 and "ui" in f.filename)

    def watched(*given):
        with watching(note):
            run_page(*given)

    monkeypatch.setattr(frame, "_run", watched)
    return places


@pytest.mark.parametrize("name", METHOD_PAGES)
def test_script_reproduces_the_page(name, outside_jobs):
    for page in views(Driver(name, **QUICK)):
        assert page.problems() == [] and (page.record.rows or page.record.values)
        assert all(len(chart.alt) > 20 for chart in page.record.charts)
        assert not re.search(r"\b(nan|inf)\b", page.text.lower())
        reproduce(page.record)
    assert not outside_jobs or name == "coverage"  # the lab has a go-ahead of its own
    assert "Source" in (ROOT / "ui" / "analyses" / name / "how.md").read_text("utf-8")


@pytest.mark.parametrize("name", DATA_PAGES)
def test_closed_sections_build_no_controls_and_change_nothing(name, monkeypatch):
    unfolded = Driver(name, **QUICK).record
    monkeypatch.setattr(Driver, "unfolds", False)
    folded = Driver(name, **QUICK).record
    assert (folded.answer, folded.link, folded.settings) == (unfolded.answer, unfolded.link, unfolded.settings)
    assert folded.widgets < unfolded.widgets or (name, folded.widgets) == ("bootstrap_prior", unfolded.widgets)


@pytest.mark.parametrize("name", DATA_PAGES)
def test_link_gives_a_fresh_visitor_the_same_numbers(name):
    page = Driver(name, **QUICK).set("level", 0.8).click("New draws")
    fresh = Driver(name, **page.record.link)
    assert fresh.intervals == page.intervals != {} and fresh.record.link == page.record.link


@pytest.mark.parametrize("name", DATA_PAGES)
def test_charts_do_not_grow_with_the_draws(name):
    few, many = (Driver(name, draws=draws).payload for draws in (2000, 25_000))
    assert many < 1.2 * few


@pytest.mark.parametrize("name", [page for page in DATA_PAGES if page not in ("regression", "counts")])
def test_a_million_draws_are_asked_about_before_any_is_made(name, monkeypatch):
    monkeypatch.setattr(Driver, "goes_ahead", False)
    page = Driver(name, draws=1_000_000, v=2)
    assert "Go ahead" in [button.label for button in page.app.button] and not page.record.rows


def test_many_results_share_the_room_for_draws(monkeypatch):
    monkeypatch.setattr(draw_budget, "_PAGE_VALUES", 60_000)
    page = Driver("groups", draws=1_000_000, v=2)  # six feeds
    assert {row.draws.values.size for row in page.record.rows.values()} == {5000}
    assert "uses 5,000 of the 1,000,000 draws" in page.text and b"5,000 of the 1,000,000" in report(page.record)


HOSTILE = ["<b>x</b> %{y} time", '**x** $x$ "q" event', "=1+1 [a](http://a.invalid)", "<img src=x> group"]


def awkward_file(rows):
    """The MCMC page reads a file only with input="data"; the other pages ignore that."""
    rng = np.random.default_rng(0)
    columns = [
        rng.exponential(10, rows).round(3) + 1,
        rng.integers(2, size=rows),
        rng.poisson(6, rows),
        rng.choice(["<i>a</i>", "=2+2"], rows),
    ]
    return pd.DataFrame(dict(zip(HOSTILE, columns, strict=True))).to_csv(index=False)


@pytest.mark.parametrize("name", DATA_PAGES)
def test_users_text_stays_text_and_out_of_links(name, tmp_path, monkeypatch):
    content = awkward_file(60)
    (tmp_path / "odd'.csv").write_text(content, encoding="utf-8")
    page = Driver(name, **QUICK, input="data").upload(content, "odd'.csv")
    for shown in views(page):
        assert shown.problems() == []
        markup = "".join(element.proto.body for element in shown.app.get("html"))
        specs = "".join(chart.to_json() for chart in shown.record.charts)
        for raw in ("<b>x", "<img src=x", "<i>a"):
            assert raw not in markup and raw.replace("<", "\\u003c") not in specs
        assert "%{y} time" not in specs and "$x$" not in specs
        for label in shown.markdown:
            assert not re.search(r"<b>x|\*\*x|=1\+1|<i>a|<img", re.sub(r"(`+) .*? \1", "", label))
        assert not re.search("time|event|group|1\\+1|2\\+2|odd", " ".join(shown.record.link.values()))
    record = page.record
    assert html.escape("odd'.csv") in report(record).decode() and b"<img src=x" not in report(record)
    cells = [cell for row in csv.reader(io.StringIO(summary_csv(record).decode("utf-8-sig"))) for cell in row]
    assert not any(cell.startswith(("=", "+", "@")) for cell in cells)
    assert not any(
        isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add) for node in ast.walk(ast.parse(script(record)))
    )
    with monkeypatch.context() as patch:
        patch.chdir(tmp_path)
        reproduce(record)


@pytest.mark.parametrize("name", DATA_PAGES)
def test_charts_do_not_grow_with_n(name):
    some, many = (Driver(name, draws=200, input="data").upload(awkward_file(rows)).payload for rows in (5000, 20_000))
    assert 0 < many < 1.2 * some
