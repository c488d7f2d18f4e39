import numpy as np
import pytest
from playwright.sync_api import expect

_RECORD = """stage => new Promise((done) => {
  const seen = [], look = () => {
    const curves = [...stage.querySelectorAll(".curve")].map((curve) => curve.getAttribute("d"));
    seen.push([stage.querySelector(".status b").textContent, curves.join()]);
    if (new Set(seen.map(([words]) => words)).size > 2) done(seen); else requestAnimationFrame(look);
  };
  look();
})"""


def start(page):
    page.locator(".bl-play").press("Enter")
    # On a slow machine any job may count as heavy.
    ready = page.locator(".stage input:enabled")
    expect(ready.or_(page.get_by_role("button", name="Go ahead"))).to_be_visible()
    if not ready.count():
        page.keyboard.press("Enter")
    ready.wait_for()
    return page.locator(".stage")


def pictures_and_values(stage):
    seen = stage.evaluate(_RECORD)
    return len({picture for _, picture in seen}), len({words for words, _ in seen})


def check_gliding(visitor):
    """Play covers the main figure, moves nothing else, keeps its axes, and sends nothing to the server."""
    page = visitor.page
    table, answer = page.locator(".bl-table").first.bounding_box(), page.locator(".bl-answer").inner_text()
    expect(page.locator(".bl-play")).to_be_in_viewport(ratio=1)
    assert page.locator(".st-key-player").count() == 0
    stage = start(page)
    expect(stage).to_be_in_viewport(ratio=0.99)
    assert abs(stage.bounding_box()["y"] - page.locator(".bl-chart").first.bounding_box()["y"]) < 1

    page.evaluate("""() => {
        const send = WebSocket.prototype.send;
        window.sent = 0;
        WebSocket.prototype.send = function (message) { window.sent++; send.call(this, message); };
    }""")
    ticks = stage.locator(".tick").evaluate_all("all => all.map(tick => tick.outerHTML)")
    pictures, values = pictures_and_values(stage)
    assert pictures > values and page.evaluate("window.sent") == 0
    assert ticks and stage.locator(".tick").evaluate_all("all => all.map(tick => tick.outerHTML)") == ticks
    assert "The answer above is for" in stage.inner_text() and page.locator(".bl-answer").inner_text() == answer
    assert abs(page.locator(".bl-table").first.bounding_box()["y"] - table["y"]) < 1 and visitor.errors == []
    return stage


def test_play_glides_obeys_the_keyboard_and_reduced_motion_and_yields_to_a_changed_setting(visit):
    visitor = visit()
    page, stage = visitor.page, check_gliding(visitor)
    page.emulate_media(reduced_motion="reduce")
    for key in ("Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(stage.locator(".status b")).to_have_text("Showing a = 0")
    expect(stage.locator(".toggle")).to_have_text("Play")
    stage.locator(".toggle").press("Space")
    pictures, values = pictures_and_values(stage)
    assert pictures == values
    for key in ("Tab", "Tab", "Tab", "End"):
        page.keyboard.press(key)
    expect(stage.get_by_role("slider", name="Prior sample size a")).to_have_attribute("aria-valuetext", "a = 700")
    page.keyboard.press("Escape")
    expect(page.locator(".bl-play")).to_be_focused()
    expect(start(page).locator(".status b")).to_have_text("Showing n = 5")

    name = "<img src=x onerror=alert(1)>"
    visitor.upload("\n".join([name, *map(str, np.random.default_rng(1).normal(50, 5, 5000).round(3))]))
    expect(stage).to_be_hidden()
    assert name in start(page).locator("svg").text_content() and stage.locator("img").count() == 0
    assert "Only 500 of the 5,000 rows" in stage.inner_text() and visitor.errors == []


@pytest.mark.parametrize("path", ["survival", "bootstrap_prior"])
def test_play_glides_on_the_other_pages(visit, path):
    check_gliding(visit(path))
