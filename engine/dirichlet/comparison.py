"""What is to be compared: two samples, checked against the effect, and where need be joined under one design."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..core import InputError, Notes, cached_property, info
from ..data import as_columns, complete_rows
from .design_columns import Given, for_each_sample, joined_ids
from .effects import EFFECTS, OF_PROPORTIONS, OF_VALUES, HedgesG, Superiority, combine, contrast_of, stacked
from .estimand import Estimand, prepare
from .functional import Statistic
from .pairing import Pairs
from .prior import DirichletPrior
from .samples import Sample
from .statistics import STATISTICS, Probability
from .study_design import StudyDesign

_FEW_IN_A_SAMPLE = 8  # clusters


@dataclass(frozen=True, eq=False)
class Comparison:
    parts: list[Estimand]
    labels: list[str]
    effect: str  # a risk difference is a difference here, and a risk ratio a ratio
    name: str  # of the effect as it was asked for
    paired: bool = False
    pairs_are_units: bool = False  # they lie in no larger clusters

    @classmethod
    def of(
        cls,
        samples: Sequence[Any],
        statistic: Any,
        effect: str,
        labels: list[str],
        given: Given,
        priors: Sequence[DirichletPrior | None] = (None, None),
    ) -> "Comparison":
        parts, each = [], for_each_sample(samples[0], samples[1], given)
        for sample, own, prior, label in zip(samples, each, priors, labels, strict=True):
            try:
                parts.append(prepare(sample, statistic, prior, own))
            except InputError as error:
                raise InputError(f"For {label}: {error}") from None
            check_effect(parts[-1], effect, label)
        if parts[0].statistic.columns != parts[1].statistic.columns:
            raise InputError("The two samples must have the same number of columns.")
        return cls(parts, labels, OF_PROPORTIONS.get(effect, effect), EFFECTS[effect])

    @classmethod
    def of_pairs(cls, pairs: Pairs, statistic: Any, effect: str) -> "Comparison":
        """For an effect that is no statistic of the pairs' differences. Each pair is a cluster, or lies in one."""
        frame, clustered = pairs.frame.reset_index(drop=True), pairs.given["cluster"] is not None
        given = {
            name: None if column is None else column.reset_index(drop=True) for name, column in pairs.given.items()
        }
        given |= {} if clustered else {"cluster": frame.index.to_series()}
        found = cls.of([frame["x"], frame["y"]], statistic, effect, pairs.labels, given)
        return replace(found, paired=True, pairs_are_units=not clustered)

    @property
    def designed(self) -> bool:
        return self.parts[0].sample.design is not None

    @cached_property
    def _labels(self) -> pd.DataFrame:
        first, second = (part.sample.labels for part in self.parts)
        if first is None or second is None:
            return pd.DataFrame(index=pd.RangeIndex(sum(part.sample.n for part in self.parts)))
        return pd.DataFrame({name: joined_ids(first[name], second[name]) for name in first})

    @cached_property
    def shared(self) -> int:
        """How many clusters have rows in both samples."""
        if "cluster" not in self._labels:
            return 0
        ids = self._labels.drop(columns="weights", errors="ignore")
        codes = ids.groupby(list(ids.columns), sort=False, observed=True).ngroup().to_numpy()
        first, second = np.split(codes, [self.parts[0].sample.n])
        return int(np.intersect1d(first, second).size)

    @cached_property
    def design(self) -> StudyDesign:
        """Of both samples. Clusters that cut across them move in both at once; else each is resampled by itself."""
        apart = np.repeat([0, 1], [part.sample.n for part in self.parts])
        design = StudyDesign.of(self._labels, None if self.shared else apart)
        return replace(design, clustered=False) if self.pairs_are_units else design

    @cached_property
    def joint(self) -> tuple[Sample, Statistic]:
        """Both samples as one, and the effect as its statistic."""
        statistic, points = self.parts[0].statistic, [part.sample.points for part in self.parts]
        if isinstance(statistic, Probability):  # a mean needs only each cluster's sums
            points = [statistic.inside(own) for own in points]
            statistic = STATISTICS["mean"]
        return Sample(stacked(*points), design=self.design), self.contrast or contrast_of(statistic, self.effect)

    @cached_property
    def contrast(self) -> HedgesG | Superiority | None:
        """The effect, if it compares the values and not a statistic of them."""
        first, second = (part.sample.n for part in self.parts)
        if self.effect != "hedges_g":
            return Superiority() if self.effect == "superiority" else None
        if self.paired and first < 3:
            raise InputError("Hedges' g needs at least 3 pairs. Use the difference.")
        return HedgesG((first, second), first - 1 if self.paired else first + second - 2)

    @cached_property
    def estimate(self) -> float:
        """Infinite or NaN where it divides by zero."""
        if self.contrast is not None:
            return self.joint[0].plug_in(self.contrast)
        return float(combine(self.effect, [part.estimate for part in self.parts]))

    def check_defined(self) -> None:
        """Without a prior, the draws need an estimate to spread about."""
        name = self.parts[0].statistic.name
        for part, label in zip(self.parts, self.labels, strict=True):
            if math.isnan(part.estimate) and not part.mixture.a:
                raise InputError(
                    f"The {name} of {label} is undefined: it divides by a spread or a mean of zero. "
                    "Choose another statistic."
                )
        if self.effect == "hedges_g" and all(part.sample.is_constant and not part.mixture.a for part in self.parts):
            raise InputError("Hedges' g is undefined, as neither sample varies. Use the difference.")

    @property
    def design_notes(self) -> Notes:
        """On the two samples' design as a whole, or failing that on either's."""
        if not self.designed:
            return ()
        own = [part.sample.design.doubts(_FEW_IN_A_SAMPLE) if part.sample.design else () for part in self.parts]
        notes = self.design.notes + (self.design.doubts() or (() if self.paired else self.labelled(own)))
        if self.paired and self.effect == "hedges_g":
            text = "Hedges' g is in units of the two samples' own sd, as for independent samples, not the differences'."
            notes += (info("convention", text),)
        elif self.shared and not self.paired:
            text = (
                f"{self.shared:,} of the {self.design.count:,} clusters have rows in both samples, and count as one "
                "cluster in both. If the samples only happen to use the same ids, give their clusters distinct ones."
            )
            notes += (info("shared_clusters", text),)
        return notes

    @property
    def bootstrap_notes(self) -> Notes:
        return self.design_notes + (
            self.design.bootstrap_doubts() if self.designed and "strata" in self._labels else ()
        )

    def labelled(self, each: Sequence[Notes]) -> Notes:
        """Each sample's notes, opening with whom they are about."""
        shared = [note for note in each[0] if note in each[1]]
        own = zip(self.labels, each, strict=True)
        apart = [note.about(f"For {label}") for label, notes in own for note in notes if note not in shared]
        return (*(note.about("For each sample") for note in shared), *apart)


def is_proportion(estimand: Estimand) -> bool:
    points, statistic = estimand.sample.points, estimand.statistic
    return isinstance(statistic, Probability) or (
        statistic is STATISTICS["mean"] and bool(np.all((points == 0) | (points == 1)))
    )


def check_effect(estimand: Estimand, effect: str, label: str) -> None:
    if effect in OF_VALUES and estimand.statistic is not STATISTICS["mean"]:
        raise InputError(
            f"The effect “{effect}” compares the values themselves, not their {estimand.statistic.name}. Leave the "
            "statistic out, or use the difference."
        )
    if effect in OF_PROPORTIONS and not is_proportion(estimand):
        raise InputError(
            f"The {EFFECTS[effect]} compares proportions, and the {estimand.statistic.name} of {label} is none. Use "
            "zeros and ones, or the probability of a category or a range."
        )


def pair_up(
    x: Any, y: Any, statistic: Any, effect: str, labels: list[str], subject: Any, given: Given
) -> tuple[Pairs, Any, bool]:
    """The pairs, the statistic to take of them, and whether they are zeros and ones to be compared as proportions."""
    if effect in OF_PROPORTIONS and isinstance(statistic, Probability):
        x, y, statistic = _outcomes(x, statistic), _outcomes(y, statistic), "mean"
    pairs = Pairs.of(x, y, labels, subject, given)
    if len(pairs.frame) < 2 or (
        effect in ("difference", "ratio") and not pairs.frame[["x", "y"]].isin((0, 1)).all(axis=None)
    ):
        return pairs, statistic, False
    parts = [prepare(pairs.frame[side], statistic) for side in "xy"]
    for part, label in zip(parts, labels, strict=True):
        check_effect(part, effect, label)
    return pairs, statistic, effect not in OF_VALUES and parts[0].statistic is STATISTICS["mean"]


def _outcomes(sample: Any, statistic: Probability) -> Any:
    """1 in the category or range and 0 outside it, with blanks kept."""
    frame = as_columns(sample)
    if statistic.category is not None:
        found = frame.eq(statistic.category)
    else:
        complete_rows(frame, list(frame.columns))  # refuses text, by row
        numbers = frame.apply(pd.to_numeric)
        found = numbers.ge(statistic.low) & numbers.le(statistic.high)
    outcomes = found.astype(float).where(frame.notna())
    return outcomes if isinstance(sample, pd.Series | pd.DataFrame) else outcomes.to_numpy()
