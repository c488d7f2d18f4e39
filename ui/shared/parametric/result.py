"""A reweighted result: its rows, main figure and words, as the three parametric pages show them."""

from dataclasses import dataclass
from typing import cast

import numpy as np
from scipy.ndimage import gaussian_filter1d

from engine import Draws, Reweighted
from ui.runtime.jobs import run
from ui.runtime.recipe import Recipe, named
from ui.shared import digits, looks, summary, text
from ui.shared.charts import binning
from ui.shared.charts.chart import Chart
from ui.shared.charts.overlay import overlay
from ui.shared.summary import Row

from .prior import ChosenPrior

BOOTSTRAP = looks.METHODS["efron"].titled("Raw bootstrap")
BAYES = looks.METHODS["exact"].titled("Bayes")
EXACT = looks.EXACT.titled("Exact posterior")
_MOST_MARKED = 40  # with more possible values, each holds too few draws to be drawn unsmoothed
_CLOSE = 0.05  # of the interval's width


@dataclass(frozen=True)
class ReweightedRows:
    recipe: Recipe[Reweighted]
    result: Reweighted
    rows: list[Row]  # raw bootstrap, Bayes, BCa, and the exact posterior if it is known
    quantity: str  # for the middle of a sentence

    @property
    def bayes(self) -> Row:
        return self.rows[1]


def compute(
    recipe: Recipe[Reweighted], quantity: str, level: float, *, name: str = "result", heading: str = ""
) -> ReweightedRows:
    """`name` is the result's in scripts; `heading` tells its rows from others on the page."""
    recipe = named(name, recipe)
    result = run(recipe)
    parts = [(BOOTSTRAP, recipe.bootstrap), (BAYES, recipe.bayes), (looks.BCA, recipe.bca)]
    parts += [] if result.exact is None else [(EXACT, cast(Draws, recipe.exact))]
    return ReweightedRows(recipe, result, summary.rows(parts, level, quantity=heading), quantity)


def figure(shown: ReweightedRows, *, name: str = "distributions", height: int = 400) -> Chart:
    one_count = shown.result.replications.model.dimension == 1
    on_lattice = [row for row in shown.rows if one_count and binning.is_spiky(row.draws)]
    smooth = [row for row in shown.rows if row not in on_lattice]
    chart = overlay(shown.rows, shown.quantity, name=name, curves=smooth, height=height)
    for row in on_lattice:
        _add_lattice(chart, row)
    estimate = digits.number(shown.result.estimate, shown.bayes.floor)
    chart.rule(looks.DATA.titled(f"Estimate, {estimate}"), x=shown.result.estimate)
    return chart


def _add_lattice(chart: Chart, row: Row) -> None:
    """A point at each possible value, as high as a density. Bins of any other width would beat against the lattice."""
    finite = np.isfinite(row.draws.values)
    values, which = np.unique(row.draws.values[finite], return_inverse=True)
    if values.size < 2:
        return
    heights = np.bincount(which, row.draws.weights[finite]) / np.gradient(values)
    if values.size > _MOST_MARKED:
        chart.line(values, gaussian_filter1d(heights, values.size / 50), row.look, legend=False)
    else:
        marker = {"symbol": row.look.symbol, "size": 7 * chart.zoom}
        chart.line(values, heights, row.look, width=1.5, legend=False, mode="lines+markers", marker=marker)


def read(shown: ReweightedRows, prior: ChosenPrior) -> None:
    bayes, bca = shown.rows[1:3]
    gap = np.abs(np.subtract(bayes.interval, bca.interval)).max()
    verdict = "nearly agrees" if gap <= _CLOSE * (bayes.interval.high - bayes.interval.low) else "differs"
    text.say(
        f"Under {prior.name}, Bayes puts the {shown.quantity} between {bayes.between()} "
        f"({digits.level_name(bayes.level)}). BCa, which needs no prior, {verdict}: {bca.limits()}."
    )


def report(shown: ReweightedRows, *more: str) -> None:
    """The notes and the verdict on the weights. Those that put a result in doubt become warnings."""
    health = shown.result.health
    grave = [note for note in shown.result.notes if note.kind in ("poor_weights", "undefined_draws")]
    for note in grave:
        text.warning(note)
    milder = [note for note in shown.result.notes if note not in grave]
    summary.notes([], milder, [health.verdict] if health.good else [], more)
