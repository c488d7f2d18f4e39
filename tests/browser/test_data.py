import csv
import io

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
    assert page.title() != "ran" and "?" not in page.url and not visitor.errors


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
    assert "mean of mass" in visitor.text
    visitor.go("Data")
    assert cells.all_inner_texts() == ["1.2", "950", "1.1"]
    assert page.locator("textarea").input_value().startswith("mass\n1,200")
