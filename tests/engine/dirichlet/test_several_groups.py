import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import engine as bl
from engine.dirichlet.several_groups import _mid_shares
from tests.support.surveys import kinds, survey

LABELS = np.repeat(list("ABCD"), 400)
# Groups of the same spread, for which Tukey's and Dunnett's pooled variance is each group's own.
VALUES = stats.zscore(np.random.default_rng(0).normal(size=(4, 400)), axis=1).ravel() + np.repeat(
    [0, 0.05, 0.1, 0.5], 400
)
SAMPLES = VALUES.reshape(4, 400)


@settings(max_examples=50, deadline=None, derandomize=True, database=None)
@given(st.lists(st.sampled_from([np.nan, -np.inf, np.inf, 0.0, 1.0, 2.5]) | st.floats(-9, 9), min_size=1))
def test_mid_shares_are_scipys_mid_ranks(values):
    ranks = stats.rankdata(values, nan_policy="omit")
    expected = (ranks - 0.5) / max(np.count_nonzero(~np.isnan(ranks)), 1)
    assert _mid_shares(np.array(values)) == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize("method", ["rubin", "efron", "delta"])
def test_simultaneous_intervals_match_tukey_and_dunnett(method):
    groups = bl.compare_groups(VALUES, LABELS, method=method, draws=20_000, rng=1)
    tukey = stats.tukey_hsd(*SAMPLES).confidence_interval()
    dunnett = stats.dunnett(*SAMPLES[1:], control=SAMPLES[0], rng=1).confidence_interval()
    error = 4 * groups.contrast("B", "A").sd * 0.03  # a 0.5% quantile of 20,000 draws is good to 0.03 sd
    for (later, earlier), found in groups.intervals().items():
        place = "ABCD".index(later), "ABCD".index(earlier)
        assert found == pytest.approx((tukey.low[place], tukey.high[place]), abs=error)
    against_a = groups.intervals(0.95, reference="A", simultaneous=True)
    assert list(against_a) == ["B", "C", "D"]
    assert np.array(list(against_a.values())) == pytest.approx(np.c_[dunnett.low, dunnett.high], abs=error)


def test_the_stated_share_of_the_draws_lies_in_all_the_intervals():
    groups = bl.compare_groups(np.exp(VALUES), LABELS, "sd", method="rubin", draws=4000, rng=1)

    def held(simultaneous):
        limits = groups.intervals(0.9, simultaneous=simultaneous)
        draws = {pair: groups.contrast(*pair).values for pair in limits}
        return np.all([(low <= draws[pair]) & (draws[pair] <= high) for pair, (low, high) in limits.items()], 0).mean()

    assert held(True) == pytest.approx(0.9, abs=0.005) and held(False) < 0.75


@pytest.mark.slow
def test_estimates_cover_together_in_small_unequal_groups():
    rng, sizes, repeats = np.random.default_rng(1), [8, 12, 8, 20], 250
    labels, spread = np.repeat(list("ABCD"), sizes), np.repeat([1, 2, 3, 1], sizes)
    held = 0
    for seed in range(repeats):
        groups = bl.compare_groups(rng.normal(0, spread), labels, method="delta", draws=1000, rng=seed)
        held += all(one.interval.low <= 0 <= one.interval.high for one in groups.estimates(reference="A").values())
    assert held / repeats > 0.95 - 3 * np.sqrt(0.95 * 0.05 / repeats)


def test_chances_of_being_largest_match_the_normal_integral():
    groups = bl.compare_groups(VALUES[:1200], LABELS[:1200], method="rubin", rng=1)
    grid, laws = np.linspace(-0.4, 0.5, 2001), [stats.norm(mean, 0.05) for mean in (0, 0.05, 0.1)]
    below = np.prod([law.cdf(grid) for law in laws], axis=0)
    exact = [np.trapezoid(law.pdf(grid) * below / law.cdf(grid), grid) for law in laws]
    assert list(groups.prob_largest().values()) == pytest.approx(exact, abs=4 * 0.5 / 100)
    assert bl.compare_groups([1, 1, 1, 1], list("aabb"), "median").prob_largest() == {"a": 0.5, "b": 0.5}


def test_each_group_takes_its_own_prior():
    prior = bl.DirichletPrior(3, stats.norm(5, 2))
    groups = bl.compare_groups([1, 2, 3, 4, 10] * 2, list("aaaaabbbbb"), priors={"a": prior}, rng=1)
    for label, mean in (("a", 4.375), ("b", 4)):
        assert groups[label].mean == pytest.approx(mean, abs=4 * groups[label].mean_error)


def test_nothing_is_left_out_in_silence():
    values = pd.Series([1, 2, None, 4, 5, 6, 7, 8], index=range(10, 18), name="group")
    groups = bl.compare_groups(values, ["a", "a", "a", "b", "b", None, "b", "c"], method="rubin", rng=1)
    assert {label: list(rows) for label, rows in groups.samples.items()} == {"a": [1, 2], "b": [4, 5, 7]}
    kinds = [note.kind for note in groups.notes]
    assert {"rows_left_out", "groups_left_out"} <= set(kinds) and kinds.count("small_sample") == 1
    assert "“c”" in repr(groups)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bl.compare_groups([1, 2, 3], ["a", "b"]), "needs one label"),
        (lambda: bl.compare_groups([1, 2, 3], list("aab")), "Fewer than two groups"),
        (lambda: bl.compare_groups(range(200), np.arange(200) // 2), "100 groups"),
        (lambda: bl.compare_groups(range(4), list("aabb"), priors={"c": None}), "“c”, which is not among"),
        (lambda: bl.compare_groups(range(4), list("aabb")).intervals(reference="c"), "no group “c”"),
        (lambda: bl.compare_groups(range(4), list("aabb")).contrast("a", "a"), "two different groups"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(bl.InputError, match=message):
        call()


@pytest.mark.parametrize("method", ["rubin", "efron"])
@pytest.mark.parametrize(("by", "error"), [("g", 0.7072442), ("arm", 1.0893772)])
def test_a_contrast_has_sandwichs_error_whether_or_not_clusters_cut_across(method, by, error):
    """vcovCL(lm(y ~ group), type = "HC0", cadjust = FALSE). Rubin's weights give √(m/(m + 1)) of it for m clusters."""
    rows = survey()
    groups = bl.compare_groups(rows.y, rows[by], method=method, cluster=rows.cl, draws=4000, rng=1)
    found = groups.contrast(True, False)
    other = bl.two_sample(rows.y[rows[by]], rows.y[~rows[by]], method=method, cluster=rows.cl, draws=4000, rng=2)
    assert found.sd == pytest.approx(other.sd, abs=4 * np.hypot(found.sd_error, other.sd_error))
    assert found.sd == pytest.approx(error, rel=0.1)
    assert ("shared_clusters" in kinds(groups)) == (by == "g")


@pytest.mark.parametrize("statistic", ["mean", "median", bl.Probability(4)])
def test_subjects_in_every_group_move_together(statistic):
    values, visit, subject = np.tile(np.arange(20.0), 3), np.repeat(list("abc"), 20), np.tile(np.arange(20), 3)
    groups = bl.compare_groups(values, visit, statistic, method="efron", cluster=subject, draws=100, rng=1)
    assert groups["a"].sd > 0 == groups.contrast("c", "a").sd


def test_estimates_take_the_whole_design_and_its_gaps_are_counted():
    rows = survey()
    design = {"cluster": rows.cl, "strata": rows.st, "weights": rows.w}
    (found,) = bl.compare_groups(rows.y, rows.g, **design, draws=200, rng=1).estimates().values()
    assert found.value == pytest.approx(0.3611758567)  # svyttest
    assert found.method == "design_bootstrap_t"
    gaps = bl.compare_groups(rows.y.mask(rows.index == 0), rows.g, cluster=rows.cl.mask(rows.index == 5), draws=20)
    assert sum(map(len, gaps.samples.values())) == 118
    assert sum(note.kind == "rows_left_out" for note in gaps.notes) == 2
    for refused in ({"method": "delta"}, {"priors": bl.DirichletPrior(2, stats.norm(12, 3))}):
        with pytest.raises(bl.InputError, match="can't honour"):
            bl.compare_groups(rows.y, rows.g, cluster=rows.cl, **refused)
