"""The marginal posterior of β, with the baseline hazard integrated out. Kim and Lee (2003), 2.4; Hjort (1991), 8F."""

from dataclasses import dataclass

import numpy as np
from scipy.special import psi

from ...core import Bools, Floats, Ints, cached_property, map_chunks
from ..risk_sets import RiskTotals
from ..schemes import threads_for
from ..steps import HazardSteps
from .exact import exact_terms
from .jumps import Jumps
from .partial import CoefficientPrior
from .rows import MAX_EXPONENT, CoxData

_MAX_SHIFT = 200.0  # a baseline this far from every row acts as one infinitely far


@dataclass(frozen=True, eq=False)
class Marginal:
    """Coefficients are standardised, and come one set a row."""

    data: CoxData
    steps: HazardSteps
    prior: CoefficientPrior
    origin: Floats  # the standardised covariates at which the baseline is the hazard
    poisson: bool
    alpha: float = 0.0  # of the prior x⁻¹(1 - x)^(α - 1) on the jumps, in section 5 of Kim and Lee
    exact: bool = False  # the baseline follows the risk set, which gives the exact likelihood of the order of events

    @cached_property
    def added(self) -> Floats:
        """What the prior adds to the risk set at each event time."""
        return self.steps.weight[self.steps.is_event] + self.alpha

    @cached_property
    def informative(self) -> Bools:
        """False for a time at which everyone left fails with nothing added: its jump is 1 and its factor is 1."""
        return (self.data.risk_sets.deaths < self.data.risk_sets.exposed) | (self.added > 0)

    @cached_property
    def _between(self) -> Bools:
        return ~self.steps.is_event & (self.steps.risk > 0)

    @cached_property
    def stretches(self) -> tuple[Floats, Floats, Floats]:
        """Between events, while anyone is at risk: the end, c, and c·ΔA0."""
        steps, kept = self.steps, self._between
        return steps.stop[kept], steps.weight[kept], (steps.weight * steps.guess)[kept]

    def over_stretches(self, sums: RiskTotals) -> Floats:
        """The totals over those at risk in each of the `stretches`."""
        strata = self.steps.strata
        return sums.at(self.stretches[0], None if strata is None else strata[self._between])

    @property
    def width(self) -> float:
        copies = (2 if self.poisson else 4) + (0 if self.data.risk_sets.nested else 3)
        return copies * len(self.data.z) + len(self.steps)

    def log_risks(self, beta: Floats, z: Floats) -> Floats:
        eta = beta @ z.T if beta.shape[1] > 1 else beta * z.T
        if self.origin.any():
            eta -= np.clip(beta @ self.origin, -_MAX_SHIFT, _MAX_SHIFT)[:, None]
        return np.clip(eta, -MAX_EXPONENT, MAX_EXPONENT, out=eta)

    @cached_property
    def failing(self) -> Ints:
        """The rows that fail at the informative times."""
        return np.flatnonzero(self.data.risk_sets.failed)[np.repeat(self.informative, self.data.risk_sets.deaths)]

    def jumps(self, eta: Floats, sums: RiskTotals) -> Jumps:
        kept = self.informative
        return Jumps((sums.spared + self.added)[:, kept], eta[:, self.failing], self.data.risk_sets.deaths[kept])

    def __call__(self, beta: Floats) -> Floats:
        """The log density, up to a constant."""
        with threads_for(self.width):
            parts = list(map_chunks(lambda _, rows: self._log_likelihood(beta[rows]), len(beta), width=self.width))
        return np.concatenate(parts) + self.prior.log_density(beta)

    def _log_likelihood(self, beta: Floats) -> Floats:
        risk_sets, eta = self.data.risk_sets, self.log_risks(beta, self.data.z)
        if self.exact:
            return exact_terms(risk_sets, eta).sum(axis=1)
        sums = risk_sets.totals(np.exp(eta))
        if self.poisson:
            return eta[:, risk_sets.failed].sum(axis=1) - np.sum(np.log(sums.exposed) * risk_sets.deaths, axis=1)
        ends, weight, mass = self.stretches
        # ψ(c + 1) in place of ψ(c) changes only the constant, and stays finite as c vanishes.
        between = np.sum(mass * (psi(weight + self.over_stretches(sums)) - psi(weight + 1)), axis=1) if ends.size else 0
        jumps = self.jumps(eta, sums)
        del eta, sums  # on large data the integrals need the room
        return jumps.log_integrals().sum(axis=1) - between
