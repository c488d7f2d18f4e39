"""The gamma scale family, Efron (2012), (3.29). Shape 1 is the exponential."""

import math
from typing import Any, ClassVar

import numpy as np

from ..core import Floats, InputError, Ints, check_number, gamma_fault, gamma_shape, warning
from .inputs import aligned, refuse
from .model import ExponentialFamily, JointPrior, Parameters, Quantity, without_each


class GammaScale(ExponentialFamily):
    """Positive observations, each a gamma variate of known shape times an unknown scale.

    Its quantities are ``"mean"``, ``"scale"`` and ``"rate"``. An `InverseGammaPrior` or a `GammaPrior` is on the scale.

    Parameters
    ----------
    x : array_like
        The observations.
    shape : float, default 1
        The known shape. 1 is the exponential distribution.

    Attributes
    ----------
    n : int
        The number of rows used.
    notes : tuple of Note
        Rows left out, and any sign that the model doesn't fit.

    References
    ----------
    Efron (2012), (3.29).

    Examples
    --------
    >>> r = bl.reweight(bl.GammaScale([3, 5, 7, 18, 43, 85, 91, 98]), draws=1000, rng=1)
    >>> r.estimate
    43.75
    """

    name = "gamma"
    quantities: ClassVar = {"mean": "Mean", "scale": "Scale", "rate": "Rate"}
    priors: ClassVar = {"inverse_gamma": "scale", "gamma": "scale"}
    observed: Floats

    def __init__(self, x: Any, *, shape: float = 1.0) -> None:
        self.shape = check_number(shape, "The shape", above=0)
        (column,), self.notes = aligned(x)
        self.observed = column.to_numpy()
        refuse(column, self.observed < 0, "negative", "The gamma model needs positive values: choose another model.")
        if not self.observed.any():
            raise InputError("Every value is 0, and the gamma model needs positive ones. Choose another column.")
        self.n = len(column)
        self._scale = float(self.observed.mean()) / self.shape
        self._root = math.sqrt(self.n * self.shape)  # a point is log(scale / fitted scale) times this
        if fault := gamma_fault(self.observed, self.shape, 0.045):
            text = f"The gamma model with shape {self.shape:g} doesn't fit: the data show {fault}."
            self.notes += (warning("lack_of_fit", f"{text} The intervals rest on that shape and may be wrong."),)

    @property
    def fitted_shape(self) -> float:
        """The shape that the data themselves suggest, by maximum likelihood."""
        return gamma_shape(self.observed)

    def replicate(self, rng: np.random.Generator, size: int) -> Floats:
        return self._root * np.log(rng.standard_gamma(self._root**2, (size, 1)) / self._root**2)

    def parameters(self, points: Floats) -> Parameters:
        return {"scale": self._scale * np.exp(points[:, 0] / self._root)}

    def function(self, name: str, *arguments: Any) -> Quantity:
        factor, power = {"mean": (self.shape, 1), "scale": (1.0, 1), "rate": (1.0, -1)}[name]
        return Quantity(self.quantities[name], lambda parameters: factor * parameters["scale"] ** power)

    def canonical(self, points: Floats) -> Floats:
        return -self._root * np.expm1(-points / self._root)

    def sufficient(self, points: Floats) -> Floats:
        return self._root * np.expm1(points / self._root)

    def log_likelihood(self, points: Floats) -> Floats:
        return self._root * (self.canonical(points) - points)[:, 0]

    def log_jeffreys(self, points: Floats) -> Floats:
        return -self.log_jacobian(points)

    def log_jacobian(self, points: Floats) -> Floats:
        return points[:, 0] / self._root

    def check_prior(self, prior: JointPrior) -> None:
        if prior.name == "flat" and self.n * self.shape <= 1:
            raise InputError("With so few rows the flat prior gives an improper posterior. Use Jeffreys' prior.")

    def leave_out(self, groups: Ints) -> Floats:
        means = without_each(groups, self.observed) / without_each(groups, np.ones(self.n))
        return self._root * (means[:, None] / self.observed.mean() - 1)

    def simulate(self, points: Floats, rng: np.random.Generator, rows: Ints) -> Floats:
        return self.parameters(points)["scale"][:, None] * rng.standard_gamma(self.shape, rows.shape)
