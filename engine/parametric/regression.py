"""Poisson and logistic regression on the user's columns."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from scipy import stats

from ..core import Floats, InputError, Notes, quoted
from ..data import Design, as_frame, get_column
from .covariates import GlmRegression, coded_design
from .inputs import as_successes, check_counts, check_exposure, check_trials, informative_rows
from .misfit import CountFit
from .newton import LOGISTIC, POISSON


class CountRegression(GlmRegression):
    """A regression whose variance is fixed by its mean."""

    def _fit_design(self, design: Design, counts: Floats, sizes: Floats, notes: Notes) -> None:
        self.design, self.notes = design, notes
        self._fit(design.matrix, design.names, counts, sizes)
        if not self._one_sided:
            self.notes += self._fit_notes()

    @property
    def _rows(self) -> CountFit:
        trials = self._sizes if self.family is LOGISTIC else None
        return CountFit(self.observed, self.fitted, trials, self.likelihood.basis[self._cell])

    @property
    def dispersion(self) -> float:
        """The counts' variance about the fit, as a multiple of the model's. Single trials can't show it, and give 1."""
        return self._rows.dispersion()[0]

    def _fit_notes(self) -> Notes:
        basis, binomial = self.likelihood.basis, self.family is LOGISTIC
        pooled = (np.bincount(self._cell, terms).astype(float) for terms in (self.observed, self.fitted))
        cells = CountFit(next(pooled), next(pooled), self.likelihood.sizes if binomial else None, basis)
        if self.no_finite_fit:
            return self._rows.dispersion_notes()
        notes = self._rows.dispersion_notes("Rubin's bootstrap of the rows allows for that.")
        # Chance variation between overdispersed rows must not pass for a missing term.
        dispersion = max(1.0, self.dispersion) if notes else 1.0
        scatter = np.bincount(self._cell, (self.observed - self.fitted) ** 2).astype(float) if dispersion > 1 else None
        fault = self._missing_term(cells, dispersion, scatter)
        if fault is None and binomial and self._sizes.max() == 1:
            ratio, chance = cells.dispersion()
            fault = "rows with the same covariates stray from it together" if ratio > 1.5 and chance < 0.02 else None
        return (self._lack_of_fit(f"the log {'odds' if binomial else 'rate'}", fault), *notes) if fault else notes

    def _tails(self) -> tuple[Floats, Floats]:
        means = self._cell_means[self._cell]
        law = stats.binom(self._sizes, means) if self.family is LOGISTIC else stats.poisson(self.fitted)
        return law.cdf(self.observed - 1), law.sf(self.observed)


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
    reference : dict, optional
        For a categorical covariate, the value that the others are compared with. By default it is the first.
    interactions : sequence of tuple, optional
        Pairs of covariates whose effects depend on each other, as ``[("dose", "sex")]``.

    Attributes
    ----------
    names : tuple of str
        Of the coefficients, the intercept first.
    n : int
        The number of rows used.
    overdispersed : bool
        Whether the counts vary clearly more than the model allows. Then use `bootstrap_rows`.
    missed_interaction : tuple or None
        Two covariates whose interaction the data call for.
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
        reference: Mapping[Any, Any] | None = None,
        interactions: Sequence[Sequence[Hashable]] = (),
    ) -> None:
        design, notes = _design(
            as_frame(frame), count, exposure, "exposure", covariates, categorical, reference, interactions
        )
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
        The column with the outcome of each row, or with `trials`, its number of successes.
    covariates : sequence, optional
        The columns that explain it. Text columns are categories.
    trials : hashable, optional
        The column with the number of trials in each row.
    success : object or list, optional
        The value or values of the outcome that count as a success; all others are failures. Without it the outcome
        must have two values, and the later in sort order is taken. A note says which.
    categorical : sequence, optional
        Covariates whose numbers are codes for categories.
    reference : dict, optional
        For a categorical covariate, the value that the others are compared with. By default it is the first.
    interactions : sequence of tuple, optional
        Pairs of covariates whose effects depend on each other, as ``[("dose", "sex")]``.

    Attributes
    ----------
    names : tuple of str
        Of the coefficients, the intercept first.
    n : int
        The number of rows used.
    overdispersed : bool
        Whether the counts vary clearly more than the model allows. Then use `bootstrap_rows`.
    missed_interaction : tuple or None
        Two covariates whose interaction the data call for.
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
        success: Any = None,
        categorical: Sequence[Hashable] = (),
        reference: Mapping[Any, Any] | None = None,
        interactions: Sequence[Sequence[Hashable]] = (),
    ) -> None:
        frame = as_frame(frame).copy(deep=False)
        frame[successes], coding = as_successes(
            get_column(frame, successes), single_trials=trials is None, success=success
        )
        design, notes = _design(frame, successes, trials, "trials", covariates, categorical, reference, interactions)
        hits, tries = check_trials(design.frame[successes], None if trials is None else design.frame[trials])
        self._fit_design(design, hits, tries, coding + notes)


def _design(
    frame: pd.DataFrame,
    outcome: Hashable,
    size: Hashable | None,
    what: str,
    covariates: Sequence[Hashable],
    categorical: Sequence[Hashable],
    reference: Mapping[Any, Any] | None,
    interactions: Sequence[Sequence[Hashable]],
) -> tuple[Design, Notes]:
    if outcome == size:
        raise InputError(f"Column {quoted(size)} can't be both the count and what it is counted out of. Change one.")
    kept, notes = informative_rows(get_column(frame, outcome), None if size is None else get_column(frame, size), what)
    numbers = [outcome] if size is None else [outcome, size]
    design, more = coded_design(
        frame if kept.all() else frame[kept], numbers, covariates, categorical, reference, interactions
    )
    return design, notes + more
