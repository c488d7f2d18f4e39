"""The batched refits against SciPy's optimiser and R's glm, and binning."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, special

import engine as bl
from engine.parametric import newton

MENARCHE = bl.load_example("menarche")
PROSTATE = bl.load_example("prostate")


def menarche(frame=MENARCHE):
    return bl.LogisticRegression(frame, successes="reached", trials="girls", covariates=["age"])


def estimates(model):
    return [r.estimate for r in bl.reweight(model, draws=100, rng=1).coefficients.values()]


def test_logistic_fit_matches_r():
    assert estimates(menarche()) == pytest.approx([-21.22639, 1.63197], abs=1e-5)
    assert menarche().deviance == pytest.approx(26.703, abs=1e-3)


def test_poisson_fit_with_exposure_matches_r():
    covariates = ["type", "built", "period"]
    model = bl.PoissonRegression(
        bl.load_example("ships"), count="incidents", exposure="months", covariates=covariates, categorical=covariates
    )
    wanted = [-6.40590, -0.54334, -0.68740, -0.07596, 0.32558, 0.69714, 0.81843, 0.45343, 0.38447]
    assert estimates(model) == pytest.approx(wanted, abs=1e-5)
    assert model.deviance == pytest.approx(38.695, abs=1e-3)


@pytest.mark.parametrize("products", [True, False])
@pytest.mark.parametrize("logistic", [True, False])
def test_batched_refits_match_one_at_a_time(logistic, products, monkeypatch):
    if not products:
        monkeypatch.setattr(newton, "_MAX_PRODUCTS", 0)
    model = menarche() if logistic else bl.PolynomialCounts(PROSTATE["z"], PROSTATE["genes"], degree=8)
    likelihood, counts = model.likelihood, model.draw_cells(np.random.default_rng(1), 12)
    fits, heights, found = likelihood.maximise(likelihood.basis.T @ counts)
    assert found.all()
    for y, fit, height in zip(counts.T, fits.T, heights, strict=True):

        def loss(z, y=y):
            eta = likelihood.offset + likelihood.basis @ z
            cumulant, mean = (np.logaddexp(0, eta), special.expit(eta)) if logistic else (np.exp(eta),) * 2
            gradient = likelihood.basis.T @ (likelihood.sizes * mean - y)
            return likelihood.sizes @ cumulant - y @ likelihood.basis @ z, gradient

        plain = optimize.minimize(loss, np.zeros(model.dimension), jac=True, method="BFGS", options={"gtol": 1e-8})
        assert fit == pytest.approx(plain.x, abs=1e-4)
        assert height == pytest.approx(-plain.fun, abs=1e-6)


def test_weights_are_the_deviance_difference_of_the_paper():
    model = bl.PolynomialCounts(PROSTATE["z"], PROSTATE["genes"])
    r = bl.reweight(model, proposal="plain", draws=200, rng=1)
    means, fitted = model.expected_counts(r.replications.plain.points).T, model.fitted
    delta = (np.log(means / fitted) * (means + fitted) - 2 * (means - fitted)).sum(axis=1)  # (5.9)
    assert r.bayes.log_weights == pytest.approx(delta, abs=1e-8)


def test_a_covariate_with_a_large_offset_changes_no_slope():
    shifted = MENARCHE.frame.assign(age=MENARCHE["age"] + 1e9)
    near, far = (bl.reweight(menarche(frame), draws=2000, rng=1) for frame in (MENARCHE, shifted))
    assert far.bayes.interval() == pytest.approx(near.bayes.interval(), abs=1e-4)
    assert far.curve().estimate == pytest.approx(near.curve().estimate, abs=1e-4)


def test_one_row_a_trial_gives_the_grouped_fit():
    rows = [(age, "yes" if k < hits else "no") for age, tries, hits in MENARCHE.frame.values for k in range(int(tries))]
    model = bl.LogisticRegression(pd.DataFrame(rows, columns=["age", "y"]), successes="y", covariates=["age"])
    assert estimates(model) == pytest.approx(estimates(menarche()))
    assert "“yes” counts as a success" in model.notes[0]


def test_failed_refits_are_counted_at_their_known_rate():
    model = bl.PoissonRegression({"g": ["a", "b"], "y": [2, 30]}, count="y", covariates=["g"])
    r = bl.reweight(model, rng=1)
    assert r.replications.failed / 10_000 == pytest.approx(np.exp(-2), abs=0.014)  # a count of 0 has no finite fit
    assert r.bootstrap.undefined_share == pytest.approx(r.replications.failed / 10_000)
    assert r.widened and r.bayes.undefined_share == 0
    assert "enough to bias" in " ".join(r.notes)


def test_curve_bands_are_the_intervals_of_fitted_values():
    r = bl.reweight(menarche(), draws=2000, rng=1)
    curve = r.curve("age", level=0.8)
    middle = r.of(("fitted", {"age": curve.x[20]}))
    assert curve.estimate[20] == pytest.approx(middle.estimate)
    assert (curve.bayes.low[20], curve.bayes.high[20]) == pytest.approx(middle.bayes.interval(0.8))
    assert (curve.bootstrap.low[20], curve.bootstrap.high[20]) == pytest.approx(middle.bootstrap.interval(0.8))
    assert curve.observed == pytest.approx(MENARCHE["reached"] / MENARCHE["girls"])


def test_raw_z_values_and_binned_counts_give_one_model():
    counts = PROSTATE["genes"]
    raw = np.repeat(PROSTATE["z"].to_numpy(), counts) + np.random.default_rng(1).uniform(-0.099, 0.099, counts.sum())
    filled = PROSTATE.frame[counts > 0].sample(frac=1, random_state=1)
    for model in (bl.PolynomialCounts(raw), bl.PolynomialCounts(filled["z"], filled["genes"])):
        assert list(model.counts) == list(counts)
        assert model.centres == pytest.approx(PROSTATE["z"])
    assert "3 bins" in model.notes[0]


def test_fdr_of_mirrored_z_values_is_mirrored():
    right, left = (
        bl.reweight(bl.PolynomialCounts(sign * PROSTATE["z"], PROSTATE["genes"]), ("fdr", sign * 3), draws=50, rng=1)
        for sign in (1, -1)
    )
    assert left.estimate == pytest.approx(right.estimate)
    assert right.fdr_curve().estimate[37] == pytest.approx(right.estimate)


def test_fdr_is_capped_at_one():
    r = bl.reweight(bl.PolynomialCounts(PROSTATE["z"], PROSTATE["genes"]), ("fdr", 0), draws=500, rng=1)
    assert r.bayes.values.max() == r.fdr_curve().bayes.high.max() == 1


def test_overdispersion_is_noted():
    noisy = np.random.default_rng(1).negative_binomial(2, 0.1, 50)
    assert "overdispersion" in bl.PoissonRegression({"y": noisy}, count="y").notes[0]
    assert menarche().notes == ()
