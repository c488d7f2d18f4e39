"""Groups that share clusters, such as the same subjects at several visits, and so must be drawn together."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from ..core import Draws, Floats, InputError, Seed, info, sample
from .design_influence import UnitSums
from .doubts import draw_notes, notes_on, spread_notes
from .estimand import Estimand
from .functional import OfMeans
from .one_group import acceleration
from .statistics import STATISTICS, Probability
from .study_design import StudyDesign


def count_shared(labels: Sequence[pd.DataFrame]) -> int:
    """How many clusters have rows in more than one of the groups, each of which gives its design's columns."""
    if "cluster" not in labels[0]:
        return 0
    ids = pd.concat([own.drop(columns="weights", errors="ignore").drop_duplicates() for own in labels])
    return len(ids[ids.duplicated()].drop_duplicates())


def draw_together(parts: Sequence[Estimand], shared: int, method: str, draws: int, rng: Seed) -> list[Draws]:
    """In each draw a cluster has one weight, in whichever groups it has rows."""
    if method == "delta":
        raise InputError(
            "For several groups the delta method can't honour clusters that have rows in more than one. Use Rubin's "
            "or Efron's bootstrap."
        )
    design = StudyDesign.of(pd.concat([part.sample.labels for part in parts]))
    rows = np.split(np.arange(design.unit.size), np.cumsum([part.sample.n for part in parts[:-1]]))
    measures = [_measure(part, design.take(own)) for part, own in zip(parts, rows, strict=True)]

    def draw(stream: np.random.Generator, size: int) -> Floats:
        multipliers = design.multipliers(stream, size, resample=method in ("hjort", "efron"))
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.column_stack([measure(multipliers) for measure in measures])

    by_sums = isinstance(parts[0].statistic, OfMeans | Probability)
    drawn = sample(draw, draws, width=design.count if by_sums else design.unit.size, rng=rng).T.copy()
    text = (
        f"{shared:,} of the {design.count:,} clusters have rows in several groups, and count as one cluster in all. "
        "If the groups only happen to use the same ids, give their clusters distinct ones."
    )
    common = (info("shared_clusters", text), *design.notes, *design.doubts(), *design.bootstrap_doubts())
    return [
        Draws(
            values,
            estimate=part.estimate,
            acceleration=acceleration([part.sample.influence(part.statistic, jackknife=True)])
            if method == "efron"
            else None,
            notes=notes_on(part) + common + draw_notes(values, part.statistic.name) + spread_notes(values, part),
        )
        for part, values in zip(parts, drawn, strict=True)
    ]


def _measure(part: Estimand, design: StudyDesign) -> Callable[[Floats], Floats]:
    """The group's statistic for each row of multipliers; undefined where a resample lacks the group altogether."""
    statistic, points = part.statistic, part.sample.points
    if isinstance(statistic, Probability):
        points = statistic.inside(points)
        statistic = STATISTICS["mean"]
    if isinstance(statistic, OfMeans):
        return UnitSums(statistic, points, design).values

    def of_rows(multipliers: Floats) -> Floats:
        weights, values = design.row_weights(multipliers), np.full(len(multipliers), np.nan)
        if (present := weights.any(axis=1)).any():
            values[present] = statistic.of_weights(points, weights[present])
        return values

    return of_rows
