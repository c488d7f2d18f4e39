"""A seed gives the same curves on processors whose exp and log differ in the last bit."""

import numpy as np
import pytest

import engine as bl


def chances(method):
    found = []
    for seed in range(40):
        rng = np.random.default_rng(seed)
        times = rng.integers(1, 400, 30) / 10
        events = np.r_[1, rng.random(29) < 0.75]
        c = bl.decaying_c(10, 0.05) if seed % 2 else 10
        prior = None if method == "efron" else bl.BetaProcessPrior(base=bl.lifetime_guess("exponential", 15), c=c)
        found.append(bl.survival(times, events, method=method, prior=prior, draws=100, rng=1).at(15).mean)
    return found


def a_bit_off(function):
    """Results whose last bit is set move one float towards zero."""

    def other(*arguments, **options):
        values = function(*arguments, **options)
        if not isinstance(values, np.ndarray) or values.dtype != float:
            return values
        odd = np.ascontiguousarray(values).view(np.int64).reshape(values.shape) % 2 == 1
        return np.where(odd, np.nextafter(values, 0), values)

    return other


@pytest.mark.parametrize("method", ["beta_process", "weird_bayes", "resample", "efron"])
def test_the_last_bit_of_exp_and_log_leaves_the_draws_alone(method, monkeypatch):
    here = chances(method)
    for name in ("exp", "expm1", "log1p"):
        monkeypatch.setattr(np, name, a_bit_off(getattr(np, name)))
    assert chances(method) == pytest.approx(here, rel=1e-6)
