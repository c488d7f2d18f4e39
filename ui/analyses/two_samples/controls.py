"""The two samples, what is compared between them, and their priors."""

from dataclasses import dataclass
from typing import Any, TypeAlias

import pandas as pd
import streamlit as st

from engine import InputError, Table
from engine.core import Notes, quoted
from engine.data import is_number_column, level_name
from engine.dirichlet import pairing_notes
from ui.runtime import markup, messages, settings
from ui.runtime.jobs import run
from ui.runtime.recipe import Recipe, bl, named, private
from ui.shared import answer, text
from ui.shared.data import Data
from ui.shared.dirichlet_prior import RAISING, ChosenPrior, choose_prior
from ui.shared.groups import groups_in, likely_group
from ui.shared.prior_guess import carried_for, subject_of
from ui.shared.statistic import (
    OF_NUMBERS,
    OF_ONE_COLUMN,
    OF_PAIRS,
    ChosenStatistic,
    choose_statistic,
    doubts_about,
    rounded,
)

_LAYOUTS = {"groups": "A group column", "columns": "Two columns"}
_EFFECTS = {"difference": "Difference", "ratio": "Ratio"}
_RELEASED_A = 1

Values: TypeAlias = pd.Series | pd.DataFrame


@dataclass(frozen=True)
class Comparison:
    samples: tuple[Recipe[Values], Recipe[Values]]
    names: tuple[str, str]
    measure: str  # what the values are, for an axis
    statistic: ChosenStatistic
    effect: str
    pairs: Recipe[Table] | None  # the complete pairs, if the samples are paired
    notes: Notes

    @property
    def paired(self) -> bool:
        return self.pairs is not None

    @property
    def no_effect(self) -> float:
        return float(self.effect == "ratio")

    @property
    def contrast(self) -> str:
        return (" / " if self.effect == "ratio" else " − ").join(self.names)

    @property
    def heading(self) -> str:
        if self.paired:
            return f"{self.statistic.name} of the {self.effect}s"
        return f"{self.effect} {'of' if self.effect == 'ratio' else 'in'} the {self.statistic.name}"

    @property
    def quantity(self) -> str:
        return f"{self.heading} ({self.contrast})"

    @property
    def analysed(self) -> list[Recipe[Values]]:
        """The samples that the statistic is taken of."""
        return list(self.samples) if self.pairs is None else [self.pairs[self.effect]]


def choose_comparison(data: Data) -> Comparison:
    group = data.roles.get("group") if data.roles else likely_group(data.frame)
    start = "columns" if group is None else "groups"
    layout = settings.choice("layout", "The samples come from", _LAYOUTS, start, style="buttons", of_data=True)
    taken = group if layout == "groups" else None
    likely = next((name for name in (*data.number_columns(), *data.frame.columns) if name != taken), None)
    value = data.column("x", "Column" if layout == "groups" else "First column", "value", guess=likely)
    if layout == "groups":
        group = data.column("group", "Group column", "group", guess=group, exclude=[value])
        levels = _choose_groups(data.frame[group])
        names = (level_name(levels[0]), level_name(levels[1]))
        if is_number_column(data.frame[group]):
            names = (f"{group} {names[0]}", f"{group} {names[1]}")
    else:
        second = data.column("y", "Second column", "second", exclude=[value])
        names = (str(value), str(second))
    about = "The same subjects measured twice. With a group column, the groups' rows are matched in order."
    paired = settings.switch("paired", "Paired", bool(data.roles.get("paired")), of_data=True, help=about)
    two_columns = layout == "groups" and sum(name != group for name in data.number_columns()) > 1
    options = OF_NUMBERS if paired else OF_ONE_COLUMN | (OF_PAIRS if two_columns else {})
    statistic = choose_statistic(data.frame[value], options)
    effect = settings.choice("effect", "Compare by", _EFFECTS, style="buttons")

    notes = statistic.notes
    with messages.beside():
        if layout == "columns":
            # Each column keeps its blanks: the engine counts them, and needs them to match pairs.
            samples = [data.table[value], data.table[second]]
        else:
            columns = value
            if statistic.id in OF_PAIRS:
                columns = [value, data.column("y", "Second column", "second", exclude=[value, group])]
            samples = [data.table.where(group, level)[columns] for level in levels]
            notes += run(data.table.select(labels=[group])).notes
        for sample, name in zip(samples, names, strict=True):
            _check_size(run(sample), name)
        x, y = named("x", samples[0]), named("y", samples[1])
        pairs = bl.paired_sample(x, y, effect=effect, names=names) if paired else None
        if pairs is not None:
            _check_size(run(pairs[effect]), f"the {effect}s")
    if statistic.id in OF_NUMBERS:
        notes += doubts_about(
            data, [value] if layout == "groups" else [value, second], [x, y] if pairs is None else [pairs[effect]]
        )
        if not paired and layout == "columns":
            notes += run(private(pairing_notes)(x, y))
            answer.offer("looks_paired", "Treat as paired", settings.put("paired", of_data=True), True)
    return Comparison((x, y), names, str(value) if layout == "groups" else "Value", statistic, effect, pairs, notes)


def _choose_groups(column: pd.Series) -> tuple[Any, Any]:
    with messages.beside():
        levels = groups_in(column)
    if len(levels) > 2:
        text.hint(f"Column {quoted(column.name)} has {len(levels)} groups, and two can be compared. Pick them here.")
    first = settings.choice("first", "First group", levels, levels[1], basis=column.name)
    others = [level for level in levels if level != first]
    if len(others) == 1:
        return first, others[0]
    return first, settings.choice("second", "Second group", others, basis=column.name)


def _check_size(values: Values, name: str) -> None:
    rows = len(values.dropna())
    if rows < 2:
        raise InputError(
            f"The sample {quoted(name)} has {'only 1 usable row' if rows else 'no usable rows'}, and each sample "
            "needs at least 2. Choose another group or column, or add data."
        )


def choose_priors(comparison: Comparison) -> list[ChosenPrior]:
    if comparison.paired:
        if carried_for():
            text.hint(
                f"The prior from Choosing the prior is for values, so it doesn't apply to their {comparison.effect}s."
            )
        return [
            choose_prior(comparison.analysed[0], was=_RELEASED_A, suffix="d", whose=f" for the {comparison.effect}s")
        ]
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
    reach, power = 0.1, comparison.statistic.definition.unit_power
    if comparison.effect == "difference" and power:
        spread = float(pd.to_numeric(run(comparison.analysed[-1]), errors="coerce").std())
        reach = float(f"{spread**power / 10:.1g}") if spread > 0 else reach
    ends = [rounded(comparison.no_effect + side * reach, reach) for side in (-1, 1)]
    scope: settings.Scope = {"of_data": True, "basis": (comparison.measure, comparison.quantity)}
    with st.expander("Negligible range"), messages.beside():
        low = settings.number("nil_from", "Negligible from", ends[0], **scope)
        high = settings.number("nil_to", "Negligible to", ends[1], **scope)
        if low > high:
            raise InputError(f"The negligible range's lower end ({low:g}) must not be above its upper end ({high:g}).")
    return low, high
