"""What the Survival curves page shows."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from engine import CurveOutline, InputError
from engine.core import quoted
from engine.lifetimes import CURVE_PRIOR_METHODS
from ui.runtime import settings
from ui.runtime.jobs import run, run_all
from ui.shared import digits, looks, summary, text
from ui.shared.charts.overlay import histogram, overlay, sentence_case
from ui.shared.lifetimes.figures import DrawnCurve, curves_chart, weight_chart
from ui.shared.lifetimes.method_looks import SCHEMES
from ui.shared.lifetimes.reading import CurveDisplay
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
}
_CLASSICAL_ROW = "For Kaplan-Meier the estimate itself is under Median; its limits are not symmetric about it."


def show_curves(study: SurvivalAnalysis, scheme: str, drawing: CurveDisplay) -> None:
    level = study.precision.level
    fitted = [study.curves(scheme, group) for group in study.levels]
    pictures = run_all([drawing.of(curves, level) for curves in fitted])
    classical: Sequence[CurveOutline | None] = [None] * len(fitted)
    if scheme != "kaplan_meier" and all(run(curves).follow_up.event_count for curves in fitted):
        plain = replace(drawing, paths=0)
        classical = run_all([plain.of(study.curves("kaplan_meier", group), level) for group in study.levels])
    shown = [
        DrawnCurve(study.look(scheme, group), picture, beside, run(curves).follow_up)
        for group, curves, picture, beside in zip(study.levels, fitted, pictures, classical, strict=True)
    ]
    prior = run(study.prior.recipe) if scheme in CURVE_PRIOR_METHODS else None
    curves_chart(shown, drawing, level, study.outcome.time, prior=prior).show()
    if scheme == "kaplan_meier" and drawing.bands == "simultaneous":
        text.notes(["Greenwood's limits are pointwise only. For a simultaneous band, choose another scheme."])
    text.notes(*(picture.notes for picture in pictures if drawing.bands in ("both", "simultaneous")))


def show_summary(study: SurvivalAnalysis, scheme: str) -> None:
    wanted = [(study.look(scheme, group), scheme, group) for group in study.levels]
    if study.pair:
        wanted.append((looks.DATA.titled(study.name(study.pair)), scheme, study.pair))
    rows, missing = study.rows(wanted)
    if rows:
        summary.table(rows, first=sentence_case(study.reading.name))
        _read(study, scheme, rows)
    prior_notes = study.prior.notes if scheme in CURVE_PRIOR_METHODS else ()
    classical = [_CLASSICAL_ROW] if scheme == "kaplan_meier" else []
    text.notes(study.outcome.notes, study.notes(scheme), missing, classical, prior_notes)
    summary.notes(rows)


def _read(study: SurvivalAnalysis, scheme: str, rows: Sequence[Row]) -> None:
    last, name, title = rows[-1], study.reading.name, SCHEMES[scheme].title
    if study.pair and last.look.title == study.name(study.pair):
        better, worse, _, undetermined = _chances(study, scheme)
        first, second = map(study.name, study.pair)
        if worse > better:
            first, second, better = second, first, worse
        error = run(study.contrast(scheme)).better_error
        open_cases = f"; in {digits.percent(undetermined)} the curves end too soon to tell" if undetermined else ""
        share = "probability that" if scheme in (*CURVE_PRIOR_METHODS, "lo", "poisson") else "share of draws in which"
        text.say(
            f"{title}: judged by {name}, the {share} {quoted(first)} does better than {quoted(second)} is "
            f"{digits.percent(better, error)}{open_cases}."
        )
        return
    whose = f" in {quoted(last.look.title)}" if study.group is not None else ""
    centre = digits.number(last.draws.median, max(last.draws.median_error, last.floor))
    about = "about " if math.isfinite(last.draws.median) else ""
    text.say(f"{title}: {name}{whose} is {about}{centre} ({digits.level_name(last.level)} interval: {last.limits()}).")


def _chances(study: SurvivalAnalysis, scheme: str) -> list[float]:
    contrast, who = study.contrast(scheme), f"{SCHEMES[scheme].title}, {study.name(study.pair)}"
    return [
        summary.keep(f"{who}: {case}", getattr(contrast, case)) for case in ("better", "worse", "tied", "undetermined")
    ]


def show_weight(study: SurvivalAnalysis, scheme: str, until: float) -> None:
    prior = run(study.prior.recipe)
    groups = [(study.look(scheme, group), run(study.curves(scheme, group)).follow_up) for group in study.levels]
    starts = [(look.title, prior.outweighs(follow_up, until)) for look, follow_up in groups]
    found = [
        f"at time {start:,.4g}" + f" in {quoted(who)}" * (len(groups) > 1) for who, start in starts if start is not None
    ]
    reading = "The data outweigh the prior wherever anyone is at risk."
    if found:
        reading = f"The prior first outweighs the data {' and '.join(found)}."
    weight_chart(prior, groups, until, study.outcome.time, f"Prior weight and number at risk. {reading}").show()
    effect = " The groups have the same guess, so a heavy prior pulls them together." * (len(groups) > 1)
    if scheme not in CURVE_PRIOR_METHODS:
        effect = f" {SCHEMES[scheme].title} doesn't use the prior."
    text.caption(
        "At each time the hazard is an average of the prior guess, with weight c(t), and the data, with weight Y(t). "
        f"Shading marks where the prior has the larger say. {reading}{effect}"
    )


def _choose_target(study: SurvivalAnalysis) -> Any:
    if study.pair is None:
        return study.levels[0]
    options = {"difference": f"Difference, {study.name(study.pair)}"}
    options |= {str(index): study.name(level) for index, level in enumerate(study.levels, 1)}
    chosen = settings.choice("of", "Show", options)
    return study.pair if chosen == "difference" else study.levels[int(chosen) - 1]


def show_histogram(study: SurvivalAnalysis, scheme: str) -> None:
    target = _choose_target(study)
    rows, missing = study.rows([(SCHEMES[scheme], scheme, target)])
    if rows:
        histogram(rows[0], study.quantity(target)).show()
        if study.reading.kind == "quantile" and not isinstance(target, tuple):
            share = digits.percent(_unreached(rows[0], study.name(target)))
            text.caption(f"Draws that don't reach it, and so lie off the right of the chart: {share}.")
    text.notes(missing)


def _unreached(row: Row, group: str) -> float:
    label = " ".join(filter(None, (row.look.title, group, "not reached")))
    return float(summary.keep(label, row.recipe.prob_above(1e300)))


def show_schemes(study: SurvivalAnalysis) -> None:
    target = _choose_target(study)
    with st.expander("Schemes shown"):
        titles = {id: look.title for id, look in SCHEMES.items()}
        schemes = settings.several("schemes", "Schemes", titles, list(SCHEMES))
    if not schemes:
        raise InputError("No scheme is chosen. Pick at least one under “Schemes shown”.")
    rows, missing = study.rows([(SCHEMES[scheme], scheme, target) for scheme in schemes])
    if rows:
        # Kaplan-Meier's quantile has limits, but no distribution worth drawing.
        drawn = [row for row in rows if study.reading.kind != "quantile" or row.look is not SCHEMES["kaplan_meier"]]
        overlay(rows, study.quantity(target), name="schemes", curves=drawn, height=300 + 24 * len(rows)).show()
        summary.table(rows, first="Scheme")
        answered = [scheme for scheme in schemes if any(row.look is SCHEMES[scheme] for row in rows)]
        if isinstance(target, tuple):
            first, second = map(study.name, target)
            shares = [(SCHEMES[one].title, *map(_share, _chances(study, one))) for one in answered]
            text.table(["Share of draws", f"{first} better", f"{second} better", "Equal", "Undetermined"], shares)
            if any(row.draws.undefined_share for row in rows):
                missing.append(
                    "The figure and intervals describe only the draws in which the difference is determined."
                )
        elif study.reading.kind == "quantile":
            shares = [(row.look.title, _share(_unreached(row, study.name(target)))) for row in drawn]
            text.table(["Scheme", "Draws that don't reach it"], shares)
    text.notes(missing, [_CLASSICAL_ROW] if "kaplan_meier" in schemes and not isinstance(target, tuple) else [])


def _share(share: float) -> str:
    return digits.percent(share) if share else "none"


def introduce() -> None:
    text.table(["Scheme", "What it does"], [(SCHEMES[id].title, about) for id, about in _ABOUT.items()], words=2)
