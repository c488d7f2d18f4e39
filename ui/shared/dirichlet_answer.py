"""What the pages of Hjort's five methods lead with: the interval that covers best, or with a prior the posterior."""

from collections.abc import Iterable, Sequence
from typing import Any

from engine import Estimate
from ui.runtime import messages, settings
from ui.runtime.jobs import run
from ui.runtime.recipe import Recipe, bl

from . import answer, digits, looks, text
from .answer import Answer
from .design import ChosenDesign
from .dirichlet_prior import ChosenPrior, offer_to_drop
from .precision import Precision
from .statistic import ChosenStatistic
from .summary import Row

UNBOUNDED = "unbounded"
STUDENTIZED = looks.Look("Studentized", looks.SKY, "dashdot", "star-triangle-up")
_SIDES = {"both": "Both limits", "lower": "A lower limit only", "upper": "An upper limit only"}
RIVALS = (
    "For comparison, the exact posterior and the bootstraps of Hjort (1991), Rubin (1981) and Efron (1979) were "
    "drawn, and the delta method's normal approximation was taken."
)


def choose_side() -> str:
    return settings.choice("side", "Limits", _SIDES, shared=True, help="One limit says “at least” or “at most”.")


def limits_of(row: Row) -> str:
    """To follow "is" or "puts it"."""
    limits = digits.supported(row.centre, row.interval, beyond=UNBOUNDED, side=row.side)[1]
    return {"both": "in the range", "lower": "at or above", "upper": "at or below"}[row.side] + f" {limits}"


def estimate_of(
    x: Recipe[Any], statistic: ChosenStatistic, precision: Precision, side: str = "both", **design: Any
) -> Recipe[Estimate]:
    return bl.estimate(x, statistic.argument, **design, level=precision.level, side=side, **precision.sampling)


def lead(
    quantity: str,
    posterior: Row,
    plain: Recipe[Estimate],
    priors: Sequence[tuple[ChosenPrior, int]],
    *,
    unit: str = "",
    notes: Iterable[str] = (),
    rivals: str = RIVALS,
    design: ChosenDesign | None = None,
    reading: str = "",
) -> Answer | None:
    """`priors` come with their samples' sizes. Gives the answer for the figure, unless it is the posterior's row."""
    used = [(prior, n) for prior, n in priors if prior.a]
    sizes = " and ".join(f"{n:,}" for _, n in priors)
    opening = f"The {quantity} was estimated from {sizes} observations."
    limits = f"{digits.level_name(posterior.level)} {{}} {'interval' if posterior.side == 'both' else 'limit'}"
    draws = f"Each simulation took up to {posterior.draws.values.size:,} draws."
    if not used:
        found = run(plain)
        if design:
            opening, reading = f"{opening} {design.methods}", f"{reading} With {design.words}, and no prior.".strip()
        answer.methods(
            f"{opening} No prior was used. The {limits.format('confidence')} is by "
            f"{found.method_title}. {rivals} {draws}"
        )
        shown = answer.from_estimate(plain, quantity, reading=reading, unit=unit, beyond=UNBOUNDED, side=posterior.side)
        text.notes(filter(messages.is_warning, notes))
        return shown

    offer_to_drop(*(prior for prior, _ in used))
    shares = " and ".join(dict.fromkeys(digits.prior_share(prior.a, n) for prior, n in priors))
    how = f"{posterior.look.title}: the posterior median, with a prior that carries {shares} of the weight."
    own = [note for prior, _ in used for note in prior.notes]
    answer.from_row(
        posterior, quantity, how=f"{how} {reading}".strip(), notes=(*own, *notes), unit=unit, beyond=UNBOUNDED
    )
    stated = "; ".join(prior.words if prior.a else "none" for prior, _ in priors)
    answer.methods(
        f"{opening} {'Each' if priors[1:] else 'The'} population had a Dirichlet process prior (Ferguson 1973), "
        f"{stated}. The answer is the posterior median and {limits.format('credible')}, by {posterior.look.title} "
        f"(Hjort 1991). {rivals} {draws}"
    )
    return None
