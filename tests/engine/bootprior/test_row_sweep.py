import numpy as np
import pytest

import engine as bl
from engine.bootprior import sweep_rows

X = np.random.default_rng(2).gamma(4, 1, 90)
CASES = {
    "location": {"model": bl.NormalLocation(2)},
    "scale": {"model": bl.NormalScale(4), "method": "direct"},
    "exponential": {"model": bl.ShiftedExponential(0.3)},
    "random": {"model": bl.NormalLocation(2), "subsample": "random"},
}


@pytest.mark.parametrize("case", ["location", "scale", "exponential"])
def test_every_frame_agrees_with_bootstrap_prior(case):
    for m, frame in sweep_rows(X, [0, 8, 45, 90], draws=4000, rng=1, **CASES[case]).items():
        own, plain = frame.posterior, bl.bootstrap_prior(X, m, draws=4000, rng=2, **CASES[case]).posterior
        assert abs(own.mean - plain.mean) <= 4.5 * np.hypot(own.mean_error, plain.mean_error) + 1e-12
        assert abs(own.sd - plain.sd) <= 4.5 * np.hypot(own.sd_error, plain.sd_error) + 1e-12


@pytest.mark.slow
@pytest.mark.parametrize("case", ["location", "scale", "exponential"])
def test_neighbouring_frames_share_their_monte_carlo_error(case):
    sweeps = [sweep_rows(X, [40, 43], draws=300, rng=seed, **CASES[case]) for seed in range(40)]
    means = [[frame.prior.mean for frame in sweep.values()] for sweep in sweeps]
    assert np.corrcoef(np.transpose(means))[0, 1] > 0.8


def test_random_subsamples_are_nested():
    fewer, more = sweep_rows(X, [20, 30], draws=200, rng=1, **CASES["random"]).values()
    assert (fewer.chosen <= more.chosen).all() and (fewer.chosen.sum(), more.chosen.sum()) == (20, 30)


def test_a_size_with_no_spread_is_left_out():
    assert list(sweep_rows([0] * 9 + [1], [0, 2, 10], model=bl.NormalLocation(), draws=200, rng=1)) == [0, 10]
