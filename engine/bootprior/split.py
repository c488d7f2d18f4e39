"""Steps 0 to 4 of Delicado (1994), section 2: one split of the data, the prior from one part, and the posterior."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core import (
    Axis,
    Bools,
    Floats,
    GridLaw,
    InputError,
    Ints,
    LogDensity,
    Notes,
    Seed,
    bracket,
    cached_property,
    check_choice,
    generator,
)
from ..data import clean_numbers
from .custom import CustomLikelihood, PlacedLikelihood
from .kernel import Kernel
from .models import AssumedLikelihood, ShiftedExponential

METHODS = ("pivotal", "direct")
SUBSAMPLES = ("quantile", "random")
COARSE_CELLS = 192  # enough for a distance to three decimals
_FLAT_CELLS = 2048
_WIDEST = 1e6  # in standardised units; past this the likelihood is too sharp to locate


class NoSpread(InputError):
    """The bootstrap of a subsample gave one value only."""


@dataclass(frozen=True, eq=False)
class StandardisedData:
    """Data in the standard form of an assumed model."""

    model: AssumedLikelihood
    z: Floats
    axis: Axis

    @classmethod
    def of(cls, values: Floats, model: AssumedLikelihood | CustomLikelihood) -> "StandardisedData":
        placed = PlacedLikelihood(model, values) if isinstance(model, CustomLikelihood) else model
        return cls(placed, *placed.standardise(values))

    def law(self, log_density: LogDensity, span: tuple[float, float], cells: int, what: str) -> GridLaw:
        with np.errstate(invalid="ignore"):
            law = GridLaw.from_middles(log_density, span, cells, self.axis)
        self.model.check_law(law, what)
        return law

    @cached_property
    def _order(self) -> Ints:
        return np.argsort(self.z, kind="stable")

    def choose(self, m: int, subsample: str, rng: Seed) -> Bools:
        """Step 0: m rows at random, or the order statistics at (i - ½)/m."""
        n = self.z.size
        chosen = np.zeros(n, dtype=bool)
        if subsample == "random":
            chosen[generator(rng).permutation(n)[:m]] = True
        elif m:
            chosen[self._order[((2 * np.arange(m) + 1) * n - 1) // (2 * m)]] = True
        return chosen

    def flat_posterior(self) -> GridLaw:
        likelihood = self.model.log_likelihood(self.z)

        def log_density(u: Floats) -> Floats:
            return likelihood(u) + self.model.log_flat_prior(u)

        reach = 8 / math.sqrt(self.z.size)
        span = bracket(log_density, -reach, reach, self.model.upper_limit(self.z))
        return self.law(log_density, span, _FLAT_CELLS, "flat-prior posterior")

    def split(self, chosen: Bools, method: str, draws: int, rng: Seed, batches: int = 1) -> "DataSplit":
        """Steps 1 and 2: bootstrap the chosen rows and smooth the replications."""
        first = self.z[chosen]
        replications = self.model.replicate(first, draws, rng)
        usable = replications[np.isfinite(replications)]
        if usable.size < 2 or np.ptp(usable) <= 1e-11 * np.abs(usable).max():
            raise NoSpread(
                f"The {first.size:,} values picked for the prior give the same estimate in every resample, so the "
                "bootstrap has no spread to smooth. Raise m, or choose a column that varies more."
            )
        kernel, mirror = Kernel.of(usable, batches), None
        low, high = kernel.centres[[0, -1]] + kernel.width * np.array([-8, 8])
        if method == "pivotal":
            mirror = self.model.estimate(first)
            low, high = 2 * mirror - high, 2 * mirror - low
            if (pivots := self.model.pivots(usable, mirror)) is not usable:
                kernel = Kernel.of(pivots, batches)
        return DataSplit(self, self.z[~chosen], kernel, mirror, (low, high), 1 - usable.size / draws)


@dataclass(frozen=True, eq=False)
class DataSplit:
    sample: StandardisedData
    rest: Floats
    kernel: Kernel
    mirror: float | None  # the subsample's estimate, about which the pivotal method reflects (Proposition 2)
    reach: tuple[float, float]  # where the search for the prior's mass starts
    lost: float  # the share of replications with no estimate, such as a scale of zero, which has no logarithm

    def _log_prior(self, kernel: Kernel, u: Floats) -> Floats:
        """Step 3, or 3': the estimator's density at its observed value, as a function of the parameter."""
        if self.mirror is None:
            return kernel.log_density(u)
        model = self.sample.model
        pivot, log_slope = model.pivot_at(self.mirror, u, self.reach[1] - self.reach[0])
        return kernel.log_density(pivot) + log_slope + model.log_flat_prior(u)

    def _law(self, log_likelihood: LogDensity, upper: float, cells: int, what: str) -> GridLaw:
        pooled = self.kernel.pooled()
        span = bracket(lambda u: self._log_prior(pooled, u)[0] + log_likelihood(u), *self.reach, upper)
        return self.sample.law(lambda u: self._log_prior(self.kernel, u) + log_likelihood(u), span, cells, what)

    def prior(self, cells: int = COARSE_CELLS) -> GridLaw:
        return self._law(np.zeros_like, self.sample.model.highest, cells, "prior")

    def posterior(self, cells: int = COARSE_CELLS) -> GridLaw:
        """Step 4: the prior times the likelihood of the other rows."""
        if not self.rest.size:
            return self.prior(cells)
        model = self.sample.model
        return self._law(model.log_likelihood(self.rest), model.upper_limit(self.rest), cells, "posterior")

    def likely_range(self, drop: float) -> tuple[float, float]:
        """Where the log likelihood of the other rows is within `drop` of its peak."""
        model = self.sample.model
        best, reach = np.nan_to_num(model.estimate(self.rest)), 4 / math.sqrt(self.rest.size)
        return bracket(model.log_likelihood(self.rest), best - reach, best + reach, model.upper_limit(self.rest), drop)


def check_settings(model: AssumedLikelihood | CustomLikelihood, method: str, subsample: str) -> None:
    if not isinstance(model, AssumedLikelihood | CustomLikelihood):
        raise InputError(
            "The model must be a NormalLocation(sd), a ShiftedExponential(rate), a NormalScale(mean) or a "
            "CustomLikelihood."
        )
    check_choice(method, "The method", METHODS)
    check_choice(subsample, "The subsample", SUBSAMPLES)
    if isinstance(model, ShiftedExponential) and method == "direct":
        raise InputError(
            "The shifted exponential needs the pivotal method. Every bootstrap estimate lies above the subsample's "
            "own, while the likelihood allows only values below the data's: a direct prior has no overlap with it."
        )


def prepare(x: Any, model: AssumedLikelihood | CustomLikelihood) -> tuple[Floats, StandardisedData, Notes]:
    """The usable values, their standard form, and a note on the rows left out."""
    values, notes = clean_numbers(x, at_least=model.fewest_rows if isinstance(model, AssumedLikelihood) else 2)
    if values.ndim > 1:
        raise InputError(f"A prior from the bootstrap needs one column, but the data have {values.shape[1]}.")
    with np.errstate(over="ignore", invalid="ignore"):
        sample = StandardisedData.of(values, model)
        widest = np.abs(sample.z).max()
    in_proportion = widest < _WIDEST and math.isfinite(sample.axis.unit) and not 0 < widest < 1 / _WIDEST
    if sample.model.assumes_spread and not in_proportion:
        raise InputError(
            f"The data's spread is out of all proportion to the one that the {model.title} model assumes. "
            "Check the assumed value and the data's unit."
        )
    return values, sample, notes
