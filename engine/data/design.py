"""Covariates as a numeric matrix. No formula is built, so column names are never evaluated."""

import math
from collections.abc import Container, Hashable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from typing import Any

import numpy as np
import pandas as pd

from ..core import Floats, InputError, Notes, cached_property, check_number, quoted
from .columns import complete_rows, get_column, is_number_column, level_name, levels_of

MAX_LEVELS = 50
MAX_PRODUCTS = 200  # columns of one interaction

Term = tuple[Hashable, ...]  # one covariate, or those of an interaction


@dataclass(frozen=True, eq=False)
class Design:
    """Coded covariates, without an intercept. A categorical one has an indicator for each level but its first.

    After the covariates' own columns come those of the interactions, which are products of them.
    """

    frame: pd.DataFrame  # the complete rows, with the outcome columns
    covariates: tuple[Hashable, ...]
    levels: Mapping[Hashable, list[Any]]  # of the categorical covariates, the reference first
    names: tuple[str, ...]
    matrix: Floats
    notes: Notes
    interactions: tuple[Term, ...] = ()

    @property
    def terms(self) -> tuple[Term, ...]:
        """For each column of the matrix, the covariates that it is made from."""
        terms = [*((name,) for name in self.covariates), *self.interactions]
        return tuple(term for term in terms for _ in range(_width(term, self.levels)))

    @cached_property
    def _means(self) -> Floats:
        return np.asarray(self.matrix.mean(axis=0))

    def partners(self, covariate: Hashable) -> tuple[Hashable, ...]:
        """The covariates on which the effect of this one depends."""
        together = {name for term in self.interactions if covariate in term for name in term}
        return tuple(name for name in self.covariates if name in together and name != covariate)

    def held_at_base(self, coefficient: str) -> tuple[Hashable, ...]:
        """The covariates that interactions tie this coefficient to: it holds where each is 0 or at its reference."""
        own = set(self.terms[self.names.index(coefficient)]) if coefficient in self.names else set()
        others = {name for term in self.interactions if own and own < set(term) for name in term} - own
        return tuple(name for name in self.covariates if name in others)

    def row(self, profile: Mapping[Any, Any] | None = None) -> Floats:
        """One coded row. A covariate that the profile leaves out is at its mean, in the interactions too."""
        profile = profile or {}
        for name in profile.keys() - set(self.covariates):
            raise InputError(f"{quoted(name)} is not one of the covariates.")
        start, parts = 0, {}
        for name in self.covariates:
            levels, width = self.levels.get(name), _width((name,), self.levels)
            if name not in profile:
                parts[name] = self._means[start : start + width]
            elif levels:
                if profile[name] not in levels:
                    raise InputError(f"Column {quoted(name)} has no value {quoted(profile[name])}.")
                parts[name] = np.array([level == profile[name] for level in levels[1:]], dtype=float)
            else:
                parts[name] = np.array([check_number(profile[name], f"The value of {quoted(name)}")], dtype=float)
            start += width
        products = [math.prod(each) for term in self.interactions for each in product(*(parts[name] for name in term))]
        return np.concatenate([*parts.values(), np.array(products, dtype=float)])


def build_design(
    frame: pd.DataFrame,
    covariates: Sequence[Hashable],
    *,
    numbers: Sequence[Hashable] = (),
    labels: Sequence[Hashable] = (),
    categorical: Sequence[Hashable] = (),
    reference: Mapping[Any, Any] | None = None,
    interactions: Sequence[Sequence[Hashable]] = (),
) -> Design:
    """Code the covariates on the rows complete in them and in the outcome columns, `numbers` and `labels`.

    Each of `interactions` names two or more of the covariates. One of three brings those of its pairs with it.
    """
    covariates = (covariates,) if isinstance(covariates, str) else tuple(dict.fromkeys(covariates))
    for name in set(covariates) & {*numbers, *labels}:
        raise InputError(f"Column {quoted(name)} is both an outcome and a covariate. Remove it from the covariates.")
    terms = _interaction_terms(interactions, covariates)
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
    for term in terms:
        columns |= _products(frame, term, levels, taken=columns.keys())
    matrix = pd.DataFrame(columns, index=frame.index).to_numpy(dtype=float)
    _check_rank(matrix, list(columns))
    return Design(frame, covariates, levels, tuple(columns), matrix, notes, terms)


def _width(term: Term, levels: Mapping[Hashable, list[Any]]) -> int:
    return math.prod(len(levels[name]) - 1 for name in term if name in levels)


def _interaction_terms(interactions: Any, covariates: tuple[Hashable, ...]) -> tuple[Term, ...]:
    """Each term once, after those that it contains: without them the fit would depend on the coding."""
    terms: dict[frozenset[Hashable], Term] = {}
    for term in [interactions] if isinstance(interactions, str) else interactions or ():
        if not isinstance(term, list | tuple) or len(term) < 2:
            raise InputError('Give interactions as a list of pairs of covariates, such as [("dose", "sex")].')
        for name in term:
            if name not in covariates:
                raise InputError(f"{quoted(name)} is in an interaction but not among the covariates. Add it to them.")
            if term.count(name) > 1:
                raise InputError(f"{quoted(name)} can't interact with itself. For a curve, add a column of its square.")
        for size in range(2, len(term) + 1):
            for part in combinations(term, size):
                terms.setdefault(frozenset(part), part)
    return tuple(sorted(terms.values(), key=len))


def _products(
    frame: pd.DataFrame, term: Term, levels: Mapping[Hashable, list[Any]], taken: Container[str]
) -> dict[str, Floats]:
    """The columns of one interaction, by name."""
    subject = "The interaction of " + " and ".join(map(quoted, term))
    if (width := _width(term, levels)) > MAX_PRODUCTS:
        raise InputError(f"{subject} has {width:,} coefficients, and the limit is {MAX_PRODUCTS}. Merge categories.")
    coded = [name for name in term if name in levels]
    if len(coded) > 1:
        seen = set(frame[coded].drop_duplicates().itertuples(index=False, name=None))
        for cell in product(*(levels[name] for name in coded)):
            if cell not in seen:
                where = " and ".join(f"{name} = {level_name(level)}" for name, level in zip(coded, cell, strict=True))
                raise InputError(f"{subject} can't be estimated: no row has {where}. Remove it or merge categories.")

    def factors(name: Hashable) -> list[tuple[str, Floats]]:
        if name not in levels:
            return [(str(name), frame[name].to_numpy(dtype=float))]
        return [(f"{name}: {level_name(each)}", (frame[name] == each).to_numpy(float)) for each in levels[name][1:]]

    columns = {}
    for each in product(*map(factors, term)):
        label, values = " × ".join(label for label, _ in each), np.prod([values for _, values in each], axis=0)
        if label in taken:
            raise InputError(f"{subject} has the same name as the column {quoted(label)}. Remove or rename that.")
        if values.min() == values.max():
            raise InputError(f"{subject} can't be estimated: {quoted(label)} is the same in every row. Remove it.")
        columns[label] = values
    return columns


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
