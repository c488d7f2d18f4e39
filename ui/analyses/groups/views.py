"""The answer and the tables of the Several groups page."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass

from engine import GroupComparison, Interval
from engine.core import Notes, warning
from ui.runtime import settings
from ui.runtime.jobs import run
from ui.runtime.recipe import Recipe, named
from ui.shared import answer, digits, looks, summary, text
from ui.shared.dirichlet_answer import UNBOUNDED
from ui.shared.dirichlet_prior import ChosenPrior, offer_to_drop
from ui.shared.looks import Look

from .controls import Grouping


@dataclass(frozen=True)
class Contrasts:
    """By the method that leads."""

    look: Look
    method: str  # in words
    centres: dict[Hashable, float]
    intervals: dict[Hashable, Interval]
    notes: Notes


def leading(grouping: Grouping, posterior: Recipe[GroupComparison], prior: ChosenPrior, level: float) -> Contrasts:
    """With no prior, intervals that cover; with one, the posterior's."""
    if prior.a:
        limits = named("contrasts", posterior.intervals(level, **grouping.contrasts))
        centres = {key: posterior.contrast(*grouping.pair(key)).median for key in run(limits)}
        intervals = {key: limits[key] for key in centres}
        look, method, notes = looks.METHODS["exact"], "exact Bayes (Hjort 1991)", (*prior.notes, *run(posterior).notes)
    else:
        estimates = named("contrasts", posterior.estimates(level, **grouping.contrasts))
        centres = {key: estimates[key].value for key in run(estimates)}
        intervals = {key: estimates[key].interval for key in centres}
        found = run(estimates).values()
        look, method = looks.ANSWER, " and ".join(dict.fromkeys(one.method_title for one in found))
        # A doubt about one group comes back with each of its contrasts.
        of_each_kind = {note.kind: note for one in reversed(found) for note in one.notes}
        left_out = [note for note in run(posterior).notes if note.kind in ("rows_left_out", "groups_left_out")]
        notes = (*left_out, *of_each_kind.values())
    for key, interval in intervals.items():
        for name, figure in (("estimate", centres[key]), ("lower limit", interval.low), ("upper limit", interval.high)):
            summary.keep(f"{grouping.title(key)}: {name}", figure)
    return Contrasts(look, method, run(centres), run(intervals), notes)


def lead(grouping: Grouping, found: Contrasts, prior: ChosenPrior, level: float) -> None:
    """Intervals that hold together still hold for the contrast that is picked out for being the clearest."""

    def clearness(key: Hashable) -> float:
        (low, high), centre = found.intervals[key], found.centres[key]
        arm = centre - low if centre > 0 else high - centre
        return abs(centre) / arm if 0 < arm < math.inf else 0.0

    key, count = max(found.centres, key=clearness), len(found.centres)
    clear = sum(not low <= 0 <= high for low, high in found.intervals.values())
    held = "hold together" if grouping.simultaneous else "hold one at a time"
    among = f"The clearest of {count} differences, whose intervals {held}; {clear or 'none'} of them "
    among += "leaves out 0. " if clear < 2 else "leave out 0. "
    notes = found.notes + grouping.notes
    if count > 1 and not grouping.simultaneous:
        picked = f"The clearest of {count} differences is likely to be overstated, and its interval ignores that."
        notes += (warning("many_comparisons", picked),)
        answer.offer("many_comparisons", "Make them hold together", settings.put("together"), True)
    offer_to_drop(prior)
    design = grouping.design
    answer.lead(
        f"difference in the {grouping.quantity} ({grouping.title(key)})",
        found.centres[key],
        found.intervals[key],
        level,
        how=f"{among * (count > 1)}By {found.method}." + f" With {design.words}, and no prior." * bool(design),
        unit=grouping.statistic.unit,
        beyond=UNBOUNDED,
        notes=notes,
    )
    widened = (
        "until that share of the draws lay in all at once (Besag et al. 1995)" if prior.a else "after Šidák (1967)"
    )
    answer.methods(
        f"The {grouping.quantity} was compared between {len(grouping.names)} {'' if design else 'independent '}groups. "
        + f"{design.methods} " * bool(design)
        + (f"Each had a Dirichlet process prior, {prior.words}. " if prior.a else "No prior was used. ")
        + f"The {digits.level_name(level)} intervals for the differences are by {found.method}"
        + (f", widened {widened}. " if grouping.simultaneous else ", with no allowance for their number. ")
        + "The chances of being the largest are the posterior's of Hjort (1991), which without a prior is the "
        "bootstrap of Rubin (1981). The bootstrap of Efron (1979) was drawn for comparison."
    )


def contrast_table(grouping: Grouping, found: Contrasts, rivals: Mapping[Look, Mapping[Hashable, Interval]]) -> None:
    def cells(key: Hashable) -> list[str]:
        centre, unit = found.centres[key], grouping.statistic.unit
        spelt = [
            digits.supported(centre, limits[key], unit=unit, beyond=UNBOUNDED)
            for limits in (found.intervals, *rivals.values())
        ]
        return [grouping.title(key), spelt[0][0], *(limits for _, limits in spelt)]

    header = ["Contrast", "Difference", found.look.title, *(look.title for look in rivals)]
    text.table(header, map(cells, found.centres), minor=range(3, len(header)))


def chances(grouping: Grouping, posterior: Recipe[GroupComparison], draws: int) -> None:
    def cells(label: Hashable) -> list[str]:
        share = summary.keep(f"{grouping.names[label]}: chance of being the largest", largest[label])
        rows = len(run(posterior).samples[label])
        return [grouping.names[label], f"{rows:,}", digits.percent(share, math.sqrt(share * (1 - share) / draws))]

    largest = named("largest", posterior.prob_largest())
    order = sorted(run(largest), key=run(largest).__getitem__, reverse=True)
    text.table(
        ["Group", "Rows", f"Chance that its {grouping.statistic.name} is the largest"],
        map(cells, order),
        footer="These are posterior probabilities. With few rows and no prior they are somewhat too sure.",
    )
