"""Generalised linear models with a canonical link, as exponential families. Efron (2012), section 5."""

from collections.abc import Callable, Sequence
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from scipy import linalg, sparse
from scipy.special import xlogy

from ..core import Floats, InputError, Ints, Note, quoted, warning
from .model import COARSE_VARIANCE, ExponentialFamily, JointPrior, Parameters, Quantity
from .newton import POISSON, GlmFamily, GlmLikelihood

_BLURRED_VARIANCE = 25
_FIRTH_STEPS = 500


class GeneralisedLinear(ExponentialFamily):
    """A point is the change in the coefficients, on a basis that is orthonormal under the fitted variances."""

    priors: ClassVar = {"normal": "slopes"}
    most_arguments: ClassVar = {"coefficient": 1, "ratio": 1, "fitted": 1, "fdr": 1}
    family: ClassVar[GlmFamily]
    observed: Floats

    def _fit(self, matrix: Floats, names: Sequence[str], counts: Floats, sizes: Floats) -> None:
        """`matrix` has no intercept, and `sizes` are exposures or trials."""
        self.n, self.dimension, self.names = len(counts), len(names) + 1, ("Intercept", *names)
        self.observed, self._counts, self._sizes = counts, counts, sizes
        # Rows with the same covariates add up to one row with the same likelihood.
        self._cell, first = _cells(matrix)
        cell_counts, cell_sizes = (np.bincount(self._cell, terms).astype(float) for terms in (counts, sizes))
        self._centre = matrix.mean(axis=0)
        design = np.column_stack([np.ones(len(first)), matrix[first] - self._centre])
        self._coefficients = np.r_[self.family.start(counts.sum(), sizes.sum()), np.zeros(len(names))]
        self._standardise(design, cell_sizes)
        for _ in range(2):  # the second pass, in the coordinates of the first, polishes the last digits
            z, _, found = self.likelihood.maximise((cell_counts @ self.likelihood.basis)[:, None])
            change = self._to_coefficients @ z[:, 0]
            if not found[0]:
                self.notes += (self._separation(np.abs(change[1:]) * design[:, 1:].std(axis=0)),)
                self.no_finite_fit = True
                self._fit_penalised(design, cell_counts, cell_sizes)
                break
            self._coefficients = self._coefficients + change
            self._standardise(design, cell_sizes)
        self._cumulant, self._expected, variance = self.likelihood.moments(self.fit.T)
        self._sufficient = cell_counts @ self.likelihood.basis if self.no_finite_fit else self._expected[:, 0]
        self._cell_means = self.family.moments(self.likelihood.offset)[1]
        self.coarse = _is_coarse(design, cell_sizes * variance[:, 0])

    def _standardise(self, design: Floats, sizes: Floats) -> None:
        eta = design @ self._coefficients
        upper = np.linalg.qr(design * np.sqrt(sizes * self.family.moments(eta)[2])[:, None], mode="r")
        self._to_coefficients = linalg.solve_triangular(upper, np.eye(self.dimension))
        self.likelihood = GlmLikelihood(self.family, design @ self._to_coefficients, eta, sizes)

    def _fit_penalised(self, design: Floats, counts: Floats, sizes: Floats) -> None:
        """Firth's (1993) fit, the mode under Jeffreys' prior, which is always finite. By Fisher scoring."""
        for _ in range(_FIRTH_STEPS):
            basis, (_, means, variances) = self.likelihood.basis, self.family.moments(self.likelihood.offset)
            leverages = sizes * variances * np.square(basis).sum(axis=1)
            step = (counts - sizes * means + leverages * (0.5 - means * (self.family is not POISSON))) @ basis
            # Full steps overshoot where leverages are near 1.
            step /= max(2.0, np.abs(basis @ step).max() / 5)
            self._coefficients = self._coefficients + self._to_coefficients @ step
            self._standardise(design, sizes)
            if np.abs(step).max() < 1e-8:
                break

    @property
    def _one_sided(self) -> str | None:
        """What the data have none of, if they lack events, successes or failures altogether."""
        if not self.observed.any():
            return "events" if self.family is POISSON else "successes"
        return "failures" if self.family is not POISSON and (self.observed == self._sizes).all() else None

    def _separation(self, effects: Floats) -> Note:
        if lacking := self._one_sided:
            text = f"There are no {lacking} at all, so the data can't show any covariate's effect."
            return warning("separation", f"{text} What Bayes says of one comes from the prior.")
        culprits = " and ".join(quoted(self.names[j + 1]) for j in np.flatnonzero(effects >= 0.3 * effects.max()))
        pattern = "a group with no events" if self.family is POISSON else "successes from failures"
        text = (
            f"The data show separation: {culprits} can split off {pattern} perfectly. They bound that effect on one "
            "side only, so its estimate (Firth's) and its far limit come from the prior, and there is no bootstrap."
        )
        return warning("separation", text)

    def check_prior(self, prior: JointPrior) -> None:
        if self.no_finite_fit and (prior.name == "flat" or (prior.parts and self._one_sided)):
            cause = f"no {self._one_sided} at all" if self._one_sided else "separation"
            other = "" if self._one_sided else ", or a normal prior on the slopes"
            raise InputError(f"With {cause}, this prior gives an improper posterior. Use Jeffreys' prior{other}.")

    @property
    def fitted(self) -> Floats:
        """The expected count of each row."""
        return self._sizes * self._cell_means[self._cell]

    @property
    def pearson_residuals(self) -> Floats:
        """Each row's distance from the fit, in the model's standard deviations."""
        return (self._counts - self._sizes * self._cell_means[self._cell]) / np.sqrt(
            np.maximum(self._variances, 1e-300)
        )

    @property
    def _variances(self) -> Floats:
        return self._sizes * self.family.moments(self.likelihood.offset)[2][self._cell]

    @property
    def weighted_basis(self) -> Floats:
        """Orthonormal columns, with a row for each of the data's: how it pulls the fit, per Pearson residual."""
        return np.sqrt(self._variances)[:, None] * self.likelihood.basis[self._cell]

    @property
    def deviance(self) -> float:
        """Twice the log likelihood that the fit lacks of a perfect one."""
        return max(0.0, float(self._deviances.sum()))

    @property
    def _deviances(self) -> Floats:
        counts, fitted = self.observed, self.fitted
        terms = xlogy(counts, counts) - xlogy(counts, fitted)
        if self.family is not POISSON:
            misses = self._sizes - counts
            expected = self._sizes * self.family.moments(-self.likelihood.offset)[1][self._cell]
            terms += xlogy(misses, misses) - xlogy(misses, expected)
        else:
            terms += fitted - counts
        return np.asarray(2 * terms)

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

    def row_refitter(self, clusters: Ints | None) -> tuple[Callable[[np.random.Generator, int], Floats], int]:
        """A function that refits under Rubin's weights on rows or clusters, and the numbers that one refit needs."""
        units: Ints
        if clusters is None:  # equal rows share one weight, the sum of theirs
            kinds, rows = _cells(np.column_stack([self._cell, self._counts, self._sizes]))
            units, shapes = np.arange(rows.size), np.bincount(kinds)[:, None] if rows.size < self.n else 1.0
        else:
            rows, units, shapes = np.arange(self.n), clusters, 1.0
        cells, likelihood, count = self._cell[rows], self.likelihood, int(units.max()) + 1
        to_sufficient = np.array([np.bincount(units, self._counts[rows] * each[cells]) for each in likelihood.basis.T])
        to_cells = sparse.csr_array((self._sizes[rows] / likelihood.sizes[cells], (cells, units)))

        def refit(rng: np.random.Generator, size: int) -> Floats:
            weights = rng.standard_gamma(shapes, (count, size))
            z, _, found = likelihood.maximise(to_sufficient @ weights, to_cells @ weights)
            return np.where(found, z, np.nan).T

        return refit, self.width + count

    def parameters(self, points: Floats) -> Parameters:
        coefficients = self._coefficients + points @ self._to_coefficients.T
        coefficients[:, 0] -= coefficients[:, 1:] @ self._centre
        return {"coefficients": coefficients, "slopes": coefficients[:, 1:]}

    def function(self, name: str, *arguments: Any) -> Quantity:
        """A coefficient, or its exponential, by its name: by default the first after the intercept."""
        wanted = arguments[0] if arguments else self.names[:2][-1]
        if wanted not in self.names:
            raise InputError(
                f"There is no coefficient {quoted(wanted)}. Choose from {', '.join(map(quoted, self.names))}."
            )
        index = self.dimension - 1 - self.names[::-1].index(wanted)
        if name == "ratio":
            baseline = "Rate at zero" if self.family is POISSON else "Odds at zero"
            label = f"{self.quantities[name]} for {wanted}" if index else baseline
            return Quantity(label, lambda p: np.exp(p["coefficients"][:, index]))
        return Quantity(wanted if index == 0 else f"Coefficient of {wanted}", lambda p: p["coefficients"][:, index])

    def mean_at(self, rows: Floats, parameters: Parameters) -> Floats:
        """The rate or probability at coded rows of covariates, of shape (rows, draws)."""
        return self.family.moments(parameters["coefficients"][:, 0] + rows @ parameters["slopes"].T)[1]

    def canonical(self, points: Floats) -> Floats:
        return points

    def sufficient(self, points: Floats) -> Floats:
        return (self.likelihood.moments(points.T)[1] - self._expected).T

    def log_likelihood(self, points: Floats) -> Floats:
        return points @ self._sufficient - (self.likelihood.moments(points.T)[0] - self._cumulant)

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
        variances, steps = self._variances, []
        residuals = self._counts - self._sizes * self._cell_means[self._cell]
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
        cells, distinct = pd.factorize(cells * len(distinct) + codes)
        if len(distinct) == len(cells):
            return cells, cells
    return cells, np.unique(cells, return_index=True)[1]


def _is_coarse(design: Floats, variances: Floats) -> bool:
    """Whether a total that the fit matches exactly, of all rows or of one side of an indicator, is a small count."""
    total = float(variances.sum())
    indicators = [x == x.max() for x in design.T[1:] if np.all((x == x.max()) | (x == x.min()))]
    least = min([total] + [min(variances[ones].sum(), total - variances[ones].sum()) for ones in indicators])
    # A covariate with many values blurs the lattice, which then shows only in the smallest counts.
    return bool(least < (COARSE_VARIANCE if len(indicators) == design.shape[1] - 1 else _BLURRED_VARIANCE))
