"""What to know before trusting a Cox fit: how heavy the ties are, and whether the hazards are proportional."""

import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...core import InputError
from ..follow_up import FollowUp
from .partial import CoefficientPrior, listed, maximise
from .rows import CoxData

_HEAVY_TIES = 0.03
_MOST_CHECKED_ROWS = 5000


@dataclass(frozen=True)
class Ties:
    """Breslow's approximation errs with the share of a risk set that fails together, not with the count of ties."""

    tied_share: float  # of the events, those that share their time with another
    risk_share: float  # of the others at risk at an event, those who fail with it, on average

    @classmethod
    def of(cls, follow_up: FollowUp) -> "Ties":
        events, total = follow_up.events, max(follow_up.event_count, 1)
        together = events * (events - 1.0) / np.maximum(follow_up.risk - 1, 1)
        return cls(float(events[events > 1].sum() / total), float(together.sum() / total))

    @property
    def heavy(self) -> bool:
        return self.risk_share >= _HEAVY_TIES

    @property
    def verdict(self) -> str:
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
class ProportionalHazards:
    """`table` has a row for each coefficient, with the test's statistic and p-value."""

    table: pd.DataFrame
    verdict: str
    notes: tuple[str, ...]


def check_proportional_hazards(data: CoxData) -> ProportionalHazards:
    """lifelines' test of the scaled Schoenfeld residuals against the rank of time."""
    from lifelines import CoxPHFitter  # slow to import
    from lifelines.exceptions import ConvergenceError
    from lifelines.statistics import proportional_hazard_test

    if data.deaths.size < 3:
        raise InputError("The check of proportional hazards needs events at three or more different times.")
    size, count = data.z.shape
    start = maximise(data, CoefficientPrior.flat(count), efron=True).beta
    rows, notes = np.arange(size), []
    if size > _MOST_CHECKED_ROWS:
        rows = np.sort(np.random.default_rng(0).choice(size, _MOST_CHECKED_ROWS, replace=False))
        notes.append(f"The check uses {_MOST_CHECKED_ROWS:,} of the {size:,} rows, picked at random.")
    times = np.repeat(data.follow_up.times, data.follow_up.events + data.follow_up.censored)
    # lifelines is given names of our own, so that it never parses the user's.
    names = [f"z{index:02}" for index in range(count)]
    frame = pd.DataFrame(data.z[rows], columns=names).assign(time=times[rows], event=data.event[rows])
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
    return ProportionalHazards(table, verdict, tuple(notes))
