"""The words and the table of probabilities of the Two samples page."""

from collections.abc import Sequence

from ui.shared import digits, summary, text
from ui.shared.summary import Row

from .comparison import Comparison


def _above(row: Row, comparison: Comparison) -> str:
    return summary.probability(row, comparison.no_effect, f"{row.label}: P(above {comparison.no_effect:g})")


def _within(row: Row, negligible: tuple[float, float]) -> str:
    share = summary.keep(f"{row.label}: P(negligible)", row.recipe.prob_between(*negligible))
    return digits.percent(share, row.draws.prob_between_error(*negligible))


def _range_words(negligible: tuple[float, float]) -> str:
    return " to ".join(map(digits.number, negligible))


def read(row: Row, comparison: Comparison, negligible: tuple[float, float]) -> None:
    text.say(
        f"By {row.label}, the probability that the {comparison.quantity} is above {comparison.no_effect:g} is "
        f"{_above(row, comparison)}. "
        f"The probability that it is negligible ({_range_words(negligible)}) is {_within(row, negligible)}."
    )


def chances(rows: Sequence[Row], comparison: Comparison, negligible: tuple[float, float]) -> None:
    text.table(
        ["Method", f"Above {comparison.no_effect:g}", f"Negligible: {_range_words(negligible)}"],
        [(row.label, _above(row, comparison), _within(row, negligible)) for row in rows],
        footer="Set the negligible range in the sidebar. For Efron's bootstrap and the delta method these shares "
        "approximate the posterior probabilities; they are not p-values.",
    )
