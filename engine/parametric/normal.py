"""One normal sample, and the same as a model of variance components. Efron (2011), section 2."""

import math
from typing import Any, ClassVar, Self

import numpy as np

from ..core import (
    Draws,
    Floats,
    FormulaDraws,
    GridLaw,
    Ints,
    check_count,
    check_number,
    grid_about,
    warning,
)
from .exact import EXACT_QUANTILES
from .inputs import aligned
from .model import ChangeOfCoordinates, JointPrior, Parameters, Quantity
from .multivariate import MultivariateNormal
from .priors import InverseGammaPrior, NormalPrior


class Normal(MultivariateNormal):
    """Observations from one normal distribution with unknown mean and variance.

    Its quantities are ``"mean"``, ``"variance"`` and ``"sd"``. A `NormalPrior` is on the mean, and an
    `InverseGammaPrior` on the variance.

    Parameters
    ----------
    x : array_like
        At least two observations.

    Attributes
    ----------
    n : int
        The number of rows used.
    notes : tuple of Note
        Rows left out, and any sign that the model doesn't fit.

    References
    ----------
    Efron (2011), section 2.

    Examples
    --------
    >>> model = bl.Normal([4, 6, 7, 9, 14])
    >>> model.mean, round(model.variance, 1)
    (8.0, 11.6)
    """

    name = "normal"
    quantities: ClassVar = {"mean": "Mean", "variance": "Variance", "sd": "Standard deviation"}
    priors: ClassVar = {"normal": "mean", "inverse_gamma": "variance"}

    def __init__(self, x: Any) -> None:
        (column,), notes = aligned(x, at_least=2)
        super().__init__(column)
        self.observed, self.notes = column.to_numpy(), notes + self.notes

    @property
    def mean(self) -> float:
        return float(self._mean[0])

    @property
    def variance(self) -> float:
        """The maximum-likelihood estimate, which divides by n."""
        return float(self._root[0, 0] ** 2)

    def _named(self, mean: Floats, covariance: Floats) -> Parameters:
        return {"mean": mean[:, 0], "variance": covariance[:, 0, 0], "covariance": covariance}

    def simulate(self, points: Floats, rng: np.random.Generator, rows: Ints) -> Floats:
        return super().simulate(points, rng, rows)[..., 0]


class VarianceComponents(Normal):
    """Each observation is a normal random effect plus normal noise of known sd.

    Its quantities are ``"variance"`` (the total), ``"effect_variance"`` and ``"mean"``. The total variance is left free
    to fall below the noise's, as in the paper, unless the prior forbids it.

    Parameters
    ----------
    y : array_like
        The observations.
    measurement_sd : float, default 1
        The known sd of the noise.

    Attributes
    ----------
    noise_variance : float
        The square of `measurement_sd`.
    n : int
        The number of rows used.
    notes : tuple of Note
        Rows left out, and any sign that the model doesn't fit.

    References
    ----------
    Efron (2011), (2.1).

    Examples
    --------
    >>> model = bl.VarianceComponents.from_estimates(100, 1.005, 1.295)
    >>> round(bl.reweight(model, "effect_variance", draws=1000, rng=1).estimate, 3)
    0.295
    """

    name = "variance components"
    quantities: ClassVar = {"variance": "Total variance", "effect_variance": "Random-effect variance", "mean": "Mean"}
    priors: ClassVar = {"inverse_gamma": "effect_variance", "normal": "mean"}
    most_arguments: ClassVar = {}

    def __init__(self, y: Any, *, measurement_sd: float = 1.0) -> None:
        super().__init__(y)
        self._set_noise(measurement_sd)

    @classmethod
    def from_estimates(cls, n: int, mean: float, variance: float, *, measurement_sd: float = 1.0) -> Self:
        """From the sufficient statistics (2.6); the variance divides by n."""
        model = cls.__new__(cls)
        model.columns = ["the value"]
        sd = math.sqrt(check_number(variance, "The estimate of the total variance", above=0))
        centre = check_number(mean, "The estimate of the mean")
        model._set_fit(check_count(n, "The sample size n", at_least=2), np.array([centre]), np.array([[sd]]))
        model._set_noise(measurement_sd)
        return model

    def _set_noise(self, sd: float) -> None:
        self.noise_variance = check_number(sd, "The measurement sd", above=0) ** 2
        if self.variance <= self.noise_variance:
            text = (
                f"The data vary less (variance {self.variance:.4g}) than the measurement error alone would make them "
                f"({self.noise_variance:.4g}), so the random-effect variance is estimated as 0. Check the "
                "measurement sd."
            )
            self.notes += (warning("no_effect_variance", text),)

    def effect_prior(self, nu0: float) -> InverseGammaPrior:
        """(3.7) with the noise variance as the unit, so that a change of units changes nothing."""
        return InverseGammaPrior(check_number(nu0, "ν0", above=0), nu0 * self.noise_variance)

    def _named(self, mean: Floats, covariance: Floats) -> Parameters:
        return {**super()._named(mean, covariance), "effect_variance": covariance[:, 0, 0] - self.noise_variance}

    def function(self, name: str, *arguments: Any) -> Quantity:
        floor = 0.0 if name == "effect_variance" else -math.inf
        return Quantity(self.quantities[name], lambda parameters: parameters[name], floor)

    def _typical_effect(self) -> float:
        return max(self.variance - self.noise_variance, self.noise_variance * math.sqrt(2 / self.n))

    def chart(self, prior: JointPrior) -> ChangeOfCoordinates | None:
        """The inverse gamma prior piles up just above zero, which only the log of the effect variance resolves."""
        inner = super().chart(prior)
        if "effect_variance" not in prior.parts:
            return inner
        typical = self._typical_effect()
        step = math.sqrt(2 / self.n) * (1 + self.noise_variance / typical)

        def to_points(free: Floats) -> tuple[Floats, Floats]:
            effect = typical * np.exp(step * free[:, 1])
            total = effect + self.noise_variance
            scaled = -math.sqrt(self.n / 2) * np.log(total / self.variance)
            points = np.column_stack([free[:, 0], scaled])
            points, log_jacobian = inner(points) if inner else (points, np.zeros(len(points)))
            return points, log_jacobian + np.log(effect / total)

        return to_points

    def exact(self, quantity: Quantity, prior: JointPrior, draws: int, seed: int) -> Draws | None:
        """Under the inverse gamma prior the mean integrates out, which leaves a quadrature."""
        effect_prior, mean_prior = prior.parts.get("effect_variance"), prior.parts.get("mean")
        if effect_prior is None:
            return super().exact(quantity, prior, draws, seed)
        if quantity.key not in (("variance",), ("effect_variance",)):
            return None
        grid = grid_about(math.log(self._typical_effect()), 0.3)
        for _ in range(2):  # the second grid is placed by the first
            effect = np.exp(np.clip(grid, -300, 300))
            total = effect + self.noise_variance
            log_density = grid + effect_prior.log_density(effect)
            log_density -= ((self.n - 1) * np.log(total) + self.n * self.variance / total) / 2
            if isinstance(mean_prior, NormalPrior):
                spread = mean_prior.sd**2 + total / self.n
                log_density -= (np.log(spread) + (self.mean - mean_prior.mean) ** 2 / spread) / 2
            law = GridLaw.from_edges(grid, log_density, total if quantity.key == ("variance",) else effect)
            placed = GridLaw.from_edges(grid, log_density)
            grid = grid_about(placed.mean(), placed.std())
        return FormulaDraws.of(law, EXACT_QUANTILES)
