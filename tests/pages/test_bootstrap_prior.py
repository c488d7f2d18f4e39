import numpy as np
import pytest

import engine as bl
from driver import Driver

PAGE = "bootstrap_prior"
CURVES = {"Prior", "Likelihood of the other rows", "Posterior", "Flat-prior posterior"}


def csv(values):
    return "x\n" + "\n".join(map(str, values))


def test_page_shows_the_engines_numbers_and_all_four_curves():
    page = Driver(PAGE, m=20, sd=70, method="direct", level=0.9, seed=7)
    speed = bl.load_example("michelson")["speed"]
    result = bl.bootstrap_prior(speed, 20, model=bl.NormalLocation(70), method="direct", draws=4000, rng=7)
    assert page.intervals["Posterior"] == result.posterior.interval(0.9)
    traces = page.traces("distributions")
    assert all(np.trapezoid(traces[name]["y"], traces[name]["x"]) == pytest.approx(1, abs=0.01) for name in CURVES)
    assert page.traces("points")["In the prior"]["x"].tolist() == sorted(speed[result.chosen == 1])


def test_the_ends_of_m_are_the_flat_prior_and_the_smoothed_bootstrap():
    page = Driver(PAGE, m=0)
    assert page.intervals["Posterior"] == page.intervals["Flat-prior posterior"] and "prior is flat" in page.text
    page.set("m", 100)
    assert page.intervals["Posterior"] == page.intervals["Prior"] and "smoothed bootstrap, reflected" in page.text


def test_m_of_one_is_explained_and_nothing_is_lost():
    page = Driver(PAGE, m=20)
    before = page.intervals
    assert "With m = 1 every resample is the same" in page.set("m", 1).problems()[0]
    assert page.set("m", 20).intervals == before


def test_the_exponential_is_pivotal_only_and_says_why():
    page = Driver(PAGE, data="aircondit", method="direct").set("model", "Shifted exponential")
    assert page.widgets("method") == [] and "resampling fails for a minimum" in page.text
    assert page.problems() == [] and "Posterior" in page.intervals


def test_averaging_marks_how_often_each_point_was_used():
    page = Driver(PAGE, model="scale", pick="random", average=20, m=50, draws=500)
    assert page.traces("points")["In the prior"]["y"].mean() == pytest.approx(0.5)
    assert "Standard deviation of speed" in page.text


def test_no_overlap_is_named():
    page = Driver(PAGE).upload(csv([*np.linspace(0, 1, 60), 900])).set("sd", 0.3)
    assert "have no overlap" in page.text


@pytest.mark.parametrize(("values", "cause"), [([7] * 9, "no spread to smooth"), ([1], "only 1 usable row")])
def test_hopeless_data_are_named(values, cause):
    assert cause in Driver(PAGE).upload(csv(values)).problems()[0]


def test_the_check_tells_a_wrong_sd_from_the_right_one():
    page = Driver(PAGE, view="check")
    assert "No sign of a wrong likelihood" in page.text
    assert "looks wrong" in page.set("sd", 40.0).text
    traces = page.traces("check")
    assert traces["Your data"]["y"].max() > traces["If the model is right"]["y"].max()


def test_the_figures_do_not_grow_with_the_data():
    page = Driver(PAGE, data="sim_normal", n=10_000, draws=200)
    assert max(trace["x"].size for chart in ("points", "distributions") for trace in page.traces(chart).values()) <= 300


def test_an_assumed_value_from_the_data_warns_until_it_is_changed():
    page = Driver(PAGE)
    assert page.record.warnings == [] and "series, of 1882" in page.text
    page.upload(csv(np.random.default_rng(1).normal(170, 10, 60).round(1)))
    assert [note.kind for note in page.record.warnings] == ["fitted_prior"]
    assert page.set("sd", 10.0).record.warnings == []
    assert [note.kind for note in page.set("sd", 2.0).record.warnings] == ["lack_of_fit"]
    assert page.click("Bootstrap all the rows").record.warnings == []
