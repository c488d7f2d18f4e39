"""The Survival curves page where events compete: the cumulative incidence takes the place of survival."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, cast

from engine import Draws, InputError
from engine.core import counted, info, listed
from ui.runtime.jobs import run, run_all
from ui.runtime.recipe import Recipe, bl, named
from ui.runtime.visit import this_run
from ui.shared import answer, digits, looks, summary, text
from ui.shared.answer import Answer
from ui.shared.charts.overlay import forest, overlay
from ui.shared.lifetimes.causes import Causes
from ui.shared.lifetimes.figures import DrawnCurve, curves_chart
from ui.shared.lifetimes.method_looks import INCIDENCE
from ui.shared.lifetimes.reading import CurveDisplay

from . import log_rank
from .analysis import SurvivalAnalysis
from .views import choose_target, figure_places

VIEWS = ("weight", "histogram", "schemes")


@dataclass(frozen=True)
class IncidenceAnalysis(SurvivalAnalysis):
    shares: dict[Any, float] | None = field(default=None, kw_only=True)  # of the prior's guess, by cause

    schemes = INCIDENCE

    @property
    def causes(self) -> Causes:
        return cast(Causes, self.outcome.causes)

    @property
    def cause(self) -> Any:
        return self.causes.chosen[0]

    def _fit(self, function: Any, scheme: str, *group: Any) -> Any:
        outcome = self.outcome
        options = {"censored": self.causes.censored, **outcome.entering, "method": scheme}
        if scheme == "beta_process":
            options |= {"prior": self.prior.recipe} | ({"shares": self.shares} if self.shares else {})
        causes = self.causes.of(cast(Any, outcome.events))
        sampling = {"draws": self.precision.draws, "rng": self.precision.seed}
        return named(scheme, function(outcome.times, causes, *group, **options, **sampling))

    def groups(self, scheme: str) -> Any:
        return self._fit(bl.competing_risks_groups, scheme, self.group)

    def curves(self, scheme: str, level: Any) -> Any:
        return self._fit(bl.competing_risks, scheme) if self.group is None else self.groups(scheme)[level]

    def target(self, scheme: str, level: Any, cause: Any = None) -> Recipe[Draws]:
        cause = self.cause if cause is None else cause
        if isinstance(level, tuple):
            return cast(Draws, self.groups(scheme).compare(*level, cause, self.reading.value))
        return cast(Draws, self.curves(scheme, level).incidence(cause, self.reading.value))


def show(analysis: IncidenceAnalysis, scheme: str, drawing: CurveDisplay) -> None:
    with_prior = analysis.prior.counts and scheme == "beta_process"
    leading = "beta_process" if with_prior else "mid_p"
    shown = _curves(analysis, scheme, drawing)
    found = _answer(analysis, leading)
    _describe_methods(analysis, with_prior)
    others = [one for one in INCIDENCE if one not in (leading, "beta_process")]
    rivals, _ = analysis.rows([(INCIDENCE[one], one, analysis.asked) for one in others])

    left, right = figure_places(with_rivals=bool(rivals))
    with left:
        curves_chart(shown, drawing, analysis.precision.level, analysis.outcome.time).show()
    if rivals:
        with right:
            chart = forest(
                rivals, "difference" if analysis.pair else "risk", answer=found, reference=0 if analysis.pair else None
            )
            chart.axis("x", tickformat="~%")
            chart.show()
    _show_causes(analysis, leading)
    tested = log_rank.show(analysis)
    if rivals:
        summary.table(analysis.as_rivals(rivals), first="Rival scheme")
    bands = [note for curve in shown for note in curve.picture.notes if drawing.bands in ("both", "simultaneous")]
    if drawing.bands == "simultaneous" and shown[0].picture.simultaneous is None:
        bands.append(
            info("no_band", "These limits are pointwise only. For a simultaneous band, choose another scheme.")
        )
    text.notes(analysis.notes(leading), analysis.outcome.notes, this_run().data_notes, here=[*tested, *bands])


def _curves(analysis: IncidenceAnalysis, scheme: str, drawing: CurveDisplay) -> list[DrawnCurve]:
    """A curve for each group, or without groups for each cause."""
    wanted = [(analysis.look(scheme, group), group, analysis.cause) for group in analysis.levels]
    if analysis.group is None:
        titles = {cause: analysis.outcome.title(cause) for cause in analysis.causes.names}
        wanted = [(looks.series(index, titles[cause]), None, cause) for index, cause in enumerate(titles)]
    options = {"level": analysis.precision.level, "until": drawing.until, "paths": drawing.paths}
    pictures = run_all([analysis.curves(scheme, group).picture(cause, **options) for _, group, cause in wanted])
    return [
        DrawnCurve(
            look, picture, None, run(analysis.curves(scheme, group)).follow_up if cause == analysis.cause else None
        )
        for (look, group, cause), picture in zip(wanted, pictures, strict=True)
    ]


def _centre(draws: Draws, scheme: str) -> float:
    return draws.median if scheme == "beta_process" else cast(float, draws.estimate)


def _answer(analysis: IncidenceAnalysis, scheme: str) -> Answer | None:
    outcome, level, with_prior = analysis.outcome, analysis.precision.level, scheme == "beta_process"
    quantity, target = analysis.quantity(analysis.asked), analysis.target(scheme, analysis.asked)
    notes = analysis.prior.notes if with_prior else ()
    try:
        draws = run(target)
    except InputError as error:
        answer.in_words(f"{text.sentence_case(quantity)}: not known", how=str(error), notes=notes)
        return None
    value = summary.keep("The answer", target.median if with_prior else cast(float, target.estimate))
    summary.keep("The answer's lower limit", target.interval(level).low)
    summary.keep("The answer's upper limit", target.interval(level).high)
    how = "The posterior median of the" if with_prior else "Aalen and Johansen's"
    rivals = listed(map(outcome.title, analysis.causes.competing), 3)
    how += f" cumulative incidence, with {rivals} competing. {outcome.follow_up.words}"
    if analysis.pair:
        parts = {analysis.name(group): run(analysis.target(scheme, group)) for group in analysis.pair}
        figures = (
            f"{name}: {digits.supported(_centre(part, scheme), part.interval(level), unit='%')[0]}"
            for name, part in parts.items()
        )
        how = f"{'; '.join(figures)}. {how}"
    interval = run(target.interval(level))
    return answer.lead(quantity, value, interval, level, how=how.strip(), unit="%", notes=(*notes, *draws.notes))


def _show_causes(analysis: IncidenceAnalysis, scheme: str) -> None:
    outcome, level, lines = analysis.outcome, analysis.precision.level, []
    for cause in analysis.causes.names:
        for group in analysis.levels:
            title = ", ".join(filter(None, (outcome.title(cause), analysis.name(group))))
            risks, figures = run(analysis.curves(scheme, group)), ("not known", "")
            with suppress(InputError):  # the curve ends before this time
                (row,) = summary.rows([(looks.DATA.titled(title), analysis.target(scheme, group, cause))], level)
                summary.keep_rows([row])
                figures = digits.supported(_centre(row.draws, scheme), row.interval, unit="%")
            lines.append((title, f"{risks.follow_up.size:,}", f"{risks.events[cause]:,}", *figures))
    risk, interval = f"Risk by {outcome.moment(analysis.reading.value)}", f"{digits.level_name(level)} interval"
    text.table(["Cause", outcome.follow_up.units.title(), "Events", risk, interval], lines, minor=(1, 2))


def show_schemes(analysis: IncidenceAnalysis) -> None:
    target = choose_target(analysis)
    rows, missing = analysis.rows([(look, scheme, target) for scheme, look in INCIDENCE.items()])
    if rows:
        overlay(rows, analysis.quantity(target), name="schemes").show()
        summary.table(rows, first="Scheme")
    text.notes(missing)


def _describe_methods(analysis: IncidenceAnalysis, with_prior: bool) -> None:
    outcome, level = analysis.outcome, digits.level_name(analysis.precision.level)
    sets = [run(analysis.curves("mid_p", group)).follow_up for group in analysis.levels]
    how = (
        f"The cumulative incidence was estimated as by Aalen and Johansen (1978). Its {level} interval is the mid-p "
        "interval for a proportion with the same variance, with no prior."
    )
    if with_prior:
        split = "equally among the causes"
        if analysis.shares:
            split = f"with {analysis.shares[analysis.cause]:.0%} for this cause"
        how = (
            f"The hazard of a first event had a Beta process prior (Hjort, 1991) with {analysis.prior.words}, divided "
            f"{split}. The answer is the posterior median of the cumulative incidence, with its {level} interval."
        )
    answer.methods(
        f"The data are {sum(one.size for one in sets):,} {outcome.follow_up.units} with "
        f"{counted(sum(one.event_count for one in sets), 'event')} of all causes; {outcome.words}, and "
        f"{listed(map(outcome.title, analysis.causes.competing), 12)} competed with it. {outcome.follow_up.words} "
        f"Censoring was taken as unrelated to the risks. {how}"
    )
