"""Whether the binomial form's posterior falls in every direction. Kim and Lee (2003), the end of 2.3.

Far out along a ray β = s·v the log likelihood is linear in s. Write η = v'z, and B for the largest η among those who
outlast an event time, or 0 if that is larger and the prior adds to the risk set. The time then contributes the slope

    Σ min(0, η - B) over those who fail  +  max(0, -B).

The second term is the binomial form's own: it rewards a β that gives everyone left a risk below the baseline's. The
exact likelihood lacks it. The posterior under a flat prior is proper exactly when the total is negative for every v.
"""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from ...core import Floats, map_chunks, track
from ..risk_sets import thinned
from .marginal import Marginal

_FLAT = 1e-7
_RANDOM_RAYS = 48
_SUSPICIOUS = 0.1  # a ray that wins back this share of its loss calls for the exact search
_EVENTS_PER_COEFFICIENT = 10  # and so do fewer events than this
_MOST_ROWS = 3000  # for the exact search
_MOST_PROGRAMS = 24


def tail_slopes(marginal: Marginal, rays: Floats) -> tuple[Floats, Floats]:
    """The loss and the gain along each ray. The slope is gain - loss."""
    data, kept = marginal.data, marginal.informative
    deaths, anchored = data.risk_sets.deaths[kept], marginal.added[kept] > 0
    mass = marginal.stretches[2]

    def work(_: int, rows: slice) -> Floats:
        eta = rays[rows] @ data.z.T - (rays[rows] @ marginal.origin)[:, None]
        largest = data.risk_sets.totals(eta, np.maximum, -np.inf)
        bar = largest.spared[:, kept]
        bar[:, anchored] = bar[:, anchored].clip(0)
        loss = (np.repeat(bar, deaths, axis=1) - eta[:, marginal.failing]).clip(0).sum(axis=1)
        loss += marginal.over_stretches(largest).clip(0) @ mass
        return np.stack([loss, (-bar).clip(0).sum(axis=1) * (not marginal.exact)])

    loss, gain = np.concatenate(list(map_chunks(work, len(rays), width=marginal.width)), axis=1)
    return loss, gain


def rising_ray(marginal: Marginal, estimate: Floats) -> Floats | None:
    """A direction in which the likelihood doesn't fall, if there is one."""
    rays = _candidates(marginal, estimate)
    loss, gain = tail_slopes(marginal, rays)
    rising = gain - loss >= -_FLAT
    if rising.any():
        # The axes come first, and give the plainest message.
        return np.asarray(rays[rising.argmax()])
    rows, count = marginal.data.z.shape
    few_events = marginal.data.risk_sets.event_count < _EVENTS_PER_COEFFICIENT * count
    searchable = count > 1 and rows <= _MOST_ROWS and marginal.data.risk_sets.nested
    if searchable and (few_events or np.any(gain > _SUSPICIOUS * loss)):
        return _search(marginal)
    return None


def _candidates(marginal: Marginal, estimate: Floats) -> Floats:
    z = marginal.data.z
    rows, count = z.shape
    if count == 1:
        return np.array([[1.0], [-1.0]])
    inverse = np.linalg.inv(z.T @ z / rows)
    # Away from the last few at risk, and from everyone: the directions in which there is most to gain.
    late = np.array([z[-size:].mean(axis=0) for size in (1, 2, 3, 5, 8, 13, rows)]) - marginal.origin
    spread = np.random.default_rng(0).standard_normal((_RANDOM_RAYS, count)) @ np.linalg.cholesky(inverse).T
    rays = np.vstack([np.eye(count), -np.eye(count), estimate, -late @ inverse, spread])
    lengths = np.linalg.norm(rays, axis=1, keepdims=True)
    return (rays / np.maximum(lengths, 1e-300))[lengths[:, 0] > 1e-9]


def _search(marginal: Marginal) -> Floats | None:
    """Linear programs. B falls with time, so the times that gain are the last k, and for each k the slope is concave.

    The unknowns are v, the largest η from each row on, and the loss of each event.
    """
    risk_sets, kept, failing = marginal.data.risk_sets, marginal.informative, marginal.failing
    z, deaths = marginal.data.z - marginal.origin, risk_sets.deaths[kept]
    (rows, count), events = z.shape, failing.size
    after, anchored = rows - risk_sets.exposed[kept] + deaths, marginal.added > 0
    bar, floor = np.repeat(after, deaths), np.repeat(anchored[kept], deaths)
    each, own = sparse.eye_array(rows, format="csr"), sparse.eye_array(events, format="csr")
    limits = sparse.block_array(
        [
            [sparse.csr_array(z), -each, None],
            [None, each[1:] - each[:-1], None],
            [sparse.csr_array(-z[failing[bar < rows]]), each[bar[bar < rows]], -own[bar < rows]],
            [sparse.csr_array(-z[failing[floor]]), None, -own[floor]],
        ]
    )
    outlasting = np.repeat(risk_sets.totals(z.T).spared.T[kept], deaths, axis=0) / np.maximum(rows - bar, 1)[:, None]
    lead = np.sum(z[failing] - outlasting, axis=0)
    gaining = after[~anchored[kept] & (not marginal.exact)][::-1]
    sizes = np.arange(1, gaining.size + 1)
    half = _MOST_PROGRAMS // 2
    for size in track([0, *sizes[:half], *thinned(sizes[half:], half)]):
        cost = np.r_[np.zeros(count + rows), np.ones(events)]
        cost[count + gaining[:size]] += 1
        bounds = np.array([(-np.inf, np.inf)] * (count + rows) + [(0, np.inf)] * events)
        bounds[count + gaining[:size], 1] = 0
        # The length of v is fixed by something that is positive on every rising ray of this kind.
        fixed = np.r_[-z[-1] if size else lead, np.zeros(rows + events)][None]
        best = linprog(cost, limits, np.zeros(limits.shape[0]), fixed, [1], bounds)
        if best.status == 0:
            ray = best.x[:count] / np.linalg.norm(best.x[:count])
            loss, gain = tail_slopes(marginal, ray[None])
            if gain[0] - loss[0] >= -_FLAT:
                return np.asarray(ray)
        elif size and best.status == 2:  # no v puts all of these below the baseline, let alone more of them
            break
    return None
