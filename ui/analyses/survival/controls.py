"""The groups that the answer compares, the scheme for the curves, and how a prior divides among causes."""

from collections.abc import Sequence
from typing import Any

from engine.lifetimes import CURVE_PRIOR_METHODS
from ui.runtime import settings
from ui.shared import text
from ui.shared.lifetimes.causes import Causes
from ui.shared.lifetimes.hazard_prior import HazardPrior
from ui.shared.lifetimes.method_looks import INCIDENCE, SCHEMES
from ui.shared.lifetimes.outcome import Outcome, likely_control


def choose_pair(levels: Sequence[Any], column: Any) -> tuple[Any, Any]:
    """A group that is named like a control starts as the one compared with."""
    control = likely_control(levels)
    start = next(level for level in levels if level != control)
    first = settings.choice("first", "Compare group", levels, start, basis=column)
    return first, settings.choice(
        "second", "with group", [one for one in levels if one != first], control, basis=column
    )


def choose_test_strata(outcome: Outcome, group: Any) -> Any:
    about = "The test then compares the groups only within each value, such as a centre. The curves stay as they are."
    label, used = "Strata of the log-rank test", [*outcome.columns, group]
    return outcome.data.column("teststrata", label, "strata", optional=True, exclude=used, help=about)


def choose_scheme(outcome: Outcome, prior: HazardPrior) -> str:
    id, schemes, plain = ("incidence", INCIDENCE, "mid_p") if outcome.causes else ("scheme", SCHEMES, "beta_product")
    titles, usual = {id: look.title for id, look in schemes.items()}, "beta_process" if prior.counts else plain
    scheme = settings.choice(id, "Scheme for the curves", titles, usual, of_data=True, was="beta_process")
    if prior.counts and scheme not in CURVE_PRIOR_METHODS:
        text.hint("This scheme uses no prior, so nor does the answer. The prior still counts in the tabs.")
    return scheme


def choose_shares(causes: Causes) -> dict[Any, float] | None:
    """How the prior's guess divides among the causes; None for equally."""
    about = "The guess is for the first event of any cause. The other causes share the rest equally."
    equal = round(1 / len(causes.names), 2)
    share = settings.slider(
        "causeshare", "This cause's share of the guess", 0.01, 0.99, equal, 0.01, of_data=True, help=about
    )
    rest = dict.fromkeys(causes.competing, round((1 - share) / len(causes.competing), 6))
    return None if share == equal else {causes.chosen[0]: share} | rest
