"""The Survival curves page's data and settings, and the engine calls that they stand for."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, cast

import pandas as pd

from engine import Draws, InputError, SurvivalContrast, SurvivalCurves, SurvivalGroups
from engine.core import Note, Notes, info
from engine.data import level_name
from engine.lifetimes import CURVE_PRIOR_METHODS
from ui.runtime.jobs import run, run_all
from ui.runtime.recipe import Recipe, bl, named
from ui.shared import looks, summary
from ui.shared.lifetimes.hazard_prior import HazardPrior
from ui.shared.lifetimes.method_looks import SCHEMES
from ui.shared.lifetimes.outcome import Outcome
from ui.shared.lifetimes.reading import CurveSummary
from ui.shared.looks import Look
from ui.shared.precision import Precision
from ui.shared.summary import Row


@dataclass(frozen=True)
class SurvivalAnalysis:
    outcome: Outcome
    column: Any  # of the groups
    group: Recipe[pd.Series] | None
    levels: list[Any]  # [None] without groups
    pair: tuple[Any, Any] | None  # the groups compared
    prior: HazardPrior
    reading: CurveSummary
    precision: Precision
    strata: Any = None  # the column within which the log-rank test compares

    schemes = SCHEMES

    @property
    def asked(self) -> Any:
        """What the answer is about: the pair of groups, or None for everyone."""
        return self.pair or self.levels[0]

    def _options(self, scheme: str) -> dict[str, Any]:
        if scheme == "efron" and self.outcome.follow_up.units == "rows":
            raise InputError(
                "Efron's bootstrap would resample rows, and here a person has several. Use another scheme."
            )
        options: dict[str, Any] = {"method": scheme, **self.outcome.coding}
        # Leaving out what a scheme doesn't use keeps it in the cache when that changes.
        if scheme in CURVE_PRIOR_METHODS:
            options["prior"] = self.prior.recipe
        return options | {"draws": self.precision.draws, "rng": self.precision.seed}

    def groups(self, scheme: str) -> Recipe[SurvivalGroups]:
        outcome = self.outcome
        return named(scheme, bl.survival_groups(outcome.times, outcome.events, self.group, **self._options(scheme)))

    def curves(self, scheme: str, level: Any) -> Recipe[SurvivalCurves]:
        if self.group is None:
            return named(scheme, bl.survival(self.outcome.times, self.outcome.events, **self._options(scheme)))
        return self.groups(scheme)[level]

    def notes(self, scheme: str) -> Notes:
        return run(self.curves(scheme, None)).notes if self.group is None else run(self.groups(scheme)).notes

    def look(self, scheme: str, level: Any) -> Look:
        if self.group is None:
            return Look(self.schemes[scheme].title, self.schemes[scheme].colour)
        return looks.series(self.levels.index(level), self.name(level))

    def contrast(self, scheme: str) -> Recipe[SurvivalContrast]:
        assert self.pair is not None
        return self.groups(scheme).compare(*self.pair, self.reading.kind, self.reading.value)

    def chances(self, scheme: str) -> list[float]:
        contrast, who = self.contrast(scheme), f"{SCHEMES[scheme].title}, {self.name(self.pair)}"
        cases = ("better", "worse", "tied", "undetermined")
        return [summary.keep(f"{who}: {case}", getattr(contrast, case)) for case in cases]

    def target(self, scheme: str, level: Any) -> Recipe[Draws]:
        """The summary's draws, for one group or for the `pair`'s difference."""
        if isinstance(level, tuple):
            return cast(Draws, self.contrast(scheme).difference)  # `rows` checks for None
        return self.reading.of(self.curves(scheme, level))

    def name(self, level: Any) -> str:
        if isinstance(level, tuple):
            return (" − " if isinstance(level[0], str) else " minus ").join(map(self.name, level))
        if self.group is None:
            return ""
        # A bare 0 or True doesn't say which group it is.
        return level if isinstance(level, str) else f"{self.column} {level_name(level)}"

    def quantity(self, level: Any) -> str:
        if isinstance(level, tuple):
            return f"{self.reading.name}, {' minus '.join(map(self.name, level))}"
        return self.reading.name if self.group is None else f"{self.reading.name}, {self.name(level)}"

    def as_rivals(self, rows: Sequence[Row]) -> list[Row]:
        """A tab may show the same schemes for another group, so in the exports these rows say what they are of."""
        return [replace(row, quantity="Difference" * bool(self.pair)) for row in rows]

    def rows(self, wanted: Sequence[tuple[Look, str, Any]]) -> tuple[list[Row], list[Note]]:
        """A row for each look, scheme and level that has an answer, and the reasons why the others have none."""
        with suppress(InputError):  # as one job if possible, so that heavy work asks only once
            run_all([self.target(scheme, level) for _, scheme, level in wanted])
        found, reasons = [], []
        for look, scheme, level in wanted:
            try:
                if run(self.target(scheme, level)) is None:
                    raise InputError("The curves end too soon for any draw to give the difference.")
                found.append((look, self.target(scheme, level)))
            except InputError as error:
                reasons.append((look.title, str(error)))
        why = dict.fromkeys(reason for _, reason in reasons)
        notes = [
            info("no_answer", f"No answer for {', '.join(who for who, own in reasons if own == one)}. {one}")
            for one in why
        ]
        return summary.rows(found, self.precision.level), notes
