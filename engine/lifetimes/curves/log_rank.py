"""The log-rank test that several groups share one hazard. Mantel (1966); Peto and Peto (1972)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from ...core import InputError, Notes, quoted, warning, with_warnings
from ...data import level_name
from ..columns import read_rows
from ..risk_sets import RiskSets

_FEW_EXPECTED = 5


@dataclass(frozen=True, eq=False, repr=False)
class LogRankTest:
    """Whether groups differ in their hazards.

    Attributes
    ----------
    statistic : float
        Chi-squared.
    df : int
        Its degrees of freedom: one less than the number of groups that are ever at risk beside another.
    p : float
        The chance of a statistic so large, if the groups shared one hazard.
    table : DataFrame
        A row for each group, with its ``size`` and its ``observed`` and ``expected`` events.
    notes : tuple of Note
        About the data and the test.

    References
    ----------
    Mantel (1966), Cancer Chemotherapy Reports 50, 163-170.

    Examples
    --------
    >>> table = bl.load_example("leukemia")
    >>> bl.log_rank(table["weeks"], table["relapse"], table["treatment"]).table["expected"].round(1).tolist()
    [19.3, 10.7]
    """

    statistic: float
    df: int
    p: float
    table: pd.DataFrame
    notes: Notes

    def __repr__(self) -> str:
        return with_warnings(f"LogRankTest(statistic={self.statistic:.4g}, df={self.df}, p={self.p:.3g})", self.notes)


def log_rank(
    time: Any, event: Any, group: Any, *, entry: Any = None, strata: Any = None, event_value: Any = None
) -> LogRankTest:
    """Test that groups share one hazard. It has most power where their hazards are proportional.

    Parameters
    ----------
    time : array_like
        The time to the event or to last contact, from 0 up.
    event : array_like or None
        Says whether each time ended in the event. With None, every time did.
    group : array_like
        Each row's group, of two to eight.
    entry : array_like, optional
        When each came under observation, on the same clock as `time`. They are at risk if entry < t ≤ time.
    strata : array_like, optional
        Each row's stratum. Groups are then compared only within strata.
    event_value : object or list, optional
        The value or values of `event` that mark the event. By default `event_coding` guesses.

    Returns
    -------
    LogRankTest

    References
    ----------
    Mantel (1966), Cancer Chemotherapy Reports 50, 163-170, with the hypergeometric variance for ties.

    Examples
    --------
    >>> table = bl.load_example("leukemia")
    >>> bl.log_rank(table["weeks"], table["relapse"], table["treatment"])
    LogRankTest(statistic=16.79, df=1, p=4.17e-05)
    """
    rows = read_rows(time, event=event, group=group, entry=entry, strata=strata)
    members, (flags, coded) = rows.members(), rows.flags(event_value)
    if len(members) < 2:
        raise InputError("The log-rank test needs at least two groups. Choose a group column with more values.")
    if not flags.any():
        raise InputError("There are no events, so there is nothing to test. Check which value marks the event.")
    layers = None if strata is None else pd.factorize(rows.columns["strata"])[0]
    risk_sets, order = rows.risk_sets(flags, strata=layers), RiskSets.order(rows.times, flags, layers)
    deaths, exposed = risk_sets.deaths, risk_sets.exposed
    shares = np.array([risk_sets.totals(own[order].astype(float)).exposed / exposed for own in members.values()])
    observed, expected = np.array([flags[own].sum() for own in members.values()]), shares @ deaths
    spread = deaths * (exposed - deaths) / np.maximum(exposed - 1, 1)
    sizes, directions = np.linalg.eigh(np.diag(shares @ spread) - (shares * spread) @ shares.T)
    known = sizes > 1e-11 * max(spread.sum(), 1)
    if not known.any():
        raise InputError("The groups are never at risk together when an event tells them apart, so there is no test.")
    statistic, df = float(np.sum(((observed - expected) @ directions[:, known]) ** 2 / sizes[known])), int(known.sum())
    counts = {"size": [own.sum() for own in members.values()], "observed": observed, "expected": expected}
    table, notes = pd.DataFrame(counts, index=list(members)), rows.notes + coded
    if expected.min() < _FEW_EXPECTED:
        text = (
            f"Group {quoted(level_name(table['expected'].idxmin()))} expects only {expected.min():.2g} events, so the "
            "log-rank test's p is rough."
        )
        notes += (warning("small_sample", text),)
    return LogRankTest(statistic, df, float(chdtrc(df, statistic)), table, notes)
