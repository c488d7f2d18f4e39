"""Corrections for a function of a mean (4), the weight measure (6A) and a band's range (9F)."""

import numpy as np
import pytest
from scipy import integrate, stats

import engine as bl

X = np.array([1.0, 2, 3, 4, 10])


def corrected(statistic, base, correction="bias_variance", x=X):
    prior = bl.DirichletPrior(3, base)
    return bl.one_sample(x, statistic, method="hjort", prior=prior, correction=correction, draws=2000, rng=1)


def test_the_geometric_mean_is_corrected_as_the_mean_of_the_logs():
    logs = np.log(corrected(bl.PowerMean(0), stats.lognorm(2, scale=np.exp(5)), x=np.exp(X)).values)
    assert (logs.mean(), logs.std()) == pytest.approx((4.375, 0.9419), abs=2e-4)


def test_a_falling_function_matches_the_exact_posterior():
    statistic, base = bl.PowerMean(-1), stats.gamma(6)
    exact = bl.Draws(1 / bl.one_sample(X, statistic, prior=bl.DirichletPrior(3, base), rng=1).values)
    found = 1 / corrected(statistic, base).values
    assert found.mean() == pytest.approx((np.sum(1 / X) + 3 / 5) / 8, rel=1e-4)
    assert found.std() == pytest.approx(exact.sd, abs=4 * exact.sd_error)


@pytest.mark.parametrize(
    ("statistic", "base", "x", "message"),
    [
        (bl.PowerMean(0), stats.norm(5, 2), X, "F0 allows values"),
        (bl.PowerMean(0), stats.gamma(5), X - 1, "undefined for the value 0"),
        (bl.PowerMean(-1), stats.expon(), X, "unknown or infinite"),
        (bl.PowerMean(2), stats.t(3), X, "unknown or infinite"),
        (bl.FunctionOfMean(np.exp, np.sqrt), stats.norm(5, 2), X, "doesn't undo"),
    ],
)
def test_a_correction_that_cannot_be_made_names_the_cause(statistic, base, x, message):
    with pytest.raises(bl.InputError, match=message):
        corrected(statistic, base, x=x)


BASE, SPREAD = stats.norm(5, 2), np.random.default_rng(0).normal(5.8, 2, 40)


@pytest.mark.parametrize("measure", [stats.uniform(3, 4), stats.norm(6, 1), "tails"])
def test_the_moment_estimate_against_quadrature(measure):
    t = np.linspace(-9, 19, 400_001)
    seen, guessed = np.searchsorted(np.sort(SPREAD), t, side="right") / 40, BASE.cdf(t)
    weight = BASE.pdf(t) / (guessed * BASE.sf(t)) if measure == "tails" else measure.pdf(t)
    ratio = integrate.trapezoid((seen - guessed) ** 2 * weight) / integrate.trapezoid(guessed * BASE.sf(t) * weight)
    assert bl.estimate_prior_size(SPREAD, BASE, measure=measure).a == pytest.approx(39 / (40 * ratio - 1) - 1, rel=2e-3)


def test_the_measure_is_f0_by_default_and_must_overlap_it():
    default = bl.estimate_prior_size(SPREAD, BASE).a
    assert bl.estimate_prior_size(SPREAD, BASE, measure=BASE).a == pytest.approx(default, rel=1e-3)
    for measure in (stats.uniform(100, 1), "middle", 3):
        with pytest.raises(bl.InputError, match="eight measure"):
            bl.estimate_prior_size(SPREAD, BASE, measure=measure)


def test_a_band_over_a_chosen_range_holds_new_curves_there_and_is_narrower():
    own, fresh = (bl.distribution(SPREAD, prior=bl.DirichletPrior(3, BASE), draws=4000, rng=seed) for seed in (1, 2))
    (low, high), whole = own.band(0.9, "simultaneous", between=(5, 6.5)), own.band(0.9, "simultaneous")
    inside = (own.grid >= 5) & (own.grid <= 6.5)
    held = ((low <= fresh.paths) & (fresh.paths <= high)).all(axis=1).mean()
    assert held == pytest.approx(0.9, abs=4 * np.sqrt(2 * 0.09 / 4000))
    assert np.all((high - low)[inside] < (whole.high - whole.low)[inside])


@pytest.mark.parametrize("between", [(6, 5), (50, 60), (1,), (np.nan, 3)])
def test_a_range_without_a_band_is_refused(between):
    with pytest.raises(bl.InputError, match="range"):
        bl.distribution(SPREAD, draws=20).band(0.9, "simultaneous", between=between)
