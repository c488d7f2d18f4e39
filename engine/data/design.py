"""Covariates as a numeric matrix. No formula is built, so column names are never evaluated."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..core import Floats, InputError, Notes, check_number, quoted
from .columns import complete_rows, get_column, is_number_column, level_name, levels_of

MAX_LEVELS = 50


@dataclass(frozen=True, eq=False)
class Design:
    """Coded covariates, without an intercept. A categorical one has an indicator for each level but its first."""

    frame: pd.DataFrame  # the complete rows, with the outcome columns
    covariates: tuple[Hashable, ...]
    levels: Mapping[Hashable, list[Any]]  # of the categorical covariates, the reference first
    names: tuple[str, ...]
    matrix: Floats
    notes: Notes

    def row(self, profile: Mapping[Any, Any] | None = None) -> Floats:
        """One coded row. A covariate that the profile leaves out is at its mean."""
        profile = profile or {}
        for name in profile.keys() - set(self.covariates):
            raise InputError(f"{quoted(name)} is not one of the covariates.")
        row, start = self.matrix.mean(axis=0), 0
        for name in self.covariates:
            levels = self.levels.get(name)
            width = len(levels) - 1 if levels else 1
            if name in profile and levels:
                if profile[name] not in levels:
                    raise InputError(f"Column {quoted(name)} has no value {quoted(profile[name])}.")
                row[start : start + width] = [level == profile[name] for level in levels[1:]]
            elif name in profile:
                row[start] = check_number(profile[name], f"The value of {quoted(name)}")
            start += width
        return row


def build_design(
    frame: pd.DataFrame,
    covariates: Sequence[Hashable],
    *,
    numbers: Sequence[Hashable] = (),
    labels: Sequence[Hashable] = (),
    categorical: Sequence[Hashable] = (),
    reference: Mapping[Any, Any] | None = None,
) -> Design:
    """Code the covariates on the rows complete in them and in the outcome columns, `numbers` and `labels`."""
    covariates = (covariates,) if isinstance(covariates, str) else tuple(dict.fromkeys(covariates))
    for name in set(covariates) & {*numbers, *labels}:
        raise InputError(f"Column {quoted(name)} is both an outcome and a covariate. Remove it from the covariates.")
    coded = [name for name in covariates if name in categorical or _holds_categories(get_column(frame, name))]
    measured = [name for name in covariates if name not in coded]
    frame, notes = complete_rows(frame, [*numbers, *measured], [*labels, *coded])

    levels = {name: _levels(frame[name], (reference or {}).get(name)) for name in coded}
    columns: dict[str, Any] = {}
    for name in covariates:
        if frame[name].nunique() == 1:
            fault = f"Column {quoted(name)} is constant, so its effect can't be estimated. Remove it."
            raise InputError(" ".join((fault, *notes)))  # it may be constant only in the rows that are left
        if name in levels:
            base, *others = levels[name]
            columns |= {f"{name}: {level_name(level)} vs {level_name(base)}": frame[name] == level for level in others}
        else:
            columns[str(name)] = frame[name]
    matrix = pd.DataFrame(columns, index=frame.index).to_numpy(dtype=float)
    _check_rank(matrix, list(columns))
    return Design(frame, covariates, levels, tuple(columns), matrix, notes)


def _holds_categories(column: pd.Series) -> bool:
    if is_number_column(column):
        return False
    if column.dtype != object:
        return True
    # Numbers with a stray word among them are a mistake to report, not dozens of categories.
    return bool(pd.to_numeric(column.dropna(), errors="coerce").notna().mean() <= 0.5)


def _levels(column: pd.Series, reference: Any) -> list[Any]:
    levels = levels_of(column)
    if len(levels) > MAX_LEVELS:
        raise InputError(
            f"Column {quoted(column.name)} has {len(levels):,} categories, and the limit is {MAX_LEVELS}. "
            "Remove it or merge categories."
        )
    if reference is None:
        return levels
    if reference not in levels:
        raise InputError(f"Column {quoted(column.name)} has no value {quoted(reference)} to use as the reference.")
    return sorted(levels, key=lambda level: level != reference)


def _check_rank(matrix: Floats, names: list[str]) -> None:
    rows, count = matrix.shape
    if count >= rows:
        raise InputError(f"There are more coefficients than {rows} rows can determine. Remove covariates or add rows.")
    if count < 2:
        return
    standard = matrix - matrix.mean(axis=0)
    standard /= np.linalg.norm(standard, axis=0)
    triangle = np.asarray(np.linalg.qr(standard, mode="r"))
    for j in np.flatnonzero(np.abs(np.diag(triangle)) < 1e-7):
        shares = np.linalg.solve(triangle[:j, :j], triangle[:j, j])
        sources = " and ".join(quoted(names[i]) for i in np.flatnonzero(np.abs(shares) > 1e-6))
        raise InputError(f"{quoted(names[j])} is redundant: it is collinear with {sources}. Remove one of them.")
