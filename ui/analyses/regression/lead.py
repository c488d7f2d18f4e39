"""The Regression page's answer, in words."""

from collections.abc import Sequence

import numpy as np

from engine.core import Notes, listed
from engine.data import Design
from ui.runtime.jobs import run
from ui.shared import answer, digits, text
from ui.shared.dirichlet_answer import UNBOUNDED
from ui.shared.interactions import holds_where
from ui.shared.summary import Row

from .controls import SIGMA, Focus, Priors, RegressionColumns
from .figures import LOOKS
from .fits import Fits

_BY_POSTERIOR = "Exact Bayes: the posterior median under your prior on the coefficients and σ."
_BY_KNOWN_SIGMA = "Exact Bayes: the posterior median, with σ taken as known."
_BY_ROBUST = "By least squares, with a robust t interval that holds even if the spread varies."
_BY_ROBUST_SIGMA = "By least squares, with an interval that allows for heavy tails."
_ROBUST_SOURCE = (
    "those of a t interval with the HC2 standard error (MacKinnon and White 1985), on the degrees of freedom of Bell "
    "and McCaffrey (2002)"
)
_DESIGN_SOURCE = "those of a t interval with the CR2 standard error and degrees of freedom of Bell and McCaffrey (2002)"
_NOTABLE = 0.2  # a relative difference in width


def lead(rows: Sequence[Row], fits: Fits, focus: Focus, priors: Priors, notes: Notes) -> None:
    """The posterior leads only under a prior on the coefficients or σ: a leaves them as least squares has them."""
    model = fits.model
    row = next(row for row in rows if row.look == LOOKS["exact" if priors.informed else "robust"])
    # The figure's bands come from the exact posterior, so its warnings belong at the top too.
    doubts = notes if model.study else (*notes, *run(fits["exact"]).notes)
    how, limits = _method(model, focus, priors)
    answer.from_row(row, _meaning(model, focus), how=how + _reading(model, focus), notes=doubts, beyond=UNBOUNDED)
    products = [" × ".join(map(str, term)) for term in model.design.interactions]
    terms = listed(["an intercept", *(f"the interaction {product}" for product in products)])
    others = model.study.methods or (
        "Deciles and probabilities come from the semiparametric model of Hjort (1991), section 7, in which the errors "
        f"have a Dirichlet process prior worth a = {priors.keywords['a']:,.10g} observations from the normal."
    )
    answer.methods(
        f"{model.response} was regressed linearly on {', '.join(map(str, model.covariates))}, with {terms}, in "
        f"{len(model.design.frame):,} complete rows. The {digits.level_name(row.level)} limits for the "
        f"{focus.quantity} are {limits}. {others} For comparison, {'the data' if model.study else 'whole rows'} were "
        f"resampled (Efron 1979) and reweighted (Rubin 1981). Each simulation took {fits.draws:,} draws."
    )


def _method(model: RegressionColumns, focus: Focus, priors: Priors) -> tuple[str, str]:
    """For the page, and for the report."""
    if model.study:
        weighted = "weighted " * ("weights" in model.study.names)
        how = f"By {weighted}least squares, with an interval that allows for {model.study.words}."
        return how, "chi-square limits, widened for the design" if focus.parameter is SIGMA else _DESIGN_SOURCE
    if "sigma" in priors.keywords:
        return _BY_KNOWN_SIGMA, f"the posterior's, with σ known to be {priors.keywords['sigma']:.10g}"
    if priors.informed:
        return _BY_POSTERIOR, "the posterior's, under a normal-inverse-gamma prior"
    if focus.parameter is SIGMA:
        return _BY_ROBUST_SIGMA, "chi-square limits, widened for heavy tails"
    return _BY_ROBUST, _ROBUST_SOURCE


def _meaning(model: RegressionColumns, focus: Focus) -> str:
    name, design, y = focus.parameter, model.design, model.response
    if name is SIGMA or name not in design.names:
        return f"{focus.quantity} of {y}"
    parts = sorted(_factors(design, name), key=lambda part: part[0])  # numbers first
    coded, words = zip(*parts, strict=True)
    if len(parts) == 1:
        meaning = f"difference in {y}, {name}" if coded[0] else f"change in {y} per unit of {name}"
    elif len(parts) > 2:
        meaning = f"interaction {name}"
    elif coded[0]:
        meaning = f"difference in {y} for {words[0]}, compared across {words[1]}"
    elif coded[1]:
        meaning = f"difference in the slope of {y} on {words[0]}, {words[1]}"
    else:
        meaning = f"change in the slope of {y} on {words[0]} per unit of {words[1]}"
    return meaning + (f", where {where}" if (where := holds_where(design, name)) else "")


def _factors(design: Design, coefficient: str) -> list[tuple[bool, str]]:
    """The columns of which the coefficient's is the product: whether each marks a category, and its name."""
    terms, position = design.terms, design.names.index(coefficient)
    term = terms[position]
    places = np.unravel_index(position - terms.index(term), [terms.count((name,)) for name in term])
    return [
        (name in design.levels, design.names[terms.index((name,)) + int(place)])
        for name, place in zip(term, places, strict=True)
    ]


def _reading(model: RegressionColumns, focus: Focus) -> str:
    design, name = model.design, focus.parameter
    if name is SIGMA:
        return ""
    own = design.terms[design.names.index(name)] if name in design.names else ()
    tied = design.held_at_base(name)
    held = " The other covariates are held fixed." if len(model.covariates) > max(len(own) + len(tied), 1) else ""
    if tied:
        return f" This is not an overall effect: the interaction lets it change with {listed(map(str, tied))}.{held}"
    return (" Zero would mean parallel lines." if len(own) == 2 else "") + held


def read(rows: Sequence[Row], fits: Fits) -> None:
    """How much the robust interval owes to what it allows for."""
    if fits.model.study:
        text.say(
            "Only these methods can honour the study design. Exact Bayes, Hjort's bootstrap and the classical t "
            "interval take the rows as independent and of equal weight, so they are left out."
        )
        return
    reaches = {row.look: min(abs(end - row.centre) for end in row.interval) for row in rows}
    excess = reaches[LOOKS["robust"]] / reaches[LOOKS["least_squares"]] - 1
    beside = "about as wide as"
    if abs(excess) > _NOTABLE:
        beside = f"{100 * abs(excess):.0f}% {'wider' if excess > 0 else 'narrower'} than"
    text.say(f"The robust interval is {beside} that of least squares, which assumes one spread for all rows.")
