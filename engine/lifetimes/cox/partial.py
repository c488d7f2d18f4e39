"""Breslow's and Efron's partial likelihoods, maximised by Newton's method."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...core import Floats, InputError, Ints, listed, quoted, track
from .rows import MAX_EXPONENT, CoxData

_ITERATIONS = 80


class ImproperPosterior(InputError):
    """The posterior, or the likelihood, doesn't fall as some coefficients grow. It is an `InputError`.

    Attributes
    ----------
    columns : tuple of str
        The coefficients that run off.

    References
    ----------
    Kim and Lee (2003), sections 2.3 and 5.

    Examples
    --------
    >>> try:
    ...     bl.cox({"t": [1, 2, 3, 4], "x": [1, 1, 0, 0]}, time="t", covariates=["x"])
    ... except bl.ImproperPosterior as error:
    ...     print(error.columns)
    ('x',)
    """

    def __init__(self, message: str, columns: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.columns = columns


@dataclass(frozen=True, eq=False)
class CoefficientPrior:
    """Independent normals on the standardised coefficients. A precision of 0 is a flat prior."""

    mean: Floats
    precision: Floats

    @classmethod
    def flat(cls, count: int) -> "CoefficientPrior":
        return cls(np.zeros(count), np.zeros(count))

    def log_density(self, beta: Floats) -> Floats:
        return -np.sum(self.precision * (beta - self.mean) ** 2, axis=-1) / 2


class Peak(NamedTuple):
    beta: Floats
    covariance: Floats


def culprits(data: CoxData, direction: Floats) -> tuple[str, ...]:
    """The coefficients that move most along a direction."""
    size = np.abs(direction)
    return tuple(name for name, part in zip(data.design.names, size, strict=True) if part >= 0.2 * size.max())


def no_finite_estimate(data: CoxData, direction: Floats) -> ImproperPosterior:
    names = culprits(data, direction)
    return ImproperPosterior(
        f"There is no finite estimate for {listed(map(quoted, names))}: the events are separated from those who "
        "outlast them, so the likelihood never falls as the coefficient grows, and with a flat prior the posterior is "
        "improper. Use the Poisson form with a normal prior on β, or remove the column.",
        names,
    )


def maximise(data: CoxData, prior: CoefficientPrior, *, efron: bool) -> Peak:
    """The peak of the partial likelihood times the prior, and the inverse curvature there."""
    beta = np.zeros(data.z.shape[1])
    value, gradient, information = _expand(data, prior, beta, efron)
    sizes, directions = np.linalg.eigh(information)
    if sizes[0] <= 1e-10 * max(1, data.risk_sets.event_count) and not prior.precision.all():
        names = culprits(data, directions[:, 0])
        raise ImproperPosterior(
            f"The data say nothing about {listed(map(quoted, names))}: it doesn't vary among those at risk when "
            "events happen. Remove the column, or use the Poisson form with a normal prior on β.",
            names,
        )
    step = gradient
    for _ in track(range(_ITERATIONS), [0.7**done for done in range(_ITERATIONS)]):
        try:
            step = np.linalg.solve(information, gradient)
        except np.linalg.LinAlgError:
            break
        reach, gain = np.ptp(data.z @ step), abs(gradient @ step)
        if gain < 1e-11:
            # On a likelihood that only levels off, the gain vanishes while the steps stay long.
            if reach > 0.01 and not prior.precision.all():
                break
            return Peak(beta + step, np.linalg.inv(information))
        length = min(1.0, max(10, np.ptp(data.z @ beta)) / max(reach, 1e-300))
        while (trial := _expand(data, prior, beta + length * step, efron))[0] < value - 1e-12 * abs(value) - 1e-12:
            length /= 2
        beta, (value, gradient, information) = beta + length * step, trial
        if (
            np.max(data.z @ beta) > MAX_EXPONENT
            or np.min(data.z[data.risk_sets.failed] @ beta, initial=0) < -MAX_EXPONENT
        ):
            if prior.precision.all():
                raise InputError(
                    f"The prior on β lets the hazard ratios for {listed(map(quoted, culprits(data, beta)))} grow "
                    "beyond what can be computed. Narrow it, or move its mean towards 0: it is per unit of the "
                    "covariate."
                )
            break
    raise no_finite_estimate(data, step)


class _Faced(NamedTuple):
    """The risk set that each event faces."""

    time: Ints  # its place among the event times
    gone: Floats  # Efron takes the k-th of d tied events as facing a risk set from which k/d of each of them has gone
    totals: Floats  # of the relative risks
    means: Floats  # of each covariate, a row each

    @classmethod
    def of(cls, data: CoxData, risks: Floats, efron: bool) -> "_Faced":
        risk_sets, deaths = data.risk_sets, data.risk_sets.deaths
        time = np.repeat(np.arange(deaths.size), deaths)
        gone = (np.arange(time.size) - (np.cumsum(deaths) - deaths)[time]) / deaths[time] * efron

        def total(values: Floats) -> Floats:
            return risk_sets.totals(values).exposed[time] - gone * np.bincount(time, values[risk_sets.failed])[time]

        totals, means = total(risks), np.empty((data.z.shape[1], time.size))
        for row, column in zip(means, data.z.T, strict=True):
            row[:] = total(risks * column) / totals
        return cls(time, gone, totals, means)


def schoenfeld_residuals(data: CoxData, beta: Floats) -> Floats:
    """For each event, a row: its covariates minus their mean in its risk set, with Efron's allowance for ties."""
    risks = np.exp(np.clip(data.z @ beta, -MAX_EXPONENT, MAX_EXPONENT))
    return data.z[data.risk_sets.failed] - _Faced.of(data, risks, efron=True).means.T


def _expand(data: CoxData, prior: CoefficientPrior, beta: Floats, efron: bool) -> tuple[float, Floats, Floats]:
    """The log of the objective, its gradient and its information."""
    z, event = data.z, data.risk_sets.failed
    eta = np.clip(z @ beta, -MAX_EXPONENT, MAX_EXPONENT)
    risks = np.exp(eta)
    time, gone, totals, means = _Faced.of(data, risks, efron)
    exposure = data.risk_sets.while_at_risk(np.bincount(time, 1 / totals))
    exposure[event] -= np.bincount(time, gone / totals)[time]
    expected = risks * exposure
    value = eta[event].sum() - np.log(totals).sum() + prior.log_density(beta)
    gradient = (event - expected) @ z - prior.precision * (beta - prior.mean)
    return float(value), gradient, (z.T * expected) @ z - means @ means.T + np.diag(prior.precision)
