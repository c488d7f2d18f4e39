"""Points to be weighted, and the widened proposal of Efron (2012), (4.16).

The paper's proposal is a normal with an expanded covariance. Here it is a Student t, whose tails outlast the
posterior's, moved and stretched by pilot runs until it covers the posterior.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..core import Floats, WeightHealth, effective_size, normalise, sample, split_seed, track, watching, weight_health
from .model import JointPrior, ParametricModel

_PILOT = 1000
_ROUNDS = 60
_NEGLIGIBLE = 30  # in log weight
_HEAVY_SHARE, _HEAVY_DF = 0.3, 3  # these draws guard against a long tail that the pilots missed
_KEPT_SHARE = 0.15  # a pilot's weights are flattened until they are worth this share of it


@dataclass(frozen=True, eq=False)
class Proposal:
    model: ParametricModel
    points: Floats
    log_conversion: Floats  # the log weights under Jeffreys' prior

    @cached_property
    def health(self) -> WeightHealth:
        return weight_health(self.log_conversion)

    @cached_property
    def log_jeffreys(self) -> Floats:
        return self.model.evaluate(self.model.log_jeffreys, self.points)

    def log_weights(self, prior: JointPrior) -> Floats:
        """log(π R), Efron (2012), (3.7)."""
        if prior.name == "jeffreys":
            return self.log_conversion
        usable = np.flatnonzero(np.isfinite(self.log_conversion) & np.isfinite(self.log_jeffreys))
        log_weights = np.full(len(self.points), -np.inf)
        if usable.size:
            ratio = prior.log_density(self.points[usable]) - self.log_jeffreys[usable]
            log_weights[usable] = self.log_conversion[usable] + ratio
        # Far out the parameters overflow. Only a user's density that fails where it matters is left to be reported.
        harmless = (self.log_conversion < self.log_conversion.max() - _NEGLIGIBLE) | (prior.function is None)
        return np.where(harmless, finite_or_excluded(log_weights), log_weights)


def finite_or_excluded(log_weights: Floats) -> Floats:
    """Failed fits, and points on the edge of the parameter space, get no weight."""
    return np.where(np.isfinite(log_weights), log_weights, -np.inf)


def widened(prior: JointPrior, draws: int, seed: int) -> Proposal:
    """Draws from a t distribution fitted to the posterior under this prior."""
    *pilot_seeds, final_seed = split_seed(seed, _ROUNDS + 1)
    for stage in track(("pilots", "final"), (2 * _PILOT, draws)):
        if stage == "pilots":
            centre, root = _fitted(prior, pilot_seeds)
        else:
            proposal = _student(prior, centre, root, draws, final_seed)[1]
    return proposal


def _fitted(prior: JointPrior, seeds: list[int]) -> tuple[Floats, Floats]:
    """The posterior's mean and a root of its covariance, by as many pilot runs as it takes."""
    size = prior.model.dimension
    centre, root, pilot = np.zeros(size), np.eye(size), _PILOT + 20 * size
    settled = 0  # the rounds whose weights needed no flattening
    for seed in track(seeds, [1 / (k + 1) ** 2 for k in range(len(seeds))]):  # the first is often the last
        standard, proposal = _student(prior, centre, root, pilot, seed)
        with watching(None):
            weights, power = _flattened(proposal.log_weights(prior))
        shift, stretch = _moments(standard, weights)
        centre, root = centre + root @ shift, root @ stretch
        settled += power == 1
        if settled > 2 or (power == 1 and effective_size(weights) > 2 * _KEPT_SHARE * pilot):
            break
    return centre, root


def _student(prior: JointPrior, centre: Floats, root: Floats, draws: int, seed: int) -> tuple[Floats, Proposal]:
    """Standard t variates, and the proposal that they make when moved to `centre` and multiplied by `root`."""
    model, size = prior.model, len(centre)
    df = 4 + size  # in many dimensions, heavy tails on every draw would waste most of them

    def draw(rng: np.random.Generator, count: int) -> Floats:
        dfs = np.where(rng.random((count, 1)) < _HEAVY_SHARE, _HEAVY_DF, df)
        return rng.standard_normal((count, size)) * np.sqrt(dfs / rng.chisquare(dfs))

    with watching(None):
        standard = sample(draw, draws, width=size, rng=seed)
    squares = np.einsum("ij,ij->i", standard, standard)
    log_density = np.logaddexp(
        math.log(1 - _HEAVY_SHARE) + _log_student(squares, df, size),
        math.log(_HEAVY_SHARE) + _log_student(squares, _HEAVY_DF, size),
    )
    points, chart = centre + standard @ root.T, model.chart(prior)
    with np.errstate(all="ignore"):
        if chart is not None:
            points, log_jacobian = chart(points)
            log_density -= log_jacobian
        terms = (model.log_likelihood, model.log_jeffreys, model.log_jacobian)
        log_posterior = sum(model.evaluate(term, points) for term in track(terms, (1, 2, 0.1)))
    return standard, Proposal(model, points, finite_or_excluded(log_posterior - log_density))


def _log_student(squares: Floats, df: float, size: int) -> Floats:
    constant = math.lgamma((df + size) / 2) - math.lgamma(df / 2) - size / 2 * math.log(df)
    return constant - (df + size) / 2 * np.log1p(squares / df)


def _flattened(log_weights: Floats) -> tuple[Floats, float]:
    """Weights raised to a power small enough to leave many that count, so that one round moves only part way."""
    power, wanted = 1.0, _KEPT_SHARE * np.isfinite(log_weights).sum()
    while effective_size(weights := normalise(power * log_weights)) < wanted and power > 1e-30:
        power /= 1.5
    return weights, power


def _moments(standard: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """The weighted mean and a root of the covariance, shrunk by as much as is noise."""
    size, worth = standard.shape[1], effective_size(weights)
    mean = weights @ standard
    centred = standard - mean
    covariance = (weights * centred.T) @ centred
    sds = np.sqrt(np.diag(covariance) + 1 / worth**2)
    correlation = covariance / np.outer(sds, sds)
    np.fill_diagonal(correlation, 0)
    trust = max(0.0, 1 - size * (size - 1) / worth / max(np.square(correlation).sum(), math.ulp(1)))
    return mean, sds[:, None] * np.linalg.cholesky(np.eye(size) + trust * correlation)
