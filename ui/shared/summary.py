"""Results as rows: the table of estimates and intervals, and what a page hands to its exports."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median_high, median_low

from engine import Draws, Interval, Note
from engine.core import as_notes
from ui.runtime import markup
from ui.runtime.jobs import run, run_all
from ui.runtime.recipe import Recipe, T
from ui.runtime.visit import this_run

from . import digits, text
from .looks import Look

KINDS = {
    "equal_tailed": "Equal-tailed",
    "hpd": "Highest density",
    "interpolated": "Interpolated between jumps",
    "reflected": "Reflected",
    "bca": "BCa",
    "studentized": "Studentized",
}


@dataclass(frozen=True, eq=False)
class Row:
    """One distribution, with the interval that is read from it."""

    look: Look
    recipe: Recipe[Draws]
    draws: Draws
    interval: Interval
    level: float
    kind: str = "equal_tailed"
    quantity: str = ""  # where a page has several
    side: str = "both"

    @property
    def label(self) -> str:
        return " · ".join(part for part in (self.quantity, self.look.title) if part)

    @property
    def centre(self) -> float:
        """The point that the interval is about."""
        about_estimate = self.kind in ("bca", "reflected", "studentized")
        return self.draws.estimate if about_estimate and self.draws.estimate is not None else self.draws.median

    @property
    def floor(self) -> float:
        """The finest difference worth showing."""
        width = self.interval.high - self.interval.low
        return min(self.draws.sd, width) / 100 if math.isfinite(width) else 0.0

    def between(self) -> str:
        """The limits, to follow the word "between"."""
        return self.limits().replace(" to ", " and ")

    def limits(self, beyond: str = "not reached") -> str:
        errors = [max(error, self.floor) for error in (self.interval.low_error, self.interval.high_error)]
        if max(errors) < 10 * min(errors):  # limits that are about as sure as each other get the same digits
            errors = [max(errors)] * 2
        ends = zip(self.interval, errors, strict=True)
        return " to ".join(digits.number(end, error, beyond=beyond) for end, error in ends)


def rows(
    results: Sequence[tuple[Look, Recipe[Draws]]],
    level: float,
    kind: str = "equal_tailed",
    quantity: str = "",
    side: str = "both",
    *,
    light: bool = False,
) -> list[Row]:
    """Run the recipes as one job; see `run_all`."""
    draws = run_all([recipe for _, recipe in results], light=light)
    intervals = run_all([recipe.interval(level, kind, side=side) for _, recipe in results])
    return [
        Row(look, recipe, found, interval, level, kind, quantity, side)
        for (look, recipe), found, interval in zip(results, draws, intervals, strict=True)
    ]


def keep(label: str, recipe: Recipe[T]) -> T:
    """Run a recipe for some other number that the page shows, and put it in the script and the summary file."""
    value = run(recipe)
    this_run().values[label] = (recipe, value)
    return value


def keep_rows(shown: Sequence[Row]) -> None:
    """Put rows in the exports without showing their table."""
    this_run().rows.update({row.label: row for row in shown})


def table(shown: Sequence[Row], *, first: str = "Method", beyond: str = "not reached") -> None:
    """The table, which also puts its rows in the exports. `beyond` stands for an infinite value."""
    keep_rows(shown)
    level = digits.level_name(shown[0].level)
    text.table(
        [first, "Mean", "Median", "Sd", f"{level} from", f"{level} to"],
        [_cells(row, unit, beyond) for row, unit in zip(shown, _last_digits(shown), strict=True)],
        footer="± is the Monte Carlo error: about how far a figure would move with new draws.",
        minor=(1, 3),
    )


def _last_digits(shown: Sequence[Row]) -> list[float]:
    """What each row's last digit is worth. Rows of one quantity share it, unless their scales are far apart."""

    def place(row: Row) -> int | None:
        errors = (row.draws.mean_error, row.draws.median_error, row.interval.low_error, row.interval.high_error)
        sizes = [size for error in errors if 0 < (size := max(error, row.floor)) < math.inf]
        return math.floor(math.log10(median_high(sizes))) if sizes else None

    def shared(row: Row) -> float:
        others = [found for other in shown if other.quantity == row.quantity and (found := places[other]) is not None]
        if not others:
            return 0.0
        usual, own = median_low(others), places[row]
        return 10.0 ** (usual if own is None or abs(own - usual) <= 1 else own)

    places = {row: place(row) for row in shown}
    return [shared(row) for row in shown]


def _cells(row: Row, unit: float, beyond: str) -> list[str]:
    draws, interval = row.draws, row.interval
    figures = (
        (draws.mean if math.isfinite(draws.mean) else math.inf, draws.mean_error, "undetermined"),
        (draws.median, draws.median_error, beyond),
        (draws.sd, draws.sd_error, "undetermined"),
        (interval.low, interval.low_error, "no limit" if row.side == "upper" else beyond),
        (interval.high, interval.high_error, "no limit" if row.side == "lower" else beyond),
    )
    cells = (digits.with_error(value, error, unit=unit, beyond=words) for value, error, words in figures)
    return [swatched(row.look, row.label), *cells]


def swatched(look: Look, label: str) -> markup.Markup:
    """A table's cell that opens with the method's colour."""
    return markup.Markup(f'<span class="bl-swatch" style="background:{look.colour}"></span>{markup.escape(label)}')


def notes(shown: Sequence[Row], *more: Sequence[str]) -> None:
    """The notes of the rows, and `more` about the data or the prior, whose warnings go to the top of the page.

    The warnings of the row that leads are already there; the rivals' stay here. A note that few rows share is put
    under their names.
    """
    holders: dict[Note, list[str]] = {}
    for row in shown:
        for note in dict.fromkeys(as_notes((*row.draws.notes, *row.interval.notes))):
            holders.setdefault(note, []).append(row.label)
    given = this_run().noted.union(*more)
    own = [
        note if len(who) > len(shown) / 2 else note.about(", ".join(who))
        for note, who in holders.items()
        if note not in given
    ]
    text.notes(*more, this_run().data_notes, here=own)


def probability(row: Row, threshold: float, label: str) -> str:
    """P(θ > threshold) in words, kept for the exports under the label."""
    share = keep(label, row.recipe.prob_above(threshold))
    return digits.percent(share, row.draws.prob_above_error(threshold))
