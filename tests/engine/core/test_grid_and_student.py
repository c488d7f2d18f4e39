"""The grid posterior and the t importance sampler, against distributions that SciPy knows."""

import numpy as np
import pytest
from scipy import stats

from engine import Draws
from engine.core import Axis, GridLaw, StudentProposal, bracket, grid_about

GAMMA = stats.gamma(6, scale=2)
SHARES = [0.025, 0.5, 0.975]


@pytest.mark.parametrize("rule", ["edges", "middles"])
def test_a_grid_law_matches_scipy(rule):
    if rule == "edges":
        grid = grid_about(10, 3)
        law = GridLaw.from_edges(grid, GAMMA.logpdf(grid))
    else:
        law = GridLaw.from_middles(GAMMA.logpdf, bracket(GAMMA.logpdf, 30, 31), 4000, Axis())
    assert law.ppf(SHARES) == pytest.approx(GAMMA.ppf(SHARES), rel=1e-4)
    assert (law.mean(), law.std(), law.pdf(9)) == pytest.approx((12, GAMMA.std(), GAMMA.pdf(9)), rel=1e-4)


def test_a_grid_law_follows_a_falling_function():
    logs = grid_about(2.4, 0.4)
    law = GridLaw.from_edges(logs, GAMMA.logpdf(np.exp(logs)) + logs, np.exp(-logs))
    inverse = stats.invgamma(6, scale=0.5)
    assert [*law.ppf(SHARES), law.mean()] == pytest.approx([*inverse.ppf(SHARES), inverse.mean()], rel=1e-4)


@pytest.mark.parametrize("tuned", [False, True])
def test_the_t_sampler_finds_a_normal_that_it_starts_away_from(tuned):
    target = stats.multivariate_normal([3, -2], [[0.3, 0.2], [0.2, 0.4]])
    proposal = StudentProposal(np.zeros(2), np.eye(2), 6, heavy_share=0.3 * tuned)
    if tuned:
        proposal = proposal.tuned(lambda points, own: target.logpdf(points) - own, list(range(30)))
    drawn = proposal.weighted(target.logpdf, 4000, 1)
    first = Draws(drawn.points[:, 0], log_weights=drawn.log_weights)
    assert drawn.health.good and (len(drawn.points) == 4000) == tuned
    assert first.mean == pytest.approx(3, abs=4 * first.mean_error)
    assert first.sd == pytest.approx(0.3**0.5, abs=4 * first.sd_error)
