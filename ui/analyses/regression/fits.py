"""Each method's fit, with as many draws as the page's memory allows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from engine.core import Notes
from engine.dirichlet import PRIOR_METHODS, RegressionFit
from ui.runtime.recipe import Recipe, named
from ui.shared import draw_budget
from ui.shared.precision import Precision

from .controls import RegressionColumns

_FORMULA_DRAWS = 10_000  # a law known by formula gains nothing from more
# Processor seconds a draw, by a laptop's pace: for its summaries and figures, a row's weight, and a product of columns.
_PER_DRAW, _PER_ROW, _PER_PRODUCT = 3e-6, 3e-8, 3e-10


@dataclass(frozen=True)
class Fits:
    model: RegressionColumns
    priors: dict[str, Any]  # keywords that only two methods get, so the others stay in the cache when a prior changes
    precision: Precision
    most: int | None = None  # a tab's own limit on the draws

    @property
    def draws(self) -> int:
        room = draw_budget.room_in_fit(len(self.model.outline.names))
        return min(self.precision.draws, room, self.most or room)

    def __getitem__(self, method: str) -> Recipe[RegressionFit]:
        priors = self.priors if method in PRIOR_METHODS else {}
        return self._fit("fit", method, self.draws, self.precision.seed, **priors)

    def line(self, method: str) -> Recipe[RegressionFit]:
        """The fit from which to read coefficients and σ. Two methods know them by formula, whatever the seed."""
        if method not in ("robust", "least_squares"):
            return self[method]
        return self._fit("line", method, min(self.draws, _FORMULA_DRAWS), 0)

    @property
    def joint(self) -> Recipe[RegressionFit]:
        options = self.priors | {"joint": True, "draws": self.draws, "rng": self.precision.seed}
        return named("fit_joint", self.model.fit(method="exact", **options))

    def _fit(self, prefix: str, method: str, draws: int, seed: int, **priors: Any) -> Recipe[RegressionFit]:
        name = f"{prefix}_{method}" + (f"_{draws}" if draws != self.precision.draws else "")
        return named(name, self.model.fit(method=method, **priors, draws=draws, rng=seed))

    def for_rows(self, count: int) -> "Fits":
        """For a tab that holds so many results at once."""
        return replace(self, most=draw_budget.room_in_tab(count))

    @property
    def notes(self) -> Notes:
        return draw_budget.fewer_notes("this tab" if self.most else "the page", self.draws, self.precision.draws)

    def run(self, methods: Sequence[str]) -> None:
        rows, columns = self.model.design.matrix.shape
        seconds = self.draws * (_PER_DRAW + rows * (_PER_ROW + _PER_PRODUCT * (columns + 2) ** 2))
        draw_budget.run_fits([self.line(method) for method in methods], self.precision.draws, seconds)
