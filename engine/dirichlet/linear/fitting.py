"""Linear regression with a Dirichlet process for the residuals, and the methods beside it. Hjort (1991), section 7."""

import math
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_list_like

from ...core import (
    DEFAULT_DRAWS,
    InputError,
    Notes,
    Seed,
    check_choice,
    check_draws,
    check_number,
    split_seed,
    warning,
)
from ...data import as_frame, build_design, check_rows, get_column
from ..design_columns import Given, design_columns, is_set
from ..prior import DirichletPrior
from ..schemes import PRIOR_METHODS, unused
from ..study_design import StudyDesign
from . import checks
from .fit import LINE_METHODS, PAIRS_METHODS, RegressionFit
from .least_squares import LeastSquares, NormalInverseGamma, least_squares, parameter_posterior
from .pairs import pairs_draws

METHODS = ("exact", "hjort", "vague", "least_squares", "robust", "rubin", "efron")
_FEW_SPARE_ROWS = 15


def regression(
    frame: Any,
    response: Hashable,
    covariates: Sequence[Hashable],
    *,
    method: str = "exact",
    a: float = 0.0,
    prior: NormalInverseGamma | None = None,
    sigma: float | None = None,
    joint: bool = False,
    interactions: Sequence[Sequence[Hashable]] = (),
    categorical: Sequence[Hashable] = (),
    reference: Mapping[Any, Any] | None = None,
    cluster: Any = None,
    strata: Any = None,
    weights: Any = None,
    draws: int = DEFAULT_DRAWS,
    rng: Seed = None,
) -> RegressionFit:
    """Fit Y = x'β + σε, with an intercept, and with ε from an unknown F ~ Dir(aΦ).

    Parameters
    ----------
    frame : Table or DataFrame
        The data. Incomplete rows are left out, with a note.
    response : str
        The column of Y.
    covariates : sequence of str
        The columns of x. One of text is coded as indicators against a reference level.
    method : {"exact", "hjort", "vague", "least_squares", "robust", "rubin", "efron"}, default "exact"
        "exact" draws the residual process and "hjort" his bootstrap of it; only these use `a` and `prior`. "vague" is
        his bootstrap with a = 0 and the vague prior, and "least_squares" the normal model. The last three don't
        assume constant variance: "robust" gives t intervals with sandwich standard errors, which cover best, and
        "rubin" and "efron" reweight whole rows.
    a : float, default 0
        How many observations the guess of normal errors is worth. It has no effect on β and σ.
    prior : NormalInverseGamma, optional
        On β and σ. By default they are flat in β and log σ.
    sigma : float, optional
        σ, if it is known, for the first four methods. It takes the place of the prior's guess at σ.
    joint : bool, default False
        Read every quantity from the same draws of (β, σ, F), so that their ``values`` line up draw by draw and may be
        combined. For "exact", "hjort" and "vague"; the draws of "rubin" and "efron" always do.
    interactions : sequence of tuples, optional
        Covariates whose effects depend on each other, such as ``[("dose", "sex")]``. A covariate's own coefficient
        then holds where its partners are 0 or at their reference level.
    categorical : sequence of str, optional
        Columns of numbers to treat as categories.
    reference : mapping, optional
        From a categorical column to its reference level.
    cluster, strata, weights : str or array_like, optional
        The study design, each a column's name or a value for each row: the ids of rows that were sampled together,
        of the strata within which they were sampled, and sampling weights on any scale. Only "robust", "rubin" and
        "efron" can honour a design; the others refuse it.
    draws : int, default 10,000
        The number of draws.
    rng : int or numpy.random.Generator, optional
        The same seed gives the same numbers.

    Returns
    -------
    RegressionFit

    References
    ----------
    Hjort (1991), section 7; for "robust", MacKinnon and White (1985) and Bell and McCaffrey (2002).

    Examples
    --------
    >>> fit = bl.regression(bl.load_example("cars"), "dist", ["speed"], a=5, draws=1000, rng=1)
    >>> round(fit.coefficients["speed"].estimate, 3)
    3.932
    """
    check_choice(method, "The method", METHODS)
    if not isinstance(prior, NormalInverseGamma | None) and method in PRIOR_METHODS:
        raise InputError("The prior on the coefficients and σ must be a NormalInverseGamma, or None for the vague one.")
    if joint and method in ("least_squares", "robust"):
        raise InputError(f"The method {method!r} works by formula, so it has no joint draws. Use 'exact' or 'rubin'.")
    a, draws = float(DirichletPrior(a).a), check_draws(draws)
    coding: dict[str, Any] = {"categorical": categorical, "reference": reference, "interactions": interactions}
    given = {"cluster": cluster, "strata": strata, "weights": weights}
    if is_set(given) and method not in LINE_METHODS:
        raise InputError(
            f"The method {method!r} takes the rows as independent and of equal weight, so it can't honour clusters, "
            "strata or sampling weights. Use the method 'robust', 'rubin' or 'efron'."
        )
    fit, notes = _fit(as_frame(frame), response, covariates, coding, given)
    parameter_seed, residual_seed = split_seed(rng, 2)
    misfit = checks.line_notes(fit)
    notes += misfit
    if method not in PRIOR_METHODS:
        notes += unused(method, a=a, prior=prior is not None, sigma=sigma is not None and method in LINE_METHODS)
    if method in PAIRS_METHODS:
        shifts, sigmas = pairs_draws(fit, method, draws, parameter_seed)
        notes += _pairs_notes(fit, float(np.isnan(sigmas).mean()))
        return RegressionFit(method, notes, fit, shifts, sigmas, None, 0.0, residual_seed)

    if method not in PRIOR_METHODS:
        a, prior = 0.0 if method == "vague" else math.inf, None
    if sigma is not None and method != "robust":
        known = check_number(sigma, "The known σ", above=0)
        prior = NormalInverseGamma(known, math.inf, prior.coefficients if prior else {})
    posterior = parameter_posterior(fit, prior)
    notes += (
        _lone_notes(fit, "The robust interval gives it the spread of the other rows.")
        if method == "robust"
        else _model_notes(fit, posterior.df, misfit) + checks.prior_notes(fit, prior)
    )
    return RegressionFit(
        method, notes, fit, *posterior.sample(draws, parameter_seed), posterior, a, residual_seed, joint
    )


def _fit(
    frame: pd.DataFrame, response: Hashable, covariates: Sequence[Hashable], coding: dict[str, Any], given: Given
) -> tuple[LeastSquares, Notes]:
    """Least squares on the usable rows, and notes on the others and on the study design."""
    design = build_design(frame, covariates, numbers=[response], **coding)
    if not is_set(given):
        return least_squares(design, response), design.notes
    columns = {
        argument: value if value is None or is_list_like(value) else get_column(frame, value)
        for argument, value in given.items()
    }
    complete = frame[[response, *design.covariates]].notna().all(axis=1).to_numpy()
    labels, usable, gaps = design_columns(frame.index, columns, among=complete)
    notes = design.notes + gaps
    if gaps:
        check_rows(int(usable.sum()))
        design = build_design(frame[usable], covariates, numbers=[response], **coding)
    study = StudyDesign.of(labels[usable])
    return least_squares(design, response, study), notes + study.notes + study.doubts()


def _pairs_notes(fit: LeastSquares, lost: float) -> Notes:
    cause = "they miss every row of a rare category, or repeat too few rows to tell the covariates apart"
    if lost == 1:
        raise InputError(
            f"None of Efron's resamples can be fitted: {cause}. Remove covariates, or use Rubin's weights."
        )
    notes = []
    if lost:
        text = f"{100 * lost:.3g}% of Efron's resamples can't be fitted, and the summaries use the rest: {cause}."
        notes.append(warning("undefined_draws", text))
    notes += fit.study.bootstrap_doubts() if fit.study else ()
    notes += _lone_notes(fit, "The pairs bootstraps can't see its noise, so their interval for it is too narrow.")
    if fit.n - fit.p < _FEW_SPARE_ROWS:
        text = f"With only {fit.n} rows for {fit.p} coefficients, the pairs bootstraps' intervals are unreliable."
        notes.append(warning("small_sample", text))
    return tuple(notes)


def _lone_notes(fit: LeastSquares, result: str) -> Notes:
    text = f"One row alone determines a coefficient, as with a category seen once. {result}"
    return (warning("lone_row", text),) if fit.leverage.max() > 1 - 1e-9 else ()


def _model_notes(fit: LeastSquares, df: float, misfit: Notes) -> Notes:
    text = f"With {fit.n} rows for {fit.p} coefficients the posterior has no finite sd. Use the median and interval."
    # About a line that bends away from the data, the residuals' size varies whatever the errors' does.
    uneven = () if any(note.kind == "lack_of_fit" for note in misfit) else checks.variance_notes(fit)
    return ((warning("infinite_moments", text),) if df <= 2 else ()) + uneven
