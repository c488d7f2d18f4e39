"""The result of a Cox regression."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ...core import (
    Draws,
    FormulaDraws,
    InputError,
    Note,
    Notes,
    Seed,
    WeightHealth,
    cached_property,
    check_draws,
    warning,
    with_warnings,
)
from ..curves.doubts import entry_notes, event_notes
from ..curves.random_curves import RandomCurves
from ..curves.result import SurvivalCurves
from ..known_distributions import Exponentiated
from ..prior import BetaProcessPrior
from ..steps import make_steps
from .checks import ProportionalHazardsCheck, check_proportional_hazards
from .exact import ExactPeak
from .forms import Ties
from .marginal import Marginal
from .profiles import ProfileScheme
from .rows import CoxData

_CURVE_KNOTS = 48


@dataclass(frozen=True, eq=False, repr=False)
class CoxFit:
    """The result of a Cox regression.

    Attributes
    ----------
    method : str
        The form that was fitted; for "auto", the one that was chosen.
    coefficients : mapping
        The `Draws` of each log hazard ratio, per unit of its covariate.
    remedy_note : Note or None
        Says that the posterior is improper, and what stands in its place. It is also among the notes.
    health : WeightHealth or None
        Of the importance weights, where there are any.
    notes : tuple of Note
        About the data, the model and the computation.

    References
    ----------
    Kim and Lee (2003), section 2. Hjort (1991), section 8F.

    Examples
    --------
    >>> table = bl.load_example("leukemia")
    >>> fit = bl.cox(table, time="weeks", event="relapse", covariates=["treatment"])
    >>> round(fit.hazard_ratios["treatment: placebo vs 6-MP"].median, 1)
    5.5
    """

    method: str
    coefficients: Mapping[str, Draws]
    remedy_note: Note | None
    health: WeightHealth | None
    notes: Notes
    _data: CoxData
    _marginal: Marginal | None = None
    _prior: BetaProcessPrior | None = None

    def __repr__(self) -> str:
        means = ", ".join(f"{name}: {draws.mean:.4g}" for name, draws in self.coefficients.items())
        return with_warnings(f"CoxFit({self.method!r}, {means})", self.notes)

    @cached_property
    def hazard_ratios(self) -> Mapping[str, Draws]:
        """exp(β), for each coefficient."""
        return {name: _exponentiate(draws) for name, draws in self.coefficients.items()}

    @property
    def improper(self) -> bool:
        """Whether the posterior asked for is improper, so that this is the remedy with α = 1 in its place."""
        return self.remedy_note is not None

    @property
    def coding(self) -> str | None:
        """Where the baseline lay: "centred", "as_entered" or "risk_set". None where it plays no part in β."""
        if self._marginal is None or self._marginal.poisson:
            return None
        return "risk_set" if self._marginal.exact else "as_entered" if self._marginal.origin.any() else "centred"

    @property
    def strata(self) -> pd.DataFrame | None:
        """A row for each stratum, with the values that define it. None without strata."""
        return None if self._data.strata is None else self._data.strata.values.reset_index(drop=True)

    @property
    def size(self) -> int:
        """The number of rows used."""
        return self._data.risk_sets.size

    @property
    def event_count(self) -> int:
        """The number of events."""
        return self._data.risk_sets.event_count

    @property
    def ties(self) -> Ties:
        """How heavy the ties are."""
        return Ties.of(self._data.risk_sets)

    @property
    def verdict(self) -> str:
        """How the answer was computed, and how far to trust the computation."""
        if self._marginal is None:
            return "A normal approximation at the maximum of the partial likelihood: nothing is simulated."
        if self.health is None:
            return "Computed on a grid, checked until both tails had fallen: there is no Monte Carlo error."
        return self.health.verdict

    def proportional_hazards(self) -> ProportionalHazardsCheck:
        """Test that each hazard ratio stays the same over time."""
        return check_proportional_hazards(ExactPeak.of(self._data))

    def curves(
        self, profile: Mapping[Any, Any] | None = None, *, draws: int = 2000, rng: Seed = None
    ) -> SurvivalCurves:
        """Survival for someone with these covariates throughout. One that the profile leaves out is at its mean.

        With strata, the profile also gives the value of each column that defines them.
        """
        if self._marginal is None:
            raise InputError("Curves with bands need a posterior. Choose the Poisson form or the binomial form.")
        marginal, data, profile, where = self._marginal, self._data, dict(profile or {}), ""
        if (strata := data.strata) is not None:
            number = strata.find(profile)
            data, where = data.stratum(number), f" in stratum {strata.name(number)}"
            profile = {name: value for name, value in profile.items() if name not in strata.values}
        steps = make_steps(data.risk_sets, self._prior, knots=_CURVE_KNOTS)
        if len(steps) == 0:
            raise InputError(f"There are no events{where}, so only a prior on the baseline gives a curve there.")
        if strata is not None:
            marginal = replace(marginal, data=data, steps=steps)
        coded, columns = data.design.row(profile), list(self.coefficients.values())
        beta = np.column_stack([column.values for column in columns]) * data.scale
        row = (coded - data.centre) / data.scale
        scheme = ProfileScheme(marginal, steps, beta, columns[0].weights, row, weird=self.method == "weird")
        notes = self.notes + entry_notes(data.risk_sets, steps, where)
        if strata is not None:
            notes += event_notes(data.risk_sets, steps, where)
        matrix, slack = data.design.matrix, 1e-6 * data.scale
        if np.any((coded < matrix.min(axis=0) - slack) | (coded > matrix.max(axis=0) + slack)):
            text = "A profile lies outside the range of the data, so its curve is an extrapolation."
            notes += (warning("extrapolation", text),)
        curves = RandomCurves.draw(self.method, data.risk_sets, scheme, check_draws(draws), rng, notes)
        return replace(curves, _of_profile=True, _where=where)


def _exponentiate(draws: Draws) -> Draws:
    with np.errstate(over="ignore"):
        values = np.exp(draws.values)
        estimate = None if draws.estimate is None else float(np.exp(draws.estimate))
    if isinstance(draws, FormulaDraws):
        return FormulaDraws(values, law=Exponentiated(draws.law), estimate=estimate, notes=draws.notes)
    return Draws(values, log_weights=draws.log_weights, estimate=estimate, notes=draws.notes)
