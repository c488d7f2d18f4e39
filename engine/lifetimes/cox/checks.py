"""What to know before trusting a Cox fit: how heavy the ties are, and whether the hazards are proportional."""

import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...core import InputError, Notes, info
from ..risk_sets import RiskSets
from .partial import CoefficientPrior, listed, maximise
from .rows import CoxData

_HEAVY_TIES = 0.03
_MOST_CHECKED_ROWS = 5000


@dataclass(frozen=True)
class Ties:
    """How heavy the ties among the event times are.

    Breslow's approximation errs with the share of a risk set that fails together, not with the count of ties.

    Attributes
    ----------
    tied_share : float
        Of the events, those that share their time with another.
    risk_share : float
        Of the others at risk at an event, those who fail with it, on average.

    References
    ----------
    Kim and Lee (2003), section 3.

    Examples
    --------
    >>> table = bl.load_example("leukemia")
    >>> fit = bl.cox(table, time="weeks", event="relapse", covariates=["treatment"])
    >>> round(fit.ties.risk_share, 3), fit.ties.heavy
    (0.055, True)
    """

    tied_share: float
    risk_share: float

    @classmethod
    def of(cls, follow_up: RiskSets) -> "Ties":
        """Measure the ties in these risk sets."""
        events, total = follow_up.events, max(follow_up.event_count, 1)
        together = events * (events - 1.0) / np.maximum(follow_up.risk - 1, 1)
        return cls(float(events[events > 1].sum() / total), float(together.sum() / total))

    @property
    def heavy(self) -> bool:
        """Whether `risk_share` is 3% or more."""
        return self.risk_share >= _HEAVY_TIES

    @property
    def verdict(self) -> str:
        """What the ties mean for the choice of form, in words."""
        if self.tied_share == 0:
            return "No two events share a time, so ties give no reason to prefer one form."
        facts = (
            f"{100 * self.tied_share:.3g}% of the events share their time with another, and on average "
            f"{100 * self.risk_share:.2g}% of the others at risk fail at the same time"
        )
        if self.heavy:
            return (
                f"Ties are heavy: {facts}. Trust the binomial form, which is exact with ties; the Poisson form and "
                "Breslow's estimate shrink β towards 0."
            )
        return f"Ties matter little here: {facts}. That is too few to set the forms far apart."


@dataclass(frozen=True, eq=False)
class ProportionalHazardsCheck:
    """A test, for each coefficient, that its hazard ratio stays the same over time.

    Attributes
    ----------
    table : DataFrame
        A row for each coefficient, with the test's ``statistic`` and ``p``.
    verdict : str
        The finding, in words.
    notes : tuple of Note
        About the check.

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


def check_proportional_hazards(data: CoxData) -> ProportionalHazardsCheck:
    """lifelines' test of the scaled Schoenfeld residuals against the rank of time."""
    from lifelines import CoxPHFitter  # slow to import
    from lifelines.exceptions import ConvergenceError
    from lifelines.statistics import proportional_hazard_test

    if data.risk_sets.deaths.size < 3:
        raise InputError("The check of proportional hazards needs events at three or more different times.")
    size, count = data.z.shape
    start = maximise(data, CoefficientPrior.flat(count), efron=True).beta
    rows, notes = np.arange(size), []
    if size > _MOST_CHECKED_ROWS:
        rows = np.sort(np.random.default_rng(0).choice(size, _MOST_CHECKED_ROWS, replace=False))
        notes.append(
            info("subsample", f"The check uses {_MOST_CHECKED_ROWS:,} of the {size:,} rows, picked at random.")
        )
    times = np.repeat(data.risk_sets.times, data.risk_sets.events + data.risk_sets.censored)
    # lifelines is given names of our own, so that it never parses the user's.
    names = [f"z{index:02}" for index in range(count)]
    frame = pd.DataFrame(data.z[rows], columns=names).assign(time=times[rows], event=data.risk_sets.failed[rows])
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            fitter = CoxPHFitter().fit(frame, "time", "event", initial_point=start)
            summary = proportional_hazard_test(fitter, frame, time_transform="rank").summary.loc[names]
    except (ConvergenceError, np.linalg.LinAlgError, ValueError):
        summary = None
    if summary is None or summary["p"].isna().any():
        raise InputError("The check of proportional hazards can't be computed on so few events. Remove covariates.")
    table = pd.DataFrame(
        {"statistic": summary["test_statistic"].to_numpy(), "p": summary["p"].to_numpy()}, index=list(data.design.names)
    )
    doubtful = tuple(table.index[table["p"] < 0.05])
    verdict = "No coefficient shows a clear change over time (every p is 0.05 or more). With few events, one can hide."
    if doubtful:
        verdict = (
            f"The effect of {listed(doubtful)} seems to change over time (p below 0.05), so read its hazard ratio as "
            "an average over the follow-up."
        )
    return ProportionalHazardsCheck(table, verdict, tuple(notes))
