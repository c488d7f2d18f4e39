import numpy as np
import pandas as pd
import pytest

import engine as bl
from driver import Driver, plain

TRIAL = pd.DataFrame(
    {
        "sex": list("fm") * 30,
        "arm": np.repeat(["low", "placebo", "high"], 20),
        "score": (np.random.default_rng(0).normal(size=60) + np.repeat([0.5, 0, 3], 20)).round(2),
    }
)


def test_an_upload_is_compared_with_its_control_group_and_without_a_prior():
    page = Driver("groups").upload(TRIAL.to_csv(index=False))
    assert "(high − placebo)" in plain(page.record.answer) and "of 2 differences" in plain(page.record.answer)
    theirs = bl.compare_groups(TRIAL["score"], TRIAL["arm"], draws=4000, rng=1).estimates(reference="placebo")["high"]
    assert page.record.values["high − placebo: lower limit"][1] == pytest.approx(theirs.interval.low)
    assert page.record.values["high: chance of being the largest"][1] == 1 and not page.record.warnings


def test_with_a_prior_the_posterior_leads_and_pulls_the_groups_together():
    pulled, plainly = (Driver("groups", v=2, a=a, contrasts="pairs") for a in (30, 0))
    sizes = [abs(page.record.values["horsebean − casein: estimate"][1]) for page in (pulled, plainly)]
    assert "exact Bayes" in plain(pulled.record.answer) and "of 15 differences" in plain(pulled.record.answer)
    assert sizes[0] < sizes[1] / 2 and sizes[1] == pytest.approx(163.38, abs=0.01)


def test_intervals_that_ignore_each_other_warn_and_can_be_mended():
    page = Driver("groups", v=2, together=0)
    assert "many_comparisons" in [note.kind for note in page.record.warnings]
    assert "many_comparisons" not in [note.kind for note in page.click("Make them hold together").record.warnings]
