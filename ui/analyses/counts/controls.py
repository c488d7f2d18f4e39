"""The model of the Counts page: a regression on the user's columns, or a polynomial for z-values."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from engine import GammaRegression, InputError, PolynomialCounts
from engine.core import quoted
from engine.data import MAX_LEVELS, is_number_column, levels_of
from engine.parametric import MAX_DEGREE, GlmRegression, why_no_rows
from ui.runtime import messages, settings, source
from ui.runtime.folds import Fold
from ui.runtime.markup import code
from ui.runtime.recipe import Recipe, bl
from ui.runtime.visit import choose_source, this_run
from ui.shared import answer
from ui.shared.data import Data, choose_data
from ui.shared.design import ChosenDesign, choose_design
from ui.shared.interactions import choose_interactions
from ui.shared.parametric.fitting import ChosenModel, ChosenQuantity, choose_counts, count_columns, fit
from ui.shared.statistic import doubts_about, rounded

from . import guesses
from .outcome import Success, choose_success

MODELS = {
    "z": "Histogram of z-values",
    "poisson": "Poisson regression",
    "logistic": "Logistic regression",
    "gamma": "Gamma regression",
}
_EXAMPLES = {"z": "prostate", "poisson": "ships", "logistic": "menarche", "gamma": "chicks"}
_OF_LAST_EXAMPLE = "counts model"  # whoever opens a model and then uploads expects to stay with it
_NULL_REACH = 3  # hardly any null z-value lies further from 0


@dataclass(frozen=True)
class CountAnalysis:
    kind: str  # one of MODELS
    fitted: ChosenModel
    quantity: ChosenQuantity
    description: str  # for the methods paragraph
    of_degree: Callable[[int], Recipe[PolynomialCounts]] | None = None  # for z-values: the model of any degree
    height: str = ""  # what a regression's curve shows
    success: Success | None = None
    study: ChosenDesign = field(default_factory=ChosenDesign)  # clusters at most
    rate: str = ""  # what a Poisson regression with an exposure models


def choose_analysis() -> CountAnalysis:
    visitor = this_run().visitor
    asked = visitor.link.get("model")
    # A link that names a model and no data gets an example for it, unless the visitor has data of their own.
    if asked in _EXAMPLES and "data" not in st.query_params and (visitor.chosen is None or visitor.chosen.is_public):
        choose_source(source.PUBLIC[_EXAMPLES[asked]])
    data = choose_data(_EXAMPLES["z"], "count", "response", simulated=False)
    suited, before = guesses.suited_model(data), st.session_state.get(_OF_LAST_EXAMPLE)
    stays = not data.source.is_public and suited != "z" and guesses.can_take(data, before)
    kind = settings.choice("model", "Model", MODELS, str(before) if stays else suited, basis=suited)
    if data.source.is_public:
        st.session_state[_OF_LAST_EXAMPLE] = kind
    if kind != suited and data.source.is_public:
        restore = settings.reset("model")
        st.button("Open an example for this model", on_click=_open_example, args=(kind, restore), width="stretch")
    return _z_values(data) if kind == "z" else _regression(data, kind)


def _open_example(kind: str, restore: Callable[[], None]) -> None:
    restore()
    choose_source(source.PUBLIC[_EXAMPLES[kind]])


def _z_values(data: Data) -> CountAnalysis:
    z = data.column("z", "z-values, or bin centres", "centre", guess=guesses.z_column(data))
    counts = [name for name in count_columns(data) if name != z]
    guess = counts[0] if counts and data.frame.shape[1] == 2 and not data.frame[counts[0]].is_unique else None
    about = "For ready-binned data. Without it, the z-values are counted into bins here."
    count = data.column("bins", "Count in each bin", "count", guess=guess, optional=True, exclude=[z], help=about)
    width = settings.number("width", "Bin width", 0.2, above=0, step=0.05, of_data=True) if count is None else 0.0

    def of_degree(degree: int) -> Recipe[PolynomialCounts]:
        if count is None:
            return bl.PolynomialCounts(data.table[z], degree=degree, bin_width=width)
        return bl.PolynomialCounts(data.table[z], data.table[count], degree=degree)

    about = "The log of a bin's expected count is a polynomial in z. Degree 2 is a normal curve."
    fitted = fit(of_degree(settings.slider("degree", "Degree of the polynomial", 2, MAX_DEGREE, 4, 1, help=about)), z)
    assert isinstance(fitted.model, PolynomialCounts)
    if better := fitted.model.better_degree:
        answer.offer("lack_of_fit", f"Use degree {better}", settings.put("degree"), better)
    low, high = fitted.model.centres[[0, -1]]
    if low > _NULL_REACH or high < -_NULL_REACH:
        with messages.beside():
            raise InputError(
                f"Column {quoted(z)} runs from {low:.4g} to {high:.4g}, so it doesn't hold z-values, most of which lie "
                "near 0. Choose a column of z-values, or a regression for counts under Model."
            )
    start = 3.0 if low <= 3 <= high else rounded(high - (high - low) / 8, high - low)
    about = "Fdr(z) is the chance that a case beyond z is null: above z if z is positive, below it if negative."
    at = settings.number("at", "False discovery rate at z", start, step=0.1, of_data=True, basis=z, help=about)
    description = (
        f"The rows are bins of width {fitted.model.bin_width:.4g} that hold {fitted.model.counts.sum():,.0f} z-values. "
        f"Their log expected count is a polynomial of degree {fitted.model.degree}, and null z-values are N(0, 1)."
    )
    return CountAnalysis(
        "z", fitted, ChosenQuantity(("fdr", at), f"false discovery rate Fdr({at:g})"), description, of_degree
    )


def _regression(data: Data, kind: str) -> CountAnalysis:
    size = success = None
    if kind == "gamma":
        outcome = data.column("response", "Positive values", "response", guess=guesses.positive_column(data))
    elif kind == "poisson":
        outcome, size = choose_counts(data, "poisson")
    else:
        outcome, size = choose_counts(data, "binomial", guesses.yes_no_column(data))
        success = choose_success(data, outcome) if size is None else None
    options = _choose_covariates(data, [outcome, size])
    frame = data.table.frame
    if kind == "gamma":
        recipe: Recipe[GlmRegression] = bl.GammaRegression(frame, response=outcome, **options)
    elif kind == "poisson":
        recipe = bl.PoissonRegression(frame, count=outcome, exposure=size, **options)
    else:
        coding = {} if success is None else {"success": success.argument}
        recipe = bl.LogisticRegression(frame, successes=outcome, trials=size, **coding, **options)
    fitted = fit(recipe, outcome, size)
    model = fitted.model
    assert isinstance(model, GlmRegression)
    if model.missed_interaction:
        _offer_interaction(model.missed_interaction, model.design.interactions)

    used = [name for name in (outcome, size, *model.design.covariates) if name is not None]
    # As an exposure, a time allows for censoring; as the response or a covariate, it doesn't.
    doubts = doubts_about(data, [name for name in used if name != size and is_number_column(data.frame[name])])
    messages.warn_on_top(note for note in doubts if note.kind == "censored_times")
    study, names = _choose_clusters(data, model, used), list(model.names)
    # Beside an interaction, a covariate's own coefficient holds only where the other is 0.
    products = [name for name, term in zip(model.design.names, model.design.terms, strict=True) if len(term) > 1]
    name = settings.choice("coefficient", "Effect to show", names, (products or names[1:] or names)[0])
    words = "intercept" if name == names[0] else f"coefficient of {name}"
    event = outcome if success is None else success.words
    out_of = "" if size is None else f", {'with exposure' if kind == 'poisson' else 'out of'} {size}"
    terms = [*map(str, model.design.covariates), *(" × ".join(map(str, term)) for term in model.design.interactions)]
    description = f"The outcome was {event}{out_of}; the covariates were {', '.join(terms) or 'none'}."
    if isinstance(model, GammaRegression):
        description += f" The link was 1 / mean, and the shape was held at its estimate, {model.shape:.3g}."
    height = f"Mean of {outcome}" if size is None else f"{outcome} per unit of {size}"
    return CountAnalysis(
        kind,
        fitted,
        ChosenQuantity(("coefficient", name), words),
        description,
        height=f"Probability of {event}" if kind == "logistic" else height,
        success=success,
        study=study,
        rate=height if kind == "poisson" and size is not None else "",
    )


def _choose_clusters(data: Data, model: GlmRegression, used: list[Any]) -> ChosenDesign:
    study = choose_design(data, used)
    if other := {argument: name for argument, name in study.names.items() if argument != "cluster"}:
        raise InputError(
            f"These regressions take clusters, but can't honour {ChosenDesign(other).words}. Clear that under “Study "
            "design”."
        )
    if study and (why := why_no_rows(model)):
        raise InputError(f"Only Rubin's bootstrap can honour {study.words}, and it can't be had: {why}.")
    return study


def _choose_covariates(data: Data, taken: list[Any]) -> dict[str, Any]:
    covariates = data.columns(
        "covariates", "Covariates", "covariates", guess=guesses.first_covariate(data, taken), exclude=taken
    )
    return {"covariates": covariates} | _choose_categories(data, covariates) | choose_interactions(covariates)


def _choose_categories(data: Data, covariates: list[Any]) -> dict[str, Any]:
    frame, moved = data.frame, {}
    few = [name for name in covariates if 1 < frame[name].nunique() <= MAX_LEVELS]
    if not few:
        return {}
    with Fold("Categories"):
        codes = [name for name in few if is_number_column(frame[name])]
        marked = settings.several("categorical", "Numbers to treat as categories", codes, []) if codes else []
        for name in (name for name in few if name in marked or name not in codes):
            levels, id = levels_of(frame[name]), f"ref{list(frame.columns).index(name) + 1}"
            start = None if data.source.is_public else guesses.control_group(levels)
            if (chosen := settings.choice(id, f"Reference for {code(name)}", levels, start)) != levels[0]:
                moved[name] = chosen
    return {keyword: value for keyword, value in (("categorical", marked), ("reference", moved)) if value}


def _offer_interaction(pair: tuple[Any, Any], present: Sequence[Sequence[Any]]) -> None:
    ids = [":".join(sorted(map(str, term))) for term in (*present, pair)]
    answer.offer("lack_of_fit", "Add the interaction", settings.put("interactions", of_data=True), ids)
