import pytest
from reproduce import reproduce
from scipy import stats

import engine as bl
from driver import Driver

MICHELSON = bl.load_example("michelson")
CARRY = "Use this prior on the other pages"


def page(**link):
    return Driver("prior_choice", **{"draws": 500, **link})


def exact(x, prior):
    return bl.one_sample(x, prior=prior, draws=500, rng=1).interval()


def test_an_earlier_group_sets_the_prior_and_leaves_the_data():
    shown = page()
    prior = bl.prior_from_data(MICHELSON.where("experiment", 1)["speed"])
    assert shown.intervals["Exact Bayes"] == exact(MICHELSON.where("experiment", 2, 3, 4, 5)["speed"], prior)
    assert "The prior conflicts with the data" in shown.text
    assert "conflicts" not in shown.set("old", "2").text


def test_one_click_carries_the_prior_and_its_data_to_another_page_and_back():
    shown = page()
    before = shown.intervals
    assert "The other pages now use a = 20" in shown.click(CARRY).text
    assert shown.intervals == before
    assert shown.go("five").set("draws", 500).intervals["Exact Bayes"] == before["Exact Bayes"]
    assert not shown.go("data").problems()
    assert shown.go("prior_choice").intervals == before


def test_earlier_data_from_another_column():
    students = bl.load_example("students")
    shown = page(data="students", origin="earlier", law="normal")
    assert shown.intervals["Exact Bayes"] == exact(
        students["mechanics"], bl.prior_from_data(students["vectors"], "normal")
    )


def test_a_second_file_outlasts_a_page_switch_and_stays_out_of_the_link():
    shown = page(data="five", origin="earlier")
    assert "Choose the file of earlier data" in shown.problems()[0]
    shown.app.file_uploader(key="earlier_file").set_value(("old.csv", b"first,secret\n1,3\n2,5\n4,9\n", "text/csv"))
    expected = exact([1, 2, 3, 4, 10], bl.prior_from_data([3, 5, 9]))
    assert shown.run().set("old_column", "secret").intervals["Exact Bayes"] == expected
    assert "secret" not in str(shown.record.link)
    assert shown.go("five").go("prior_choice").intervals["Exact Bayes"] == expected


def test_the_moment_fit_needs_a_first():
    shown = page(data="five", origin="moments", a=4)
    assert "mean 4.00, sd 3.95" in shown.text  # √(12.5 × 5/4)
    assert "skewness" in shown.set("family", "Shifted gamma").record.settings["Prior guess F0"]
    assert "needs a above 0" in shown.set("a", 0.0).problems()[0]


def test_an_estimate_can_be_used_as_a():
    shown = page(data="discoveries", a_by="likelihood")
    a = bl.estimate_prior_size(bl.load_example("discoveries")["discoveries"], method="likelihood").a
    assert float(shown.record.settings["Prior sample size a"]) == pytest.approx(a, rel=0.005)


def test_zero_and_infinity_are_put_in_words():
    shown = page(data="five", a_by="moments")
    for words in ("infinite", "no upper limit", "without ties", "a large value stands in", "estimate is too large"):
        assert words in shown.text
    assert "earns no weight" in page(data="five", f0by="set", f0mean=50, f0sd=1).text


def test_the_curve_runs_from_the_data_to_the_guess():
    medians = page(data="five", f0by="set", f0mean=50, f0sd=1).traces("sensitivity")["Posterior median"]["y"]
    assert medians[[0, -1]] == pytest.approx([3.8, (20 + 50 * 50) / 55], abs=0.5)


def test_the_other_views():
    shown = page(view="conflict")
    assert shown.traces("conflict")["Data"]["y"][-1] == 1
    rows = shown.view("split").record.rows
    for split, twin in (("Exact Bayes", "Rubin's bootstrap"), ("Hjort's bootstrap", "Efron's bootstrap")):
        ours, theirs = rows[f"Split · {split}"].draws, rows[f"All data · {twin}"].draws
        assert ours.sd == pytest.approx(theirs.sd, abs=6 * ours.sd_error)


@pytest.mark.parametrize("content", ["v\n7\n7\n7\n", "v\n1\n2\n", "v\n1000000001\n1000000003\n1000000004\n"])
def test_odd_data_still_give_every_view(content):
    shown = page().upload(content)
    for view in ("size", "conflict", "split"):
        assert not shown.view(view).problems()
        assert "nan" not in shown.text.lower().split()


def test_the_weight_measure_and_the_corrections():
    shown = page(a_by="moments", measure="range", measure_from=800, measure_to=900, view="corrections")
    base = bl.prior_from_data(MICHELSON.where("experiment", 1)["speed"]).base
    x = MICHELSON.where("experiment", 2, 3, 4, 5)["speed"]
    a = float(f"{bl.estimate_prior_size(x, base, measure=stats.uniform(800, 100)).a:.3g}")
    options = {"method": "hjort", "correction": "bias_variance", "draws": 500, "rng": 1}
    expected = bl.one_sample(x, bl.PowerMean(0), prior=bl.DirichletPrior(a, base), **options).interval()
    assert shown.intervals["Geometric mean · Hjort's, corrected"] == expected
    assert shown.record.link["measure_to"] == "900"
    reproduce(shown.record)


def test_a_study_design_is_refused():
    assert "can't honour clusters by “experiment”" in page(cluster="experiment").problems()[0]
