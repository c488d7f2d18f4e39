"""Signs that a linear model is wrong for the data, or its prior at odds with them."""

import math

import numpy as np
from scipy import special

from ...core import Floats, Notes, quoted, warning
from ...data import Design
from ..study_design import StudyDesign
from .least_squares import LeastSquares, NormalInverseGamma, least_squares
from .sandwich import Sandwich

# The share of false alarms allowed to each check, so that together they stay under one sample in ten.
_CURVATURE, _VARIANCE, _POINT, _CONFLICT = 0.02, 0.02, 0.002, 0.02
_FEW_VALUES = 5
_FEWEST_SPARE = 8  # with fewer, the fit itself ties the residuals' sizes together
_MOST_ROWS = 20_000  # enough to show any fault that is large enough to matter
_NOTABLE = 0.01  # of the residuals' variance, or of their squares': with many rows, less is significant but harmless
_DOMINANT_LEVERAGE = 0.95
_UNSEEN = 0.01  # of an estimate's variance


def line_notes(fit: LeastSquares) -> Notes:
    """Faults that mislead under every method."""
    distinct = fit.design.frame[fit.response].nunique()
    if distinct > min(_FEW_VALUES, fit.n / 2):
        # A bend or a wild row is a matter of the rows themselves, whatever they stand for.
        plain = least_squares(fit.design, fit.response) if fit.study and fit.study.weighted else fit
        return _curvature_notes(plain, _clusters(fit)) or _point_notes(plain)
    text = f"The response {quoted(fit.response)} takes only {distinct} values, but this model is for a continuous one."
    remedy = " For a yes or no, use a logistic regression." if distinct == 2 else ""
    return (warning("discrete_response", text + remedy, fit.response),)


def _two_sided(t: float, df: float) -> float:
    return float(2 * special.stdtr(df, -abs(t)))


def _rows(fit: LeastSquares) -> slice:
    return slice(None, None, -(-fit.n // _MOST_ROWS))


def _clusters(fit: LeastSquares) -> StudyDesign | None:
    """The clusters alone, among the rows that are checked."""
    if not fit.study or not fit.study.clustered:
        return None
    ids, unit = np.unique(fit.study.unit[_rows(fit)], return_inverse=True)
    return StudyDesign(unit, np.array([ids.size]), np.ones(unit.size), clustered=True)


def _directions(fit: LeastSquares) -> dict[str, Floats]:
    """The coded covariates and, if there are several, the fitted values, each standardised."""
    matrix = fit.design.matrix[_rows(fit)]
    found = {quoted(name): column for name, column in zip(fit.design.names, matrix.T, strict=True)}
    if len(found) > 1:
        found["the fitted value"] = matrix @ fit.centred[1:]
    return {name: (column - column.mean()) / column.std() for name, column in found.items() if column.std() > 0}


def _curvature_notes(fit: LeastSquares, clusters: StudyDesign | None) -> Notes:
    """Ramsey's RESET for a square or a cube, with a sandwich variance, so that unequal spread is not taken for it."""
    basis, residuals = fit.basis[_rows(fit)], fit.residuals[_rows(fit)]
    basis = basis if len(basis) == fit.n else np.linalg.qr(basis)[0]
    spare, leverage, found = len(basis) - fit.p - 1, np.einsum("ij,ij->i", basis, basis), []
    for name, column in _directions(fit).items() if spare > 0 else ():
        for power in (2, 3):
            extra = column**power - basis @ (basis.T @ column**power)
            if np.linalg.norm(extra) < 1e-6 * math.sqrt(len(extra)):
                continue  # as for an indicator, which is its own square
            extra /= np.linalg.norm(extra)
            gain = float(extra @ residuals)
            left = residuals - gain * extra
            variance = np.sum((extra * left) ** 2 / np.maximum(1 - leverage - extra**2, 1e-9))
            error = math.sqrt(max(variance, left @ left / spare, 1e-300))
            chance = _two_sided(gain / error, spare)
            if clusters and chance < _CURVATURE:  # rows that stray together would pass for a bend
                wider = Sandwich(np.column_stack([basis, extra]), left, clusters)
                between, df = wider.variance(np.eye(fit.p + 1)[-1])
                chance = max(chance, _two_sided(gain / math.sqrt(between), df)) if between > 0 else 1.0
            found.append((chance, gain**2 / (residuals @ residuals), name))
    for chance, _, name in sorted(entry for entry in found if entry[1] > _NOTABLE)[:1]:
        if chance * len(found) < _CURVATURE:
            text = (
                f"{quoted(fit.response)} bends with {name}, so a straight line misses in a pattern, and a slope is "
                "only an average over these rows. Try a log or a square of a column, or treat it as categories."
            )
            return (warning("lack_of_fit", text, fit.response),)
    return ()


def _point_notes(fit: LeastSquares) -> Notes:
    """A row that the others contradict, or one so far out that they can't check it."""
    spare, free = fit.n - fit.p - 1, 1 - fit.leverage
    if spare < 2:
        return ()
    checked = free > 1e-9
    squares = np.where(checked, fit.residuals**2 / np.where(checked, free, 1), 0) / fit.sigma**2
    cook = squares * fit.leverage / np.maximum(free, 1e-9) / fit.p
    wild, far = int(squares.argmax()), int(np.where(checked, fit.leverage, 0).argmax())
    t = math.sqrt(squares[wild] * spare / max(spare + 1 - squares[wild], 1e-300))
    # The errors need not be normal, so a wild row counts only if it moves the line or holds much of the spread.
    if _two_sided(t, spare) * fit.n < _POINT and (cook[wild] > 0.8 or squares[wild] > 0.75 * (spare + 1)):
        row, fault = wild, "lies far off the line that the others follow, and sways the fit"
    elif fit.leverage[far] > _DOMINANT_LEVERAGE and fit.n >= 4 * fit.p:
        row, fault = far, "has covariates so far from the others' that it sets the line almost alone"
    else:
        return ()
    label = fit.design.frame.index[row]
    where = f"Row {label + 1}" if isinstance(label, int | np.integer) else f"Row {quoted(label)}"
    return (warning("influential_row", f"{where} {fault}. Check it, and compare the answer without it."),)


def variance_notes(fit: LeastSquares) -> Notes:
    """Whether the residuals' size follows a covariate: Glejser's test, with Im's (2000) correction for skewness."""
    free = 1 - fit.leverage[_rows(fit)]
    kept = free > 1e-9
    standard, df = fit.residuals[_rows(fit)][kept] / np.sqrt(free[kept]), min(kept.sum() - 2, fit.n - fit.p)
    sizes = np.abs(standard) - np.sign(standard).mean() * standard
    if df < _FEWEST_SPARE or np.ptp(sizes) == 0:
        return ()
    directions = {name: column[kept] for name, column in _directions(fit).items()}
    curved = {(name, 2): column**2 for name, column in directions.items() if np.unique(column[:200]).size > 2}
    shapes = {(name, 1): column for name, column in directions.items()} | curved
    found = [(np.corrcoef(shape, sizes)[0, 1] ** 2, name) for (name, _), shape in shapes.items() if shape.std() > 1e-9]
    share, name = max(found, default=(0.0, ""))
    if share < _NOTABLE or _two_sided(math.sqrt(df * share / max(1 - share, 1e-12)), df) * len(found) >= _VARIANCE:
        return ()
    text = (
        f"The spread of {quoted(fit.response)} changes with {name}. Exact Bayes and least squares assume one spread "
        "for all rows, so their intervals, deciles and probabilities are off. The robust interval allows for it."
    )
    return (warning("unequal_variance", text, fit.response),)


def prior_notes(fit: LeastSquares, prior: NormalInverseGamma | None) -> Notes:
    """Each estimate against its prior predictive law (Box 1980)."""
    if prior is None:
        return ()
    df, chances = fit.n - fit.p, {}
    for name, (mean, sd) in prior.coefficients.items():
        spread = fit.sigma * math.hypot(sd / prior.sigma, np.linalg.norm(fit.direction(fit.terms[name])))
        chances[quoted(name)] = _two_sided((fit.value(fit.terms[name]) - mean) / spread, df)
    if prior.df:
        ratio = (fit.sigma / prior.sigma) ** 2
        below = float(special.chdtr(df, df * ratio) if prior.df == math.inf else special.fdtr(df, prior.df, ratio))
        chances["σ"] = 2 * min(below, 1 - below)

    def fault(name: str) -> str:
        if name == "σ" and prior.df == math.inf:
            return (
                f"σ is given as {prior.sigma:g}, but the residuals put it at {fit.sigma:.3g}, so the intervals are too "
                f"{'narrow' if fit.sigma > prior.sigma else 'wide'}. Check its unit, or let the data estimate it."
            )
        return (
            f"The prior for {name} conflicts with the data, and the posterior is a compromise that neither supports. "
            "Check the prior's unit, or widen it."
        )

    doubted = [name for name, chance in chances.items() if chance * len(chances) < _CONFLICT]
    return tuple(warning("prior_conflict", fault(name)) for name in doubted)


def zero_notes(design: Design, coefficient: str) -> Notes:
    """Beside an interaction a coefficient holds where its partners are 0, which may be far from any row."""
    return tuple(
        warning(
            "extrapolation",
            f"Beside the interaction, {quoted(coefficient)} is the effect where {quoted(name)} is 0, which lies "
            f"outside the data ({column.min():g} to {column.max():g}). Read the effect at a value within them.",
        )
        for name in design.held_at_base(coefficient)
        if name not in design.levels and not (column := design.frame[name]).min() <= 0 <= column.max()
    )


def lone_unit_notes(fit: LeastSquares, direction: Floats) -> Notes:
    if not fit.study or not fit.study.clustered or fit.sandwich.unseen(direction / np.linalg.norm(direction)) < _UNSEEN:
        return ()
    text = (
        "A single cluster determines part of this estimate, as when a group is only one cluster. One cluster can't "
        "show how clusters differ, so the interval is too narrow."
    )
    return (warning("lone_cluster", text),)
