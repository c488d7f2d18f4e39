"""What the coverage lab shows of a study of intervals: the answer, the figure, the table and the running coverage."""

import math

from engine import StudyResult
from engine.core import listed
from engine.studies import IntervalStudy
from ui.runtime import markup
from ui.runtime.recipe import Recipe
from ui.shared import answer, digits, looks, summary, text
from ui.shared.lifetimes.method_looks import COX
from ui.shared.looks import Look

from . import figures

_OF_SAMPLES = looks.METHODS | {
    "bca": looks.BCA,
    "estimate": looks.ANSWER,
    "percentile": looks.METHODS["efron"],
    "textbook": Look("Textbook formula", looks.GREY, "dot", "star"),
    "studentized": Look("Studentized", looks.GREEN, "dash", "square-open"),
}


def _looks(found: StudyResult[IntervalStudy]) -> dict[str, Look]:
    known = COX if "breslow" in found.study.methods else _OF_SAMPLES
    return {method: known[method] for method in found.study.methods}


def show_coverage(
    recipe: Recipe[StudyResult[IntervalStudy]], found: StudyResult[IntervalStudy], quantity: str
) -> dict[str, str]:
    """Returns the further views that suit the study."""
    methods, rows = _looks(found), []
    _lead(found, methods, quantity)
    figures.stacked(found, methods, quantity).show()
    summary.keep("Coverage and width", recipe.table)
    for row in found.table.itertuples():
        look = methods[row.method]
        swatch = f'<span class="bl-swatch" style="background:{look.colour}"></span>'
        cells = [
            digits.with_error(100 * row.coverage, 100 * row.coverage_error, floor=0.1),
            *(digits.number(100 * share, 100 * row.coverage_error) for share in (row.too_low, row.too_high)),
            digits.with_error(row.width, row.width_error if row.intervals > 1 else 0)
            if row.width != math.inf
            else "no end",
            f"{row.intervals:,}",
        ]
        rows.append([markup.Markup(swatch + markup.escape(look.title)), *cells])
    header = ["Method", "Coverage %", "Too low %", "Too high %", "Mean width", "Intervals"]
    text.table(
        header,
        rows,
        footer=f"{figures.ERROR_WORDS} The figure shows the last {min(found.repeats, figures.SHOWN)} samples.",
    )
    if "estimate" in methods and not math.isnan(warned := found.table.set_index("method").at["estimate", "warned"]):
        text.caption(
            "“The answer” is the interval that the pages lead with when no prior is set. It came with a warning in "
            f"{warned:.0%} of these samples."
        )
    return {"running": "As samples accumulate"}


def _lead(found: StudyResult[IntervalStudy], methods: dict[str, Look], quantity: str) -> None:
    verdict, level = found.study.verdict(found.records), digits.level_name(found.study.level)
    opening = f"In {found.repeats:,} samples of {found.study.n:,}"
    if not verdict:
        answer.in_words(f"{opening}, no method gave an interval for the {quantity}. Raise n.")
        return
    shares = found.table.set_index("method")["coverage"].dropna()
    ends = (f"{share:.0%}" for share in (shares.min(), shares.max()))
    held = f"{opening}, the {level} intervals caught the {quantity} {' to '.join(dict.fromkeys(ends))} of the time"
    own = (
        f"The answer that other pages lead with caught it {shares['estimate']:.0%} of the time. "
        if "estimate" in shares
        else ""
    )
    faults = [
        f"{words} than stated for {listed(names)}"
        for side, words in (("low", "clearly lower"), ("high", "clearly higher"))
        if (names := [methods[method].title.replace("The ", "the ") for method in verdict if verdict[method] == side])
    ]
    none = f"No method is clearly off the stated {level}. More repeats would show smaller departures."
    answer.in_words(f"{held}.", how=own + (f"Coverage is {', and '.join(faults)}." if faults else none))


def show_running(found: StudyResult[IntervalStudy]) -> None:
    figures.running(found, _looks(found)).show()
    text.caption("At any one count, a method whose true coverage is as stated lies in the grey area 95 times in 100.")
