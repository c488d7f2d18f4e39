"""A reweighted result: its rows, main figure and words, as the three parametric pages show them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import cast

import numpy as np
from scipy.ndimage import gaussian_filter1d

from engine import Draws, Interval, Reweighted
from engine.parametric import GlmRegression
from ui.runtime.jobs import run
from ui.runtime.recipe import Recipe, named
from ui.runtime.visit import this_run
from ui.shared import answer, digits, looks, summary, text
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
    rows: list[Row]  # raw bootstrap, Bayes, BCa and the exact posterior, as far as they exist
    quantity: str  # for the middle of a sentence

    @property
    def bayes(self) -> Row:
        return next(row for row in self.rows if row.look == BAYES)

    @property
    def weighted(self) -> list[Row]:
        """Without the exact posterior."""
        return [row for row in self.rows if row.look != EXACT]


def compute(
    recipe: Recipe[Reweighted], quantity: str, level: float, *, name: str = "result", heading: str = ""
) -> ReweightedRows:
    """`name` is the result's in scripts; `heading` tells its rows from others on the page."""
    recipe = named(name, recipe)
    result = run(recipe)
    parts = [(BOOTSTRAP, recipe.bootstrap), (BAYES, recipe.bayes), (looks.BCA, recipe.bca)]
    parts = parts if result.has_bootstrap else parts[1:2]
    parts += [] if run(recipe.exact) is None else [(EXACT, cast(Draws, recipe.exact))]
    return ReweightedRows(recipe, result, summary.rows(parts, level, quantity=heading), quantity)


def figure(shown: ReweightedRows, *, name: str = "distributions", height: int = 400) -> Chart:
    one_count = shown.result.replications.model.dimension == 1
    on_lattice = [row for row in shown.rows if one_count and binning.is_spiky(row.draws)]
    smooth = [row for row in shown.rows if row not in on_lattice]
    chart = overlay(shown.rows, shown.quantity, name=name, curves=smooth, height=height)
    for row in on_lattice:
        _add_lattice(chart, row)
    mark_estimate(chart, shown)
    return chart


def mark_estimate(chart: Chart, shown: ReweightedRows) -> None:
    estimate = digits.supported(shown.result.estimate, shown.bayes.interval)[0]
    chart.rule(looks.DATA.titled(f"Estimate, {estimate}"), x=shown.result.estimate)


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


def lead(shown: ReweightedRows, prior: ChosenPrior, *, reading: str = "", notes: Sequence[str] | None = None) -> None:
    """Bayes's interval, about the data's own estimate unless a prior has a say. `notes` replace those of its draws."""
    row, result = shown.bayes, shown.result
    model, (low, high) = result.replications.model, row.interval
    # Firth's estimate stands for a fit under separation, and a count of 0 is its own estimate.
    plain = prior.on is None and (model.no_finite_fit or low <= result.estimate <= high)
    firth = model.no_finite_fit and isinstance(model, GlmRegression)
    centre = "Firth's estimate" if firth else "The data's estimate"
    opening = f"{centre} and the Bayes interval" if plain else "The posterior median and interval"
    interval = row.interval
    if plain and model.no_finite_fit and not firth:
        # As is usual for Jeffreys' interval; it would otherwise always miss a true value at the edge.
        interval = Interval(min(low, result.estimate), max(high, result.estimate))
        reading = "The data lie at the edge of what is possible, so the interval is carried out to it."
    how = f"{opening}, by the {model.name} model and {prior.name}. {reading}".strip()
    shown_notes = (*prior.notes, *(row.draws.notes if notes is None else notes))
    summary.keep_rows(shown.rows)
    value = result.estimate if plain else row.centre
    answer.lead(shown.quantity, value, interval, row.level, how=how, beyond="infinite", notes=shown_notes)


def methods(shown: ReweightedRows, prior: str, more: str = "", *, rivals: bool = True) -> None:
    result, level = shown.result, digits.level_name(shown.bayes.level)
    model, draws = result.replications.model, result.replications.draws
    points = "draws from a Student t distribution fitted to it" if result.widened else "parametric bootstrap refits"
    rival = " The unweighted refits and their BCa interval are shown for comparison." * (
        rivals and result.has_bootstrap
    )
    answer.methods(
        f"The {model.name} model was fitted to {model.n:,} rows. The posterior of the {shown.quantity} under {prior} "
        f"was computed by importance weighting of {draws:,} {points}, as in Efron (2012); their effective number was "
        f"{result.health.effective_size:,.0f}. The {level} interval is equal-tailed.{rival} {more}".strip()
    )


def read(shown: ReweightedRows) -> None:
    if not shown.result.has_bootstrap:
        text.say(
            "These data have no finite fit to simulate from, so there is no raw bootstrap or BCa to set beside Bayes."
        )
        return
    bayes, bca = shown.rows[1:3]
    gap = np.abs(np.subtract(bayes.interval, bca.interval)).max()
    verdict = "nearly agrees with" if gap <= _CLOSE * (bayes.interval.high - bayes.interval.low) else "differs from"
    text.say(f"BCa, which needs no prior, {verdict} Bayes: {bca.limits()} against {bayes.limits()}.")


def report(shown: ReweightedRows, *more: str, here: Sequence[str] = ()) -> None:
    """The notes and the verdict on the weights. The rivals' own warnings stay here, under the table."""
    result = shown.result
    of_rivals = [note for note in result.notes if note not in result.bayes.notes]
    verdict = [result.health.verdict] if result.health.good else []
    text.notes(result.bayes.notes, verdict, more, this_run().data_notes, here=[*of_rivals, *here])
