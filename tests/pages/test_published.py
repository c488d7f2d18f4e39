import pytest

import engine as bl
from driver import ROOT, Driver
from engine.studies.published import delicado, kim_lee
from engine.studies.published.table import SECTIONS
from ui.analyses.published.page_links import target

PAGE = "published"


def test_page_shows_the_papers_number_ours_and_the_misprint():
    page = Driver(PAGE)
    assert "Exact 95% interval, upper limit 0.741 0.7507 none ✗ differs (note 1)" in page.text
    assert "Note 1. A misprint for 0.751" in page.text
    assert 3 in page.traces("gaps")["Differs"]["x"]


def test_a_whole_paper_is_numbered_straight_through():
    page = Driver(PAGE, paper="hjort", result="all", seed=5)
    table = bl.reproduce([name for name in SECTIONS if name.startswith("hjort")], rng=5)
    assert f"{table['agrees'].sum()} of {len(table)} published numbers agree" in page.text
    assert f"{len(table)}. {table['quantity'].iloc[-1]}" in page.text


def test_table_2s_link_shows_its_numbers():
    row = bl.reproduce("kim-lee-table-2", rng=1).set_index("quantity").loc["Beta process, k = 1: 90% upper limit"]
    page, values = target(row.section, row["view"])
    assert Driver(page, **values).intervals["Beta process"][1] == pytest.approx(row.ours, abs=1e-4)


@pytest.mark.parametrize("name", SECTIONS)
def test_every_link_is_taken_whole_by_its_page(name, monkeypatch):
    monkeypatch.setattr(kim_lee, "QUICK_REPEATS", 2)
    monkeypatch.setattr(delicado, "_REPEATS", 2)
    monkeypatch.setattr(Driver, "goes_ahead", "table-1" not in name and "delicado" not in name)
    views = bl.reproduce(name, rng=1)["view"].unique()
    for view in views[:: 7 if len(views) > 4 else 1]:
        page, values = target(name, view)
        assert (ROOT / "pages" / f"{page}.py").exists()
        visit = Driver(page, **values)
        assert visit.problems() == [] and "is not valid" not in visit.text
        assert visit.app.session_state["visitor"].link == {}  # no setting went unread
