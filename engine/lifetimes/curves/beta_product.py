"""Kaplan-Meier with limits that keep their level in small samples: the mid-p beta product of Fay and Brittain (2016).

The upper limit comes from the product of Beta(Y - ΔN + 1, ΔN) over the event times, and the lower from the same with
one more event among those who are left. Without censoring these give Clopper and Pearson's limits. The mid-p interval
is read from an even mixture of the two. As in Fay, Brittain and Proschan (2013), each product is taken as the Beta
distribution that has its mean and variance.
"""

from bisect import bisect_left
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from scipy.special import betainc, ndtr, ndtri

from ...core import Band, Draws, Floats, FormulaDraws, Ints, cached_property, tails
from ..grid import beta_shapes
from ..known_distributions import OfNormal
from .classical import ClassicalCurves, first_reached
from .outline import CurveOutline, corners

_SCORES = np.linspace(-5, 5, 201)  # normal scores, between which a quantile function is taken as straight
_HALVINGS = 32
_NEGLIGIBLE = 1e-9


def _between_scores(values: Floats, z: Floats) -> Floats:
    return np.interp(z, _SCORES, values)


@dataclass(frozen=True)
class BetaMixture:
    """Equal parts of Beta(a[0], b[0]) and Beta(a[1], b[1]). A shape of 0 puts that part at one end."""

    a: Floats
    b: Floats

    @classmethod
    def mid_p(cls, share: Any, size: Any) -> "BetaMixture":
        """For a proportion that was seen among this many people."""
        some, rest = np.atleast_1d(size * share, size * (1 - share))
        return cls(some + np.array([[1], [0]]), rest + np.array([[0], [1]]))

    def cdf(self, x: Any) -> Floats:
        return np.asarray(betainc(self.a.clip(1e-30), self.b.clip(1e-30), x).mean(axis=0))

    def ppf(self, p: Any) -> Floats:
        low = np.zeros(np.broadcast(self.a[0], p).shape)
        for halving in range(1, _HALVINGS + 1):
            low += 0.5**halving * (self.cdf(low + 0.5**halving) < p)
        return low.round(9)

    def law(self, scale: float = 1.0) -> OfNormal:
        return OfNormal(partial(_between_scores, scale * self.ppf(ndtr(_SCORES))))


@dataclass(frozen=True, eq=False, repr=False)
class BetaProductCurves(ClassicalCurves):
    """The cumulative hazard is Nelson and Aalen's, with its usual limits."""

    @cached_property
    def _moments(self) -> Floats:
        """-log E W and log(E W² / (E W)²) of the upper product W, before the first event and after each."""
        events, risk = self.follow_up.deaths, self.follow_up.exposed + 1.0
        parts = -np.log1p(-events / risk), np.log1p(events / (risk - events) / (risk + 1))
        return np.cumsum(np.insert(parts, 0, 0, axis=1), axis=1)

    def _mixture(self, times: Floats, left: Any) -> BetaMixture:
        """For S at these times, where `left` people are known to outlast each."""
        decay, spread = self._moments[:, np.searchsorted(self.follow_up.event_times, times, side="right")]
        some = np.maximum(left, 1.0)
        decays, spreads = [decay, decay + np.log1p(1 / some)], [spread, spread + np.log1p(1 / some / (some + 2))]
        ended, spared = beta_shapes(np.array(decays), np.array(spreads))
        ended[0, decay == 0], spared[0, decay == 0], spared[1, left == 0] = 0, 1, 0
        return BetaMixture(spared, ended)

    def _just_after(self, times: Floats) -> BetaMixture:
        return self._mixture(times, self._facing_next(times))

    def _facing_next(self, times: Floats) -> Ints:
        """How many are at risk when someone next leaves. Under delayed entry, some of them have yet to come."""
        return np.append(self.follow_up.risk, 0)[np.searchsorted(self.follow_up.times, times, side="right")]

    def _at(self, t: float) -> Draws:
        risk_sets, times = self.follow_up, np.array([t])
        outlasting = (risk_sets.risk - risk_sets.events)[risk_sets.times == t].sum()
        law = self._mixture(times, np.maximum(outlasting, self._facing_next(times))).law()
        return FormulaDraws.of(law, self.draws, estimate=super()._at(t).estimate)

    def _quantile(self, p: float) -> Draws:
        """The quantile has come by time t as surely as S(t) is at or below 1 - p."""
        times = np.union1d(0, self.follow_up.times)

        def reached(rows: Any) -> Floats:
            return self._just_after(times[rows]).cdf(1 - p)

        first, last = (
            bisect_left(range(times.size), share, key=lambda row: reached([row])[0])
            for share in (_NEGLIGIBLE, 1 - _NEGLIGIBLE)
        )
        rows = slice(first, last + 1)
        estimate, shares = super()._quantile(p).estimate, np.maximum.accumulate(reached(rows))
        # The middle is put at Kaplan-Meier's estimate, which moves no limit.
        shares = np.where(times[rows] < estimate, shares.clip(max=0.499), shares.clip(0.501))
        law = OfNormal(partial(first_reached, np.r_[times[rows], np.inf], ndtri(shares)))
        return FormulaDraws.of(law, self.draws, estimate=estimate)

    def _restricted_mean(self, horizon: float) -> Draws:
        """As a share of the horizon, it is treated like a proportion that has its mean and Greenwood's variance."""
        plain = super()._restricted_mean(horizon)
        if horizon == 0:
            return plain
        share, variance = min(plain.mean / horizon, 1.0), (plain.sd / horizon) ** 2
        size = share * (1 - share) / variance if variance > 1e-24 else float(self.follow_up.at_risk(horizon) or 1)
        mixture = BetaMixture.mid_p(share, size)
        return FormulaDraws.of(mixture.law(horizon), self.draws, estimate=plain.estimate)

    def _outline(self, scale: str, level: float, until: float, paths: int) -> CurveOutline:
        plain = super()._outline(scale, level, until, paths)
        if scale == "hazard":
            return plain
        observed = self.follow_up.times
        shown = observed[(observed < until) | ((observed == until) & (self.follow_up.events > 0))]
        times, index = corners(shown, shown, until)
        since = np.r_[-1, shown][index]
        mixture = self._just_after(since)
        mean = self._survival[0][np.searchsorted(self.follow_up.event_times, since, side="right")]
        low, high = (mixture.ppf(p) for p in tails(level))
        if self.follow_up.entry is None:  # otherwise the lower limit can rise as people enter
            low = np.minimum.accumulate(low)
        high = np.minimum.accumulate(high)
        return replace(plain, times=times, mean=mean, pointwise=Band(low, high), paths=np.empty((0, times.size)))
