"""The prior, drawn behind the three distributions."""

import numpy as np

from ui.runtime.jobs import run
from ui.shared import looks
from ui.shared.charts.chart import Chart
from ui.shared.charts.overlay import span_of
from ui.shared.parametric.result import ReweightedRows


def add_prior(chart: Chart, shown: ReweightedRows) -> None:
    """The prior's shape behind the curves. Only for a quantity that the prior is a density of."""
    profile, (low, high) = run(shown.recipe.prior_profile()), span_of(chart)
    inside = (profile.values >= low) & (profile.values <= high)
    if inside.any() and profile.chosen[inside].max() > 0:
        top = max(np.nanmax(trace["y"]) for trace in chart.traces if trace["yaxis"] == "y")
        heights = 0.6 * top * profile.chosen[inside] / profile.chosen[inside].max()
        chart.line(profile.values[inside], heights, looks.PRIOR.titled("Prior (rescaled)"), width=1.5)
