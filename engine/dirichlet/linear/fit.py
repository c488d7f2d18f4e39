"""A fitted linear model, and the quantities that can be read from it. Hjort (1991), section 7."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from scipy import special, stats

from ...core import (
    Draws,
    Floats,
    FormulaDraws,
    InputError,
    Notes,
    cached_property,
    check_number,
    check_share,
    quoted,
    warning,
    with_warnings,
)
from ...data import Design
from . import checks, robust
from . import curves as regression_curves
from .curves import DECILES, RegressionCurves, ResidualDensity
from .diagnostics import ResidualPlots, residual_plots
from .group_lines import GroupLines, group_lines
from .least_squares import LeastSquares, ParameterPosterior
from .pairs import combination_acceleration, sigma_acceleration
from .residuals import ResidualProcess

PAIRS_METHODS = ("rubin", "efron")
_BAND_DRAWS = 4000
LINE_METHODS = (*PAIRS_METHODS, "robust")  # they assume nothing of the errors, and so know only the line and σ

Profile: TypeAlias = Mapping[Any, Any] | None


@dataclass(frozen=True, eq=False, repr=False)
class RegressionFit:
    """Draws of the coefficients and σ, and on request of other quantities, as `regression` returns them.

    In its methods, `at` maps covariates to values, such as ``{"speed": 20}``; one that it leaves out is at its mean.
    Each quantity has its own exact law, but draws of two that involve F, such as two deciles, are a joint sample
    only if the fit was made with ``joint=True``.

    Attributes
    ----------
    method : str
        As it was asked for.
    coefficients : dict of Draws
        By name, the intercept first.
    names : list of str
        Those names.
    sigma : Draws
        The scale of the residuals.
    residuals : ndarray
        Those of least squares, one for each row used.
    design : Design
        The rows used, and how the covariates were coded.
    notes : tuple of Note
        Doubts about the result, and rows left out.

    References
    ----------
    Hjort (1991), section 7.

    Examples
    --------
    >>> fit = bl.regression(bl.load_example("cars"), "dist", ["speed"], a=5, draws=1000, rng=1)
    >>> round(fit.coefficients["speed"].estimate, 3)
    3.932
    """

    method: str
    notes: Notes
    _fit: LeastSquares
    _shifts: Floats
    _sigmas: Floats
    _posterior: ParameterPosterior | None  # None for the pairs bootstraps
    _a: float
    _seed: int
    _joint: bool = False

    def __repr__(self) -> str:
        summary = f"RegressionFit({self.method!r}, {self._fit.n:,} rows, coefficients {list(self._fit.terms)})"
        return with_warnings(summary, self.notes)

    @property
    def design(self) -> Design:
        """The rows used, and how the covariates were coded."""
        return self._fit.design

    @property
    def residuals(self) -> Floats:
        return self._fit.plain_residuals

    @cached_property
    def coefficients(self) -> dict[str, Draws]:
        return {name: self.coefficient(name) for name in self._fit.terms}

    @property
    def names(self) -> list[str]:
        return list(self._fit.terms)

    def coefficient(self, name: str) -> Draws:
        """One of `coefficients`, without the time and memory that the others take."""
        return self._linear(self._fit.term(name), checks.zero_notes(self.design, name))

    def difference(self, at: Profile, versus: Profile) -> Draws:
        """x'β at one profile less that at another, such as one group's change from one dose to the next."""
        doubts = tuple(dict.fromkeys(self._range_notes(at) + self._range_notes(versus)))
        return self._linear(self._fit.at(at) - self._fit.at(versus), doubts)

    def slope(self, covariate: Hashable, at: Profile = None) -> Draws:
        """The change in x'β per unit of a numeric covariate, which with interactions depends on the others."""
        if covariate in self.design.levels:
            raise InputError(f"{quoted(covariate)} holds categories, so it has no slope. Use `difference`.")
        others = {name: value for name, value in (at or {}).items() if name != covariate}
        one, zero = (self.design.row({**others, covariate: value}) for value in (1, 0))
        return self._linear(np.r_[0, one - zero], self._range_notes(others))

    @cached_property
    def sigma(self) -> Draws:
        fit = self._fit
        if self._known_sigma:
            return Draws(self._sigmas, estimate=self._known_sigma, notes=self.notes)
        if self.method in ("least_squares", "robust"):
            df = robust.sigma_df(fit) if self.method == "robust" else fit.n - fit.p
            # σ² is df·s²/χ²(df), so σ is a gamma variate to the power -1/2.
            return self._by_formula(
                stats.gengamma(df / 2, -2, scale=fit.sigma * math.sqrt(df / 2)), fit.sigma, self.notes
            )
        bent = sigma_acceleration(fit) if self.method == "efron" else None
        return Draws(self._sigmas, estimate=fit.sigma, acceleration=bent, notes=self.notes)

    def mean_response(self, at: Profile = None) -> Draws:
        """E Y(x). In Hjort's model F's mean isn't tied to zero, so this is x'β + σ·mean(F)."""
        line = self._linear(self._fit.at(at))
        if self.method in (*LINE_METHODS, "least_squares"):
            return line.noting(*self._range_notes(at))
        return self._draws(line.values + self._process.average(absolute=False), line.estimate, at)

    def quantile(self, p: float, at: Profile = None) -> Draws:
        """The p-quantile of Y(x): x'β + σF⁻¹(p)."""
        return self._quantiles([check_share(p, "The quantile's p")], at)[0]

    def deciles(self, at: Profile = None) -> dict[float, Draws]:
        """The quantiles at 0.1, 0.2, ..., 0.9."""
        return dict(zip(DECILES, self._quantiles(DECILES, at), strict=True))

    def quantile_range(self, low: float = 0.1, high: float = 0.9) -> Draws:
        """The distance between two quantiles of Y(x), from joint draws. It is the same at every x."""
        shares = [check_share(low, "The lower quantile's p"), check_share(high, "The upper quantile's p")]
        if low >= high:
            raise InputError(f"The lower quantile's p ({low:g}) must be below the upper one's ({high:g}).")
        values = np.diff(replace(self._process, joint=True).quantiles(shares))[:, 0]
        return self._draws(values, float(np.ptp(self._plain_quantiles(shares))), None)

    def probability(self, y: float, at: Profile = None) -> Draws:
        """P(Y(x) ≤ y) = F((y - x'β)/σ)."""
        fit, combination = self._fit, self._fit.at(at)
        gap = check_number(y, "The threshold y") - fit.value(combination)
        values = self._process.cdf(gap - self._moves(combination))
        plain = special.ndtr(gap / self._scale) if self._a == math.inf else np.mean(fit.residuals <= gap)
        return self._draws(values, float(plain), at)

    def absolute_deviation(self) -> Draws:
        """E|Y(x) - x'β| = σ∫|ε| dF, which is the same at every x."""
        fit = self._fit
        plain = self._scale * math.sqrt(2 / math.pi) if self._a == math.inf else np.abs(fit.residuals).mean()
        return self._draws(self._process.average(absolute=True), float(plain), None)

    def curves(self, covariate: Hashable, at: Profile = None) -> RegressionCurves:
        """The data, draws of the mean response and the deciles along one covariate."""
        drawn = self._shifts if self.method in PAIRS_METHODS else self._process
        return regression_curves.curves(self._fit, drawn, covariate, at)

    def group_lines(self, covariate: Hashable, by: Hashable, at: Profile = None, level: float = 0.95) -> GroupLines:
        """The fitted line along one covariate for each group of another, with pointwise intervals."""
        count = 2 if self.method in ("least_squares", "robust") else _BAND_DRAWS
        few = replace(self, _shifts=self._shifts[:count], _sigmas=self._sigmas[:count])
        return group_lines(self._fit, covariate, by, at, lambda combination: few._linear(combination).interval(level))

    def residual_plots(self) -> ResidualPlots:
        """The least squares residuals against the fitted values, the normal scores and the leverages."""
        return residual_plots(self._fit)

    def residual_density(self) -> ResidualDensity:
        """The posterior mean density of the standardised residuals, (7.4), beside the normal."""
        if self._posterior is None or self._a == math.inf:
            raise InputError("The residual density belongs to Hjort's model. Use the method 'exact' or 'hjort'.")
        return regression_curves.residual_density(self._fit, self._posterior, self._a)

    @property
    def _known_sigma(self) -> float | None:
        return self._posterior.scale if self._posterior and self._posterior.df == math.inf else None

    @property
    def _scale(self) -> float:
        return self._known_sigma or self._fit.sigma

    @property
    def _process(self) -> ResidualProcess:
        if self.method in LINE_METHODS:
            raise InputError(
                "This needs one residual distribution for every x, which this method doesn't assume. "
                "Use the method 'exact' or 'hjort'" + (", without the study design." if self._fit.study else ".")
            )
        scheme = "exact" if self.method == "exact" else "hjort"
        return ResidualProcess(self._fit, self._shifts, self._sigmas, self._a, scheme, self._seed, self._joint)

    def _moves(self, combination: Floats) -> Floats:
        return np.einsum("ij,j->i", self._shifts, self._fit.direction(combination))

    def _linear(self, combination: Floats, doubts: Notes = ()) -> Draws:
        fit, notes = self._fit, self.notes + doubts
        estimate, direction = fit.value(combination), fit.direction(combination)
        if not direction.any():
            return Draws(np.zeros(self._sigmas.size), estimate=0.0, notes=notes)
        notes += checks.lone_unit_notes(fit, direction)
        if self.method == "least_squares":
            error = self._scale * np.linalg.norm(direction)
            law = stats.norm(estimate, error) if self._known_sigma else stats.t(fit.n - fit.p, estimate, error)
            return self._by_formula(law, estimate, notes)
        if self.method == "robust":
            return self._by_formula(robust.combination_law(fit, estimate, direction), estimate, notes)
        bent = combination_acceleration(fit, direction) if self.method == "efron" else None
        return Draws(estimate + self._moves(combination), estimate=estimate, acceleration=bent, notes=notes)

    def _by_formula(self, law: Any, estimate: float, notes: Notes) -> Draws:
        exact = FormulaDraws.of(law, self._sigmas.size, estimate=estimate, notes=notes)
        if self.method == "robust" or self._known_sigma or self._fit.n - self._fit.p > 2:
            return exact
        return Draws(exact.values, law=law, estimate=estimate, notes=notes)  # the law has no finite sd

    def _quantiles(self, shares: Sequence[float], at: Profile) -> list[Draws]:
        fit, combination = self._fit, self._fit.at(at)
        centre = fit.value(combination)
        values = centre + (self._moves(combination) + self._process.quantiles(shares).T)
        plain = self._plain_quantiles(shares)
        return [self._draws(row, float(centre + offset), at) for row, offset in zip(values, plain, strict=True)]

    def _plain_quantiles(self, shares: Sequence[float]) -> Floats:
        if self._a == math.inf:
            return np.asarray(self._scale * special.ndtri(shares))
        return np.asarray(np.quantile(self._fit.residuals, shares, method="averaged_inverted_cdf"))

    def _draws(self, values: Floats, estimate: float | None, at: Profile) -> Draws:
        return Draws(values, estimate=estimate, notes=self.notes + self._range_notes(at))

    def _range_notes(self, at: Profile) -> Notes:
        design = self.design
        return tuple(
            warning(
                "extrapolation",
                f"{quoted(name)} = {value:g} lies outside the data, so this extends the line to where it is untested.",
            )
            for name, value in (at or {}).items()
            if name not in design.levels and not design.frame[name].min() <= value <= design.frame[name].max()
        )
