"""Clusters, strata and weights in the linear model, against R 4's sandwich and survey."""

import numpy as np
import pandas as pd
import pytest
from surveys import kinds, survey

import engine as bl

DATA = survey().assign(x=np.cos(np.arange(120) * 2.1), arm=lambda rows: rows.arm * 1)
COLUMNS = {"cluster": "cl", "strata": "st", "weights": "w"}


def fit(data=DATA, method="robust", draws=2, covariates=("x", "arm"), **design):
    return bl.regression(data, "y", covariates, method=method, draws=draws, rng=1, **design)


def errors(found):
    return [each.law.args[2] for each in found.coefficients.values()]


@pytest.mark.parametrize(
    ("design", "expected", "tolerance"),
    [
        (["cluster"], [0.7015570, 0.2448265, 1.1502478], 1e-6),  # vcovCL(type = "HC2")
        (["weights"], [0.3608409, 0.4090116, 0.5655817], 1e-6),  # vcovHC(type = "HC2")
        (["cluster", "weights"], [0.6254910, 0.2609002, 1.0419292], 0.005),  # vcovCL, whose root is unsymmetric
        # svyglm has no allowance for the fitted slopes, which here is worth up to p / units.
        (["strata", "weights"], [0.3275143, 0.4056837, 0.5603316], 3 / 120),
        (["cluster", "strata", "weights"], [0.5410306, 0.2588213, 1.0583659], 1 / 24),
    ],
)
def test_standard_errors_against_r(design, expected, tolerance):
    assert errors(fit(**{argument: COLUMNS[argument] for argument in design})) == pytest.approx(expected, rel=tolerance)


@pytest.mark.parametrize("method", ["rubin", "efron"])
def test_bootstraps_have_the_spread_of_svyglm(method):
    found = fit(method=method, draws=4000, **COLUMNS).coefficients
    assert [each.estimate for each in found.values()] == pytest.approx([14.51988702, 0.21627751, -0.81259936])
    # With 8 clusters a stratum, resampling keeps 7/8 of the variance and Rubin's weights 7/9.
    share = np.sqrt(7 / 8 if method == "efron" else 7 / 9)
    assert [each.sd / share for each in found.values()] == pytest.approx([0.5410306, 0.2588213, 1.0583659], rel=0.1)
    assert np.isfinite(tuple(found["arm"].interval(kind="bca" if method == "efron" else "hpd"))).all()


def test_degrees_of_freedom_against_the_dense_formula():
    x, w = np.column_stack([np.ones(120), DATA.x, DATA.arm]), DATA.w.to_numpy()
    x = x * np.sqrt(w)[:, None]
    maker, pull, scores = np.eye(120) - x @ np.linalg.pinv(x), np.linalg.pinv(x)[2], []
    for own in (DATA.cl.to_numpy() == cluster for cluster in range(24)):
        values, vectors = np.linalg.eigh(maker[own][:, own])
        scores.append(pull[own] @ (vectors / np.sqrt(values)) @ vectors.T @ maker[own])
    stratum = DATA.groupby("cl").st.first().to_numpy()
    same = stratum[:, None] == stratum
    product = ((np.eye(24) * same.sum(1) - same) / (same.sum(1) - 1)) @ (np.array(scores) * w) @ np.transpose(scores)
    expected = np.trace(product) ** 2 / np.trace(product @ product)
    assert fit(**COLUMNS).coefficient("arm").law.args[0] == pytest.approx(expected)


def test_rows_entered_five_times_count_once():
    copies = DATA.loc[DATA.index.repeat(5)]
    assert fit(copies, cluster=copies.index).coefficient("x").interval() == pytest.approx(
        tuple(fit().coefficient("x").interval())
    )
    once, five = fit(method="efron", draws=2000), fit(copies, "efron", 2000, cluster=copies.index)
    assert five.coefficient("x").sd == pytest.approx(once.coefficient("x").sd, abs=4 * once.coefficient("x").sd_error)


@pytest.mark.slow
def test_twenty_clusters_of_ten_are_covered_and_seldom_taken_for_a_bend():
    rng, cluster, hits, bends = np.random.default_rng(0), np.repeat(np.arange(20), 10), [], 0
    for _ in range(600):
        y = np.sqrt(0.3) * rng.normal(size=20)[cluster] + np.sqrt(0.7) * rng.normal(size=200)
        data = pd.DataFrame({"y": y, "x": rng.normal(size=200), "z": rng.normal(size=20)[cluster], "arm": cluster % 2})
        found = fit(data, covariates=["x", "z", "arm"], cluster=cluster)
        hits.append([0.025 < found.coefficient(name).law.cdf(0) < 0.975 for name in ("x", "z", "arm")])
        bends += "lack_of_fit" in kinds(found)
    assert np.mean(hits, axis=0).min() >= 0.92
    assert bends <= 0.02 * 600


def test_a_real_bend_is_still_seen_in_clusters():
    assert "lack_of_fit" in kinds(fit(DATA.assign(y=DATA.y + 6 * DATA.x**2), cluster="cl"))


def test_sigma_does_not_take_uneven_clusters_for_uneven_spread():
    cluster = np.repeat(np.arange(200), [2, 18] * 100)
    data = pd.DataFrame(np.random.default_rng(0).normal(size=(2000, 3)), columns=["y", "x", "arm"])
    assert fit(data, cluster=cluster).sigma.sd == pytest.approx(1 / np.sqrt(2 * 2000), rel=0.25)


def test_names_arrays_and_gaps():
    data = DATA.assign(y=DATA.y.mask(DATA.index == 3), cl=DATA.cl.mask(DATA.index == 7), w=DATA.w * (DATA.index != 9))
    expected = errors(fit(DATA.drop([3, 7, 9]), **COLUMNS))
    found = fit(data, cluster=data.cl[::-1], strata=list(data.st), weights=1000 * data.w.to_numpy())
    assert errors(found) == pytest.approx(expected)
    assert [note.kind for note in found.notes].count("rows_left_out") == 3
    line = found.coefficient("intercept").estimate + found.design.matrix @ [0, found.coefficient("arm").estimate]
    line += found.design.frame.x * found.coefficient("x").estimate
    np.testing.assert_allclose(found.residuals, found.design.frame.y - line, atol=1e-9)


@pytest.mark.parametrize("method", ["exact", "hjort", "vague", "least_squares"])
@pytest.mark.parametrize("argument", COLUMNS)
def test_other_methods_refuse_a_design(method, argument):
    with pytest.raises(bl.InputError, match="can't honour"):
        fit(method=method, **{argument: COLUMNS[argument]})


def test_few_clusters_and_a_group_of_one_cluster_are_warned_of():
    assert "few_clusters" in kinds(fit(cluster="st"))
    found = fit(DATA.assign(arm=1 * (DATA.cl == 20)), cluster="cl")
    assert ["lone_cluster" in kinds(found.coefficient(name)) for name in ("x", "arm")] == [False, True]
    within = fit(covariates=["x", "cl"], categorical=["cl"], cluster="cl").coefficient("x")
    assert "lone_cluster" not in kinds(within) and 0 < within.sd < 1
