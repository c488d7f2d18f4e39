import numpy as np
import pytest
from scipy import stats

import engine as bl
from engine.lifetimes import read_lifetimes, sweep_weight

TABLE = bl.load_example("leukemia")
TIME, EVENT, GROUP = (TABLE[name] for name in ("weeks", "relapse", "treatment"))
BASE = stats.expon(scale=20)


@pytest.mark.parametrize(
    "entry", [None, np.arange(42) % 3 * TIME.to_numpy() / 4], ids=["from the start", "delayed entry"]
)
def test_every_frame_has_the_law_of_survival_groups(entry):
    groups, sizes = read_lifetimes(TIME, EVENT, None, GROUP, entry).groups, [0.1, 10, 600]
    frames = sweep_weight(groups, bl.BetaProcessPrior(bl.decaying_c(1, 0.05), BASE), sizes, draws=2000, rng=1)
    for k, frame in zip(sizes, frames, strict=True):
        prior = bl.BetaProcessPrior(bl.decaying_c(k, 0.05), BASE)
        plain = bl.survival_groups(TIME, EVENT, GROUP, entry=entry, prior=prior, draws=4000, rng=2)
        for summary, value in (("at", 11), ("at", 38), ("restricted_mean", 20)):
            own, other = (one.compare("6-MP", "placebo", summary, value).difference for one in (frame, plain))
            assert own.estimate == pytest.approx(other.estimate)
            assert abs(own.mean - other.mean) < 4 * np.hypot(own.mean_error, other.mean_error)
            assert abs(own.sd - other.sd) < 4 * np.hypot(own.sd_error, other.sd_error)


def test_a_dirichlet_prior_without_censoring_gives_fergusons_beta_law():
    time, sizes = np.array([2.0, 5, 9, 14, 30]), [0.5, 40]
    prior = bl.BetaProcessPrior(bl.dirichlet_c(1, BASE), BASE)
    frames = sweep_weight(read_lifetimes(time, None, None).groups, prior, sizes, draws=3000, rng=1)
    for a, frame in zip(sizes, frames, strict=True):
        law = stats.beta(a * BASE.sf(9) + 2, a * BASE.cdf(9) + 3)
        assert stats.kstest(frame[None].at(9).values, law.cdf).pvalue > 1e-3


def test_a_band_moves_far_less_than_its_monte_carlo_error():
    groups, sizes = read_lifetimes(TIME, EVENT, None).groups, np.linspace(10, 12, 9)
    frames = sweep_weight(groups, bl.BetaProcessPrior(1, BASE), sizes, draws=2000, rng=1)
    draws = [frame[None].at(11) for frame in frames]
    assert np.corrcoef(draws[0].values, draws[-1].values)[0, 1] > 0.9
    # With fresh numbers, a second difference would have an sd of √6 errors.
    bends = np.diff([one.interval().low for one in draws], 2)
    assert bends.std() < draws[0].interval().low_error
