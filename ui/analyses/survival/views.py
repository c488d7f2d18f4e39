"""The tabs of the Survival curves page, and the places of its figures."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from engine import InputError
from engine.core import quoted, warning
from engine.lifetimes import CURVE_PRIOR_METHODS
from ui.runtime import settings
from ui.runtime.folds import Fold
from ui.runtime.jobs import run
from ui.runtime.visit import this_run
from ui.shared import digits, summary, text
from ui.shared.charts.overlay import histogram, overlay
from ui.shared.lifetimes.figures import weight_chart
from ui.shared.lifetimes.method_looks import SCHEMES
from ui.shared.summary import Row

from .analysis import SurvivalAnalysis

_ABOUT = {
    "beta_process": "The exact posterior under the prior. It also moves between events, and goes on past the data.",
    "weird_bayes": "Approximates that posterior: at each time, c(t) + Y(t) people toss a coin for the event.",
    "resample": "Resamples lifetimes from the Bayes estimate and censors them. Poor under heavy censoring.",
    "lo": "The exact posterior when the prior is worth nothing (c = 0): Rubin's bootstrap for censored data.",
    "weird": "At each event time, everyone at risk tosses a coin for the event. No data set is resampled.",
    "poisson": "Gamma jumps in the hazard, and survival exp(−A). It lies a little above the others when few are left.",
    "efron": "Resamples the people, each with their time and status, and recomputes Kaplan-Meier.",
    "kaplan_meier": "Draws nothing: the textbook curve with Greenwood's limits, and Nelson-Aalen for the hazard.",
    "beta_product": "The same curve, with limits that hold in small samples. It leads when there is no prior.",
}
_CLASSICAL_ROW = "For Kaplan-Meier the estimate itself is under Median; its limits are not symmetric about it."


def figure_places(*, with_rivals: bool) -> Sequence[Any]:
    """For the curves and for the rivals' intervals. In large type the rivals' names would fill a narrow column."""
    return st.columns([7, 4]) if with_rivals and not this_run().projector else (st.container(), st.container())


def show_weight(analysis: SurvivalAnalysis, scheme: str, until: float) -> None:
    prior = run(analysis.prior.recipe)
    groups = [
        (analysis.look(scheme, group), run(analysis.curves(scheme, group)).follow_up) for group in analysis.levels
    ]
    starts = [(look.title, prior.outweighs(follow_up, until)) for look, follow_up in groups]
    found = [
        f"at time {start:,.4g}" + f" in {quoted(who)}" * (len(groups) > 1) for who, start in starts if start is not None
    ]
    reading = "The data outweigh the prior wherever anyone is at risk."
    if found:
        reading = f"The prior first outweighs the data {' and '.join(found)}."
    weight_chart(prior, groups, until, analysis.outcome.time, f"Prior weight and number at risk. {reading}").show()
    effect = " The groups have the same guess, so a heavy prior pulls them together." * (len(groups) > 1)
    if not analysis.prior.counts:
        effect = " Raise the prior weight to see it take over."
    elif scheme not in CURVE_PRIOR_METHODS:
        effect = f" {analysis.schemes[scheme].title} doesn't use the prior."
    text.caption(
        "At each time the hazard is an average of the prior guess, with weight c(t), and the data, with weight Y(t). "
        f"Shading marks where the prior has the larger say. {reading}{effect}"
    )


def choose_target(analysis: SurvivalAnalysis) -> Any:
    if analysis.pair is None:
        return analysis.levels[0]
    options = {"difference": f"Difference, {analysis.name(analysis.pair)}"}
    options |= {str(index): analysis.name(level) for index, level in enumerate(analysis.levels, 1)}
    chosen = settings.choice("of", "Show", options)
    return analysis.pair if chosen == "difference" else analysis.levels[int(chosen) - 1]


def show_histogram(analysis: SurvivalAnalysis, scheme: str) -> None:
    target = choose_target(analysis)
    rows, missing = analysis.rows([(analysis.schemes[scheme], scheme, target)])
    if rows:
        histogram(rows[0], analysis.quantity(target)).show()
        if analysis.reading.kind == "quantile" and not isinstance(target, tuple):
            share = digits.percent(_unreached(rows[0], analysis.name(target)))
            text.caption(f"Draws that don't reach it, and so lie off the right of the chart: {share}.")
    text.notes(missing)


def _unreached(row: Row, group: str) -> float:
    label = " ".join(filter(None, (row.look.title, group, "not reached")))
    return float(summary.keep(label, row.recipe.prob_above(1e300)))


def show_schemes(analysis: SurvivalAnalysis) -> None:
    target = choose_target(analysis)
    with Fold("Schemes shown"):
        titles = {id: look.title for id, look in SCHEMES.items()}
        schemes = settings.several("schemes", "Schemes", titles, list(SCHEMES))
    if not schemes:
        raise InputError("No scheme is chosen. Pick at least one under “Schemes shown”.")
    rows, missing = analysis.rows([(SCHEMES[scheme], scheme, target) for scheme in schemes])
    if rows:
        # A classical quantile has limits, but no distribution worth drawing.
        drawn = [row for row in rows if analysis.reading.kind != "quantile" or row.draws.law is None]
        overlay(rows, analysis.quantity(target), name="schemes", curves=drawn, height=300 + 24 * len(rows)).show()
        summary.table(rows, first="Scheme")
        answered = [scheme for scheme in schemes if any(row.look is SCHEMES[scheme] for row in rows)]
        if isinstance(target, tuple):
            first, second = map(analysis.name, target)
            shares = [(SCHEMES[one].title, *map(_share, analysis.chances(one))) for one in answered]
            text.table(["Share of draws", f"{first} better", f"{second} better", "Equal", "Undetermined"], shares)
            if any(row.draws.undefined_share for row in rows):
                doubt = "The figure and intervals describe only the draws in which the difference is determined."
                missing.append(warning("undefined_draws", doubt))
        elif analysis.reading.kind == "quantile":
            shares = [(row.look.title, _share(_unreached(row, analysis.name(target)))) for row in drawn]
            text.table(["Scheme", "Draws that don't reach it"], shares)
    if "kaplan_meier" in schemes and not isinstance(target, tuple):
        text.caption(_CLASSICAL_ROW)
    text.notes(missing)


def _share(share: float) -> str:
    return digits.percent(share) if share else "none"


def introduce() -> None:
    text.table(["Scheme", "What it does"], [(SCHEMES[id].title, about) for id, about in _ABOUT.items()], words=2)
