"""Importance sampling from a multivariate Student t, whose tails outlast a posterior's."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from .arrays import Floats
from .importance import WeightHealth, effective_size, normalise, weight_health
from .progress import track, watching
from .sampling import MAX_DRAWS, Seed, generator, sample

PILOT_DRAWS = 1000
_HEAVY_DF = 3
_KEPT_SHARE = 0.15  # a pilot's weights are flattened until they are worth this share of it
_RETRIES = ((2, 5), (4, _HEAVY_DF))  # multiples of the draws asked for, and degrees of freedom
_ENOUGH = 0.3  # the effective size wanted, as a share of the draws asked for


@dataclass(frozen=True, eq=False)
class WeightedPoints:
    points: Floats
    log_weights: Floats
    health: WeightHealth


@dataclass(frozen=True, eq=False)
class StudentProposal:
    """Standard t variates, multiplied by `root` and moved to `centre`.

    Where the posterior is cheap to evaluate, `tuned` fits the proposal by pilot runs. Where it is dear, `weighted`
    starts from a good guess and refits only if the weights come out poor.
    """

    centre: Floats
    root: Floats
    df: float
    heavy_share: float = 0.0  # of draws with 3 degrees of freedom, which guard against a long tail that a fit missed

    def variates(self, rng: np.random.Generator, count: int) -> Floats:
        heavy = rng.random((count, 1)) < self.heavy_share if self.heavy_share else np.zeros((count, 1), dtype=bool)
        dfs = np.where(heavy, _HEAVY_DF, self.df)
        return rng.standard_normal((count, self.centre.size)) * np.sqrt(dfs / rng.chisquare(dfs))

    def many_variates(self, count: int, seed: int) -> Floats:
        with watching(None):
            return sample(self.variates, count, width=self.centre.size, rng=seed)

    def place(self, variates: Floats) -> tuple[Floats, Floats]:
        """The points, and their log density up to a constant."""
        squares, size = np.einsum("ij,ij->i", variates, variates), self.centre.size
        log_density = math.log(1 - self.heavy_share) + _log_student(squares, self.df, size)
        if self.heavy_share:
            log_density = np.logaddexp(log_density, math.log(self.heavy_share) + _log_student(squares, _HEAVY_DF, size))
        return self.centre + variates @ self.root.T, log_density

    def tuned(self, weigh: Callable[[Floats, Floats], Floats], seeds: list[int]) -> Self:
        """Moved and stretched until it covers the posterior. `weigh` takes what `place` gives, for log weights."""
        proposal, pilot = self, PILOT_DRAWS + 20 * self.centre.size
        settled = 0  # the rounds whose weights needed no flattening
        for seed in track(seeds, [1 / (k + 1) ** 2 for k in range(len(seeds))]):  # the first is often the last
            variates = proposal.many_variates(pilot, seed)
            weights, power = _flattened(weigh(*proposal.place(variates)))
            shift, stretch = _moments(variates, weights)
            proposal = replace(self, centre=proposal.centre + proposal.root @ shift, root=proposal.root @ stretch)
            settled += power == 1
            if settled > 2 or (power == 1 and effective_size(weights) > 2 * _KEPT_SHARE * pilot):
                break
        return proposal

    def weighted(self, log_posterior: Callable[[Floats], Floats], draws: int, rng: Seed) -> WeightedPoints:
        """Independent draws. Poor weights lead to a refitted t with longer tails, and to more draws."""
        proposal, stream = self, generator(rng)
        for multiple, df in track(((1, self.df), *_RETRIES), (0.9, 0.05, 0.05)):
            proposal = replace(proposal, df=df)
            points, log_density = proposal.place(proposal.variates(stream, min(multiple * draws, MAX_DRAWS)))
            log_weights = log_posterior(points) - log_density
            log_weights -= log_weights.max()
            health = weight_health(log_weights)
            if health.light_tailed and health.effective_size >= _ENOUGH * draws:
                break
            centre, covariance = _mean_and_covariance(points, normalise(log_weights))
            # With few effective draws their covariance is noisy or singular, so the old one keeps a say.
            trust = health.effective_size / (health.effective_size + 3 * centre.size)
            root = np.linalg.cholesky(trust * covariance + (1 - trust) * proposal.root @ proposal.root.T)
            proposal = replace(proposal, centre=centre, root=root)
        return WeightedPoints(points, log_weights, health)


def _log_student(squares: Floats, df: float, size: int) -> Floats:
    constant = math.lgamma((df + size) / 2) - math.lgamma(df / 2) - size / 2 * math.log(df)
    return constant - (df + size) / 2 * np.log1p(squares / df)


def _mean_and_covariance(points: Floats, weights: Floats) -> tuple[Floats, Floats]:
    mean = weights @ points
    return mean, (weights * (points - mean).T) @ (points - mean)


def _flattened(log_weights: Floats) -> tuple[Floats, float]:
    """Weights raised to a power small enough to leave many that count, so that one round moves only part way."""
    power, wanted = 1.0, _KEPT_SHARE * np.isfinite(log_weights).sum()
    while effective_size(weights := normalise(power * log_weights)) < wanted and power > 1e-30:
        power /= 1.5
    return weights, power


def _moments(variates: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """The weighted mean and a root of the covariance, shrunk by as much as is noise."""
    size, worth = variates.shape[1], effective_size(weights)
    mean, covariance = _mean_and_covariance(variates, weights)
    sds = np.sqrt(np.diag(covariance) + 1 / worth**2)
    correlation = covariance / np.outer(sds, sds)
    np.fill_diagonal(correlation, 0)
    trust = max(0.0, 1 - size * (size - 1) / worth / max(np.square(correlation).sum(), math.ulp(1)))
    return mean, sds[:, None] * np.linalg.cholesky(np.eye(size) + trust * correlation)
