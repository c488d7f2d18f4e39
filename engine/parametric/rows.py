"""Rubin's bootstrap of a GLM's rows, which takes the model's mean and leaves its variance to the data."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_list_like

from ..core import (
    DEFAULT_DRAWS,
    Band,
    Draws,
    Floats,
    InputError,
    Ints,
    Notes,
    Seed,
    cached_property,
    check_draws,
    info,
    quoted,
    sample,
    warning,
    watching,
    with_warnings,
)
from .covariates import GlmRegression, Profile
from .curves import weighted_band
from .model import Parameters, Quantity
from .replications import BIASING_SHARE, check_size
from .sandwich import Spread, Units

_FEWEST_CLUSTERS = 15
_TOO_NARROW = 1.1  # a 95% interval that should be this much wider covers 92.5%
_FEWEST_FREEDOM = 4
_OF_THE_VARIANCE = ("overdispersion", "underdispersion", "estimated_shape", "small_sample")


@dataclass(frozen=True, eq=False, repr=False)
class RowBootstrap:
    """A regression refitted under Rubin's random weights on its rows, as `bootstrap_rows` returns it.

    Attributes
    ----------
    model : model
        The fitted regression.
    points : ndarray
        A row for each refit. ``model.parameters(points)`` gives the coefficients.
    notes : tuple of Note
        What to know before relying on the result. The model's notes on its variance don't apply, and are left out.

    References
    ----------
    Rubin (1981); Bell and McCaffrey (2002) for the widening.

    Examples
    --------
    >>> girls = bl.load_example("menarche")
    >>> model = bl.LogisticRegression(girls, successes="reached", trials="girls", covariates=["age"])
    >>> rows = bl.bootstrap_rows(model, draws=500, rng=1)
    >>> rows.of(("ratio", "age")).sd < rows.widened(("ratio", "age")).sd
    True
    """

    model: GlmRegression
    points: Floats
    notes: Notes
    _units: Units
    _unit_name: str

    def __repr__(self) -> str:
        return with_warnings(f"RowBootstrap({len(self.points):,} of {self.model.summary})", self.notes)

    def of(self, quantity: Any = None) -> Draws:
        """Rubin's draws of a quantity, named as for `reweight`. They warn if too few rows make them too narrow."""
        wanted = self.model.quantity(quantity)
        draws, spread = self._draws(wanted, 1.0), self._spread(wanted)
        if max(spread.expected_widening(0.95), spread.widening(0.95)) < _TOO_NARROW:
            return draws
        text = (
            f"This estimate rests on so few {self._unit_name} that Rubin's bootstrap is too narrow: its 95% "
            f"interval should be about {spread.widening(0.95):.2f} times as wide."
        )
        return draws.noting(warning("small_sample", text))

    def widened(self, quantity: Any = None, *, level: float = 0.95) -> Draws:
        """The same draws, stretched about the fit by `widening`, so that their interval at this level covers."""
        wanted = self.model.quantity(quantity)
        spread = self._spread(wanted)
        draws = self._draws(wanted, spread.widening(level))
        if spread.freedom >= _FEWEST_FREEDOM:
            return draws
        text = (
            f"A handful of {self._unit_name} decide this estimate, and give its spread only {spread.freedom:.1f} "
            "degrees of freedom. The interval is widened for that, but it is rough."
        )
        return draws.noting(warning("small_sample", text))

    def widening(self, quantity: Any = None, *, level: float = 0.95) -> float:
        """How many times wider Rubin's interval should be, for the rows' leverage and the noise in their spread."""
        return self._spread(self.model.quantity(quantity)).widening(level)

    @cached_property
    def coefficients(self) -> dict[str, Draws]:
        """Rubin's draws of each coefficient, by name."""
        return {name: self.of(("coefficient", name)) for name in self.model.names}

    def band(self, covariate: Any = None, *, at: Profile = None, level: float = 0.95) -> Band:
        """Pointwise limits for the curve that `Reweighted.curve` gives, each widened as by `widened`."""
        model, rows = self.model, self.model.along(covariate, at)[1]
        fit = model.parameters(model.fit)

        def stretch(row: Floats) -> float:
            return self._spread(Quantity("", lambda found: found["coefficients"] @ np.r_[1, row])).widening(level)

        def curve(part: slice, found: Parameters) -> Floats:
            moved = ({key: fit[key] + stretch(row) * (found[key] - fit[key]) for key in fit} for row in rows[part])
            return np.vstack([model.mean_at(row[None], each) for row, each in zip(rows[part], moved, strict=True)])

        return weighted_band(model, self.points, None, curve, len(rows), level)

    def _draws(self, quantity: Quantity, stretch: float) -> Draws:
        with watching(None):
            values, fit = (self.model.values(quantity, at) for at in (stretch * self.points, self.model.fit))
        return Draws(values, estimate=float(fit[0]), notes=self.notes + quantity.notes)

    def _spread(self, quantity: Quantity) -> Spread:
        with watching(None):
            if quantity.key[:1] == ("ratio",):  # its logarithm has the same direction, and can't overflow
                quantity = self.model.quantity(("coefficient", *quantity.key[1:]))
            return self._units.spread(self.model.gradient(quantity))


def bootstrap_rows(
    model: GlmRegression, *, cluster: Any = None, draws: int = DEFAULT_DRAWS, rng: Seed = None
) -> RowBootstrap:
    """Rubin's bootstrap of a regression's rows. Unlike `reweight`, it holds when the counts are overdispersed.

    Each draw gives the rows Dirichlet weights and maximises the weighted likelihood. Its spread is that of the
    sandwich estimator. The rows, or the clusters, must be independent. A row of many trials is one row.

    Parameters
    ----------
    model : PoissonRegression, LogisticRegression or GammaRegression
        The fitted regression.
    cluster : Series or array, optional
        An id for each row. Rows that share one get the same weight. A Series is matched to the rows by its index.
    draws : int, default 10,000
        The number of refits.
    rng : int, numpy.random.Generator or None
        The seed. The same seed gives the same numbers.

    Returns
    -------
    RowBootstrap
        The refits, from which any of the model's quantities can be read.

    References
    ----------
    Rubin (1981); Newton and Raftery (1994).

    Examples
    --------
    >>> model = bl.PoissonRegression(bl.load_example("discoveries"), count="discoveries", covariates=["year"])
    >>> rows = bl.bootstrap_rows(model, draws=1000, rng=1)
    >>> model.overdispersed, round(rows.coefficients["year"].sd, 3)
    (True, 0.002)
    """
    if not isinstance(model, GlmRegression):
        raise InputError("The first argument must be a PoissonRegression, a LogisticRegression or a GammaRegression.")
    if why := why_no_rows(model):
        raise InputError(f"Rubin's bootstrap of the rows can't be had: {why}. Use the Bayes interval of reweight.")
    draws = check_size(model, check_draws(draws))
    clusters = None if cluster is None else _cluster_codes(model, cluster)
    units = Units.of(model, clusters)
    if units.spare < 1 or len(units.basis) < 2:
        raise InputError(
            "There are too few clusters for the coefficients. Remove covariates, or leave the cluster out."
        )
    refit, width = model.row_refitter(clusters)
    points = sample(refit, draws, width=width, rng=rng)
    notes = tuple(note for note in model.notes if note.kind not in _OF_THE_VARIANCE)
    if clusters is not None and len(units.basis) < _FEWEST_CLUSTERS:
        notes += (warning("few_clusters", f"With only {len(units.basis)} clusters, any interval is rough."),)
    if failed := int(np.isnan(points[:, 0]).sum()):
        text = f"{failed:,} of Rubin's {draws:,} refits didn't converge, and are left out."
        few = failed < BIASING_SHARE * draws
        notes += (info("failed_refits", text) if few else warning("undefined_draws", f"{text} Don't trust the tails."),)
    return RowBootstrap(model, points, notes, units, "rows" if clusters is None else "clusters")


def _cluster_codes(model: GlmRegression, cluster: Any) -> Ints:
    rows = model.design.frame.index
    if not is_list_like(cluster) or np.ndim(cluster) != 1:
        raise InputError('cluster= takes the column itself, such as table["school"], with an id for each row.')
    by_index = isinstance(cluster, pd.Series) and cluster.index.is_unique
    ids = cluster.reindex(rows) if by_index else pd.Series(cluster)
    if len(ids) != model.n:
        raise InputError(
            f"The cluster has {len(ids):,} ids, and the model uses {model.n:,} rows. Give it as a Series with the "
            "table's index."
        )
    if missing := int(ids.isna().sum()):
        column = "The cluster" if ids.name is None else f"The cluster column {quoted(ids.name)}"
        raise InputError(f"{column} is empty in {missing:,} of the rows used. Fill them in, or filter them out.")
    return np.asarray(pd.factorize(ids)[0])


def why_no_rows(model: GlmRegression) -> str | None:
    """Why the rows can't be bootstrapped, if they can't."""
    if model.no_finite_fit:
        return "the data have no finite fit under any weights"
    if model.n <= model.dimension or np.abs(model.pearson_residuals).max() < 1e-6:
        return "the model fits every row exactly, so no weights can move it"
    return None
