"""Priors on a model's parameters. Log densities are up to a constant, which cancels from the weights."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ..core import Floats, InputError, check_number


class Prior(ABC):
    """A proper prior on the parameter that the model pairs with its family."""

    family: ClassVar[str]

    @abstractmethod
    def log_density(self, x: Floats) -> Floats:
        """Up to a constant, for values of the parameter along the first axis."""

    @abstractmethod
    def deviance(self, x: Floats) -> Floats:
        """How far each value lies from the prior's centre; about chi-squared for values drawn from the prior."""

    def freedom(self, x: Floats) -> int:
        """The degrees of freedom of that chi-squared, for values of this shape."""
        return int(x[0].size)


def _gamma_deviance(ratio: Floats, shape: float) -> Floats:
    return 2 * shape * (ratio - 1 - np.log(ratio))


@dataclass(frozen=True)
class NormalPrior(Prior):
    """A normal prior on a mean or a correlation; on several means or slopes, independently on each.

    Parameters
    ----------
    mean : float
        Its centre.
    sd : float
        Its standard deviation.

    References
    ----------
    Efron (2011), (3.7).

    Examples
    --------
    >>> r = bl.reweight(bl.Normal([4, 6, 7, 9, 14]), prior=bl.NormalPrior(7, 0.1), draws=1000, rng=1)
    >>> round(r.bayes.mean, 1)
    7.0
    """

    mean: float
    sd: float
    family = "normal"

    def __post_init__(self) -> None:
        check_number(self.mean, "The prior mean")
        check_number(self.sd, "The prior sd", above=0)

    def log_density(self, x: Floats) -> Floats:
        return -np.square((x - self.mean) / self.sd).reshape(len(x), -1).sum(axis=1) / 2

    def deviance(self, x: Floats) -> Floats:
        return -2 * self.log_density(x)


@dataclass(frozen=True)
class GammaPrior(Prior):
    """The prior with density x^(shape - 1) exp(-rate · x), on a Poisson rate or a gamma scale.

    Parameters
    ----------
    shape : float
        For a Poisson rate, the number of events that the prior is worth.
    rate : float
        The exposure that it is worth. The prior mean is shape / rate.

    References
    ----------
    Efron (2012), (3.7).

    Examples
    --------
    >>> r = bl.reweight(bl.Poisson(5), prior=bl.GammaPrior(3, 1), draws=1000, rng=1)
    >>> round(r.exact.mean, 2)
    4.0
    """

    shape: float
    rate: float
    family = "gamma"

    def __post_init__(self) -> None:
        check_number(self.shape, "The prior's shape", above=0)
        check_number(self.rate, "The prior's rate", above=0)

    def log_density(self, x: Floats) -> Floats:
        return np.where(x > 0, (self.shape - 1) * np.log(x) - self.rate * x, -np.inf)

    def deviance(self, x: Floats) -> Floats:
        return _gamma_deviance(self.rate * x / self.shape, self.shape)


@dataclass(frozen=True)
class InverseGammaPrior(Prior):
    """The prior with density x^(-shape - 1) exp(-scale / x), on a variance or a gamma scale.

    Parameters
    ----------
    shape : float
        For a variance, half the number of observations that the prior is worth.
    scale : float
        The prior centres near scale / shape.

    References
    ----------
    Efron (2011), (3.8).

    Examples
    --------
    >>> r = bl.reweight(bl.GammaScale([1, 2, 5]), prior=bl.InverseGammaPrior(3, 2), draws=1000, rng=1)
    >>> round(r.exact.mean, 2)
    2.0
    """

    shape: float
    scale: float
    family = "inverse_gamma"

    def __post_init__(self) -> None:
        check_number(self.shape, "The prior's shape", above=0)
        check_number(self.scale, "The prior's scale", above=0)

    def log_density(self, x: Floats) -> Floats:
        return np.where(x > 0, -(self.shape + 1) * np.log(x) - self.scale / x, -np.inf)

    def deviance(self, x: Floats) -> Floats:
        return _gamma_deviance(self.scale / x / self.shape, self.shape)


@dataclass(frozen=True)
class BetaPrior(Prior):
    """A beta prior on a probability, or on (1 + correlation) / 2.

    Parameters
    ----------
    a, b : float
        The successes and the failures that the prior is worth.

    References
    ----------
    Efron (2012), (3.7).

    Examples
    --------
    >>> r = bl.reweight(bl.Binomial(7, 20), prior=bl.BetaPrior(2, 8), draws=1000, rng=1)
    >>> round(r.exact.mean, 2)
    0.3
    """

    a: float
    b: float
    family = "beta"

    def __post_init__(self) -> None:
        check_number(self.a, "The prior's a", above=0)
        check_number(self.b, "The prior's b", above=0)

    def log_density(self, x: Floats) -> Floats:
        return np.where((x > 0) & (x < 1), (self.a - 1) * np.log(x) + (self.b - 1) * np.log1p(-x), -np.inf)

    def deviance(self, x: Floats) -> Floats:
        size = self.a + self.b
        return _gamma_deviance(x * size / self.a, self.a) + _gamma_deviance((1 - x) * size / self.b, self.b)


@dataclass(frozen=True, eq=False)
class InverseWishartPrior(Prior):
    """An inverse Wishart prior on a covariance matrix.

    Parameters
    ----------
    df : float
        Its degrees of freedom.
    scale : float or array_like, default 1
        The scale matrix, its diagonal, or one number for the whole diagonal.

    References
    ----------
    Efron (2012), section 4.

    Examples
    --------
    >>> print(bl.InverseWishartPrior(5, [1, 4]).matrix(2))
    [[1. 0.]
     [0. 4.]]
    """

    df: float
    scale: Any = 1.0
    family = "inverse_wishart"

    def __post_init__(self) -> None:
        check_number(self.df, "The prior's degrees of freedom", above=0)

    def matrix(self, size: int) -> Floats:
        """The scale matrix for this many columns."""
        try:
            scale = np.asarray(self.scale, dtype=float)
            scale = scale if scale.ndim == 2 else np.diag(np.broadcast_to(scale, (size,)))
            if scale.shape == (size, size) and np.isfinite(scale).all() and np.allclose(scale, scale.T):
                np.linalg.cholesky(scale)
                return scale
        except (TypeError, ValueError):
            pass
        raise InputError(
            f"The inverse Wishart scale must be a positive number, {size} of them, or a symmetric, positive definite "
            f"{size} × {size} matrix."
        )

    def log_density(self, x: Floats) -> Floats:
        size = x.shape[-1]
        sign, log_determinant = np.linalg.slogdet(x)
        usable = (sign > 0) & np.isfinite(log_determinant)
        precision = np.linalg.inv(np.where(usable[:, None, None], x, np.eye(size)))
        trace = np.einsum("bij,ij->b", precision, self.matrix(size))
        return np.where(usable, -((self.df + size + 1) * log_determinant + trace) / 2, -np.inf)

    def deviance(self, x: Floats) -> Floats:
        size, centre = x.shape[-1], self.matrix(x.shape[-1])[None] / self.df
        log_volume = np.linalg.slogdet(x)[1] - np.linalg.slogdet(centre)[1]
        return np.asarray(2 * (self.log_density(centre) - self.log_density(x)) - (size + 1) * log_volume)

    def freedom(self, x: Floats) -> int:
        return int(x.shape[-1] * (x.shape[-1] + 1) // 2)
