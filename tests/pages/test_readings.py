"""The reader's other readings, as one click on a page."""

import pytest

from driver import Driver


def click(page, start):
    return page.click(next(button.label for button in page.app.button if button.label.startswith(start)))


def overrides(page):
    return page.record.visitor.chosen.overrides


@pytest.mark.slow
def test_a_warning_on_an_analysis_page_is_mended_in_one_click():
    page = Driver("five").upload(b"score\n41\n52\n63\n44\n\n50")
    assert "stands apart" in page.text
    page.click("Leave out line 7 (4 rows)")
    assert overrides(page) == {"skip_rows": [7]} and "stands apart" not in page.text


@pytest.mark.slow
def test_the_click_mends_the_column_that_the_page_uses():
    page = Driver("five").upload(b"a,b\n1,5\n-99,6\n3,999\n4,7\n2,8").set("x", "b")
    assert overrides(click(page, "Use the other reading")) == {"missing": ["999"]}


@pytest.mark.slow
def test_the_data_page_previews_each_other_reading():
    page = Driver("data").upload(b"Annual income\n34 120\n45 935\n51 528")
    assert "3 rows and 2 columns" in page.text
    assert any(button.label.endswith("` 34 | 120 `") for button in page.app.button)
    assert overrides(page.click("Use this reading")) == {"separator": " "}
