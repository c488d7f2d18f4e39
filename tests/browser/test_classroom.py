import csv
import io
import re
import subprocess
import sys
import xml.etree.ElementTree as xml

import pytest
from playwright.sync_api import expect

import harness

PAGE = "bayesian_bootstrap"


def column(name, values):
    return f"{name}\n" + "\n".join(map(str, values))


def attributes(locator, name):
    return [float(value) for value in locator.evaluate_all(f"all => all.map(one => one.getAttribute('{name}'))")]


def test_step_through(visit):
    page = visit(f"{PAGE}?data=five&view=watch").page
    efron = page.locator("[data-method=efron]")
    for count in ("1", "10", "100", "1,000"):
        page.get_by_role("button", name=f"Draw {count} more").click()
    expect(page.locator(".status")).to_have_text("Showing draw 1,112 of 1,112")
    for method in ("efron", "rubin", "hjort"):
        assert sum(attributes(page.locator(f"[data-method={method}] [data-count]"), "data-count")) == 1112

    efron.locator("[data-count]").first.dispatch_event("click")
    expect(page.locator(".status")).not_to_have_text("Showing draw 1,112 of 1,112")
    # The lowest bar holds small means, which the weights on show must give.
    weights, places = (attributes(efron.locator("circle"), name) for name in ("data-weight", "cx"))
    ticks = attributes(efron.locator(".weights line[stroke-width='2']"), "x1")
    points = [dict(zip([round(t + 4) for t in ticks], [1, 2, 3, 4, 10], strict=True))[round(p)] for p in places]
    shown = float(efron.locator(".value").inner_text().split()[-1])
    assert shown < 2 and shown == pytest.approx(sum(w * p for w, p in zip(weights, points, strict=True)) / 5)

    page.get_by_role("button", name="Start again").click()
    page.get_by_role("button", name="Play").press("Enter")
    expect(page.locator(".status")).to_have_text(re.compile(r"of ([4-9]|\d\d+)$"))


def test_prior_gives_way(visit):
    page = visit(f"{PAGE}?data=five&a=5&view=arrivals").page
    expect(page.locator(".status")).to_contain_text("After 0 observations the prior carries 100%")
    start = page.locator(".posterior").get_attribute("points")
    page.get_by_role("button", name="Play").click()
    expect(page.locator(".status")).to_contain_text("After 5 observations the prior carries 50%")
    assert page.locator(".posterior").get_attribute("points") != start


def test_shared_link_shows_the_same_numbers(visit):
    teacher = visit()
    teacher.choose("data", "Old Faithful eruptions")
    teacher.choose("stat", "Trimmed mean")
    teacher.type("a", 7.5)
    teacher.slide("level", -1)
    teacher.click("New draws")
    teacher.click("Share")
    link = teacher.page.get_by_test_id("stCode").inner_text().strip()
    assert link == teacher.page.url and "stat=trimmed_mean" in link
    assert visit(link.removeprefix(teacher.url)).table() == teacher.table()


def test_two_visitors_at_once_keep_to_their_own_data(visit):
    def command(port):
        return [sys.executable, "-m", "bootlab", "--classroom", "--host=127.0.0.1", f"--port={port}", "--no-browser"]

    with harness.server(command, cwd=harness.ROOT / "tests") as classroom:
        ann, bob = visit(url=classroom.url), visit(url=classroom.url)
        ann.upload(column("salary", range(100, 120)), "same.csv")
        assert "salary" not in bob.page.content()
        bob.upload(column("dosage", range(20)), "same.csv")
        ann.slide("a")
        assert ann.table()["Delta method"][0].startswith("109.5") and "dosage" not in ann.page.content()
        assert bob.table()["Delta method"][0].startswith("9.5") and "salary" not in bob.page.content()
        ann.click("Share")
        assert "does not carry your data" in ann.page.get_by_test_id("stPopoverBody").inner_text()
        assert "salary" not in ann.page.url and "same" not in ann.page.url
        log = classroom.log()
    assert "anyone on this network can connect" in log and f"Students open {classroom.url}" in log and "█" in log


def test_upload_and_settings_survive_a_page_switch(visit):
    visitor = visit()
    visitor.upload(column("w", [3, 1, 4, 1, 5, 9, 2, 6]))
    visitor.slide("a", 2)
    before = visitor.table()
    visitor.go("Bayesian bootstrap", section="Priors and models")
    # Each table rounds its rows alike, so the last digit may differ.
    here, there = ([float(cell.split()[0]) for cell in table["Exact Bayes"]] for table in (visitor.table(), before))
    assert here == pytest.approx(there, abs=0.0051)
    visitor.go("Five statisticians")
    assert visitor.table() == before


def test_each_kind_of_download(visit, tmp_path):
    visitor = visit("?draws=500")
    visitor.click("Take home")

    def download(name):
        with visitor.page.expect_download() as started:
            visitor.page.get_by_role("button", name=name).click()
        started.value.save_as(path := tmp_path / started.value.suggested_filename)
        return path

    def records(name):
        return list(csv.DictReader(io.StringIO(download(name).read_text(encoding="utf-8-sig"))))

    draws = [row for row in records("Draws and their weights") if row["result"] == "Exact Bayes"]
    mean = float(records("Summary")[0]["mean"])
    assert len(draws) == 500 and sum(float(r["value"]) * float(r["weight"]) for r in draws) == pytest.approx(mean)
    printed = subprocess.run([sys.executable, download("Script")], capture_output=True, text=True, check=True).stdout
    assert printed.startswith(f"Exact Bayes: mean {mean:.10g}")
    assert download("Figure 1 as PNG").read_bytes().startswith(b"\x89PNG")
    assert "Hjort's bootstrap" in "".join(xml.parse(download("Figure 1 as SVG")).getroot().itertext())

    report = download("Report")
    visitor.context.set_offline(True)
    visitor.page.goto(report.as_uri())
    expect(visitor.page.locator(".js-plotly-plot").first.locator(".scatterlayer .trace")).to_have_count(10)
    words = visitor.page.inner_text("main")
    assert all(part in words for part in ("Seed", "Bootlab version", "River lengths", "fitted to these same data"))


def test_heavy_work_can_be_stopped_or_abandoned(visit, monkeypatch):
    monkeypatch.setattr(harness.Visitor, "goes_ahead", False)
    visitor = visit(f"{PAGE}?data=sim_normal&n=500&stat=mad&draws=1000000")
    for leave in (lambda: visitor.click("Stop"), lambda: visitor.choose("stat", "Median")):
        assert "This will take about" in visitor.text
        visitor.page.get_by_role("button", name="Go ahead").click()
        expect(visitor.page.get_by_text("Working: about")).to_be_visible()
        leave()
    assert "Exact Bayes" in visitor.table()


def test_projector_switch_enlarges_type_and_lines(visit):
    visitor = visit()

    def sizes():
        style = "(node, name) => parseFloat(getComputedStyle(node)[name])"
        parts = ((".bl-say", "fontSize"), (".xtick text", "fontSize"), (".js-line", "strokeWidth"))
        return [visitor.page.locator(part).first.evaluate(style, name) for part, name in parts]

    before = sizes()
    with visitor.rerun():
        visitor.control("projector").locator("input").press("Space")
    assert all(large >= 1.2 * small for small, large in zip(before, sizes(), strict=True))
