"""Coverage in the Cox model. Kim and Lee (2003), section 3 and Table 1."""

from dataclasses import KW_ONLY, dataclass

import numpy as np
import pandas as pd

from ..core import Floats, InputError, check_choice, check_count, check_number, check_share
from ..lifetimes import CLASSICAL, ImproperPosterior, cox
from .coverage import IntervalStudy

BASELINES = ("continuous", "discrete")
_SUPPORT = np.array([0.3, 0.5, 1.0])  # of the discrete baseline, with a third of the probability on each
_CENSORING_MEAN = 2.0
_LARGEST_BETA = 5


@dataclass(frozen=True)
class CoxStudy(IntervalStudy):
    """One 0/1 covariate, exponential censoring, and a baseline that is Exponential(1) or sits on three times.

    The covariate is coded as entered. Where the binomial form is improper, its remedy with α = 1 gives the interval
    if it can, and the table counts those samples. The paper doesn't state β; 1 fits its Breslow column.
    """

    baseline: str = "discrete"
    _: KW_ONLY
    n: int = 100
    beta: float = 1.0
    level: float = 0.95
    methods = ("binomial", "poisson", "breslow", "efron")

    def __post_init__(self) -> None:
        check_choice(self.baseline, "The baseline", BASELINES)
        object.__setattr__(self, "n", check_count(self.n, "The sample size n", at_least=5))
        check_share(self.level, "The level")
        if abs(check_number(self.beta, "The true β")) > _LARGEST_BETA:
            raise InputError(f"The true β must lie between -{_LARGEST_BETA} and {_LARGEST_BETA}, not {self.beta:g}.")

    @property
    def truth(self) -> float:
        return float(self.beta)

    def sample(self, rng: np.random.Generator) -> pd.DataFrame:
        """Lifetimes with S(t | z) = S0(t)^exp(βz)."""
        z = rng.integers(2, size=self.n).astype(float)
        lifetime = rng.exponential(size=self.n) / np.exp(self.beta * z)
        if self.baseline == "discrete":
            lifetime = _SUPPORT[np.searchsorted(-np.log([2 / 3, 1 / 3]), lifetime)]
        censoring = rng.exponential(_CENSORING_MEAN, self.n)
        return pd.DataFrame({"time": np.minimum(lifetime, censoring), "event": lifetime <= censoring, "z": z})

    def repeat(self, rng: np.random.Generator) -> Floats:
        """For each method (low, high, improper). With one coefficient the limits come from a grid, not from draws."""
        frame, found = self.sample(rng), np.full((len(self.methods), 3), np.nan)
        for index, method in enumerate(self.methods):
            try:
                fit = cox(
                    frame, time="time", event="event", covariates=["z"], method=method, coding="as_entered", draws=2
                )
            except InputError as error:  # no events, one group only, or no finite estimate; notes() counts these
                found[index, 2] = isinstance(error, ImproperPosterior) and method not in CLASSICAL
                continue
            found[index] = (*fit.coefficients["z"].interval(self.level), fit.improper)
        return found

    def table(self, records: Floats) -> pd.DataFrame:
        return super().table(records).assign(improper=records[..., 2].sum(axis=0).astype(int))

    def notes(self, records: Floats) -> tuple[str, ...]:
        binomial = records[:, self.methods.index("binomial")]
        improper = binomial[:, 2] == 1
        mended = np.count_nonzero(improper & ~np.isnan(binomial[:, 0]))
        note = (
            f"The binomial form's posterior was improper in {improper.sum():,} of the {len(records):,} samples. The "
            f"remedy of Kim and Lee's section 5, with α = 1, gave an interval in {mended:,} of them."
        )
        return super().notes(records) + ((note,) if improper.any() else ())
