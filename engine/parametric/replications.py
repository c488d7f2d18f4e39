"""Parametric bootstrap replications, Efron (2012), (3.6): drawn once, and reweighted for any prior."""

from dataclasses import dataclass

import numpy as np

from ..core import (
    DEFAULT_DRAWS,
    Floats,
    InputError,
    Notes,
    Seed,
    cached_property,
    check_draws,
    info,
    sample,
    split_seed,
    warning,
    with_warnings,
)
from .model import JointPrior, ParametricModel
from .proposals import Proposal, finite_or_excluded, widened

MAX_CELLS = 50_000_000  # draws times parameters
BIASING_SHARE = 0.01  # failed fits are the most extreme ones, so this share is enough to move a 95% limit
# Stricter than the verdict on weights, since k is noisy and misses a heavy tail that the draws happen not to reach.
_LEAST_EFFICIENCY = 0.5
_LARGEST_K = 0.5  # above it the weights have no finite variance


@dataclass(frozen=True, eq=False, repr=False)
class Replications:
    """The fits to data sets simulated from a fitted model, as `replicate` returns them.

    Attributes
    ----------
    model : model
        The fitted model.
    plain : Proposal
        The replications themselves.
    seed : int
        For whatever further draws a result needs.

    References
    ----------
    Efron (2012), (3.6).

    Examples
    --------
    >>> bl.replicate(bl.Poisson(40), draws=1000, rng=1)
    Replications(1,000 of Poisson(n=1))
    """

    model: ParametricModel
    plain: Proposal
    seed: int

    def __repr__(self) -> str:
        return with_warnings(f"Replications({self.draws:,} of {self.model.summary})", self.notes)

    @property
    def draws(self) -> int:
        return len(self.plain.points)

    @cached_property
    def failed(self) -> int:
        """How many had no finite fit."""
        return int(np.isnan(self.plain.points[:, 0]).sum())

    @property
    def notes(self) -> Notes:
        if not self.failed or self.model.no_finite_fit:
            return self.model.notes
        share = self.failed / self.draws
        left_out = (
            f"{self.failed:,} of {self.draws:,} replications ({100 * share:.2g}%) have no finite fit, as their "
            "simulated data are separated, and are left out."
        )
        if share < BIASING_SHARE:
            return *self.model.notes, info("failed_refits", f"{left_out} They are too few to matter.")
        bias = "They are the most extreme ones, and enough to bias the raw bootstrap and BCa: don't trust those tails."
        return *self.model.notes, warning("undefined_draws", f"{left_out} {bias}")

    @cached_property
    def shortcoming(self) -> str | None:
        """Why the replications are a poor proposal whatever the prior, if they are."""
        if self.failed >= BIASING_SHARE * self.draws:
            return "too many of its fits fail"
        if self.model.coarse:
            return "with counts this small its replications lie on a coarse lattice"
        health = self.plain.health
        heavy = not health.light_tailed or (health.pareto_k or 0) > _LARGEST_K
        if heavy or health.effective_size < _LEAST_EFFICIENCY * self.draws:
            return "it seldom reaches the posterior's tails"
        return None

    @cached_property
    def widened(self) -> Proposal:
        """Fitted under Jeffreys' prior, and so shared by all priors that don't stray far from it."""
        return widened(JointPrior(self.model, "jeffreys"), self.draws, self.seed)


def check_size(model: ParametricModel, draws: int) -> int:
    if draws * model.dimension > MAX_CELLS:
        raise InputError(
            f"With {model.dimension:,} parameters the limit is {MAX_CELLS // model.dimension:,} draws. Use fewer."
        )
    return draws


def replicate(model: ParametricModel, *, draws: int = DEFAULT_DRAWS, rng: Seed = None) -> Replications:
    """Bootstrap replications of a model's fit, to pass to `reweight` with one prior after another.

    Parameters
    ----------
    model : model
        Such as `Normal`, `Correlation` or `PoissonRegression`.
    draws : int, default 10,000
        The number of replications.
    rng : int, numpy.random.Generator or None
        The seed. The same seed gives the same numbers.

    Returns
    -------
    Replications
        The fits to data sets simulated from the fitted model.

    References
    ----------
    Efron (2012), (3.6).

    Examples
    --------
    >>> replications = bl.replicate(bl.Normal([4, 6, 7, 9, 14]), draws=1000, rng=1)
    >>> [round(bl.reweight(replications, prior=prior).exact.median) for prior in ("jeffreys", "flat")]
    [8, 8]
    """
    if not isinstance(model, ParametricModel):
        raise InputError("The first argument must be a model, such as Normal(x) or Correlation(x, y).")
    draws = check_size(model, check_draws(draws))

    def draw(stream: np.random.Generator, size: int) -> Floats:
        with np.errstate(all="ignore"):
            points = model.replicate(stream, size)
            return np.column_stack([finite_or_excluded(model.log_conversion(points)), points])

    first, later = split_seed(rng, 2)
    if model.no_finite_fit:
        nothing = Proposal(model, np.full((draws, model.dimension), np.nan), np.full(draws, -np.inf))
        return Replications(model, nothing, later)
    drawn = sample(draw, draws, width=model.width, rng=first)
    if np.isfinite(drawn[:, 0]).sum() < 2:
        raise InputError("Hardly any replication has a finite fit. Use more draws, more data or a smaller model.")
    return Replications(model, Proposal(model, drawn[:, 1:], drawn[:, 0].copy()), later)
