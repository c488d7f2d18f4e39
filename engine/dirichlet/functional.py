"""What a statistic is: a deterministic function of a batch of weighted points."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from ..core import Floats, InputError, Note, Notes, map_chunks, warning

JACKKNIFE_LIMIT = 1000  # the jackknife costs n², so beyond this influence values or groups stand in


class Statistic:
    """A definition holds all that the pages say of a statistic, too."""

    name = "statistic"  # for the middle of a sentence
    columns = 1
    moments = 0  # the order of the moments of F that it is built from
    unit_power = 0  # 1 if it is in the data's unit, 2 if in its square, 0 if it has none
    is_location = False  # it lies among the values, and moves with them
    note: Note | None = None  # a convention that a reader might not expect
    takes_weights = True  # else only whole counts

    @property
    def title(self) -> str:
        """For a menu."""
        return self.name.capitalize()

    def __call__(self, points: Floats, weights: Floats) -> Floats:
        """One value for each row of `weights`, which sums to one. `points` are shared by the rows, or stacked."""
        raise NotImplementedError

    def of_weights(self, points: Floats, weights: Floats) -> Floats:
        """The same for weights on any scale; for a resample they are its counts."""
        return self(points, weights / weights.sum(axis=1, keepdims=True))

    def plug_in(self, points: Floats) -> float:
        """The value with equal weights."""
        return float(self(points, np.full((1, len(points)), 1 / len(points)))[0])

    def doubts(self, points: Floats) -> Notes:
        """Why draws of this statistic may mislead on these points."""
        return ()

    def influence(self, points: Floats) -> Floats:
        """Centred values U, one a point or a group, such that the standard error is √ΣU² / len(U)."""
        return self.jackknife(points)

    def weighted_influence(self, points: Floats, weights: Floats, units: float) -> Floats | None:
        """Each point's influence, where a formula gives it. The weights sum to one and are worth so many `units`."""
        return None

    def jackknife(self, points: Floats) -> Floats:
        """Influence values from leaving out each point, or for large data each of many random groups."""
        n = len(points)
        count = min(n, JACKKNIFE_LIMIT)
        group = np.arange(n) if count == n else np.random.default_rng(0).permutation(n) % count

        def leave_out(_: int, rows: slice) -> Floats:
            kept = group != np.arange(rows.start, rows.stop)[:, None]
            return self(points, kept / kept.sum(axis=1, keepdims=True))

        values = np.concatenate(list(map_chunks(leave_out, count, width=n)))
        if not np.isfinite(values).all():
            return np.full(count, np.nan)
        if np.ptp(values) <= 8 * np.spacing(np.abs(values).max()):
            return np.zeros(count)
        values = values - values[0]
        return (count - 1) * (values.mean() - values)


class OfMeans(Statistic):
    """A function of the weighted means of a few features of the points.

    The features are taken about a centre among the data, so that a large offset costs no digits.
    """

    def centre(self, points: Floats) -> Floats:
        raise NotImplementedError

    def features(self, points: Floats, centre: Floats) -> Floats:
        """With one more, leading axis."""
        raise NotImplementedError

    def from_means(self, means: Any, centre: Floats) -> Any:
        """It must accept complex means."""
        raise NotImplementedError

    def __call__(self, points: Floats, weights: Floats) -> Floats:
        centre = self.centre(points)
        means = [np.einsum("...j,...j->...", feature, weights) for feature in self.features(points, centre)]
        return np.asarray(self.from_means(means, centre))

    def influence(self, points: Floats) -> Floats:
        return self.influences(points, np.full((1, len(points)), 1 / len(points)))[0]

    def influences(self, points: Floats, weights: Floats) -> Floats:
        """The points' influence values under each row of weights."""
        centre = self.centre(points)
        features = self.features(points, centre)
        means = np.einsum("kj,ij->ki", features, weights)
        gradient = self.gradient(means, centre, np.ptp(features, axis=1))
        return np.einsum("ik,kj->ij", gradient, features) - np.einsum("ik,ki->i", gradient, means)[:, None]

    def weighted_influence(self, points: Floats, weights: Floats, units: float) -> Floats:
        return self.influences(points, weights[None])[0]

    def gradient(self, means: Floats, centre: Floats, ranges: Floats) -> Floats:
        """A row for each column of means. A complex step gives it to full precision, which differences would not."""
        steps = 1e-20 * np.where(ranges > 0, ranges, 1)
        return np.asarray(self.from_means(means[:, :, None] + 1j * np.diag(steps)[:, None], centre).imag / steps)


@dataclass(frozen=True)
class MomentStatistic(OfMeans):
    """Such a function of one sample, given by two formulas."""

    features_about: Callable[[Floats], list[Floats]]
    combine: Callable[[Any, Any], Any]  # (means, centre) to the value; it must accept complex means
    name: str = "statistic"
    moments: int = 1
    _: KW_ONLY
    columns: int = 1
    unit_power: int = 0
    is_location: bool = False
    note: Note | None = None
    divisor: int | None = None  # the column by whose mean it divides

    def __reduce__(self) -> tuple[Any, ...]:
        """Its functions can't be pickled, so it goes by name."""
        return _moment_statistic, (self.name,)

    def __post_init__(self) -> None:
        _BY_NAME[self.name] = self

    def centre(self, points: Floats) -> Floats:
        shared = points.ndim == (1 if self.columns == 1 else 2)
        return np.asarray(np.median(points if shared else points[0], axis=0))

    def features(self, points: Floats, centre: Floats) -> Floats:
        return np.stack(self.features_about(points - centre))

    def from_means(self, means: Any, centre: Floats) -> Any:
        with np.errstate(divide="ignore", invalid="ignore"):
            values = self.combine(means, centre)
        # Over a mean of zero a ratio is infinite. Over a spread of zero, all that is left on top is rounding.
        return values if self.divisor is not None else np.where(np.isfinite(values), values, np.nan)

    def doubts(self, points: Floats) -> Notes:
        if self.divisor is None:
            return ()
        column = points.reshape(len(points), -1)[:, self.divisor]
        if not column.min() < 0 < column.max() or abs(column.mean()) * len(column) ** 0.5 > 3 * column.std():
            return ()
        text = f"The {self.name} divides by a mean that could be on either side of zero, so it could be of any size."
        return (warning("unstable_ratio", text),)


_BY_NAME: dict[str, MomentStatistic] = {}


def _moment_statistic(name: str) -> MomentStatistic:
    return _BY_NAME[name]


class CustomStatistic(Statistic):
    """A caller's function of (points, weights), called on whole batches if it can take them and else draw by draw."""

    def __init__(self, function: Callable[[Floats, Floats], Any], points: Floats) -> None:
        self.function = function
        self.columns = 1 if points.ndim == 1 else points.shape[1]
        self.batched = self._takes_batches(points)

    def stacked(self, points: Floats, weights: Floats) -> Floats:
        return np.broadcast_to(points, weights.shape + ((self.columns,) if self.columns > 1 else ()))

    def checked(self, results: Any, count: int) -> Floats:
        try:
            return np.asarray(results, dtype=float).reshape(count)
        except (TypeError, ValueError):
            raise InputError("The statistic must return one number for each set of points.") from None

    def _one_by_one(self, points: Floats, weights: Floats) -> Floats:
        return self.checked([self.function(*pair) for pair in zip(points, weights, strict=True)], len(weights))

    def _takes_batches(self, points: Floats) -> bool:
        # A batch height unlike any other dimension shows up a function that reduces the wrong axis.
        height = next(size for size in (3, 4, 5) if size not in points.shape)
        weights = np.random.default_rng(0).dirichlet(np.ones(len(points)), height)
        stacked = self.stacked(points, weights)
        try:
            together = np.asarray(self.function(stacked, weights), dtype=float)
        except Exception:  # a real fault in the function shows when it is called draw by draw
            return False
        if together.shape != (height,):
            return False
        try:
            apart = self._one_by_one(stacked, weights)
        except Exception:  # written for batches only
            return True
        return bool(np.allclose(together, apart, rtol=1e-9, atol=0, equal_nan=True))

    def __call__(self, points: Floats, weights: Floats) -> Floats:
        stacked = self.stacked(points, weights)
        return (
            np.asarray(self.function(stacked, weights), dtype=float)
            if self.batched
            else self._one_by_one(stacked, weights)
        )
