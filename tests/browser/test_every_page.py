import pytest

from ui.runtime import sitemap

NAMES = ["<b>x</b> %{y}", "**x** $x$", "[a](http://a.invalid)"]


@pytest.mark.parametrize("page", [sitemap.HOME, "lessons", "data"])  # the first view's test takes the others
def test_page_fits_a_phone_and_calls_no_other_host(visit, page):
    visitor = visit("" if page == sitemap.HOME else page, size=(390, 844), theme="dark")
    assert sitemap.PAGES[page].question in visitor.text and visitor.errors == visitor.foreign_requests == []
    assert visitor.page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")
    assert all(chart.get_attribute("aria-label") for chart in visitor.page.locator(".bl-chart").all())


def test_users_text_shows_literally_in_charts_labels_and_tables(visit):
    rows = [f"{i % 7 + i / 10},{NAMES[1 + i % 2]}" for i in range(20)]
    visitor = visit("two_samples")
    visitor.upload("\n".join([f"{NAMES[0]},team", *rows]))
    chart = visitor.page.locator(".bl-chart").first.text_content()
    sidebar = visitor.page.get_by_test_id("stSidebar").inner_text()
    assert all(name in chart for name in NAMES) and all(name in sidebar for name in NAMES[1:])
    assert all(name in visitor.page.locator(".bl-table").first.inner_text() for name in NAMES[1:])
    assert visitor.page.locator("a[href*='a.invalid'], .katex").count() == 0


def test_controls_show_their_settings_after_a_page_switch(visit):
    visitor = visit("?data=faithful&stat=median&a=20&seed=7")
    for title in ("Bayesian bootstrap", "Choosing the prior", "Bayesian bootstrap"):
        visitor.go(title, section="Priors and models")
        shown = [visitor.control(id).locator("input").first.input_value() for id in ("data", "stat", "seed")]
        assert shown == ["Old Faithful eruptions", "Median", "7"] and "95%" in visitor.control("level").inner_text()
    assert visitor.control("a").locator("input:not([type=range])").input_value() == "20"
