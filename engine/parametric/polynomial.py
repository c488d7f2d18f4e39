"""Polynomial Poisson fits to a histogram of z-values, and the false discovery rate. Efron (2012), (5.7) to (5.14)."""

import copy
from contextlib import suppress
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd
from scipy import stats
from scipy.special import ndtr

from ..core import Floats, InputError, Ints, Note, Notes, cached_property, check_count, check_number, info, warning
from .glm import GeneralisedLinear
from .inputs import aligned, check_counts, refuse
from .misfit import CountFit
from .model import Parameters, Quantity
from .newton import POISSON, GlmLikelihood

MAX_BINS = 500
MAX_DEGREE = 12
_USUAL_DEGREE = 8  # the highest that Efron (2012) compares
_FIT_LEVEL, _FEW_BEYOND = 0.02, 25
_NULL_REACH, _NULL_SDS, _NULL_SHIFT = 1.5, (0.8, 1.2), 0.3


class PolynomialCounts(GeneralisedLinear):
    """A histogram of z-values whose log expected count is a polynomial in the bin's centre.

    Its quantities are ``("fdr", z)``, the chance that a case beyond z is null, and ``("coefficient", name)``.

    Parameters
    ----------
    z : array_like
        The z-values; or, with `counts`, the centres of equally wide bins.
    counts : array_like, optional
        The count in each ready-made bin.
    degree : int, default 4
        Of the polynomial, up to 12.
    bin_width : float, default 0.2
        For z-values, which are counted in bins centred on its multiples.

    Attributes
    ----------
    centres : ndarray
        Of the bins.
    notes : tuple of Note
        What to know before relying on the result.

    References
    ----------
    Efron (2012), (5.7) to (5.14).

    Examples
    --------
    >>> z = bl.load_example("prostate")
    >>> model = bl.PolynomialCounts(z["z"], z["genes"])
    >>> round(model.deviance, 1), round(bl.reweight(model, ("fdr", 3), draws=500, rng=1).estimate, 3)
    (65.3, 0.192)
    """

    name = "polynomial Poisson"
    family = POISSON
    quantities: ClassVar = {"fdr": "Fdr", "coefficient": "Coefficient"}

    def __init__(self, z: Any, counts: Any = None, *, degree: int = 4, bin_width: float = 0.2) -> None:
        if counts is None:
            (values,), self.notes = aligned(z, at_least=2)
            self.bin_width = check_number(bin_width, "The bin width", above=0)
            steps = np.floor(values.to_numpy() / self.bin_width + 0.5)
            start, totals = steps.min() * self.bin_width, None
        else:
            (values, column), self.notes = aligned(z, counts, at_least=2)
            self.bin_width, steps = _spacing(values)
            start, totals = values.min(), check_counts(column)
        if np.ptp(steps) >= MAX_BINS:
            raise InputError(
                f"Values from {values.min():.4g} to {values.max():.4g} make over {MAX_BINS} bins of width "
                f"{self.bin_width:.4g}. Use wider bins, or check that the column holds z-values."
            )
        self.counts = np.bincount((steps - steps.min()).astype(int), totals).astype(float)
        self.centres = start + self.bin_width * np.arange(len(self.counts))
        if totals is not None and len(totals) < len(self.counts):
            skipped = len(self.counts) - len(totals)
            self.notes += (info("skipped_bins", f"{skipped:,} bins that the table skips are taken as empty."),)
        if totals is not None and bin_width != 0.2 and not np.isclose(bin_width, self.bin_width):
            text = f"bin_width is ignored: the bins are ready-made, and {self.bin_width:.4g} wide."
            self.notes += (warning("unused_argument", text),)
        self._set_degree(degree)
        self._data_notes = self.notes + self._null_notes()
        self.notes = self._data_notes + self._fit_notes()

    def _set_degree(self, degree: int) -> None:
        self.degree = check_count(degree, "The degree")
        if self.degree > MAX_DEGREE:
            raise InputError(f"The degree is limited to {MAX_DEGREE}; lower it from {self.degree}.")
        filled = np.count_nonzero(self.counts)
        if filled <= self.degree:
            raise InputError(
                f"A polynomial of degree {self.degree} needs at least {self.degree + 1} bins that aren't empty, and "
                f"there are {filled}. Lower the degree or use narrower bins."
            )
        # Orthonormal, like R's poly(): plain powers are too nearly collinear.
        basis, upper = np.linalg.qr(np.polynomial.legendre.legvander(np.linspace(-1, 1, len(self.counts)), self.degree))
        self._rows = (basis * np.sign(np.diag(upper)))[:, 1:]
        names = [f"degree {power}" for power in range(1, self.degree + 1)]
        self._fit(self._rows, names, self.counts, np.ones(len(self.counts)))

    def _separation(self, effects: Floats) -> Note:
        raise InputError(
            f"The polynomial of degree {self.degree} has no stable fit: it plunges across a run of empty bins. "
            "Lower the degree, or leave out far outliers."
        )

    @cached_property
    def better_degree(self) -> int | None:
        """AIC's choice of a higher degree, if a likelihood-ratio test finds this one too low and that moves the Fdr."""
        higher = []
        for degree in range(self.degree + 1, min(max(_USUAL_DEGREE, self.degree + 2), MAX_DEGREE) + 1):
            with suppress(InputError):
                higher.append(self._refitted(degree))
        if not higher:
            return None
        if stats.chi2.sf(self.deviance - higher[-1].deviance, higher[-1].degree - self.degree) > _FIT_LEVEL:
            return None
        best = min(higher, key=lambda model: model.aic)
        # Fdr(z) is inversely proportional to the fitted count beyond z, whose standard error is about its root.
        ours, theirs = (np.r_[np.cumsum(model.fitted), np.cumsum(model.fitted[::-1])] for model in (self, best))
        moved = np.abs(ours - theirs) / np.sqrt(np.maximum(theirs, _FEW_BEYOND))
        return (best.better_degree or best.degree) if moved.max() > 1 else None

    def _fit_notes(self) -> Notes:
        if self.better_degree is not None:
            text = (
                f"The polynomial of degree {self.degree} doesn't fit the histogram, so the Fdr is biased and its "
                f"interval may miss. Raise the degree: AIC prefers {self.better_degree}."
            )
            return (warning("lack_of_fit", text),)
        ratio, chance = CountFit(self.counts, self.fitted, None, self.likelihood.basis).dispersion()
        if ratio < 2 or chance > 0.005:
            return ()
        text = f"The bins' counts vary {ratio:,.1f} times as much about the polynomial as chance allows, at any degree"
        return (warning("overdispersion", f"{text}, so the intervals are too narrow. Look for ties or rounding."),)

    def _null_notes(self) -> Notes:
        """Fdr takes the null z-values to be standard normal, which the middle of the histogram can refute."""
        middle = np.abs(self.centres) <= _NULL_REACH
        z, counts = self.centres[middle], self.counts[middle]
        if np.count_nonzero(counts) < 5:
            return ()
        null = self.null_counts[middle] * counts.sum() / self.null_counts[middle].sum()
        likelihood = GlmLikelihood(POISSON, np.vander(z, 3, increasing=True), np.log(null), np.ones(z.size))
        change, height, _ = likelihood.maximise((counts @ likelihood.basis)[:, None])
        precision = 1 - 2 * float(change[2, 0])
        close = _NULL_SDS[1] ** -2 < precision < _NULL_SDS[0] ** -2 and abs(change[1, 0]) < _NULL_SHIFT * precision
        if close or stats.chi2.sf(2 * (height[0] + null.sum()), 2) > 0.01:
            return ()
        look = f"N({change[1, 0] / precision:.2f}, {precision**-0.5:.2f}²)" if precision > 0.05 else "no bell at all"
        text = f"The middle of the histogram looks like {look}, but the Fdr takes null z-values to be N(0, 1)."
        return (warning("wrong_null", f"{text} It may be far off. Check that these are z-values, or rescale them."),)

    def _refitted(self, degree: int) -> Self:
        other = copy.copy(self)
        vars(other).pop("better_degree", None)
        other._set_degree(degree)
        return other

    def of_degree(self, degree: int) -> Self:
        """The same counts under another polynomial."""
        other = self._refitted(degree)
        other.notes = self._data_notes + other._fit_notes()
        return other

    @property
    def null_counts(self) -> Floats:
        """What each bin would expect if every z were standard normal, (5.6)."""
        half = self.bin_width / 2
        return self.counts.sum() * (ndtr(self.centres + half) - ndtr(self.centres - half))

    def expected_counts(self, points: Floats) -> Floats:
        """Of shape (bins, draws)."""
        return self.mean_at(self._rows, self.parameters(points))

    def function(self, name: str, *arguments: Any) -> Quantity:
        if name != "fdr":
            return super().function(name, *arguments)
        z = check_number(arguments[0] if arguments else 3, "The z of Fdr(z)")
        low, high = self.centres[0] - self.bin_width / 2, self.centres[-1] + self.bin_width / 2
        if not low + 1e-9 < z < high - 1e-9:
            raise InputError(f"Fdr(z) needs a z inside the bins, from {low:.4g} to {high:.4g}. Change it from {z:g}.")
        return Quantity(f"Fdr({z:g})", lambda parameters: self.fdr(np.array([z]), parameters)[0], ceiling=1.0)

    def fdr(self, z: Floats, parameters: Parameters) -> Floats:
        """(5.13) for z ≥ 0, and its mirror image for the left tail. The bin that holds z counts in proportion."""
        above = np.clip((self.centres - z[:, None]) / self.bin_width + 0.5, 0, 1)
        means = self.mean_at(self._rows, parameters)
        return ndtr(-np.abs(z))[:, None] * means.sum(axis=0) / (np.where(z[:, None] >= 0, above, 1 - above) @ means)

    def along(self, covariate: Any = None) -> tuple[list[Any], Floats]:
        """The bins' centres, and their coded rows."""
        return list(self.centres), self._rows

    def observed_along(self, covariate: Any = None) -> tuple[list[Any], Floats]:
        """The bins' centres, and their counts."""
        return list(self.centres), self.counts

    def leave_out(self, groups: Ints) -> Floats:
        raise InputError("The jackknife needs independent rows, and these are bins. Only the bootstrap applies.")


def _spacing(centres: pd.Series) -> tuple[float, Floats]:
    """The width of ready-made bins, and each one's place among them."""
    refuse(centres, centres.duplicated().to_numpy(), "a repeated bin centre", "Give each bin one row.")
    values = centres.to_numpy() - centres.min()
    gaps = np.diff(np.sort(values))
    # Centres may be rounded and empty bins left out, so the width comes from the whole range.
    width = float(values.max() / max(np.round(gaps / np.median(gaps[gaps < 1.5 * gaps.min()])).sum(), 1))
    steps = np.round(values / width)
    uneven = np.abs(values / width - steps) > 0.1
    refuse(centres, uneven, "out of step with the other bin centres", "The bins must be equally wide.")
    return width, steps
