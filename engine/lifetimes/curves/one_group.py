"""The survival curve of one group, by any of the schemes of Hjort (1991), section 8."""

import math
from collections.abc import Callable
from typing import Any

from ...core import DEFAULT_DRAWS, InputError, Notes, Seed, check_choice, check_draws, warning
from ..columns import read_lifetimes
from ..prior import BetaProcessPrior
from ..risk_sets import RiskSets
from ..schemes import BetaProcess, HazardScheme, PoissonForm, ResampledLifetimes, Weird
from ..steps import HazardSteps, make_steps
from .classical import ClassicalCurves
from .random_curves import RandomCurves, SurvivalCurves

SCHEMES: dict[str, Callable[[HazardSteps, RiskSets], HazardScheme]] = {
    "beta_process": BetaProcess,
    "weird_bayes": Weird,
    "resample": ResampledLifetimes,
    "lo": BetaProcess,
    "weird": Weird,
    "poisson": PoissonForm,
    "efron": ResampledLifetimes,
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

    Parameters
    ----------
    time : array_like
        The time to the event or to last contact, from 0 up.
    event : array_like, optional
        Says whether each time ended in the event. With None, every time did.
    method : str, default "beta_process"
        "beta_process", "weird_bayes" or "resample", which use the prior; or "lo", "weird", "poisson", "efron" or
        "kaplan_meier", which don't.
    prior : BetaProcessPrior, optional
        Without one, c = 0.
    event_value : object or list, optional
        The value or values of `event` that mark the event. By default `event_coding` guesses.
    draws : int, default 10000
        The number of curves drawn.
    rng : int or numpy.random.Generator, optional
        The seed.

    Returns
    -------
    SurvivalCurves

    References
    ----------
    Hjort (1991), section 8: (8.7), (8.8), (8.10) and (8.11). Kim and Lee (2003), section 2.4.

    Examples
    --------
    >>> curves = bl.survival([2, 4, 6, 8], [1, 0, 1, 0], method="lo", draws=500, rng=1)
    >>> round(curves.at(6).estimate, 3)
    0.375
    """
    groups, notes = read_lifetimes(time, event, event_value)
    return curves_of(groups[None], method, prior, draws, rng, notes)


def check_prior(prior: Any) -> None:
    if prior is not None and not isinstance(prior, BetaProcessPrior):
        raise InputError("The prior on the hazard must be a BetaProcessPrior, or None for no prior.")


def curves_of(
    risk_sets: RiskSets,
    method: str,
    prior: BetaProcessPrior | None,
    draws: int,
    rng: Seed,
    notes: Notes,
    where: str = "",
) -> SurvivalCurves:
    check_choice(method, "The method", METHODS)
    check_prior(prior)
    draws = check_draws(draws)
    steps = make_steps(risk_sets, prior if method in CURVE_PRIOR_METHODS else None)
    if len(steps) == 0:
        raise InputError(
            f"There are no events{where}: all {risk_sets.size:,} times are censored. Check which value marks the "
            "event. Without events only a proper prior gives an answer: the Beta process with c(t) above 0."
        )
    count = risk_sets.event_count
    if count == 0:
        notes += (
            warning("no_events", f"There are no events{where}, so every fall in the curve comes from the prior."),
        )
    elif count < _FEW_EVENTS:
        text = f"With only {count} event{'s' * (count > 1)}{where}, intervals can miss more often than stated."
        notes += (warning("small_sample", text),)
    if method == "kaplan_meier":
        return ClassicalCurves.of(risk_sets, draws, notes)
    end = math.inf
    if method == "resample":
        text = (
            "Resampling from the Bayes estimate is the weaker approximation: it follows the posterior poorly under "
            "heavy censoring, and takes the prior as worth the largest value of c(t) throughout."
        )
        notes += (warning("weak_approximation", text),)
        # No resampled person is followed beyond a censored last observation.
        end = risk_sets.last if risk_sets.censored[-1] else end
    return RandomCurves.draw(method, risk_sets, SCHEMES[method](steps, risk_sets), draws, rng, notes, end)
