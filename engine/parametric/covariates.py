"""What the Poisson, logistic and gamma regressions share: named covariates, fitted curves, checks and residuals."""

from abc import abstractmethod
from collections.abc import Hashable, Mapping, Sequence
from itertools import combinations
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from scipy import special, stats

from ..core import Floats, InputError, Note, Notes, Seed, generator, quoted, warning
from ..data import Design, build_design, level_name
from .glm import GeneralisedLinear
from .misfit import CountFit
from .model import Quantity

Profile: TypeAlias = Mapping[Any, Any] | None  # covariates and their values

_GRID = 41
_MOST_FOR_PRODUCTS = 10
_MOST_POINTS = 60
_SMALLEST_TAIL = 1e-300


class GlmRegression(GeneralisedLinear):
    """A GLM on named covariates. Its quantities are ("coefficient", name) and ("fitted", {covariate: value})."""

    design: Design
    missed_interaction: tuple[Hashable, Hashable] | None = None  # the pair that a warning of lack of fit names

    @property
    def overdispersed(self) -> bool:
        """Whether the data vary clearly more about the fit than the model allows."""
        return any(note.kind == "overdispersion" for note in self.notes)

    @property
    @abstractmethod
    def dispersion(self) -> float:
        """The data's variance about the fit, as a multiple of the model's."""

    @abstractmethod
    def _tails(self) -> tuple[Floats, Floats]:
        """Under the fit, the chance of a value below each row's, and of one above it."""

    def residuals(self, *, rng: Seed = None) -> pd.DataFrame:
        """A row for each row used: ``observed``, ``fitted``, ``leverage``, and three kinds of residual.

        ``pearson`` and ``deviance`` are the usual ones. ``quantile`` is that of Dunn and Smyth (1996), which is
        standard normal if the model is right, even for yes/no outcomes; for counts `rng` spreads it between jumps.
        """
        below, above = self._tails()
        tied, share = np.clip(1 - below - above, 0, 1), generator(rng).random(self.n)
        below, above = below + share * tied, above + (1 - share) * tied
        size = -special.ndtri(np.maximum(np.minimum(below, above), _SMALLEST_TAIL))
        pearson = self.pearson_residuals
        columns = {
            "observed": self.observed,
            "fitted": self.fitted,
            "pearson": pearson,
            "deviance": np.sign(pearson) * np.sqrt(np.maximum(self._deviances, 0)),
            "quantile": np.sign(below - above) * size,
            "leverage": np.square(self.weighted_basis).sum(axis=1),
        }
        return pd.DataFrame(columns, index=self.design.frame.index)

    def _missing_term(self, cells: CountFit, dispersion: float, scatter: Floats | None = None) -> str | None:
        """What a square, cube or product of the covariates would mend, if the data call for one."""
        coded = stats.zscore(self.design.matrix[np.unique(self._cell, return_index=True)[1]]).T
        every = zip(self.design.terms, self.design.names, coded, strict=True)
        columns = [(term[0], name, x) for term, name, x in every if len(term) == 1]
        terms, pairs = {}, {}
        for owner, name, x in columns:
            if owner not in self.design.levels:
                terms[f"the effect of {quoted(name)} is curved"] = x**2
                terms[f"the effect of {quoted(name)} is S-shaped"] = x**3
        if len(columns) <= _MOST_FOR_PRODUCTS:
            for (owner, name, x), (other, second, y) in combinations(columns, 2):
                if owner != other:
                    words = f"the effect of {quoted(name)} changes with {quoted(second)}"
                    terms[words], pairs[words] = x * y, (owner, other)
        fault = cells.missing_term(terms, 0.03, dispersion, scatter)
        self.missed_interaction = pairs.get(fault or "")
        return fault

    def _lack_of_fit(self, scale: str, fault: str) -> Note:
        advice = "Add their interaction." if self.missed_interaction else "Transform or group a covariate."
        text = f"The model, linear in {scale}, doesn't fit: {fault}. One number can't describe that."
        return warning("lack_of_fit", f"{text} {advice}")

    def function(self, name: str, *arguments: Any) -> Quantity:
        if name != "fitted":
            return super().function(name, *arguments)
        if arguments and not isinstance(arguments[0], Mapping):
            raise InputError("A fitted value takes a dict of covariates and their values: ('fitted', {'age': 13}).")
        row = self.design.row(*arguments[:1])[None]
        return Quantity(self.quantities[name], lambda parameters: self.mean_at(row, parameters)[0])

    def along(self, covariate: Hashable | None, at: Profile = None) -> tuple[list[Any], Floats]:
        """Values of a covariate, and the coded rows that hold the others as in `at`, or at their means."""
        covariate = self._covariate(covariate)
        column, levels = self.design.frame[covariate], self.design.levels.get(covariate)
        values = levels or list(np.linspace(column.min(), column.max(), _GRID))
        rows = np.array([self.design.row({**(at or {}), covariate: value}) for value in values])
        return list(map(level_name, levels)) if levels else values, rows

    def observed_along(self, covariate: Hashable | None, at: Profile = None) -> tuple[list[Any], Floats]:
        """The observed rate, share or mean at each value of a covariate, pooled into bins where the values are many.

        Only the rows that match `at` count.
        """
        covariate, frame, kept = self._covariate(covariate), self.design.frame, np.ones(self.n, dtype=bool)
        for name, value in (at or {}).items():
            kept &= (frame[name] == value).to_numpy(dtype=bool)
        column, levels = frame[covariate][kept], self.design.levels.get(covariate)
        if levels:
            bins, present = pd.factorize(pd.Categorical(column, levels).codes, sort=True)
            places: list[Any] = [level_name(levels[index]) for index in present]
        else:
            many = column.nunique() > _MOST_POINTS
            # Single trials are only 0 or 1, so they need pooling sooner.
            single = self._sizes.max() == self._counts.max() == 1 and len(column) < 5 * column.nunique()
            count = int(np.clip(len(column) // 10, 4, 20)) if single else 20
            pooled = many or (single and column.nunique() > 2 * count)
            grouped = pd.qcut(column, count, labels=False, duplicates="drop") if pooled else column
            bins = pd.factorize(grouped, sort=True)[0]
            places = list(np.bincount(bins, column) / np.bincount(bins))
        return places, np.bincount(bins, self._counts[kept]) / np.bincount(bins, self._sizes[kept])

    def covariate_of(self, coefficient: str) -> Hashable | None:
        """The covariate that a coefficient belongs to: for an interaction, the first; None for the intercept."""
        return dict(zip(self.design.names, self.design.terms, strict=True)).get(coefficient, (None,))[0]

    def _covariate(self, name: Hashable | None) -> Hashable:
        if not self.design.covariates:
            raise InputError("A fitted curve needs a covariate. Add one.")
        if name is not None and name not in self.design.covariates:
            raise InputError(f"{quoted(name)} is not one of the covariates.")
        return self.design.covariates[0] if name is None else name


def coded_design(
    frame: pd.DataFrame,
    numbers: Sequence[Hashable],
    covariates: Sequence[Hashable],
    categorical: Sequence[Hashable],
    reference: Mapping[Any, Any] | None,
    interactions: Sequence[Sequence[Hashable]],
) -> tuple[Design, Notes]:
    categorical = [categorical] if isinstance(categorical, str) else categorical
    design = build_design(
        frame, covariates, numbers=numbers, categorical=categorical, reference=reference, interactions=interactions
    )
    if unused := [name for name in categorical if name not in design.covariates]:
        text = f"categorical= names {', '.join(map(quoted, unused))}, which is not a covariate and is ignored."
        return design, (warning("unused_argument", text), *design.notes)
    return design, design.notes
