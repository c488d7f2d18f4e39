"""Least squares, and the posterior of (β, σ) in the linear model. Hjort (1991), (7.1) and (7.2)."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import linalg

from ...core import EPSILON, Floats, InputError, Seed, cached_property, check_number, quoted, sample
from ...data import Design
from ..study_design import StudyDesign
from .sandwich import Sandwich


@dataclass(frozen=True)
class NormalInverseGamma:
    """The conjugate prior on a regression's coefficients and σ.

    Parameters
    ----------
    sigma : float
        The guess at σ.
    df : float
        Its worth in observations: σ² is inverse gamma (df/2, df·sigma²/2). If it is infinite, σ is known.
    coefficients : mapping, optional
        From a coefficient's name to (mean, sd). Given σ it is normal, with that sd when σ is `sigma` and in
        proportion otherwise. A coefficient that isn't named has a flat prior.

    References
    ----------
    Hjort (1991), (7.2).

    Examples
    --------
    >>> prior = bl.NormalInverseGamma(sigma=15, df=4, coefficients={"speed": (3, 0.5)})
    >>> fit = bl.regression(bl.load_example("cars"), "dist", ["speed"], prior=prior, rng=1)
    >>> round(fit.coefficients["speed"].median, 1)
    3.6
    """

    sigma: float
    df: float
    coefficients: Mapping[str, tuple[float, float]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        check_number(self.sigma, "The prior guess at σ", above=0)
        if self.df != math.inf:
            check_number(self.df, "The worth of the guess at σ, df,", at_least=0)
        for name, pair in self.coefficients.items():
            if np.shape(pair) != (2,):
                raise InputError(f"The prior for {quoted(name)} must be a pair (mean, sd).")
            check_number(pair[0], f"The prior mean of {quoted(name)}")
            check_number(pair[1], f"The prior sd of {quoted(name)}", above=0)


@dataclass(frozen=True, eq=False)
class LeastSquares:
    """The fit in an orthonormal basis of the centred covariates, where offsets and units cost no digits.

    A draw of β is kept as its shift from the fit in that basis, so its residuals are `residuals - basis @ shift`.
    With sampling weights, the rows of both are multiplied by `roots`.
    """

    design: Design
    response: Hashable
    basis: Floats  # (n, p)
    triangle: Floats  # [1, centred covariates] = basis @ triangle
    centred: Floats  # the coefficients of [1, centred covariates]
    residuals: Floats
    study: StudyDesign | None = None

    @cached_property
    def roots(self) -> Floats:
        return np.sqrt(self.study.weights) if self.study else np.broadcast_to(1.0, self.n)

    @property
    def plain_residuals(self) -> Floats:
        """y less its fitted value."""
        return self.residuals / self.roots if self.study else self.residuals

    @cached_property
    def sandwich(self) -> Sandwich:
        assert self.study is not None
        return Sandwich(self.basis, self.residuals, self.study)

    @property
    def n(self) -> int:
        return len(self.basis)

    @property
    def p(self) -> int:
        return self.basis.shape[1]

    @cached_property
    def sigma(self) -> float:
        return math.sqrt(np.square(self.residuals).sum() / (self.n - self.p))

    @cached_property
    def leverage(self) -> Floats:
        return np.einsum("ij,ij->i", self.basis, self.basis)

    @cached_property
    def centre(self) -> Floats:
        return self.design.row()

    @cached_property
    def terms(self) -> dict[str, Floats]:
        """Each coefficient as a combination of the centred ones."""
        intercept = "(intercept)" if "intercept" in self.design.names else "intercept"
        return {intercept: np.r_[1, -self.centre], **dict(zip(self.design.names, np.eye(self.p)[1:], strict=True))}

    def term(self, name: str) -> Floats:
        if name not in self.terms:
            raise InputError(f"There is no coefficient {quoted(name)}. They are {', '.join(map(quoted, self.terms))}.")
        return self.terms[name]

    def at(self, profile: Mapping[Any, Any] | None) -> Floats:
        """x'β for one profile of the covariates, as a combination of the centred coefficients."""
        return np.r_[1, self.design.row(profile) - self.centre]

    def value(self, combination: Floats) -> float:
        return float(combination @ self.centred)

    def direction(self, combination: Floats) -> Floats:
        """How the combination moves with a shift."""
        return np.asarray(linalg.solve_triangular(self.triangle, combination, trans="T"))


def least_squares(design: Design, response: Hashable, study: StudyDesign | None = None) -> LeastSquares:
    y, x = design.frame[response].to_numpy(dtype=float), design.matrix
    n, p = len(y), x.shape[1] + 1
    if n <= p:
        raise InputError(
            f"There are {p} coefficients, with the intercept, and only {n} rows: σ needs more rows than coefficients. "
            "Remove covariates or add rows."
        )
    largest = np.maximum(x.max(axis=0), -x.min(axis=0))
    if np.ptp(y) == 0:
        raise InputError(
            f"The response {quoted(response)} is constant, so there is nothing to explain. Choose another."
        )
    columns = np.ones((n, p), order="F")
    np.subtract(x, design.row(), out=columns[:, 1:])
    roots = np.sqrt(study.weights) if study else np.ones(1)
    columns *= roots[:, None]
    basis, triangle = linalg.qr(columns, mode="economic", overwrite_a=True, check_finite=False)
    level = y.mean()
    coordinates = np.einsum("ij,i->j", basis, (y - level) * roots)
    residuals = (y - level) * roots - np.einsum("ij,j->i", basis, coordinates)
    centred = linalg.solve_triangular(triangle, coordinates)
    centred[0] += level
    rounding = 1e-12 * y.std() + 2 * EPSILON * (np.abs(y).max() + np.abs(centred[1:]) @ largest)
    if residuals.std() <= rounding:
        raise InputError(
            f"The fit is perfect: the covariates give {quoted(response)} exactly, so σ is 0 and there are no residuals "
            "to draw from. Remove any covariate that was computed from the response, or the other way round."
        )
    return LeastSquares(design, response, basis, triangle, centred, residuals, study)


@dataclass(frozen=True, eq=False)
class ParameterPosterior:
    """σ² is df·scale² / χ²(df), or known if df is infinite. Given σ the shift is `shift` + σ·root·N(0, I)."""

    shift: Floats
    root: Floats
    scale: float
    df: float

    def sample(self, draws: int, rng: Seed) -> tuple[Floats, Floats]:
        """Shifts of shape (draws, p), and σ."""

        def draw(stream: np.random.Generator, size: int) -> Floats:
            sigma = np.full((size, 1), self.scale)
            if self.df < math.inf:
                sigma *= np.sqrt(self.df / stream.chisquare(self.df, (size, 1)))
            noise = np.einsum("jk,ik->ij", self.root, stream.standard_normal((size, self.shift.size)))
            return np.hstack([self.shift + sigma * noise, sigma])

        rows = sample(draw, draws, width=self.shift.size + 1, rng=rng)
        return rows[:, :-1], rows[:, -1]


def parameter_posterior(fit: LeastSquares, prior: NormalInverseGamma | None) -> ParameterPosterior:
    """(7.2): as if the residuals were normal. Without a prior, β and log σ are flat."""
    if prior is None:
        return ParameterPosterior(np.zeros(fit.p), np.eye(fit.p), fit.sigma, fit.n - fit.p)
    # Each normal prior is one more observation. In this basis the data themselves are the identity matrix.
    guesses = [
        np.r_[fit.direction(fit.term(name)), mean - fit.value(fit.term(name))] * prior.sigma / sd
        for name, (mean, sd) in prior.coefficients.items()
    ]
    triangle = np.asarray(np.linalg.qr(np.vstack([*guesses, np.eye(fit.p + 1) * np.r_[np.ones(fit.p), 0]]), mode="r"))
    root = linalg.solve_triangular(triangle[:-1, :-1], np.eye(fit.p))
    if prior.df == math.inf:
        return ParameterPosterior(root @ triangle[:-1, -1], root, float(prior.sigma), math.inf)
    squares = prior.df * prior.sigma**2 + (fit.n - fit.p) * fit.sigma**2 + triangle[-1, -1] ** 2
    df = prior.df + fit.n - fit.p + len(guesses)
    return ParameterPosterior(root @ triangle[:-1, -1], root, math.sqrt(squares / df), df)
