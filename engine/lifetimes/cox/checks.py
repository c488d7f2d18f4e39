"""Ways in which the Cox model can be wrong for the data."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import chdtrc
from scipy.stats import rankdata

from ...core import Floats, InputError, Notes, counted, listed, quoted, warning, with_warnings
from .exact import ExactPeak
from .forms import Ties
from .partial import CoefficientPrior, schoenfeld_residuals
from .rows import CoxData

_FALSE_ALARMS = 0.05  # of the check of proportional hazards, over all coefficients
_RARE_ALARMS = 0.01  # of each other check
_EVENTS_PER_COEFFICIENT = 5
_EVENTS_PER_LEVEL = 3
_FEWEST_TIMES = 3


@dataclass(frozen=True, eq=False, repr=False)
class ProportionalHazardsCheck:
    """A test, for each coefficient, that its hazard ratio stays the same over time.

    Attributes
    ----------
    table : DataFrame
        A row for each coefficient, with the test's ``statistic`` and ``p``.
    verdict : str
        The finding, in words.
    notes : tuple of Note
        A warning, if the check fails.

    References
    ----------
    Grambsch and Therneau (1994), Biometrika 81, 515-526.

    Examples
    --------
    >>> table = bl.load_example("leukemia")
    >>> fit = bl.cox(table, time="weeks", event="relapse", covariates=["treatment"])
    >>> bool(fit.proportional_hazards().table["p"].min() > 0.05)
    True
    """

    table: pd.DataFrame
    verdict: str
    notes: Notes

    def __repr__(self) -> str:
        return with_warnings(f"ProportionalHazardsCheck(smallest p={self.table['p'].min():.3g})", self.notes)


def check_proportional_hazards(peak: ExactPeak) -> ProportionalHazardsCheck:
    if not _spread_out(peak):
        raise InputError("The check of proportional hazards needs events at three or more different times.")
    statistic = _trends(peak)
    table = pd.DataFrame({"statistic": statistic, "p": chdtrc(1, statistic)}, index=list(peak.data.design.names))
    notes = _trend_notes(peak, statistic)
    passed = "No coefficient shows a clear change over time. With few events, one can hide."
    return ProportionalHazardsCheck(table, notes[0] if notes else passed, notes)


def _spread_out(peak: ExactPeak) -> bool:
    return np.unique(peak.data.risk_sets.event_times).size >= _FEWEST_TIMES


def _trends(peak: ExactPeak) -> Floats:
    """Score tests that a coefficient drifts with the midrank of time. Tied events enter together, so in no order."""
    risk_sets = peak.data.risk_sets
    if risk_sets.nested and not Ties.of(risk_sets).heavy:
        # Grambsch and Therneau's test. It gives every event the same information, which heavy ties, strata and
        # delayed entry make untrue.
        (beta, covariance), ranks = peak.efron, np.repeat(peak.clock[:, 1], risk_sets.deaths)
        slopes = ranks @ schoenfeld_residuals(peak.data, beta) @ covariance
        return slopes**2 / np.diag(covariance) / np.mean(ranks**2)
    scores, bends = peak.expansion
    middle = bends[:, 1] / bends[:, 0].clip(1e-9)
    return (scores[:, 1] - middle * scores[:, 0]) ** 2 / (bends[:, 2] - middle * bends[:, 1]).clip(1e-4)


def _trend_notes(peak: ExactPeak, statistic: Floats) -> Notes:
    p = chdtrc(1, statistic)
    if p.min() >= _FALSE_ALARMS / p.size:
        return ()
    names = tuple(name for name, own in zip(peak.data.design.names, p, strict=True) if own < _FALSE_ALARMS)
    text = (
        f"The hazards are not proportional: the effect of {listed(map(quoted, names))} seems to change over time "
        f"({_in_words(p.min())}). Read such a hazard ratio as an average over the follow-up."
    )
    return (warning("non_proportional_hazards", text),)


def _in_words(p: float) -> str:
    return "p under 0.001" if p < 0.001 else f"p = {p:.2g}"


def _bend_notes(peak: ExactPeak) -> Notes:
    """A score test, for each measured covariate, of a term that is quadratic in its rank."""
    data, plain = peak.data, peak.data.uncentred
    own = [len(term) == 1 for term in data.design.terms]
    measured = [j for j, column in enumerate(plain.T) if np.unique(column[:: 1 + len(column) // 5000]).size > 2]
    measured = [j for j in measured if own[j]]  # a bend in a product says nothing of either covariate
    if not measured:
        return ()
    bowls = np.square(rankdata(plain[:, measured], axis=0) / (len(data.z) + 1) - 0.5)
    bowls -= bowls.mean(axis=0)
    bowls -= data.z @ np.linalg.solve(data.z.T @ data.z, data.z.T @ bowls)
    moves = np.diag(1 / bowls.std(axis=0).clip(1e-6) / np.sqrt(data.risk_sets.event_count))
    scores, bends = peak.differences(bowls, moves)
    p = chdtrc(1, scores[:, 0] ** 2 / bends[:, 0].clip(1e-2))
    if p.min() >= _RARE_ALARMS / p.size:
        return ()
    text = (
        f"The log hazard doesn't follow a straight line in {quoted(data.design.names[measured[p.argmin()]])} "
        f"({_in_words(p.min())}), so one ratio per unit misleads. Look for stray values, or transform it."
    )
    return (warning("lack_of_fit", text),)


def _conflict_notes(peak: ExactPeak, prior: CoefficientPrior) -> Notes:
    p = chdtrc(1, (peak.beta - prior.mean) ** 2 * prior.precision / (1 + prior.precision * peak.errors**2))
    if p.min() >= _RARE_ALARMS / p.size:
        return ()
    j = p.argmin()
    text = (
        f"The prior on β is at odds with the data, which put β for {quoted(peak.data.design.names[j])} near "
        f"{peak.beta[j] / peak.data.scale[j]:.2g}. Check its mean and sd: they are per unit of the covariate."
    )
    return (warning("prior_conflict", text),)


def model_notes(peak: ExactPeak, prior: CoefficientPrior) -> Notes:
    trend = _trend_notes(peak, _trends(peak)) if _spread_out(peak) else ()
    return trend + _bend_notes(peak) + _conflict_notes(peak, prior)


def event_notes(data: CoxData) -> Notes:
    events, count = data.risk_sets.event_count, data.z.shape[1]
    if events < _EVENTS_PER_COEFFICIENT * count:
        text = f"With {counted(events, 'event')} for {counted(count, 'coefficient')}, the data say little"
        return (warning("small_sample", f"{text}: intervals can miss more often than stated."),)
    z = data.uncentred
    failing, low, high = z[data.risk_sets.failed], z.min(axis=0), z.max(axis=0)
    twofold = ((z == low) | (z == high)).all(axis=0)
    thin = twofold & (np.minimum((failing == low).sum(axis=0), (failing == high).sum(axis=0)) < _EVENTS_PER_LEVEL)
    names = tuple(name for name, is_thin in zip(data.design.names, thin, strict=True) if is_thin)
    which = listed(map(quoted, names))
    text = f"For {which}, one side has fewer than {_EVENTS_PER_LEVEL} events, so that hazard ratio is rough."
    return (warning("small_sample", text),) if names else ()
