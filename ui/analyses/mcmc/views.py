"""The Gibbs chain beside the reweighted bootstrap."""

from collections.abc import Sequence
from dataclasses import replace
from typing import cast

import numpy as np
import pandas as pd
import streamlit as st

from engine import ChainDraws, Reweighted
from engine.core import warning
from ui.runtime.jobs import run
from ui.runtime.recipe import Recipe
from ui.shared import answer, digits, looks, summary, text
from ui.shared.charts import binning
from ui.shared.charts.chart import Chart
from ui.shared.charts.overlay import overlay, span_of
from ui.shared.parametric.result import BAYES, BOOTSTRAP, ReweightedRows, compute, figure
from ui.shared.summary import Row

REWEIGHTED = BAYES.titled("Reweighted bootstrap")
GIBBS = looks.series(1, "Gibbs sampler")
_MOVED = 0.05  # of the interval's width
_BINS, _TRACED, _LAGS = 40, 1500, 150


def lead(shown: ReweightedRows, row: Row, vaguer: Recipe[Reweighted], nu0: float, notes: Sequence[str]) -> None:
    """`vaguer` is the same under a tenth of ν₀: the prior looks harmless, and this shows whether it is."""
    own, other = shown.result.exact, run(vaguer).exact
    assert own is not None and other is not None
    (low, high), moved = own.interval(row.level), other.interval(row.level)
    if max(abs(other.median - own.median), abs(moved.low - low), abs(moved.high - high)) > _MOVED * (high - low):
        figure, limits = digits.supported(other.median, moved)
        words = f"The answer leans on the prior: with ν₀ = {nu0 / 10:g}, just as vague, it is {figure} ({limits})."
        notes = (*notes, warning("prior_sensitive", f"{words} The data can hardly tell this variance from 0."))
    how = f"What measurement error leaves over: its posterior median and interval by reweighting, for ν₀ = {nu0:g}."
    answer.from_row(row, shown.quantity, how=how, notes=notes)


def posterior(rows: Sequence[Row]) -> None:
    """All on the same bins: smoothing would blur the spike near zero differently for each."""
    chart = overlay(rows, "random-effect variance σ₀²", curves=[])
    low, high = span_of(chart)
    for row in rows:
        edges, heights = binning.histogram(row.draws, (max(low, 0), high), _BINS)
        if row.draws.law is not None:
            heights = np.diff(row.draws.law.cdf(edges)) / np.diff(edges)
        if row.look == GIBBS:
            # The steps tell it apart, and dashes would break them up.
            solid = replace(row.look, dash="solid")
            chart.line(edges, np.r_[heights, heights[-1]], solid, steps=True, width=1.5, legend=False)
        else:
            chart.line((edges[:-1] + edges[1:]) / 2, heights, row.look, legend=False)
    chart.show()


def read(rows: Sequence[Row], below: float) -> None:
    shares = []
    for row in rows[:2]:
        share = summary.keep(f"{row.label}: P(σ₀² ≤ {below:g})", row.recipe.prob_between(0, below))
        error = row.draws.prob_between_error(0, below)
        shares.append(digits.percent(share, error) + (f" (±{digits.error_size(100 * error)})" if error > 1e-5 else ""))
    text.say(
        f"The chance that the random-effect variance is at most {below:g} is {shares[0]} by reweighting and "
        f"{shares[1]} by Gibbs, whose {rows[1].draws.values.size:,} cycles are worth about "
        f"{rows[1].draws.effective_size:,.0f} independent draws."
    )


def trace(chain: Row) -> None:
    values, correlation = chain.draws.values[:_TRACED], run(cast(ChainDraws, chain.recipe).autocorrelation(_LAGS))
    left, right = st.columns(2)
    with left:
        alt = f"The random-effect variance in the first {values.size:,} cycles of the Gibbs sampler after its burn-in."
        chart = Chart("trace", alt, x_title="Cycle", y_title="Gibbs draw of σ₀²", height=280)
        chart.line(np.arange(values.size) + 1, values, replace(GIBBS, dash="solid"), width=1, legend=False)
        chart.show()
    with right:
        alt = f"The Gibbs sampler's autocorrelation is {correlation[1]:.2f} at lag 1; the bootstrap has none."
        chart = Chart("autocorrelation", alt, x_title="Lag", y_title="Autocorrelation", height=280)
        lags = np.arange(correlation.size)
        chart.line(lags, correlation, GIBBS)
        chart.line(lags, lags == 0, BAYES.titled("Independent draws"))
        chart.show()
    text.caption(
        "Each cycle starts from the last. Near zero the effects huddle together and hold their variance down, so the "
        "chain sticks there. Bootstrap replications are independent of each other."
    )


def race(recipe: Recipe[pd.DataFrame], below: float) -> None:
    """Times differ from run to run, so they are not kept for the exported script."""
    table = run(recipe)
    methods = {"bayes": REWEIGHTED, "gibbs": GIBBS}
    lines = [
        [
            methods[id].title,
            digits.with_error(row["probability"], row["probability_error"]),
            digits.with_error(row["mean"], row["mean_error"]),
            f"{1000 * row['seconds']:,.0f} ms",
            *(digits.number(row[name], row[name] / 10) for name in ("effective_size", "effective_per_second")),
        ]
        for id, row in table.iterrows()
    ]
    header = ["Method", f"P(σ₀² ≤ {below:g})", "Mean", "Time", "Effective draws", "Per second"]
    footer = "Effective draws are the independent ones that would give the mean as accurately. Times are for one core."
    text.table(header, lines, footer=footer)
    ratio = table.loc["bayes", "effective_per_second"] / table.loc["gibbs", "effective_per_second"]
    slower, faster = ("the Gibbs sampler", "reweighting") if ratio > 1 else ("reweighting", "the Gibbs sampler")
    ratio = max(ratio, 1 / ratio)
    verdict = (
        f"For the same accuracy, {slower} needs about {digits.number(ratio, ratio / 10)} times as long as {faster}."
    )
    text.say(verdict)
    chart = Chart("race", verdict, x_title="Seconds", y_title="Monte Carlo error of the mean", height=300)
    seconds = np.array([table["seconds"].min() / 3, table["seconds"].max() * 300])
    for id, row in table.iterrows():
        chart.line(seconds, row["mean_error"] * np.sqrt(row["seconds"] / seconds), methods[id])
        chart.points(
            [row["seconds"]], [row["mean_error"]], methods[id].titled(f"This run, {id}"), size=11, legend=False
        )
    chart.axis("x", type="log", dtick=1)
    chart.axis("y", type="log", dtick=1)
    chart.show()
    text.caption("The points are these runs. The lines extend them: the error falls as the square root of the time.")


def total_variance(recipe: Recipe[Reweighted], level: float) -> None:
    total = compute(recipe, "total variance σ²", level, name="total", heading="σ²")
    figure(total, name="total").show()
    summary.table(total.rows)
    text.say(
        f"Under the prior 1/σ², Bayes puts the total variance between {total.bayes.between()} "
        f"({digits.level_name(level)}); BCa, with no prior, between {total.rows[2].between()}."
    )
    _verdict(total)


def atom(recipe: Recipe[Reweighted], noise: float, level: float) -> None:
    """`recipe` is the total variance under 1/σ², and `noise` the measurement variance."""
    total = compute(recipe, "", level, name="total")
    effect = compute(total.recipe.of("effect_variance"), "", level, name="effect", heading="σ₀² under 1/σ²")
    rows = effect.rows[:3]
    atoms = [summary.keep(f"{row.look.title}: atom at zero", row.recipe.prob_between(0, 0)) for row in rows]
    words = [digits.percent(share, row.draws.prob_between_error(0, 0)) for share, row in zip(atoms, rows, strict=True)]
    verdict = f"The atom at zero is {words[0]} for the raw bootstrap, {words[1]} for Bayes and {words[2]} for BCa."
    chart = Chart("atom", verdict, x_title="Total variance less the measurement variance", y_title="Density")
    span = binning.window([row.draws for row in total.rows], [noise])
    for row, share in zip(total.rows[:3], words, strict=True):
        x, heights = binning.density(row.draws, span)
        chart.line(x - noise, heights, row.look.titled(f"{row.look.title}: atom {share}"))
        if row.look in (BOOTSTRAP, BAYES) and x[0] < noise:
            below = np.r_[x[x < noise], noise]
            shade = row.look.titled(f"{row.look.title}, below zero")
            chart.band(below - noise, 0, np.interp(below, x, heights), shade, opacity=0.4, legend=False)
    chart.rule(looks.DATA.titled(""), x=0)
    chart.axis("y", showticklabels=False, showgrid=False, rangemode="tozero")
    chart.show()
    text.say(f"A variance can't be negative, so the shaded part is gathered at zero. {verdict}")
    summary.table(rows)
    text.caption("The inverse gamma prior can't do this: it allows no chance of zero, yet pulls hard towards it.")
    _verdict(total)


def _verdict(shown: ReweightedRows) -> None:
    notes = dict.fromkeys((shown.result.health.verdict, *shown.result.bayes.notes))
    text.caption(" ".join(note for note in notes if note not in shown.result.replications.notes))
