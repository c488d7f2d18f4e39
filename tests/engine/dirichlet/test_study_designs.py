"""Clusters, strata and sampling weights for one sample, against R's boot, sandwich and survey."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import engine as bl
from engine.dirichlet import Sample, cluster_notes
from engine.dirichlet.statistics import STATISTICS
from tests.support.surveys import kinds, survey

D = survey()
FULL = {"cluster": D.cl, "strata": D.st, "weights": D.w}


def test_the_delta_method_is_sandwichs_cluster_robust_error():
    """vcovCL(lm(y ~ 1), type = "HC0", cadjust = FALSE)."""
    assert bl.one_sample(D.y, method="delta", cluster=D.cl).sd == pytest.approx(0.5517509137)
    assert bl.one_sample(D.y, method="delta", cluster=D.cl, weights=D.w).sd == pytest.approx(0.5044865985)


def test_errors_are_surveys_by_linearisation_and_by_the_jackknife():
    sample, mean = Sample.of(D.y, given=FULL), STATISTICS["mean"]
    assert sample.plug_in(mean) == pytest.approx(14.10727354)
    assert sample.design.error(sample.influence(mean))[0] == pytest.approx(0.4389280736)
    # survey centres the JKn replicates on their overall mean, and not stratum by stratum.
    assert sample.design.error(sample.influence(mean, jackknife=True))[0] == pytest.approx(0.4397554239, rel=1e-4)


def test_efrons_intervals_are_boots_on_whole_clusters_within_strata():
    draws = bl.one_sample(D.y, method="efron", draws=20_000, rng=1, **FULL)
    assert draws.sd == pytest.approx(0.414055, abs=4 * 2**0.5 * draws.sd_error)
    reference = {"percentile": (13.2819, 14.8952), "bca": (13.3211, 14.9309), "studentized": (13.1202, 14.9785)}
    for kind, limits in reference.items():
        found = draws.interval(0.95, kind)
        assert tuple(found) == pytest.approx(limits, abs=4 * 2**0.5 * max(found.low_error, found.high_error))


def test_rubins_variance_within_strata_has_its_closed_form():
    draws = bl.one_sample(D.y, method="rubin", strata=D.st, rng=1)
    parts = [(len(y) / 120) ** 2 * y.var(ddof=0) / (len(y) + 1) for _, y in D.y.groupby(D.st)]
    assert draws.sd == pytest.approx(sum(parts) ** 0.5, abs=4 * draws.sd_error)


@pytest.mark.parametrize("method", ["rubin", "efron", "delta"])
@pytest.mark.parametrize("statistic", ["mean", "median", "sd", "trimmed_mean", "mad", bl.Probability(10, 13)])
def test_values_entered_five_times_spread_as_the_data_entered_once(method, statistic):
    x = D.y[:40].to_numpy()
    once = bl.one_sample(x, statistic, method=method, draws=4000, rng=1)
    five = bl.one_sample(np.repeat(x, 5), statistic, method=method, cluster=np.arange(200) // 5, draws=4000, rng=2)
    assert five.estimate == pytest.approx(once.estimate)
    assert five.sd == pytest.approx(once.sd, abs=4 * np.hypot(once.sd_error, five.sd_error) + 1e-9)
    assert five.law is None or method == "delta"


@pytest.mark.parametrize("function", [lambda x: x.mean(), lambda x, w: (x * w).sum(axis=-1)])
def test_a_callers_function_meets_the_same_resamples(function):
    own, named = (bl.one_sample(D.y, f, method="efron", cluster=D.cl, draws=60, rng=1) for f in (function, "mean"))
    assert own.values == pytest.approx(named.values)
    assert own.acceleration == pytest.approx(named.acceleration)
    assert own.interval(0.5, "studentized").low < own.estimate


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.lists(st.integers(1, 4), min_size=12, max_size=12), st.sampled_from(["mean", "median", "iqr", "skewness"]))
def test_whole_weights_give_the_estimate_of_repeated_rows(counts, statistic):
    x = D.y[:12].to_numpy()
    weighted = bl.one_sample(x, statistic, method="delta", weights=np.array(counts) * 1e6, draws=2)
    assert weighted.estimate == pytest.approx(bl.one_sample(np.repeat(x, counts), statistic, draws=2).estimate)


def test_rows_that_are_left_out_take_their_labels_with_them():
    holes = D.astype({"cl": object})
    holes.loc[[3, 50], "y"], holes.loc[[50, 60], "cl"], holes.loc[61, "cl"], holes.loc[70, "w"] = np.nan, None, " ", 0
    rest = D.drop([3, 50, 60, 61, 70])
    found = bl.one_sample(holes.y, method="delta", cluster=holes.cl, weights=holes.w)
    assert found.sd == pytest.approx(bl.one_sample(rest.y, method="delta", cluster=rest.cl, weights=rest.w).sd)
    assert [note.split()[0] for note in found.notes if note.kind == "rows_left_out"] == ["2", "2", "1"]


def test_pandas_columns_match_by_index_and_others_by_position():
    part = D[D.g].sort_values("y")
    expected = bl.one_sample(list(part.y), method="delta", cluster=list(part.cl)).sd
    assert bl.one_sample(part.y, method="delta", cluster=D.cl).sd == pytest.approx(expected)
    assert bl.one_sample(part.y.to_numpy(), method="delta", cluster=part.cl).sd == pytest.approx(expected)


def test_a_category_takes_the_design():
    labels = np.where(D.y > 13, "high", "low")
    found = bl.one_sample(labels, bl.Probability(category="high"), method="delta", **FULL)
    assert found.estimate == pytest.approx(0.6438547486)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"weights": D.w.mask(D.index == 4, -1)}, "row 5 holds -1"),
        ({"weights": D.w * 0}, "In every row the weight"),
        ({"weights": ["heavy"] * 120}, "not a number"),
        ({"cluster": [1] * 120}, "one cluster"),
        ({"cluster": [1, 2, 3]}, "3 values, but the data have 120"),
        ({"cluster": "school"}, "must be one column"),
        ({"cluster": D.cl, "prior": bl.DirichletPrior(3, stats.norm(12, 3))}, "can't honour"),
        ({"cluster": D.cl, "method": "hjort", "correction": "bias"}, "can't honour"),
        ({"weights": D.w, "method": "efron", "statistic": max}, "takes no weights"),
    ],
)
def test_what_cannot_be_honoured_is_refused(options, message):
    with pytest.raises(bl.InputError, match=message):
        bl.one_sample(D.y, **options)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (FULL, set()),
        ({"cluster": D.cl // 4}, {"few_clusters"}),
        ({"cluster": np.maximum(D.index, 90)}, {"few_clusters"}),
        ({"cluster": D.cl, "strata": D.st.mask(D.cl == 0, 9)}, {"lonely_stratum"}),
        ({"cluster": D.cl, "strata": D.cl // 2}, {"small_strata"}),
        ({"cluster": D.index % 8, "strata": D.st}, {"cluster_spans_strata"}),
        ({"weights": D.w.mask(D.index == 0, 500)}, {"uneven_weights"}),
    ],
)
def test_a_doubtful_design_warns(options, expected):
    assert kinds(bl.one_sample(D.y, method="delta", **options)) == expected


def test_strata_of_one_cluster_each_are_no_strata():
    found = bl.one_sample(D.y, method="delta", cluster=D.cl, strata=D.cl)
    assert found.sd == pytest.approx(0.5517509137)


@pytest.mark.parametrize(
    ("name", "warns"),
    [("id", True), ("Subject ID", True), ("patient_no", True), ("school", True), ("dose", False), ("lipid", False)],
)
def test_an_id_that_repeats_is_noticed(name, warns):
    frame = pd.DataFrame({name: D.cl, "y": D.y})
    assert [note.columns for note in cluster_notes(frame)] == [(name,)] * warns
    assert not cluster_notes(frame, frame.drop_duplicates(name).y)
