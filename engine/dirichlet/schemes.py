"""The ways to draw a random distribution: weights on the data, and new points from F0. Hjort (1991), 2 and 9B."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..core import Floats, Ints, Notes, check_choice, warning
from .guess import Cells
from .prior import Mixture

CONSTRUCTIONS = ("auto", "sticks", "partition")
_LEFTOVER = 1e-5  # the expected share of the prior's mass that the last stick has to carry
# From these values of a on, the sticks would outnumber the partition's cells, or the nodes that stand in for them.
_CELLS_FROM, _NODES_FROM = 50, 4
_COUNTS_FROM = 80  # from this a on, counting Hjort's new points at the nodes is quicker than drawing each

Features = Callable[[Floats], Floats]  # points to an array with one more, leading axis
MeanSampler = Callable[[np.random.Generator, int], Floats]


@dataclass(frozen=True, eq=False)
class Batch:
    """Random distributions, one a row. The weights on the data and on the new points sum to one together."""

    points: Floats  # (n,) or (n, columns), shared by all rows
    weights: Floats  # (draws, n)
    new_points: Floats  # (draws, m) or (draws, m, columns); m is 0 without a prior
    new_weights: Floats  # (draws, m)

    def joined(self) -> tuple[Floats, Floats]:
        """Points and weights as a statistic takes them."""
        if self.new_weights.size == 0:
            return self.points, self.weights
        if self.new_points.strides[0] == 0:  # a partition's points are the same in every row, and are sorted only once
            return np.concatenate([self.points, self.new_points[0]]), np.hstack([self.weights, self.new_weights])
        shared = np.broadcast_to(self.points, (len(self.weights), *self.points.shape))
        return np.concatenate([shared, self.new_points], axis=1), np.hstack([self.weights, self.new_weights])


class Scheme(Protocol):
    mixture: Mixture
    new_width: int  # about how many new points one draw has

    def draw(self, rng: np.random.Generator, size: int) -> Batch: ...

    def for_moments(self) -> "Scheme":
        """The scheme in its quickest form for a statistic that only takes moments."""

    def mean_sampler(self, features: Features) -> MeanSampler:
        """Draws the features' weighted means, shape (features, size), without ever holding the data's weights."""


def _no_new_points(mixture: Mixture, size: int) -> tuple[Floats, Floats]:
    return np.empty((size, 0, *mixture.sample.points.shape[1:])), np.empty((size, 0))


def _weighted_sums(features: Floats, weights: Floats) -> Floats:
    return np.einsum("kij,ij->ki", features, weights)


class Posterior:
    """The exact posterior Dir(aF0 + nFn); with a = 0, Rubin's bootstrap.

    Unit exponentials on the data and a gamma process of mass a on F0 are normalised together. The prior part is
    never normalised alone, so that it may underflow to zero for a tiny a.
    """

    def __init__(self, mixture: Mixture, construction: str = "auto", *, moments_only: bool = False) -> None:
        self.mixture, self.construction = mixture, check_choice(construction, "The construction", CONSTRUCTIONS)
        self.new_width = 1 + math.ceil(-math.log(_LEFTOVER) / math.log1p(1 / mixture.a)) if mixture.a else 0
        self.cells: Cells | None = None
        if not mixture.a or construction == "sticks":
            return
        if construction == "auto" and moments_only and mixture.a >= _NODES_FROM:
            self.cells = mixture.guess.nodes()
        if self.cells is None and (construction == "partition" or mixture.guess.discrete or mixture.a >= _CELLS_FROM):
            cells = mixture.guess.partition(mixture.a)
            quicker = mixture.a >= _CELLS_FROM or len(cells[1]) < self.new_width
            self.cells = cells if construction == "partition" or quicker else None
        if self.cells is not None:
            self.new_width = len(self.cells[1])

    def for_moments(self) -> "Posterior":
        return Posterior(self.mixture, self.construction, moments_only=True)

    def _prior_part(self, rng: np.random.Generator, size: int) -> tuple[Floats, Floats]:
        a = self.mixture.a
        if not a:
            return _no_new_points(self.mixture, size)
        if self.cells is not None:
            points, shares = self.cells
            return np.broadcast_to(points, (size, *points.shape)), rng.standard_gamma(a * shares, (size, shares.size))
        # What is left after k sticks of (9.1) is exp(-(E1 + ... + Ek) / a). The last stick takes all that remains.
        left = np.exp(np.cumsum(rng.standard_exponential((size, self.new_width - 1)), axis=1) / -a)
        sticks = -np.diff(left, axis=1, prepend=1, append=0)
        return self.mixture.guess.sample(rng, sticks.shape), sticks * rng.standard_gamma(a, (size, 1))

    def draw(self, rng: np.random.Generator, size: int) -> Batch:
        weights = self.mixture.sample.gamma_weights(rng, size)
        new_points, new_weights = self._prior_part(rng, size)
        total = (weights.sum(axis=1) + new_weights.sum(axis=1))[:, None]
        return Batch(self.mixture.sample.points, weights / total, new_points, new_weights / total)

    def mean_sampler(self, features: Features) -> MeanSampler:
        gamma_sums = self.mixture.sample.gamma_sums(features(self.mixture.sample.points))
        of_cells = None if self.cells is None else features(self.cells[0])[:, None]

        def draw(rng: np.random.Generator, size: int) -> Floats:
            sums = gamma_sums(rng, size)
            new_points, new_weights = self._prior_part(rng, size)
            new = _weighted_sums(features(new_points) if of_cells is None else of_cells, new_weights)
            return (sums[:-1] + new) / (sums[-1] + new_weights.sum(axis=1))

        return draw


class Resampling:
    """Hjort's bootstrap: n + a points from the mixture, the last with a's fractional part as its weight (2A).

    With a = 0 it is Efron's bootstrap.
    """

    def __init__(self, mixture: Mixture, nodes: Cells | None = None) -> None:
        self.mixture, self.nodes = mixture, nodes
        self.whole, self.fraction = mixture.sample.n + math.floor(mixture.a), mixture.a % 1
        self.new_width = math.ceil(mixture.a + 4 * math.sqrt(mixture.a)) if nodes is None else len(nodes[1])

    def for_moments(self) -> "Resampling":
        return Resampling(self.mixture, self.mixture.guess.nodes()) if self.mixture.a >= _COUNTS_FROM else self

    def _split(self, rng: np.random.Generator, size: int) -> tuple[Ints, Floats, Floats, Floats]:
        """How many whole picks fall on the data, the weight of the fractional pick there, and the new points."""
        if not self.mixture.a:
            return np.full(size, self.whole), np.zeros(size), *_no_new_points(self.mixture, size)
        share = self.mixture.a / self.mixture.size
        new = rng.binomial(self.whole, share, size)
        last_new = self.fraction * (rng.random(size) < share)
        if self.nodes is None:
            new_weights = np.column_stack([np.arange(new.max()) < new[:, None], last_new])
            new_points = self.mixture.guess.sample(rng, new_weights.shape)
        else:
            points, shares = self.nodes[0], self.nodes[1] / self.nodes[1].sum()
            new_weights = rng.multinomial(new, shares).astype(float)
            new_weights[np.arange(size), rng.choice(shares.size, size, p=shares)] += last_new
            new_points = np.broadcast_to(points, (size, *points.shape))
        return self.whole - new, self.fraction - last_new, new_points, new_weights

    def draw(self, rng: np.random.Generator, size: int) -> Batch:
        sample, total = self.mixture.sample, self.mixture.size
        picks, last, new_points, new_weights = self._split(rng, size)
        return Batch(sample.points, sample.resampled_weights(rng, picks, last) / total, new_points, new_weights / total)

    def mean_sampler(self, features: Features) -> MeanSampler:
        own = features(self.mixture.sample.points)

        def draw(rng: np.random.Generator, size: int) -> Floats:
            picks, last, new_points, new_weights = self._split(rng, size)
            sums = self.mixture.sample.resampled_sums(rng, own, picks, last)
            return (sums + _weighted_sums(features(new_points), new_weights)) / self.mixture.size

        return draw


METHODS = ("exact", "hjort", "rubin", "efron", "delta")
PRIOR_METHODS = ("exact", "hjort")


def unused(method: str, **arguments: object) -> Notes:
    """A note for each argument that is true, as one that was given and that the method has no use for."""
    return tuple(
        warning("unused_argument", f"The method {method!r} doesn't use `{name}`, so it was ignored.")
        for name, given in arguments.items()
        if given
    )


def ignores(method: str, *priors: object) -> bool:
    """Whether a prior of any weight was given to a method that has none."""
    return method not in PRIOR_METHODS and any(getattr(prior, "a", prior is not None) for prior in priors)


def make_scheme(method: str, mixture: Mixture, construction: str = "auto") -> Scheme:
    """The scheme of a method that draws. Rubin's and Efron's ignore the prior."""
    check_choice(method, "A method that draws weights", METHODS[:4])
    if method not in PRIOR_METHODS:
        mixture = Mixture(mixture.sample)
    return Posterior(mixture, construction) if method in ("exact", "rubin") else Resampling(mixture)
