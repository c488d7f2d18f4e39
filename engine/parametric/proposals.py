"""Points to be weighted, and the widened proposal of Efron (2012), (4.16).

The paper's proposal is a normal with an expanded covariance. Here it is a Student t, whose tails outlast the
posterior's, moved and stretched by pilot runs until it covers the posterior.
"""

from dataclasses import dataclass

import numpy as np

from ..core import (
    PILOT_DRAWS,
    Floats,
    StudentProposal,
    WeightHealth,
    cached_property,
    split_seed,
    track,
    watching,
    weight_health,
)
from .model import JointPrior, ParametricModel

_ROUNDS = 60
_NEGLIGIBLE = 30  # in log weight


@dataclass(frozen=True, eq=False)
class Proposal:
    """Parameter values that are ready to be weighted: bootstrap replications, or draws from a widened proposal.

    Attributes
    ----------
    model : model
        The fitted model.
    points : ndarray
        A row for each draw, in coordinates where the fit is zero and the information the identity.
        ``model.parameters(points)`` gives the parameters by name.
    log_conversion : ndarray
        The log weights under Jeffreys' prior.

    References
    ----------
    Efron (2012), (3.7) and (4.16).

    Examples
    --------
    >>> plain = bl.replicate(bl.Poisson(400), draws=1000, rng=1).plain
    >>> plain.points.shape, plain.health.good
    ((1000, 1), True)
    """

    model: ParametricModel
    points: Floats
    log_conversion: Floats
    _log_flat: Floats | None = None  # the log weights under a flat prior, for points where Jeffreys' may underflow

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
        if self._log_flat is not None:
            return finite_or_excluded(self._log_flat + prior.log_density(self.points))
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
    model, chart = prior.model, prior.model.chart(prior)

    def proposal_at(points: Floats, log_density: Floats) -> Proposal:
        with np.errstate(all="ignore"):
            if chart is not None:
                points, log_jacobian = chart(points)
                log_density = log_density - log_jacobian
            terms = (model.log_likelihood, model.log_jeffreys, model.log_jacobian)
            likelihood, jeffreys, jacobian = (model.evaluate(term, points) for term in track(terms, (1, 2, 0.1)))
            log_flat = finite_or_excluded(likelihood + jacobian - log_density) if model.no_finite_fit else None
            return Proposal(model, points, finite_or_excluded(likelihood + jeffreys + jacobian - log_density), log_flat)

    def weigh(points: Floats, log_density: Floats) -> Floats:
        pilot = proposal_at(points, log_density)
        with watching(None):
            return pilot.log_weights(prior)

    *pilot_seeds, final_seed = split_seed(seed, _ROUNDS + 1)
    # In many dimensions, heavy tails on every draw would waste most of them.
    student = StudentProposal(model.fit[0], np.eye(model.dimension), 4 + model.dimension, heavy_share=0.3)
    for stage in track(("pilots", "final"), (2 * PILOT_DRAWS, draws)):
        if stage == "pilots":
            student = student.tuned(weigh, pilot_seeds)
        else:
            proposal = proposal_at(*student.place(student.many_variates(draws, final_seed)))
    return proposal
