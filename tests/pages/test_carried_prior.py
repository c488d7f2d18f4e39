"""A prior from Choosing the prior reaches the pages where it applies, and their scripts."""

import numpy as np
import pytest

import engine as bl
from driver import Driver
from ui.exports.script import script

pytestmark = pytest.mark.slow
CARRY = "Use this prior on the other pages"


def test_both_groups_get_it_whatever_they_had_and_the_script_keeps_it():
    page = Driver("two_samples", v=2, data="michelson", draws=500, a2=3, f0by2="fit").go("prior_choice").click(CARRY)
    page.go("two_samples")
    michelson, shown = bl.load_example("michelson"), {id: value for id, (_, value) in page.record.shown.items()}
    prior = bl.prior_from_data(michelson.where(shown["group"], 1)[shown["x"]])
    x, y = (michelson.where(shown["group"], shown[id])[shown["x"]] for id in ("first", "second"))
    expected = bl.two_sample(x, y, "mean", method="exact", priors=(prior, prior), draws=500, rng=1).interval(0.95)
    assert (shown["a"], shown["a2"]) == (20, 20) and page.intervals["Exact Bayes"] == pytest.approx(tuple(expected))
    exec(script(page.record), names := {})
    np.testing.assert_array_equal(
        names["results"]["Exact Bayes"][0].values, page.record.rows["Exact Bayes"].draws.values
    )


def test_two_columns_get_it_and_the_one_that_gave_it_is_warned_of():
    page = Driver("prior_choice", v=2, draws=200).upload(bl.load_example("students").frame.to_csv(index=False))
    page.set("origin", "Earlier data").click(CARRY).go("two_samples")
    assert "doesn't apply to their differences" in page.set("paired", True).text
    page.set("paired", False)
    assert [page.record.shown[id][1] for id in ("a", "f0by", "a2", "f0by2")] == [22, "carried"] * 2
    assert "fitted_prior" in {note.kind for note in page.record.warnings}


def test_regression_takes_its_size_only_for_the_same_column():
    page = Driver("regression", v=2, draws=200, a=1).go("prior_choice", v=2, data="cars", x="dist", a=30, draws=200)
    page.click(CARRY).go("regression")
    assert page.record.shown["a"][1] == 30 and "a=30" in script(page.record)
    page.set("response", "speed")
    assert page.record.shown["a"][1] == 5 and "doesn't apply to this response" in page.text
