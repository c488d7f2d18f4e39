"""What every interval method is asked for, and what it hands back."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri, stdtrit

from ...core import Floats, Note, Notes


@dataclass(frozen=True)
class Request:
    """Both limits are always found, each with the chance `tail` of missing. A one-sided answer then drops one."""

    tail: float
    two_sided: bool
    draws: int
    seed: int

    @property
    def z(self) -> float:
        return float(-ndtri(self.tail))

    def t(self, df: float) -> float:
        return float(-stdtrit(df, self.tail))


@dataclass(frozen=True)
class Limits:
    method: str
    value: float
    low: float
    high: float
    errors: tuple[float, float] = (0.0, 0.0)  # each limit's Monte Carlo error
    notes: Notes = ()  # doubts about both limits
    low_notes: Notes = ()  # doubts about one limit, which go with it where it is dropped
    high_notes: Notes = ()

    def __post_init__(self) -> None:
        # At a low level a correction for bias could carry both limits past the estimate.
        object.__setattr__(self, "low", float(min(self.low, self.value)))
        object.__setattr__(self, "high", float(max(self.high, self.value)))

    def noting(self, *notes: Note) -> "Limits":
        return replace(self, notes=self.notes + notes)

    def doubts(self, side: str) -> Notes:
        """The notes that bear on the limits of this side."""
        notes = self.notes + self.low_notes * (side != "upper") + self.high_notes * (side != "lower")
        return tuple(dict.fromkeys(notes))

    def negated(self) -> "Limits":
        ends = (-self.value, -self.high, -self.low)
        return Limits(self.method, *ends, self.errors[::-1], self.notes, self.high_notes, self.low_notes)

    def exponentiated(self, value: float) -> "Limits":
        """From limits for the logarithm of `value`, less that logarithm, to limits for the value."""
        with np.errstate(over="ignore"):
            low, high = (value * np.exp([self.low, self.high])).tolist()
        return replace(self, value=value, low=low, high=high, errors=(low * self.errors[0], high * self.errors[1]))


def centred(points: Floats) -> tuple[Floats, float]:
    """The distances from the mean in a unit that keeps their powers in range, and that unit: 0 if nothing varies."""
    distances = points - points[len(points) // 2]
    distances = distances - distances.mean()
    unit = float(np.abs(distances).max())
    return distances / (unit or 1), unit
