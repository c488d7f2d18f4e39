"""Coverage in the Cox model. Kim and Lee (2003), section 3 and Table 1."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np
import pandas as pd

from ..core import Floats, InputError, Notes, check_choice, check_count, check_number, check_share, info
from ..lifetimes import CLASSICAL, COX_CODINGS, COX_METHODS, ImproperPosterior, cox
from .coverage import IntervalStudy

BASELINES = ("continuous", "discrete")
_SUPPORT = np.array([0.3, 0.5, 1.0])  # of the discrete baseline, with a third of the probability on each
COVARIATES = {
    "binary": lambda rng, n: rng.integers(2, size=n).astype(float),
    "normal": lambda rng, n: rng.standard_normal(n),
    "lognormal": lambda rng, n: (rng.lognormal(size=n) - np.exp(0.5)) / np.sqrt(math.e * (math.e - 1)),
}
_LARGEST_BETA = 5


@dataclass(frozen=True)
class CoxStudy(IntervalStudy):
    """How often each form's interval for a Cox coefficient holds the truth. Pass it to `run_study`.

    The defaults are the design of Kim and Lee's Table 1, which doesn't state β; 1 fits its Breslow column. Where the
    binomial form is improper, its remedy with α = 1 gives the interval if it can, and the table counts those samples.

    Parameters
    ----------
    baseline : {"discrete", "continuous"}, default "discrete"
        Lifetimes on three times, or Exponential(1).
    n : int, default 100
        The sample size.
    beta : float, default 1
        The true log hazard ratio.
    level : float, default 0.95
        The intervals' level.
    covariate : {"binary", "normal", "lognormal"}, default "binary"
        0 or 1 with equal chance, a standard normal, or a skewed one with mean 0 and variance 1.
    rounding : float, default 0
        Times are rounded up to multiples of this, which makes ties.
    censoring : float, default 2
        The mean of the exponential censoring times. With 0, nobody is censored.
    coding : str, default "as_entered"
        As in `cox`.
    methods : sequence of str, default ("binomial", "poisson", "breslow", "efron")
        Methods of `cox`, which may include "auto".

    References
    ----------
    Kim and Lee (2003), section 3 and Table 1.

    Examples
    --------
    >>> study = bl.CoxStudy("continuous", n=30, covariate="normal", rounding=0.1, methods=["auto"])
    >>> bl.run_study(study, repeats=3, rng=1).table["intervals"].tolist()
    [3]
    """

    baseline: str = "discrete"
    _: KW_ONLY
    n: int = 100
    beta: float = 1.0
    level: float = 0.95
    covariate: str = "binary"
    rounding: float = 0.0
    censoring: float = 2.0
    coding: str = "as_entered"
    methods: Sequence[str] = ("binomial", "poisson", "breslow", "efron")

    def __post_init__(self) -> None:
        check_choice(self.baseline, "The baseline", BASELINES)
        object.__setattr__(self, "n", check_count(self.n, "The sample size n", at_least=5))
        check_share(self.level, "The level")
        check_choice(self.covariate, "The covariate", COVARIATES)
        check_choice(self.coding, "The coding", COX_CODINGS)
        check_number(self.rounding, "The rounding of times", at_least=0)
        check_number(self.censoring, "The mean censoring time", at_least=0)
        object.__setattr__(self, "methods", tuple(check_choice(one, "A method", COX_METHODS) for one in self.methods))
        if abs(check_number(self.beta, "The true β")) > _LARGEST_BETA:
            raise InputError(f"The true β must lie between -{_LARGEST_BETA} and {_LARGEST_BETA}, not {self.beta:g}.")

    @property
    def truth(self) -> float:
        return float(self.beta)

    def sample(self, rng: np.random.Generator) -> pd.DataFrame:
        """Lifetimes with S(t | z) = S0(t)^exp(βz)."""
        z = COVARIATES[self.covariate](rng, self.n)
        lifetime = rng.exponential(size=self.n) / np.exp(self.beta * z)
        if self.baseline == "discrete":
            lifetime = _SUPPORT[np.searchsorted(-np.log([2 / 3, 1 / 3]), lifetime)]
        censoring = rng.exponential(self.censoring, self.n) if self.censoring else np.full(self.n, np.inf)
        if self.rounding:
            lifetime, censoring = np.ceil(np.array([lifetime, censoring]) / self.rounding) * self.rounding
        return pd.DataFrame({"time": np.minimum(lifetime, censoring), "event": lifetime <= censoring, "z": z})

    def repeat(self, rng: np.random.Generator) -> Floats:
        """For each method (low, high, improper). With one coefficient the limits come from a grid, not from draws."""
        frame, found = self.sample(rng), np.full((len(self.methods), 3), np.nan)
        for index, method in enumerate(self.methods):
            try:
                fit = cox(
                    frame, time="time", event="event", covariates=["z"], method=method, coding=self.coding, draws=2
                )
            except InputError as error:  # no events, one group only, or no finite estimate; notes() counts these
                found[index, 2] = isinstance(error, ImproperPosterior) and method not in CLASSICAL
                continue
            found[index] = (*fit.coefficients["z"].interval(self.level), fit.improper)
        return found

    def table(self, records: Floats) -> pd.DataFrame:
        return super().table(records).assign(improper=records[..., 2].sum(axis=0).astype(int))

    def notes(self, records: Floats) -> Notes:
        """What to know about the samples that gave no interval, or an improper posterior."""
        if "binomial" not in self.methods:
            return super().notes(records)
        binomial = records[:, self.methods.index("binomial")]
        improper = binomial[:, 2] == 1
        mended = np.count_nonzero(improper & ~np.isnan(binomial[:, 0]))
        note = (
            f"The binomial form's posterior was improper in {improper.sum():,} of the {len(records):,} samples. The "
            f"remedy of Kim and Lee's section 5, with α = 1, gave an interval in {mended:,} of them."
        )
        return super().notes(records) + ((info("improper_samples", note),) if improper.any() else ())
