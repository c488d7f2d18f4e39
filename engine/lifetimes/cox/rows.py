"""The rows of a Cox regression, coded and in order of time."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ...core import Floats, InputError, Notes, quoted
from ...data import Design, as_frame, build_design, complete_rows, get_column
from ..columns import checked_times, entry_times, ever_at_risk, is_clean, refuse_dates, refuse_shared
from ..events import event_flags
from ..risk_sets import RiskSets
from .strata import Strata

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
    strata: Strata | None = None

    @property
    def uncentred(self) -> Floats:
        """`z` with each stratum's own centre put back, so that equal covariates are equal again."""
        if self.strata is None:
            return self.z
        return (self.design.matrix[self.strata.order] - self.centre) / self.scale

    def stratum(self, number: int) -> "CoxData":
        assert self.strata is not None
        risk_sets, people = self.risk_sets.stratum(number)
        centre = self.centre + self.strata.centres[number] * self.scale
        return replace(self, risk_sets=risk_sets, z=self.z[people], centre=centre, strata=None)


def cox_data(
    frame: Any,
    time: Hashable,
    event: Hashable | None,
    covariates: Sequence[Hashable],
    event_value: Any,
    categorical: Sequence[Hashable],
    reference: Mapping[Any, Any] | None,
    *,
    entry: Hashable | None = None,
    strata: Hashable | Sequence[Hashable] | None = None,
    interactions: Sequence[Sequence[Hashable]] = (),
    within: bool = True,
) -> CoxData:
    """With `within`, covariates are centred in each stratum."""
    frame = as_frame(frame)
    covariates = [covariates] if isinstance(covariates, str) else list(covariates)
    if not covariates:
        raise InputError("Choose at least one covariate. Without any, use the survival curves.")
    layers = [] if strata is None else list(dict.fromkeys(strata)) if isinstance(strata, list | tuple) else [strata]
    roles = {role: name for role, name in {"time": time, "event": event, "entry": entry}.items() if name is not None}
    refuse_shared(roles)
    for name in layers:
        refuse_shared(roles | {"strata": name})
        if name in covariates:
            raise InputError(
                f"Column {quoted(name)} gives the strata, so it has no hazard ratio. Remove it from the covariates."
            )
    clocks, labels = [time] if entry is None else [time, entry], layers if event is None else [event, *layers]
    for name in clocks:
        refuse_dates(get_column(frame, name))
    dropped: Notes = ()
    if entry is not None:
        frame, dropped = _ever_at_risk(frame, time, entry)
    design = None if categorical or interactions else _one_clean_covariate(frame, covariates, [*clocks, *labels])
    design = design or build_design(
        frame,
        covariates,
        numbers=clocks,
        labels=labels,
        categorical=categorical,
        reference=reference,
        interactions=interactions,
    )
    if len(design.names) > MAX_COEFFICIENTS:
        raise InputError(
            f"The model has {len(design.names)} coefficients, and the limit is {MAX_COEFFICIENTS}. "
            "Remove covariates or merge categories."
        )
    times = checked_times(design.frame[time])
    flags, coded = (np.ones(times.size, bool), ()) if event is None else event_flags(design.frame[event], event_value)
    numbers = design.frame.groupby(layers, observed=True, sort=False).ngroup().to_numpy() if layers else None
    risk_sets = RiskSets.of(times, flags, None if entry is None else entry_times(design.frame[entry]), numbers)
    centre, order = design.matrix.mean(axis=0), RiskSets.order(times, flags, numbers)
    z = design.matrix[order] - centre
    scale = z.std(axis=0)
    z /= scale
    data = CoxData(design, risk_sets, z, centre, scale, design.notes + dropped + coded)
    if numbers is None:
        return data
    found = Strata.of(design, layers, numbers, order, z)
    if not within:
        return replace(data, strata=replace(found, centres=0 * found.centres))
    return replace(data, z=z - found.centres[numbers[order]], strata=found)


def _ever_at_risk(frame: pd.DataFrame, time: Hashable, entry: Hashable) -> tuple[pd.DataFrame, Notes]:
    """Rows that lack a time stay, to be counted with the other incomplete ones."""
    clocks, _ = complete_rows(frame, [time, entry])
    kept, notes = ever_at_risk(clocks[time], clocks[entry])
    if not notes:
        return frame, ()
    places = complete_rows(frame.reset_index(drop=True), [time, entry])[0].index[~kept]
    return frame[~np.isin(np.arange(len(frame)), places)], notes


def _one_clean_covariate(frame: Any, covariates: Sequence[Hashable], outcome: list[Hashable]) -> Design | None:
    """A simulation makes thousands of small fits, for which the general coding would be most of the cost."""
    if len(covariates) > 1 or covariates[0] in outcome:
        return None
    columns = [get_column(frame, name) for name in (*covariates, *outcome)]
    if not all(map(is_clean, columns)) or columns[0].dtype == bool:
        return None
    matrix = columns[0].to_numpy(dtype=float, copy=True)[:, None]
    return Design(frame, tuple(covariates), {}, (str(covariates[0]),), matrix, ()) if np.ptp(matrix) else None
