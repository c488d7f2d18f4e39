import numpy as np
import pytest
from scipy import stats

from engine.core import CommonGammas


@pytest.mark.parametrize("shape", [1e-4, 0.3, 2, 1e6])
def test_each_variate_has_scipys_law_and_a_near_shape_gives_a_near_variate(shape):
    gammas = CommonGammas(np.random.default_rng(1), (20_000, 2))
    found, near = (gammas.logs(np.array([one, 9.0])) for one in (shape, 1.2 * shape))
    assert stats.kstest(found[:, 0], stats.loggamma(shape).cdf).pvalue > 1e-3
    assert abs(stats.spearmanr(found[:, 0], found[:, 1]).statistic) < 4 / 20_000**0.5
    assert stats.spearmanr(found[:, 0], near[:, 0]).statistic > 0.95
