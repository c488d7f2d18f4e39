"""Linear regression with a Dirichlet process for the residuals, and the methods beside it. Hjort (1991), section 7."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from scipy import special, stats

from ...core import (
    DEFAULT_DRAWS,
    Draws,
    Floats,
    FormulaDraws,
    InputError,
    Notes,
    Seed,
    check_choice,
    check_draws,
    check_number,
    check_share,
    quoted,
    split_seed,
    warning,
    with_warnings,
)
from ...data import Design, as_frame, build_design
from ..prior import DirichletPrior
from ..schemes import PRIOR_METHODS, unused
from . import checks, robust
from . import curves as regression_curves
from .curves import DECILES, RegressionCurves, ResidualDensity
from .least_squares import LeastSquares, NormalInverseGamma, ParameterPosterior, least_squares, parameter_posterior
from .pairs import combination_acceleration, pairs_draws, sigma_acceleration
from .residuals import ResidualProcess

METHODS = ("exact", "hjort", "vague", "least_squares", "robust", "rubin", "efron")
PAIRS_METHODS = ("rubin", "efron")
_FEW_SPARE_ROWS = 15
_LINE_METHODS = (*PAIRS_METHODS, "robust")  # they assume nothing of the errors, and so know only the line and σ

Profile: TypeAlias = Mapping[Any, Any] | None


@dataclass(frozen=True, eq=False, repr=False)
class RegressionFit:
    """Draws of the coefficients and σ, and on request of other quantities, as `regression` returns them.

    In its methods, `at` maps covariates to values, such as ``{"speed": 20}``; one that it leaves out is at its mean.
    Each quantity has its own exact law, but draws of two that involve F, such as two deciles, are not a joint sample.

    Attributes
    ----------
    method : str
        As it was asked for.
    coefficients : dict of Draws
        By name, the intercept first.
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

    def __repr__(self) -> str:
        summary = f"RegressionFit({self.method!r}, {self._fit.n:,} rows, coefficients {list(self._fit.terms)})"
        return with_warnings(summary, self.notes)

    @property
    def design(self) -> Design:
        """The rows used, and how the covariates were coded."""
        return self._fit.design

    @property
    def residuals(self) -> Floats:
        return self._fit.residuals

    @cached_property
    def coefficients(self) -> dict[str, Draws]:
        return {name: self._linear(combination) for name, combination in self._fit.terms.items()}

    @cached_property
    def sigma(self) -> Draws:
        fit = self._fit
        if self.method in ("least_squares", "robust"):
            df = robust.sigma_df(fit) if self.method == "robust" else fit.n - fit.p
            # σ² is df·s²/χ²(df), so σ is a gamma variate to the power -1/2.
            return self._by_formula(stats.gengamma(df / 2, -2, scale=fit.sigma * math.sqrt(df / 2)), fit.sigma)
        bent = sigma_acceleration(fit) if self.method == "efron" else None
        return Draws(self._sigmas, estimate=fit.sigma, acceleration=bent, notes=self.notes)

    def mean_response(self, at: Profile = None) -> Draws:
        """E Y(x). In Hjort's model F's mean isn't tied to zero, so this is x'β + σ·mean(F)."""
        line = self._linear(self._fit.at(at))
        if self.method in (*_LINE_METHODS, "least_squares"):
            return line.noting(*self._range_notes(at))
        return self._draws(line.values + self._process.average(absolute=False), line.estimate, at)

    def quantile(self, p: float, at: Profile = None) -> Draws:
        """The p-quantile of Y(x): x'β + σF⁻¹(p)."""
        return self._quantiles([check_share(p, "The quantile's p")], at)[0]

    def deciles(self, at: Profile = None) -> dict[float, Draws]:
        """The quantiles at 0.1, 0.2, ..., 0.9."""
        return dict(zip(DECILES, self._quantiles(DECILES, at), strict=True))

    def probability(self, y: float, at: Profile = None) -> Draws:
        """P(Y(x) ≤ y) = F((y - x'β)/σ)."""
        fit, combination = self._fit, self._fit.at(at)
        gap = check_number(y, "The threshold y") - fit.value(combination)
        values = self._process.cdf(gap - self._moves(combination))
        plain = special.ndtr(gap / fit.sigma) if self._a == math.inf else np.mean(fit.residuals <= gap)
        return self._draws(values, float(plain), at)

    def absolute_deviation(self) -> Draws:
        """E|Y(x) - x'β| = σ∫|ε| dF, which is the same at every x."""
        fit = self._fit
        plain = fit.sigma * math.sqrt(2 / math.pi) if self._a == math.inf else np.abs(fit.residuals).mean()
        return self._draws(self._process.average(absolute=True), float(plain), None)

    def curves(self, covariate: Hashable, at: Profile = None) -> RegressionCurves:
        """The data, draws of the mean response and the deciles along one covariate."""
        return regression_curves.curves(self._process, covariate, at)

    def residual_density(self) -> ResidualDensity:
        """The posterior mean density of the standardised residuals, (7.4), beside the normal."""
        if self._posterior is None or self._a == math.inf:
            raise InputError("The residual density belongs to Hjort's model. Use the method 'exact' or 'hjort'.")
        return regression_curves.residual_density(self._fit, self._posterior, self._a)

    @property
    def _process(self) -> ResidualProcess:
        if self.method in _LINE_METHODS:
            raise InputError(
                "This needs one residual distribution for every x, which this method doesn't assume. "
                "Use the method 'exact' or 'hjort'."
            )
        scheme = "exact" if self.method == "exact" else "hjort"
        return ResidualProcess(self._fit, self._shifts, self._sigmas, self._a, scheme, self._seed)

    def _moves(self, combination: Floats) -> Floats:
        return np.einsum("ij,j->i", self._shifts, self._fit.direction(combination))

    def _linear(self, combination: Floats) -> Draws:
        fit = self._fit
        estimate, direction = fit.value(combination), fit.direction(combination)
        if self.method == "least_squares":
            return self._by_formula(stats.t(fit.n - fit.p, estimate, fit.sigma * np.linalg.norm(direction)), estimate)
        if self.method == "robust":
            return self._by_formula(robust.combination_law(fit, estimate, direction), estimate)
        bent = combination_acceleration(fit, direction) if self.method == "efron" else None
        return Draws(estimate + self._moves(combination), estimate=estimate, acceleration=bent, notes=self.notes)

    def _by_formula(self, law: Any, estimate: float) -> Draws:
        exact = FormulaDraws.of(law, self._sigmas.size, estimate=estimate, notes=self.notes)
        if self.method == "robust" or self._fit.n - self._fit.p > 2:
            return exact
        return Draws(exact.values, law=law, estimate=estimate, notes=self.notes)  # the law has no finite sd

    def _quantiles(self, shares: Sequence[float], at: Profile) -> list[Draws]:
        fit, combination = self._fit, self._fit.at(at)
        centre = fit.value(combination)
        values = centre + (self._moves(combination) + self._process.quantiles(shares).T)
        if self._a == math.inf:
            plain = fit.sigma * special.ndtri(shares)
        else:
            plain = np.quantile(fit.residuals, shares, method="averaged_inverted_cdf")
        return [self._draws(row, float(centre + offset), at) for row, offset in zip(values, plain, strict=True)]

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


def regression(
    frame: Any,
    response: Hashable,
    covariates: Sequence[Hashable],
    *,
    method: str = "exact",
    a: float = 0.0,
    prior: NormalInverseGamma | None = None,
    categorical: Sequence[Hashable] = (),
    reference: Mapping[Any, Any] | None = None,
    draws: int = DEFAULT_DRAWS,
    rng: Seed = None,
) -> RegressionFit:
    """Fit Y = x'β + σε, with an intercept, and with ε from an unknown F ~ Dir(aΦ).

    Parameters
    ----------
    frame : Table or DataFrame
        The data. Incomplete rows are left out, with a note.
    response : str
        The column of Y.
    covariates : sequence of str
        The columns of x. One of text is coded as indicators against a reference level.
    method : {"exact", "hjort", "vague", "least_squares", "robust", "rubin", "efron"}, default "exact"
        "exact" draws the residual process and "hjort" his bootstrap of it; only these use `a` and `prior`. "vague" is
        his bootstrap with a = 0 and the vague prior, and "least_squares" the normal model. The last three don't
        assume constant variance: "robust" gives t intervals with sandwich standard errors, which cover best, and
        "rubin" and "efron" reweight whole rows.
    a : float, default 0
        How many observations the guess of normal errors is worth. It has no effect on β and σ.
    prior : NormalInverseGamma, optional
        On β and σ. By default they are flat in β and log σ.
    categorical : sequence of str, optional
        Columns of numbers to treat as categories.
    reference : mapping, optional
        From a categorical column to its reference level.
    draws : int, default 10,000
        The number of draws.
    rng : int or numpy.random.Generator, optional
        The same seed gives the same numbers.

    Returns
    -------
    RegressionFit

    References
    ----------
    Hjort (1991), section 7; for "robust", MacKinnon and White (1985) and Bell and McCaffrey (2002).

    Examples
    --------
    >>> fit = bl.regression(bl.load_example("cars"), "dist", ["speed"], a=5, draws=1000, rng=1)
    >>> round(fit.coefficients["speed"].estimate, 3)
    3.932
    """
    check_choice(method, "The method", METHODS)
    a, draws = float(DirichletPrior(a).a), check_draws(draws)
    design = build_design(as_frame(frame), covariates, numbers=[response], categorical=categorical, reference=reference)
    fit = least_squares(design, response)
    parameter_seed, residual_seed = split_seed(rng, 2)
    misfit = checks.line_notes(fit)
    notes = design.notes + misfit
    if method not in PRIOR_METHODS:
        notes += unused(method, a=a, prior=prior is not None)
    if method in PAIRS_METHODS:
        shifts, sigmas = pairs_draws(fit, method, draws, parameter_seed)
        notes += _pairs_notes(fit, float(np.isnan(sigmas).mean()))
        return RegressionFit(method, notes, fit, shifts, sigmas, None, 0.0, residual_seed)

    if method not in PRIOR_METHODS:
        a, prior = 0.0 if method == "vague" else math.inf, None
    posterior = parameter_posterior(fit, prior)
    notes += (
        _lone_notes(fit, "The robust interval gives it the spread of the other rows.")
        if method == "robust"
        else _model_notes(fit, posterior.df, misfit) + checks.prior_notes(fit, prior)
    )
    return RegressionFit(method, notes, fit, *posterior.sample(draws, parameter_seed), posterior, a, residual_seed)


def _pairs_notes(fit: LeastSquares, lost: float) -> Notes:
    cause = "they miss every row of a rare category, or repeat too few rows to tell the covariates apart"
    if lost == 1:
        raise InputError(
            f"None of Efron's resamples can be fitted: {cause}. Remove covariates, or use Rubin's weights."
        )
    notes = []
    if lost:
        text = f"{100 * lost:.3g}% of Efron's resamples can't be fitted, and the summaries use the rest: {cause}."
        notes.append(warning("undefined_draws", text))
    notes += _lone_notes(fit, "The pairs bootstraps can't see its noise, so their interval for it is too narrow.")
    if fit.n - fit.p < _FEW_SPARE_ROWS:
        text = f"With only {fit.n} rows for {fit.p} coefficients, the pairs bootstraps' intervals are unreliable."
        notes.append(warning("small_sample", text))
    return tuple(notes)


def _lone_notes(fit: LeastSquares, result: str) -> Notes:
    text = f"One row alone determines a coefficient, as with a category seen once. {result}"
    return (warning("lone_row", text),) if fit.leverage.max() > 1 - 1e-9 else ()


def _model_notes(fit: LeastSquares, df: float, misfit: Notes) -> Notes:
    text = f"With {fit.n} rows for {fit.p} coefficients the posterior has no finite sd. Use the median and interval."
    # About a line that bends away from the data, the residuals' size varies whatever the errors' does.
    uneven = () if any(note.kind == "lack_of_fit" for note in misfit) else checks.variance_notes(fit)
    return ((warning("infinite_moments", text),) if df <= 2 else ()) + uneven
