from dataclasses import replace

import pytest

import engine as bl
from driver import ROOT, Driver
from engine.studies.published import delicado, kim_lee
from engine.studies.published.table import SECTIONS
from ui.analyses.published.page_links import target

PAGE = "published"


def test_page_shows_the_papers_number_ours_and_the_misprint():
    page = Driver(PAGE)
    assert "Exact 95% interval, upper limit 0.741 0.751 0.7507 none ≠ differs, ✓ reference (note 1)" in page.text
    assert "Note 1. A misprint for 0.751" in page.text
    assert 3 in page.traces("gaps")["Differs, and matches its reference"]["x"]


def test_a_spoiled_row_with_a_remark_fails_on_top(monkeypatch):
    section = SECTIONS["hjort-sticks"]
    spoiled = [replace(row, ours=0.7) for row in section.compute(1, False)]
    monkeypatch.setitem(SECTIONS, "hjort-sticks", replace(section, compute=lambda seed, full: spoiled))
    page = Driver(PAGE, paper="hjort", result="hjort-sticks", seed=987)
    assert "✗ fails (note 1)" in page.text and "1 fails the check" in page.record.answer
    assert [note.kind for note in page.record.warnings] == ["failed_check"]


@pytest.mark.parametrize(
    ("section", "view", "published"),
    [
        ("efron-2012-correlation", "", (0.093, 0.751)),
        ("efron-2012-fdr", "", (0.152, 0.242)),
        ("efron-2011-table-2", "", (1.008, 1.765)),
        ("kim-lee-table-2", "", (1.021, 2.444)),
    ],
)
def test_a_link_shows_the_papers_interval(section, view, published):
    page, values = target(section, view)
    assert pytest.approx(published, rel=0.01, abs=0.01) in [
        tuple(row.interval) for row in Driver(page, **values).record.rows.values()
    ]


def test_hjorts_link_shows_his_posterior_mean():
    page, values = target("hjort-posterior", "mean")
    draws = Driver(page, **values).record.rows["Exact Bayes"].draws
    assert draws.mean == pytest.approx(4.375, abs=4 * draws.mean_error)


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
