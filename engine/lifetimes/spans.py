"""Totals over people who are each at risk for a run of places, such as the event times between entry and exit.

Those who have left, subtracted from those who have come, would lose every digit when relative risks differ by many
powers of ten, and would give no maximum. So each run is cut in two at the roundest binary number inside it. Runs that
are cut at equally round numbers form a level, in which running totals towards the cuts serve them all.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..core import Floats, Ints


class _Level(NamedTuple):
    half: int  # the places on each side of a cut; 0 for runs of one place
    people: Ints  # once for each end of their run, in order of place
    starts: Ints  # where each of the `places` begins among them
    places: Ints

    def line(self, shape: tuple[int, ...], size: int, empty: float) -> Floats:
        return np.full((*shape, size + -size % max(2 * self.half, 1)), empty)

    def accumulate(self, line: Floats, combine: np.ufunc, step: int) -> None:
        """In place: towards the cuts with a step of 1, and away from them with -1."""
        if self.half > 1:
            halves = line.reshape(*line.shape[:-1], -1, 2, self.half)
            for side in (halves[..., 0, ::step], halves[..., 1, ::-step]):
                combine.accumulate(side, axis=-1, out=side)


@dataclass(frozen=True, eq=False)
class Spans:
    people: int
    size: int  # the number of places
    levels: tuple[_Level, ...]

    @classmethod
    def of(cls, first: Ints, last: Ints, size: int) -> "Spans":
        """Person i holds the places from first[i] to last[i], and none if the last comes before the first."""
        bits, levels = np.where(first <= last, np.frexp(first ^ last)[1], -1), []
        for bit in np.unique(bits[bits >= 0]).tolist():
            people = np.flatnonzero(bits == bit)
            ends = np.r_[first[people], last[people]] if bit else first[people]
            order = np.argsort(ends, kind="stable")
            starts = np.flatnonzero(np.diff(ends[order], prepend=-1))
            levels.append(_Level(2**bit // 2, people[order % people.size], starts, ends[order[starts]]))
        return cls(first.size, size, tuple(levels))

    def by_place(self, values: Floats, combine: np.ufunc, empty: float) -> Floats:
        """Values for people, along the last axis, combined over those who hold each place."""
        totals = np.full((*values.shape[:-1], self.size), empty)
        for level in self.levels:
            line = level.line(values.shape[:-1], self.size, empty)
            line[..., level.places] = combine.reduceat(values[..., level.people], level.starts, axis=-1)
            level.accumulate(line, combine, 1)
            combine(totals, line[..., : self.size], out=totals)
        return totals

    def by_person(self, values: Floats) -> Floats:
        """Values for places, summed over those that each person holds."""
        totals = np.zeros(self.people)
        for level in self.levels:
            line = level.line((), self.size, 0.0)
            line[: self.size] = values
            level.accumulate(line, np.add, -1)
            parts = np.repeat(line[level.places], np.diff(level.starts, append=level.people.size))
            totals += np.bincount(level.people, parts, minlength=self.people)
        return totals
