"""From the marginal posterior of β to its draws: a grid for one coefficient, and importance sampling for several."""

import math

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import minimize

from ...core import Floats, GridLaw, Seed, StudentProposal, WeightedPoints, track
from .marginal import Marginal
from .partial import Peak
from .rows import MAX_EXPONENT

_NEGLIGIBLE = 18.0  # in logs, below the peak
_GRID_ERROR = 2e-3  # of the interpolated log density, before the last refinement
_GRID_ROUNDS = 40
_FINE_POINTS = 2049
_DF = 12  # of the proposal, plus one for each coefficient


class EndlessTail(Exception):
    """The density is still high where hazard ratios leave the range of floating point."""

    def __init__(self, direction: Floats) -> None:
        self.direction = direction


def tabulate(marginal: Marginal, start: Peak) -> GridLaw:
    """The posterior of a single coefficient, on a grid that grows until both tails have fallen."""
    limit = MAX_EXPONENT / float(np.abs(marginal.data.z[marginal.data.risk_sets.failed]).max(initial=1))
    centre, scale = float(start.beta[0]), min(math.sqrt(start.covariance[0, 0]), limit / 20)
    new = np.unique(np.clip(centre + scale * 2 * np.sinh(np.linspace(-2.2, 2.2, 13)), -limit, limit))
    points, logs, expected = np.empty(0), np.empty(0), None
    for _ in track(range(_GRID_ROUNDS), [0.7**done for done in range(_GRID_ROUNDS)]):
        found = marginal(new[:, None])
        order = np.argsort(np.r_[points, new])
        points, logs = np.r_[points, new][order], np.r_[logs, found][order]
        high = np.flatnonzero(logs > logs.max() - _NEGLIGIBLE)
        open_ends = [end for end in (0, -1) if logs[end] > logs.max() - _NEGLIGIBLE and abs(points[end]) < limit]
        if open_ends:
            reach = np.outer(points[open_ends] - centre, [1.4, 2, 3]).ravel()
            new, expected = np.unique(np.clip(centre + reach, -limit, limit)), None
            continue
        for end in (0, -1):
            if logs[end] > logs.max() - _NEGLIGIBLE / 2:
                raise EndlessTail(points[[end]])
        bulk = slice(max(high[0] - 1, 0), high[-1] + 2)
        spline = CubicSpline(points[bulk], logs[bulk] - logs.max())
        if expected is not None and high.size > 4:
            misses = np.abs(found - expected) * np.exp((np.maximum(found, expected) - logs.max()).clip(max=0) / 2)
            if misses.max() < _GRID_ERROR:
                break
        if high.size > 200:
            break
        new = (points[bulk][1:] + points[bulk][:-1]) / 2
        expected = spline(new) + logs.max()
    knots = points[bulk]
    fine = np.interp(np.linspace(0, knots.size - 1, _FINE_POINTS), np.arange(knots.size), knots)
    return GridLaw.from_edges(fine / marginal.data.scale[0], spline(fine))


def importance_sample(marginal: Marginal, start: Peak, draws: int, rng: Seed) -> WeightedPoints:
    """Standardised coefficients, from a multivariate t at the peak."""
    centre, root = start.beta, np.linalg.cholesky(start.covariance)
    for stage in track(("peak", "draws"), (0.1, 0.9)):
        if stage == "draws":
            drawn = StudentProposal(centre, root, _DF + centre.size).weighted(marginal, draws, rng)
        elif not marginal.poisson:  # the Poisson form's peak is the one given
            centre, root = _climb(marginal, centre, root)
    return drawn


def _climb(marginal: Marginal, centre: Floats, root: Floats) -> tuple[Floats, Floats]:
    """The peak and a root of its inverse curvature, by differences in coordinates where the start is a unit normal."""
    count = centre.size
    axes = np.eye(count)

    def downhill(u: Floats) -> tuple[float, Floats]:
        logs = marginal(centre + np.vstack([u, u + 0.05 * axes, u - 0.05 * axes]) @ root.T)
        return -float(logs[0]), (logs[count + 1 :] - logs[1 : count + 1]) / 0.1

    best = minimize(downhill, np.zeros(count), jac=True, method="BFGS", options={"gtol": 0.02, "maxiter": 60})
    centre = centre + root @ best.x
    if np.max(marginal.data.z @ centre) > MAX_EXPONENT:
        raise EndlessTail(centre)
    one, other = np.triu_indices(count)
    moves = (axes[one] + axes[other]) / 2
    logs = marginal(centre + np.vstack([moves, -moves]) @ root.T)
    bends = np.zeros((count, count))
    bends[one, other] = bends[other, one] = -2 * best.fun - logs[: one.size] - logs[one.size :]
    own = np.diag(bends)
    sizes, directions = np.linalg.eigh(2 * bends - (own[:, None] + own) / 2)
    return centre, root @ (directions / np.sqrt(sizes.clip(0.02))) @ directions.T
