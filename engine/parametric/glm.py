"""Generalised linear models with a canonical link, as exponential families. Efron (2012), section 5."""

import math
from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from scipy import linalg
from scipy.special import logit, xlogy

from ..core import Floats, InputError, Ints, quoted
from .model import COARSE_VARIANCE, ExponentialFamily, Parameters, Quantity
from .newton import POISSON, CountFamily, GlmLikelihood

_BLURRED_VARIANCE = 25


class GeneralisedLinear(ExponentialFamily):
    """A point is the change in the coefficients, on a basis that is orthonormal under the fitted variances."""

    priors: ClassVar = {"normal": "slopes"}
    family: ClassVar[CountFamily]
    observed: Floats

    def _fit(self, matrix: Floats, names: Sequence[str], counts: Floats, sizes: Floats) -> None:
        """`matrix` has no intercept, and `sizes` are exposures or trials."""
        self.n, self.dimension, self.names = len(counts), len(names) + 1, ("Intercept", *names)
        self.observed, self._sizes = counts, sizes
        # Rows with the same covariates add up to one row with the same likelihood.
        self._cell, first = _cells(matrix)
        cell_counts, cell_sizes = (np.bincount(self._cell, terms).astype(float) for terms in (counts, sizes))
        self._centre, overall = matrix.mean(axis=0), counts.sum() / sizes.sum()
        design = np.column_stack([np.ones(len(first)), matrix[first] - self._centre])
        self._coefficients = np.r_[
            math.log(overall) if self.family is POISSON else logit(overall), np.zeros(len(names))
        ]
        self._standardise(design, cell_sizes)
        for _ in range(2):  # the second pass, in the coordinates of the first, polishes the last digits
            z, _, found = self.likelihood.maximise((cell_counts @ self.likelihood.basis)[:, None])
            change = self._to_coefficients @ z[:, 0]
            if not found[0]:
                raise InputError(self._separation(np.abs(change[1:]) * design[:, 1:].std(axis=0)))
            self._coefficients = self._coefficients + change
            self._standardise(design, cell_sizes)
        self._cumulant, self._expected, variance = self.likelihood.moments(self.fit.T)
        self._cell_means = self.family.moments(self.likelihood.offset)[1]
        self.coarse = _is_coarse(design, cell_sizes * variance[:, 0])

    def _standardise(self, design: Floats, sizes: Floats) -> None:
        eta = design @ self._coefficients
        upper = np.linalg.qr(design * np.sqrt(sizes * self.family.moments(eta)[2])[:, None], mode="r")
        self._to_coefficients = linalg.solve_triangular(upper, np.eye(self.dimension))
        self.likelihood = GlmLikelihood(self.family, design @ self._to_coefficients, eta, sizes)

    def _separation(self, effects: Floats) -> str:
        culprits = " and ".join(quoted(self.names[j + 1]) for j in np.flatnonzero(effects >= 0.3 * effects.max()))
        pattern = "a group with no events" if self.family is POISSON else "successes from failures"
        return (
            f"The data show separation: {culprits} can split off {pattern} perfectly, so the fitted coefficient is "
            "infinite and there is no fit to bootstrap. Remove that covariate, merge categories or add data."
        )

    @property
    def fitted(self) -> Floats:
        """The expected count of each row."""
        return self._sizes * self._cell_means[self._cell]

    @property
    def deviance(self) -> float:
        counts, fitted = self.observed, self.fitted
        terms = xlogy(counts, counts) - xlogy(counts, fitted)
        if self.family is not POISSON:
            misses = self._sizes - counts
            expected = self._sizes * self.family.moments(-self.likelihood.offset)[1][self._cell]
            terms += xlogy(misses, misses) - xlogy(misses, expected)
        return max(0.0, 2 * float(terms.sum()))  # the fitted total equals the observed one, so that term drops out

    @property
    def aic(self) -> float:
        """(5.10)."""
        return self.deviance + 2 * self.dimension

    @property
    def width(self) -> int:
        return 4 * len(self._cell_means) + self.dimension**2

    def draw_cells(self, rng: np.random.Generator, size: int) -> Floats:
        """Counts from the fitted model, (5.11), of shape (distinct rows, size)."""
        means = np.broadcast_to(self._cell_means[:, None], (len(self._cell_means), size))
        return self.family.draw(rng, self.likelihood.sizes[:, None], means)

    def replicate(self, rng: np.random.Generator, size: int) -> Floats:
        z, _, found = self.likelihood.maximise(self.likelihood.basis.T @ self.draw_cells(rng, size))
        return np.where(found, z, np.nan).T

    def parameters(self, points: Floats) -> Parameters:
        coefficients = self._coefficients + points @ self._to_coefficients.T
        coefficients[:, 0] -= coefficients[:, 1:] @ self._centre
        return {"coefficients": coefficients, "slopes": coefficients[:, 1:]}

    def function(self, name: str, *arguments: Any) -> Quantity:
        """A coefficient by its name: by default the first after the intercept."""
        wanted = arguments[0] if arguments else self.names[:2][-1]
        if wanted not in self.names:
            raise InputError(
                f"There is no coefficient {quoted(wanted)}. Choose from {', '.join(map(quoted, self.names))}."
            )
        index = self.dimension - 1 - self.names[::-1].index(wanted)
        return Quantity(wanted if index == 0 else f"Coefficient of {wanted}", lambda p: p["coefficients"][:, index])

    def mean_at(self, rows: Floats, parameters: Parameters) -> Floats:
        """The rate or probability at coded rows of covariates, of shape (rows, draws)."""
        return self.family.moments(parameters["coefficients"][:, 0] + rows @ parameters["slopes"].T)[1]

    def canonical(self, points: Floats) -> Floats:
        return points

    def sufficient(self, points: Floats) -> Floats:
        return (self.likelihood.moments(points.T)[1] - self._expected).T

    def log_likelihood(self, points: Floats) -> Floats:
        return points @ self._expected[:, 0] - (self.likelihood.moments(points.T)[0] - self._cumulant)

    def log_conversion(self, points: Floats) -> Floats:
        """(5.5), in one pass over the rows."""
        cumulant, expected, _ = self.likelihood.moments(points.T)
        return np.einsum("bi,ib->b", points, expected + self._expected) - 2 * (cumulant - self._cumulant)

    def log_jeffreys(self, points: Floats) -> Floats:
        return np.log(np.einsum("iib->ib", self.likelihood.root(self.likelihood.moments(points.T)[2]))).sum(axis=0)

    def log_jacobian(self, points: Floats) -> Floats:
        return np.zeros(len(points))

    def leave_out(self, groups: Ints) -> Floats:
        """One Newton step from the full fit towards the fit without each group."""
        variances = self._sizes * self.family.moments(self.likelihood.offset)[2][self._cell]
        residuals, steps = self.observed - self.fitted, []
        for rows in np.split(np.argsort(groups), np.cumsum(np.bincount(groups))[:-1]):
            basis = self.likelihood.basis[self._cell[rows]]
            information = np.eye(self.dimension) - (basis.T * variances[rows]) @ basis
            determined = np.linalg.eigvalsh(information)[0] > 1e-8
            steps.append(-np.linalg.solve(information, residuals[rows] @ basis) if determined else self.fit[0] * np.nan)
        return np.array(steps)

    def simulate(self, points: Floats, rng: np.random.Generator, rows: Ints) -> Floats:
        cells = self._cell[rows]
        eta = self.likelihood.offset[cells] + np.take_along_axis(points @ self.likelihood.basis.T, cells, axis=1)
        return self.family.draw(rng, self._sizes[rows], self.family.moments(eta)[1])


def _cells(matrix: Floats) -> tuple[Ints, Ints]:
    """A number for each row, shared by equal rows, and the first row of each number."""
    cells = np.zeros(len(matrix), dtype=np.int64)
    for column in matrix.T:
        codes, distinct = pd.factorize(column)
        cells = pd.factorize(cells * len(distinct) + codes)[0]
    return cells, np.unique(cells, return_index=True)[1]


def _is_coarse(design: Floats, variances: Floats) -> bool:
    """Whether a total that the fit matches exactly, of all rows or of one side of an indicator, is a small count."""
    total = float(variances.sum())
    indicators = [x == x.max() for x in design.T[1:] if np.all((x == x.max()) | (x == x.min()))]
    least = min([total] + [min(variances[ones].sum(), total - variances[ones].sum()) for ones in indicators])
    # A covariate with many values blurs the lattice, which then shows only in the smallest counts.
    return bool(least < (COARSE_VARIANCE if len(indicators) == design.shape[1] - 1 else _BLURRED_VARIANCE))
