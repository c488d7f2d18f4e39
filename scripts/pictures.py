"""Takes the manual's pictures by following its tutorial in Chromium: `python -m scripts.pictures`."""

from pathlib import Path

from tests.support import harness

DOCS = Path(__file__).parents[1] / "docs"
TUTORIAL = DOCS / "tutorial"


def main() -> None:
    with harness.server() as server, harness.chromium() as browser:
        visitor = harness.Visitor(browser, server.url).open()
        visitor.screenshot(DOCS / "screenshot.png")

        visitor.go("Data")
        visitor.upload((TUTORIAL / "seedlings.csv").read_bytes(), "seedlings.csv")
        visitor.screenshot(TUTORIAL / "read.png")

        page = visitor.page
        with visitor.rerun():
            page.get_by_text("Recode or merge").click()
        page.get_by_test_id("stMultiSelect").get_by_role("combobox").click()
        visitor.click("ctrl", role="option")
        page.keyboard.press("Escape")
        page.get_by_label("New label").fill("control")
        with visitor.rerun():
            page.keyboard.press("Enter")
        visitor.screenshot(TUTORIAL / "merge.png")
        with visitor.rerun():
            page.get_by_role("button", name="Recode", exact=True).click()

        visitor.click("Two groups", role="link")
        page.mouse.move(0, 0)
        visitor.screenshot(TUTORIAL / "answer.png")

        visitor.click("Take home")
        page.get_by_role("button", name="Report with figures").wait_for()
        visitor.screenshot(TUTORIAL / "take-home.png")


if __name__ == "__main__":
    main()
