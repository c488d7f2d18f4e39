"""The two samples, what is compared between them, and their priors."""

from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from engine import InputError, Probability
from engine.core import Notes, quoted, warning
from engine.data import is_number_column, level_name
from engine.dirichlet import pairing_notes, partner_columns
from ui.runtime import markup, messages, settings, sitemap
from ui.runtime.folds import Fold
from ui.runtime.jobs import run
from ui.runtime.recipe import Recipe, named, private
from ui.shared import answer, text
from ui.shared.data import Data
from ui.shared.design import choose_design
from ui.shared.dirichlet_prior import RAISING, UNDER_DESIGN, ChosenPrior, choose_prior
from ui.shared.groups import groups_in, likely_group, likely_reference
from ui.shared.prior_guess import carried_for, subject_of
from ui.shared.questions import fitting
from ui.shared.statistic import (
    OF_NUMBERS,
    OF_ONE_COLUMN,
    OF_PAIRS,
    ChosenStatistic,
    choose_statistic,
    doubts_about,
    rounded,
    under_design,
)

from .comparison import Comparison, Values

_LAYOUTS = {"groups": "A group column", "columns": "Two columns"}
_EFFECTS = {"difference": "Difference", "ratio": "Ratio"}
_OF_VALUES = _EFFECTS | {"hedges_g": "Hedges' g", "superiority": "Probability of superiority"}
_OF_PROPORTIONS = {"difference": "Risk difference", "ratio": "Risk ratio", "odds_ratio": "Odds ratio"}
_BY_ORDER = warning(
    "paired_by_order",
    "The groups' rows were paired in their order: the first with the first, and so on. Unless both list the same "
    "subjects in the same order, the answer is wrong. Choose a column to match them by.",
)
_RELEASED_A = 1
_NO_PRIOR = "The prior of paired data is for their differences, which don't settle this effect, so a = 0."


def choose_comparison(data: Data) -> tuple[Comparison, list[ChosenPrior]]:
    outcome_column, group = _likely_columns(data)
    start = "columns" if group is None else "groups"
    layout = settings.choice("layout", "The samples come from", _LAYOUTS, start, style="buttons", of_data=True)
    grouped = layout == "groups"
    likely = next((n for n in (*data.number_columns(), *data.frame.columns) if not grouped or n != group), None)
    value = data.column(
        "x",
        "Column" if grouped else "First column",
        "value",
        guess=outcome_column if grouped and outcome_column is not None else likely,
    )
    if grouped:
        group = data.column("group", "Group column", "group", guess=group, exclude=[value])
        levels, row = _choose_groups(data.frame[group])
        prefix = f"{group} " if is_number_column(data.frame[group]) else ""
        names, used = (prefix + level_name(levels[0]), prefix + level_name(levels[1])), [value, group]
        tables = [data.table.where(group, level) for level in levels]
        samples = [table[value] for table in tables]
    else:
        second, row = data.column("y", "Second column", "second", exclude=[value]), st.container()
        names, used = (str(value), str(second)), [value, second]
        # Each column keeps its blanks: the engine counts them, and needs them to match pairs.
        samples = [data.table[value], data.table[second]]
    with row:
        about = "The same subjects measured twice."
        paired = settings.switch("paired", "Paired", bool(data.roles.get("paired")), of_data=True, help=about)
    subject, notes = _choose_subject(data, samples, used, paired) if grouped else (None, ())

    two_columns = grouped and not paired and sum(name != group for name in data.number_columns()) > 1
    statistic = choose_statistic(data.frame[value], OF_ONE_COLUMN | (OF_PAIRS if two_columns else {}))
    if statistic.id in OF_PAIRS:
        used.append(data.column("y", "Second column", "second", exclude=used))
        samples = [table[[value, used[-1]]] for table in tables]
    outcome = _outcome(statistic, value, samples, paired)
    options = _OF_PROPORTIONS if outcome else _OF_VALUES if statistic.id == "mean" else _EFFECTS
    effect = settings.choice("effect", "Compare by", options)
    of_numbers = statistic.id in OF_NUMBERS
    if paired and isinstance(category := statistic.definition, Probability) and not of_numbers:
        samples = [part.eq(category.category).astype("float").where(part.notna()) for part in samples]
        statistic = ChosenStatistic("mean", "mean", statistic.name)

    above = st.container()  # the design decides whether there can be a prior, but is folded below it
    rows = samples[:1] if paired else samples
    design = choose_design(data, used if subject is None else [*used, subject], rows)
    x, y = named("x", samples[0]), named("y", samples[1])
    ids = None if subject is None else named("subject", data.table[subject])
    measure = str(value) if grouped else "Value"
    comparison = Comparison((x, y), names, measure, statistic, effect, outcome, paired, ids, design)
    with above:
        with messages.beside():
            for sample, name in zip(samples, names, strict=True):
                _check_size(run(sample), name)
            if paired:
                _check_size(run(comparison.pairs["x"]), f"the {comparison.pairing}s")
            notes += statistic.notes + (run(data.table.select(labels=[group])).notes if grouped else ())
        priors = _choose_priors(comparison)
    if paired:
        notes += tuple(note for note in run(comparison.pairs).notes if note.level == "warning")
    if of_numbers:
        notes += doubts_about(data, [value] if grouped else used, comparison.analysed)
    if of_numbers and not (paired or grouped or "cluster" in design.names):
        notes += run(private(pairing_notes)(x, y))
        answer.offer("looks_paired", "Treat as paired", settings.put("paired", of_data=True), True)
    return replace(comparison, notes=under_design(notes, design)), priors


def _likely_columns(data: Data) -> tuple[Any, Any]:
    """The outcome, if it is a yes or no that could pass for the group, and the group."""
    if data.roles:
        return None, data.roles.get("group")
    fit = run(private(fitting)(data.table.frame)).get("two_samples")
    return (fit[0], fit[1]) if fit and data.frame[fit[0]].nunique() <= 2 else (None, likely_group(data.frame))


def _choose_groups(column: pd.Series) -> tuple[tuple[Any, Any], DeltaGenerator]:
    """The two groups, and the place for the next control. They share rows, which keeps a in view."""
    with messages.beside():
        levels = groups_in(column)
    with (row := st.container(horizontal=True, wrap=False, vertical_alignment="bottom")):
        reference = likely_reference(levels)
        start = levels[0] if levels[1] == reference else levels[1]
        first = settings.choice("first", "First group", levels, start, basis=column.name)
        others = [level for level in levels if level != first]
        if len(others) == 1:
            return (first, others[0]), row
        second = settings.choice("second", "Second group", others, reference, basis=column.name)
    row = st.container(horizontal=True, vertical_alignment="center")
    row.page_link(sitemap.script("groups"), label=f"All {len(levels)} groups →")
    return (first, second), row


def _choose_subject(data: Data, samples: list[Recipe[Any]], used: list[Any], paired: bool) -> tuple[Any, Notes]:
    """The column that matches partners, if any. Where one could and the samples aren't paired, that is on offer."""
    likely = next(iter(run(private(partner_columns)(data.table.frame, samples[0], samples[1], used))), None)
    if paired:
        about = "The subject's id, which both partners share. With none, rows are matched in their order."
        subject = data.column(
            "subject", "Match pairs by", "subject", guess=likely, optional=True, exclude=used, help=about
        )
        return subject, (_BY_ORDER,) * (subject is None)
    if likely is not None:
        pair, match = settings.put("paired", of_data=True), settings.put("subject", shared=True, of_data=True)

        def mend() -> None:
            pair(True)
            match(likely)

        answer.offer("repeated_ids", f"Pair by {markup.code(str(likely))}", mend)
    return None, ()


def _outcome(statistic: ChosenStatistic, column: Any, samples: list[Recipe[Any]], paired: bool) -> str:
    """What is counted, if two proportions are compared. A range of pairs is one of their differences."""
    if statistic.id == "category" or (statistic.id == "probability" and not paired):
        return statistic.name.removeprefix("probability of ")
    binary = statistic.id == "mean" and all(run(sample).dropna().isin((0, 1)).all() for sample in samples)
    return ("1" if run(samples[1]).name != column else f"{column} = 1") if binary else ""


def _check_size(values: Values, name: str) -> None:
    rows = len(values.dropna())
    if rows < 2:
        raise InputError(
            f"The sample {quoted(name)} has {'only 1 usable row' if rows else 'no usable rows'}, and each sample "
            "needs at least 2. Choose another group or column, or add data."
        )


def _choose_priors(comparison: Comparison) -> list[ChosenPrior]:
    if comparison.design or (comparison.paired and not comparison.rests_on_pairs):
        line = UNDER_DESIGN if comparison.design else _NO_PRIOR
        return [choose_prior(comparison.samples[0], line=line, barred=True)] * (1 if comparison.paired else 2)
    if comparison.paired:
        kind = comparison.pairing
        if carried_for():
            text.hint(f"The prior from Choosing the prior is for values, so it doesn't apply to their {kind}s.")
        return [choose_prior(comparison.pairs[kind], was=_RELEASED_A, suffix="d", whose=f" for the {kind}s")]
    category = comparison.statistic.id == "category"
    return [
        choose_prior(
            sample,
            category=category,
            was=_RELEASED_A,
            suffix=suffix,
            whose=f" for {markup.code(name)}",
            line="" if suffix else RAISING,
            beside=subject_of(run(other), category),
        )
        for sample, other, suffix, name in zip(
            comparison.samples, comparison.samples[::-1], ("", "2"), comparison.names, strict=True
        )
    ]


def choose_negligible(comparison: Comparison) -> tuple[float, float]:
    """The range of effects too small to matter. It starts at a tenth of a size that suits the statistic."""
    reach, power = 0.03 if comparison.effect == "superiority" else 0.1, comparison.statistic.definition.unit_power
    if comparison.effect == "difference" and power:
        values = comparison.pairs["difference"] if comparison.paired else comparison.samples[1]
        spread = float(pd.to_numeric(run(values), errors="coerce").std())
        reach = float(f"{spread**power / 10:.1g}") if spread > 0 else reach
    ends = [rounded(comparison.no_effect + side * reach, reach) for side in (-1, 1)]
    scope: settings.Scope = {"of_data": True, "basis": (comparison.measure, comparison.quantity)}
    with Fold("Negligible range"), messages.beside():
        low = settings.number("nil_from", "Negligible from", ends[0], **scope)
        high = settings.number("nil_to", "Negligible to", ends[1], **scope)
        if low > high:
            raise InputError(f"The negligible range's lower end ({low:g}) must not be above its upper end ({high:g}).")
    return low, high
