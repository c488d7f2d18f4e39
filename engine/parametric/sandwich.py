"""How much Rubin's bootstrap of a GLM understates the spread, with few rows or clusters. Bell and McCaffrey (2002)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import stats

from ..core import Floats, Ints, check_share, tails, unit
from .glm import GeneralisedLinear

_ALONE = 1 - 1e-6  # with this leverage a part is fitted exactly, so its residual says nothing
_EMPTY = 1e-12


@dataclass(frozen=True)
class Spread:
    """Rubin's variance is the plain sandwich times n/(n + 1), for n rows or clusters."""

    shortfall: float  # the sandwich corrected for leverage (HC2 or CR2), over Rubin's variance
    expected_shortfall: float  # the same on average, which depends on the covariates alone
    freedom: float

    def _student(self, level: float) -> float:
        upper = tails(check_share(level, "The level"))[1]
        return float(stats.t.ppf(upper, self.freedom) / stats.norm.ppf(upper))

    def widening(self, level: float) -> float:
        return math.sqrt(self.shortfall) * self._student(level)

    def expected_widening(self, level: float) -> float:
        return math.sqrt(self.expected_shortfall) * self._student(level)


@dataclass(frozen=True, eq=False)
class Units:
    """Rows or clusters. A cluster is rotated into uncorrelated parts, at most one for each coefficient."""

    basis: Floats  # (units, parts, coefficients)
    residuals: Floats  # (units, parts)
    leverages: Floats

    @classmethod
    def of(cls, model: GeneralisedLinear, clusters: Ints | None) -> "Units":
        basis, residuals = model.weighted_basis, model.pearson_residuals
        if clusters is None:
            return cls(basis[:, None], residuals[:, None], np.square(basis).sum(axis=1, keepdims=True))

        def totals(factor: Floats) -> Floats:
            return np.column_stack([np.bincount(clusters, factor * column) for column in basis.T])

        leverages, axes = np.linalg.eigh(np.stack([totals(column) for column in basis.T], axis=1))
        leverages = np.where(leverages > _EMPTY, leverages, 0.0)
        lengths, scores = np.sqrt(leverages), np.einsum("uck,uc->uk", axes, totals(residuals))
        return cls(axes.swapaxes(1, 2) * lengths[..., None], scores / np.where(lengths, lengths, np.inf), leverages)

    @property
    def spare(self) -> int:
        """The degrees of freedom left in the residuals."""
        return int(np.count_nonzero(self.leverages)) - self.basis.shape[2]

    def spread(self, gradient: Floats) -> Spread:
        if not gradient.any():
            return Spread(1.0, 1.0, math.inf)
        pulls, alone, count = self.basis @ unit(gradient), self.leverages > _ALONE, len(self.basis)
        inflated = np.where(alone, 0.0, pulls / np.sqrt(np.maximum(1 - self.leverages, 1 - _ALONE)))
        unseen = float(np.square(pulls[alone]).sum())  # this share of the variance borrows the others' dispersion

        def sandwich(factors: Floats) -> float:
            return float(np.square((factors * self.residuals).sum(axis=1)).sum())

        corrected = sandwich(inflated) + unseen * np.square(self.residuals).sum() / self.spare
        sizes, fitted = np.square(inflated).sum(axis=1), np.einsum("uk,ukc->uc", inflated, self.basis)
        noise = sizes @ (sizes - 2 * np.square(fitted).sum(axis=1)) + np.square(fitted.T @ fitted).sum()
        rubin, expected = (
            max(variance, 1e-12) * count / (count + 1)
            for variance in (sandwich(pulls), float(np.sum(pulls**2 * (1 - self.leverages))))
        )
        freedom = 1 / (noise + unseen**2 / self.spare)
        return Spread(max(1.0, float(corrected / rubin)), 1 / expected, max(1.0, float(freedom)))
