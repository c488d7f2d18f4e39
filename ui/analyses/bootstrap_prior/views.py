"""The words and the further views of the page on a prior from the bootstrap."""

from engine import NormalLocation
from engine.bootprior import BootstrapPrior, LikelihoodCheck
from ui.runtime.jobs import run
from ui.runtime.recipe import Recipe
from ui.shared import answer, digits, summary, text
from ui.shared.summary import Row

from . import figures
from .controls import ChosenSplit


def lead(posterior: Row, split: ChosenSplit, draws: int) -> None:
    model, level = run(split.model), digits.level_name(posterior.level)
    if split.m == 0:
        how = f"With m = 0 the prior is flat, so this is the ordinary posterior of the {model.title} model."
    elif split.m == split.n:
        reflected = ", reflected" if split.method == "pivotal" else ""
        how = f"With m = n no likelihood is left, and this is the smoothed bootstrap{reflected}."
    else:
        how = (
            f"The posterior median and interval, with {split.m:,} of the {split.n:,} rows bootstrapped into a prior "
            f"for the {model.title} likelihood of the rest."
        )
    # With every row in the prior, the assumed sd plays no part.
    unused = ("fitted_prior",) if split.m == split.n and isinstance(model, NormalLocation) else ()
    answer.from_row(posterior, split.quantity, how=how, notes=[n for n in split.notes if n.kind not in unused])
    ((name, value),) = vars(model).items()
    picked = "to match the data's quantiles" if split.subsample == "quantile" else "at random"
    averaged = f" The posteriors of {split.average} such subsamples were averaged." * (split.average > 1)
    prior = (
        f"Following Delicado (1994), {split.m:,} of the {split.n:,} rows were picked {picked} and bootstrapped "
        f"{draws:,} times. A Gaussian kernel estimate from the replications gave the prior, by the {split.method} "
        f"method, and the other rows gave the likelihood.{averaged}"
    )
    answer.methods(
        f"{prior if split.m else 'The prior was flat, the case m = 0 of Delicado (1994).'} The likelihood was the "
        f"{model.title} model with the {name} taken as {value:.12g}. The posterior of the {split.quantity} was "
        f"integrated on a grid, and its {level} interval is equal-tailed."
    )


def read(distance: float, split: ChosenSplit) -> None:
    if split.m:
        text.say(
            f"The posterior shares {100 * (1 - distance / 2):.0f}% of its probability with the flat-prior one "
            f"(L1 distance {distance:.2f}). The better the assumed likelihood, the closer the two."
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
