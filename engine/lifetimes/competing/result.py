"""What every method's cumulative incidences offer, with the warnings that go with each figure."""

from dataclasses import dataclass, field
from typing import Any

from ...core import (
    Draws,
    InputError,
    Notes,
    check_count,
    check_number,
    check_share,
    counted,
    quoted,
    warning,
    with_warnings,
)
from ...data import level_name
from ..curves.doubts import FEW, prior_share_notes, time_notes
from ..curves.outline import CurveOutline
from ..curves.result import ROUNDING, known_time
from ..risk_sets import RiskSets
from ..steps import PAST_THE_DATA
from .causes import Causes


@dataclass(frozen=True, eq=False, repr=False)
class CompetingRisks:
    """What one method says of the risk of each cause, where the first to come rules out the others.

    Attributes
    ----------
    method : str
        The method.
    end : float
        The time up to which the incidences are known.
    draws : int
        The number of draws.
    notes : tuple of Note
        About the data and the method.

    References
    ----------
    Aalen and Johansen (1978), Scandinavian Journal of Statistics 5, 141-150.

    Examples
    --------
    >>> risks = bl.competing_risks([1, 2, 3, 4], ["relapse", "death", "none", "relapse"], draws=500, rng=1)
    >>> risks.events, round(risks.incidence("relapse", 4).estimate, 3)
    ({'death': 1, 'relapse': 2}, 0.75)
    """

    method: str
    end: float
    draws: int
    notes: Notes
    _data: Causes
    _where: str = field(default="", kw_only=True)  # names the group, within a sentence

    def __repr__(self) -> str:
        return with_warnings(f"CompetingRisks({self.method!r}, n={self.follow_up.size:,}, {self.events})", self.notes)

    @property
    def causes(self) -> tuple[Any, ...]:
        """The values that are causes."""
        return self._data.names

    @property
    def events(self) -> dict[Any, int]:
        """The number of events of each cause."""
        return dict(zip(self.causes, self._data.counts.sum(axis=1).tolist(), strict=True))

    @property
    def follow_up(self) -> RiskSets:
        """Who is at risk when, with any cause as an event."""
        return self._data.risk_sets

    def incidence(self, cause: Any, t: float) -> Draws:
        """The probability of having had this cause by time t. Draws for different causes and times belong together."""
        j, t, risk_sets = self._place(cause), known_time(t, self.end, self._where), self.follow_up
        draws, seen = self._incidence(j, t), int(self._data.counts[j, risk_sets.event_times <= t].sum())
        notes = time_notes(risk_sets, t, draws, self._where, safer="The mid-p")
        if 0 < seen < FEW and self.method != "mid_p":
            text = f"With only {counted(seen, 'event')} of this cause{self._where} by time {t:g}, the interval"
            notes += (warning("small_sample", f"{text} can miss more often than stated."),)
        if t > risk_sets.last and draws.law is None:
            whole, within = draws.estimate or 0, self._incidence(j, risk_sets.last).estimate or 0
            if whole - within > ROUNDING:
                notes += prior_share_notes(risk_sets, t, 1 - within / whole, "the incidence", self._where)
        return draws.noting(*self.notes, *notes)

    def picture(self, cause: Any, *, level: float = 0.95, until: float | None = None, paths: int = 20) -> CurveOutline:
        """The cumulative incidence of a cause with its bands and sample paths, as far as it is known."""
        until = PAST_THE_DATA * self.follow_up.last if until is None else check_number(until, "The last time", above=0)
        paths = check_count(paths, "The number of sample paths", at_least=0)
        return self._outline(self._place(cause), check_share(level, "The level"), min(until, self.end), paths)

    def _incidence(self, j: int, t: float) -> Draws:
        raise NotImplementedError

    def _outline(self, j: int, level: float, until: float, paths: int) -> CurveOutline:
        raise NotImplementedError

    def _place(self, cause: Any) -> int:
        if cause not in self.causes:
            known = ", ".join(quoted(level_name(name)) for name in self.causes)
            raise InputError(f"There is no cause {quoted(cause)}. The causes are {known}.")
        return self.causes.index(cause)
