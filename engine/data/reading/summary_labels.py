"""The words that label a total, a mean and the like, and the arithmetic that each stands for."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from ...core import Floats
from .cells import Kind
from .rows import Row


def _spreads(parts: Floats) -> list[Any]:
    return [parts.std(ddof=1), parts.std()]


# Each statistic's labels, and the values that it may take.
STATISTICS: dict[str, tuple[str, Callable[[Floats], list[Any]]]] = {
    "sum": (
        r"(?:sub|grand)?totals?|sums?|(?:zwischen)?summe|(?:ins)?gesamt|totale|totaal|totalt|somme|suma|soma|razem|"
        r"celkem|yhteensä|toplam|итого|всего|合计|合計|总计|σ",
        lambda parts: [parts.sum()],
    ),
    "mean": (
        r"means?|averages?|avg|ave|mittelwert|durchschnitt|moyenne|promedio|m[eé]dia|gemiddelde|średnia|среднее|平均值?",
        lambda parts: [parts.mean()],
    ),
    "median": (r"mediana?|m[eé]diane", lambda parts: [np.median(parts)]),
    "standard deviation": (
        r"s ?d|std|(?:st|std|standard) ?dev(?:iation)?(?: ?[sp])?|standardabweichung|[eé]cart type",
        _spreads,
    ),
    "standard error": (
        r"s ?e(?: ?m)?|(?:st|std|standard) ?err(?:or)?",
        lambda parts: [spread / np.sqrt(len(parts)) for spread in _spreads(parts)],
    ),
    "variance": (r"var|variance", lambda parts: [spread**2 for spread in _spreads(parts)]),
    "count": (r"n|count|number|anzahl|sample size", lambda parts: [len(parts)]),
    "minimum": (r"min|minimum|lowest", lambda parts: [parts.min()]),
    "maximum": (r"max|maximum|highest", lambda parts: [parts.max()]),
    "range": (r"range", lambda parts: [np.ptp(parts)]),
    "whole": (r"all|overall", lambda parts: []),
    "other": (r"mode|cv|iqr|q[13]|ci|quartile|skewness|kurtosis", lambda parts: []),
}
CENTRAL = ("sum", "mean", "whole")  # a row of totals may hold means too
_ANY = "|".join(words for words, _ in STATISTICS.values())
ANCHOR = "|".join(STATISTICS[name][0] for name in ("sum", "mean", "median"))
_FILLER = re.compile(r"\([^)]*\)|\b(?:class|group|grand|sub|sample|column|the|of|score|value|arithmetic)s?\b|[\W_\d]")
_ALSO_DATA = re.compile(r"n|number|s ?[de]|min|max|all|var|ave|media|soma|suma|range|mode|count|ci|cv|q|lowest|highest")
_STATED = re.compile(r"(.*?[^\W\d].*?) *[\s:=,;] *[-+]?[\d.,]*\d ?\S{0,4}")


@dataclass(frozen=True)
class Label:
    statistics: tuple[str, ...]
    firm: bool  # it is hardly anything but a summary's label


@lru_cache(maxsize=1024)
def label_of(cell: str) -> Label | None:
    words = " ".join(re.sub(r"[\W_]", " ", cell.lower()).split())
    if len(cell) > 40 or words.count(" ") > 4:
        return None
    named = [name for name, (pattern, _) in STATISTICS.items() if re.search(rf"\b(?:{pattern})\b", words)]
    core = " ".join(_FILLER.sub(" ", cell.lower()).split())
    plain = re.fullmatch(rf"(?:{_ANY})(?: (?:{_ANY}))?", core)
    if not named or not (plain or re.search(rf"\b(?:{ANCHOR}|^all|overall|^number of|dev|deviation|error)\b", words)):
        return None
    central = CENTRAL if set(named) & set(CENTRAL) else ()
    return Label((*named, *central), bool(plain) and not _ALSO_DATA.fullmatch(core))


def states_summary(text: str) -> bool:
    """As "Mean: 50" and "n = 4" do."""
    found = _STATED.fullmatch(text) if len(text) < 60 else None
    return bool(found and label_of(found[1]))


def labelled(row: Row) -> tuple[int, Label] | None:
    """The column and meaning of the row's label, if that may be a summary's."""
    found = [(j, label_of(cell)) for j, cell in enumerate(row.cells) if row.kinds[j] is Kind.TEXT]
    labels = [(j, label) for j, label in found if label]
    return max(labels, key=lambda pair: pair[1].firm) if labels and len(found) - len(labels) < 3 else None
