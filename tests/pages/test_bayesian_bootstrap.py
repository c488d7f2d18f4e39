import numpy as np
import pytest
from reproduce import reproduce

from driver import Driver

PAGE = "bayesian_bootstrap"
FIVE = {"data": "five", "a": 3, "f0by": "set", "f0mean": 5, "f0sd": 2}
RIVALS = ("Rubin's bootstrap", "Efron's bootstrap", "Delta method")
VIEWS = ("chance", "bca", "cdf", "weights", "watch", "arrivals")


def test_exact_curve_lies_on_the_histogram():
    traces = Driver(PAGE, **FIVE, stat="probability", draws=100_000).traces("posterior")
    bars, exact = traces["In the 95% interval"], traces["Exact curve"]
    error = np.sqrt(bars["y"] / (100_000 * bars["width"]))
    assert np.all(np.abs(bars["y"] - np.interp(bars["x"], exact["x"], exact["y"])) < 4.5 * error)


def test_prior_is_drawn_with_the_area_of_a_observations():
    traces = Driver(PAGE, **FIVE).traces("prior")
    prior, data = traces["Prior, a = 3"], traces["Data, n = 5"]
    area = abs(np.trapezoid(prior["y"], prior["x"])) / np.diff(data["x"])[0]
    assert data["y"].sum() == pytest.approx(5) and 0.96 * 3 < area <= 3  # the axis takes in 96% of F0 or more


def test_correction_gives_hjort_the_exact_sd():
    page = Driver(PAGE, **FIVE, method="hjort", correction="bias_variance")
    assert page.record.rows["Hjort's bootstrap"].draws.sd == pytest.approx(0.9419, abs=5e-5)


def test_overlay_keeps_the_bootstrap_still_when_the_prior_moves():
    page = Driver(PAGE, view="bca")
    before, after = page.intervals, page.set("a", 100.0).intervals
    assert [name for name in before if before[name] != after[name]] == ["Exact Bayes"]
    assert list(before) == ["Exact Bayes", *RIVALS, "BCa", "Reflected", "Studentized"]
    assert page.traces("posterior").keys() >= {*RIVALS, *(f"{name}: interval" for name in RIVALS)}


def test_weight_plot_sets_the_three_side_by_side():
    page = Driver(PAGE, **FIVE, view="weights")
    efron, rubin = (page.traces(f"weights_{m}")[f"{m.title()}'s bootstrap"]["y"] for m in ("efron", "rubin"))
    assert efron == pytest.approx(efron.round()) and efron.sum() == pytest.approx(5)
    assert rubin.size == 5 and rubin.sum() == pytest.approx(5)


@pytest.mark.parametrize(
    "link",
    [
        {"a": 0},
        {"a": 0.0001, "stat": "skewness"},
        {"a": 1000, "stat": "median", "kind": "hpd"},
        {"data": "sim_coin", "stat": "category"},
        {"data": "sim_pairs", "stat": "ratio", "f0by": "set"},
        {"data": "discoveries", "f0": "poisson", "method": "hjort", "kind": "interpolated", "stat": "quantile"},
    ],
)
def test_every_view_copes(link):
    page = Driver(PAGE, draws=500, **link)
    for view in VIEWS:
        page.view(view)
        assert "nan" not in page.text.lower().split() and page.record.rows
        assert page.problems() == [] or view == "arrivals"


def test_constant_data_give_a_point_and_a_note():
    page = Driver(PAGE, a=0).upload("x\n7\n7\n7\n7\n7\n")
    for view in VIEWS:
        assert page.view(view).intervals["Exact Bayes"] == (7, 7)
    assert "BCa is undefined because nothing varies" in page.view("bca").text


def test_data_and_settings_survive_a_page_switch():
    page = Driver().upload("w\n" + "\n".join(map(str, range(20)))).set("a", 30.0)
    before = page.intervals
    assert page.go(PAGE).intervals["Exact Bayes"] == before["Exact Bayes"]
    assert page.go("five").intervals == before


def test_the_band_for_f_takes_a_chosen_range():
    shown = Driver("bayesian_bootstrap", draws=200, view="cdf", band_range=1, band_from=30, band_to=50)
    drawn = shown.traces("posterior_draws")["95% band, whole curve"]["x"]
    assert 30 <= drawn.min() < drawn.max() <= 50
    assert "band_from" in shown.record.link
    reproduce(shown.record)
    assert "must be above 30" in shown.set("band_to", 20.0).problems()[0]
