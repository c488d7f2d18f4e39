"""What a person sees before scrolling."""

import numpy as np
import pandas as pd
import pytest

from ui.runtime import sitemap

WITHOUT_AN_ANSWER = ("lessons", "data", "classroom")
PAGES = [page for page in sitemap.PAGES if page not in WITHOUT_AN_ANSWER]
BOXES = """selector => [...document.querySelectorAll(selector)].map(node => node.getBoundingClientRect())
    .filter(box => box.height).map(box => [box.top, box.bottom])"""


def trial(rows=40):
    """Skewed times, overdispersed counts and an unclear status, so that the pages have something to warn of."""
    rng = np.random.default_rng(0)
    return pd.DataFrame(
        {
            "patient": np.arange(rows) + 101,
            "days": rng.lognormal(4, 1, rows).round(1),
            "cens": rng.integers(2, size=rows),
            "visits": rng.negative_binomial(1, 0.1, rows),
            "weight": rng.normal(70, 10, rows).round(1),
            "arm": rng.choice(["placebo", "drug"], rows),
        }
    ).to_csv(index=False)


def check_order_above_the_fold(visitor):
    boxes = [
        visitor.page.evaluate(BOXES, kind) for kind in (".bl-question", ".bl-answer", ".st-key-warnings .bl-warning")
    ]
    (question,), (answer,), warnings = boxes
    edges = [
        *question,
        *answer,
        *(edge for box in warnings for edge in box),
        *visitor.page.evaluate(BOXES, ".bl-chart")[0],
    ]
    assert edges == sorted(edges) and edges[-1] <= 768


@pytest.mark.parametrize("page", PAGES)
def test_answer_warnings_and_figure_are_in_view_and_the_answer_is_first_on_a_phone(visit, page):
    visitor = visit("" if page == sitemap.HOME else page)
    check_order_above_the_fold(visitor)
    if page not in ("coverage", "published", "mcmc"):
        visitor.upload(trial(), "trial.csv")
        assert "trial.csv" in visitor.page.locator(".bl-answer").inner_text()
        check_order_above_the_fold(visitor)

    visitor.page.set_viewport_size({"width": 390, "height": 844})
    visitor.page.wait_for_timeout(500)
    ((top, bottom),) = visitor.page.evaluate(BOXES, ".bl-answer")
    others = visitor.page.evaluate(BOXES, "[data-testid=stMain] :is(button, a, .bl-chart, .bl-table, .bl-warning)")
    assert top > 0 and bottom <= 844 and min(box[0] for box in others) >= bottom
    assert visitor.page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")
    assert all(chart.get_attribute("aria-label") for chart in visitor.page.locator(".bl-chart").all())
    assert sitemap.PAGES[page].question in visitor.text and visitor.errors == []
