"""Fitted curves of a GLM, with pointwise bands."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core import Band, Floats, InputError, check_share, map_chunks, normalise, sorted_quantile, tails
from .model import Parameters
from .polynomial import PolynomialCounts
from .regression import Regression
from .weighting import Posterior

_MOST_DRAWS = 20_000  # more would change a band by less than the width of its line


@dataclass(frozen=True, eq=False)
class FittedCurve:
    x: list[Any]  # numbers, or the names of categories
    estimate: Floats
    bayes: Band
    bootstrap: Band
    observed_x: list[Any]
    observed: Floats


def fitted_curve(posterior: Posterior, covariate: Any, level: float) -> FittedCurve:
    model = posterior.replications.model
    if not isinstance(model, Regression | PolynomialCounts):
        raise InputError(f"The {model.name} model has no fitted curve. Choose a regression.")
    x, rows = model.along(covariate)
    curves = _bands(posterior, lambda part, parameters: model.mean_at(rows[part], parameters), len(x), level)
    return FittedCurve(x, *curves, *model.observed_along(covariate))


def fdr_curve(posterior: Posterior, level: float) -> FittedCurve:
    model = posterior.replications.model
    if not isinstance(model, PolynomialCounts):
        raise InputError(f"The {model.name} model has no false discovery rate. Use PolynomialCounts.")
    z = model.centres
    curves = _bands(posterior, lambda part, parameters: np.fmin(model.fdr(z[part], parameters), 1), len(z), level)
    return FittedCurve(list(z), *curves, [], np.empty(0))


def _bands(
    posterior: Posterior, curve: Callable[[slice, Parameters], Floats], count: int, level: float
) -> tuple[Floats, Band, Band]:
    """The curve at the fit, and its Bayes and bootstrap bands."""
    model, plain = posterior.replications.model, posterior.replications.plain.points
    shares = tails(check_share(level, "The level"))

    def band(points: Floats, log_weights: Floats) -> Band:
        kept = np.flatnonzero(np.isfinite(log_weights))[:_MOST_DRAWS]
        parameters, weights = model.parameters(points[kept]), normalise(log_weights[kept])

        def work(_: int, part: slice) -> Floats:
            with np.errstate(all="ignore"):
                values = curve(part, parameters)
            order = np.argsort(values, axis=1)
            values, cumulative = np.take_along_axis(values, order, axis=1), np.cumsum(weights[order], axis=1)
            return np.array([sorted_quantile(values, cumulative, share) for share in shares])

        return Band(*np.hstack(list(map_chunks(work, count, width=kept.size))))

    with np.errstate(all="ignore"):
        estimate = curve(slice(None), model.parameters(model.fit))[:, 0]
    return (
        estimate,
        band(posterior.proposal.points, posterior.log_weights),
        band(plain, np.where(np.isnan(plain[:, 0]), -np.inf, 0.0)),
    )
