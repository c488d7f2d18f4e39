"""Ways in which a curve, or a figure read from it, can mislead."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import stats

from ...core import Draws, Notes, counted, info, quoted, warning
from ...data import level_name
from ..risk_sets import RiskSets
from ..steps import HazardSteps

FEW = 5  # events, or people at risk
_CONFLICT = 0.005  # in each tail
_SLIGHT = 0.01  # a prior worth less than this share of the people can't do much harm
_LIMIT_SHARE = 0.025  # of the draws: enough to set the limit of a 95% interval


def event_notes(risk_sets: RiskSets, steps: HazardSteps, where: str) -> Notes:
    count = risk_sets.event_count
    if count == 0:
        so = "every fall in the curve comes from the prior"
        if len(steps) == 0:
            so = f"its curve stays at 1 until time {risk_sets.last:g}. Only the beta product's limits allow for a fall"
        return (warning("no_events", f"There are no events{where}, so {so}."),)
    text = f"With only {counted(count, 'event')}{where}, intervals can miss more often than stated."
    return (warning("small_sample", text),) if count < FEW else ()


def entry_notes(risk_sets: RiskSets, steps: HazardSteps, where: str) -> Notes:
    """What delayed entry hides: the time before anyone enters, later gaps, and events among the first few."""
    if risk_sets.entry is None:
        return ()
    notes: Notes = ()
    first, gaps = risk_sets.first, risk_sets.gaps()
    unseen = float(steps.guess[steps.stop <= first].sum())
    if unseen > _SLIGHT:
        text = (
            f"Nobody{where} is at risk before time {first:g}, so the prior alone ends {-100 * np.expm1(-unseen):.0f}%"
        )
        notes += (warning("nobody_at_risk", f"{text} of lives by then, and every later figure rests on that."),)
    elif first > 0:
        text = f"Nobody{where} is at risk before time {first:g}, so the figures are for those who last until then."
        notes += (info("conditional_curve", text),)
    if gaps.size:
        more = f" (and in {counted(len(gaps) - 1, 'later gap')})" if len(gaps) > 1 else ""
        text = (
            f"Nobody{where} is at risk between times {gaps[0, 0]:g} and {gaps[0, 1]:g}{more}. Events there can't be "
            "seen, so the data don't determine the curve from then on."
        )
        notes += (warning("nobody_at_risk", text),)
    exposed = risk_sets.exposed
    later = np.maximum.accumulate(risk_sets.risk[::-1])[::-1][risk_sets.events > 0]
    emptied = (exposed == risk_sets.deaths) & (risk_sets.event_times < risk_sets.last)
    thin = emptied if emptied.any() else (exposed < FEW) & (later >= 2 * FEW)
    if thin.any():
        effect = "takes the curve to 0 for all who enter later" if emptied.any() else "weighs on the whole later curve"
        text = (
            f"An event at time {risk_sets.event_times[thin][0]:g}{where}, with only {exposed[thin][0]} at risk, "
            f"{effect}. Start the curve later, among those who last until then."
        )
        notes += (warning("few_at_risk", text),)
    return notes


def uneven_entry_notes(groups: Mapping[Any, RiskSets]) -> Notes:
    """A group that is first seen after others have had events is spared the risk of that time."""
    level, latest = max(groups.items(), key=lambda item: item[1].first)
    hazards = [np.sum((one.deaths / one.exposed)[one.event_times <= latest.first]) for one in groups.values()]
    if max(hazards) < _SLIGHT:
        return ()
    text = (
        f"Nobody in group {quoted(level_name(level))} is at risk before time {latest.first:g}, when another group "
        "has already had events. The curves start from different times, which flatters that group."
    )
    return (warning("nobody_at_risk", text),)


def conflict_notes(risk_sets: RiskSets, steps: HazardSteps, where: str) -> Notes:
    """The events that the prior expects, against those seen: in the earlier and the later half, and in all.

    The count is taken as negative binomial, with the variance that chance and the prior's own doubt give it.
    """
    if steps.weight.max(initial=0) < _SLIGHT * risk_sets.size:
        return ()
    early, means = steps.stop <= risk_sets.middle, steps.risk * steps.guess
    periods = {
        "": early | ~early,
        f" up to time {risk_sets.middle:g}": early,
        f" after time {risk_sets.middle:g}": ~early,
    }
    for when, period in periods.items():
        rows = period & (steps.weight > 0)
        seen, expected = int(steps.events[rows].sum()), means[rows].sum()
        if expected > 0:
            extra = np.sum((means * steps.risk / (steps.weight + 1))[rows]) / expected
            shape = expected / extra, 1 / (1 + extra)
            if min(stats.nbinom.cdf(seen, *shape), stats.nbinom.sf(seen - 1, *shape)) < _CONFLICT:
                text = (
                    f"The prior is at odds with the data{where}: it expects about {expected:,.3g} events{when}, and "
                    f"there were {seen:,}. The answer is a compromise that may fit neither; check the guess and c(t)."
                )
                return (warning("prior_conflict", text),)
    return ()


def time_notes(risk_sets: RiskSets, t: float, draws: Draws, where: str, safer: str = "The beta product's") -> Notes:
    """For a figure that is read at time t. `safer` names the limits that always have a width."""
    left = int(risk_sets.at_risk(t))
    if t > 0 and draws.sd == 0:
        text = f"At time {t:g} the interval{where} has no width, which overstates what the data show."
        return (warning("no_spread", f"{text} {safer} limits allow for that."),)
    if 0 < left < FEW and (risk_sets.entry is not None or risk_sets.censored[risk_sets.times < t].any()):
        text = f"Only {left} {'is' if left == 1 else 'are'} still at risk{where} at time {t:g}"
        return (warning("few_at_risk", f"{text}, so one event would move the curve far. An earlier time is safer."),)
    return ()


def prior_share_notes(risk_sets: RiskSets, t: float, share: float, of: str, where: str) -> Notes:
    text = (
        f"Time {t:g} is past the data{where}, which end at {risk_sets.last:g}. From there the curve is the prior's "
        f"alone, and that part makes {100 * share:.3g}% of {of}."
    )
    return (warning("past_the_data", text),)


def quantile_notes(risk_sets: RiskSets, p: float, draws: Draws, lowest: float | None, where: str) -> Notes:
    """`lowest` is where the data's own curve ends, if that is short of the quantile."""
    name, values = "median" if p == 0.5 else f"{100 * p:g}% quantile", draws.values
    missed, past = np.isinf(values).mean(), np.mean(values > risk_sets.last)
    notes: Notes = ()
    why = "." if lowest is None else f": the Kaplan-Meier curve ends at {lowest:.3g}."
    unreached = lowest is not None or (draws.estimate or 0) > risk_sets.last
    if past > missed and (unreached or past > _LIMIT_SHARE):
        text = f"In {100 * past:.3g}% of the draws the {name}{where} lies past the data, where the prior alone sets it."
        fact = f"The {name}{where} is not reached in the data{why} " * unreached
        notes += (warning("past_the_data", fact + text),)
    elif unreached:
        notes += (info("not_reached", f"The {name}{where} is not reached{why}"),)
    if missed and draws.law is None:
        text = (
            f"The {name}{where} is not reached in {100 * missed:.3g}% of the draws: their curves end above {1 - p:g}. "
            "They count as later than every other draw."
        )
        notes += (info("not_reached", text),)
    return notes
