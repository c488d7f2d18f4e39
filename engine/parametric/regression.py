"""Poisson and logistic regression on the user's columns."""

from collections.abc import Hashable, Mapping, Sequence
from itertools import combinations
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from scipy import stats

from ..core import Floats, InputError, Notes, quoted, warning
from ..data import Design, as_frame, build_design, get_column, level_name
from .glm import GeneralisedLinear
from .inputs import as_successes, check_counts, check_exposure, check_trials, informative_rows
from .misfit import CountFit
from .model import Quantity
from .newton import LOGISTIC, POISSON

_GRID = 41
_MOST_FOR_PRODUCTS = 10
_MOST_POINTS = 60


class CountRegression(GeneralisedLinear):
    """A GLM on named covariates. Its quantities are ("coefficient", name) and ("fitted", {covariate: value})."""

    design: Design

    def _fit_design(self, design: Design, counts: Floats, sizes: Floats, notes: Notes) -> None:
        self.design, self.notes = design, notes + design.notes
        self._fit(design.matrix, design.names, counts, sizes)
        if not self._one_sided:
            self.notes += self._fit_notes()

    def _fit_notes(self) -> Notes:
        basis, binomial = self.likelihood.basis, self.family is LOGISTIC
        rows = CountFit(self.observed, self.fitted, self._sizes if binomial else None, basis[self._cell])
        pooled = (np.bincount(self._cell, terms).astype(float) for terms in (self.observed, self.fitted))
        cells = CountFit(next(pooled), next(pooled), self.likelihood.sizes if binomial else None, basis)
        notes = rows.dispersion_notes()
        if self.no_finite_fit:
            return notes
        # Chance variation between overdispersed rows must not pass for a missing term.
        dispersion = max(1.0, rows.dispersion()[0]) if notes else 1.0
        fault = cells.missing_term(self._extra_terms(), 0.03, dispersion)
        if fault is None and binomial and self._sizes.max() == 1:
            ratio, chance = cells.dispersion()
            fault = "rows with the same covariates stray from it together" if ratio > 1.5 and chance < 0.02 else None
        if fault is None:
            return notes
        text = f"The model, linear in the log {'odds' if binomial else 'rate'}, doesn't fit: {fault}."
        advice = "One ratio can't describe that. Transform or group a covariate, or analyse the groups apart."
        return warning("lack_of_fit", f"{text} {advice}"), *notes

    def _extra_terms(self) -> dict[str, Floats]:
        """Squares and cubes of the covariates, and products of two, by what each would mean."""
        coded = stats.zscore(self.design.matrix[np.unique(self._cell, return_index=True)[1]]).T
        columns = list(zip(map(self.covariate_of, self.design.names), self.design.names, coded, strict=True))
        terms = {}
        for owner, name, x in columns:
            if owner not in self.design.levels:
                terms[f"the effect of {quoted(name)} is curved"] = x**2
                terms[f"the effect of {quoted(name)} is S-shaped"] = x**3
        if len(columns) <= _MOST_FOR_PRODUCTS:
            for (owner, name, x), (other, second, y) in combinations(columns, 2):
                if owner != other:
                    terms[f"the effect of {quoted(name)} changes with {quoted(second)}"] = x * y
        return terms

    def function(self, name: str, *arguments: Any) -> Quantity:
        if name != "fitted":
            return super().function(name, *arguments)
        if arguments and not isinstance(arguments[0], Mapping):
            raise InputError("A fitted value takes a dict of covariates and their values: ('fitted', {'age': 13}).")
        row = self.design.row(*arguments[:1])[None]
        return Quantity(self.quantities[name], lambda parameters: self.mean_at(row, parameters)[0])

    def along(self, covariate: Hashable | None) -> tuple[list[Any], Floats]:
        """Values of a covariate, and the coded rows that hold the others at their means."""
        covariate = self._covariate(covariate)
        base, levels = self.design.row(), self.design.levels.get(covariate)
        if levels:
            return list(map(level_name, levels)), np.array([self.design.row({covariate: level}) for level in levels])
        column = self.design.frame[covariate]
        values = np.linspace(column.min(), column.max(), _GRID)
        rows = np.tile(base, (_GRID, 1))
        rows[:, self.design.names.index(str(covariate))] = values
        return list(values), rows

    def observed_along(self, covariate: Hashable | None) -> tuple[list[Any], Floats]:
        """The observed rate or share at each value of a covariate, pooled into bins where the values are many."""
        covariate = self._covariate(covariate)
        column, levels = self.design.frame[covariate], self.design.levels.get(covariate)
        if levels:
            bins, places = pd.Categorical(column, levels).codes, list(map(level_name, levels))
        else:
            many = column.nunique() > _MOST_POINTS
            bins = pd.factorize(pd.qcut(column, 20, labels=False, duplicates="drop") if many else column, sort=True)[0]
            places = list(np.bincount(bins, column) / np.bincount(bins))
        return places, np.bincount(bins, self.observed) / np.bincount(bins, self._sizes)

    def covariate_of(self, coefficient: str) -> Hashable | None:
        """The covariate that a coefficient belongs to; None for the intercept."""
        owners = [name for name in self.design.covariates for _ in self.design.levels.get(name, (0, 1))[1:]]
        return dict(zip(self.design.names, owners, strict=True)).get(coefficient)

    def _covariate(self, name: Hashable | None) -> Hashable:
        if not self.design.covariates:
            raise InputError("A fitted curve needs a covariate. Add one.")
        if name is not None and name not in self.design.covariates:
            raise InputError(f"{quoted(name)} is not one of the covariates.")
        return self.design.covariates[0] if name is None else name


class PoissonRegression(CountRegression):
    """Counts whose log rate is linear in the covariates. A row's mean is its rate times its exposure.

    Its quantities are ``("coefficient", name)``, its exponential ``("ratio", name)``, and
    ``("fitted", {covariate: value})``. A `NormalPrior` is on each slope.

    Parameters
    ----------
    frame : DataFrame, Table or dict
        The data.
    count : hashable
        The column of counts.
    covariates : sequence, optional
        The columns that explain it. Text columns are categories.
    exposure : hashable, optional
        The column with the time or size over which each row was counted.
    categorical : sequence, optional
        Covariates whose numbers are codes for categories.

    Attributes
    ----------
    names : tuple of str
        Of the coefficients, the intercept first.
    n : int
        The number of rows used.
    notes : tuple of Note
        Rows left out, and any sign that the model doesn't fit.

    References
    ----------
    Efron (2012), section 5.

    Examples
    --------
    >>> ships = bl.load_example("ships")
    >>> bl.PoissonRegression(ships, count="incidents", exposure="months", covariates=["type"]).names[:2]
    ('Intercept', 'type: B vs A')
    """

    name = "Poisson regression"
    family = POISSON
    quantities: ClassVar = {"coefficient": "Coefficient", "fitted": "Fitted rate", "ratio": "Rate ratio"}

    def __init__(
        self,
        frame: Any,
        *,
        count: Hashable,
        covariates: Sequence[Hashable] = (),
        exposure: Hashable | None = None,
        categorical: Sequence[Hashable] = (),
    ) -> None:
        design, notes = _design(as_frame(frame), count, exposure, "exposure", covariates, categorical)
        counts = check_counts(design.frame[count])
        sizes = np.ones(len(counts)) if exposure is None else check_exposure(design.frame[exposure])
        self._fit_design(design, counts, sizes, notes)


class LogisticRegression(CountRegression):
    """Successes out of trials whose log odds are linear in the covariates.

    Its quantities are ``("coefficient", name)``, its exponential ``("ratio", name)``, and
    ``("fitted", {covariate: value})``. A `NormalPrior` is on each slope.

    Parameters
    ----------
    frame : DataFrame, Table or dict
        The data.
    successes : hashable
        The column of successes. Without `trials` it has two values, of which the later in sort order is the success.
    covariates : sequence, optional
        The columns that explain it. Text columns are categories.
    trials : hashable, optional
        The column with the number of trials in each row.
    categorical : sequence, optional
        Covariates whose numbers are codes for categories.

    Attributes
    ----------
    names : tuple of str
        Of the coefficients, the intercept first.
    n : int
        The number of rows used.
    notes : tuple of Note
        Rows left out, and any sign that the model doesn't fit.

    References
    ----------
    Efron (2012), section 5.

    Examples
    --------
    >>> girls = bl.load_example("menarche")
    >>> model = bl.LogisticRegression(girls, successes="reached", trials="girls", covariates=["age"])
    >>> round(bl.reweight(model, ("coefficient", "age"), draws=500, rng=1).estimate, 2)
    1.63
    """

    name = "logistic regression"
    family = LOGISTIC
    quantities: ClassVar = {"coefficient": "Coefficient", "fitted": "Fitted probability", "ratio": "Odds ratio"}

    def __init__(
        self,
        frame: Any,
        *,
        successes: Hashable,
        covariates: Sequence[Hashable] = (),
        trials: Hashable | None = None,
        categorical: Sequence[Hashable] = (),
    ) -> None:
        frame = as_frame(frame).copy(deep=False)
        frame[successes], coding = as_successes(get_column(frame, successes), single_trials=trials is None)
        design, notes = _design(frame, successes, trials, "trials", covariates, categorical)
        hits, tries = check_trials(design.frame[successes], None if trials is None else design.frame[trials])
        self._fit_design(design, hits, tries, coding + notes)


def _design(
    frame: pd.DataFrame,
    outcome: Hashable,
    size: Hashable | None,
    what: str,
    covariates: Sequence[Hashable],
    categorical: Sequence[Hashable],
) -> tuple[Design, Notes]:
    if outcome == size:
        raise InputError(f"Column {quoted(size)} can't be both the count and what it is counted out of. Change one.")
    kept, notes = informative_rows(get_column(frame, outcome), None if size is None else get_column(frame, size), what)
    numbers = [outcome] if size is None else [outcome, size]
    categorical = [categorical] if isinstance(categorical, str) else categorical
    design = build_design(frame if kept.all() else frame[kept], covariates, numbers=numbers, categorical=categorical)
    if unused := [name for name in categorical if name not in design.covariates]:
        text = f"categorical= names {', '.join(map(quoted, unused))}, which is not a covariate and is ignored."
        notes += (warning("unused_argument", text),)
    return design, notes
