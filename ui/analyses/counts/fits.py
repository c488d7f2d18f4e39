"""The replications and Rubin's refits, with as many draws as the page's memory allows."""

from dataclasses import dataclass, replace
from typing import Any

from engine import Reweighted
from engine.core import Notes
from engine.parametric import GlmRegression, why_no_rows
from ui.runtime.recipe import Recipe, bl, named
from ui.shared import draw_budget
from ui.shared.parametric.prior import ChosenPrior
from ui.shared.precision import Precision

from .controls import CountAnalysis
from .rubin import RubinRows

_ROWS_OF_AN_EFFECT = 10  # five methods, on two scales
# Processor seconds a draw, by a laptop's pace: for its summaries and figures, and for a refit's work on a row.
_PER_DRAW, _PER_ROW, _PER_PRODUCT = 5e-6, 1.5e-7, 1e-9


@dataclass(frozen=True)
class Fits:
    analysis: CountAnalysis
    prior: ChosenPrior
    asked: Precision
    weighting: dict[str, Any]
    most: int | None = None  # a tab's own limit on the draws

    @property
    def precision(self) -> Precision:
        room = draw_budget.room_in_fit(self.analysis.fitted.model.dimension)
        return replace(self.asked, draws=min(self.asked.draws, room, self.most or room))

    def _name(self, stem: str) -> str:
        return stem if self.precision == self.asked else f"{stem}_{self.precision.draws}"

    @property
    def reweighted(self) -> Recipe[Reweighted]:
        drawn = named(self._name("replications"), bl.replicate(self.analysis.fitted.recipe, **self.precision.sampling))
        return bl.reweight(drawn, self.analysis.quantity.argument, prior=self.prior.argument, **self.weighting)

    @property
    def rubin(self) -> RubinRows | None:
        """None for z-values."""
        model, study = self.analysis.fitted.model, self.analysis.study
        if not isinstance(model, GlmRegression):
            return None
        if why_no_rows(model):
            return RubinRows(model, None, False)
        source: Any = self.analysis.fitted.recipe
        recipe = named(self._name("rubin"), bl.bootstrap_rows(source, **study.arguments, **self.precision.sampling))
        leads = bool(study) or (model.overdispersed and self.prior.on is None)
        return RubinRows(model, recipe, leads, study.names.get("cluster"))

    @property
    def for_all_effects(self) -> "Fits":
        return replace(self, most=draw_budget.room_in_tab(_ROWS_OF_AN_EFFECT * self.analysis.fitted.model.dimension))

    @property
    def notes(self) -> Notes:
        return draw_budget.fewer_notes("this tab" if self.most else "the page", self.precision.draws, self.asked.draws)

    def run(self) -> None:
        model, rubin = self.analysis.fitted.model, self.rubin
        recipes: list[Recipe[Any]] = [self.reweighted, *([rubin.recipe] if rubin and rubin.recipe is not None else [])]
        refit = min(model.n, model.width) * (_PER_ROW + _PER_PRODUCT * model.dimension**2)
        asked = self.precision.draws if self.most else self.asked.draws  # a tab's fewer draws need no second go-ahead
        draw_budget.run_fits(recipes, asked, self.precision.draws * len(recipes) * (_PER_DRAW + refit))
