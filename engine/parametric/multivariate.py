"""The multivariate normal family. Efron (2012), section 4.

The data are whitened to mean 0 and covariance I. A point holds the lower-triangular root A of the precision matrix
(its diagonal as logs) and A'·mean. The posterior of these is close to normal however few the rows.
"""

import math
from collections.abc import Collection, Mapping
from typing import Any, ClassVar

import numpy as np
from scipy import linalg, stats

from ..core import Draws, Floats, FormulaDraws, InputError, Ints, quoted, sample
from ..data import Table, as_columns, as_frame, complete_rows
from .exact import EXACT_QUANTILES
from .misfit import normal_notes
from .model import ChangeOfCoordinates, ExponentialFamily, JointPrior, Parameters, Quantity, without_each
from .priors import InverseGammaPrior, InverseWishartPrior

MAX_COLUMNS = 50


class MultivariateNormal(ExponentialFamily):
    """Rows drawn from one normal distribution with unknown mean vector and covariance matrix.

    Its quantities are ``"eigenratio"``, ``("correlation", a, b)``, and the ``"mean"``, ``"variance"`` or ``"sd"`` of a
    column, as in ``("sd", a)``. Its proper priors are an `InverseWishartPrior` and a `NormalPrior` on each mean.

    Parameters
    ----------
    rows : DataFrame, Table, dict or array_like
        From 1 to 50 columns of numbers.

    Attributes
    ----------
    columns : list
        The columns' names.
    n : int
        The number of rows used.
    notes : tuple of Note
        Rows left out, and any sign that the model doesn't fit.

    References
    ----------
    Efron (2012), section 4.

    Examples
    --------
    >>> students = bl.load_example("students")
    >>> round(bl.reweight(bl.MultivariateNormal(students), "eigenratio", draws=1000, rng=1).estimate, 3)
    0.793
    """

    name = "multivariate normal"
    quantities: ClassVar[dict[str, str]] = {
        "eigenratio": "Eigenratio",
        "correlation": "Correlation",
        "mean": "Mean",
        "variance": "Variance",
        "sd": "Standard deviation",
    }
    priors: ClassVar[dict[str, str]] = {"inverse_wishart": "covariance", "normal": "mean"}
    most_arguments: ClassVar[dict[str, int]] = {"correlation": 2, "mean": 1, "variance": 1, "sd": 1}

    def __init__(self, rows: Any) -> None:
        frame = as_columns(as_frame(rows) if isinstance(rows, Table | Mapping) else rows)
        if not 0 < frame.shape[1] <= MAX_COLUMNS:
            raise InputError(f"There are {frame.shape[1]} columns. Choose from 1 to {MAX_COLUMNS}.")
        frame, self.notes = complete_rows(frame, list(frame.columns))
        self.columns = list(frame.columns)
        self.observed = frame.to_numpy(dtype=float)
        mean = self.observed.mean(axis=0)
        self._set_fit(len(frame), mean, _covariance_root(self.observed - mean, self.columns))
        self.notes += normal_notes(self.observed, self.columns)

    def _set_fit(self, n: int, mean: Floats, root: Floats) -> None:
        self.n, self._mean, self._root, self._d = n, mean, root, len(mean)
        self.dimension = self._d * (self._d + 3) // 2
        self._below = np.tril_indices(self._d, -1)

    def _log_diagonal(self, points: Floats) -> Floats:
        return points[:, self._d : 2 * self._d] / math.sqrt(2 * self.n)

    def _factor(self, points: Floats) -> Floats:
        return self._triangle(np.exp(self._log_diagonal(points)), points[:, 2 * self._d :] / math.sqrt(self.n))

    def _triangle(self, diagonal: Floats, below: Floats) -> Floats:
        matrix = np.zeros((len(diagonal), self._d, self._d))
        matrix[:, range(self._d), range(self._d)] = diagonal
        matrix[:, self._below[0], self._below[1]] = below
        return matrix

    def _whitened(self, points: Floats) -> tuple[Floats, Floats]:
        """The mean, and U such that the covariance is U'U."""
        inverse = _invert_lower(self._factor(points))
        return np.einsum("bi,bij->bj", points[:, : self._d], inverse) / math.sqrt(self.n), inverse

    def _vector(self, first: Floats, second: Floats, diagonal_factor: float) -> Floats:
        """A vector and the distinct entries of a symmetric matrix less I, side by side."""
        diagonal = diagonal_factor * (np.einsum("bii->bi", second) - 1)
        return math.sqrt(self.n) * np.hstack([first, diagonal, second[:, self._below[0], self._below[1]]])

    def replicate(self, rng: np.random.Generator, size: int) -> Floats:
        """Bartlett's decomposition, so the cost doesn't grow with n."""
        n, d = self.n, self._d
        diagonal = np.sqrt(rng.chisquare(n - d + np.arange(d), (size, d)) / n)
        factor = _invert_lower(self._triangle(diagonal, rng.standard_normal((size, d * (d - 1) // 2)) / math.sqrt(n)))
        means = np.einsum("bi,bij->bj", rng.standard_normal((size, d)), factor)
        below = factor[:, self._below[0], self._below[1]]
        return np.hstack([means, -math.sqrt(2 * n) * np.log(diagonal), math.sqrt(n) * below])

    def parameters(self, points: Floats) -> Parameters:
        mean, upper = self._whitened(points)
        upper = (upper.reshape(-1, self._d) @ self._root.T).reshape(upper.shape)
        return self._named(self._mean + mean @ self._root.T, _gram(upper))

    def _named(self, mean: Floats, covariance: Floats) -> Parameters:
        return {"mean": mean, "covariance": covariance}

    def canonical(self, points: Floats) -> Floats:
        factor = self._factor(points)
        pulled = np.einsum("bij,bj->bi", factor, points[:, : self._d]) / math.sqrt(self.n)
        return -self._vector(-pulled, _gram(factor.transpose(0, 2, 1)), 0.5)

    def sufficient(self, points: Floats) -> Floats:
        mean, upper = self._whitened(points)
        return self._vector(mean, _gram(upper) + mean[:, :, None] * mean[:, None, :], 1.0)

    def log_likelihood(self, points: Floats) -> Floats:
        logs, others = self._log_diagonal(points), np.delete(points, np.s_[self._d : 2 * self._d], axis=1)
        return self.n * np.einsum("bi->b", logs - np.expm1(2 * logs) / 2) - np.einsum("bi,bi->b", others, others) / 2

    def log_jeffreys(self, points: Floats) -> Floats:
        """The reciprocal of (4.6)."""
        return (self._d + 2) * self._log_diagonal(points).sum(axis=1)

    def log_jacobian(self, points: Floats) -> Floats:
        return -self._log_diagonal(points) @ (self._d + 2.0 + np.arange(self._d))

    def log_vague(self, parameters: Parameters, covered: Collection[str]) -> Floats | float:
        """Flat in the mean; Jeffreys' prior for the covariance alone, which for one column is 1/σ²."""
        if set(covered) - {"mean"}:
            return 0.0
        covariance = parameters["covariance"]
        log_determinant = np.log(covariance[:, 0, 0]) if self._d == 1 else np.linalg.slogdet(covariance)[1]
        return -(self._d + 1) / 2 * log_determinant

    def chart(self, prior: JointPrior) -> ChangeOfCoordinates | None:
        """A prior that pins the mean down would make a curved ridge of A'·mean, so the mean takes its place."""
        if "mean" not in prior.parts and prior.function is None:
            return None

        def to_points(free: Floats) -> tuple[Floats, Floats]:
            means = np.einsum("bi,bij->bj", free[:, : self._d], self._factor(free))
            return np.hstack([means, free[:, self._d :]]), self._log_diagonal(free).sum(axis=1)

        return to_points

    def leave_out(self, groups: Ints) -> Floats:
        assert self.observed is not None
        white = linalg.solve_triangular(self._root, (self.observed.reshape(self.n, -1) - self._mean).T, lower=True)
        rows = without_each(groups, np.ones(self.n))
        first = np.array([without_each(groups, a) / rows for a in white])
        second = np.array([[without_each(groups, a * b) / rows for b in white] for a in white])
        return self._vector(first.T, second.T, 1.0)

    def simulate(self, points: Floats, rng: np.random.Generator, rows: Ints) -> Floats:
        mean, upper = self._whitened(points)
        return self._mean + (mean[:, None] + rng.standard_normal((*rows.shape, self._d)) @ upper) @ self._root.T

    def position(self, column: Any) -> int:
        """The index of a column, by its name."""
        if column not in self.columns:
            raise InputError(
                f"There is no column {quoted(column)}. Choose from {', '.join(map(quoted, self.columns))}."
            )
        return self.columns.index(column)

    def function(self, name: str, *arguments: Any) -> Quantity:
        """A mean, variance or sd takes a column and a correlation two; the first ones by default."""
        if name in ("eigenratio", "correlation") and self._d < 2:
            raise InputError(f"The {name} needs at least two columns. Add one.")
        if name == "eigenratio":
            return Quantity("Eigenratio", lambda parameters: _eigenratio(parameters["covariance"]))
        count = 2 if name == "correlation" else 1
        chosen = [self.position(column) for column in arguments or self.columns[:count]]
        if len(set(chosen)) != count:
            raise InputError(f"The {name} takes {'two different columns' if count == 2 else 'one column'}.")
        i, j = chosen[0], chosen[-1]

        def read(parameters: Parameters) -> Floats:
            matrix = parameters["covariance"]
            if name == "mean":
                return parameters["mean"].reshape(len(matrix), -1)[:, i]
            if name == "correlation":
                return matrix[:, i, j] / np.sqrt(matrix[:, i, i]) / np.sqrt(matrix[:, j, j])
            return matrix[:, i, i] if name == "variance" else np.sqrt(matrix[:, i, i])

        of = f" of {' and '.join(str(self.columns[k]) for k in chosen)}" if self._d > 1 else ""
        return Quantity(self.quantities[name] + of, read)

    def _wishart(self, prior: JointPrior) -> tuple[float, Floats] | None:
        """The degrees of freedom and scale of the inverse Wishart posterior, where it is one."""
        scatter = self.n * self._root @ self._root.T
        if prior.name is not None:
            return self.n - {"jeffreys": 0, "independence_jeffreys": 1, "flat": self._d + 2}[prior.name], scatter
        part = prior.parts.get("covariance") or prior.parts.get("variance")
        if len(prior.parts) == 1 and isinstance(part, InverseWishartPrior):
            return self.n - 1 + part.df, scatter + part.matrix(self._d)
        if len(prior.parts) == 1 and isinstance(part, InverseGammaPrior):
            return self.n - 1 + 2 * part.shape, scatter + 2 * part.scale
        return None

    def check_prior(self, prior: JointPrior) -> None:
        posterior = self._wishart(prior)
        if posterior is not None and posterior[0] <= self._d - 1:
            raise InputError(
                f"With {self.n} rows the flat prior gives an improper posterior: it needs {2 * self._d + 2}. "
                "Use Jeffreys' prior or add rows."
            )

    def exact(self, quantity: Quantity, prior: JointPrior, draws: int, seed: int) -> Draws | None:
        """Means and variances by formula; the rest by drawing from the inverse Wishart posterior itself."""
        posterior = self._wishart(prior)
        if posterior is None:
            return None
        df, scatter = posterior
        name, *arguments = quantity.key or (None,)
        if name in ("mean", "variance"):
            i, free = self.position(arguments[0]) if arguments else 0, df - self._d + 1
            if name == "variance":
                return FormulaDraws.of(stats.invgamma(free / 2, scale=scatter[i, i] / 2), EXACT_QUANTILES)
            return FormulaDraws.of(
                stats.t(free, self._mean[i], math.sqrt(scatter[i, i] / (self.n * free))), EXACT_QUANTILES
            )
        root = np.linalg.cholesky(scatter)

        def draw(rng: np.random.Generator, size: int) -> Floats:
            diagonal = np.sqrt(rng.chisquare(df - np.arange(self._d), (size, self._d)))
            upper = _invert_lower(self._triangle(diagonal, rng.standard_normal((size, len(self._below[0]))))) @ root.T
            noise = np.einsum("bi,bij->bj", rng.standard_normal((size, self._d)), upper)
            return quantity.function(self._named(self._mean + noise / math.sqrt(self.n), _gram(upper)))

        return Draws(quantity.bounded(sample(draw, draws, width=self.width, rng=seed)))


def _covariance_root(centred: Floats, columns: list[Any]) -> Floats:
    """The Cholesky factor of the covariance, through QR so that collinear columns show."""
    n, d = centred.shape
    if n <= d:
        raise InputError(
            f"There are too few rows for the dimension: {d} column{'s need' if d > 1 else ' needs'} at least {d + 1} "
            f"complete rows, and there {'is' if n == 1 else 'are'} {n}. Add rows{' or drop columns' if d > 1 else ''}."
        )
    for j in np.flatnonzero(np.ptp(centred, axis=0) == 0):
        fault = "the covariance is singular" if d > 1 else "its variance is 0"
        raise InputError(f"Column {quoted(columns[j])} is constant, so {fault}. Choose another.")
    upper = np.asarray(np.linalg.qr(centred, mode="r"))
    lengths = np.linalg.norm(upper, axis=0)
    for j in np.flatnonzero(np.abs(np.diag(upper)) < 1e-6 * lengths):
        shares = np.linalg.solve(upper[:j, :j], upper[:j, j]) * lengths[:j] / lengths[j]
        sources = " and ".join(quoted(columns[i]) for i in np.flatnonzero(np.abs(shares) > 1e-6))
        raise InputError(
            f"The covariance is singular: column {quoted(columns[j])} is a linear function of {sources}. Remove one."
        )
    return upper.T * np.sign(np.diag(upper)) / math.sqrt(n)


def _invert_lower(matrix: Floats) -> Floats:
    """Forward substitution on a whole batch at once; LAPACK, called per small matrix, is several times slower."""
    inverse = np.zeros_like(matrix)
    for i in range(matrix.shape[1]):
        inverse[:, i, i] = 1 / matrix[:, i, i]
        inverse[:, i, :i] = -np.einsum("bk,bkj->bj", matrix[:, i, :i], inverse[:, :i, :i]) * inverse[:, i, i, None]
    return inverse


def _gram(matrix: Floats) -> Floats:
    return matrix**2 if matrix.shape[1] == 1 else np.ascontiguousarray(matrix.transpose(0, 2, 1)) @ matrix


def _eigenratio(covariance: Floats) -> Floats:
    """(4.11): the share of the total variance that lies along the first principal axis."""
    scaled = covariance / np.einsum("bii->b", covariance)[:, None, None]
    if scaled.shape[1] == 2:
        return 0.5 + np.hypot(scaled[:, 0, 0] - 0.5, scaled[:, 0, 1])
    return np.linalg.eigvalsh(np.nan_to_num(scaled))[:, -1]
