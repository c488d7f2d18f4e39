"""The rows of a Cox regression, coded and in order of time."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...core import Floats, InputError, Notes
from ...data import Design, as_frame, build_design, get_column
from ..columns import checked_times, is_clean, refuse_dates
from ..events import event_flags
from ..risk_sets import RiskSets

MAX_COEFFICIENTS = 60
MAX_EXPONENT = 300.0  # relative risks stay within e^±300, so that their squares and ratios can be formed


@dataclass(frozen=True, eq=False)
class CoxData:
    """Covariates are standardised, so that nothing computed from them depends on their units."""

    design: Design
    risk_sets: RiskSets
    z: Floats  # (rows, coefficients), in the order of the risk sets
    centre: Floats
    scale: Floats
    notes: Notes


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
    z = design.matrix[RiskSets.order(times, flags)] - centre
    scale = z.std(axis=0)
    z /= scale
    return CoxData(design, RiskSets.of(times, flags), z, centre, scale, design.notes + coded)


def _one_clean_covariate(frame: Any, covariates: Sequence[Hashable], outcome: list[Hashable]) -> Design | None:
    """A simulation makes thousands of small fits, for which the general coding would be most of the cost."""
    if len(covariates) > 1 or covariates[0] in outcome:
        return None
    columns = [get_column(frame, name) for name in (*covariates, *outcome)]
    if not all(map(is_clean, columns)) or columns[0].dtype == bool:
        return None
    matrix = columns[0].to_numpy(dtype=float, copy=True)[:, None]
    return Design(frame, tuple(covariates), {}, (str(covariates[0]),), matrix, ()) if np.ptp(matrix) else None
