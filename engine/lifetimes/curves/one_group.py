"""The survival curve of one group, by any of the schemes of Hjort (1991), section 8."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from ...core import DEFAULT_DRAWS, InputError, Note, Notes, Seed, check_choice, check_draws, info, quoted, warning
from ..columns import read_lifetimes
from ..prior import BetaProcessPrior
from ..risk_sets import RiskSets
from ..schemes import BetaProcess, HazardScheme, PoissonForm, ResampledLifetimes, ResampledRows, Weird
from ..steps import HazardSteps, make_steps
from .beta_product import BetaProductCurves
from .classical import ClassicalCurves
from .doubts import conflict_notes, entry_notes, event_notes
from .random_curves import RandomCurves
from .result import SurvivalCurves

SCHEMES: dict[str, Callable[[HazardSteps, RiskSets], HazardScheme]] = {
    "beta_process": BetaProcess,
    "weird_bayes": Weird,
    "resample": ResampledLifetimes,
    "lo": BetaProcess,
    "weird": Weird,
    "poisson": PoissonForm,
    "efron": ResampledLifetimes,
}
METHODS = (*SCHEMES, "kaplan_meier", "beta_product")
CURVE_PRIOR_METHODS = METHODS[:3]


def survival(
    time: Any,
    event: Any = None,
    *,
    entry: Any = None,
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
    entry : array_like, optional
        When each came under observation, on the same clock as `time`. They are at risk if entry < t ≤ time.
        "resample" can't allow for that, and says so.
    method : str, default "beta_process"
        "beta_process", "weird_bayes" or "resample", which use the prior; or "lo", "weird", "poisson", "efron",
        "kaplan_meier" or "beta_product", which don't. Without a prior, "beta_product" covers best.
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
    groups, notes = read_lifetimes(time, event, event_value, entry=entry)
    check_events(groups, method, prior)
    return curves_of(groups[None], method, prior, draws, rng, notes)


def check_prior(prior: Any) -> None:
    if prior is not None and not isinstance(prior, BetaProcessPrior):
        raise InputError("The prior on the hazard must be a BetaProcessPrior, or None for no prior.")


def unused_prior(method: str) -> Note:
    return info("unused_argument", f"The method {quoted(method)} doesn't use the prior on the hazard.")


def check_events(groups: Mapping[Any, RiskSets], method: str, prior: BetaProcessPrior | None) -> None:
    """One group may lack events. Where all do, the wrong value has most likely been taken as the event."""
    check_choice(method, "The method", METHODS)
    check_prior(prior)
    used = prior if method in CURVE_PRIOR_METHODS else None
    if not any(one.event_count or len(make_steps(one, used)) for one in groups.values()):
        raise InputError(
            f"There are no events: all {sum(one.size for one in groups.values()):,} times are censored. Check which "
            "value marks the event. Without events only a proper prior gives an answer: the Beta process with c(t) "
            "above 0."
        )


def curves_of(
    risk_sets: RiskSets,
    method: str,
    prior: BetaProcessPrior | None,
    draws: int,
    rng: Seed,
    notes: Notes,
    where: str = "",
) -> SurvivalCurves:
    if prior is not None and method not in CURVE_PRIOR_METHODS:
        prior, notes = None, (*notes, unused_prior(method))
    if method == "resample" and risk_sets.entry is not None:
        raise InputError("Resampling from the Bayes estimate can't allow for delayed entry. Use the Beta process.")
    draws, steps = check_draws(draws), make_steps(risk_sets, prior)
    if method != "beta_product" or len(steps) == 0:  # its limits hold however few the events
        notes += event_notes(risk_sets, steps, where) + conflict_notes(risk_sets, steps, where)
    notes += entry_notes(risk_sets, steps, where)
    end = risk_sets.last if risk_sets.censored[-1] else math.inf
    if method not in SCHEMES or len(steps) == 0:  # with nothing to draw, every scheme gives Kaplan-Meier's level line
        kind = BetaProductCurves if method == "beta_product" else ClassicalCurves
        return kind(method, risk_sets, end, draws, notes, _where=where)
    if method == "resample":
        text = (
            "Resampling from the Bayes estimate is the weaker approximation: it follows the posterior poorly under "
            "heavy censoring, and takes the prior as worth the largest value of c(t) throughout."
        )
        notes += (warning("weak_approximation", text),)
    else:  # a prior can carry the others on, but no resampled person is followed beyond a censored last observation
        end = math.inf
    scheme = ResampledRows if method == "efron" and risk_sets.entry is not None else SCHEMES[method]
    return replace(RandomCurves.draw(method, risk_sets, scheme(steps, risk_sets), draws, rng, notes, end), _where=where)
