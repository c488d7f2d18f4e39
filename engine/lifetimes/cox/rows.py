"""The rows of a Cox regression, in order of time, and the sums over risk sets that every method needs."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...core import Bools, Floats, InputError, Ints
from ...data import Design, as_frame, build_design, get_column
from ..events import event_flags
from ..follow_up import FollowUp, checked_times, is_clean, refuse_dates

MAX_COEFFICIENTS = 60
MAX_EXPONENT = 300.0  # relative risks stay within e^±300, so that their squares and ratios can be formed


@dataclass(frozen=True, eq=False)
class CoxData:
    """Covariates are standardised, so that nothing computed from them depends on their units."""

    design: Design
    follow_up: FollowUp
    z: Floats  # (rows, coefficients), by time, with the events before the censorings of a tie
    event: Bools
    centre: Floats
    scale: Floats
    notes: tuple[str, ...]

    @cached_property
    def deaths(self) -> Ints:
        """ΔN at each event time."""
        return self.follow_up.events[self.follow_up.events > 0]

    @cached_property
    def first(self) -> Ints:
        """The first row at risk at each event time. Its next `deaths` rows are D(t)."""
        return len(self.z) - self.follow_up.risk[self.follow_up.events > 0]

    @cached_property
    def ties(self) -> Ints:
        """Where each event time starts, among the rows that are events."""
        return np.cumsum(self.deaths) - self.deaths


def from_each_row(values: Floats) -> Floats:
    """Sums from each row to the last, along the last axis, and then a zero."""
    sums = np.zeros((*values.shape[:-1], values.shape[-1] + 1))
    np.cumsum(values[..., ::-1], axis=-1, out=sums[..., -2::-1])
    return sums


def cox_data(
    frame: Any,
    time: Hashable,
    event: Hashable | None,
    covariates: Sequence[Hashable],
    event_value: Any,
    categorical: Sequence[Hashable],
    reference: Mapping[Any, Any] | None,
) -> CoxData:
    frame = as_frame(frame)
    covariates = [covariates] if isinstance(covariates, str) else list(covariates)
    if not covariates:
        raise InputError("Choose at least one covariate. Without any, use the survival curves.")
    if time == event:
        raise InputError("The time and the event must be different columns. Choose another for one of them.")
    refuse_dates(get_column(frame, time))
    labels = [] if event is None else [event]
    design = None if categorical else _one_clean_covariate(frame, covariates, [time, *labels])
    design = design or build_design(
        frame, covariates, numbers=[time], labels=labels, categorical=categorical, reference=reference
    )
    if len(design.names) > MAX_COEFFICIENTS:
        raise InputError(
            f"The model has {len(design.names)} coefficients, and the limit is {MAX_COEFFICIENTS}. "
            "Remove covariates or merge categories."
        )
    times = checked_times(design.frame[time])
    flags, coded = (np.ones(times.size, bool), ()) if event is None else event_flags(design.frame[event], event_value)
    centre = design.matrix.mean(axis=0)
    z = design.matrix[order := np.lexsort((~flags, times))] - centre
    scale = z.std(axis=0)
    z /= scale
    return CoxData(design, FollowUp.of(times, flags), z, flags[order], centre, scale, design.notes + coded)


def _one_clean_covariate(frame: Any, covariates: Sequence[Hashable], outcome: list[Hashable]) -> Design | None:
    """A simulation makes thousands of small fits, for which the general coding would be most of the cost."""
    if len(covariates) > 1 or covariates[0] in outcome:
        return None
    columns = [get_column(frame, name) for name in (*covariates, *outcome)]
    if not all(map(is_clean, columns)) or columns[0].dtype == bool:
        return None
    matrix = columns[0].to_numpy(dtype=float, copy=True)[:, None]
    return Design(frame, tuple(covariates), {}, (str(covariates[0]),), matrix, ()) if np.ptp(matrix) else None
