"""Warnings that a model doesn't fit its data, or a prior the data.

On data that fit, a model's checks together fire in about one sample in twenty. Each also asks for a fault of some
size, so that a huge sample isn't warned of a trifle.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import optimize, stats

from ..core import Floats, Notes, normal_fault, quoted, warning
from .model import JointPrior

_OVERDISPERSED, _UNDERDISPERSED = 1.2, 0.5  # variance ratios
_BEND = 0.2  # a partial correlation with a square
_TERM = 0.1  # the root mean square change in the log rate or log odds that a missing term would make
_CONFLICT_POINTS = 300
_UNNAMED = {"the value": "the sample", "the value (second)": "the second sample"}


def _named(column: Any) -> str:
    return _UNNAMED.get(column) or quoted(column)


def normal_notes(rows: Floats, columns: Sequence[Any]) -> Notes:
    """Each column's shape; and for several columns, bends and the shape of each about its regression on the rest."""
    n, d = rows.shape
    faults = [
        f"{_named(name)} shows {fault}"
        for name, values in zip(columns, rows.T, strict=True)
        if (fault := normal_fault(values, 0.04 if d == 1 else 0.025 / d))
    ]
    if d > 1 and n > d + 2 and not faults:
        faults = _joint_faults(stats.zscore(rows), columns)
    if not faults:
        return ()
    model = {1: "normal", 2: "bivariate normal"}.get(d, "multivariate normal")
    text = f"The {model} model doesn't fit: {', and '.join(faults[:2])}. The intervals rest on it and may be wrong."
    return (warning("lack_of_fit", f"{text} Transform the data, or use a nonparametric bootstrap."),)


def _joint_faults(z: Floats, columns: Sequence[Any]) -> list[str]:
    n, d = z.shape
    correlation = z.T @ z / n
    squares = z**2 - 1 - z * np.mean(z**3, axis=0)
    unexplained = (1 - correlation**2 + np.eye(d)) * np.mean(squares**2, axis=0)
    bends = np.abs(z.T @ squares / n) / np.sqrt(unexplained + 1e-12)
    y, x = divmod(int(np.argmax(bends)), d)
    if bends[y, x] > _BEND and d * (d - 1) * stats.beta.sf(bends[y, x] ** 2, 0.5, (n - 3) / 2) < 0.015:
        return [f"{_named(columns[y])} follows a curve in {_named(columns[x])}"]
    residuals = np.linalg.solve(correlation, z.T)
    faults = (normal_fault(values, 0.015 / d) for values in residuals)
    return [f"the scatter about the line shows {fault}" for fault in faults if fault][:1]


@dataclass(frozen=True, eq=False)
class CountFit:
    """Poisson or binomial rows beside their fit."""

    counts: Floats
    expected: Floats
    trials: Floats | None  # None for Poisson counts
    basis: Floats | None = None  # the design, a row each; by default a single rate or probability

    @property
    def variances(self) -> Floats:
        return self.expected * (1 - self._shares)

    @property
    def _shares(self) -> Any:
        return 0.0 if self.trials is None else self.expected / self.trials

    @property
    def _lean(self) -> Any:
        """The third cumulant over the variance."""
        return 1 - 2 * self._shares

    @property
    def _unit(self) -> Any:
        """How far the log rate, log odds or log mean moves with the linear predictor."""
        return 1.0

    def _orthonormal(self) -> Floats:
        root = np.sqrt(self.variances)[:, None]
        return np.asarray(np.linalg.qr(root if self.basis is None else root * self.basis)[0])

    def dispersion(self) -> tuple[float, float]:
        """The variance about the fit as a multiple of the model's, and the chance of one as large under the model.

        For large counts this is Pearson's test. Each square is first freed of its regression on the count itself, as
        in Dean's (1992) score test, and the tail comes from three cumulants: so it holds for small counts too.
        """
        variances, residuals, lean = self.variances, self.counts - self.expected, self._lean
        spare = np.clip(1 - np.square(self._orthonormal()).sum(axis=1), 0, 1)
        inverse = 0.0 if self.trials is None else 1 / self.trials
        weights = (inverse < 1) / (variances + 0.5)  # a single trial says nothing of dispersion
        sizes, free = weights * variances, spare * (1 - inverse)
        second = 2 * float(np.sum(sizes**2 * free))
        if second < 1e-6:
            return 1.0, 0.5
        excess = float(np.sum(weights * (residuals**2 - lean * residuals - variances * spare)))
        third = float(np.sum(free * sizes**2 * (8 * sizes * (1 - 2 * inverse) + 4 * weights * lean**2)))
        chance = stats.pearson3.sf(excess / math.sqrt(second), third / second**1.5)
        return max(0.0, 1 + excess / float(np.sum(sizes * spare))), float(chance)

    def dispersion_notes(self, advice: str = "") -> Notes:
        ratio, chance = self.dispersion()
        model = f"the {'Poisson' if self.trials is None else 'binomial'} model"
        if ratio > _OVERDISPERSED and chance < 0.025:
            text = (
                f"The counts vary {ratio:,.1f} times as much as {model} allows (overdispersion), so the intervals are "
                f"too narrow: they should be about {math.sqrt(ratio):,.1f} times as wide."
            )
            return (warning("overdispersion", f"{text} {advice}".strip()),)
        # The lower tail's approximation needs rows that expect more than a count or so.
        if ratio < _UNDERDISPERSED and chance > 0.995 and np.median(self.variances) > 1:
            text = f"The counts vary far less than {model} expects, so the intervals are too wide."
            return (warning("underdispersion", f"{text} Check that they count independent events."),)
        return ()

    def missing_term(
        self, terms: Mapping[str, Floats], level: float, dispersion: float, scatter: Floats | None = None
    ) -> str | None:
        """The term that a score test most wants added, if any is needed.

        `dispersion` is that of the data's rows. It may vary, and then `scatter` is each count's squared distance.
        """
        root, fitted = np.sqrt(np.maximum(self.variances, 1e-300)), self._orthonormal()
        residuals, best, least = (self.counts - self.expected) / root, None, level / max(len(terms), 1)
        for name, term in terms.items():
            new = root * term - fitted @ (fitted.T @ (root * term))
            if (length := np.linalg.norm(new)) < 1e-6 * np.linalg.norm(root * term):
                continue
            new /= length
            score = float(new @ residuals)
            # A term that rests on a few small counts has a skewed score.
            skewness = float(np.sum(new**3 * self._lean / root))
            variance = dispersion if scatter is None else max(dispersion, float((new / root) ** 2 @ scatter))
            chance = 2 * stats.pearson3.sf(abs(score) / math.sqrt(variance), max(0.0, np.sign(score) * skewness))
            if chance < least and abs(score) > _TERM * np.linalg.norm(root / self._unit):
                best, least = name, chance
        return best


class GammaFit(CountFit):
    """Sums of gamma variates, for `missing_term`. Their shapes stand as `trials`, and `_shares` are their scales."""

    @property
    def variances(self) -> Floats:
        return np.asarray(self.expected * self._shares)

    @property
    def _lean(self) -> Any:
        return 2 * self._shares

    @property
    def _unit(self) -> Any:
        return self._shares


def conflict_notes(prior: JointPrior, points: Floats, log_weights: Floats) -> Notes:
    """Whether any parameter value suits both the prior and the data.

    The least sum of their two deviances is about chi-squared if the parameters came from the prior. For a normal
    prior and likelihood it is exactly Box's (1980) prior predictive check.
    """
    model = prior.model
    if not prior.parts:
        return ()
    starts = np.vstack([model.fit, points[np.argsort(log_weights)[-_CONFLICT_POINTS:]]])
    at_fit = model.parameters(model.fit)
    freedom = sum(part.freedom(at_fit[name]) for name, part in prior.parts.items())
    if not freedom:
        return ()
    limit = stats.chi2.isf(0.02, freedom)

    def total(at: Floats) -> Floats:
        deviances = model.evaluate(lambda part: prior.deviance(part) - 2 * model.log_likelihood(part), at)
        return np.where(np.isfinite(deviances), deviances, 1e300)

    def with_slope(point: Floats) -> tuple[float, Floats]:
        found = total(point + 1e-5 * np.vstack([model.fit, np.eye(model.dimension)]))
        return float(found[0]), (found[1:] - found[0]) / 1e-5

    totals = total(starts)
    if totals.min() <= limit:
        return ()
    with np.errstate(all="ignore"):
        least = optimize.minimize(with_slope, starts[totals.argmin()], jac=True, options={"maxiter": 50, "gtol": 0.01})
    if least.fun <= limit:
        return ()
    text = "The prior and the data conflict: data like these would be rare if the prior were right."
    return (warning("prior_conflict", f"{text} The posterior is a compromise that neither supports. Check the prior."),)
