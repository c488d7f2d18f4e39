"""Rubin's bootstrap of the rows beside a GLM. It leads where the model's own variance is wrong, or rows cluster."""

from dataclasses import dataclass, replace
from typing import Any

from engine import RowBootstrap
from engine.core import warning
from engine.parametric import GlmRegression, why_no_rows
from ui.runtime.jobs import run
from ui.runtime.recipe import Recipe
from ui.runtime.visit import this_run
from ui.shared import answer, digits, looks, summary, text
from ui.shared.parametric import result
from ui.shared.parametric.result import ReweightedRows

RUBIN = looks.METHODS["rubin"]
WIDENED = looks.ANSWER.titled("Rubin's, widened")


@dataclass(frozen=True)
class RubinRows:
    model: GlmRegression
    recipe: Recipe[RowBootstrap] | None  # None where the rows can't be bootstrapped
    leads: bool
    cluster: Any = None  # the column

    def beside(self, shown: ReweightedRows, quantity: Any) -> ReweightedRows:
        """With Rubin's row last, or if it leads, with its widened form after that."""
        if self.recipe is None:
            return shown
        level, parts = shown.bayes.level, [(RUBIN, self.recipe.of(quantity))]
        parts += [(WIDENED, self.recipe.widened(quantity, level=level))] if self.leads else []
        return replace(shown, rows=[*shown.rows, *summary.rows(parts, level, quantity=shown.bayes.quantity)])

    def lead(self, shown: ReweightedRows, quantity: Any, reading: str) -> None:
        assert self.recipe is not None
        row = shown.rows[-1]
        factor = summary.keep("Widening of Rubin's interval", self.recipe.widening(quantity, level=row.level))
        units = "rows" if self.cluster is None else "clusters"
        widened = f", widened by {factor - 1:.0%} for few {units}" if factor > 1.005 else ""
        if self.cluster is None:
            of = "the rows"
            excess = f"The counts vary {self.model.dispersion:,.1f} times as much as the model allows (overdispersion)."
            why = warning("overdispersion", f"{excess} The answer allows for that; Bayes and BCa don't.")
        else:
            of = f"the clusters in {self.cluster}"
            why = warning("design_not_honoured", "The raw bootstrap, Bayes and BCa ignore the clusters.")
        summary.keep_rows(shown.rows)
        answer.lead(
            shown.quantity,
            shown.result.estimate,
            row.interval,
            row.level,
            how=f"By Rubin's bootstrap of {of}{widened}. {reading}".strip(),
            beyond="infinite",
            notes=(why, *row.draws.notes),
        )

    def methods(self, level: float) -> str:
        if self.recipe is None:
            return ""
        count, units = len(run(self.recipe).points), "rows" if self.cluster is None else f"clusters in {self.cluster}"
        refits = f"The model was also refitted under {count:,} sets of Dirichlet weights on the {units}"
        if not self.leads:
            return f"{refits} (Rubin, 1981), which takes the variance from the data."
        reason = "counts were overdispersed" if self.cluster is None else "rows were clustered"
        return (
            f"{refits}, as in Rubin (1981). As the {reason}, the reported "
            f"{digits.level_name(level)} interval is from these refits, widened about the estimate for leverage and "
            "degrees of freedom as in Bell and McCaffrey (2002)."
        )

    def report(self, shown: ReweightedRows, *more: str) -> None:
        """The notes. Those of methods that don't lead stay under the table."""
        if self.leads:
            rivals = [note for note in shown.result.notes if note.kind != "overdispersion"]
            text.notes(more, this_run().data_notes, here=rivals)
        elif self.recipe is None:
            result.report(shown, *more, f"There is no Rubin's bootstrap of the rows: {why_no_rows(self.model)}.")
        else:
            result.report(shown, *more, here=shown.rows[-1].draws.notes)
