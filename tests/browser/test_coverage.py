import re

from playwright.sync_api import expect

import engine as bl


def samples(visitor):
    return int(re.search(r"In ([\d,]+) samples of", visitor.text)[1].replace(",", ""))


def test_results_accumulate_and_a_stopped_run_keeps_them(visit, monkeypatch):
    monkeypatch.setattr("harness.Visitor.goes_ahead", False)
    visitor = visit("coverage?study=cox&n=30&repeats=2000")
    page, begun = visitor.page, samples(visitor)
    page.get_by_role("button", name="Go ahead").click()
    for _ in range(3):
        expect(page.locator(".bl-answer").first).not_to_contain_text(f"In {samples(visitor):,} samples")
    assert page.locator(".st-key-chart-intervals").count() <= 2  # replaced charts must not pile up
    page.get_by_test_id("stMain").get_by_role("button", name="Stop").click()
    expect(page.get_by_role("button", name="Go ahead")).to_be_visible()
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
    stopped = samples(visitor)
    assert begun < stopped < 2000
    expected = bl.run_study(bl.CoxStudy(n=30), repeats=stopped, rng=1).table.at[0, "intervals"]
    assert visitor.table()["Binomial form"][-1] == f"{expected:,}"
