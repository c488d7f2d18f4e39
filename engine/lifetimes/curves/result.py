"""What every method's survival curves offer, with the warnings that go with each figure."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ...core import (
    Draws,
    Floats,
    InputError,
    Notes,
    check_choice,
    check_count,
    check_number,
    check_share,
    with_warnings,
)
from ..risk_sets import RiskSets
from ..steps import PAST_THE_DATA
from .doubts import prior_share_notes, quantile_notes, time_notes
from .outline import SCALES, CurveOutline

ROUNDING = 1e-12  # a product that is 0.5 on paper must count as having reached 0.5


@dataclass(frozen=True, eq=False, repr=False)
class SurvivalCurves:
    """What one method says of a survival curve. Whatever is read from it is a `Draws`.

    Attributes
    ----------
    method : str
        The scheme that drew the curves.
    follow_up : RiskSets
        The data, as numbers of events and of people at risk.
    end : float
        The time up to which the curve is known.
    draws : int
        The number of curves.
    notes : tuple of Note
        About the data and the method.

    References
    ----------
    Hjort (1991), section 8.

    Examples
    --------
    >>> curves = bl.survival([2, 4, 6, 8], [1, 0, 1, 0], draws=500, rng=1)
    >>> curves.end, curves.median().estimate
    (8.0, 6.0)
    """

    method: str
    follow_up: RiskSets
    end: float
    draws: int
    notes: Notes
    _where: str = field(default="", kw_only=True)  # names the group, within a sentence
    _of_profile: bool = field(default=False, kw_only=True)  # so Kaplan-Meier, which is of everyone, says nothing of it

    def __repr__(self) -> str:
        counts = f"n={self.follow_up.size:,}, events={self.follow_up.event_count:,}"
        return with_warnings(f"SurvivalCurves({self.method!r}, {counts})", self.notes)

    def at(self, t: float) -> Draws:
        """S(t), the probability of surviving beyond t."""
        return self._read_at(self._at, t, "its fall", start=1)

    def hazard_at(self, t: float) -> Draws:
        """A(t), the cumulative hazard."""
        return self._read_at(self._hazard_at, t, "the cumulative hazard")

    def restricted_mean(self, horizon: float) -> Draws:
        """The area under the curve up to the horizon: the mean of min(lifetime, horizon)."""
        return self._read_at(self._restricted_mean, horizon, "the area", local=False)

    def quantile(self, p: float) -> Draws:
        """The first time at which the curve is at or below 1 - p; infinite in a draw that doesn't get there."""
        draws, lowest = self._quantile(check_share(p, "The quantile's p")), float(kaplan_meier(self.follow_up)[-1])
        short = lowest > 1 - p + ROUNDING and not self._of_profile
        notes = quantile_notes(self.follow_up, p, draws, lowest if short else None, self._where)
        return draws.noting(*self.notes, *notes)

    def median(self) -> Draws:
        """The median survival time: the quantile for p = 0.5."""
        return self.quantile(0.5)

    def _read_at(
        self, read: Callable[[float], Draws], t: float, what: str, *, start: float = 0, local: bool = True
    ) -> Draws:
        """`start` is the figure at time 0. One that is not `local` depends little on the last few at risk."""
        draws, last = read(known_time(t, self.end, self._where)), self.follow_up.last
        notes = time_notes(self.follow_up, t, draws, self._where) if local or draws.sd == 0 else ()
        if t > last and draws.law is None:
            whole, within = ((found.estimate or 0) - start for found in (draws, read(last)))
            if abs(whole - within) > ROUNDING * abs(whole):
                notes += prior_share_notes(self.follow_up, t, 1 - within / whole, what, self._where)
        return draws.noting(*self.notes, *notes)

    def picture(
        self, scale: str = "survival", *, level: float = 0.95, until: float | None = None, paths: int = 20
    ) -> CurveOutline:
        """The "survival" curve or cumulative "hazard" with its bands and sample paths, as far as it is known."""
        check_choice(scale, "The scale", SCALES)
        until = PAST_THE_DATA * self.follow_up.last if until is None else check_number(until, "The last time", above=0)
        paths = check_count(paths, "The number of sample paths", at_least=0)
        return self._outline(scale, check_share(level, "The level"), min(until, self.end), paths)

    def _at(self, t: float) -> Draws:
        raise NotImplementedError

    def _hazard_at(self, t: float) -> Draws:
        raise NotImplementedError

    def _quantile(self, p: float) -> Draws:
        raise NotImplementedError

    def _restricted_mean(self, horizon: float) -> Draws:
        raise NotImplementedError

    def _outline(self, scale: str, level: float, until: float, paths: int) -> CurveOutline:
        raise NotImplementedError


def known_time(t: float, end: float, where: str) -> float:
    t = check_number(t, "The time", at_least=0)
    if t > end:
        raise InputError(
            f"Time {t:g} is past the data: the curve{where} ends at {end:g}. Choose an earlier "
            "time, or the Beta process with a prior weight c(t) above 0 there."
        )
    return t


def kaplan_meier(risk_sets: RiskSets) -> Floats:
    """Before the first event, and after each."""
    return np.r_[1, np.cumprod(1 - risk_sets.deaths / risk_sets.exposed)]
