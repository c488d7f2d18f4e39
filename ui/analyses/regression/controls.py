"""A regression's columns, its prior on the coefficients and σ, and what the page looks at."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from engine import InputError, Table
from engine.core import Notes, info, quoted, warning
from engine.data import MAX_LEVELS, Design, is_number_column, level_name
from engine.dirichlet import RegressionFit, is_sorted, order_notes
from ui.runtime import markup, messages, settings
from ui.runtime.folds import Fold
from ui.runtime.jobs import run
from ui.runtime.recipe import Recipe, bl, named, private
from ui.runtime.visit import this_run
from ui.shared import answer, digits, text
from ui.shared.column_guess import is_identifier
from ui.shared.data import Data
from ui.shared.design import ChosenDesign, choose_design
from ui.shared.dirichlet_prior import ERRORS, PRIOR_FAULTS, choose_size
from ui.shared.groups import holds_dates, likely_group
from ui.shared.interactions import choose_interactions
from ui.shared.prior_guess import carried_for
from ui.shared.statistic import doubts_about, rounded

SIGMA = None  # among the names of coefficients, which are all strings
_PRIORS = {"vague": "Vague", "nig": "Normal / inverse gamma", "known": "Known σ, flat coefficients"}
_FITTED = warning(
    "fitted_prior", "The prior's guess at σ and its sds were filled in from these same data, which so count twice."
)
_FITTED_SIGMA = warning(
    "fitted_prior", "The known σ is still the estimate from these same data, so the interval is too narrow. Set it."
)
_NO_PRIORS = "The methods that take a prior can't honour a study design, so there is none to set."
_PARTLY_FITTED = info("partly_fitted_prior", "Some of the prior's settings are still those filled in from the data.")


@dataclass(frozen=True)
class RegressionColumns:
    table: Recipe[Table]
    response: Any
    covariates: list[Any]
    coding: dict[str, Any]  # keywords of bl.regression
    study: ChosenDesign = field(default_factory=ChosenDesign)

    def fit(self, **options: Any) -> Recipe[RegressionFit]:
        return bl.regression(
            self.table.frame, self.response, self.covariates, **self.coding, **self.study.names, **options
        )

    @property
    def plain(self) -> Recipe[RegressionFit]:
        return self.fit(method="robust" if self.study else "least_squares", draws=2, rng=0)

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
    by: Any = None  # the covariate whose groups get a line each, if the first interacts with any

    @property
    def quantity(self) -> str:
        return parameter_words(self.parameter)

    @property
    def axis_title(self) -> str:
        """The narrow figure has no room for a long name, which the answer and the table give anyway."""
        return self.quantity if len(self.quantity) <= 32 else "coefficient"

    def place(self, *leaving_out: Any) -> str:
        return ", ".join(
            f"{name} = {digits.number(value) if isinstance(value, float) else level_name(value)}"
            for name, value in self.at.items()
            if name not in leaving_out
        )


@dataclass(frozen=True)
class Priors:
    keywords: dict[str, Any] = field(default_factory=dict)  # of bl.regression
    notes: Notes = ()

    @property
    def informed(self) -> bool:
        """Whether they bear on the coefficients or σ."""
        return self.keywords.get("prior") is not None or "sigma" in self.keywords


def parameter_words(name: str | None) -> str:
    return "residual scale σ" if name is SIGMA else name if name == "intercept" else f"coefficient of {name}"


def choose_model(data: Data) -> RegressionColumns:
    numbers = data.number_columns()
    response = data.column("response", "Response", "response")
    others = [name for name in (*numbers, *data.frame.columns) if name != response]
    guess = others[:1]
    if guess and not data.source.is_public and is_identifier(guess[0], data.frame[guess[0]]):
        group = likely_group(data.frame, response)
        guess = guess if group is None else [group]
    covariates = data.columns("covariates", "Covariates", "covariates", guess=guess, exclude=[response])
    with messages.beside():
        if not covariates:
            raise InputError("Choose at least one covariate." if others else "A regression needs at least two columns.")
        for name in covariates:
            if holds_dates(data.frame[name]):
                raise InputError(
                    f"Column {quoted(name)} holds dates or times. Remove it, or give it as a number of days."
                )
        model = RegressionColumns(data.table, response, covariates, {})
        model = replace(model, coding=_choose_categories(data, model))
    model = replace(model, coding=model.coding | choose_interactions(covariates))
    model = replace(model, study=choose_design(data, [response]))
    with messages.beside():
        run(model.plain)
    return model


def _choose_categories(data: Data, model: RegressionColumns) -> dict[str, Any]:
    codes = [name for name in model.covariates if _may_be_codes(data.frame[name])]
    if not codes and not model.design.levels:
        return {}
    with Fold("Categories"):
        marked = settings.several("categorical", "Numbers to treat as categories", codes, []) if codes else []
        coding: dict[str, Any] = {"categorical": marked} if marked else {}
        levels = replace(model, coding=coding).design.levels
        reference = {
            name: settings.choice(f"ref{_position(data, name)}", f"Reference for {markup.code(name)}", options)
            for name, options in levels.items()
        }
    moved = {name: level for name, level in reference.items() if level != levels[name][0]}
    return coding | ({"reference": moved} if moved else {})


def _may_be_codes(column: pd.Series) -> bool:
    return is_number_column(column) and column.head(1000).nunique() <= MAX_LEVELS


def _position(data: Data, name: Any) -> int:
    return list(data.frame.columns).index(name) + 1


def choose_focus(model: RegressionColumns) -> Focus:
    design, names = model.design, model.outline.names
    # An interaction is added in order to be seen, and is clearest along a number, with a line for each category.
    tied = sorted(design.interactions[0], key=design.levels.__contains__) if design.interactions else model.covariates
    covariate, by = tied[0], None
    if len(model.covariates) > 1:
        covariate = settings.choice("along", "Covariate in the figure", model.covariates, covariate)
    if partners := design.partners(covariate):
        by = settings.choice("by", "A line for each", partners) if partners[1:] else partners[0]
    own = 1 + [set(term) for term in design.terms].index({covariate} if by is None else {covariate, by})
    options = dict(enumerate(names)) | {-1: "Residual scale σ"}
    chosen = settings.choice("coef", "Coefficient to report", options, own, of_data=True, basis=(covariate, names))

    at = {}
    with Fold("The chosen x"):
        text.hint("Where the deciles and probabilities are taken, and where the figure holds the other covariates.")
        for position, name in enumerate(model.covariates, 1):
            if name in design.levels:
                at[name] = settings.choice(
                    f"at{position}", markup.code(name), design.levels[name], basis=(name, "level")
                )
            else:
                start = rounded(design.frame[name].mean(), design.frame[name].std())
                at[name] = settings.number(f"at{position}", markup.code(name), start, of_data=True, basis=name)
    return Focus(covariate, SIGMA if chosen < 0 else names[chosen], at, by)


def choose_priors(data: Data, model: RegressionColumns) -> Priors:
    if model.study:
        text.hint(_NO_PRIORS)
        return Priors()
    a = _choose_error_prior(data, model.response)
    keywords, notes = _choose_parameter_prior(model)
    return Priors({"a": a} | keywords, notes)


def _choose_error_prior(data: Data, response: Any) -> float:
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
    notes = doubts_about(data, [model.response]) + codes + model.study.notes
    # Residuals run in streaks anyway where the file is sorted by the response, or where the line misses a bend.
    if notes or model.study or data.source.is_public or is_sorted(model.design.frame[model.response]):
        return notes
    bends = any(note.kind == "lack_of_fit" for note in model.outline.notes)
    return () if bends else run(private(order_notes)(model.plain.residuals, "residuals"))


def _choose_parameter_prior(model: RegressionColumns) -> tuple[dict[str, Any], Notes]:
    fit = model.outline
    with Fold("Prior on the coefficients and σ"), messages.beside():
        kind = settings.choice("prior", "Kind of prior", _PRIORS, style="radio", of_data=True)
        if kind == "vague":
            return {"prior": None}, ()
        for fault in (*PRIOR_FAULTS, "unequal_variance"):
            answer.offer(fault, "Use the vague prior", settings.put("prior", of_data=True), "vague")
        scope: settings.Scope = {"of_data": True, "basis": model.response}
        seen = float(f"{fit.sigma.estimate:.2g}")
        if kind == "known":
            seen = float(f"{fit.sigma.estimate:.4g}")  # digits enough that nobody types it by chance
            about = "The sd of the errors, as from an instrument's calibration."
            known = settings.number("sigma", "Known σ", seen, above=0, **(scope | {"help": about}))
            return {"sigma": known}, (_FITTED_SIGMA,) if known == seen else ()
        sigma = settings.number("sigma0", "Guess at σ", seen, above=0, **scope)
        untouched = [sigma == seen]
        df = settings.number("df0", "Its worth in observations", 2, at_least=0, step=1)
        names, guesses = fit.names, {}
        about = "The others keep a flat prior."
        for name in settings.several("normal", "Coefficients with a normal prior", names, names[1:], help=about):
            scope, position = {"of_data": True, "basis": (model.response, name)}, names.index(name)
            # To start with, the prior is worth about one observation.
            wide = float(f"{fit.coefficient(name).sd * math.sqrt(len(fit.design.frame)):.1g}")
            guesses[name] = (
                settings.number(f"bmean{position}", f"Mean of {markup.code(name)}", 0, step=wide / 10, **scope),
                settings.number(f"bsd{position}", f"Sd of {markup.code(name)}", wide, above=0, **scope),
            )
            untouched.append(guesses[name] == (0, wide))
    notes = (_FITTED,) if all(untouched) else (_PARTLY_FITTED,) if any(untouched) else ()
    return {"prior": named("prior", bl.NormalInverseGamma(sigma=sigma, df=df, coefficients=guesses))}, notes
