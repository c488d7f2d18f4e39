"""Choosing the points that carry the posterior, and weighting them."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import logsumexp

from ..core import (
    Floats,
    InputError,
    Notes,
    WeightHealth,
    check_choice,
    effective_size,
    info,
    normalise,
    pareto_smooth,
    warning,
    watching,
    weight_health,
)
from .misfit import conflict_notes
from .model import JointPrior
from .proposals import Proposal, widened
from .replications import Replications

PROPOSALS = ("auto", "plain", "widened")
WEIGHTS = ("raw", "truncated", "smoothed")
_LEAST_EFFICIENCY = 0.03  # below this share of the draws, a prior has moved the posterior off the proposal


@dataclass(frozen=True, eq=False)
class WeightedPosterior:
    """Weighted points. They serve every quantity of the model."""

    replications: Replications
    prior: JointPrior
    proposal: Proposal
    log_weights: Floats
    health: WeightHealth
    notes: Notes


def weigh(replications: Replications, prior: JointPrior, proposal: str, weights: str) -> WeightedPosterior:
    check_choice(proposal, "The proposal", PROPOSALS)
    check_choice(weights, "The treatment of the weights", WEIGHTS)
    if replications.model.no_finite_fit:
        if proposal == "plain":
            raise InputError("These data have no finite fit, and so no plain replications. Use the widened proposal.")
        chosen = (
            replications.widened if prior.name == "jeffreys" else widened(prior, replications.draws, replications.seed)
        )
        log_weights = chosen.log_weights(prior)
        return _judged(
            WeightedPosterior(replications, prior, chosen, log_weights, weight_health(log_weights), ()), weights
        )
    reason = replications.shortcoming if proposal == "auto" else None
    chosen = replications.widened if reason or proposal == "widened" else replications.plain
    log_weights = chosen.log_weights(prior)
    # The built-in priors have support that a new proposal can reach, even where no replication does.
    out_of_reach = proposal != "plain" and bool(prior.parts) and np.isneginf(log_weights).all()
    health = None if out_of_reach else chosen.health if prior.name == "jeffreys" else weight_health(log_weights)
    poor = health is None or not health.light_tailed or health.effective_size < _LEAST_EFFICIENCY * health.draws
    if health is None or (poor and proposal != "plain" and prior.name != "jeffreys"):
        reason = "this prior puts the weight on a few of its replications, so new points were drawn for it"
        chosen = widened(prior, replications.draws, replications.seed)
        log_weights = chosen.log_weights(prior)
        health = weight_health(log_weights)

    notes = []
    if chosen is not replications.plain:
        why = f"The plain bootstrap is a poor proposal here: {reason}. " if reason else ""
        use = "Bayes uses a widened, continuous proposal; the raw bootstrap and BCa use the plain replications."
        notes.append(info("widened_proposal", why + use))
    elif replications.model.coarse:
        lattice = "With counts this small the plain replications lie on a coarse lattice, and so does Bayes."
        notes.append(warning("coarse_lattice", lattice))
    return _judged(WeightedPosterior(replications, prior, chosen, log_weights, health, tuple(notes)), weights)


def _judged(posterior: WeightedPosterior, weights: str) -> WeightedPosterior:
    """With the verdicts on the prior and the weights, and the largest weights treated as asked."""
    log_weights, health = posterior.log_weights, posterior.health
    with watching(None):
        notes = [*posterior.notes, *conflict_notes(posterior.prior, posterior.proposal.points, log_weights)]
    if not health.good:
        notes.append(warning("poor_weights", health.verdict))
    if weights != "raw":
        log_weights = _truncated(log_weights) if weights == "truncated" else pareto_smooth(log_weights)[0]
        # The tail that k describes is still there, however its weights are trimmed.
        health = WeightHealth(health.draws, effective_size(normalise(log_weights)), health.pareto_k)
        trimmed = f"The largest weights are {weights}, which steadies the result at the cost of some bias."
        notes.append(info("trimmed_weights", trimmed))
    return replace(posterior, log_weights=log_weights, health=health, notes=tuple(notes))


def _truncated(log_weights: Floats) -> Floats:
    """Capped at √draws times the mean weight (Ionides 2008)."""
    return np.minimum(log_weights, logsumexp(log_weights) - math.log(log_weights.size) / 2)
