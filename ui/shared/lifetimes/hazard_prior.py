"""The Beta process prior: its weight c(t) and its guess at the lifetime."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from engine.core import Floats, Note, Notes, warning
from engine.lifetimes import MAX_WEIGHT, BetaProcessPrior
from ui.runtime import messages, settings
from ui.runtime.folds import Fold
from ui.runtime.jobs import run
from ui.runtime.recipe import Recipe, bl, named
from ui.runtime.visit import this_run
from ui.shared import answer, text
from ui.shared.data import Data

from .editable_table import Column, Rows, edit_table
from .outcome import Outcome, two_digits

WEIGHTS = (0, 0.1, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000)
_FORMS = {
    "decay": "Fading: k·exp(−λt)",
    "constant": "Constant: k",
    "dirichlet": "Dirichlet: a·(1 − F0(t))",
    "steps": "Steps, from a table",
}
_FAMILIES = {"exponential": "Exponential", "weibull": "Weibull", "lognormal": "Lognormal"}
_SHAPES = {"weibull": ("Shape (above 1, the hazard rises)", 1.5), "lognormal": ("Sd of the log lifetime", 1.0)}
_MOST_STEPS = 20
_Weight = Recipe[Callable[[Any], Floats]]


class _Belief(NamedTuple):
    weight: float
    median: float
    reason: str


_EXAMPLES = {
    "leukemia": _Belief(10, 13.863, "The prior is the one published by Kim and Lee (2003): a hazard of 5% a week."),
    "lung": _Belief(20, 240, "The prior is a rule of thumb for advanced lung cancer then: half live eight months."),
    "rossi": _Belief(50, 70, "The prior is a rule of thumb for released prisoners: four in ten re-arrested in a year."),
}


@dataclass(frozen=True)
class HazardPrior:
    recipe: Recipe[BetaProcessPrior]
    counts: bool  # c(t) is above 0 somewhere
    words: str  # for a methods paragraph
    notes: Notes
    size: float  # k, or a, or the highest step
    of_size_one: Recipe[BetaProcessPrior]
    form: str  # in words, whatever the size

    @property
    def symbol(self) -> str:
        return "a" if self.form.startswith("c(t) = a") else "k"


def choose_hazard_prior(data: Data, outcome: Outcome, in_view: Any, title: str = "Prior weight") -> HazardPrior:
    """An example opens on a belief that owes nothing to its data. Other data start with no prior.

    The weight goes into `in_view`, a place high in the sidebar.
    """
    is_example = data.source.kind == "example" and outcome.time == data.roles["time"]
    belief = _EXAMPLES.get(data.source.name) if is_example else None
    fitted = two_digits(outcome.risk_sets.exponential_median)
    typical = belief.median if belief else fitted
    released = typical if belief is _EXAMPLES["leukemia"] else fitted
    own: settings.Scope = {"shared": True, "of_data": True}
    scope: settings.Scope = {**own, "basis": outcome.time}

    details = Fold("Prior guess and c(t)")
    with details:
        form = settings.choice("c", "Prior weight over time, c(t)", _FORMS, **own)
    with in_view:
        if form == "steps":
            weight, size, unit = _steps(outcome, scope)
        else:
            label = f"{title} {'a' if form == 'dirichlet' else 'k'}"
            start = belief.weight if belief else 0
            size = settings.scale("k", label, WEIGHTS, start, typed=(0, MAX_WEIGHT), **own | {"was": 10})

    with details, messages.beside():
        if form == "decay":
            usual, was = (two_digits(math.log(2) / median) for median in (typical, released))
            rate = settings.number("decay", "Rate of fading λ", usual, at_least=0, **scope | {"was": was})
        family = settings.choice("guess", "Family of the guess", _FAMILIES, **own)
        median = settings.number("guessmedian", "Median lifetime", typical, above=0, **scope | {"was": released})
        shape = []
        if family in _SHAPES:
            label, start = _SHAPES[family]
            shape = [settings.number("guessshape", label, start, at_least=0.05, at_most=50, **own | {"basis": family})]
        base = named("guess", bl.lifetime_guess(family, median, *shape))
        run(base)
    guess = f"{'Weibull' if family == 'weibull' else family}, median {median:g} {outcome.unit}".strip()
    this_run().settings["Prior guess at the lifetime"] = guess
    reason = belief.reason if belief and (family, median) == ("exponential", belief.median) else f"Guess: {guess}."
    with in_view:
        if size:
            text.hint(f"{reason} It counts like that many people at risk; at 0 the data speak alone.")
        else:
            text.hint("At 0 the data speak alone. Raising it pulls the curve towards a guess, worth that many people.")

    words = "c(t) in steps" if form == "steps" else f"c(t) = {size:g}"
    general = "c(t) in steps, of which the highest is k" if form == "steps" else "c(t) = k"
    if form == "decay":
        weight, words = bl.decaying_c(size, rate), f"{words}·exp(−{rate:g}t)"
        unit, general = bl.decaying_c(1, rate), f"{general}·exp(−{rate:g}t)"
    elif form == "dirichlet":
        weight, words = bl.dirichlet_c(size, base), f"{words}·(1 − F0(t))"
        unit, general = bl.dirichlet_c(1, base), "c(t) = a·(1 − F0(t))"
    prior = named("prior", bl.BetaProcessPrior(c=size if form == "constant" else weight, base=base))
    notes = (_borrowed(own),) if size and median == fitted else ()
    general += f" and the guess: {guess}" + ", taken from these same data, which then count twice" * (median == fitted)
    of_size_one = bl.BetaProcessPrior(c=1 if form == "constant" else unit, base=base)
    return HazardPrior(prior, size > 0, f"weight {words} and the guess: {guess}", notes, size, of_size_one, general)


def _borrowed(scope: settings.Scope) -> Note:
    put_form, put_size = settings.put("c", **scope), settings.put("k", **scope)

    def drop() -> None:
        put_form("decay")
        put_size(0)

    answer.offer("fitted_prior", "Use no prior", drop)
    return warning(
        "fitted_prior",
        "The prior guess's median was taken from these same data, so they count twice and intervals are too narrow. "
        "Set it from what you knew beforehand.",
    )


def _steps(outcome: Outcome, scope: settings.Scope) -> tuple[_Weight, float, _Weight]:
    """c(t), its largest value, and the same steps with a largest value of 1."""
    default: Rows = [[0, 20], [two_digits(outcome.risk_sets.last / 2), 2]]
    rows = edit_table(
        "csteps", "Steps of c(t)", [Column("From time"), Column("c(t)")], default, most=_MOST_STEPS, **scope
    )
    complete = [row for row in rows if None not in row]
    if len(complete) < len(rows):
        text.hint("A row counts once both its cells are filled in.")
    starts, values = [start for start, _ in complete], [value for _, value in complete]
    weight = bl.step_c(starts, values)
    with messages.beside():
        run(weight)
    size = max(values)
    return weight, size, bl.step_c(starts, [value / size if size else 1 for value in values])
