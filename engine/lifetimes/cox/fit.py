"""Cox regression by the Bayesian bootstraps of Kim and Lee (2003) and the Beta process of Hjort (1991), 8F."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...core import (
    Draws,
    Floats,
    FormulaDraws,
    InputError,
    Note,
    Notes,
    Seed,
    WeightHealth,
    check_choice,
    check_draws,
    check_number,
    info,
    listed,
    quoted,
    warning,
    watching,
)
from ..curves.one_group import check_prior, unused_prior
from ..known_distributions import Normal
from ..prior import MAX_WEIGHT, BetaProcessPrior
from ..steps import make_steps
from .checks import event_notes, model_notes
from .exact import ExactPeak
from .forms import bias_notes, choose_form
from .marginal import Marginal
from .partial import CoefficientPrior, ImproperPosterior, Peak, culprits, maximise, no_finite_estimate
from .propriety import rising_ray, tail_slopes
from .result import CoxFit
from .rows import CoxData, cox_data
from .sampling import EndlessTail, importance_sample, tabulate

COX_METHODS = ("poisson", "binomial", "beta_process", "weird", "breslow", "efron", "auto")
COX_PRIOR_METHODS = ("beta_process", "weird")
CLASSICAL = ("breslow", "efron")
COX_CODINGS = ("centred", "as_entered", "risk_set")
DEFAULT_DRAWS = 4000
_KNOTS = 48  # between observed times c(t) is taken as level, on at least this many stretches
_HELD = 8.0  # a normal prior holds a rising likelihood if it stops it within this range of log hazard ratios


def cox(
    frame: Any,
    *,
    time: Hashable,
    event: Hashable | None = None,
    covariates: Sequence[Hashable],
    entry: Hashable | None = None,
    strata: Hashable | Sequence[Hashable] | None = None,
    interactions: Sequence[Sequence[Hashable]] = (),
    method: str = "binomial",
    prior: BetaProcessPrior | None = None,
    prior_sd: float | Mapping[str, float] | None = None,
    prior_mean: float | Mapping[str, float] = 0.0,
    coding: str = "centred",
    alpha: float = 0.0,
    remedy: bool = True,
    event_value: Any = None,
    categorical: Sequence[Hashable] = (),
    reference: Mapping[Any, Any] | None = None,
    draws: int = DEFAULT_DRAWS,
    rng: Seed = None,
) -> CoxFit:
    """Cox regression: the posterior of the log hazard ratios β.

    Parameters
    ----------
    frame : DataFrame, Table or mapping
        The data, one row a person, or with `entry` one row for each stretch on which their covariates stay the same.
    time : column name
        The time to the event or to last contact.
    event : column name, optional
        Says whether each time ended in the event. With None, every time did.
    covariates : sequence of column names
        Numbers enter as they are, and categories as indicators.
    entry : column name, optional
        When each row came under observation, on the same clock as `time`. It is at risk if entry < t ≤ time.
    strata : column name or list of them, optional
        Each value, or combination of values, gets a baseline hazard of its own.
    interactions : sequence of pairs of covariates, optional
        Each pair adds the products of its columns, so that the effect of one depends on the other.
    method : str, default "binomial"
        "poisson" or "binomial"; "beta_process" or "weird", which use `prior`; or the classical "breslow" or "efron".
        "auto" picks the Poisson or the binomial form by the ties, and is the one to use: each of them is biased on
        some data, and warns there.
    prior : BetaProcessPrior, optional
        The prior on the baseline hazard. Without one, c = 0.
    prior_sd, prior_mean : float or mapping, optional
        A normal prior on β: one number, or one for each coefficient by name. Without `prior_sd` the prior is flat.
    coding : {"centred", "as_entered", "risk_set"}, default "centred"
        Puts the baseline at the covariate means, of each stratum, or at zero. With "risk_set" the binomial form's
        baseline follows those at risk, which gives the exact likelihood of Kalbfleisch and Prentice (1973).
    alpha : float, default 0
        Gives the binomial form's jumps the prior x⁻¹(1 - x)^(α - 1) of Kim and Lee's section 5, which adds α people
        at the baseline to every risk set. Only "binomial" uses it.
    remedy : bool, default True
        Where the posterior is improper and the prior of Kim and Lee's section 5 mends it, return that instead, with
        ``improper`` set.
    event_value : object or list, optional
        The value or values of `event` that mark the event. By default `event_coding` guesses.
    categorical : sequence of column names, optional
        Number columns to treat as categories.
    reference : mapping, optional
        The reference level of a categorical covariate. By default it is the first.
    draws : int, default 4000
        The number of draws of β.
    rng : int or numpy.random.Generator, optional
        The seed.

    Returns
    -------
    CoxFit

    Raises
    ------
    ImproperPosterior
        If the posterior is improper and has no remedy.

    References
    ----------
    Kim and Lee (2003), sections 2 and 5. Hjort (1991), section 8F.

    Examples
    --------
    >>> table = bl.load_example("leukemia")
    >>> fit = bl.cox(table, time="weeks", event="relapse", covariates=["treatment"])
    >>> np.round(fit.coefficients["treatment: placebo vs 6-MP"].interval(0.9), 2).tolist()
    [1.02, 2.44]
    """
    check_choice(method, "The method", COX_METHODS)
    check_choice(coding, "The coding", COX_CODINGS)
    if coding == "risk_set" and method in COX_PRIOR_METHODS:
        raise InputError("A prior on the baseline needs a fixed baseline. Put it at the covariate means, or at zero.")
    check_prior(prior)
    unused: Notes = () if prior is None or method in COX_PRIOR_METHODS else (unused_prior(method),)
    alpha = check_number(alpha, "α", at_least=0)
    if alpha > MAX_WEIGHT:
        raise InputError(f"α must lie between 0 and {MAX_WEIGHT:,.0f}, not {alpha:g}.")
    if alpha and method != "binomial":
        alpha, unused = 0.0, (*unused, info("unused_argument", f"The method {quoted(method)} doesn't use α."))
    if alpha and coding == "risk_set":
        raise InputError("α adds people at a fixed baseline. Put the baseline at the covariate means, or at zero.")
    draws, prior = check_draws(draws), prior if method in COX_PRIOR_METHODS else None
    at_zero = coding == "as_entered" and method != "poisson"
    design: dict[str, Any] = {"entry": entry, "strata": strata, "interactions": interactions, "within": not at_zero}
    data = cox_data(frame, time, event, covariates, event_value, categorical, reference, **design)
    belief = _coefficient_prior(data, prior_mean, None if method in CLASSICAL else prior_sd)
    steps = make_steps(data.risk_sets, prior, knots=_KNOTS, tail=False)
    if data.risk_sets.event_count == 0 and not (len(steps) and belief.precision.all()):
        raise InputError(
            f"There are no events: all {len(data.z):,} times are censored. Check which value marks the event. Without "
            "events only a proper prior gives an answer: the Beta process with c(t) above 0 and a normal prior on β."
        )
    origin = -data.centre / data.scale if at_zero else np.zeros(data.centre.size)
    exact = coding == "risk_set" and method != "poisson"
    marginal = Marginal(data, steps, belief, origin, poisson=method == "poisson", alpha=alpha, exact=exact)
    with watching(None):
        marginal, notes = _checked(method, marginal)
    notes += unused
    if method in CLASSICAL:
        return _classical(method, data, maximise(data, belief, efron=method == "efron"), draws, notes)
    if method == "auto":
        method = "poisson" if marginal.poisson else "binomial"

    with watching(None):
        start, doubts = _starting_peak(marginal)
    remedy_note, notes = None, notes + doubts
    try:
        coefficients, health = _posterior(marginal, start, draws, rng)
    except EndlessTail as tail:
        if alpha >= 1:
            raise no_finite_estimate(data, tail.direction) from None
        marginal, remedy_note = (
            replace(marginal, alpha=1.0, exact=False),
            _remedy_note(marginal, tail.direction, remedy),
        )
        notes += (remedy_note,)
        try:
            coefficients, health = _posterior(marginal, start, draws, rng)
        except EndlessTail as again:
            raise no_finite_estimate(data, again.direction) from None
    if health is not None and health.draws > draws:
        text = f"The first {draws:,} draws had poor weights, so {health.draws:,} were made from a better proposal."
        notes += (info("proposal_refitted", text),)
    if health is not None and not health.good:
        notes += (warning("poor_weights", f"{health.verdict} Remove covariates, or use a normal prior on β."),)
    named = {name: column.noting(*notes) for name, column in zip(data.design.names, coefficients, strict=True)}
    return CoxFit(method, named, remedy_note, health, notes, data, marginal, prior)


def _coefficient_prior(data: CoxData, mean: Any, sd: Any) -> CoefficientPrior:
    names = data.design.names
    if sd is None:
        return CoefficientPrior.flat(len(names))

    def each(setting: Any, label: str, default: float, above: float) -> Floats:
        if not isinstance(setting, Mapping):
            return np.full(len(names), check_number(setting, label, above=above))
        for name in setting.keys() - set(names):
            raise InputError(
                f"There is no coefficient {quoted(name)}. The coefficients are {listed(map(quoted, names), 60)}."
            )
        return np.array([check_number(setting[n], label, above=above) if n in setting else default for n in names])

    spread = each(sd, "The prior standard deviation of β", math.inf, 0) * data.scale
    return CoefficientPrior(each(mean, "The prior mean of β", 0, -math.inf) * data.scale, spread.clip(1e-9) ** -2.0)


def _checked(method: str, marginal: Marginal) -> tuple[Marginal, Notes]:
    """The posterior, which for "auto" is chosen here, and all that can be said of it before it is computed."""
    data, peak = marginal.data, None
    notes = data.notes + event_notes(data)
    try:
        peak = ExactPeak.of(data) if data.risk_sets.event_count else None
    except ImproperPosterior as error:
        if marginal.prior.precision.any():
            which = listed(map(quoted, error.columns))
            text = f"The data alone give no finite estimate for {which}, so the prior on β sets its size."
            notes += (warning("separation", text),)
    if peak is not None:
        notes += model_notes(peak, marginal.prior)
    if method == "auto":
        marginal, why = choose_form(marginal, peak)
        return marginal, (*notes, why)
    return marginal, notes + (() if peak is None else bias_notes(method, marginal, peak))


def _classical(method: str, data: CoxData, peak: Peak, draws: int, notes: Notes) -> CoxFit:
    estimates, errors = peak.beta / data.scale, np.sqrt(np.diag(peak.covariance)) / data.scale
    coefficients = {
        name: FormulaDraws.of(Normal(estimate, error), draws, estimate=estimate, notes=notes)
        for name, estimate, error in zip(data.design.names, estimates.tolist(), errors.tolist(), strict=True)
    }
    return CoxFit(method, coefficients, None, None, notes, data)


def _starting_peak(marginal: Marginal) -> tuple[Peak, Notes]:
    """The peak of the nearest partial likelihood, which is also where separation shows."""
    data = marginal.data
    try:
        return maximise(data, marginal.prior, efron=not marginal.poisson), ()
    except ImproperPosterior as error:
        if marginal.stretches[0].size == 0 and not marginal.alpha:
            raise
        # A prior on the baseline says how many events to expect, which can bound β where their order can't.
        support = "α" if marginal.alpha else "c(t) and the guess"
        gentle = replace(marginal.prior, precision=np.maximum(marginal.prior.precision, 0.25))
        text = (
            f"The order of the events gives no finite estimate for {listed(map(quoted, error.columns))}. Only the "
            f"prior on the baseline hazard bounds it, so the answer leans heavily on {support}."
        )
        return maximise(data, gentle, efron=True), (warning("separation", text),)


def _posterior(marginal: Marginal, start: Peak, draws: int, rng: Seed) -> tuple[list[Draws], WeightHealth | None]:
    if not marginal.poisson:
        with watching(None):
            ray = rising_ray(marginal, start.beta)
        if ray is not None and not _held_by_prior(marginal, ray):
            raise EndlessTail(ray)
    if start.beta.size == 1:
        return [FormulaDraws.of(tabulate(marginal, start), draws)], None
    sample = importance_sample(marginal, start, draws, rng)
    columns = (sample.points / marginal.data.scale).T.copy()
    return [Draws(column, log_weights=sample.log_weights) for column in columns], sample.health


def _held_by_prior(marginal: Marginal, ray: Floats) -> bool:
    """Under a normal prior a rising likelihood still moves the peak out, by its slope times the prior variance."""
    if not marginal.prior.precision.all():
        return False
    loss, gain = tail_slopes(marginal, ray[None])
    distance = (gain[0] - loss[0]) / (marginal.prior.precision @ ray**2)
    return bool(distance * np.ptp(marginal.data.z @ ray) < _HELD)


def _remedy_note(marginal: Marginal, direction: Floats, remedy: bool) -> Note:
    if marginal.poisson:
        raise no_finite_estimate(marginal.data, direction) from None
    names = culprits(marginal.data, direction)
    fault = f"This posterior is improper: it doesn't fall as β for {listed(map(quoted, names))} runs off."
    if marginal.prior.precision.all():
        fault = (
            f"The likelihood keeps rising as β for {listed(map(quoted, names))} runs off, so its posterior would "
            "sit wherever the prior on β stops it."
        )
    if not remedy:
        raise ImproperPosterior(f"{fault} Allow the remedy with α = 1, or use the Poisson form.", names) from None
    return warning(
        "improper_posterior",
        f"{fault} Shown in its place is the remedy of Kim and Lee (2003), section 5, with α = 1, which adds one "
        "person at the baseline to every risk set.",
    )
