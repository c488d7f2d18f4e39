"""A regression's columns, its prior on the coefficients and σ, and what the page looks at."""

import math
from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

from engine import InputError, NormalInverseGamma, Table
from engine.core import Notes, info, quoted, warning
from engine.data import MAX_LEVELS, Design, is_number_column, level_name
from engine.dirichlet import RegressionFit, is_sorted, order_notes
from ui.runtime import markup, messages, settings
from ui.runtime.jobs import run
from ui.runtime.recipe import Recipe, bl, named, private
from ui.runtime.visit import this_run
from ui.shared import answer, digits, text
from ui.shared.data import Data
from ui.shared.dirichlet_prior import ERRORS, PRIOR_FAULTS, choose_size
from ui.shared.groups import holds_dates
from ui.shared.prior_guess import carried_for
from ui.shared.statistic import doubts_about, rounded

SIGMA = None  # among the names of coefficients, which are all strings
_PRIORS = {"vague": "Vague", "nig": "Normal / inverse gamma"}
_FITTED = warning(
    "fitted_prior", "The prior's guess at σ and its sds were filled in from these same data, which so count twice."
)
_PARTLY_FITTED = info("partly_fitted_prior", "Some of the prior's settings are still those filled in from the data.")


@dataclass(frozen=True)
class RegressionColumns:
    table: Recipe[Table]
    response: Any
    covariates: list[Any]
    coding: dict[str, Any]  # keywords of bl.regression

    def fit(self, **options: Any) -> Recipe[RegressionFit]:
        return bl.regression(self.table.frame, self.response, self.covariates, **self.coding, **options)

    @property
    def plain(self) -> Recipe[RegressionFit]:
        return self.fit(method="least_squares", draws=2, rng=0)

    @property
    def outline(self) -> RegressionFit:
        """The least squares fit, from which the controls take their names and starting values."""
        return run(self.plain)

    @property
    def design(self) -> Design:
        return self.outline.design


@dataclass(frozen=True)
class Focus:
    covariate: Any  # along the main figure
    parameter: str | None
    at: dict[Any, Any]

    @property
    def quantity(self) -> str:
        return parameter_words(self.parameter)

    def place(self, leaving_out: Any = None) -> str:
        return ", ".join(
            f"{name} = {digits.number(value) if isinstance(value, float) else level_name(value)}"
            for name, value in self.at.items()
            if name != leaving_out
        )


def parameter_words(name: str | None) -> str:
    return "residual scale σ" if name is SIGMA else name if name == "intercept" else f"coefficient of {name}"


def choose_model(data: Data) -> RegressionColumns:
    numbers = data.number_columns()
    response = data.column("response", "Response", "response")
    others = [name for name in (*numbers, *data.frame.columns) if name != response]
    covariates = data.columns("covariates", "Covariates", "covariates", guess=others[:1], exclude=[response])
    with messages.beside():
        if not covariates:
            raise InputError("Choose at least one covariate." if others else "A regression needs at least two columns.")
        for name in covariates:
            if holds_dates(data.frame[name]):
                raise InputError(
                    f"Column {quoted(name)} holds dates or times. Remove it, or give it as a number of days."
                )
        model = RegressionColumns(data.table, response, covariates, {})
        codes = [name for name in covariates if _may_be_codes(data.frame[name])]
        if not codes and not model.design.levels:
            return model
        with st.expander("Categories"):
            marked = settings.several("categorical", "Numbers to treat as categories", codes, []) if codes else []
            coding: dict[str, Any] = {"categorical": marked} if marked else {}
            levels = RegressionColumns(data.table, response, covariates, coding).design.levels
            reference = {
                name: settings.choice(f"ref{_position(data, name)}", f"Reference for {markup.code(name)}", options)
                for name, options in levels.items()
            }
    moved = {name: level for name, level in reference.items() if level != levels[name][0]}
    return RegressionColumns(data.table, response, covariates, coding | ({"reference": moved} if moved else {}))


def _may_be_codes(column: pd.Series) -> bool:
    return is_number_column(column) and column.head(1000).nunique() <= MAX_LEVELS


def _position(data: Data, name: Any) -> int:
    return list(data.frame.columns).index(name) + 1


def choose_focus(model: RegressionColumns) -> Focus:
    design, names = model.design, list(model.outline.coefficients)
    covariate = model.covariates[0]
    if len(model.covariates) > 1:
        covariate = settings.choice("along", "Covariate in the figure", model.covariates)
    before = model.covariates[: model.covariates.index(covariate)]
    own = 1 + sum(len(design.levels[name]) - 1 if name in design.levels else 1 for name in before)
    options = dict(enumerate(names)) | {-1: "Residual scale σ"}
    chosen = settings.choice("coef", "Coefficient to report", options, own, of_data=True, basis=(covariate, names))

    at = {}
    with st.expander("The chosen x"):
        text.hint("Where the deciles and probabilities are taken, and where the figure holds the other covariates.")
        for position, name in enumerate(model.covariates, 1):
            if name in design.levels:
                at[name] = settings.choice(
                    f"at{position}", markup.code(name), design.levels[name], basis=(name, "level")
                )
            else:
                start = rounded(design.frame[name].mean(), design.frame[name].std())
                at[name] = settings.number(f"at{position}", markup.code(name), start, of_data=True, basis=name)
    return Focus(covariate, SIGMA if chosen < 0 else names[chosen], at)


def choose_error_prior(data: Data, response: Any) -> float:
    line = "Raising a pulls the errors' shape towards the normal. It moves deciles and probabilities, not the line."
    if carried := carried_for(response):
        this_run().unlinked.append("the prior carried over from Choosing the prior")
        taken = "This a is from Choosing the prior. Its F0 doesn't apply, as here the line and σ place the response."
        return choose_size(ERRORS, default=carried.a, line=f"{line} {taken}")
    if other := carried_for():
        line += (
            f" The prior from Choosing the prior is for {quoted(other.column)}, so it doesn't apply to this response."
        )
    if not data.source.is_public:
        return choose_size(ERRORS, line=line)
    return choose_size(ERRORS, default=5, line=f"{line} Examples start at 5, as errors are often near normal.")


def doubts(data: Data, model: RegressionColumns) -> Notes:
    """What only the table's names and the order of its rows can show."""
    measured = [name for name in model.covariates if name not in model.design.levels and data.frame[name].nunique() > 2]
    # A covariate that counts the rows is a trend, and only one with few values is likely to hold codes.
    measured = [name for name in measured if not data.frame[name].is_unique]
    codes = tuple(note for note in doubts_about(data, measured) if note.kind == "codes_as_numbers")
    notes = doubts_about(data, [model.response]) + codes
    # Residuals run in streaks anyway where the file is sorted by the response, or where the line misses a bend.
    if notes or data.source.is_public or is_sorted(model.design.frame[model.response]):
        return notes
    bends = any(note.kind == "lack_of_fit" for note in model.outline.notes)
    return () if bends else run(private(order_notes)(model.plain.residuals, "residuals"))


def choose_parameter_prior(model: RegressionColumns) -> tuple[Recipe[NormalInverseGamma] | None, Notes]:
    """None for the vague prior."""
    fit = model.outline
    with st.expander("Prior on the coefficients and σ"), messages.beside():
        if settings.choice("prior", "Kind of prior", _PRIORS, style="radio", of_data=True) == "vague":
            return None, ()
        scope: settings.Scope = {"of_data": True, "basis": model.response}
        seen = float(f"{fit.sigma.estimate:.2g}")
        sigma = settings.number("sigma0", "Guess at σ", seen, above=0, **scope)
        untouched = [sigma == seen]
        df = settings.number("df0", "Its worth in observations", 2, at_least=0, step=1)
        names, guesses = list(fit.coefficients), {}
        about = "The others keep a flat prior."
        for name in settings.several("normal", "Coefficients with a normal prior", names, names[1:], help=about):
            scope, position = {"of_data": True, "basis": (model.response, name)}, names.index(name)
            # To start with, the prior is worth about one observation.
            wide = float(f"{fit.coefficients[name].sd * math.sqrt(len(fit.design.frame)):.1g}")
            guesses[name] = (
                settings.number(f"bmean{position}", f"Mean of {markup.code(name)}", 0, step=wide / 10, **scope),
                settings.number(f"bsd{position}", f"Sd of {markup.code(name)}", wide, above=0, **scope),
            )
            untouched.append(guesses[name] == (0, wide))
    for kind in (*PRIOR_FAULTS, "unequal_variance"):
        answer.offer(kind, "Use the vague prior", settings.put("prior", of_data=True), "vague")
    notes = (_FITTED,) if all(untouched) else (_PARTLY_FITTED,) if any(untouched) else ()
    return named("prior", bl.NormalInverseGamma(sigma=sigma, df=df, coefficients=guesses)), notes
