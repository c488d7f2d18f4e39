"""How far each unit of a study design moves a statistic: by linearisation, or by leaving the unit out."""

import numpy as np

from ..core import Floats, map_chunks
from .functional import JACKKNIFE_LIMIT, OfMeans, Statistic
from .study_design import StudyDesign


class UnitSums:
    """A statistic of weighted means needs only each unit's sums, however many rows the unit has."""

    def __init__(self, statistic: OfMeans, points: Floats, design: StudyDesign) -> None:
        self.statistic, self.design, self.centre = statistic, design, statistic.centre(points)
        features = statistic.features(points, self.centre)
        self.ranges = np.ptp(features, axis=1)
        self.sums = np.vstack([design.unit_sums(features), design.unit_weights])

    def _of_totals(self, totals: Floats) -> Floats:
        return np.asarray(self.statistic.from_means(totals[:-1] / totals[-1], self.centre))

    def values(self, multipliers: Floats) -> Floats:
        return self._of_totals(np.einsum("kj,ij->ki", self.sums, multipliers))

    def with_errors(self, multipliers: Floats) -> Floats:
        """The statistic and its standard error on each resample, of shape (resamples, 2)."""
        totals = np.einsum("kj,ij->ki", self.sums, multipliers)
        means = totals[:-1] / totals[-1]
        gradient = self.statistic.gradient(means, self.centre, self.ranges)
        slopes = np.column_stack([gradient, -np.einsum("ik,ki->i", gradient, means)]) / totals[-1][:, None]
        moves = np.einsum("ik,kj->ij", slopes, self.sums)
        moves -= self.design.stratum_means(moves * multipliers)
        return np.column_stack([self._of_totals(totals), np.sqrt(np.einsum("ij,ij->i", moves**2, multipliers))])

    def left_out(self) -> Floats:
        """The statistic without each unit, whose weight goes to the rest of its stratum."""
        sizes = self.design.sizes[self.design.stratum]
        changes = (self.design.stratum_means(self.sums) - self.sums) * (sizes / (sizes - 1))
        return self._of_totals(self.sums.sum(axis=1, keepdims=True) + changes)


def unit_influence(statistic: Statistic, points: Floats, design: StudyDesign, *, jackknife: bool) -> Floats:
    """Values U such that the standard error is √ΣU² / len(U): one a unit, or a group of `design.coarser`."""
    if jackknife and isinstance(statistic, OfMeans):
        found = _from_left_out(UnitSums(statistic, points, design).left_out(), design, rescaled=True)
        if np.isfinite(found).all():
            return found
    if not jackknife or design.count * len(points) > JACKKNIFE_LIMIT**2:
        values = statistic.weighted_influence(points, design.weights / design.weights.sum(), design.effective_count)
        if values is not None:
            return design.influence(values)
    groups = design.coarser(JACKKNIFE_LIMIT)
    # A function of the values alone can be given whole rows only, so there the rest of the stratum stays as it is.
    gains = 1 / (groups.sizes - 1) * statistic.takes_weights

    def leave_out(_: int, chunk: slice) -> Floats:
        units = np.arange(chunk.start, chunk.stop)
        multipliers = 1 + (groups.stratum == groups.stratum[units, None]) * gains[groups.stratum]
        multipliers[np.arange(units.size), units] = 0
        return statistic.of_weights(points, groups.row_weights(multipliers))

    values = np.concatenate(list(map_chunks(leave_out, groups.count, width=points.size)))
    return _from_left_out(values, groups, rescaled=statistic.takes_weights)


def _from_left_out(values: Floats, design: StudyDesign, *, rescaled: bool) -> Floats:
    if not np.isfinite(values).all():
        return np.full(values.size, np.nan)
    if np.ptp(values) <= 8 * np.spacing(np.abs(values).max()):
        return np.zeros(values.size)
    values, sizes = values - values[0], design.sizes[design.stratum] if rescaled else design.count
    return np.asarray(design.count * (1 - 1 / sizes) * (design.stratum_means(values) - values))
