"""The survival curve of one group, by any of the schemes of Hjort (1991), section 8."""

import math
from collections.abc import Callable
from typing import Any

from ...core import DEFAULT_DRAWS, InputError, Seed, check_choice, check_draws
from ..follow_up import FollowUp, clean_lifetimes
from ..prior import BetaProcessPrior
from ..schemes import BetaProcess, PoissonForm, Resampling, Scheme, Weird
from ..timeline import Steps, make_steps
from .classical import ClassicalCurves
from .random_curves import RandomCurves, SurvivalCurves

SCHEMES: dict[str, Callable[[Steps, FollowUp], Scheme]] = {
    "beta_process": BetaProcess,
    "weird_bayes": Weird,
    "resample": Resampling,
    "lo": BetaProcess,
    "weird": Weird,
    "poisson": PoissonForm,
    "efron": Resampling,
}
METHODS = (*SCHEMES, "kaplan_meier")
CURVE_PRIOR_METHODS = METHODS[:3]
_FEW_EVENTS = 5


def survival(
    time: Any,
    event: Any = None,
    *,
    method: str = "beta_process",
    prior: BetaProcessPrior | None = None,
    event_value: Any = None,
    draws: int = DEFAULT_DRAWS,
    rng: Seed = None,
) -> SurvivalCurves:
    """Draws of the survival curve behind right-censored times.

    `method` is "beta_process", "weird_bayes" or "resample", which use the prior (without one, c = 0), or "lo",
    "weird", "poisson", "efron" or "kaplan_meier", which don't. `event_value` is the value, or list of values, of
    `event` that marks the event; the usual codings are recognised without it.
    """
    data = clean_lifetimes(time, event, event_value)
    return curves_of(FollowUp.of(data.time, data.event), method, prior, draws, rng, data.notes)


def check_prior(prior: Any) -> None:
    if prior is not None and not isinstance(prior, BetaProcessPrior):
        raise InputError("The prior on the hazard must be a BetaProcessPrior, or None for no prior.")


def curves_of(
    follow_up: FollowUp,
    method: str,
    prior: BetaProcessPrior | None,
    draws: int,
    rng: Seed,
    notes: tuple[str, ...],
    where: str = "",
) -> SurvivalCurves:
    check_choice(method, "The method", METHODS)
    check_prior(prior)
    draws = check_draws(draws)
    steps = make_steps(follow_up, prior if method in CURVE_PRIOR_METHODS else None)
    if len(steps) == 0:
        raise InputError(
            f"There are no events{where}: all {follow_up.size:,} times are censored. Check which value marks the "
            "event. Without events only a proper prior gives an answer: the Beta process with c(t) above 0."
        )
    count = follow_up.event_count
    if count == 0:
        notes += (f"There are no events{where}, so every fall in the curve comes from the prior.",)
    elif count < _FEW_EVENTS:
        notes += (f"With only {count} event{'s' * (count > 1)}{where}, intervals can miss more often than stated.",)
    if method == "kaplan_meier":
        return ClassicalCurves.of(follow_up, draws, notes)
    end = math.inf
    if method == "resample":
        notes += (
            "Resampling from the Bayes estimate is the weaker approximation: it follows the posterior poorly under "
            "heavy censoring, and takes the prior as worth the largest value of c(t) throughout.",
        )
        # No resampled person is followed beyond a censored last observation.
        end = follow_up.last if follow_up.censored[-1] else end
    return RandomCurves.draw(method, follow_up, SCHEMES[method](steps, follow_up), draws, rng, notes, end)
