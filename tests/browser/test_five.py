import harness

CSV = "weight\n" + "\n".join(str(50 + (i * 37 % 23) ** 1.3) for i in range(25))


def test_cold_deep_link_upload_and_moving_a(visit):
    with harness.server() as cold:
        visitor = visit("?a=2&level=0.9", url=cold.url)
        assert "90% from" in visitor.text
        visitor.upload(CSV)
        assert "The answer: interval" in visitor.traces("distributions")
        visitor.type("a", 2)
        before = visitor.traces("distributions")
        visitor.slide("a", 4)
        after = visitor.traces("distributions")
    intervals = [name for name in after if name.endswith(": interval")]
    assert len(intervals) == 5 and "Mean of weight" in visitor.text
    moved = [name for name in intervals if after[name] != before[name]]
    assert moved == ["Exact Bayes: interval", "Hjort's bootstrap: interval"]
    assert "level=0.9" in visitor.page.url and "weight" not in visitor.page.url


def test_the_main_figure_comes_ahead_of_the_page_and_can_do_without(visit):
    visitor, shown = visit("?v=2&a=5"), "document.querySelector('.bl-chart').shown"
    with visitor.page.expect_request("**/bootlab/figures/**") as asked:
        visitor.slide("a")
    moved = visitor.page.evaluate(shown)
    assert visitor.page.request.get(asked.value.url).text().split("\n")[2] == moved
    visitor.page.route("**/bootlab/figures/**", lambda route: route.abort())
    visitor.slide("a")
    assert visitor.page.evaluate(shown) != moved
    visitor.slide("a", -1)
    assert visitor.page.evaluate(shown) == moved
