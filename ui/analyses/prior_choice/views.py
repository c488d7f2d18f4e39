"""The words and the further views of the Choosing the prior page."""

from dataclasses import replace
from typing import Any

from engine import InputError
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
_POWER_MEANS = {0: "Geometric mean", -1: "Harmonic mean", 2: "Root mean square"}
_CORRECTED = looks.BCA.titled("Hjort's, corrected")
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
        try:
            a, found = summary.keep(f"{title} of a", candidate.estimate(method).a), run(candidate.estimate(method))
        except InputError as error:
            lines.append((title, "none", str(error)))
            continue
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


def corrections(candidate: Candidate, precision: Precision) -> None:
    """Whatever prior is chosen, section 4 gives Hjort's bootstrap of g(∫f dF) that prior's exact moments."""
    x, prior = candidate.x, candidate.prior
    positive = run(x).min() > 0 and not (prior.a and run(prior.guess.base).cdf(0) > 1e-13)
    options = {p: title for p, title in _POWER_MEANS.items() if positive or p == 2}
    power = settings.choice("power", "Function of a mean", options, style="buttons")
    common: dict[str, Any] = {"statistic": bl.PowerMean(power), "prior": prior.recipe, **precision.sampling}
    results = [(looks.METHODS[method], bl.one_sample(x, method=method, **common)) for method in _TWINS]
    results.append((_CORRECTED, bl.one_sample(x, method="hjort", correction="bias_variance", **common)))
    try:
        rows = summary.rows(results, precision.level, quantity=options[power])
    except InputError as error:
        text.warning(str(error))
        return
    quantity = f"{options[power].lower()} of {candidate.column}"
    overlay([replace(row, quantity="") for row in rows], quantity, name="corrected", height=360).show()
    summary.table(rows)
    text.caption(
        "This is a function of a mean, whose exact posterior mean and variance are known. Hjort's draws of that mean "
        "are shifted and stretched to match, and then transformed. The change is largest when n + a is small."
        + ("" if positive else " The geometric and harmonic means need data and an F0 that are all above 0.")
    )
