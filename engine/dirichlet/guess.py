"""The prior guess F0, behind one interface whether it is a SciPy law, a law for pairs or a set of categories."""

import math
from collections.abc import Hashable, Mapping
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from scipy.special import chdtr, ndtr
from scipy.stats.distributions import rv_frozen

from ..core import Floats, InputError, cached_property, check_number, quoted

Cells = tuple[Floats, Floats]  # a point from each cell of a partition, and the cell's probability

_STRETCHES = np.array([-4.5, -3.6, -2.8, -2.1, -1.5, -1, -0.5, 0, 0.5, 1, 1.5, 2.1, 2.8, 3.6, 4.5])  # normal scores
_MOST_KURTOSIS = 10


class Categorical:
    """A prior guess F0 over categories, or over a few numbers.

    Parameters
    ----------
    probabilities : mapping
        From each category to its probability. They are scaled to sum to one.

    References
    ----------
    Hjort (1991), section 5.

    Examples
    --------
    >>> bl.Categorical({"yes": 1, "no": 3})
    Categorical({'yes': 0.25, 'no': 0.75})
    """

    def __init__(self, probabilities: Mapping[Any, float]) -> None:
        shares = {
            name: check_number(share, f"The probability of {quoted(name)}", at_least=0)
            for name, share in probabilities.items()
        }
        total = sum(shares.values())
        if total == 0:
            raise InputError("The prior guess F0 needs at least one category with a probability above 0.")
        self.probabilities: dict[Hashable, float] = {name: share / total for name, share in shares.items()}

    def __repr__(self) -> str:
        return f"Categorical({self.probabilities!r})"


# By law and count. Quantile functions are slow, and one F0 often serves several groups or values of a.
_CELLS: WeakKeyDictionary[Any, dict[int, Cells]] = WeakKeyDictionary()


class Guess:
    """F0 as the schemes use it: a frozen SciPy distribution of one variable."""

    columns = 1
    fewest_cells = 512

    def __init__(self, law: Any) -> None:
        self.law = law
        self.discrete = hasattr(law, "pmf")
        self.offset = float(law.ppf(0.5)) % 1 if self.discrete else 0.0  # of its steps from the whole numbers

    def sample(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Floats:
        if self.offset:  # SciPy would round the values to whole numbers
            return self.ppf(rng.random(shape))
        return np.asarray(self.law.rvs(size=shape, random_state=rng), dtype=float)

    def cdf(self, t: Any) -> Floats:
        return np.asarray(self.law.cdf(np.add(t, 1e-9) if self.offset else t))

    def ppf(self, u: Floats) -> Floats:
        return np.asarray(self.law.ppf(np.clip(u, 1e-300, 1 - 1e-16)), dtype=float)

    def mass(self, low: float, high: float) -> float:
        """The probability of [low, high]."""
        below = np.ceil(low - self.offset - 1e-9 * bool(self.offset)) + self.offset - 0.5 if self.discrete else low
        return float(self.cdf(high) - self.cdf(below))

    @cached_property
    def central_moments(self) -> tuple[float, ...]:
        """The mean and the second to fourth central moments, as far as they are finite."""
        with np.errstate(all="ignore"):
            mean, variance, skew, kurtosis = map(float, self.law.stats(moments="mvsk"))
        moments = (mean, variance, skew * variance**1.5, (kurtosis + 3) * variance * variance)
        finite = [math.isfinite(moment) for moment in moments]
        return moments[: [*finite, False].index(False)]

    def cells(self, count: int = 512) -> Cells:
        """A fine partition (Hjort 1991, 2A): cells of equal probability, cut finer in the tails."""
        known = _CELLS.setdefault(self.law, {}) if isinstance(self.law, rv_frozen) else {}
        if count not in known:
            known[count] = self._cells(count)
            for part in known[count]:
                part.flags.writeable = False
        return known[count]

    def _cells(self, count: int) -> Cells:
        if self.discrete:
            first, last = self.ppf(np.array([1e-12, 1 - 1e-12]))
            if last - first < 4 * count:
                points = np.arange(first, last + 1)
                return points, np.diff(self.cdf(np.r_[first - 1, points])) if self.offset else self.law.pmf(points)
        edges = np.union1d(np.linspace(0, 1, count + 1), ndtr(np.linspace(-7, 7, count // 2)))
        return self.ppf((edges[:-1] + edges[1:]) / 2), np.diff(edges)

    def partition(self, a: float) -> Cells:
        """Cells well within the sd of a random quantile's level, which is about 0.4/√a."""
        return self.cells(max(self.fewest_cells, math.ceil(6 * math.sqrt(a))))

    def scores(self, points: Floats) -> Floats:
        """Rows that are uniform for points from F0: how far to one side each lies, and how far out."""
        if self.discrete:
            return (self.cdf(points) + self.cdf(points - 1e-6 * np.abs(points).clip(1e-290)))[None] / 2
        shares = self.cdf(points)
        return np.array([shares, np.abs(2 * shares - 1)])

    def nodes(self) -> Cells | None:
        """A few points that stand in for the fine partition where only moments are taken; None for heavy tails.

        Each of 16 stretches of F0 is replaced by the two points that share its mass and first three moments.
        """
        moments = self.central_moments
        if self.discrete or len(moments) < 4 or moments[3] > _MOST_KURTOSIS * moments[1] * moments[1]:
            return None
        points, shares = self.cells(2048)
        stretch = np.searchsorted(ndtr(_STRETCHES), np.cumsum(shares) - shares / 2)
        mass = np.bincount(stretch, shares)
        points = points - moments[0]
        mean = np.bincount(stretch, shares * points) / mass
        second, third = (np.bincount(stretch, shares * (points - mean[stretch]) ** k) / mass for k in (2, 3))
        lean = third / np.where(second > 0, 2 * second, 1)
        reach = np.sqrt(second + lean**2)
        upper = (1 - lean / np.where(reach > 0, reach, 1)) / 2
        centre = moments[0] + mean + lean
        return np.r_[centre - reach, centre + reach], np.r_[mass * (1 - upper), mass * upper]


class FiniteGuess(Guess):
    """Probabilities on a few numbers."""

    discrete = True

    def __init__(self, probabilities: Mapping[float, float]) -> None:
        self.points, self.shares = np.array(sorted(pair for pair in probabilities.items() if pair[1] > 0), float).T
        self.running = np.r_[0, np.cumsum(self.shares)[:-1], 1]

    def sample(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Floats:
        return self.ppf(rng.random(shape))

    def cdf(self, t: Any) -> Floats:
        return np.asarray(self.running[np.searchsorted(self.points, t, side="right")])

    def ppf(self, u: Floats) -> Floats:
        return self.points[np.searchsorted(self.running[1:-1], u)]

    def mass(self, low: float, high: float) -> float:
        return min(1.0, float(self.shares[(self.points >= low) & (self.points <= high)].sum()))

    @cached_property
    def central_moments(self) -> tuple[float, ...]:
        mean = float(self.shares @ self.points)
        return (mean, *(float(self.shares @ (self.points - mean) ** order) for order in (2, 3, 4)))

    def cells(self, count: int = 512) -> Cells:
        return self.points, self.shares

    def nodes(self) -> Cells | None:
        return None


class NormalRowsGuess(Guess):
    """A frozen multivariate normal, for statistics of several columns."""

    discrete = False

    def __init__(self, law: Any) -> None:
        self.mean, self.columns = np.asarray(law.mean), law.dim
        values, vectors = np.linalg.eigh(law.cov)
        self.root = (vectors * np.sqrt(values.clip(0))).T

    def sample(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Floats:
        return self.mean + rng.standard_normal((*shape, self.columns)) @ self.root

    def cells(self, count: int = 512) -> Cells:
        """A Gauss-Hermite grid, which has the normal's moments exactly."""
        nodes, shares = np.polynomial.hermite_e.hermegauss(min(64, max(3, round(count ** (1 / self.columns)))))
        index = np.indices((nodes.size,) * self.columns).reshape(self.columns, -1).T
        return self.mean + nodes[index] @ self.root, (shares / shares.sum())[index].prod(axis=1)

    def nodes(self) -> Cells | None:
        return self.cells(8**self.columns)

    def scores(self, points: Floats) -> Floats:
        standard = (points - self.mean) @ np.linalg.pinv(self.root)
        return np.array([chdtr(self.columns, np.square(standard).sum(axis=1))])


class _RandomVariable:
    """One of SciPy's newer distributions, such as Normal(), under the names of a frozen one."""

    def __init__(self, variable: Any) -> None:
        self.variable, self.ppf = variable, variable.icdf
        if hasattr(variable, "pmf") and np.any(variable.pmf(variable.icdf(0.5)) > 0):
            self.pmf = variable.pmf

    def cdf(self, t: Any) -> Any:
        return self.variable.cdf(np.floor(t) if hasattr(self, "pmf") else t)  # it would interpolate between steps

    def rvs(self, size: tuple[int, ...], random_state: np.random.Generator) -> Any:
        return self.variable.sample(size, rng=random_state)

    def stats(self, moments: str) -> tuple[float, ...]:
        variable = self.variable
        return variable.mean(), variable.variance(), variable.skewness(), variable.kurtosis() - 3


def as_guess(base: Any) -> Guess:
    if isinstance(base, Guess):
        return base
    if isinstance(base, Categorical):
        if any(isinstance(name, str) for name in base.probabilities):
            raise InputError("This prior guess F0 is over named categories, so it suits only a category's probability.")
        return FiniteGuess({float(name): share for name, share in base.probabilities.items()})  # type: ignore[arg-type]
    if hasattr(base, "cov") and hasattr(base, "dim") and not hasattr(base, "df"):
        return NormalRowsGuess(base)
    listed = getattr(base, "dist", base)
    if hasattr(listed, "xk") and np.any(np.asarray(listed.xk) % 1):  # scipy.stats.rv_discrete(values=...)
        points = listed.xk + (base.support()[0] - listed.xk.min())
        return FiniteGuess(dict(zip(points.tolist(), listed.pk.tolist(), strict=True)))
    if hasattr(base, "icdf") and not isinstance(base, type):
        base = _RandomVariable(base)
    if not all(hasattr(base, method) for method in ("rvs", "cdf", "ppf", "stats")):
        raise InputError(
            "The prior guess F0 must be a frozen SciPy distribution, such as scipy.stats.norm(5, 2), or a Categorical."
        )
    try:
        with np.errstate(all="ignore"):
            valid = bool(np.isfinite(float(base.ppf(0.5))))
    except TypeError:
        valid = False
    if not valid:
        raise InputError("The prior guess F0 has missing or invalid parameters. Its scale and shapes must be above 0.")
    return Guess(base)
