"""The Cox regression page's data and settings, and the engine calls that they stand for."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from engine.data import Design, Table
from engine.lifetimes import CLASSICAL, COX_PRIOR_METHODS, CoxFit
from ui.runtime.jobs import run
from ui.runtime.recipe import Recipe, bl, named
from ui.shared import summary
from ui.shared.lifetimes.hazard_prior import HazardPrior
from ui.shared.lifetimes.method_looks import COX
from ui.shared.looks import Look
from ui.shared.precision import Precision
from ui.shared.summary import Row

from .controls import CoxColumns


@dataclass(frozen=True)
class CoxAnalysis:
    table: Recipe[Table]
    model: CoxColumns
    coefficient_prior: dict[str, float]
    hazard_prior: HazardPrior
    coding: str
    precision: Precision
    alpha: float = 0.0

    def fit(self, method: str) -> Recipe[CoxFit]:
        # Leaving out what a method doesn't use keeps it in the cache when that changes.
        options: dict[str, Any] = {"method": method}
        if method in COX_PRIOR_METHODS:
            options["prior"] = self.hazard_prior.recipe
        if method not in (*CLASSICAL, "poisson"):
            options["coding"] = self.coding
        if method == "binomial" and self.alpha:
            options["alpha"] = self.alpha
        if method not in CLASSICAL:
            options |= self.coefficient_prior | {"draws": self.precision.draws, "rng": self.precision.seed}
        return named(f"{method}_fit", bl.cox(self.table, **self.model.options, **options))

    def look(self, method: str) -> Look:
        look = COX[method]
        if run(self.fit(method)).improper:
            return look.titled(f"{look.title}, remedy α = 1")
        return look.titled(f"{look.title}, α = {self.alpha:g}") if method == "binomial" and self.alpha else look

    def coefficients(self, methods: Sequence[str], name: str) -> list[Row]:
        results = [(self.look(method), self.fit(method).coefficients[name]) for method in methods]
        return summary.rows(results, self.precision.level)

    def ratios(self, methods: Sequence[str], name: str) -> list[Row]:
        results = [(self.look(method), self.fit(method).hazard_ratios[name]) for method in methods]
        return summary.rows(results, self.precision.level, quantity=f"Hazard ratio for {name}")


def owners_of(design: Design, coefficient: str) -> tuple[Any, ...]:
    """The covariate to which a coefficient belongs, or the two of an interaction."""
    return design.terms[design.names.index(coefficient)]
