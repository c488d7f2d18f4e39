"""The gamma GLM: Efron (2012), section 5, with the family of (3.29)."""

import math
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, ClassVar

import numpy as np
from scipy import special, stats

from ..core import Floats, InputError, Ints, Note, Notes, check_number, info, quoted, warning
from ..data import as_frame
from .covariates import GlmRegression, coded_design
from .inputs import refuse
from .misfit import GammaFit
from .model import Parameters
from .newton import GAMMA

_FEW_SPARE = 15  # with fewer rows to spare, treating the estimated shape as known costs over 2 points of coverage
_SHAPE_OFF = 1.25


class GammaRegression(GlmRegression):
    """Positive values with a constant coefficient of variation, whose mean's reciprocal is linear in the covariates.

    That is the canonical link, which Efron's conversion needs, and the default of R's ``glm(family = Gamma)``. A
    negative coefficient therefore means that the mean rises. The quantities are ``("coefficient", name)`` and the mean
    ``("fitted", {covariate: value})``. A `NormalPrior` is on each slope.

    Parameters
    ----------
    frame : DataFrame, Table or dict
        The data.
    response : hashable
        The column of positive values.
    covariates : sequence, optional
        The columns that explain it. Text columns are categories.
    shape : float, optional
        The gamma shape, if it is known. By default it is estimated from Pearson's statistic, and then held fixed.
    categorical : sequence, optional
        Covariates whose numbers are codes for categories.
    reference : dict, optional
        For a categorical covariate, the value that the others are compared with. By default it is the first.
    interactions : sequence of tuple, optional
        Pairs of covariates whose effects depend on each other, as ``[("dose", "sex")]``.

    Attributes
    ----------
    names : tuple of str
        Of the coefficients, the intercept first.
    shape : float
        As given or estimated: the reciprocal of R's dispersion.
    n : int
        The number of rows used.
    notes : tuple of Note
        Rows left out, and any sign that the model doesn't fit.

    References
    ----------
    Efron (2012), section 5 and (3.29).

    Examples
    --------
    >>> model = bl.GammaRegression(bl.load_example("chicks"), response="weight", covariates=["feed"])
    >>> round(bl.reweight(model, ("fitted", {"feed": "casein"}), draws=500, rng=1).estimate, 1)
    323.6
    """

    name = "gamma regression"
    family = GAMMA
    quantities: ClassVar = {"coefficient": "Coefficient", "fitted": "Fitted mean"}

    def __init__(
        self,
        frame: Any,
        *,
        response: Hashable,
        covariates: Sequence[Hashable] = (),
        shape: float | None = None,
        categorical: Sequence[Hashable] = (),
        reference: Mapping[Any, Any] | None = None,
        interactions: Sequence[Sequence[Hashable]] = (),
    ) -> None:
        self.design, self.notes = coded_design(
            as_frame(frame), [response], covariates, categorical, reference, interactions
        )
        column = self.design.frame[response]
        y = column.to_numpy(dtype=float)
        refuse(column, y <= 0, "not above 0", "The gamma model needs positive values: choose another column or model.")
        self._fit_with(y, 1.0 if shape is None else check_number(shape, "The shape", above=0))
        if shape is None:
            if self.n <= self.dimension or self.dispersion < 1e-16:
                raise InputError(
                    f"The model fits {quoted(response)} exactly, so its scatter can't be estimated. Add rows, remove "
                    "covariates or give the shape."
                )
            self._fit_with(y, 1 / self.dispersion)
        self.notes += self._fit_notes() + (self._estimated_shape_notes() if shape is None else self._shape_notes())

    def _fit_with(self, y: Floats, shape: float) -> None:
        """A row is like a sum of `shape` exponential variates."""
        self._fit(self.design.matrix, self.design.names, shape * y, np.full(y.size, shape))
        self.observed, self.shape, self.coarse = y, shape, False

    def _separation(self, effects: Floats) -> Note:
        raise InputError("The values span too many powers of ten for the gamma model's fit. Analyse their logarithms.")

    @property
    def dispersion(self) -> float:
        """The data's variance about the fit, as a multiple of the model's: 1 if the shape was estimated."""
        return float(np.square(self.pearson_residuals).sum()) / max(self.n - self.dimension, 1)

    def _fit_notes(self) -> Notes:
        shapes = self.likelihood.sizes
        cells = GammaFit(
            np.bincount(self._cell, self._counts).astype(float),
            shapes * self._cell_means,
            shapes,
            self.likelihood.basis,
        )
        fault = self._missing_term(cells, max(1.0, self.dispersion))
        return () if fault is None else (self._lack_of_fit("1 / mean", fault),)

    def _estimated_shape_notes(self) -> Notes:
        spare = self.n - self.dimension
        text = f"The shape, {self.shape:.3g}, is estimated from the data and then taken as known."
        if spare >= _FEW_SPARE:
            return (info("estimated_shape", text),)
        widening = stats.t.ppf(0.975, spare) / stats.norm.ppf(0.975)
        narrow = f"With so few rows the model's 95% intervals should be about {widening:.2f} times as wide."
        return (warning("small_sample", f"{text} {narrow}"),)

    def _shape_notes(self) -> Notes:
        # The gamma's kurtosis makes Pearson's statistic as noisy as a chi-squared on fewer degrees of freedom.
        ratio, freedom = self.dispersion, (self.n - self.dimension) / (1 + 3 / self.shape)
        text = f"The values vary {ratio:,.2f} times as much as a shape of {self.shape:g} implies"
        if freedom and ratio > _SHAPE_OFF and stats.chi2.sf(ratio * freedom, freedom) < 0.015:
            narrow = f"the intervals should be about {math.sqrt(ratio):,.1f} times as wide"
            return (warning("overdispersion", f"{text} (overdispersion), so {narrow}. Let the shape be estimated."),)
        if freedom and ratio < 0.5 and stats.chi2.cdf(ratio * freedom, freedom) < 0.005:
            return (warning("underdispersion", f"{text}, so the intervals are too wide. Let the shape be estimated."),)
        return ()

    @property
    def fitted(self) -> Floats:
        """The mean of each row."""
        return self._cell_means[self._cell]

    @property
    def _deviances(self) -> Floats:
        excess = self.observed / self.fitted - 1
        return 2 * self.shape * (excess - np.log(self.observed / self.fitted))

    def _tails(self) -> tuple[Floats, Floats]:
        scaled = self._counts / self.fitted
        return special.gammainc(self.shape, scaled), special.gammaincc(self.shape, scaled)

    def parameters(self, points: Floats) -> Parameters:
        """The canonical parameter is minus the reciprocal of the mean."""
        return {name: -values for name, values in super().parameters(points).items()}

    def mean_at(self, rows: Floats, parameters: Parameters) -> Floats:
        """The mean at coded rows of covariates, of shape (rows, draws); infinite where its reciprocal reaches 0."""
        return super().mean_at(rows, {name: -values for name, values in parameters.items()})

    def simulate(self, points: Floats, rng: np.random.Generator, rows: Ints) -> Floats:
        return super().simulate(points, rng, rows) / self.shape
