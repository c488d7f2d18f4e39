"""Why Bayes, BCa and the raw bootstrap differ. Each result is of bounded size, ready to plot."""

from dataclasses import dataclass

import numpy as np

from ..core import EPSILON, Floats, InputError, normalise
from .model import STEP, ExponentialFamily, Quantity
from .weighting import WeightedPosterior

_PLOTTED = 1000
_BINS = 30


@dataclass(frozen=True)
class BayesianDifference:
    """How far Bayes moves the mean from the raw bootstrap's, and the two factors of that.

    Attributes
    ----------
    value : float
        (posterior mean - bootstrap mean) / bootstrap sd.
    correlation : float
        Of the quantity with the weights.
    cv : float
        The weights' coefficient of variation.

    References
    ----------
    Efron (2012), (3.23) and (3.24).

    Examples
    --------
    >>> r = bl.reweight(bl.GammaScale([3, 5, 7, 18, 43, 85, 91, 98]), draws=1000, rng=1)
    >>> bool(np.isclose(r.difference.value, r.difference.correlation * r.difference.cv))
    True
    """

    value: float
    correlation: float
    cv: float


@dataclass(frozen=True, eq=False)
class WeightProfile:
    """Weights of the plain replications against the quantity, scaled to average 1.

    Attributes
    ----------
    values, weights : ndarray
        The quantity and Bayes weight of some of the replications, the heaviest among them.
    centres : ndarray
        Of bins of the quantity.
    bayes, bca : ndarray
        The mean weight in each bin.

    References
    ----------
    Efron (2012), Figure 4.

    Examples
    --------
    >>> r = bl.reweight(bl.GammaScale([3, 5, 7, 18, 43, 85, 91, 98]), draws=1000, rng=1)
    >>> profile = r.weight_profile()
    >>> bool(profile.bayes[-1] > 1 > profile.bayes[0])
    True
    """

    values: Floats
    weights: Floats
    centres: Floats
    bayes: Floats
    bca: Floats


@dataclass(frozen=True, eq=False)
class PriorProfile:
    """Prior densities of the model's parameters along the path on which the quantity changes fastest.

    Each is scaled to a peak of 1. With one parameter the path is the whole parameter space, and they are densities of
    the quantity itself.

    Attributes
    ----------
    values : ndarray
        The quantity along the path.
    chosen, jeffreys : ndarray
        The prior in use, and Jeffreys'.
    bca : ndarray
        The prior that the BCa weights imply.

    References
    ----------
    Efron (2012), (4.15).

    Examples
    --------
    >>> r = bl.reweight(bl.GammaScale([3, 5, 7, 18, 43, 85, 91, 98]), draws=1000, rng=1)
    >>> profile = r.prior_profile()
    >>> np.allclose(profile.chosen, profile.jeffreys)
    True
    """

    values: Floats
    chosen: Floats
    jeffreys: Floats
    bca: Floats


@dataclass(frozen=True, eq=False)
class DevianceDifference:
    """The deviance difference Δ of some of the replications. Their weight under Jeffreys' prior is exp(Δ).

    Attributes
    ----------
    z : ndarray
        The standardised replications Z.
    exact : ndarray
        Δ itself.
    cubic : ndarray
        Its approximation, skewness · Z³/6.

    References
    ----------
    Efron (2012), (3.28) and (A.11).

    Examples
    --------
    >>> delta = bl.reweight(bl.Poisson(1000), draws=500, rng=1).deviance_difference()
    >>> np.allclose(delta.exact, delta.cubic, atol=0.03)
    True
    """

    z: Floats
    exact: Floats
    cubic: Floats


def _plain_weights(posterior: WeightedPosterior, values: Floats) -> tuple[np.ndarray, Floats]:
    """Which replications have a finite value, and their Bayes weights."""
    log_weights = posterior.replications.plain.log_weights(posterior.prior)
    kept = np.flatnonzero(np.isfinite(values))
    if np.isneginf(log_weights[kept]).all():
        raise InputError("No plain replication has any weight under this prior.")
    return kept, normalise(log_weights[kept]) * kept.size


def bayesian_difference(posterior: WeightedPosterior, values: Floats) -> BayesianDifference:
    kept, weights = _plain_weights(posterior, values)
    centred = values[kept] - values[kept].mean()
    sd, cv = float(centred.std()), float(weights.std())
    value = float(np.mean(centred * weights) / sd) if sd > 0 else 0.0
    return BayesianDifference(value, value / cv if cv > 1e-12 else 0.0, cv)


def weight_profile(posterior: WeightedPosterior, values: Floats, bca_weights: Floats) -> WeightProfile:
    kept, weights = _plain_weights(posterior, values)
    values, bca = values[kept], bca_weights[kept] * kept.size
    shown = np.union1d(np.arange(min(_PLOTTED, kept.size)), np.argsort(weights)[-20:])
    # The outer bins are narrower, as that is where the weights change most.
    edges = np.quantile(values, np.sin(np.linspace(0, np.pi / 2, _BINS + 1)[1:-1]) ** 2)
    bins = np.unique(np.searchsorted(edges, values), return_inverse=True)[1]
    centres, bayes, bca = (np.bincount(bins, terms) / np.bincount(bins) for terms in (values, weights, bca))
    return WeightProfile(values[shown], weights[shown], centres, bayes, bca)


def prior_profile(
    posterior: WeightedPosterior, quantity: Quantity, direction: Floats, unbounded: Floats, bca: Floats
) -> PriorProfile:
    """`unbounded` are the quantity's replications before they are bounded, and `bca` their BCa log weights."""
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
    usable = np.isfinite(unbounded + bca)
    known, first = np.unique(unbounded[usable], return_index=True)
    # The few outermost replications give only a ragged weight, so the curve stops short of them.
    low, high = np.quantile(unbounded[usable], [0.002, 0.998])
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


def deviance_difference(posterior: WeightedPosterior) -> DevianceDifference:
    model, plain = posterior.replications.model, posterior.replications.plain
    if not isinstance(model, ExponentialFamily):
        raise InputError(f"The {model.name} model is not an exponential family, so it has no deviance difference.")
    kept = np.flatnonzero(np.isfinite(plain.log_conversion))[:_PLOTTED]
    canonical, sufficient = (model.evaluate(f, plain.points[kept]) for f in (model.canonical, model.sufficient))
    steps = STEP**2 * np.eye(model.dimension)
    slopes = (model.evaluate(model.canonical, steps) - model.evaluate(model.canonical, -steps)) / (2 * STEP**2)
    # Each replication's own direction v = α - α̂, in standard coordinates, where the variance of v'β is |v|².
    directions = np.linalg.solve(slopes.T, canonical.T).T
    lengths = np.maximum(np.linalg.norm(directions, axis=1), EPSILON)  # a replication may equal the fit
    z = np.einsum("bi,bi->b", canonical, sufficient) / lengths
    cubic = model.skewness(directions / lengths[:, None]) * z**3 / 6
    return DevianceDifference(z * np.sign(directions[:, 0]), plain.log_conversion[kept], cubic)
