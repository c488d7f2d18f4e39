"""The baseline's jump at an event time, given β, under the binomial form. Kim and Lee (2003), (8); Hjort (1991), 8F.

With y = -log(1 - ΔA), its density is proportional to exp(-b·y)·∏(1 - exp(-r·y)) / (1 - exp(-y)). The product is over
those who fail, and b is c plus the relative risks of those who don't. Its integral is the time's factor in the
marginal posterior of β.

Where the jump is small, this is a gamma density with a slight tilt, and a series gives everything. Elsewhere the
trapezoid rule in log y is used, whose error falls exponentially with the number of nodes.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammainccinv, gammaincinv, gammaln

from ...core import CHUNK_CELLS, Floats, Ints, cached_property

_SERIES_LIMIT = 1e-4  # the most that the series' last term may be; its error is well below that
_NODES = (24, 64)  # the fewest and the most
_SPACING = 0.85  # of the nodes in log y, where their number allows
_TAIL = 1e-6
_DEPTH = 15.0  # nodes this far below the highest, in logs, lie outside the bulk
_ENOUGH = 13  # nodes in the bulk
_ZOOMS = 8


@dataclass(frozen=True, eq=False)
class Jumps:
    """The jumps at several event times (columns), under several values of β (rows)."""

    spared: Floats  # b, above 0
    log_risks: Floats  # of those who fail, in order of time
    deaths: Ints  # at each time
    flat: bool = False  # the prior on y is flat, so the density lacks its last factor

    @cached_property
    def _shape(self) -> Floats:
        return self.deaths + float(self.flat)

    @cached_property
    def _starts(self) -> Ints:
        return np.cumsum(self.deaths) - self.deaths

    def _by_time(self, values: Floats) -> Floats:
        return values if values.shape[1] == self.deaths.size else np.add.reduceat(values, self._starts, axis=1)

    @cached_property
    def _risks(self) -> Floats:
        return np.exp(self.log_risks)

    @cached_property
    def _series(self) -> tuple[Floats, Floats, Floats, np.ndarray]:
        """The gamma's rate, the mean of the tilt's terms in y² and y⁴, and where the series doesn't hold.

        1 - exp(-x) is x·exp(-x/2 + x²/24 - x⁴/2880 + …), for x = r·y and for x = y alike.
        """
        d = self._shape
        rate = np.maximum(self.spared + (self._by_time(self._risks) - (not self.flat)) / 2, 1e-3)
        with np.errstate(over="ignore", invalid="ignore"):
            squares = np.square(self._risks / np.repeat(rate, self.deaths, axis=1))
            unit = 0.0 if self.flat else rate**-2.0
            second = (self._by_time(squares) - unit) * (d * (d + 1) / 24)
            fourths, factor = self._by_time(np.square(squares)), d * (d + 1) * (d + 2) * (d + 3) / 2880
            hard = ~((fourths + unit * unit) * factor < _SERIES_LIMIT)
            fourth = (fourths - unit * unit) * factor
        second[hard] = fourth[hard] = 0
        return rate, second, fourth, hard

    def log_integrals(self) -> Floats:
        rate, second, fourth, hard = self._series
        d = self._shape
        logs = self._by_time(self.log_risks) + gammaln(d) - d * np.log(rate)
        logs += second - fourth + second**2 * ((2 * d + 3) / (d * (d + 1)))
        if hard.any():
            nodes, heights = self._quadrature(0.5)
            top = heights.max(axis=0)
            logs[hard] = top + np.log(np.exp(heights - top).sum(axis=0) * (nodes[1] - nodes[0]))
        return logs

    def gamma_fit(self, rng: np.random.Generator | None = None) -> tuple[Floats, Floats, Floats | None]:
        """The shape and scale of the gamma law with y's mean and variance; with a generator, also draws of y."""
        rate, second, fourth, hard = self._series
        d = self._shape
        further = second**2 * ((2 * d + 3) / (d * (d + 1))) - fourth
        mean, variance = d + 2 * second + 4 * further, d + 6 * second + 20 * further  # derivatives of the log integral
        shape, scale = mean**2 / variance, variance / mean / rate
        draws = None if rng is None else rng.standard_gamma(shape) * scale
        if hard.any():
            # The rule's total doesn't depend on where its nodes start. So a node picked in proportion to its height,
            # from nodes shifted at random, is a draw from the density itself.
            nodes, heights = self._quadrature(0.5 if rng is None else rng.random(np.count_nonzero(hard)))
            shares = np.exp(heights - heights.max(axis=0))
            shares /= shares.sum(axis=0)
            values = np.exp(nodes)
            centre = np.sum(shares * values, axis=0)
            relative = np.sum(np.square(np.sqrt(shares) * (values / centre - 1)), axis=0).clip(1e-12)
            shape[hard], scale[hard] = 1 / relative, centre * relative
            if rng is not None and draws is not None:
                picked = np.count_nonzero(np.cumsum(shares[:-1], axis=0) < rng.random(centre.size), axis=0)
                draws[hard] = values[picked, np.arange(centre.size)]
        return shape, scale, draws

    def _quadrature(self, shift: float | Floats) -> tuple[Floats, Floats]:
        """Nodes in log y and the log density at each, of shape (nodes, hard cases)."""
        rows, times = np.nonzero(self._series[3])
        spared, deaths = self.spared[rows, times], self.deaths[times]
        starts = np.cumsum(deaths) - deaths
        columns = np.arange(deaths.sum()) + np.repeat(self._starts[times] - starts, deaths)
        risks = self._risks[np.repeat(rows, deaths), columns]
        # y lies, in distribution, between Gamma(d, b + Σr/2) and Gamma(d + 1, b).
        counts, which = np.unique(deaths, return_inverse=True)
        low = np.log(gammaincinv(counts, _TAIL))[which] - np.log(spared + np.add.reduceat(risks, starts) / 2)
        if self.flat:  # and above Exponential(b)
            low = np.maximum(low, np.log(_TAIL / spared))
        high = np.log(gammainccinv(counts + 1, _TAIL))[which] - np.log(spared)
        count = int(np.clip(np.max(high - low) / _SPACING, *_NODES))
        offsets = (np.arange(count)[:, None] + np.broadcast_to(shift, low.shape)) / count
        nodes = low + (high - low) * offsets
        heights = _log_density(nodes, spared, risks, deaths, self.flat)
        for _ in range(_ZOOMS):
            bulk = heights > heights.max(axis=0) - _DEPTH
            coarse = bulk.sum(axis=0) < _ENOUGH
            if not coarse.any():
                break
            spacing, bulk = (nodes[1] - nodes[0])[coarse], bulk[:, coarse]
            low = nodes[0, coarse] + spacing * (bulk.argmax(axis=0) - 1)
            high = nodes[-1, coarse] - spacing * (bulk[::-1].argmax(axis=0) - 1)
            nodes[:, coarse] = low + (high - low) * offsets[:, coarse]
            members = np.repeat(coarse, deaths)
            heights[:, coarse] = _log_density(
                nodes[:, coarse], spared[coarse], risks[members], deaths[coarse], self.flat
            )
        return nodes, heights


def _log_density(nodes: Floats, spared: Floats, risks: Floats, deaths: Ints, flat: bool) -> Floats:
    y, starts = np.exp(nodes), np.cumsum(deaths) - deaths
    heights = nodes - spared * y - (0 if flat else np.log(-np.expm1(-y)))
    block = max(1, CHUNK_CELLS // risks.size)
    for first in range(0, len(nodes), block):
        terms = np.repeat(y[first : first + block], deaths, axis=1)
        terms *= -risks
        np.log(np.negative(np.expm1(terms, out=terms), out=terms), out=terms)
        heights[first : first + block] += np.add.reduceat(terms, starts, axis=1)
    return heights
