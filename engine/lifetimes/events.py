"""Which value of a status column marks the event."""

import re
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ..core import Bools, InputError, Notes, counted, info, listed, quoted, warning, with_warnings
from ..data import column_name, level_name, levels_of

_MOST_VALUES = 12
_YES = {"1", "true", "t", "yes", "y", "ja", "oui", "si", "sí"}
_NO = {"0", "false", "f", "no", "n", "nein", "non"}
_EVENT_WORDS = re.compile(r"d$|dead|death|die|deceas|event|fail|relaps|recur|progress|observed|uncens|churn|tot$")
_CENSORED_WORDS = re.compile(r"[ac]$|alive|living|surviv|cens|lost|withdr|ongoing|active|none$|suspen|.*free$")
_NEGATED = re.compile(r"no[nt]?[ _-]+(.*)")
_PLAIN_PAIRS = ({"0", "1"}, {"t", "f"}, {"y", "n"}, {"d", "a"}, {"d", "c"}, {"si", "no"}, {"sí", "no"})
_NOTHING_HAPPENED = re.compile(r"(not?[ _-]+|non[ _-]?(?=event|fail))(?P<what>[a-z]+)")
_CAUSE_NAMES = re.compile(r"cause|reason|type|mode")

# What a column's name says of a yes or a 1 in it.
_MEANS_CENSORED = re.compile(
    r"(?<!un)(?<!in)(?<!no[nt].)(?<!no[nt])(censor|censur|cnsr|zensiert|alive|living|surviv(ed|or)|active|retained|ongoing|free$)"
)
_EITHER_WAY = re.compile(
    r"(?<!un)(?<!li)cens|cnsr|zens|^csr$|^surv(ival)?$|active|retained|ongoing|free$|(dead|death|died).*alive|alive.*(dead|death)"
)


@dataclass(frozen=True, repr=False)
class EventCoding:
    """The values of a status column, and the one most likely to mark the event.

    Attributes
    ----------
    counts : dict
        The number of rows with each value.
    event : object
        The value most likely to mark the event, or None where the only value there is marks censoring.
    certain : bool
        Whether the column's name and values settle it.
    notes : tuple of Note
        A warning, if they don't.

    References
    ----------
    Hjort (1991), section 8A, where the event is δ = 1.

    Examples
    --------
    >>> bl.event_coding(["dead", "alive", "dead"])
    EventCoding(counts={'alive': 1, 'dead': 2}, event='dead', certain=True)
    """

    counts: dict[Any, int]
    event: Any
    certain: bool
    notes: Notes = ()

    def __repr__(self) -> str:
        return with_warnings(
            f"EventCoding(counts={self.counts}, event={self.event!r}, certain={self.certain})", self.notes
        )


def event_coding(status: Any) -> EventCoding:
    """Guess which value of a status column marks the event.

    It reads 0/1, yes/no, TRUE/FALSE, dead/alive, and columns whose name says that they mark censoring. Codings
    that are used both ways, such as 1/2, F/S, or 0/1 in a column called ``cens``, get their likelier reading and are
    not certain.

    Parameters
    ----------
    status : array_like or Series
        The column. The name of a Series counts as a hint.

    Returns
    -------
    EventCoding

    References
    ----------
    Hjort (1991), section 8A, where the event is δ = 1.

    Examples
    --------
    >>> bl.event_coding(pd.Series(["yes", "no", "no"], name="alive")).event
    'no'
    """
    column = status if isinstance(status, pd.Series) else pd.Series(status)
    tally = column.value_counts()
    tally = tally[tally > 0]
    if not 0 < len(tally) <= _MOST_VALUES:
        raise InputError(
            f"There are {len(tally):,} different values in {column_name(column)}, so it can't say whether the event "
            "happened. Choose a column with two values, such as 1 and 0."
        )
    found = dict(zip(tally.index.tolist(), tally.tolist(), strict=True))
    counts = {level: found[level] for level in levels_of(column)}
    scores = _scores(list(counts), column.name)
    best = max(reversed(counts), key=scores.__getitem__)
    event = None if len(counts) == 1 and scores[best] < 0 else best
    if _is_certain(scores, best, column.name):
        return EventCoding(counts, event, True)
    text = f"{_taken(counts, event, column)} It could be meant otherwise, which would change every result."
    return EventCoding(counts, event, False, (warning("unclear_event_coding", text, column.name),))


def _word(level: Any) -> str:
    return level_name(level).strip().lower()


def _scores(levels: list[Any], name: Any) -> dict[Any, int]:
    """1 for each value that speaks of an event, -1 for one that speaks of censoring, and otherwise 0."""
    words, sign = {_word(level) for level in levels}, -1 if _MEANS_CENSORED.search(str(name).lower()) else 1

    def score(word: str) -> int:
        if words == {"1", "2"}:  # the coding of R's survival package
            return sign if word == "2" else -sign
        if word == "f" and not words <= {"t", "f"}:  # failure, beside success, suspension or censoring
            return 1
        if word in _YES | _NO:
            return sign if word in _YES else -sign
        if negated := _NEGATED.match(word):
            return -score(negated[1]) or -1
        return -1 if _CENSORED_WORDS.match(word) else int(bool(_EVENT_WORDS.match(word)))

    return {level: score(_word(level)) for level in levels}


def _is_certain(scores: dict[Any, int], best: Any, name: Any) -> bool:
    words = {_word(level) for level in scores}
    others = [score for level, score in scores.items() if level != best]
    if any(word.lstrip("-").isdigit() for word in words) and _EITHER_WAY.search(str(name).lower()):
        return False
    if not others:
        return scores[best] != 0
    if len(others) == 1 and max(map(len, words)) <= 2:  # codes, which say less than words
        return words in _PLAIN_PAIRS
    return max(others) < (scores[best] if len(others) == 1 else 0)


def _taken(counts: dict[Any, int], event: Any, column: pd.Series) -> str:
    where = f" in {column_name(column)}"
    if event is None:
        return f"Every row{where} is taken as censored."
    rest = sum(counts.values()) - counts[event]
    taken = f"{quoted(level_name(event))}{where} is taken as the event ({counted(counts[event], 'row')})"
    return f"{taken}, and {counted(rest, 'row')} as censored."


def event_flags(column: pd.Series, event_value: Any) -> tuple[Bools, Notes]:
    """True for each event, and notes on the coding. `event_value` is a value, a list or None."""
    values, name = column.to_numpy(), str(column.name).lower()
    plain = values.dtype.kind in "biuf" and bool(((values == 0) | (values == 1)).all())
    if event_value is None and plain and not (_MEANS_CENSORED.search(name) or _EITHER_WAY.search(name)):
        return values == 1, ()
    if plain and isinstance(event_value, int | float) and event_value in (0, 1):
        return values == event_value, ()
    coding = event_coding(column)
    scores, held = _scores(list(coding.counts), name), ", ".join(quoted(level_name(level)) for level in coding.counts)
    notes: Notes = ()
    if event_value is not None:
        wanted = list(event_value) if isinstance(event_value, list | tuple | set) else [event_value]
        for value in wanted:
            if value not in coding.counts and len(coding.counts) > 1:
                raise InputError(f"No row has {quoted(value)} in {column_name(column)}. Choose the event from {held}.")
    elif coding.certain or sorted(scores.values()) in ([-1], [1], [-1, 0], [-1, 1], [0, 1]):  # one reading is likelier
        wanted = [coding.event]
        text = _taken(coding.counts, coding.event, column)
        notes = coding.notes or (info("event_coding", text, column.name),)
    else:
        raise InputError(
            f"It isn't clear which value in {column_name(column)} marks the event: it holds {held}. "
            "Say which with event_value."
        )
    rest = [level for level in scores if level not in wanted]
    if len(rest) < len(scores) and _may_compete(rest, list(scores), name):
        text = (
            f"{listed(quoted(level_name(level)) for level in rest)} in {column_name(column)} "
            f"{'all count' if len(rest) > 1 else 'counts'} as censored. If another cause rules out the event, 1 − S(t) "
            "overstates the risk, which is the cumulative incidence, and hazard ratios are for this cause alone."
        )
        notes += (warning("competing_events", text, column.name),)
    return ~column.isin(rest).to_numpy(), notes


def censoring_values(levels: list[Any]) -> list[Any]:
    """The values of a status column that plainly say that nothing happened."""
    words = {_word(level) for level in levels}

    def is_censoring(word: str) -> bool:
        if word in ("a", "c"):  # alive and censored, unless the letters only count off the causes
            return "b" not in words
        if negated := _NOTHING_HAPPENED.fullmatch(word):
            return bool(_EVENT_WORDS.match(negated["what"]))
        return word in _NO - {"f"} or bool(_CENSORED_WORDS.match(word))

    return [level for level in levels if is_censoring(_word(level))]


def _may_compete(rest: list[Any], levels: list[Any], name: str) -> bool:
    """Whether a value that counts as censored could be another cause."""
    censoring = censoring_values(levels)
    if all(level in censoring for level in rest):
        return False
    if len(rest) > 1:
        return True
    if censoring:  # the coding is the user's own, whichever way round
        return False
    words = {_word(level) for level in levels}
    return bool(_CAUSE_NAMES.search(name)) or words not in ({"1", "2"}, {"-1", "1"}, {"f", "s"}, {"t", "f"})
