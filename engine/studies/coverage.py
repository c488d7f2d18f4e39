"""How often each method's interval holds the truth, in repeated samples from a known population."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from ..core import (
    Bools,
    Floats,
    InputError,
    Ints,
    Notes,
    cached_property,
    check_count,
    check_draws,
    check_number,
    check_share,
    info,
)
from ..data import get_population
from ..dirichlet import DirichletPrior, Estimate, estimate, one_sample, prepare, true_value
from .runner import Study


class IntervalStudy(Study):
    """A study whose repeats have one row (low, high, ...) for each method. NaN stands for no interval.

    The method "estimate" has a third entry, which says whether it warned.
    """

    methods: Sequence[str]
    n: int
    level: float

    @property
    def truth(self) -> float:
        raise NotImplementedError

    def covers(self, records: Floats) -> Bools:
        """Shape (repeats, methods). A limit that equals the truth up to rounding holds it."""
        slack = 1e-12 * abs(self.truth)
        return (records[..., 0] <= self.truth + slack) & (records[..., 1] >= self.truth - slack)

    def table(self, records: Floats) -> pd.DataFrame:
        """Coverage and mean width with their simulation errors, over the repeats that gave an interval."""
        covers, rows = self.covers(records), []
        for index, method in enumerate(self.methods):
            given = ~np.isnan(records[:, index, 0])
            low, high = records[given, index, :2].T
            count, held = int(given.sum()), covers[given, index]
            bounded = np.isfinite(high - low).all()
            # Half a hit and half a miss are added, so that a run without misses doesn't claim an error of zero.
            share = (held.sum() + 0.5) / (count + 1)
            rows.append(
                {
                    "method": method,
                    "intervals": count,
                    "coverage": held.mean() if count else math.nan,
                    "coverage_error": math.sqrt(share * (1 - share) / count) if count else math.nan,
                    "too_low": (~held & (high < self.truth)).mean() if count else math.nan,
                    "too_high": (~held & (low > self.truth)).mean() if count else math.nan,
                    "width": (high - low).mean() if count else math.nan,
                    "width_error": (high - low).std(ddof=1) / count**0.5 if count > 1 and bounded else math.nan,
                }
            )
        if "estimate" not in self.methods:
            return pd.DataFrame(rows)
        return pd.DataFrame(rows).assign(warned=pd.DataFrame(records[..., 2]).mean())

    def notes(self, records: Floats) -> Notes:
        """What to know about these repeats."""
        lacking = np.isnan(records[..., 0]).any(axis=1).sum()
        text = (
            f"In {lacking:,} of the {len(records):,} samples a method gave no interval, because the estimate was "
            "undefined or infinite. Each method's figures are over the samples in which it gave one."
        )
        return (info("missing_intervals", text),) if lacking else ()

    def running(self, records: Floats, counts: Ints) -> tuple[Floats, Floats, Floats]:
        """Each method's coverage after each count of repeats, and the 95% limits of a coverage that is as stated."""
        hits, given = (
            np.cumsum(part, axis=0)[counts - 1] for part in (self.covers(records), ~np.isnan(records[..., 0]))
        )
        low, high = stats.binom.interval(0.95, counts, self.level)
        return hits / np.where(given > 0, given, np.nan), low / counts, high / counts

    def verdict(self, records: Floats) -> dict[str, str]:
        """For each method "low", "high" or "fits": whether its hits are unlikely (1%) at the stated level."""
        found = {}
        for row in self.table(records).query("intervals > 0").itertuples():
            hits, chance = round(row.coverage * row.intervals), stats.binom(row.intervals, self.level)
            found[row.method] = "low" if chance.cdf(hits) < 0.005 else "high" if chance.sf(hits - 1) < 0.005 else "fits"
        return found


def with_warning(found: Estimate) -> tuple[float, float, bool]:
    return (*found.interval, any(note.level == "warning" for note in found.notes))


@dataclass(frozen=True)
class CoverageStudy(IntervalStudy):
    """The five statisticians of Hjort (1991), and Efron's BCa, on samples of n from a named population.

    Parameters
    ----------
    population : str, default "normal"
        A population that `simulate` knows.
    statistic : str, Quantile, TrimmedMean, Probability or callable, default "mean"
        As for `one_sample`.
    n : int, default 20
        The sample size.
    prior : DirichletPrior, optional
        The prior of exact Bayes and of Hjort's bootstrap; see `population_guess`.
    level : float, default 0.9
        The intervals' level.
    draws : int, default 1000
        The draws for each interval.
    with_estimate : bool, default False
        Whether to add the interval of `estimate` as a last method, and a column for how often it warned. The other
        methods' numbers stay the same.

    References
    ----------
    Hjort (1991), section 3.

    Examples
    --------
    >>> study = bl.CoverageStudy("exponential", "mean", n=10, with_estimate=True)
    >>> bl.run_study(study, repeats=5, rng=1).table["method"].tolist()
    ['exact', 'hjort', 'rubin', 'efron', 'bca', 'delta', 'estimate']
    """

    population: str = "normal"
    statistic: Any = "mean"
    _: KW_ONLY
    n: int = 20
    prior: DirichletPrior | None = None
    level: float = 0.9
    draws: int = 1000
    with_estimate: bool = False
    methods = ("exact", "hjort", "rubin", "efron", "bca", "delta")

    def __post_init__(self) -> None:
        if self.with_estimate:
            object.__setattr__(self, "methods", (*self.methods, "estimate"))
        object.__setattr__(self, "n", check_count(self.n, "The sample size n", at_least=2))
        check_share(self.level, "The level")
        check_draws(self.draws)
        get_population(self.population)
        if not math.isfinite(self.truth):
            raise InputError("This statistic is undefined in this population. Choose another of either.")
        # Settings that can never work fail here, and not silently in every repeat.
        prepare(self._sample(50, np.random.default_rng(0)), self.statistic, self.prior)

    @cached_property
    def truth(self) -> float:
        return true_value(self.population, self.statistic)

    def _sample(self, n: int, rng: np.random.Generator) -> Floats:
        return np.asarray(get_population(self.population).law.rvs(size=n, random_state=rng), dtype=float)

    def repeat(self, rng: np.random.Generator) -> Floats:
        """For each method (low, high), and with `with_estimate` whether it warned."""
        x, ends = self._sample(self.n, rng), np.full((len(self.methods), 3 if self.with_estimate else 2), np.nan)
        for index, method in enumerate(self.methods):
            if method in ("bca", "estimate"):
                continue
            try:
                found = one_sample(x, self.statistic, method=method, prior=self.prior, draws=self.draws, rng=rng)
            except InputError:
                continue  # a sample of one value has no skewness, say; notes() counts these
            ends[index, :2] = found.interval(self.level)
            if method == "efron":
                ends[self.methods.index("bca"), :2] = found.interval(self.level, kind="bca")
        if self.with_estimate:
            with suppress(InputError):
                ends[-1] = with_warning(estimate(x, self.statistic, level=self.level, draws=self.draws, rng=rng))
        return ends


def population_guess(population: str, shift: float = 0.0) -> Any:
    """A prior guess F0: the named population, with its mean moved by `shift` of its standard deviations.

    For pairs the first variable moves. Counts and shares stay within their range.

    Parameters
    ----------
    population : str
        A population that `simulate` knows.
    shift : float, default 0
        How wrong the guess is. At 0 it is the population itself.

    Returns
    -------
    frozen SciPy distribution
        The guess, for the `base` of a `DirichletPrior`.

    References
    ----------
    Hjort (1991), (1.1).

    Examples
    --------
    >>> float(bl.population_guess("normal", shift=1).mean())
    12.0
    """
    law, shift = get_population(population).law, check_number(shift, "The shift of the prior guess")
    if hasattr(law, "cov"):
        return stats.multivariate_normal(law.mean + np.array([shift * law.cov[0, 0] ** 0.5, 0]), law.cov)
    step = shift * law.std()
    if law.dist.name == "poisson":
        return stats.poisson(max(law.mean() + step, 0.1))
    if law.dist.name == "bernoulli":
        return stats.bernoulli(np.clip(law.mean() + step, 0.02, 0.98))
    settings = dict(zip(("loc", "scale"), law.args[law.dist.numargs :], strict=False)) | law.kwds
    return law.dist(*law.args[: law.dist.numargs], **settings | {"loc": settings.get("loc", 0) + step})
