"""The cumulative incidence of competing causes, for one group or for several."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...core import (
    DEFAULT_DRAWS,
    Draws,
    Floats,
    FormulaDraws,
    InputError,
    Notes,
    Seed,
    check_choice,
    check_draws,
    check_number,
    info,
    listed,
    quoted,
    split_seed,
    track,
    warning,
    with_warnings,
)
from ...data import level_name
from ..curves.doubts import conflict_notes, entry_notes, uneven_entry_notes
from ..curves.groups import of_group
from ..curves.one_group import check_prior, unused_prior
from ..prior import BetaProcessPrior
from ..steps import make_steps
from .causes import Causes, read_causes
from .classical import AalenJohansen, MidP
from .random_incidence import CauseScheme, RandomIncidence
from .result import CompetingRisks

INCIDENCE_METHODS = ("beta_process", "lo", "aalen_johansen", "mid_p")


def competing_risks(
    time: Any,
    cause: Any,
    *,
    censored: Any = None,
    entry: Any = None,
    method: str = "beta_process",
    prior: BetaProcessPrior | None = None,
    shares: Mapping[Any, float] | None = None,
    draws: int = DEFAULT_DRAWS,
    rng: Seed = None,
) -> CompetingRisks:
    """The cumulative incidence of each cause, where the first to come rules out the others.

    Parameters
    ----------
    time : array_like
        The time to the first event or to last contact, from 0 up.
    cause : array_like
        How each time ended: by one of up to 12 causes, or by censoring.
    censored : object or list, optional
        The value or values of `cause` that mean censoring, with "" for an empty cell. By default they are guessed
        from values such as 0, "none" and "alive".
    entry : array_like, optional
        When each came under observation, on the same clock as `time`. They are at risk if entry < t ≤ time.
    method : str, default "beta_process"
        "beta_process", which uses the prior; "lo", Lo's bootstrap; or Aalen and Johansen's estimate, with the usual
        limits as "aalen_johansen" or with mid-p limits as "mid_p". Without a prior, "mid_p" covers best.
    prior : BetaProcessPrior, optional
        For the time to the first event, whatever its cause. Without one, c = 0.
    shares : mapping, optional
        How the prior's guess divides among the causes, in any units. By default it divides equally.
    draws : int, default 10000
        The number of draws.
    rng : int or numpy.random.Generator, optional
        The seed.

    Returns
    -------
    CompetingRisks

    References
    ----------
    Aalen and Johansen (1978). Hjort (1990), The Annals of Statistics 18, section 5. Hjort (1991), (8.8) and (8.11).

    Examples
    --------
    >>> causes = ["A", "B", "none", "A", "B", "A", "none", "B"]
    >>> risks = bl.competing_risks(range(1, 9), causes, censored="none", method="lo", draws=500, rng=1)
    >>> round(risks.incidence("A", 6).estimate, 3)
    0.425
    """
    groups, notes = read_causes(time, cause, censored, None, entry)
    return _risks_of(groups[None], method, prior, shares, draws, split_seed(rng, 1)[0], notes)


@dataclass(frozen=True, eq=False, repr=False)
class CompetingRisksGroups:
    """Independent cumulative incidences. Index it by group to get those of one.

    Attributes
    ----------
    risks : mapping
        The `CompetingRisks` of each value of the group column.
    notes : tuple of Note
        About the data and about every group.

    References
    ----------
    Aalen and Johansen (1978). Hjort (1991), section 9G.

    Examples
    --------
    >>> groups = bl.competing_risks_groups([1, 2, 3, 1, 2, 3], [1, 1, 0, 2, 1, 0], list("aaabbb"), draws=500, rng=1)
    >>> round(groups.compare("a", "b", 1, 2).estimate, 3)
    0.333
    """

    risks: Mapping[Any, CompetingRisks]
    notes: Notes
    _seed: int

    def __repr__(self) -> str:
        return with_warnings(f"CompetingRisksGroups({', '.join(map(repr, self.risks))})", self.notes)

    def __getitem__(self, group: Any) -> CompetingRisks:
        return of_group(self.risks, group)

    def compare(self, first: Any, second: Any, cause: Any, t: float) -> Draws:
        """The first group's incidence of a cause by time t, minus the second's."""
        if self[first] is self[second]:
            raise InputError("Choose two different groups to compare.")
        one, other = (self[group].incidence(cause, t) for group in (first, second))
        values = other.values
        if isinstance(other, FormulaDraws):  # in ascending order, where independent draws are needed
            values = np.random.default_rng(self._seed).permutation(values)
        notes = dict.fromkeys(note for note in (*self.notes, *one.notes, *other.notes) if note.level == "warning")
        return Draws(one.values - values, estimate=(one.estimate or 0) - (other.estimate or 0), notes=tuple(notes))


def competing_risks_groups(
    time: Any,
    cause: Any,
    group: Any,
    *,
    censored: Any = None,
    entry: Any = None,
    method: str = "beta_process",
    prior: BetaProcessPrior | None = None,
    shares: Mapping[Any, float] | None = None,
    draws: int = DEFAULT_DRAWS,
    rng: Seed = None,
) -> CompetingRisksGroups:
    """Cumulative incidences for each group. Each has the same prior, independently of the others.

    Parameters
    ----------
    time, cause : array_like
        As for `competing_risks`.
    group : array_like
        Each row's group, of at most eight.
    censored, entry, method, prior, shares, draws, rng
        As for `competing_risks`.

    Returns
    -------
    CompetingRisksGroups

    References
    ----------
    Aalen and Johansen (1978). Hjort (1991), section 9G.

    Examples
    --------
    >>> groups = bl.competing_risks_groups([1, 2, 3, 1, 2, 3], [1, 1, 0, 2, 1, 0], list("aaabbb"), draws=500, rng=1)
    >>> groups["b"].events
    {1: 1, 2: 1}
    """
    if group is None:
        raise InputError("No groups were given. For a single group, use competing_risks.")
    groups, notes = read_causes(time, cause, censored, group, entry)
    notes += uneven_entry_notes({level: data.risk_sets for level, data in groups.items()})
    pairing, *seeds = split_seed(rng, len(groups) + 1)
    risks = {
        level: _risks_of(
            groups[level], method, prior, shares, draws, seed, (), f" in group {quoted(level_name(level))}"
        )
        for level, seed in zip(track(list(groups)), seeds, strict=True)
    }
    return CompetingRisksGroups(
        risks, notes + tuple(dict.fromkeys(n for one in risks.values() for n in one.notes)), pairing
    )


def _risks_of(
    data: Causes,
    method: str,
    prior: BetaProcessPrior | None,
    shares: Mapping[Any, float] | None,
    draws: int,
    seed: int,
    notes: Notes,
    where: str = "",
) -> CompetingRisks:
    check_choice(method, "The method", INCIDENCE_METHODS)
    check_prior(prior)
    if prior is not None and method != "beta_process":
        prior, notes = None, (*notes, unused_prior(method))
    if prior is None and shares is not None:
        notes += (info("unused_argument", "The shares of the causes belong to a prior, and none is in use."),)
    risk_sets, draws, split = data.risk_sets, check_draws(draws), _split(data.names, shares)
    steps = make_steps(risk_sets, prior)
    notes += conflict_notes(risk_sets, steps, where) + entry_notes(risk_sets, steps, where)
    if risk_sets.event_count == 0:
        notes += (warning("no_events", f"There are no events{where}, of any cause."),)
    if method in ("aalen_johansen", "mid_p") or len(steps) == 0:
        end = risk_sets.last if risk_sets.censored[-1] else math.inf
        return (MidP if method == "mid_p" else AalenJohansen)(method, end, draws, notes, data, _where=where)
    scheme = CauseScheme(steps, data, split)
    return RandomIncidence(method, scheme.grid.end, draws, notes, data, _where=where, _scheme=scheme, _seed=seed)


def _split(causes: tuple[Any, ...], shares: Mapping[Any, float] | None) -> Floats:
    if shares is None:
        return np.full(len(causes), 1 / len(causes))
    if not isinstance(shares, Mapping) or set(shares) != set(causes):
        raise InputError(f"Give the shares as a mapping with a number for each of {listed(map(quoted, causes), 12)}.")
    parts = np.array([check_number(shares[cause], f"The share of {quoted(cause)}", above=0) for cause in causes])
    return np.asarray(parts / parts.sum())
