"""Rubin's bootstrap of a GLM's rows, which takes the model's mean and leaves its variance to the data."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import stats

from ..core import (
    DEFAULT_DRAWS,
    Band,
    Draws,
    Floats,
    InputError,
    Notes,
    Seed,
    check_draws,
    check_share,
    info,
    sample,
    tails,
    unit,
    warning,
    watching,
    with_warnings,
)
from .covariates import GlmRegression, Profile
from .curves import weighted_band
from .model import Quantity
from .replications import BIASING_SHARE, check_size

_ALONE = 1 - 1e-6  # a row with this leverage is fitted exactly, so its residual says nothing
_TOO_NARROW = 1.1  # a 95% interval that should be this much wider covers 92.5%
_FEWEST_FREEDOM = 4
_OF_THE_VARIANCE = ("overdispersion", "underdispersion", "estimated_shape", "small_sample")


@dataclass(frozen=True, eq=False, repr=False)
class RowBootstrap:
    """A regression refitted under Rubin's random weights on its rows, as `bootstrap_rows` returns it.

    Attributes
    ----------
    model : model
        The fitted regression.
    points : ndarray
        A row for each refit. ``model.parameters(points)`` gives the coefficients.
    notes : tuple of Note
        What to know before relying on the result. The model's notes on its variance don't apply, and are left out.

    References
    ----------
    Rubin (1981); Bell and McCaffrey (2002) for the widening.

    Examples
    --------
    >>> girls = bl.load_example("menarche")
    >>> model = bl.LogisticRegression(girls, successes="reached", trials="girls", covariates=["age"])
    >>> rows = bl.bootstrap_rows(model, draws=500, rng=1)
    >>> rows.of(("ratio", "age")).sd < rows.widened(("ratio", "age")).sd
    True
    """

    model: GlmRegression
    points: Floats
    notes: Notes

    def __repr__(self) -> str:
        return with_warnings(f"RowBootstrap({len(self.points):,} of {self.model.summary})", self.notes)

    def of(self, quantity: Any = None) -> Draws:
        """Rubin's draws of a quantity, named as for `reweight`. They warn if too few rows make them too narrow."""
        wanted = self.model.quantity(quantity)
        draws, spread = self._draws(wanted, 1.0), self._spread(wanted)
        if max(spread.expected_widening(0.95), spread.widening(0.95)) < _TOO_NARROW:
            return draws
        text = (
            f"This estimate rests on so few rows that Rubin's bootstrap is too narrow: its 95% interval should be "
            f"about {spread.widening(0.95):.2f} times as wide."
        )
        return draws.noting(warning("small_sample", text))

    def widened(self, quantity: Any = None, *, level: float = 0.95) -> Draws:
        """The same draws, stretched about the fit by `widening`, so that their interval at this level covers."""
        wanted = self.model.quantity(quantity)
        spread = self._spread(wanted)
        draws = self._draws(wanted, spread.widening(level))
        if spread.freedom >= _FEWEST_FREEDOM:
            return draws
        text = (
            f"A handful of rows decide this estimate, and give its spread only {spread.freedom:.1f} degrees of "
            "freedom. The interval is widened for that, but it is rough."
        )
        return draws.noting(warning("small_sample", text))

    def widening(self, quantity: Any = None, *, level: float = 0.95) -> float:
        """How many times wider Rubin's interval should be, for the rows' leverage and the noise in their spread."""
        return self._spread(self.model.quantity(quantity)).widening(level)

    @cached_property
    def coefficients(self) -> dict[str, Draws]:
        """Rubin's draws of each coefficient, by name."""
        return {name: self.of(("coefficient", name)) for name in self.model.names}

    def band(self, covariate: Any = None, *, at: Profile = None, level: float = 0.95) -> Band:
        """Rubin's pointwise limits, not widened, for the curve that `Reweighted.curve` gives."""
        rows = self.model.along(covariate, at)[1]
        return weighted_band(
            self.model, self.points, None, lambda part, found: self.model.mean_at(rows[part], found), len(rows), level
        )

    def _draws(self, quantity: Quantity, stretch: float) -> Draws:
        with watching(None):
            values, fit = (self.model.values(quantity, at) for at in (stretch * self.points, self.model.fit))
        return Draws(values, estimate=float(fit[0]), notes=self.notes + quantity.notes)

    def _spread(self, quantity: Quantity) -> "_Spread":
        with watching(None):
            if quantity.key[:1] == ("ratio",):  # its logarithm has the same direction, and can't overflow
                quantity = self.model.quantity(("coefficient", *quantity.key[1:]))
            return _Spread.of(self.model, self.model.gradient(quantity))


@dataclass(frozen=True)
class _Spread:
    """Rubin's variance is the plain sandwich times n/(n + 1). Bell and McCaffrey (2002) say what that lacks."""

    shortfall: float  # the sandwich corrected for leverage (HC2), over Rubin's variance
    expected_shortfall: float  # the same on average, which depends on the covariates alone
    freedom: float

    @classmethod
    def of(cls, model: GlmRegression, gradient: Floats) -> "_Spread":
        if not gradient.any():
            return cls(1.0, 1.0, math.inf)
        basis, squares, spare = model.weighted_basis, model.pearson_residuals**2, model.n - model.dimension
        shares, leverages = (basis @ unit(gradient)) ** 2, np.square(basis).sum(axis=1)
        alone = leverages > _ALONE
        inflated = np.where(alone, 0.0, shares / np.maximum(1 - leverages, 1 - _ALONE))
        unseen = float(shares[alone].sum())  # this share of the variance borrows the other rows' dispersion
        corrected = inflated @ squares + unseen * squares.sum() / spare
        noise = inflated**2 @ (1 - 2 * leverages) + np.square((basis.T * inflated) @ basis).sum() + unseen**2 / spare
        rubin, expected = (max(shares @ each, 1e-12) * model.n / (model.n + 1) for each in (squares, 1 - leverages))
        return cls(max(1.0, float(corrected / rubin)), float(1 / expected), max(1.0, float(1 / noise)))

    def _student(self, level: float) -> float:
        upper = tails(check_share(level, "The level"))[1]
        return float(stats.t.ppf(upper, self.freedom) / stats.norm.ppf(upper))

    def widening(self, level: float) -> float:
        return math.sqrt(self.shortfall) * self._student(level)

    def expected_widening(self, level: float) -> float:
        return math.sqrt(self.expected_shortfall) * self._student(level)


def bootstrap_rows(model: GlmRegression, *, draws: int = DEFAULT_DRAWS, rng: Seed = None) -> RowBootstrap:
    """Rubin's bootstrap of a regression's rows. Unlike `reweight`, it holds when the counts are overdispersed.

    Each draw gives the rows Dirichlet weights and maximises the weighted likelihood. Its spread is that of the
    sandwich estimator. The rows must be independent, and a row of many trials is one row.

    Parameters
    ----------
    model : PoissonRegression, LogisticRegression or GammaRegression
        The fitted regression.
    draws : int, default 10,000
        The number of refits.
    rng : int, numpy.random.Generator or None
        The seed. The same seed gives the same numbers.

    Returns
    -------
    RowBootstrap
        The refits, from which any of the model's quantities can be read.

    References
    ----------
    Rubin (1981); Newton and Raftery (1994).

    Examples
    --------
    >>> model = bl.PoissonRegression(bl.load_example("discoveries"), count="discoveries", covariates=["year"])
    >>> rows = bl.bootstrap_rows(model, draws=1000, rng=1)
    >>> model.overdispersed, round(rows.coefficients["year"].sd, 3)
    (True, 0.002)
    """
    if not isinstance(model, GlmRegression):
        raise InputError("The first argument must be a PoissonRegression, a LogisticRegression or a GammaRegression.")
    if why := why_no_rows(model):
        raise InputError(f"Rubin's bootstrap of the rows can't be had: {why}. Use the Bayes interval of reweight.")
    draws = check_size(model, check_draws(draws))
    refit, width = model.row_refitter()
    points = sample(refit, draws, width=width, rng=rng)
    notes = tuple(note for note in model.notes if note.kind not in _OF_THE_VARIANCE)
    if failed := int(np.isnan(points[:, 0]).sum()):
        text = f"{failed:,} of Rubin's {draws:,} refits didn't converge, and are left out."
        few = failed < BIASING_SHARE * draws
        notes += (info("failed_refits", text) if few else warning("undefined_draws", f"{text} Don't trust the tails."),)
    return RowBootstrap(model, points, notes)


def why_no_rows(model: GlmRegression) -> str | None:
    """Why the rows can't be bootstrapped, if they can't."""
    if model.no_finite_fit:
        return "the data have no finite fit under any weights"
    if model.n <= model.dimension or np.abs(model.pearson_residuals).max() < 1e-6:
        return "the model fits every row exactly, so no weights can move it"
    return None
