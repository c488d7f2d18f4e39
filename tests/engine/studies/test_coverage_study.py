"""Coverage and width, against what theory gives."""

import numpy as np
import pytest
from scipy import special, stats

import engine as bl
from engine.data.populations import POPULATIONS
from engine.studies import QUANTITIES


def rows(study, repeats):
    return bl.run_study(study, repeats=repeats, rng=1).table.set_index("method")


@pytest.mark.slow
def test_the_delta_interval_for_a_normal_mean_follows_the_t_law():
    n, z = 5, stats.norm.ppf(0.95)
    delta = rows(bl.CoverageStudy("normal", n=n, draws=20), 500).loc["delta"]
    coverage = 2 * stats.t(n - 1).cdf(z * np.sqrt((n - 1) / n)) - 1
    width = 2 * z * 2 * np.sqrt(2) * special.gamma(n / 2) / special.gamma((n - 1) / 2) / n
    assert delta.coverage == pytest.approx(coverage, abs=3.5 * delta.coverage_error)
    assert delta.coverage_error == pytest.approx(np.sqrt(coverage * (1 - coverage) / 500), rel=0.15)
    assert delta.width == pytest.approx(width, abs=3.5 * delta.width_error)
    assert delta.coverage + delta.too_low + delta.too_high == pytest.approx(1)


@pytest.mark.slow
def test_a_wrong_prior_misleads_only_the_methods_that_use_it():
    study = bl.CoverageStudy(n=20, prior=bl.DirichletPrior(20, bl.population_guess("normal", shift=2)), draws=200)
    result = bl.run_study(study, repeats=60, rng=1)
    table, verdict = result.table.set_index("method"), study.verdict(result.records)
    assert table.loc[["exact", "hjort"], "too_high"].min() > 0.9
    assert table.loc[["rubin", "efron", "bca", "delta"], "coverage"].min() > 0.7
    assert verdict["exact"] == verdict["hjort"] == "low"


def test_samples_without_an_interval_are_counted():
    result = bl.run_study(bl.CoverageStudy("coin", "skewness", n=3, draws=50), repeats=30, rng=1)
    assert 0 < result.table["intervals"].min() < 30
    assert "gave no interval" in result.notes[0]


@pytest.mark.parametrize("name", POPULATIONS)
def test_the_prior_guess_is_the_population_moved(name):
    law, guess = POPULATIONS[name].law, bl.population_guess(name, shift=0.5)
    if name == "pairs":
        assert guess.mean == pytest.approx([11, 20])
    else:
        assert guess.mean() == pytest.approx(law.mean() + 0.5 * law.std())
        assert bl.population_guess(name).std() == pytest.approx(law.std())
    statistic = "correlation" if name == "pairs" else "median"
    table = rows(bl.CoverageStudy(name, statistic, prior=bl.DirichletPrior(2, guess), draws=50), 3)
    assert (table["intervals"] == 3).all()


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"population": "moon"}, "The population must be one of"),
        ({"statistic": "correlation"}, "needs a population of pairs"),
        ({"population": "t", "statistic": "cv"}, "undefined in this population"),
        ({"n": 1}, "2 or more"),
        ({"prior": bl.DirichletPrior(1, bl.population_guess("pairs"))}, "is for 2 columns"),
    ],
)
def test_impossible_settings_fail_at_once(settings, message):
    with pytest.raises(bl.InputError, match=message):
        bl.CoverageStudy(**settings)


def test_adding_the_estimate_leaves_the_other_methods_numbers():
    plain, added = (
        bl.run_study(bl.CoverageStudy(n=8, draws=50, with_estimate=on), repeats=5, rng=1) for on in (False, True)
    )
    assert np.array_equal(plain.records, added.records[:, :-1, :2])
    assert "warned" not in plain.table and added.table["warned"].iloc[-1] == 0


@pytest.mark.parametrize("quantity", QUANTITIES)
def test_the_truth_of_an_estimate_study_is_what_a_large_sample_finds(quantity):
    study = bl.EstimateStudy("exponential", quantity, n=5000, second_n=3000, level=0.9999, draws=20)
    result = bl.run_study(study, repeats=1, rng=1)
    assert result.table["coverage"][0] == 1 and result.table["width"][0] < abs(study.truth)


@pytest.mark.slow
@pytest.mark.parametrize("quantity", ["mean", "sd", "correlation"])
def test_the_textbooks_intervals_hold_for_normal_data(quantity):
    textbook = rows(bl.EstimateStudy("normal", quantity, n=10, level=0.7, draws=10), 150).loc["textbook"]
    assert textbook.coverage == pytest.approx(0.7, abs=3.5 * textbook.coverage_error)
