"""Each step opens cleanly, and shows what it tells the reader to notice."""

import numpy as np
import pytest

from driver import Driver
from ui.analyses.lessons.curriculum import GUIDE, STEPS, step_link
from ui.runtime import sitemap


def step(id, **changes):
    page, link = step_link(id)
    return Driver(page, **(link | changes))


def width(interval):
    return interval[1] - interval[0]


@pytest.mark.parametrize("id", STEPS)
def test_step_opens_with_every_setting_used(id):
    page = step(id)
    assert page.problems() == [] and "not valid" not in page.text and page.record.charts
    assert page.app.session_state["visitor"].link == {} and f"Step {id[-1]} of" in page.text


def test_guide_reaches_every_other_page():
    assert set(GUIDE.values()) == sitemap.PAGES.keys() - {"lessons"}


def test_the_five_meet_as_n_grows():
    few, many = (np.array(list(step(id).intervals.values())) for id in ("2.1", "2.2"))
    assert np.ptp(many, axis=0).max() / width(many[-1]) < np.ptp(few, axis=0).max() / width(few[-1]) / 2


def test_a_wrong_prior_misses_and_is_flagged():
    covers = [low < 10 < high for low, high in step("3.1").intervals.values()]
    assert covers == [False, False, True, True, True]
    assert "conflict" in step("3.3").text


def test_a_heavy_prior_hides_the_drugs_effect():
    light, heavy = (list(step(id).record.rows.values())[-1].draws.mean for id in ("4.1", "4.3"))
    assert abs(heavy) < abs(light) / 3


def test_jeffreys_and_bca_agree_for_the_correlation_and_part_for_the_eigenratio():
    def gap(id):
        rows = {label.split()[0].rstrip(","): row.draws for label, row in step(id).record.rows.items()}
        return (rows["Bayes"].median - rows["BCa"].median) / rows["Bayes"].sd

    assert abs(gap("5.1")) < 0.1 and gap("5.3") > 0.25


def test_a_wrong_sd_sets_the_posteriors_apart():
    right, wrong = ([width(limits) for limits in step(id).intervals.values()] for id in ("6.1", "6.2"))
    assert right[0] == pytest.approx(right[1], rel=0.1) and wrong[0] > 1.3 * wrong[1]
