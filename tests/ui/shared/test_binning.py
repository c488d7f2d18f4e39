import numpy as np
import pytest
from scipy import stats

import engine as bl
from ui.shared.charts import binning


def test_smooth_curve_follows_the_true_density_up_to_a_boundary():
    draws = bl.Draws(stats.halfnorm.ppf((np.arange(20_000) + 0.5) / 20_000))
    x, y = binning.density(draws, binning.window([draws]))
    assert x.min() > 0 and y == pytest.approx(stats.halfnorm.pdf(x), abs=0.01)


@pytest.mark.parametrize("bins", [25, 36, 60])
def test_a_lattice_shows_no_false_spikes(bins):
    draws = bl.Draws(stats.binom(200, 0.4).ppf((np.arange(50_000) + 0.5) / 50_000) / 200)
    edges, heights = binning.histogram(draws, binning.window([draws]), bins)
    peak = heights.argmax()
    assert np.all(np.diff(heights[: peak + 1]) >= 0) and np.all(np.diff(heights[peak:]) <= 0)
    assert heights @ np.diff(edges) == pytest.approx(1, abs=0.002)
