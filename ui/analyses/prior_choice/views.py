"""The words and the further views of the Choosing the prior page."""

from dataclasses import replace

from engine.dirichlet import FITTED_SIZE_NOTE
from ui.runtime import settings
from ui.runtime.jobs import run
from ui.runtime.recipe import bl, named
from ui.shared import digits, looks, summary, text
from ui.shared.charts.overlay import overlay
from ui.shared.dirichlet_answer import limits_of
from ui.shared.precision import Precision
from ui.shared.summary import Row

from .controls import ESTIMATORS, Candidate
from .figures import size_words

FITTED_CURVE = "F0 comes from these same data, so the curve counts them twice. Set it from what you knew before."
_TWINS = {"exact": "rubin", "hjort": "efron"}
_MOST_TRAINING = 1000


def read(chosen: Row, without: Row, candidate: Candidate) -> None:
    a = candidate.prior.a
    if not a:
        text.say("With a = 0 the prior plays no part. The figure shows where raising a would move the answer.")
        return
    text.say(
        f"With a = {a:,.10g} the prior carries {digits.prior_share(a, candidate.n)} of the weight, and puts the "
        f"{candidate.quantity} {limits_of(chosen)} ({digits.level_name(chosen.level)}). With no prior, "
        f"as in Rubin's bootstrap, it is {limits_of(without)}."
    )


def estimates(candidate: Candidate) -> None:
    lines = []
    for method, title in ESTIMATORS.items():
        a, found = summary.keep(f"{title} of a", candidate.estimate(method).a), run(candidate.estimate(method))
        fitted = (FITTED_SIZE_NOTE,) if method == "moments" and candidate.prior.guess.fitted else ()
        lines.append((title, size_words(a), " ".join((found.explanation, *fitted, *found.notes))))
    text.table(["Method", "a", "What it means"], lines, words=3)


def training_split(candidate: Candidate, precision: Precision) -> None:
    if candidate.n < 3:
        text.caption("A training split needs at least three rows.")
        return
    most = min(candidate.n - 2, _MOST_TRAINING)
    size = settings.slider("training", "Points spent on the prior, a", 1, most, max(1, most // 4), of_data=True)
    split = named("split", bl.training_split(candidate.x, size, rng=precision.seed))
    statistic, settled = candidate.statistic.argument, precision.sampling
    rows = []
    for method, twin in _TWINS.items():
        on_rest = bl.one_sample(split.rest, statistic, method=method, prior=split.prior, **settled)
        on_all = bl.one_sample(candidate.x, statistic, method=twin, **settled)
        pair = summary.rows([(looks.METHODS[method], on_rest), (looks.METHODS[twin], on_all)], precision.level)
        rows += [replace(row, quantity=words) for row, words in zip(pair, ("Split", "All data"), strict=True)]
    overlay(rows, candidate.quantity, name="split", height=360).show()
    summary.table(rows)
    text.caption(
        f"Take {size:,} points at random as earlier data, so that a = {size:,} and F0 is their own distribution, and "
        f"update on the other {candidate.n - size:,}. Every point then has the same weight, wherever it went. So exact "
        "Bayes becomes Rubin's bootstrap of all the data, and Hjort's bootstrap becomes Efron's, for any split: they "
        "differ here only by Monte Carlo error."
    )
