"""Fitted curves of a GLM, with pointwise bands."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core import (
    Band,
    Floats,
    InputError,
    check_share,
    map_chunks,
    normalise,
    sorted_quantile,
    tails,
)
from .covariates import GlmRegression, Profile
from .model import Parameters, ParametricModel
from .polynomial import PolynomialCounts
from .weighting import WeightedPosterior

_MOST_DRAWS = 20_000  # more would change a band by less than the width of its line


@dataclass(frozen=True, eq=False)
class FittedCurve:
    """A fitted rate, probability or false discovery rate along one variable, with pointwise bands.

    Attributes
    ----------
    x : list
        Numbers, or the names of categories.
    estimate : ndarray
        The curve at the fit.
    bayes, bootstrap : Band
        The posterior and raw bootstrap limits. Under separation the latter is None.
    observed_x : list
        Where the data are pooled.
    observed : ndarray
        The observed rate or share there.

    References
    ----------
    Efron (2012), section 5.

    Examples
    --------
    >>> girls = bl.load_example("menarche")
    >>> model = bl.LogisticRegression(girls, successes="reached", trials="girls", covariates=["age"])
    >>> curve = bl.reweight(model, draws=500, rng=1).curve("age")
    >>> bool(np.all(curve.bayes.low < curve.estimate))
    True
    """

    x: list[Any]
    estimate: Floats
    bayes: Band
    bootstrap: Band | None
    observed_x: list[Any]
    observed: Floats


def fitted_curve(posterior: WeightedPosterior, covariate: Any, at: Profile, level: float) -> FittedCurve:
    model = posterior.replications.model
    if not isinstance(model, GlmRegression | PolynomialCounts):
        raise InputError(f"The {model.name} model has no fitted curve. Choose a regression.")
    if isinstance(model, GlmRegression):
        (x, rows), observed = model.along(covariate, at), model.observed_along(covariate, at)
    elif at:
        raise InputError("A polynomial in z has no other covariates to hold. Leave at= out.")
    else:
        (x, rows), observed = model.along(covariate), model.observed_along(covariate)
    curves = _bands(posterior, lambda part, parameters: model.mean_at(rows[part], parameters), len(x), level)
    return FittedCurve(x, *curves, *observed)


def fdr_curve(posterior: WeightedPosterior, level: float) -> FittedCurve:
    model = posterior.replications.model
    if not isinstance(model, PolynomialCounts):
        raise InputError(f"The {model.name} model has no false discovery rate. Use PolynomialCounts.")
    z = model.centres
    curves = _bands(posterior, lambda part, parameters: np.fmin(model.fdr(z[part], parameters), 1), len(z), level)
    return FittedCurve(list(z), *curves, [], np.empty(0))


def _bands(
    posterior: WeightedPosterior, curve: Callable[[slice, Parameters], Floats], count: int, level: float
) -> tuple[Floats, Band, Band | None]:
    """The curve at the fit, and its Bayes and bootstrap bands."""
    model, plain = posterior.replications.model, posterior.replications.plain.points
    with np.errstate(all="ignore"):
        estimate = curve(slice(None), model.parameters(model.fit))[:, 0]
    return (
        estimate,
        weighted_band(model, posterior.proposal.points, posterior.log_weights, curve, count, level),
        None if model.no_finite_fit else weighted_band(model, plain, None, curve, count, level),
    )


def weighted_band(
    model: ParametricModel,
    points: Floats,
    log_weights: Floats | None,
    curve: Callable[[slice, Parameters], Floats],
    count: int,
    level: float,
) -> Band:
    """Pointwise limits of a curve with `count` places. Without `log_weights`, all finite fits count alike."""
    shares = tails(check_share(level, "The level"))
    log_weights = np.where(np.isnan(points[:, 0]), -np.inf, 0.0) if log_weights is None else log_weights
    kept = np.flatnonzero(np.isfinite(log_weights))[:_MOST_DRAWS]
    parameters, weights = model.parameters(points[kept]), normalise(log_weights[kept])

    def work(_: int, part: slice) -> Floats:
        with np.errstate(all="ignore"):
            values = curve(part, parameters)
        order = np.argsort(values, axis=1)
        values, cumulative = np.take_along_axis(values, order, axis=1), np.cumsum(weights[order], axis=1)
        return np.array([sorted_quantile(values, cumulative, share) for share in shares])

    return Band(*np.hstack(list(map_chunks(work, count, width=kept.size))))
