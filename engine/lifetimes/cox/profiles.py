"""Survival curves for a covariate profile: a draw of β, and then the baseline's independent jumps given it.

The Poisson form gives exp(-r·A), and the others the product of (1 - dA)^r. Kim and Lee (2003), the last remark of 2.4.
"""

import numpy as np
from scipy.special import psi

from ...core import Floats
from ..grid import CERTAIN, CurveGrid, Moments, beta_shapes
from ..schemes import binomial_share, gamma_moments, matching_trials, weird_stretch
from ..steps import HazardSteps
from .marginal import Marginal


class ProfileScheme:
    exact_mean = False

    def __init__(
        self, marginal: Marginal, steps: HazardSteps, beta: Floats, weights: Floats, profile: Floats, *, weird: bool
    ) -> None:
        self.marginal, self.steps, self.beta, self.weird = marginal, steps, beta, weird
        self.running = np.cumsum(weights)[:-1]
        self.rows = np.stack([profile, np.zeros(profile.size)])  # the profile, and the covariate means
        self.exponential = marginal.poisson
        self.width = marginal.width + 4 * len(steps)
        decay, spread, _ = (part[0] for part in self._given((weights @ beta)[None], None))
        hazard = decay if self.exponential else np.where(steps.is_event, -np.expm1(-decay), decay)
        self.grid = CurveGrid.of(steps, Moments(decay, spread, hazard), marginal.data.risk_sets.last)
        firsts = self.grid.edges[:-1]
        self.single_events = (np.cumsum(steps.is_event) - 1)[firsts[self.grid.single]]
        self.quiet = (np.add.reduceat(steps.events, firsts) == 0) & weird

    def draw(self, rng: np.random.Generator, size: int) -> Floats:
        decay, spread, falls = self._given(self.beta[np.searchsorted(self.running, rng.random(size))], rng)
        jumps = np.empty((len(self.grid), size))
        jumps[self.grid.single] = -np.expm1(-falls[:, self.single_events].T)
        if not self.grid.single.all():
            decay, spread = (np.add.reduceat(part, self.grid.edges[:-1], axis=1).T for part in (decay, spread))
            runs = ~self.grid.single & ~self.quiet
            jumps[runs] = rng.beta(*beta_shapes(decay[runs], spread[runs]))
            jumps[self.quiet] = weird_stretch(rng, decay[self.quiet], spread[self.quiet], size)
        return jumps

    def _given(self, beta: Floats, rng: np.random.Generator | None) -> tuple[Floats, Floats, Floats]:
        """The decay and spread of the profile's factor at each step, and a draw of -log of it at each event time."""
        marginal, steps, data = self.marginal, self.steps, self.marginal.data
        eta = marginal.log_risks(beta, data.z)
        sums = data.risk_sets.totals(np.exp(eta))
        risk, typical = np.exp(marginal.log_risks(beta, self.rows)).T[:, :, None]
        shape: Floats
        scale: Floats
        y: Floats | None
        if marginal.poisson:
            scale = 1 / sums.exposed
            shape = np.broadcast_to(data.risk_sets.deaths, scale.shape).astype(float)
            y = None if rng is None else rng.standard_gamma(shape) * scale
        else:
            shape, scale, y = marginal.jumps(eta, sums).gamma_fit(None if self.weird else rng)
            if self.weird and rng is not None:
                y = _weird_jumps(rng, shape, scale * typical) / typical
        decay, spread = np.zeros((2, len(beta), len(steps)))
        falls = np.full((len(beta), data.risk_sets.deaths.size), CERTAIN)
        events, known = np.flatnonzero(steps.is_event), marginal.informative | marginal.poisson
        decay[:, events[~known]] = CERTAIN
        decay[:, events[known]], spread[:, events[known]], _ = gamma_moments(shape, scale * risk)
        if y is not None:
            falls[:, known] = y * risk
        between = ~steps.is_event
        if between.any():
            size = steps.weight[between] + sums.at(steps.stop[between])
            decay[:, between], spread[:, between] = _stretch_moments(size, risk, steps.weight[between])
            decay[:, between] *= steps.guess[between]
            spread[:, between] *= steps.guess[between]
        return decay, spread, falls


def _stretch_moments(size: Floats, risk: Floats, weight: Floats) -> tuple[Floats, Floats]:
    """Per unit of A0: -log E(factor^k) is c·[ψ(c + R + k·r) - ψ(c + R)], here for k = 1 and 2."""
    # The poles of ψ are taken out by hand, as c + R can be tiny; for large arguments ψ(x + 1) is log(x + 1/2).
    share, middle = weight / size * (risk / (size + risk)), size + 0.5
    once, ratio = np.log1p(risk / middle), risk / middle
    bend = np.log1p(ratio * (ratio / (1 + 2 * ratio)))
    small = size < 50
    low, rise = size[small] + 1, np.broadcast_to(risk, size.shape)[small]
    base = psi(low)
    once[small] = psi(low + rise) - base
    bend[small] = 2 * once[small] - (psi(low + 2 * rise) - base)
    return share + weight * once.clip(0), share * 2 * risk / (size + 2 * risk) + weight * bend.clip(0)


def _weird_jumps(rng: np.random.Generator, shape: Floats, scale: Floats) -> Floats:
    """-log(1 - ΔA) for a binomial frequency ΔA with the jump's mean and variance: the end of Hjort's 8F."""
    decay, spread, _ = gamma_moments(shape, scale)
    decay = decay.clip(1e-100, 200)
    trials = matching_trials(np.expm1(np.minimum(spread, decay)) / np.expm1(decay))
    with np.errstate(divide="ignore"):
        return -np.log1p(-binomial_share(rng, trials, -np.expm1(-decay), shape.shape))
