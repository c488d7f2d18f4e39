"""The ways to draw a cumulative hazard. Hjort (1991), section 8; Kim and Lee (2003), 2.4.

A scheme draws jumps: for each cell of its grid, the share of those alive at its start whose lives end in it.
"""

import math
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Protocol

import numpy as np

from ..core import Floats, thread_count, threads
from .grid import CERTAIN, CurveGrid, Moments, beta_shapes
from .risk_sets import RiskSets
from .steps import HazardSteps

_MOST_AT_ONCE = 10_000_000  # numbers in the draws that all threads are working on
# Processors differ in the last bit of exp and log. Where that bit would pick a branch, and so shift all later random
# numbers, a nudge of this relative size picks it instead.
_NUDGE = 1e-9


def threads_for(width: float) -> AbstractContextManager[None]:
    """On very large data one draw fills a chunk many times over, and each thread would hold one."""
    return threads(int(np.clip(_MOST_AT_ONCE // width, 1, thread_count())))


class HazardScheme(Protocol):
    grid: CurveGrid
    width: float  # numbers that one draw needs
    exponential: bool  # survival is exp(-A), and not the product of 1 - dA
    exact_mean: bool  # the grid's mean curve is the mean of the draws

    def draw(self, rng: np.random.Generator, size: int) -> Floats:
        """Jumps of shape (cells, size)."""


def _one_by_one(function: Callable[[float], float], values: Floats) -> Floats:
    """With the C library's function, since NumPy's own has other last bits where the processor has AVX-512."""
    return np.fromiter(map(function, values.tolist()), float, values.size)


def product_moments(steps: HazardSteps, variance_factor: Floats) -> Moments:
    """For increments of mean p = (c·dA0 + dN)/(c + Y) and variance p·(1 - p) times the factor, as in (8.9)."""
    mean = (steps.weight * steps.guess + steps.events) / (steps.weight + steps.risk)
    jump = np.where(steps.is_event, mean, 0)
    certain = jump >= 1
    jump[certain] = 0
    decay = np.where(steps.is_event, np.where(certain, CERTAIN, -_one_by_one(math.log1p, -jump)), mean)
    spread = np.where(steps.is_event, np.log1p(variance_factor * jump / (1 - jump)), variance_factor * mean)
    return Moments(decay, spread, mean)


class _Independent:
    """What the schemes with independent increments share."""

    exponential = False
    exact_mean = True

    def __init__(self, steps: HazardSteps, risk_sets: RiskSets, moments: Moments) -> None:
        self.grid = CurveGrid.of(steps, moments, risk_sets.last)
        self.width: float = 2 * len(self.grid)
        at = self.grid.edges[:-1][self.grid.single]
        self.events, self.size = steps.events[at, None], (steps.weight + steps.risk)[at, None]
        self.runs = ~self.grid.single

    def draw(self, rng: np.random.Generator, size: int) -> Floats:
        jumps = np.empty((len(self.grid), size))
        jumps[self.grid.single] = self.draw_events(rng, (len(self.events), size))
        if self.runs.any():
            ended, spared = beta_shapes(self.grid.moments.decay[self.runs], self.grid.moments.spread[self.runs])
            jumps[self.runs] = rng.beta(ended[:, None], spared[:, None], (ended.size, size))
        return jumps

    def draw_events(self, rng: np.random.Generator, shape: tuple[int, int]) -> Floats:
        raise NotImplementedError


class BetaProcess(_Independent):
    """The posterior (8.8). Where c = 0 it is Lo's bootstrap (8.11)."""

    def __init__(self, steps: HazardSteps, risk_sets: RiskSets) -> None:
        super().__init__(steps, risk_sets, product_moments(steps, 1 / (steps.weight + steps.risk + 1)))

    def draw_events(self, rng: np.random.Generator, shape: tuple[int, int]) -> Floats:
        ended = rng.standard_gamma(self.events, shape)
        return ended / (ended + rng.standard_gamma(self.size - self.events, shape))


class Weird(_Independent):
    """The weird Bayesian bootstrap (8.10). Where c = 0 it is Gill's weird bootstrap (8.7)."""

    def __init__(self, steps: HazardSteps, risk_sets: RiskSets) -> None:
        trials = np.maximum(steps.weight + steps.risk, 1)  # a lone fractional trial acts as a whole one
        super().__init__(steps, risk_sets, product_moments(steps, (trials // 1 + (trials % 1) ** 2) / trials**2))
        self.quiet = np.add.reduceat(steps.events, self.grid.edges[:-1]) == 0
        self.runs &= ~self.quiet

    def draw(self, rng: np.random.Generator, size: int) -> Floats:
        jumps = super().draw(rng, size)
        if self.quiet.any():
            decay, spread, _ = (part[self.quiet, None] for part in self.grid.moments)
            jumps[self.quiet] = weird_stretch(rng, decay, spread, size)
        return jumps

    def draw_events(self, rng: np.random.Generator, shape: tuple[int, int]) -> Floats:
        return binomial_share(rng, self.size, self.events / self.size, shape)


class PoissonForm(_Independent):
    """Jumps of Gamma(ΔN, Y), and survival exp(-A). Kim and Lee (2003), the second remark of 2.4."""

    exponential = True

    def __init__(self, steps: HazardSteps, risk_sets: RiskSets) -> None:
        super().__init__(steps, risk_sets, gamma_moments(steps.events, 1 / steps.risk))

    def draw_events(self, rng: np.random.Generator, shape: tuple[int, int]) -> Floats:
        return -np.expm1(-rng.standard_gamma(self.events, shape) / self.size)


def gamma_moments(shape: np.ndarray, scale: Floats) -> Moments:
    """For the factor exp(-G), where G is a gamma variate."""
    return Moments(shape * np.log1p(scale), shape * np.log1p(scale * (scale / (1 + 2 * scale))), shape * scale)


def binomial_share(rng: np.random.Generator, trials: Floats, p: Floats, shape: tuple[int, ...]) -> Floats:
    """Bin(trials, p)/trials. The last trial has a fractional weight, as in 2A, which keeps the mean at p."""
    successes = rng.binomial(trials.astype(np.int64), p, shape).astype(float)
    fraction = trials % 1
    if fraction.any():
        successes += fraction * (rng.random(shape) < p)
    return successes / trials


def matching_trials(variance_factor: Floats) -> Floats:
    """The number of trials at which `binomial_share` has the variance p·(1 - p) times this factor."""
    size = 1 / np.clip(variance_factor, 1e-12, 1)
    size = np.where(np.isclose(size, size.round(), rtol=_NUDGE, atol=0), size.round(), size)
    whole = np.floor(size)
    return whole + (size - whole) / (1 + np.sqrt((1 - (size - 1) * (size - whole) / whole).clip(0)))


def weird_stretch(rng: np.random.Generator, decay: Floats, spread: Floats, size: int) -> Floats:
    """(8.10) between events, where each trial succeeds at the moments of a Poisson process."""
    decay = np.clip(decay, 1e-100, CERTAIN)
    trials, shape = matching_trials(spread / decay), (len(decay), size)
    whole, last = rng.poisson(trials // 1 * decay, shape), rng.poisson(decay, shape)
    return -np.expm1(whole * np.log1p(-(1 - 1e-16) / trials) + last * np.log1p(-(trials % 1) / trials))


class ResampledLifetimes:
    """Kaplan-Meier on n + a lifetimes from the Bayes estimate, censored as the data were: the start of 8D.

    Where c = 0 the pairs of time and status have the data's own distribution, and this is Efron's resampling of
    cases. Only the number who end or leave between one censoring and the next matters, so those counts are drawn.
    """

    exponential = False
    exact_mean = False

    def __init__(self, steps: HazardSteps, risk_sets: RiskSets) -> None:
        self.size = risk_sets.size + float(steps.weight.max())
        self.grid = CurveGrid.of(
            steps, product_moments(steps, 1 / np.maximum(steps.weight + steps.risk, 1)), risk_sets.last
        )
        leaving = risk_sets.censored / np.maximum(risk_sets.risk - risk_sets.events, 1)
        followed = np.r_[1, np.cumprod(1 - leaving)][np.searchsorted(risk_sets.times, steps.stop)]
        firsts = np.union1d(self.grid.edges[:-1], np.flatnonzero(np.diff(followed)) + 1)
        alive, followed = _one_by_one(math.exp, -self.grid.decay[np.r_[firsts, len(steps)]]), followed[firsts]
        ended, left = -np.diff(alive) * followed, alive[1:] * -np.diff(followed, append=0)
        self.shares = np.r_[1 - followed[0], np.column_stack([ended, left]).ravel()].clip(0)
        # NumPy's multinomial takes another branch for a share above half of what remains, and some are exactly half.
        # Without a prior the shares are the same to the last bit, so they need no nudge and keep their released draws.
        if steps.weight.any():
            self.shares *= np.linspace(1 + 100 * _NUDGE, 1, self.shares.size)
        self.shares /= self.shares.sum()
        self.cells = np.searchsorted(firsts, self.grid.edges[:-1])
        self.width: float = 2 * self.shares.size

    def draw(self, rng: np.random.Generator, size: int) -> Floats:
        counts = rng.multinomial(int(self.size), self.shares, size).astype(float)
        if self.size % 1:
            counts[np.arange(size), rng.choice(self.shares.size, size, p=self.shares)] += self.size % 1
        risk = np.cumsum(counts[:, :0:-1], axis=1)[:, ::-2]
        # A resample that runs out of people stays level, as Kaplan-Meier curves are drawn.
        spared = 1 - counts[:, 1::2] / np.maximum(risk, 1e-300)
        return np.ascontiguousarray(1 - np.multiply.reduceat(spared, self.cells, axis=1).T)


class ResampledRows:
    """Efron's resampling of cases under delayed entry, where each brings its own time of entry."""

    exponential = False
    exact_mean = False

    def __init__(self, steps: HazardSteps, risk_sets: RiskSets) -> None:
        self.risk_sets = risk_sets
        self.grid = CurveGrid.of(steps, product_moments(steps, 1 / steps.risk), risk_sets.last)
        self.width: float = 6 * risk_sets.size

    def draw(self, rng: np.random.Generator, size: int) -> Floats:
        people = self.risk_sets.size
        picks = rng.integers(people, size=(size, people)) + people * np.arange(size)[:, None]
        counts = np.bincount(picks.ravel(), minlength=picks.size).reshape(picks.shape).astype(float)
        spared = 1 - self.risk_sets.of_failing(counts) / np.maximum(self.risk_sets.totals(counts).exposed, 1)
        return np.ascontiguousarray(1 - np.multiply.reduceat(spared, self.grid.edges[:-1], axis=1).T)
