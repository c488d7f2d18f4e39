import numpy as np
import pytest

import engine as bl
from driver import Driver
from ui.shared.statistic import OF_ONE_COLUMN, OF_PAIRS

WITH_PRIOR = {"Exact Bayes", "Hjort's bootstrap"}
CSV = "id,height,team\n" + "".join(f"{i},{h},{'ab'[i % 2]}\n" for i, h in enumerate([3, 1, 4, 1.5, 9, 2.6, 5, 3.5]))


def changed(before, after):
    return {name for name in before if before[name] != after[name]}


def test_page_shows_the_engines_numbers():
    page = Driver(data="five", a=3, f0by="set", f0mean=5, f0sd=2, level=0.9, seed=7)
    prior = bl.DirichletPrior(3, bl.prior_guess("normal", mean=5, sd=2))
    assert page.intervals["Exact Bayes"] == bl.one_sample([1, 2, 3, 4, 10], prior=prior, rng=7).interval(0.9)
    assert len(page.intervals) == 5


def test_a_moves_only_the_two_that_use_the_prior():
    page = Driver()
    before = page.intervals
    assert changed(before, page.set("a", 50.0).intervals) == WITH_PRIOR


def test_every_interval_widens_with_the_level_and_they_nest():
    page = Driver(level=0.8)
    narrow, wide = page.intervals, page.set("level", 0.99).intervals
    assert all(wide[name][0] < low and high < wide[name][1] for name, (low, high) in narrow.items())


def test_seed_stays_until_new_draws_are_asked_for():
    page = Driver()
    before = page.intervals
    assert page.run().intervals == before
    assert changed(before, page.click("New draws").intervals) == before.keys() - {"Delta method"}
    assert page.record.link["seed"] == "2"


@pytest.mark.parametrize("statistic", OF_ONE_COLUMN | OF_PAIRS)
def test_every_statistic_gives_five_finite_intervals(statistic):
    page = Driver(data="cars", stat=statistic, draws=500)
    assert page.problems() == []
    assert np.isfinite(list(page.intervals.values())).all() and len(page.intervals) == 5


def test_simulated_data_mark_the_true_value():
    chart = Driver(data="sim_exponential", stat="median").record.charts[0]
    assert chart.layout["shapes"][0]["x0"] == pytest.approx(np.log(2))


def test_smaller_n_widens_the_intervals_and_says_which_rows_are_used():
    page = Driver(data="faithful")
    full = np.ptp(page.intervals["Rubin's bootstrap"])
    assert np.ptp(page.set("n", 20).intervals["Rubin's bootstrap"]) > 2 * full
    assert "Using 20 of the 272 rows" in page.text


def test_upload_starts_on_a_measurement_and_keeps_its_names_out_of_the_link():
    page = Driver().upload(CSV).set("stat", "Probability of a range").set("from", 2.5)
    assert "Share with height from 2.5" in page.text
    assert page.record.link == {"stat": "probability", "seed": "1", "v": "2"}


def test_text_column_offers_a_categorys_probability():
    page = Driver().upload(CSV).set("x", "team")
    assert page.record.rows["Delta method"].draws.mean == 0.5


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("x,y\n1,1\n", "only 1 usable row"),
        ("x\n1.2\n<0.5\n3\n", "row 2 holds “<0.5”"),
        ("x\n1\ninf\n3\n", "row 2 is infinite"),
    ],
)
def test_bad_column_is_named_beside_the_control(content, cause):
    page = Driver().upload(content)
    assert cause in page.problems("sidebar")[0]


def test_rows_left_out_are_counted():
    assert "1 of 5 rows left out: age is missing" in Driver().upload("age,b\n1,1\n,1\n3,1\n4,1\n8,1\n").text


@pytest.mark.parametrize(
    ("id", "bad", "cause"), [("a", -2.0, "must be 0 or more, not -2"), ("f0sd", 0.0, "must be above 0, not 0")]
)
def test_bad_prior_is_named_and_nothing_is_lost(id, bad, cause):
    page = Driver(f0by="set", level=0.8, seed=4)
    before, good = page.intervals, page.widgets(id)[-1].value
    assert cause in page.set(id, bad).problems("sidebar")[0]
    assert page.set(id, good).intervals == before


def test_invalid_link_value_falls_back_with_a_notice():
    page = Driver(a="-1", stat="<b>mode</b>", level="nan", data="nothing", v=2)
    assert page.intervals == Driver().intervals
    assert page.text.count("is not valid") == 3 and "“<b>mode</b>”" in page.text and "“nothing”" in page.text


def test_growth_view_shows_a_wrong_prior_giving_way_only_if_a_grows_slowly():
    page = Driver(data="sim_normal", f0by="set", f0mean=14, view="growth")
    gaps = {name: trace["y"] for name, trace in page.traces("disagreement").items()}
    assert gaps["a stays fixed"][-1] < gaps["a stays fixed"][0] / 2
    assert gaps["a grows as n"][-1] > 2 * gaps["a grows as n"][0]
    assert gaps["Monte Carlo noise floor"].max() < gaps["a grows as √n"].min()
