import numpy as np
import pytest

import engine as bl
from driver import Driver
from ui.runtime import jobs

PAGE = "coverage"


class Waiting(Driver):
    goes_ahead = False


class Finishing(Driver):
    """Stands in for the browser's timer, which keeps a long run going."""

    def run(self):
        super().run()
        return self.run() if any(button.label == "Stop" for button in self.app.button) else self


def kept(page):
    ((_, table),) = page.record.values.values()
    return table


def test_page_shows_the_engines_coverage_and_marks_every_miss():
    page = Finishing(PAGE, pop="normal", n=10, a=10, shift=2, repeats=20, seed=4)
    prior = bl.DirichletPrior(10, bl.population_guess("normal", 2))
    table = bl.run_study(bl.CoverageStudy("normal", n=10, prior=prior, with_estimate=True), repeats=20, rng=4).table
    assert kept(page).equals(table)
    assert page.traces("intervals")["Missed"]["x"].size == round(20 * (1 - table["coverage"]).sum())
    assert "clearly lower than stated for Exact Bayes and Hjort's bootstrap" in page.text
    assert (
        f"caught it {table['coverage'].iloc[-1]:.0%}" in page.record.answer and "Hjort (1991)" in page.record.methods[0]
    )


def test_fewer_repeats_are_the_start_of_more():
    page = Finishing(PAGE, study="cox", n=30, repeats=20)
    longer = page.traces("running")["Breslow's estimate"]["y"]
    assert np.array_equal(page.set("repeats", 10).traces("running")["Breslow's estimate"]["y"], longer[:10])


def test_a_long_run_shows_its_start_and_waits_for_a_go_ahead(monkeypatch):
    monkeypatch.setattr(jobs, "ASK_FROM", 0)
    page = Waiting(PAGE, study="cox", n=20, repeats=1000, seed=11)
    assert page.record.settings["Repeats"].endswith("of 1,000") and len(kept(page)) == 4
    begun = page.record.settings["Repeats"]
    assert page.run().record.settings["Repeats"] == begun
    stopped = page.click("Go ahead").click("Stop").record.settings["Repeats"]
    assert begun != stopped == page.run().record.settings["Repeats"]


def test_a_run_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(jobs, "REFUSE_FROM", 5)
    assert "Lower the repeats or n" in Waiting(PAGE, repeats=10_000).problems()[0]


@pytest.mark.parametrize(
    "link",
    [
        {"pop": "pairs", "stat": "ratio"},
        {"pop": "coin", "stat": "skewness", "n": 2},
        {"pop": "poisson", "stat": "probability", "a": 0},
        {"study": "estimates", "quantity": "proportion_difference", "n": 5},
        {"study": "delicado", "part": "table", "n": 20},
        {"study": "delicado", "part": "exponential", "n": 20, "view": "to_assumed"},
    ],
)
def test_other_settings_give_a_result_without_a_bare_nan(link):
    page = Finishing(PAGE, repeats=10, **link)
    assert page.problems() == [] and len(kept(page)) and "nan" not in page.text.lower().split()


def test_the_command_carries_the_settings():
    page = Finishing(PAGE, study="cox", n=30, repeats=10, view="command")
    assert page.app.code[0].value == "bootlab study cox --baseline discrete --n 30 --beta 1 --level 0.95 --seed 1"
