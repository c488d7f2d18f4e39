"""The residual distribution F given (β, σ): Dir(aΦ + Σδ(εᵢ)), or Hjort's bootstrap of it. Hjort (1991), (7.3)."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import special, stats

from ...core import Floats, generator, map_chunks, sort_weighted, sorted_quantile
from ..exact_laws import PosteriorLevel
from ..guess import Guess
from ..prior import Mixture
from ..samples import Sample
from ..schemes import Batch, make_scheme
from .least_squares import LeastSquares


@dataclass(frozen=True, eq=False)
class ResidualProcess:
    """One F for each draw of (β, σ). Results are in the response's unit. An infinite a is the normal model."""

    fit: LeastSquares
    shifts: Floats
    sigmas: Floats
    a: float
    method: str  # "exact" or "hjort"
    seed: int
    joint: bool = False  # draw F itself, the same F for every quantity, in place of each quantity's own law

    def first(self, draws: int) -> "ResidualProcess":
        return replace(self, shifts=self.shifts[:draws], sigmas=self.sigmas[:draws])

    def _each(self, work: Callable[[int, slice, Floats], Floats], extra_width: float = 0) -> Floats:
        """Join `work(chunk, rows, standardised residuals of those draws)` over all draws."""

        def run(index: int, rows: slice) -> Floats:
            standard = np.einsum("ik,jk->ij", self.shifts[rows], self.fit.basis)
            np.subtract(self.fit.residuals, standard, out=standard)
            standard /= self.sigmas[rows, None]
            return work(index, rows, standard)

        return np.concatenate(list(map_chunks(run, self.sigmas.size, width=self.fit.n + extra_width)))

    def _with_f(self, work: Callable[[slice, Batch], Floats]) -> Floats:
        """Join `work(rows, F of those draws)` over all draws. Every call meets the same Fs."""
        # The weights are exchangeable, so any n points serve to draw them.
        scheme = make_scheme(self.method, Mixture(Sample(self.fit.residuals), self.a, Guess(stats.norm)))

        def run(index: int, rows: slice, standard: Floats) -> Floats:
            batch = scheme.draw(generator(np.random.SeedSequence(self.seed, spawn_key=(index,))), len(standard))
            return work(rows, replace(batch, points=standard))

        return self._each(run, scheme.new_width)

    def average(self, absolute: bool) -> Floats:
        """σ∫ε dF, or σ∫|ε| dF."""
        if self.a == math.inf:
            return self.sigmas * (math.sqrt(2 / math.pi) if absolute else 0)
        return self.sigmas * self._with_f(lambda _, batch: _integral(batch, np.abs if absolute else np.asarray))

    def cdf(self, gaps: Floats) -> Floats:
        """F(gap / σ), with one gap for each draw. Its law is a Beta, or a binomial share for the bootstrap."""
        t = gaps / self.sigmas
        if self.a == math.inf:
            return np.asarray(special.ndtr(t))
        # The slack keeps an observed point on the right side of its own y, which it reaches by other arithmetic.
        edge = t[:, None] + 1e-10
        if self.joint:
            return self._with_f(lambda rows, batch: _integral(batch, lambda points: points <= edge[rows])).clip(0, 1)
        count = self._each(lambda _, rows, standard: np.count_nonzero(standard <= edge[rows], axis=1))
        below, above = count + self.a * special.ndtr(t), self.fit.n - count + self.a * special.ndtr(-t)
        rng, size, share = generator(self.seed), self.fit.n + self.a, below / (below + above)
        if self.method == "hjort":
            return (rng.binomial(int(size), share) + size % 1 * (rng.random(t.size) < share)) / size
        certain = (share == 0) | (share == 1)
        return np.where(certain, share, rng.beta(np.where(certain, 1, below), np.where(certain, 1, above)))

    def quantiles(self, shares: Sequence[float]) -> Floats:
        """σF⁻¹(p), of shape (draws, shares).

        F's quantile is the quantile of its mean, (aΦ + nFn)/(a + n), at a random level whose law depends on a + n
        alone. So the weights are never drawn, and the cost doesn't grow with a.
        """
        if self.a == math.inf:
            return np.outer(self.sigmas, special.ndtri(shares))
        if self.joint:
            return self.sigmas[:, None] * self._with_f(lambda _, batch: _quantiles_of(batch, shares))
        draw_levels = _posterior_levels if self.method == "exact" else _resampled_levels
        size = self.fit.n + self.a
        masses = size * draw_levels(generator(self.seed), size, np.asarray(shares), self.sigmas.size)

        def work(_: int, rows: slice, standard: Floats) -> Floats:
            standard.sort(axis=1)
            return np.mean([_mixture_quantiles(standard, self.a, mass[rows]) for mass in masses], axis=0)

        return self.sigmas[:, None] * self._each(work, 4 * len(shares))


def _integral(batch: Batch, of: Callable[[Floats], Any]) -> Floats:
    own = np.einsum("ij,ij->i", of(batch.points), batch.weights)
    return np.asarray(own + np.einsum("ij,ij->i", of(batch.new_points), batch.new_weights))


def _quantiles_of(batch: Batch, shares: Sequence[float]) -> Floats:
    points, weights = np.hstack([batch.points, batch.new_points]), np.hstack([batch.weights, batch.new_weights])
    points, weights = sort_weighted(points, weights)
    running = np.cumsum(weights, axis=1)
    return np.column_stack([sorted_quantile(points, running, p) for p in shares])


def _posterior_levels(rng: np.random.Generator, size: float, shares: Floats, draws: int) -> Floats:
    """Shape (1, draws, shares). Each has its exact law; they share one uniform, which keeps them in order."""
    uniform = rng.random(draws)
    order = np.argsort(uniform)  # a table is read much faster in order
    levels = np.empty((1, draws, shares.size))
    levels[0, order] = np.column_stack([PosteriorLevel(size, p).ppf(uniform[order]) for p in shares])
    return levels


def _resampled_levels(rng: np.random.Generator, size: float, shares: Floats, draws: int) -> Floats:
    """Shape (2, draws, shares): the uniform order statistics just below and above each p, which are averaged."""
    whole = int(size)
    # The weight to be reached by whole picks, with and without the help of the fractional pick.
    needed = np.round(shares * size - np.array([[size % 1], [0]]), 9)
    ranks = np.stack([np.ceil(needed), np.floor(needed) + 1], axis=1).clip(0, whole + 1)
    distinct, index = np.unique(np.r_[ranks.ravel(), whole + 1], return_inverse=True)
    running = np.cumsum(rng.standard_gamma(np.diff(distinct, prepend=0), (draws, distinct.size)), axis=1)
    helped, alone = (running / running[:, -1:]).T[index[:-1].reshape(ranks.shape)]
    return np.minimum(alone, np.maximum(helped, rng.random(draws))).swapaxes(1, 2)


def _mixture_quantiles(points: Floats, a: float, masses: Floats) -> Floats:
    """Where aΦ(t) + #{points ≤ t} reaches each mass, for rows of ascending points and rows of masses."""
    rows, n = points.shape
    flat, start = points.ravel(), n * np.arange(rows)[:, None]
    # Bisect for the count of points passed before the mass is reached. The prior's part lies between 0 and a.
    passed = (np.ceil(masses - a) - 1).clip(0, n).astype(int)
    if not a:
        return flat[start + np.minimum(passed, n - 1)]
    for power in reversed(range(min(math.ceil(a), n).bit_length())):
        trial = np.minimum(passed + 2**power, n)
        passed = np.where(trial + a * special.ndtr(flat[start + trial - 1]) < masses, trial, passed)
    between = special.ndtri(np.clip((masses - passed) / a, 1e-300, 1))
    following = np.where(passed < n, flat[start + np.minimum(passed, n - 1)], np.maximum(points[:, -1:], 8.3))
    return np.asarray(np.minimum(between, following))
