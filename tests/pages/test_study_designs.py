"""Clusters, strata, weights, pairs and effect sizes, on the pages."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import engine as bl
from driver import Driver, plain
from ui.exports.script import script

_RNG = np.random.default_rng(1)
_SCHOOL = np.arange(200) // 10
PUPILS = pd.DataFrame(
    {
        "score": (50 + 5 * _RNG.normal(size=20)[_SCHOOL] + 8 * _RNG.normal(size=200)).round(1),
        "arm": np.where(_SCHOOL % 2, "new", "old"),
        "school": [f"s{id}" for id in _SCHOOL],
        "w": _RNG.integers(1, 4, 200),
    }
)
NEW, OLD = (PUPILS.score[PUPILS.arm == arm] for arm in ("new", "old"))
VISITS = "id,time,score\n1,before,10\n2,before,30\n3,before,50\n3,after,51\n1,after,12\n2,after,31.5\n"
VISITS += "4,before,7\n5,after,1\n"
RUN = {"draws": 200, "rng": 1}


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def opened(page, content):
    return Driver(page, v=2, draws=200).upload(content)


def kinds(page):
    return [note.kind for note in page.record.warnings]


def mend(page, opening):
    return page.click(next(button.label for button in page.app.button if button.label.startswith(opening)))


def scripted(page, content):
    """The answer that the exported script finds, beside its data."""
    Path("data.csv").write_text(content)
    found = {}
    exec(script(page.record), found)
    return found["answer"].value, *found["answer"].interval


def answer(page):
    return tuple(page.record.values[f"The answer{part}"][1] for part in ("", "'s lower limit", "'s upper limit"))


def test_one_click_sets_the_cluster_and_every_page_honours_it_or_says_so():
    page = opened("five", PUPILS.to_csv(index=False))
    assert kinds(page) == ["repeated_ids"]
    mend(page.set("a", 5.0), "Cluster by").set("sampling_weights", "w")
    design = {"cluster": PUPILS.school, "weights": PUPILS.w}
    expected, efron = bl.estimate(PUPILS.score, **design, **RUN), {"method": "efron", **design, **RUN}
    for name in ("five", "bayesian_bootstrap"):
        assert answer(page.go(name, v=2, draws=200)) == (expected.value, *expected.interval)
        assert page.intervals["Efron's bootstrap"] == bl.one_sample(PUPILS.score, **efron).interval()
        assert not kinds(page) and not page.widgets("a") and "clusters by “school”" in plain(page.record.answer)
    assert "can't honour clusters by “school”" in page.view("weights").text

    expected = bl.estimate_effect(OLD, NEW, **design, **RUN)
    assert answer(page.go("two_samples", v=2, draws=200)) == (expected.value, *expected.interval)
    assert scripted(page, PUPILS.to_csv(index=False)) == answer(page)
    assert page.intervals["BCa"] == bl.two_sample(OLD, NEW, **efron).interval(0.95, "bca")
    assert page.traces("estimation")["Mean of the data"]["y"][0] == pytest.approx(
        np.average(NEW, weights=PUPILS.w[NEW.index])
    )
    (expected,) = bl.compare_groups(PUPILS.score, PUPILS.arm, **design, **RUN).estimates().values()
    assert page.go("groups", v=2, draws=200).record.values["old − new: lower limit"][1] == expected.interval.low
    assert "design_ignored" in kinds(page.go("bootstrap_prior", v=2, draws=200))


@pytest.mark.parametrize("name", ["two_samples", "groups"])
def test_a_repeating_id_and_then_few_clusters_warn(name):
    page = opened(name, PUPILS.head(140).to_csv(index=False))
    assert "repeated_ids" in kinds(page)
    assert "few_clusters" in kinds(mend(page, "Cluster by")) and "repeated_ids" not in kinds(page)


def test_pairs_by_subject_or_with_a_warning_by_order():
    page = mend(opened("two_samples", VISITS), "Pair by")
    assert scripted(page, VISITS) == answer(page)
    assert sorted(page.traces("estimation")["after − before"]["y"]) == [1, 1.5, 2]
    assert answer(page)[0] == 1.5 and page.record.values["p-value of the randomisation test"][1] == 2 / 8
    missing = [note for note in page.record.warnings if note.kind == "missing_partner"]
    assert ["“4”" in missing[0], "“5”" in missing[1]] == [True, True]
    assert "paired_by_order" in kinds(page.set("subject", "(none)"))


def test_effect_sizes_of_values():
    page = opened("two_samples", "new,old\n4,1\n6,2\n7,6\n9,\n12,\n15,\n")
    assert answer(page.set("effect", "Hedges' g"))[0] == pytest.approx(1.393, abs=5e-4)
    assert answer(page.set("effect", "Probability of superiority"))[0] == pytest.approx(0.9167, abs=5e-5)
    assert "Exact Bayes: P(above 0.5)" in page.record.values
    page.set("side", "A lower limit only")
    assert page.record.values["p-value of the randomisation test"][1] == pytest.approx(3 / 84)


def test_effect_sizes_of_proportions_whether_or_not_paired():
    rows = [f"{'yes' if i < 15 else 'no'},drug\n{'yes' if 12 < i < 18 else 'no'},placebo\n" for i in range(50)]
    page = opened("two_samples", "cured,arm\n" + "".join(rows))
    assert "Risk difference for “yes” (drug − placebo): 0.2" in plain(page.record.answer)
    assert answer(page.set("effect", "Odds ratio"))[0] == pytest.approx(27 / 7)
    assert answer(page.set("effect", "Risk ratio"))[0] == answer(page.set("paired", True))[0] == pytest.approx(3)
    assert "Risk ratio for “yes” (drug / placebo)" in plain(page.record.answer)
    assert scripted(page, "cured,arm\n" + "".join(rows)) == answer(page)


def test_a_design_travels_in_a_link():
    page = Driver("two_samples", v=2, draws=200).set("sampled_within", "dose").set("effect", "Hedges' g")
    assert answer(Driver("two_samples", **{"v": 2, **page.record.link})) == answer(page)
    assert "strata by “dose”" in plain(page.record.answer)
