"""What the Survival curves page leads with: the answer, and the curves beside the rival schemes' intervals."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, cast

import numpy as np

from engine import CurveOutline, Draws, InputError, Note
from engine.core import counted, info, quoted
from engine.lifetimes import CURVE_PRIOR_METHODS
from ui.runtime.jobs import run, run_all
from ui.runtime.visit import this_run
from ui.shared import answer, digits, looks, playback, summary, text
from ui.shared.answer import Answer
from ui.shared.charts.overlay import forest
from ui.shared.lifetimes.figures import DrawnCurve, curves_chart
from ui.shared.lifetimes.method_looks import CLASSICAL_SCHEMES, SCHEMES
from ui.shared.lifetimes.reading import CurveDisplay
from ui.shared.summary import Row

from . import log_rank, play
from .analysis import SurvivalAnalysis
from .views import figure_places

_MOST_RESAMPLED = 3000  # people; the cost of Efron's bootstrap grows with them
_MOST_COMPARED = 2  # groups; with more, Kaplan-Meier beside each curve would hide them


def show(analysis: SurvivalAnalysis, scheme: str, drawing: CurveDisplay) -> None:
    with_prior = analysis.prior.counts and scheme in CURVE_PRIOR_METHODS
    pictures, shown = _curves(analysis, scheme, drawing)
    prior = run(analysis.prior.recipe) if with_prior else None
    figure = curves_chart(shown, drawing, analysis.precision.level, analysis.outcome.time, prior=prior)
    # The legend starts clear of Play. Moved right instead, a full line of it would squeeze the plot.
    figure.layout["margin"]["l"] = round(80 * figure.zoom)
    figure.send_ahead()
    leading = "beta_process" if with_prior else "beta_product"
    found = _answer(analysis, leading)
    _describe_methods(analysis, with_prior)
    tested = log_rank.show(analysis)
    rivals, _ = analysis.rows([(SCHEMES[one], one, analysis.asked) for one in _rivals(analysis, scheme, leading)])
    # An interval from the few draws that determine a difference would look sure where nothing is known.
    rivals = [row for row in rivals if row.draws.undefined_share < (1 - row.level) / 2]

    left, right = figure_places(with_rivals=bool(rivals))
    with left:
        playback.show(figure, lambda: play.sweeps(analysis, drawing))
    if rivals:
        with right:
            title = "difference" if analysis.pair else analysis.reading.short
            chart = forest(rivals, title, answer=found, reference=0 if analysis.pair else None)
            if analysis.reading.kind == "at":
                chart.axis("x", tickformat="~%")
            chart.show()

    rows, missing = _show_groups(analysis, scheme)
    if rivals:
        summary.table(analysis.as_rivals(rivals), first="Rival scheme")
    bands = [note for picture in pictures for note in picture.notes if drawing.bands in ("both", "simultaneous")]
    if scheme in CLASSICAL_SCHEMES and drawing.bands == "simultaneous":
        bands.append(
            info("no_band", "These limits are pointwise only. For a simultaneous band, choose another scheme.")
        )
    own = [note for row in rows for note in row.draws.notes]
    here = [*analysis.notes(scheme), *own, *missing, *tested, *bands]
    text.notes(analysis.notes(leading), analysis.outcome.notes, this_run().data_notes, here=here)


def _rivals(analysis: SurvivalAnalysis, scheme: str, leading: str) -> list[str]:
    wanted = {scheme, "lo", "weird", "kaplan_meier"}
    if analysis.outcome.risk_sets.size <= _MOST_RESAMPLED and analysis.outcome.follow_up.units == "people":
        wanted.add("efron")
    if leading == "beta_process":
        wanted |= {"weird_bayes", "beta_product"}
    return [one for one in SCHEMES if one in wanted - {leading}]


def _curves(
    analysis: SurvivalAnalysis, scheme: str, drawing: CurveDisplay
) -> tuple[list[CurveOutline], list[DrawnCurve]]:
    level, groups = analysis.precision.level, analysis.levels
    fitted = [analysis.curves(scheme, group) for group in groups]
    pictures = run_all([drawing.of(curves, level) for curves in fitted])
    classical: Sequence[CurveOutline | None] = [None] * len(fitted)
    if scheme not in CLASSICAL_SCHEMES and analysis.outcome.risk_sets.event_count and len(groups) <= _MOST_COMPARED:
        plain = replace(drawing, paths=0)
        classical = run_all([plain.of(analysis.curves("kaplan_meier", group), level) for group in groups])
    return pictures, [
        DrawnCurve(analysis.look(scheme, group), picture, beside, run(curves).follow_up)
        for group, curves, picture, beside in zip(groups, fitted, pictures, classical, strict=True)
    ]


def _answer(analysis: SurvivalAnalysis, scheme: str) -> Answer | None:
    reading, level, with_prior = analysis.reading, analysis.precision.level, scheme == "beta_process"
    quantity, groups = analysis.quantity(analysis.asked), analysis.pair or analysis.levels
    prior_notes = analysis.prior.notes if with_prior else ()
    try:
        parts = run_all([analysis.target(scheme, group) for group in groups])
        whole = analysis.contrast(scheme) if analysis.pair else analysis.target(scheme, analysis.asked)
        draws = run(analysis.target(scheme, analysis.asked))
    except InputError as error:
        answer.in_words(f"{text.sentence_case(quantity)}: not known", how=str(error), notes=prior_notes)
        return None
    notes = (*prior_notes, *run(whole).notes)
    interval = run(whole.interval(level))
    summary.keep("The answer's lower limit", whole.interval(level).low)
    summary.keep("The answer's upper limit", whole.interval(level).high)
    value = math.nan
    if draws is not None and (with_prior or draws.estimate is not None):
        target = analysis.target(scheme, analysis.asked)
        value = summary.keep("The answer", target.median if with_prior else cast(float, target.estimate))

    def spell(figure: float, part: Draws) -> str:
        return digits.supported(figure, part.interval(level), unit=reading.unit)[0]

    how = "Kaplan-Meier's estimate, with the beta-product interval. No prior is used."
    if with_prior:
        how = "The posterior median, under the Beta process prior."
    how = f"{how} {analysis.outcome.follow_up.words}".strip()
    if analysis.pair:
        figures = [spell(part.median if with_prior else cast(float, part.estimate), part) for part in parts]
        how = f"{analysis.name(groups[0])}: {figures[0]}; {analysis.name(groups[1])}: {figures[1]}. {how}"
    beyond = "no limit" if analysis.pair else "not reached"
    if unreached := _unreached(analysis, groups):
        whose = f" for {' or '.join(map(quoted, map(analysis.name, unreached)))}" if analysis.pair else ""
        figure, limits = digits.supported(value, interval, unit=reading.unit, beyond=beyond)
        bounds = f"{digits.level_name(level)} interval{' for the difference' * bool(analysis.pair)}"
        known = f"The {bounds} is {limits}." if np.isfinite(interval).any() else ""
        if with_prior and math.isfinite(value):
            known = f"Carried on by the prior, the figure is {figure} ({bounds}: {limits})."
        sentence = f"{text.sentence_case(reading.name)}: not reached in the data{whose}"
        answer.in_words(
            sentence, how=f"{known} Survival at a time, or the restricted mean, says more.".strip(), notes=notes
        )
        return Answer(value, interval, level)
    return answer.lead(quantity, value, interval, level, how=how, unit=reading.unit, beyond=beyond, notes=notes)


def _unreached(analysis: SurvivalAnalysis, groups: Sequence[Any]) -> list[Any]:
    """The groups whose own Kaplan-Meier curve doesn't get to the quantile."""
    if analysis.reading.kind != "quantile":
        return []
    if not analysis.outcome.risk_sets.event_count:
        return list(groups)
    return [group for group in groups if run(analysis.target("kaplan_meier", group)).estimate == math.inf]


def _show_groups(analysis: SurvivalAnalysis, scheme: str) -> tuple[list[Row], list[Note]]:
    wanted = [(analysis.look(scheme, group), scheme, group) for group in analysis.levels]
    if analysis.pair:
        wanted.append((looks.DATA.titled(analysis.name(analysis.pair)), scheme, analysis.pair))
    rows, missing = analysis.rows(wanted)
    summary.keep_rows(rows)
    by_title, lines = {row.look.title: row for row in rows}, []
    for look, _, group in wanted[: len(analysis.levels)]:
        risk_sets, figures = run(analysis.curves(scheme, group)).follow_up, ("not known", "")
        if row := by_title.get(look.title):
            posterior = analysis.prior.counts and scheme in CURVE_PRIOR_METHODS
            centre = row.draws.median if posterior else cast(float, row.draws.estimate)
            figures = digits.supported(centre, row.interval, unit=analysis.reading.unit)
        lines.append(
            (analysis.name(group) or "Everyone", f"{risk_sets.size:,}", f"{risk_sets.event_count:,}", *figures)
        )
    interval = f"{digits.level_name(analysis.precision.level)} interval"
    header = [
        SCHEMES[scheme].title,
        analysis.outcome.follow_up.units.title(),
        "Events",
        text.sentence_case(analysis.reading.name),
        interval,
    ]
    text.table(header, lines, minor=(1, 2))
    if analysis.pair and analysis.name(analysis.pair) in by_title:
        _compare(analysis, scheme)
    return rows, missing


def _compare(analysis: SurvivalAnalysis, scheme: str) -> None:
    assert analysis.pair is not None
    better, worse, _, undetermined = analysis.chances(scheme)
    first, second = map(analysis.name, analysis.pair)
    if worse > better:
        first, second, better = second, first, worse
    error = run(analysis.contrast(scheme)).better_error
    open_cases = f"; in {digits.percent(undetermined)} the curves end too soon to tell" if undetermined else ""
    share = "probability that" if scheme in (*CURVE_PRIOR_METHODS, "lo", "poisson") else "share of draws in which"
    text.say(
        f"Judged by {analysis.reading.name}, the {share} {quoted(first)} does better than {quoted(second)} is "
        f"{digits.percent(better, error)}{open_cases}."
    )


def _describe_methods(analysis: SurvivalAnalysis, with_prior: bool) -> None:
    level, draws = digits.level_name(analysis.precision.level), f"{analysis.precision.draws:,}"
    sets = [
        run(analysis.curves("beta_process" if with_prior else "beta_product", one)).follow_up for one in analysis.levels
    ]
    data = f"{sum(one.size for one in sets):,} {analysis.outcome.follow_up.units}"
    data += f" with {counted(sum(one.event_count for one in sets), 'event')}"
    how = (
        f"Survival was estimated by Kaplan and Meier's method. The {level} interval is the mid-p beta-product interval "
        "of Fay and Brittain (2016), with no prior."
    )
    if analysis.reading.kind == "restricted_mean":
        how = f"The area under the Kaplan-Meier curve was given a mid-p {level} interval as a share of the horizon."
    if with_prior:
        how = (
            f"The cumulative hazard had a Beta process prior (Hjort, 1991) with {analysis.prior.words}. The answer is "
            f"the posterior median with its equal-tailed {level} interval, from {draws} draws."
        )
    groups = f" Groups were independent, and their difference was read from {draws} draws for each." * bool(
        analysis.pair
    )
    answer.methods(
        f"The data are {data}; {analysis.outcome.words}. {analysis.outcome.follow_up.words} Censoring was taken as "
        f"unrelated to the risk. {how}{groups} The rival schemes are the bootstraps for censored data in Hjort (1991), "
        "section 8."
    )
