"""Who is at risk when: N(t) and Y(t) of Hjort (1991), 8A, and the sums over risk sets of a Cox regression."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np

from ..core import Bools, Floats, Ints, cached_property
from .spans import Spans

_MOST_MARKS = 150
_FROM_THE_START = -1.0  # an entry before any time


@dataclass(frozen=True, eq=False)
class RiskSets:
    """Who is at risk at each time, and what happens to them.

    Someone is at risk at t if entry < t ≤ exit: those censored at a time are at risk for its events, and those who
    enter then are not. Values for people come in the order that `order` gives: by stratum and then by time, with the
    events of a tie before its censorings.

    Attributes
    ----------
    times : ndarray
        The distinct observed times, ascending; with strata, those of each stratum in turn.
    events, censored : ndarray
        How many had the event, and how many were censored, at each of them.
    risk : ndarray
        How many were at risk just before each of them.
    entry : ndarray or None
        When each person came under observation. With None, all were followed from the start.
    strata : ndarray or None
        The stratum of each of the times, numbered from 0. A risk set holds people of its own stratum alone.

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
    entry: Floats | None = None
    strata: Ints | None = None

    @classmethod
    def of(cls, time: Floats, event: Bools, entry: Floats | None = None, strata: Ints | None = None) -> "RiskSets":
        """From each person's time, whether it ended in the event, and any earlier time of entry and stratum."""
        if entry is None and strata is None:
            times, counts = np.unique(time, return_counts=True)
            events = np.bincount(np.searchsorted(times, np.sort(time[event])), minlength=times.size)
            return cls(times, events, counts - events, np.cumsum(counts[::-1])[::-1])
        order = cls.order(time, event, strata)
        exits = _keys(time, strata)[order]
        starts = np.flatnonzero(np.r_[True, exits[1:] != exits[:-1]])
        events = np.add.reduceat(event[order].astype(int), starts)
        entered = np.sort(_keys(np.full(time.size, _FROM_THE_START) if entry is None else entry, strata))
        return cls(
            time[order[starts]],
            events,
            np.diff(starts, append=time.size) - events,
            np.searchsorted(entered, exits[starts]) - starts,
            None if entry is None else entry[order],
            None if strata is None else strata[order[starts]],
        )

    @staticmethod
    def order(time: Floats, event: Bools, strata: Ints | None = None) -> Ints:
        """The indices that put people in the order used here."""
        return np.lexsort((~event, time) if strata is None else (~event, time, strata))

    @property
    def nested(self) -> bool:
        """Whether each risk set lies within the one before, as it does without delayed entry and strata."""
        return self.entry is None and self.strata is None

    @cached_property
    def size(self) -> int:
        """The number of people, or of start-stop rows."""
        return int(self.events.sum() + self.censored.sum())

    @property
    def event_count(self) -> int:
        """The number of events."""
        return int(self.events.sum())

    @property
    def first(self) -> float:
        """The time from which anyone is followed."""
        return 0.0 if self.entry is None else float(self.entry.min())

    @property
    def last(self) -> float:
        """The last observed time."""
        return float(self.times[-1] if self.strata is None else self.times.max())

    @property
    def exponential_median(self) -> float:
        """The median of the exponential lifetime that fits best, counting one event if there is none."""
        followed = self.times @ (self.events + self.censored) - (0 if self.entry is None else self.entry.sum())
        return math.log(2) * float(followed) / max(self.event_count, 1)

    @property
    def middle(self) -> float:
        """The last time at which half have yet to leave."""
        return float(self._exits[self.size // 2])

    def at_risk(self, times: Any) -> Ints:
        """Y(t): how many were being followed just before each time, in all strata together."""
        if self.nested:
            return np.append(self.risk, 0)[np.searchsorted(self.times, times)]
        return np.searchsorted(self._entries, times) - np.searchsorted(self._exits, times)

    def gaps(self) -> Floats:
        """The stretches between `first` and `last` in which nobody was at risk, as rows of start and end."""
        empty = self._exits[:-1] < self._entries[1:]
        return np.column_stack([self._exits[:-1][empty], self._entries[1:][empty]])

    def stratum(self, number: int) -> tuple["RiskSets", slice]:
        """One stratum's own risk sets, and where its people stand among all."""
        if self.strata is None:
            return self, slice(None)
        low, high = np.searchsorted(self.strata, [number, number + 1])
        people = slice(*self._left_before[[low, high]].tolist())
        times, (events, censored, risk) = (
            self.times[low:high],
            (counts[low:high] for counts in (self.events, self.censored, self.risk)),
        )
        return RiskSets(times, events, censored, risk, None if self.entry is None else self.entry[people]), people

    @cached_property
    def _left_before(self) -> Ints:
        return np.r_[0, np.cumsum(self.events + self.censored)]

    def _for_people(self, values: np.ndarray) -> np.ndarray:
        return np.repeat(values, self.events + self.censored)

    @cached_property
    def _exits(self) -> Floats:
        return np.sort(self._for_people(self.times))

    @cached_property
    def _entries(self) -> Floats:
        return np.full(self.size, _FROM_THE_START) if self.entry is None else np.sort(self.entry)

    def _entry_keys(self) -> np.ndarray:
        strata = None if self.strata is None else self._for_people(self.strata)
        return _keys(self._entries if self.entry is None else self.entry, strata)

    @cached_property
    def _outlasted(self) -> Spans:
        """The event times at which each person was at risk and didn't have the event."""
        first = np.searchsorted(_keys(self.times, self.strata)[self.events > 0], self._entry_keys(), side="right")
        last = self._for_people(np.cumsum(self.events > 0)) - 1 - self.failed
        return Spans.of(first, last, self.deaths.size)

    @cached_property
    def _followed(self) -> tuple[np.ndarray, Spans]:
        """Every entry and exit, and which of the stretches that end at them each person was followed for."""
        entries, exits = self._entry_keys(), self._for_people(_keys(self.times, self.strata))
        ends, places = np.unique(np.r_[entries, exits], return_inverse=True)
        return ends, Spans.of(places[: self.size] + 1, places[self.size :], ends.size + 1)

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

    def of_failing(self, values: Floats, combine: np.ufunc = np.add) -> Floats:
        """Values for people, along the last axis, combined over those who have the event at each event time."""
        return np.asarray(combine.reduceat(values[..., self.failed], np.cumsum(self.deaths) - self.deaths, axis=-1))

    def totals(self, values: Floats, combine: np.ufunc = np.add, empty: float = 0.0) -> "RiskTotals":
        """Values for people, along the last axis, combined over each risk set."""
        if not self.nested:
            return _SpanTotals(self, values, combine, empty)
        running = np.full((*values.shape[:-1], self.size + 1), empty)
        combine.accumulate(values[..., ::-1], axis=-1, out=running[..., 1:])
        return _NestedTotals(self, running)

    def while_at_risk(self, values: np.ndarray) -> Floats:
        """For each person, the sum of values for the `event_times` at which they were at risk."""
        if self.nested:
            return np.cumsum(np.bincount(self.size - self.exposed, values, minlength=self.size), dtype=float)
        sums = self._outlasted.by_person(values)
        sums[self.failed] += np.repeat(values, self.deaths)
        return sums


def _keys(times: Floats, strata: Ints | None) -> np.ndarray:
    """Complex numbers sort by their real part first, so these sort by stratum and then by time."""
    return times if strata is None else strata + 1j * times


class RiskTotals(Protocol):
    def at(self, times: Floats, strata: Ints | None = None) -> Floats:
        """Over those at risk just before each time, in its stratum."""

    @property
    def exposed(self) -> Floats:
        """Over those at risk at each event time."""

    @property
    def spared(self) -> Floats:
        """Over those of them who don't have the event then."""


class _NestedTotals(NamedTuple):
    """One running total from the last person back serves all the risk sets."""

    risk_sets: RiskSets
    running: Floats  # over the last 0, 1, 2, ... people

    def at(self, times: Floats, strata: Ints | None = None) -> Floats:
        return self.running[..., self.risk_sets.at_risk(times)]

    @property
    def exposed(self) -> Floats:
        return self.running[..., self.risk_sets.exposed]

    @property
    def spared(self) -> Floats:
        return self.running[..., self.risk_sets.exposed - self.risk_sets.deaths]


@dataclass(frozen=True, eq=False)
class _SpanTotals:
    risk_sets: RiskSets
    values: Floats
    combine: np.ufunc
    empty: float

    def at(self, times: Floats, strata: Ints | None = None) -> Floats:
        if times.size == 0:
            return self.values[..., :0]
        ends, spans = self.risk_sets._followed
        return spans.by_place(self.values, self.combine, self.empty)[..., np.searchsorted(ends, _keys(times, strata))]

    @property
    def exposed(self) -> Floats:
        return np.asarray(self.combine(self.spared, self.risk_sets.of_failing(self.values, self.combine)))

    @cached_property
    def spared(self) -> Floats:
        return self.risk_sets._outlasted.by_place(self.values, self.combine, self.empty)


def thinned(values: np.ndarray, most: int) -> np.ndarray:
    return values if len(values) <= most else values[np.linspace(0, len(values) - 1, most).round().astype(int)]
