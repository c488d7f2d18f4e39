"""The prior on a parametric model, and how its weights are formed."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine import Normal, Note
from engine.core import Notes, warning
from engine.parametric import Prior, Replications
from ui.runtime import messages, settings
from ui.runtime.folds import Fold
from ui.runtime.recipe import Recipe, bl, named
from ui.shared import answer
from ui.shared.precision import Precision
from ui.shared.statistic import rounded

from .fitting import ChosenModel

_FAMILIES = {
    "normal": "Normal",
    "gamma": "Gamma",
    "beta": "Beta",
    "inverse_gamma": "Inverse gamma",
    "inverse_wishart": "Inverse Wishart",
}
_SCALED: dict[str, tuple[Callable[[float, float], Recipe[Prior]], str]] = {
    "gamma": (bl.GammaPrior, "The prior mean is shape / rate."),
    "inverse_gamma": (bl.InverseGammaPrior, "The prior centres near scale / shape."),
    "inverse_wishart": (bl.InverseWishartPrior, "The scale matrix is this times the identity."),
}
_PROPOSALS = {"auto": "Widen it when it is poor", "plain": "Plain bootstrap, as published", "widened": "Always widened"}
_WEIGHTS = {"raw": "Left as they are", "truncated": "Truncated", "smoothed": "Pareto-smoothed"}
_STRENGTHS = (0.5, 1.0, 2.0, 3.0, 5.0, 7.0, 10.0, 15.0, 20.0, 30.0, 50.0, 100.0, 300.0, 1000.0)


@dataclass(frozen=True)
class ChosenPrior:
    argument: str | Recipe[Prior]  # for the engine
    name: str  # for the middle of a sentence
    on: str | None = None  # the parameter, for a proper prior
    notes: Notes = ()


def choose_prior(fitted: ChosenModel, *, proper: bool = True) -> ChosenPrior:
    model = fitted.model
    options = {"jeffreys": "Jeffreys"}
    if "mean" in model.priors.values():
        options = {"jeffreys": "Jeffreys, joint", "independence_jeffreys": "Jeffreys, mean and spread apart"}
        if model.dimension == 2:
            options = {"jeffreys": "Jeffreys, joint: 1/σ³", "independence_jeffreys": "Jeffreys, each apart: 1/σ²"}
    options["flat"] = "Flat"
    if proper:
        options |= {family: f"{_FAMILIES[family]}, on the {target}" for family, target in model.priors.items()}
    # For one normal column 1/σ² gives Student's interval, where the joint prior's is too short in small samples.
    start = "independence_jeffreys" if isinstance(model, Normal) else "jeffreys"
    about = "Jeffreys' prior adds no knowledge to the data. Changing it reweights the same replications."
    id = settings.choice("prior", "Prior", options, start, was="jeffreys", help=about)
    if id not in _FAMILIES:
        return ChosenPrior(id, "the flat prior" if id == "flat" else "Jeffreys' prior")
    with messages.beside():
        recipe, from_data = _hyperparameters(id, fitted)
    for kind in ("fitted_prior", "prior_conflict"):
        answer.offer(kind, "Use Jeffreys' prior", settings.put("prior"), start)
    notes = () if from_data is None else (stand_in(*from_data, "they count twice and the interval is too narrow"),)
    return ChosenPrior(
        named("prior", recipe), f"the {_FAMILIES[id][0].lower()}{_FAMILIES[id][1:]} prior", model.priors[id], notes
    )


def _hyperparameters(family: str, fitted: ChosenModel) -> tuple[Recipe[Prior], tuple[str, float] | None]:
    """The prior; and the name and value of what places it, if that is still as the data suggested."""
    target = fitted.model.priors[family]
    if family == "beta":
        about = "For a correlation ρ, the prior is on (1 + ρ)/2." if target == "correlation" else None
        a = settings.scale("prior_a", "Prior's a: pulls up", _STRENGTHS, 5.0, typed=(0.01, 1e6), help=about)
        return bl.BetaPrior(
            a, settings.scale("prior_b", "Prior's b: pulls down", _STRENGTHS, 5.0, typed=(0.01, 1e6))
        ), None

    at_fit = fitted.model.parameters(fitted.model.fit)
    in_units: settings.Scope = {"of_data": True, "basis": (target, fitted.columns)}
    size = float(np.einsum("bii->bi", at_fit[target]).mean() if target == "covariance" else at_fit[target].mean())
    if family == "normal":
        centre, spread = 0.0, 0.3 if target == "correlation" else 1.0
        if target == "mean":
            spread = float(np.sqrt(at_fit["covariance"][0, 0, 0]))
            centre, spread = rounded(size, 10 * spread), _round(spread / 2)
        mean = settings.number("prior_mean", "Prior mean", centre, step=spread / 2, **in_units)
        prior = bl.NormalPrior(mean, settings.number("prior_sd", "Prior sd", spread, above=0, **in_units))
        return prior, ("prior mean", mean) if target == "mean" and mean == centre else None
    if family == "inverse_wishart":
        strength = settings.scale("prior_df", "Prior's degrees of freedom", _STRENGTHS, 10.0, typed=(0.01, 1e6))
    else:
        strength = settings.scale("prior_shape", "Prior's shape", _STRENGTHS, 10.0, typed=(0.001, 1e6))
    name, start = ("rate", _round(10 / size)) if family == "gamma" else ("scale", _round(10 * size))
    make, about = _SCALED[family]
    value = settings.number(f"prior_{name}", f"Prior's {name}", start, above=0, **in_units | {"help": about})
    return make(strength, value), (f"prior's {name}", value) if value == start else None


def stand_in(name: str, value: float, effect: str) -> Note:
    """For an assumed value that is still as it was filled in from the data."""
    text = f"The {name}, {value:.12g}, is only a stand-in taken from these same data, so {effect}."
    return warning("fitted_prior", f"{text} Enter what you knew beforehand.")


def _round(value: float) -> float:
    return float(f"{value:.0e}")


def choose_weighting() -> dict[str, Any]:
    """Keywords of `reweight`; the defaults are left out, which keeps scripts short."""
    with Fold("Proposal and weights"):
        about = "The draws that Bayes reweights. The raw bootstrap and BCa always use the plain replications."
        proposal = settings.choice("proposal", "Proposal", _PROPOSALS, help=about)
        weights = settings.choice("weights", "Largest weights", _WEIGHTS)
    return ({} if proposal == "auto" else {"proposal": proposal}) | ({} if weights == "raw" else {"weights": weights})


def replications(fitted: ChosenModel, precision: Precision) -> Recipe[Replications]:
    """They don't depend on the prior or the quantity, so they stay in the cache when those change."""
    return named("replications", bl.replicate(fitted.recipe, **precision.sampling))
