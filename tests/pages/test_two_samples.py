import numpy as np
import pytest

import engine as bl
from driver import Driver
from ui.shared.statistic import OF_NUMBERS, OF_ONE_COLUMN, OF_PAIRS

X, Y = [4, 6, 7, 9, 12, 15], [1, 2, 6]
LONG = "arm,score\n" + "".join(f"{arm},{value}\n" for arm, values in (("b", X), ("a", Y)) for value in values)
WIDE = "new,old\n4,1\n6,2\n7,6\n9,\n12,\n15,\n"


def page(**link):
    return Driver("two_samples", **{"draws": 500, **link})


@pytest.mark.parametrize("content", [LONG, WIDE])
def test_both_layouts_give_the_engines_numbers_with_bca(content):
    shown = page().upload(content)
    efron = bl.two_sample(X, Y, method="efron", draws=500, rng=1)
    assert shown.record.rows["BCa"].draws.estimate == pytest.approx(5.8333, abs=1e-4)
    assert shown.intervals["BCa"] == efron.interval(0.95, "bca")
    assert len(shown.intervals) == 6
    assert "too narrow" in shown.text


def test_each_group_has_its_own_prior():
    shown = page(a=3, f0by="set", f0mean=30, f0sd=2, a2=8, f0by2="set", f0mean2=10, f0sd2=4)
    teeth = bl.load_example("teeth")
    samples = [teeth.where("supplement", name)["length"] for name in ("orange juice", "ascorbic acid")]
    priors = [bl.DirichletPrior(a, bl.prior_guess("normal", mean=m, sd=s)) for a, m, s in ((3, 30, 2), (8, 10, 4))]
    assert shown.intervals["Exact Bayes"] == bl.two_sample(*samples, priors=priors, draws=500, rng=1).interval()


def test_paired_data_have_one_prior_and_are_differences():
    shown = page(data="sleep")
    assert shown.record.rows["Efron's bootstrap"].draws.estimate == pytest.approx(1.58)
    assert shown.widgets("ad")
    assert not shown.widgets("a2")
    paired = shown.record.rows["Delta method"].draws.sd
    assert len(shown.view("pairs").traces("pairs")["Pairs"]["y"]) == 30
    assert shown.set("paired", False).record.rows["Delta method"].draws.sd > 2 * paired


@pytest.mark.parametrize(("effect", "none"), [("difference", 0), ("ratio", 1)])
def test_the_axes_are_aligned_and_the_probabilities_are_shown(effect, none):
    shown = page(effect=effect, nil_from=none - 0.25, nil_to=none + 0.5)
    layout, draws = shown.record.charts[0].layout, shown.record.rows["Exact Bayes"].draws
    on_data_axis = np.interp([none, draws.estimate], layout["yaxis2"]["range"], layout["yaxis"]["range"])
    assert on_data_axis == pytest.approx([16.9633, 20.6633], abs=1e-4)
    assert shown.record.values[f"Exact Bayes: P(above {none})"][1] == draws.prob_above(none)
    assert shown.record.values["Exact Bayes: P(negligible)"][1] == draws.prob_between(none - 0.25, none + 0.5)


@pytest.mark.parametrize(("data", "statistics"), [("teeth", OF_ONE_COLUMN | OF_PAIRS), ("cities", OF_NUMBERS)])
def test_every_statistic_gives_six_intervals(data, statistics):
    shown = page(data=data, draws=200, view="close")
    for words in statistics.values():
        assert not shown.set("stat", words).problems(), words
        assert np.isfinite(list(shown.intervals.values())).sum() == 12


def test_more_than_two_groups_asks_for_two_and_swapping_mirrors():
    shown = page(data="chicks", first="linseed", second="soybean")
    assert shown.widgets("second")
    low, high = shown.intervals["BCa"]
    assert page(data="chicks", first="soybean", second="linseed").intervals["BCa"] == pytest.approx((-high, -low))


def test_the_chart_does_not_grow_with_the_data():
    content = "g,v\n" + "".join(f"{'ab'[i % 2]},{i * 37 % 1009}\n" for i in range(3000))
    assert len(page(draws=200).upload(content).traces("estimation")["a: 250 of 1,500 points"]["y"]) == 250


@pytest.mark.parametrize(
    ("content", "paired", "message"),
    [
        ("arm,score\na,1\na,2\nb,5\n", False, "“b” has only 1 usable row"),
        (WIDE, True, "equal lengths, but “new” has 6 values and “old” has 3"),
        (LONG, True, "equal lengths, but “b” has 6 values and “a” has 3"),
        ("arm,score\na,1\na,<0.5\nb,3\nb,4\n", False, "row 2 holds “<0.5”"),
        ("v\n1\n2\n3\n", False, "no column left"),
    ],
)
def test_bad_input_names_the_cause(content, paired, message):
    shown = page().upload(content)
    assert message in (shown.set("paired", True) if paired else shown).problems()[0]
