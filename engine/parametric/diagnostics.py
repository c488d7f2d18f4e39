"""Why Bayes, BCa and the raw bootstrap differ. Each result is of bounded size, ready to plot."""

from dataclasses import dataclass

import numpy as np

from ..core import EPSILON, Floats, InputError, normalise
from .model import STEP, ExponentialFamily, Quantity
from .weighting import Posterior

_SHOWN = 1000
_BINS = 30


@dataclass(frozen=True)
class BayesianDifference:
    """(posterior mean - bootstrap mean) / bootstrap sd, and its two factors. Efron (2012), (3.23) and (3.24)."""

    value: float
    correlation: float  # of the quantity with the weights
    cv: float  # the weights' coefficient of variation


@dataclass(frozen=True, eq=False)
class WeightProfile:
    """Weights of the plain replications against the quantity, scaled to average 1. Efron (2012), Figure 4."""

    values: Floats  # of some of the replications, the heaviest among them
    weights: Floats
    centres: Floats  # of bins that hold equally many replications
    bayes: Floats  # the mean weight in each bin
    bca: Floats


@dataclass(frozen=True, eq=False)
class PriorProfile:
    """Prior densities of the model's parameters along the path on which the quantity changes fastest.

    Each is scaled to a peak of 1. With one parameter the path is the whole parameter space, and they are densities
    of the quantity itself.
    """

    values: Floats
    chosen: Floats
    jeffreys: Floats
    bca: Floats  # implied by the BCa weights, (4.15)


@dataclass(frozen=True, eq=False)
class DevianceDifference:
    """Δ of some of the replications, and its approximation skewness · Z³/6. Efron (2012), (3.28) and (A.11)."""

    z: Floats
    exact: Floats
    cubic: Floats


def _plain_weights(posterior: Posterior, values: Floats) -> tuple[np.ndarray, Floats]:
    """Which replications have a finite value, and their Bayes weights."""
    log_weights = posterior.replications.plain.log_weights(posterior.prior)
    kept = np.flatnonzero(np.isfinite(values))
    return kept, normalise(log_weights[kept]) * kept.size


def bayesian_difference(posterior: Posterior, values: Floats) -> BayesianDifference:
    kept, weights = _plain_weights(posterior, values)
    centred = values[kept] - values[kept].mean()
    sd, cv = float(centred.std()), float(weights.std())
    value = float(np.mean(centred * weights) / sd) if sd > 0 else 0.0
    return BayesianDifference(value, value / cv if cv > 1e-12 else 0.0, cv)


def weight_profile(posterior: Posterior, values: Floats, bca_weights: Floats) -> WeightProfile:
    kept, weights = _plain_weights(posterior, values)
    values, bca = values[kept], bca_weights[kept] * kept.size
    shown = np.union1d(np.arange(min(_SHOWN, kept.size)), np.argsort(weights)[-20:])
    # The outer bins are narrower, as that is where the weights change most.
    edges = np.quantile(values, np.sin(np.linspace(0, np.pi / 2, _BINS + 1)[1:-1]) ** 2)
    bins = np.unique(np.searchsorted(edges, values), return_inverse=True)[1]
    centres, bayes, bca = (np.bincount(bins, terms) / np.bincount(bins) for terms in (values, weights, bca))
    return WeightProfile(values[shown], weights[shown], centres, bayes, bca)


def prior_profile(
    posterior: Posterior, quantity: Quantity, direction: Floats, raw: Floats, bca: Floats
) -> PriorProfile:
    """`raw` are the quantity's replications before they are bounded, and `bca` their BCa log weights."""
    model = posterior.replications.model
    if not direction.any():
        raise InputError("The quantity doesn't change near the fit, so the prior can't be drawn against it.")
    weights = normalise(posterior.log_weights)
    reached = posterior.proposal.points[weights > 0.01 * weights.max()] @ direction
    steps = np.r_[np.linspace(min(-5, reached.min()), 0, 81), np.linspace(0, max(5, reached.max()), 81)[1:]]
    points = steps[:, None] * direction
    values = model.values(quantity, points)
    # Keep the stretch about the fit on which the quantity rises.
    breaks = np.flatnonzero(~(np.diff(values) > 0))
    kept = slice(breaks[breaks < 80].max(initial=-1) + 1, breaks[breaks >= 80].min(initial=160) + 1)
    points, values = points[kept], values[kept]
    jeffreys = model.evaluate(model.log_jeffreys, points)
    usable = np.isfinite(raw + bca)
    known, first = np.unique(raw[usable], return_index=True)
    # The few outermost replications give only a ragged weight, so the curve stops short of them.
    low, high = np.quantile(raw[usable], [0.002, 0.998])
    implied = np.where((values >= low) & (values <= high), np.interp(values, known, bca[usable][first]), np.nan)
    implied += jeffreys - model.evaluate(model.log_conversion, points)
    curves = [posterior.prior.log_density(points), jeffreys, implied]
    if model.dimension == 1 and len(values) > 2:
        stretch = model.log_jacobian(points) - np.log(np.gradient(values, steps[kept]))
        curves = [curve + stretch for curve in curves]
    # The end points go, as their slopes are one-sided.
    return PriorProfile(values[1:-1], *(_with_peak_one(curve[1:-1]) for curve in curves))


def _with_peak_one(log_density: Floats) -> Floats:
    return np.exp(log_density - np.max(log_density, where=np.isfinite(log_density), initial=-1e300))


def deviance_difference(posterior: Posterior) -> DevianceDifference:
    model, plain = posterior.replications.model, posterior.replications.plain
    if not isinstance(model, ExponentialFamily):
        raise InputError(f"The {model.name} model is not an exponential family, so it has no deviance difference.")
    kept = np.flatnonzero(np.isfinite(plain.log_conversion))[:_SHOWN]
    canonical, sufficient = (model.evaluate(f, plain.points[kept]) for f in (model.canonical, model.sufficient))
    steps = STEP**2 * np.eye(model.dimension)
    slopes = (model.evaluate(model.canonical, steps) - model.evaluate(model.canonical, -steps)) / (2 * STEP**2)
    # Each replication's own direction v = α - α̂, in standard coordinates, where the variance of v'β is |v|².
    directions = np.linalg.solve(slopes.T, canonical.T).T
    lengths = np.maximum(np.linalg.norm(directions, axis=1), EPSILON)  # a replication may equal the fit
    z = np.einsum("bi,bi->b", canonical, sufficient) / lengths
    cubic = model.skewness(directions / lengths[:, None]) * z**3 / 6
    return DevianceDifference(z * np.sign(directions[:, 0]), plain.log_conversion[kept], cubic)
