"""Who is at risk when: N(t) and Y(t) of Hjort (1991), 8A, and the sums over risk sets of a Cox regression."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..core import Bools, Floats, Ints

_MOST_MARKS = 150


@dataclass(frozen=True, eq=False)
class RiskSets:
    """Who is at risk at each time, and what happens to them.

    Someone censored at a time is still at risk for its events. Values for people come in the order that `order`
    gives: by time, with the events of a tie before its censorings.

    Attributes
    ----------
    times : ndarray
        The distinct observed times, ascending.
    events, censored : ndarray
        How many had the event, and how many were censored, at each of them.
    risk : ndarray
        How many were at risk just before each of them.

    References
    ----------
    Hjort (1991), section 8A.

    Examples
    --------
    >>> risk_sets = bl.survival([2, 4, 4, 7], [1, 1, 0, 1]).follow_up
    >>> risk_sets.at_risk([0, 4, 5]).tolist(), risk_sets.event_count
    ([4, 3, 1], 3)
    """

    times: Floats
    events: Ints
    censored: Ints
    risk: Ints

    @classmethod
    def of(cls, time: Floats, event: Bools) -> "RiskSets":
        """From each person's time, and whether it ended in the event."""
        times, counts = np.unique(time, return_counts=True)
        events = np.bincount(np.searchsorted(times, np.sort(time[event])), minlength=times.size)
        return cls(times, events, counts - events, np.cumsum(counts[::-1])[::-1])

    @staticmethod
    def order(time: Floats, event: Bools) -> Ints:
        """The indices that put people in the order used here."""
        return np.lexsort((~event, time))

    @property
    def size(self) -> int:
        """The number of people."""
        return int(self.risk[0])

    @property
    def event_count(self) -> int:
        """The number of events."""
        return int(self.events.sum())

    @property
    def last(self) -> float:
        """The last observed time."""
        return float(self.times[-1])

    @property
    def exponential_median(self) -> float:
        """The median of the exponential lifetime that fits best, counting one event if there is none."""
        return math.log(2) * float(self.times @ (self.events + self.censored)) / max(self.event_count, 1)

    @property
    def middle(self) -> float:
        """The last time at which half are still being followed."""
        return float(self.times[2 * self.risk >= self.size][-1])

    def at_risk(self, times: Any) -> Ints:
        """Y(t): how many were still being followed just before each time."""
        return np.append(self.risk, 0)[np.searchsorted(self.times, times)]

    def censoring_times(self) -> Floats:
        """The times at which someone was censored, thinned evenly to at most 150."""
        return thinned(self.times[self.censored > 0], _MOST_MARKS)

    @cached_property
    def event_times(self) -> Floats:
        """The times at which someone had the event."""
        return self.times[self.events > 0]

    @cached_property
    def deaths(self) -> Ints:
        """ΔN: the number of events at each of the `event_times`."""
        return self.events[self.events > 0]

    @cached_property
    def exposed(self) -> Ints:
        """Y: the number at risk at each of the `event_times`."""
        return self.risk[self.events > 0]

    @cached_property
    def failed(self) -> Bools:
        """For each person, whether they had the event."""
        return np.repeat(np.tile([True, False], self.times.size), np.column_stack([self.events, self.censored]).ravel())

    def totals(self, values: Floats, combine: np.ufunc = np.add, empty: float = 0.0) -> "RiskTotals":
        """Values for people, along the last axis, combined over each risk set."""
        running = np.full((*values.shape[:-1], self.size + 1), empty)
        combine.accumulate(values[..., ::-1], axis=-1, out=running[..., 1:])
        return RiskTotals(self, running)

    def while_at_risk(self, values: np.ndarray) -> Floats:
        """For each person, the sum of values for the `event_times` at which they were at risk."""
        return np.cumsum(np.bincount(self.size - self.exposed, values, minlength=self.size), dtype=float)


class RiskTotals(NamedTuple):
    """Risk sets are nested, so one running total from the last person back serves them all."""

    risk_sets: RiskSets
    running: Floats  # over the last 0, 1, 2, ... people

    def at(self, times: Floats) -> Floats:
        """Over those at risk just before each time."""
        return self.running[..., self.risk_sets.at_risk(times)]

    @property
    def exposed(self) -> Floats:
        """Over those at risk at each event time."""
        return self.running[..., self.risk_sets.exposed]

    @property
    def spared(self) -> Floats:
        """Over those of them who don't have the event then."""
        return self.running[..., self.risk_sets.exposed - self.risk_sets.deaths]


def thinned(values: np.ndarray, most: int) -> np.ndarray:
    return values if len(values) <= most else values[np.linspace(0, len(values) - 1, most).round().astype(int)]
