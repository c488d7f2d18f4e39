import csv
import io

import pytest
from playwright.sync_api import expect

NAMES = [
    "**x**",
    "<b>x</b>",
    "$x$",
    "%{y}",
    "=1+1",
    "say \"a\" 'b'",
    "two\nlines",
    ":red[x] :smile: `c` [l](x)",
    "<img src=x onerror=document.title='ran'>",
]
# What Markdown or HTML would have made of those names.
RENDERED = "strong, em, code, img, a, .katex, span[style*=color], b b, td b, li b, p b, h2 b"


def odd_file():
    """Each name heads a column, is a group of the first column, and is a cell that is no number."""
    rows = [[name, *range(i, i + len(NAMES) - 1)] for i, name in enumerate(NAMES * 2)]
    csv.writer(text := io.StringIO()).writerows([["<b>title</b> **t**"], [], NAMES, *rows, [NAMES[1], *NAMES[1:]]])
    return text.getvalue()


def one_line(text):
    return " ".join(text.split())


def options(visitor, id):
    visitor.control(id).get_by_role("combobox").click()
    shown = visitor.page.get_by_role("option")
    shown.first.wait_for()
    assert shown.locator(RENDERED).count() == 0
    words = {one_line(word) for word in shown.all_inner_texts()}
    visitor.page.keyboard.press("Escape")
    return words


def test_users_text_stays_text(visit):
    visitor = visit("data", size=(1366, 1400))
    page, names = visitor.page, set(map(one_line, NAMES))
    visitor.upload(odd_file(), "**f** <b>.csv")
    assert page.locator(".bl-preview th b").all_inner_texts() == NAMES
    assert page.locator(".bl-preview tbody td:nth-child(2)").all_inner_texts()[: len(NAMES)] == NAMES
    page.locator(".bl-notes summary").click()
    assert "Your file: **f** <b>.csv" in visitor.text and "“<b>title</b> **t**”" in visitor.text
    for name in names - {"**x**"}:
        assert f"Column “{name}” was left as text" in one_line(visitor.text)

    visitor.unfold("Column types")
    assert options(visitor, "typed") == names
    visitor.choose("typed", "<b>x</b>")
    visitor.choose("type", "Number")
    assert "You have set <b>x</b> to number." in page.get_by_test_id("stSidebar").inner_text()
    visitor.choose("tool", "Filter rows")
    assert options(visitor, "filter") == names and names <= options(visitor, "values")
    for group in ("$x$", "**x**"):
        visitor.choose("values", group)
        page.keyboard.press("Escape")
    assert {"$x$", "**x**"} <= set(visitor.control("values").inner_text().split())
    visitor.click("Apply the filter")
    assert "Keep rows with “**x**” equal to “$x$” or “**x**”" in visitor.text
    assert page.locator(".bl-preview tbody tr").count() == 4

    visitor.upload("a,b\n1,2\n3,4,5\n", "$x$ **y**.csv")
    assert "“$x$ **y**.csv” could not be read" in visitor.text
    assert (
        page.locator(".st-key-page, .st-key-notices, [data-testid=stSidebarUserContent]").locator(RENDERED).count() == 0
    )
    assert page.title() != "ran" and page.url.endswith("?data=own&v=2") and not visitor.errors


def test_pasted_data_and_its_overrides_outlast_a_page_switch(visit):
    visitor = visit("data")
    page = visitor.page
    page.locator("textarea").fill("mass\n1,200\n950\n1,100\n")
    visitor.click("Use the pasted data")
    assert "“1,200” was read as 1200" in visitor.text
    visitor.unfold("How it is read")
    visitor.choose("decimal", "Comma: 1.234,5")
    cells = page.locator(".bl-preview tbody td:nth-child(2)")
    assert cells.all_inner_texts() == ["1.2", "950", "1.1"] and page.locator("textarea").is_visible()
    visitor.go("Five statisticians")
    assert "Mean of mass" in visitor.text
    visitor.go("Data")
    assert cells.all_inner_texts() == ["1.2", "950", "1.1"]
    assert page.locator("textarea").input_value().startswith("mass\n1,200")


def type_in_grid(visitor, id, *keys, at=(30, 50)):
    """The grid is a canvas, so this clicks at a point of it. Each text is typed in a cell, and Enter moves down."""
    page = visitor.page
    visitor.control(id).locator(".dvn-scroller").click(position={"x": at[0], "y": at[1]})
    for text in keys:
        page.wait_for_timeout(250)
        page.keyboard.press("Enter")
        editor = page.locator("#portal textarea")
        editor.fill(text)
        editor.press("Enter")
        editor.wait_for(state="detached")
    page.wait_for_timeout(400)


@pytest.mark.slow
def test_data_are_typed_and_a_cell_is_mended(visit):
    visitor = visit("data")
    visitor.choose("way", "Type")
    type_in_grid(visitor, "grid", "height", "172", "l68", "181", "175")
    visitor.click("Use the typed data")
    visitor.choose("tool", "Mend cells")
    type_in_grid(visitor, "cells", "168", at=(100, 78))
    visitor.click("Keep the changes")
    assert "Set row 2 of “height” to “168”" in visitor.text
    visitor.choose("tool", "Compute")
    visitor.page.get_by_label("Expression", exact=True).fill("height / 100")
    visitor.page.get_by_role("button", name="Add the column").click()  # with no Enter first
    expect(visitor.page.locator(".bl-preview tbody td:nth-child(3)")).to_have_text(["1.72", "1.68", "1.81", "1.75"])


PASTE = """([box, rows]) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", "x,note\\n" + `1.5,${"a".repeat(995)}\\n`.repeat(rows));
    box.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""


@pytest.mark.slow
def test_a_huge_paste_is_read_or_refused_with_the_true_limit(visit):
    visitor = visit("data")
    box = visitor.page.locator("textarea").element_handle()
    visitor.page.evaluate(PASTE, [box, 53_000])
    expect(visitor.page.get_by_text("larger than the limit of 50 MB")).to_be_visible()
    visitor.page.evaluate(PASTE, [box, 27_000])
    expect(visitor.page.locator(".bl-answer")).to_contain_text("27,000 rows and 2 columns")
    assert "Your pasted data" in visitor.text and not visitor.errors
