"""The misspecification check: its size under the model, and its power against a wrong one."""

import numpy as np
import pytest
from scipy import stats

import engine as bl


@pytest.mark.slow
def test_a_true_model_is_seldom_accused():
    rng = np.random.default_rng(0)
    checks = [bl.check_likelihood(rng.normal(size=20), simulations=19, draws=50, rng=rng) for _ in range(60)]
    assert sum(not check.fits for check in checks) <= stats.binom(60, 0.05).ppf(0.999)
    assert all(check.fits == (check.p_value > 0.05) for check in checks)


@pytest.mark.parametrize("subsample", ["quantile", "random"])
def test_a_wrong_sd_is_found(subsample):
    x = np.random.default_rng(1).normal(0, 2, 100)
    check = bl.check_likelihood(x, model=bl.NormalLocation(1), subsample=subsample, simulations=39, rng=1)
    assert not check.fits and "looks wrong" in check.verdict
    assert check.table["m"].tolist() == [0, 20, 40, 60, 80, 100]


def test_heavy_tails_are_found_under_the_normal_scale_model():
    x = stats.t(3).ppf((np.arange(200) + 0.5) / 200)
    assert not bl.check_likelihood(x, model=bl.NormalScale(), simulations=39, rng=1).fits


def test_the_exponential_check_admits_its_weakness():
    x = np.random.default_rng(1).exponential(size=30)
    check = bl.check_likelihood(x, model=bl.ShiftedExponential(), simulations=19, draws=100, rng=1)
    assert "weak" in check.notes[0]


def test_tied_data_are_as_far_from_the_model_as_can_be():
    check = bl.check_likelihood([4.0] * 12, simulations=19, draws=100, rng=1)
    assert check.table["distance"].tolist() == [0, 2, 2, 2, 2, 2] and not check.fits


def test_too_few_rows_are_refused():
    with pytest.raises(bl.InputError, match="at least 5"):
        bl.check_likelihood([1, 2, 3])
