"""The model and the columns that the Counts page starts on."""

import re
from typing import Any

from ui.shared.column_guess import PEEK, is_identifier, likely_measurements
from ui.shared.data import Data
from ui.shared.parametric.fitting import count_columns

from .outcome import likely_yes_no

_TREATMENT = re.compile(r"treat(ed|ment)?|trt|arm|group|condition|intervention|drug|therapy|exposed|variant")
_CONTROL = re.compile(r"control|ctrl|placebo|baseline|none|standard|usual care|untreated|sham", re.IGNORECASE)
_MOST_GROUPS = 10


def suited_model(data: Data) -> str:
    if data.roles:
        if "count" not in data.roles:
            return "gamma"
        return "z" if "centre" in data.roles else "logistic" if "trials" in data.roles else "poisson"
    if z_column(data) is not None:
        return "z"
    counts = count_columns(data)
    yes_no, signs = likely_yes_no(data)
    if yes_no is not None and signs >= bool(counts) + _small_counts(data):
        return "logistic"
    if not counts:
        response = positive_column(data)  # alone, it would be answered by 1 / mean, which nobody asked for
        return "gamma" if response is not None and first_covariate(data, [response]) else "z"
    return "logistic" if data.frame[counts[0]].nunique() == 2 and (signs or not _small_counts(data)) else "poisson"


def can_take(data: Data, kind: str | None) -> bool:
    """Whether the visitor's data hold a plain outcome for the model that they had open."""
    if kind == "logistic":
        return likely_yes_no(data)[1] > 0
    return kind == "gamma" and positive_column(data) is not None and not _small_counts(data)


def _small_counts(data: Data) -> bool:
    heads = (data.frame[name].head(PEEK) for name in count_columns(data))
    return any(head.nunique() > 2 and head.min() <= 1 and not head.is_unique for head in heads)


def z_column(data: Data) -> object:
    names = ("z", "zvalue", "zvalues", "zscore")
    return next(
        (name for name in data.number_columns() if "".join(filter(str.isalpha, str(name).lower())) in names), None
    )


def yes_no_column(data: Data) -> Any:
    """One that is plainly an outcome; else any with two values, unless another holds small counts."""
    name, signs = (None, 0) if "count" in data.roles else likely_yes_no(data)
    return name if signs or not _small_counts(data) else None


def positive_column(data: Data) -> Any:
    """The positive measurement with the longest right tail, as a cost or a wait has."""
    head = data.frame.head(PEEK)
    names = [name for name in likely_measurements(head) if not is_identifier(name, head[name])]
    skews = {name: head[name].skew() for name in names if head[name].nunique() > 2 and data.frame[name].min() > 0}
    return max(skews, key=skews.__getitem__, default=None)


def control_group(levels: list[Any]) -> Any:
    return next((level for level in levels if _CONTROL.fullmatch(str(level).strip())), None)


def first_covariate(data: Data, taken: list[Any]) -> list[Any]:
    """A treatment, which is what a trial asks about; else a number; else any grouping."""
    head = data.frame.head(PEEK).drop(columns=[name for name in taken if name in data.frame])
    numbers = [name for name in data.number_columns() if name in head and not is_identifier(name, head[name])]
    groups = [name for name in head if 2 <= head[name].nunique() <= _MOST_GROUPS and head[name].duplicated().any()]
    treatments = [name for name in groups if any(map(_TREATMENT.fullmatch, re.findall("[a-z]+", str(name).lower())))]
    return [*(() if data.source.is_public else treatments), *numbers, *groups][:1]
