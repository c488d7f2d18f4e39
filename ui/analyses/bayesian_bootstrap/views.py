"""The views of the Bayesian bootstrap page."""

import math
from contextlib import suppress

import numpy as np
import streamlit as st

from engine import Draws, InputError
from engine.core import Notes, info
from engine.dirichlet import RandomDistribution
from ui.runtime import messages, settings
from ui.runtime.jobs import run, run_all
from ui.runtime.recipe import Recipe, bl
from ui.shared import digits, looks, summary, text
from ui.shared.charts.overlay import overlay
from ui.shared.dirichlet_answer import STUDENTIZED, UNBOUNDED
from ui.shared.dirichlet_prior import ChosenPrior
from ui.shared.looks import Look
from ui.shared.precision import Precision
from ui.shared.statistic import ChosenSample, rounded
from ui.shared.summary import Row

from . import figures
from .animations import WEIGHTS_OF, frame_recipes, weight_axis

_SHOWN_DRAWS = 20
_REFLECTED = Look("Reflected", looks.GREY, "dot", "cross")


def _by(method: str, sample: ChosenSample, precision: Precision) -> Recipe[Draws]:
    return bl.one_sample(
        sample.x, sample.statistic.argument, method=method, **sample.design.arguments, **precision.sampling
    )


def rivals(sample: ChosenSample, precision: Precision, side: str, *, with_rubin: bool) -> tuple[list[Row], Notes]:
    """The methods without a prior, and why any is left out: a prior can give a posterior where they find nothing."""
    rows: list[Row] = []
    notes: Notes = ()
    for method in (*["rubin"] * with_rubin, "efron", "delta"):
        look = looks.METHODS[method]
        try:
            rows += summary.rows([(look, _by(method, sample, precision))], precision.level, side=side)
        except InputError as error:
            notes += (info("method_left_out", f"{look.title} is left out. {error}"),)
    return rows, notes


def chance_above(posterior: Row, sample: ChosenSample) -> None:
    draws = posterior.draws
    scope: settings.Scope = {"of_data": True, "basis": sample.quantity}
    start = draws.estimate if draws.estimate is not None and math.isfinite(draws.estimate) else 0.0
    with st.container(width=260):
        threshold = settings.number("above", "A value to compare with", float(f"{start:.3g}"), **scope)
    chance = summary.probability(posterior, threshold, f"Probability above {threshold:g}")
    text.say(f"The probability that the {sample.quantity} is above {threshold:g} is {chance}.")


def against_bootstrap(posterior: Row, sample: ChosenSample, precision: Precision) -> None:
    efron = _by("efron", sample, precision)
    rows, kinds = [posterior], {"equal_tailed": looks.METHODS["efron"], "bca": looks.BCA, "reflected": _REFLECTED}
    for kind, look in kinds.items():
        rows += summary.rows([(look, efron)], precision.level, kind, side=posterior.side)
    with suppress(InputError):  # data with no spread have no studentized interval
        rows += summary.rows([(STUDENTIZED, efron)], precision.level, "studentized", side=posterior.side)
    confidence = summary.rows([(looks.BCA, efron.bca_weighted())], precision.level)
    overlay(
        rows, sample.quantity, name="bayes_bootstrap_bca", curves=[*rows[:2], *confidence], truth=sample.truth
    ).show()
    summary.keep_rows(rows)
    meanings = (
        "The posterior",
        "The middle of the resampled estimates (percentile)",
        "Efron's draws, corrected for bias and skewness",
        "The percentile interval, mirrored about the estimate",
        "From each resample's error in units of its own standard error (bootstrap-t)",
    )
    text.table(
        ["Method", "What it is", f"{digits.level_name(precision.level)} interval"],
        [(row.label, meaning, row.limits(UNBOUNDED)) for row, meaning in zip(rows, meanings, strict=False)],
        words=2,
    )
    summary.notes(rows)


def draws_of_f(sample: ChosenSample, prior: ChosenPrior, method: str, precision: Precision) -> None:
    if len(sample.columns) > 1 or sample.statistic.id == "category":
        text.say("Distribution functions are drawn for one column of numbers. Choose a statistic such as the mean.")
        return
    drawn = bl.distribution(
        sample.x, method=method, prior=None if method == "rubin" else prior.recipe, rng=precision.seed
    )
    random, column = run(drawn), str(sample.columns[0])
    between = _choose_band_range(random, column)
    before, after = st.columns([2, 3]) if random.prior_paths is not None else (None, st.container())
    if before:
        with before:
            figures.prior_draws(random, column).show()
    with after:
        figures.posterior_draws(random, column, looks.METHODS[method], precision.level, between).show()
    if between:  # one place of the band, so that the script holds the call that makes it
        band = drawn.band(precision.level, "simultaneous", between=between)
        place = int(np.abs(random.grid - np.mean(between)).argmin())
        for end in ("low", "high"):
            summary.keep(f"Whole-curve band at {random.grid[place]:.6g}, {end}", getattr(band, end)[place])
    reach = f"from {between[0]:.10g} to {between[1]:.10g}" if between else "but for the last 2% of either tail"
    text.caption(
        "Each thin line is one population that might lie behind the data. The darker band holds F at any one point; "
        f"the lighter one holds the whole curve at once, {reach}."
    )


def _choose_band_range(random: RandomDistribution, column: str) -> tuple[float, float] | None:
    with st.container(horizontal=True, vertical_alignment="bottom"), messages.beside():
        if not settings.switch("band_range", "Choose the band's range", help="A shorter range gives a narrower band."):
            return None
        spread, scope = float(np.ptp(random.grid)) / 6, settings.Scope(of_data=True, basis=column)
        first, last = (rounded(value, spread) for value in np.interp([0.1, 0.9], random.mean, random.grid))
        low = settings.number("band_from", "From", first, **scope)
        return low, settings.number("band_to", "To", max(last, first + spread / 10), above=low, **scope)


def weight_plot(sample: ChosenSample, prior: ChosenPrior, precision: Precision) -> None:
    index = settings.slider("draw", "Draw number", 1, _SHOWN_DRAWS, 1) - 1
    drawn = dict(zip(WEIGHTS_OF, run_all(frame_recipes(sample, prior, precision.seed, _SHOWN_DRAWS)), strict=True))
    charts = figures.weights(drawn, index, weight_axis(sample))
    for place, chart, (method, frames) in zip(st.columns(3), charts, drawn.items(), strict=True):
        with place:
            chart.show()
            value = digits.number(frames.values[index], float(frames.values.std()) / 100)
            text.caption(f"{WEIGHTS_OF[method]}. This draw gives {value}.")
    shared = " Neighbouring values share a stem." if drawn["efron"].binned else ""
    text.caption(f"A grey tick marks the usual weight: 1 for each observation. Hollow points are new.{shared}")
