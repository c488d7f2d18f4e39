"""The words and the further views of the page on a prior from the bootstrap."""

from collections.abc import Sequence

from engine.bootprior import BootstrapPrior, LikelihoodCheck
from ui.runtime.jobs import run
from ui.runtime.recipe import Recipe
from ui.shared import digits, summary, text
from ui.shared.summary import Row

from . import figures
from .controls import ChosenSplit


def read(posteriors: Sequence[Row], distance: float, split: ChosenSplit) -> None:
    answer = f"the {split.quantity} is between {posteriors[0].between()} ({digits.level_name(posteriors[0].level)})"
    if split.m == 0:
        text.say(f"With m = 0 the prior is flat, so this is the ordinary posterior: {answer}.")
        return
    opening = f"With {split.m:,} of the {split.n:,} rows bootstrapped into a prior,"
    if split.m == split.n:
        reflected = ", reflected" if split.method == "pivotal" else ""
        opening = f"With m = n no likelihood is left, and this is the smoothed bootstrap{reflected}:"
    text.say(
        f"{opening} {answer}. That posterior shares {100 * (1 - distance / 2):.0f}% of its probability with the "
        f"flat-prior one (L1 distance {distance:.2f})."
    )


def points(found: BootstrapPrior, split: ChosenSplit) -> None:
    chart, thinned = figures.points(found, split)
    chart.show()
    if split.average > 1:
        words = (
            f"Each of the {split.average} subsamples takes its own {split.m:,} rows. Each has its own likelihood too, "
            "so the main figure shows none: its prior and posterior are the averages."
        )
    elif split.subsample == "quantile":
        words = "The prior's rows are spread evenly through the sorted data, so they resemble the whole sample."
    else:
        words = "The prior's rows are picked at random. New draws picks others."
    text.caption(words + (" With this many rows, only some are drawn." if thinned else ""))


def check(recipe: Recipe[LikelihoodCheck]) -> None:
    found = run(recipe)
    summary.keep("Distances and their envelope", recipe.table)
    summary.keep("p-value of the likelihood check", recipe.p_value)
    (text.say if found.fits else text.warning)(found.verdict)
    figures.envelope(found.table, found.verdict).show()
    text.caption(
        "The distance of the posterior from the flat-prior one, with one subsample at each m. The more rows go into "
        "the prior, the less the assumed likelihood matters; if it is right, the posterior hardly moves. Of the "
        "samples simulated from the assumed model, 95% stay under the top of the grey area at every m."
    )
    text.notes(note for note in found.notes if note.kind != "lack_of_fit")
