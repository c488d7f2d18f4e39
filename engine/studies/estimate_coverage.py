"""The study behind the choices of `estimate`: its interval beside the candidates, on populations of five shapes."""

import math
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from scipy import stats
from scipy.special import ndtri, stdtrit

from ..core import (
    Floats,
    InputError,
    cached_property,
    check_choice,
    check_count,
    check_draws,
    check_number,
    check_share,
    tails,
)
from ..dirichlet import estimate, estimate_effect, one_sample, two_sample
from .coverage import IntervalStudy, with_warning

SHAPES = {
    "normal": stats.norm(),
    "uniform": stats.uniform(),
    "exponential": stats.expon(),
    "lognormal": stats.lognorm(1),
    "t3": stats.t(3),
}
QUANTITIES = (
    "mean",
    "median",
    "sd",
    "proportion",
    "correlation",
    "mean_difference",
    "median_difference",
    "proportion_difference",
)


@dataclass(frozen=True)
class EstimateStudy(IntervalStudy):
    """The coverage of `estimate` or `estimate_effect`, and how often it warns, beside that of its rivals.

    The rivals are the textbook's formula and Efron's percentile, BCa and studentized intervals. Medians go
    without the last, which needs a bootstrap within each resample.

    Parameters
    ----------
    population : {"normal", "uniform", "exponential", "lognormal", "t3"}, default "normal"
        The population, in its standard form.
    quantity : str, default "mean"
        ``"mean"``, ``"median"``, ``"sd"``, ``"proportion"``, ``"correlation"``, ``"mean_difference"``,
        ``"median_difference"`` or ``"proportion_difference"``.
    n : int, default 12
        The sample size.
    second_n : int, optional
        The size of a difference's second sample, if it is not n.
    scale : float, default 2
        A difference's second population is the first times this.
    cut : float, default 0.5
        A proportion is the share of values that lie more than this many sds above the first population's mean.
    correlation : float, default 0.6
        The true ρ. The pairs are X and ρX + √(1 - ρ²)·E, with X and E from the population.
    level : float, default 0.95
        The intervals' level.
    draws : int, default 1000
        The resamples for each interval.
    rivals : bool, default True
        Whether to run the rivals. Without them the study is several times quicker, and its other numbers the same.

    References
    ----------
    Efron (1981) and Efron (1987) for the rivals; `estimate` gives the sources of its own intervals.

    Examples
    --------
    >>> study = bl.EstimateStudy("exponential", "mean", n=8)
    >>> bl.run_study(study, repeats=5, rng=1).table["method"].tolist()
    ['estimate', 'textbook', 'percentile', 'bca', 'studentized']
    """

    population: str = "normal"
    quantity: str = "mean"
    _: KW_ONLY
    n: int = 12
    second_n: int | None = None
    scale: float = 2.0
    cut: float = 0.5
    correlation: float = 0.6
    level: float = 0.95
    draws: int = 1000
    rivals: bool = True

    def __post_init__(self) -> None:
        check_choice(self.population, "The population", SHAPES)
        check_choice(self.quantity, "The quantity", QUANTITIES)
        object.__setattr__(self, "n", check_count(self.n, "The sample size n", at_least=4))
        if self.second_n is not None:
            object.__setattr__(self, "second_n", check_count(self.second_n, "The second sample's size", at_least=4))
        if not 1e-6 <= check_number(self.scale, "The second population's scale") <= 1e6:
            raise InputError(f"The second population's scale must lie between 1e-6 and 1e6, not {self.scale:g}.")
        check_number(self.cut, "The cut")
        if not abs(check_number(self.correlation, "The correlation")) < 1:
            raise InputError(f"The correlation must lie strictly between -1 and 1, not {self.correlation:g}.")
        check_share(self.level, "The level")
        check_draws(self.draws)
        rivals = ("textbook", "percentile", "bca") + ("studentized",) * (self._statistic != "median")
        object.__setattr__(self, "methods", ("estimate", *rivals) if self.rivals else ("estimate",))

    @property
    def _statistic(self) -> str:
        return self.quantity.removesuffix("_difference")

    @property
    def _groups(self) -> list[tuple[int, float]]:
        """Each sample's size and scale."""
        return [(self.n, 1.0)] + [(self.second_n or self.n, self.scale)] * (self.quantity != self._statistic)

    @cached_property
    def _threshold(self) -> float:
        return float(SHAPES[self.population].mean() + self.cut * SHAPES[self.population].std())

    @cached_property
    def truth(self) -> float:
        if self.quantity == "correlation":
            return float(self.correlation)
        law = SHAPES[self.population]
        plain = {"mean": law.mean(), "median": law.median(), "sd": law.std()}.get(self._statistic)
        values = [law.sf(self._threshold / scale) if plain is None else scale * plain for _, scale in self._groups]
        return float(values[0] - sum(values[1:]))

    def _samples(self, rng: np.random.Generator) -> list[Floats]:
        law, rho = SHAPES[self.population], self.correlation
        if self.quantity == "correlation":
            x, noise = law.rvs((2, self.n), random_state=rng)
            return [np.column_stack([x, rho * x + math.sqrt(1 - rho**2) * noise])]
        samples = [scale * law.rvs(n, random_state=rng) for n, scale in self._groups]
        return [1.0 * (x > self._threshold) for x in samples] if self._statistic == "proportion" else samples

    def repeat(self, rng: np.random.Generator) -> Floats:
        """For each method (low, high, whether it warned)."""
        samples, found = self._samples(rng), np.full((len(self.methods), 3), np.nan)
        arguments: list[Any] = [*samples, self._statistic.replace("proportion", "mean")]
        answer, bootstrap = (estimate, one_sample) if len(samples) == 1 else (estimate_effect, two_sample)
        found[0] = with_warning(answer(*arguments, level=self.level, draws=self.draws, rng=rng))
        if not self.rivals:
            return found
        found[1, :2] = _textbook(self._statistic, samples, self.level)
        draws = bootstrap(*arguments, method="efron", draws=self.draws, rng=rng)
        for index, kind in enumerate(self.methods[2:], 2):
            with suppress(InputError):  # a sample of zeros can't be studentized; notes() counts these
                found[index, :2] = draws.interval(self.level, kind)
        return found


def _textbook(statistic: str, samples: list[Floats], level: float) -> Floats:
    """Student's and Welch's, Wald's, the chi-square and Fisher's; for medians McKean and Schrader's (1984)."""
    x, z = samples[0], ndtri(tails(level))
    if statistic == "correlation":
        return np.asarray(np.tanh(np.arctanh(np.mean(stats.zscore(x).prod(axis=1))) + z / math.sqrt(len(x) - 3)))
    if statistic == "sd":
        return np.asarray(np.sqrt(len(x) * x.var() / stats.chi2.ppf(tails(level)[::-1], len(x) - 1)))
    sizes, values = np.array([len(x) for x in samples]), [x.mean() for x in samples]
    variances = np.array([x.var(ddof=int(statistic == "mean")) for x in samples]) / sizes
    if statistic == "mean":
        z = stdtrit(variances.sum() ** 2 / np.sum(variances**2 / (sizes - 1)), tails(level))
    if statistic == "median":
        ranks = np.maximum(np.rint((sizes + 1) / 2 - z[1] * np.sqrt(sizes / 4)).astype(int), 1)
        spans = [np.ptp(np.sort(x)[[rank - 1, -rank]]) for x, rank in zip(samples, ranks, strict=True)]
        values, variances = [np.median(x) for x in samples], np.square(np.array(spans) / (2 * z[1]))
    return np.asarray(values[0] - sum(values[1:]) + z * math.sqrt(variances.sum()))
