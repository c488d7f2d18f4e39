"""Time cut into steps, on each of which the hazard's increment is independent of the others.

A step is an event time, or a short stretch between observed times on which the prior moves the curve.
"""

from dataclasses import dataclass

import numpy as np

from ..core import Bools, Floats, InputError, Ints
from .prior import BetaProcessPrior
from .risk_sets import RiskSets

PAST_THE_DATA = 1.25  # the even knots reach this multiple of the last time
_TAIL_HAZARD = 20.0  # the prior is followed until it has cut survival by a further factor of e^20
_MOST_STRATA = 200  # under a prior, which gives each of them its own knots


@dataclass(frozen=True, eq=False)
class HazardSteps:
    start: Floats
    stop: Floats  # equal to the start, for an event time
    risk: Ints  # Y
    events: Ints  # ΔN
    weight: Floats  # c
    guess: Floats  # ΔA0
    end: float  # nothing is known after this
    breaks: Floats  # where c(t) jumps
    strata: Ints | None = None  # of each step, where there are strata and a prior

    def __len__(self) -> int:
        return self.start.size

    @property
    def is_event(self) -> Bools:
        return self.events > 0


def make_steps(
    risk_sets: RiskSets, prior: BetaProcessPrior | None, *, knots: int = 512, tail: bool = True
) -> HazardSteps:
    """The steps in order of stratum and time. With `tail`, a prior is followed past the data."""
    times, events, risk = risk_sets.event_times, risk_sets.deaths, risk_sets.exposed
    if prior is None:
        none = np.zeros(times.size)
        return HazardSteps(times, times, risk, events, none, none, risk_sets.last, np.empty(0))
    if risk_sets.strata is not None:
        return _stratified(risk_sets, int(risk_sets.strata[-1]) + 1, prior, knots, tail)

    edges = _edges(risk_sets, prior, knots, tail)
    weight, guess = prior.weight((edges[:-1] + edges[1:]) / 2), np.diff(prior.hazard(edges)).clip(0)
    # Past the data, a stretch on which the prior has no weight leaves the curve unknown from there on.
    unknown = (edges[:-1] >= risk_sets.last) & (weight == 0)
    end = float(edges[unknown.argmax()] if unknown.any() else edges[-1])
    moving = np.flatnonzero((weight * guess > 0) & (edges[:-1] < end))
    start, stop = edges[moving], edges[moving + 1]
    places = np.searchsorted(start, times)
    return HazardSteps(
        np.insert(start, places, times),
        np.insert(stop, places, times),
        np.insert(risk_sets.at_risk(stop), places, risk),
        np.insert(np.zeros(moving.size, int), places, events),
        np.insert(weight[moving], places, prior.weight(times)),
        np.insert(guess[moving], places, 0),
        end,
        prior.breaks,
    )


def _stratified(risk_sets: RiskSets, count: int, prior: BetaProcessPrior, knots: int, tail: bool) -> HazardSteps:
    """Each stratum has the same prior, independently."""
    if count > _MOST_STRATA:
        raise InputError(
            f"A prior on the baseline can serve up to {_MOST_STRATA} strata, and there are {count:,}. "
            "Use a method without one."
        )
    parts = [make_steps(risk_sets.stratum(number)[0], prior, knots=knots, tail=tail) for number in range(count)]
    names = ("start", "stop", "risk", "events", "weight", "guess")
    joined = {name: np.concatenate([getattr(part, name) for part in parts]) for name in names}
    strata = np.repeat(np.arange(count), [len(part) for part in parts])
    return HazardSteps(**joined, end=min(part.end for part in parts), breaks=prior.breaks, strata=strata)


def _edges(risk_sets: RiskSets, prior: BetaProcessPrior, knots: int, tail: bool) -> Floats:
    """The observed times, with enough knots between them that c(t) and the guess's hazard are level on each stretch."""
    reach = risk_sets.last * (PAST_THE_DATA if tail else 1)
    hazards = np.geomspace(1e-3, _TAIL_HAZARD, knots // 2)
    if tail:
        hazards = np.r_[hazards, prior.hazard(risk_sets.last) + hazards]
    with np.errstate(all="ignore"):
        guessed = prior.base.isf(np.exp(-hazards))
    guessed = guessed[(guessed > 0) & (guessed < 1e150)]
    horizon = guessed.max(initial=reach) if tail else reach
    observed = risk_sets.times if risk_sets.entry is None else np.r_[risk_sets.times, risk_sets.entry]
    edges = np.unique(np.r_[np.linspace(0, reach, knots + 1), guessed, prior.breaks, observed])
    return edges[edges <= horizon]
