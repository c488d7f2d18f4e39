"""External accuracy: how much a Bayes estimate would vary over new data. Efron (2012), (6.3) to (6.9)."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..core import (
    Floats,
    InputError,
    Notes,
    Seed,
    check_choice,
    check_count,
    check_number,
    check_share,
    generator,
    info,
    map_chunks,
    sample,
    tails,
    warning,
    watching,
    with_warnings,
)
from .weighting import WeightedPosterior

METHODS = ("bootstrap", "jackknife")
_MOST_GROUPS = 500  # with more rows than this, the jackknife leaves out random groups of them
_STRAINED = 100


@dataclass(frozen=True)
class ExternalAccuracy:
    """Frequentist standard errors: how much each Bayes estimate would vary over new data.

    Attributes
    ----------
    mean, median, low, high : float
        Of the posterior mean, median and interval limits.
    probability : float or None
        Of P(θ > above), if a threshold was given.
    effective_size : float
        Of the weights (6.6), for a typical new data set.
    notes : tuple of Note
        What to know before relying on the result.

    References
    ----------
    Efron (2012), (6.3) to (6.9).

    Examples
    --------
    >>> round(bl.reweight(bl.Poisson(400), draws=2000, rng=1).external_accuracy().mean, -1)
    20.0
    """

    mean: float
    median: float
    low: float
    high: float
    probability: float | None
    effective_size: float
    notes: Notes

    def __repr__(self) -> str:
        errors = ", ".join(f"{name}={getattr(self, name):.3g}" for name in ("mean", "median", "low", "high"))
        return with_warnings(f"ExternalAccuracy({errors})", self.notes)


def standard_errors(
    posterior: WeightedPosterior,
    read: Callable[[Floats], Floats],
    order: np.ndarray,
    method: str,
    count: int,
    rng: Seed,
) -> tuple[Floats, float, Notes]:
    """Standard errors of the estimates that `read` makes from rows of weights on the points in `order`.

    With them come the typical effective size of those weights, and notes.
    """
    check_choice(method, "The method of external accuracy", METHODS)
    model, notes = posterior.replications.model, []
    rng = posterior.replications.seed + 1 if rng is None else rng
    others = _resampled(posterior, count, rng) if method == "bootstrap" else _left_out(posterior, rng)
    usable = np.isfinite(others).all(axis=1)
    if not usable.all():
        if method == "jackknife" or usable.sum() < 2:
            raise InputError(f"The {method} can't refit the model: it rests on too few rows. Add data or simplify it.")
        failed = f"{(~usable).sum()} of the {len(others)} new data sets have no finite fit and are left out."
        notes.append(info("failed_refits", failed))
    others, points, log_weights = others[usable], posterior.proposal.points[order], posterior.log_weights[order]
    ratio = model.log_likelihood_ratio(points)

    def work(_: int, rows: slice) -> Floats:
        logs = ratio(others[rows]) + log_weights
        weights = np.exp(logs - logs.max(axis=1, keepdims=True))
        weights /= weights.sum(axis=1, keepdims=True)
        return np.column_stack([1 / np.einsum("kb,kb->k", weights, weights), read(weights)])

    table = np.concatenate(list(map_chunks(work, len(others), width=2 * len(points))))
    worth, estimates = float(np.median(table[:, 0])), table[:, 1:]
    if worth < _STRAINED:
        notes.append(
            warning(
                "poor_weights",
                f"For a typical new data set the weights are worth only {worth:.0f} draws, so the {method}'s standard "
                "errors are rough. More draws would steady them.",
            )
        )
    # (6.4) and (6.9)
    factor = 1.0 if method == "bootstrap" else (len(others) - 1) / math.sqrt(len(others))
    return factor * estimates.std(axis=0, ddof=1), worth, tuple(notes)


def _resampled(posterior: WeightedPosterior, count: int, rng: Seed) -> Floats:
    model = posterior.replications.model

    def draw(stream: np.random.Generator, size: int) -> Floats:
        with np.errstate(all="ignore"):
            return model.sufficient(model.replicate(stream, size))

    with watching(None):
        return sample(draw, check_count(count, "The number of new data sets", at_least=2), width=model.width, rng=rng)


def _left_out(posterior: WeightedPosterior, rng: Seed) -> Floats:
    model = posterior.replications.model
    if model.observed is None or model.n < 3:
        raise InputError("The jackknife needs the data in three or more independent rows. Only the bootstrap applies.")
    return model.leave_out(generator(rng).permutation(model.n) % _MOST_GROUPS)


def external_accuracy(
    posterior: WeightedPosterior, values: Floats, method: str, level: float, above: float | None, count: int, rng: Seed
) -> ExternalAccuracy:
    shares = (0.5, *tails(check_share(level, "The level")))
    threshold = math.inf if above is None else check_number(above, "The threshold")
    order = np.argsort(values)
    order = order[np.isfinite(values[order] + posterior.log_weights[order])]
    ranked = values[order]
    centred, beyond = ranked - ranked[len(ranked) // 2], (ranked > threshold) * 1.0

    def read(weights: Floats) -> Floats:
        # Interpolated, since the jackknife would magnify the jumps of a step function.
        quantiles = [np.interp(shares, row, centred) for row in np.cumsum(weights, axis=1) - weights / 2]
        return np.column_stack([weights @ centred, quantiles, weights @ beyond])

    errors, worth, notes = standard_errors(posterior, read, order, method, count, rng)
    if method == "jackknife" and count != 200:
        notes += (warning("unused_argument", "draws= is ignored: the jackknife makes no new data sets."),)
    mean, median, low, high, probability = map(float, errors)
    notes = posterior.replications.model.notes + notes
    return ExternalAccuracy(mean, median, low, high, None if above is None else probability, worth, notes)
