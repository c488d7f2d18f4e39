"""The tabs that explain and check a reweighted result."""

from collections.abc import Mapping

import numpy as np
import streamlit as st

from engine import InputError, MultivariateNormal
from engine.parametric import ExponentialFamily
from ui.runtime import settings
from ui.runtime.jobs import run
from ui.runtime.recipe import named
from ui.shared import digits, looks, summary, text
from ui.shared.charts import binning
from ui.shared.charts.chart import Chart
from ui.shared.charts.overlay import histogram, sentence_case
from ui.shared.statistic import rounded

from .result import BAYES, ReweightedRows

TABS = {"difference": "Why they differ", "weights": "Weights", "prior": "Priors", "accuracy": "Accuracy"}
_EXTERNAL = {"bootstrap": "Bootstrap after bootstrap", "jackknife": "Jackknife"}
_PREDICTED = {"next": "One new observation", "mean": "Mean", "sd": "Sd", "min": "Smallest", "max": "Largest"}


def offered(titles: Mapping[str, str], shown: ReweightedRows) -> dict[str, str]:
    """Of these views, only prediction does without the bootstrap."""
    return {id: title for id, title in titles.items() if shown.result.has_bootstrap or id == "predictive"}


def show(view: str, shown: ReweightedRows) -> None:
    views = {"difference": difference, "weights": weights, "prior": priors, "accuracy": accuracy}
    try:
        (views | {"deviance": deviance, "predictive": predictive})[view](shown)
    except InputError as error:
        # The main result stands even when one view of it can't be had.
        text.warning(str(error))


def difference(shown: ReweightedRows) -> None:
    result, shift = shown.recipe, shown.recipe.difference
    lines = (
        ("Relative Bayesian difference", "How far Bayes moves the mean, in bootstrap sds", shift.value),
        ("Correlation of weights and quantity", "Whether the weights favour high or low values", shift.correlation),
        (
            "Variation of the weights, cv",
            "How uneven they are; correlation × cv is the first line",
            shift.cv,
        ),
        ("Bias correction z0", "BCa moves up if most replications fall below the estimate", result.z0),
        ("Acceleration a", "How fast the standard error grows with the quantity", result.acceleration),
    )
    rows = [(name, meaning, digits.number(summary.keep(name, recipe), 0.001)) for name, meaning, recipe in lines]
    text.table(["Figure", "Meaning", "Value"], rows, words=2)
    if shown.result.widened:
        text.caption("These come from the plain replications, whose weights are uneven, so they are rough.")


def weights(shown: ReweightedRows) -> None:
    profile = run(shown.recipe.weight_profile())
    alt = (
        f"Weights against the {shown.quantity}. From its lowest values to its highest, the mean Bayes weight goes "
        f"from {profile.bayes[0]:.2f} to {profile.bayes[-1]:.2f}, and the BCa weight from {profile.bca[0]:.2f} to "
        f"{profile.bca[-1]:.2f}."
    )
    chart = Chart("weights", alt, x_title=sentence_case(shown.quantity), y_title="Weight (1 is average)")
    chart.points(profile.values, profile.weights, BAYES.titled("Bayes weight of one replication"), size=4, opacity=0.3)
    chart.line(profile.centres, profile.bayes, BAYES.titled("Bayes, on average"))
    chart.line(profile.centres, profile.bca, looks.BCA, width=3)
    chart.rule(looks.DATA.titled("Raw bootstrap"), y=1)
    # A few huge weights would flatten everything else.
    top = 1.3 * max(np.quantile(profile.weights, 0.97), profile.bca.max(), np.quantile(profile.bayes, 0.9))
    chart.axis("y", range=[0, top])
    chart.show()
    off = f" The heaviest, {profile.weights.max():,.1f}, is off the chart." if profile.weights.max() > top else ""
    text.caption(
        f"The plain replications' weights. Where a curve is above 1, that method gives such values more probability "
        f"than the raw bootstrap does.{off}"
    )


def priors(shown: ReweightedRows) -> None:
    profile = run(shown.recipe.prior_profile())
    low, high = binning.window([row.draws for row in shown.rows])
    inside = (profile.values >= low) & (profile.values <= high)
    alt = f"The chosen prior, Jeffreys' prior and the prior that BCa implies, against the {shown.quantity}."
    chart = Chart("priors", alt, x_title=sentence_case(shown.quantity), y_title="Prior density (1 at the estimate)")
    middle = np.argmin(np.abs(profile.values - shown.result.estimate)) if profile.values.size else 0
    curves = {BAYES.titled("Chosen prior"): profile.chosen, looks.BCA.titled("Implied by BCa"): profile.bca}
    if not np.allclose(profile.chosen, profile.jeffreys):
        curves[looks.PRIOR.titled("Jeffreys")] = profile.jeffreys
    for look, curve in curves.items():
        # A prior that all but rules the estimate out can't be measured against its height there.
        unit = curve[middle] if curve.size and curve[middle] > 1e-4 else 1.0
        chart.line(profile.values[inside], curve[inside] / unit, look)
    chart.axis("y", rangemode="tozero")
    chart.show()
    several = shown.result.replications.model.dimension > 1
    path = " This model has several parameters: their joint density is followed as the quantity changes fastest."
    text.caption(f"The implied prior is the one under which Bayes would give BCa's answer.{path if several else ''}")


def accuracy(shown: ReweightedRows) -> None:
    row, level = shown.bayes, shown.bayes.level
    width = row.interval.high - row.interval.low
    scope: settings.Scope = {"of_data": True, "basis": shown.quantity}
    with st.container(width=260):
        above = settings.number("above", "Probability of a value above", rounded(shown.result.estimate, width), **scope)
    probability = summary.keep(f"P(above {above:g})", row.recipe.prob_above(above))
    figures = {
        "mean": ("Mean", row.draws.mean, row.draws.mean_error),
        "median": ("Median", row.draws.median, row.draws.median_error),
        "low": (f"{digits.level_name(level)} from", row.interval.low, row.interval.low_error),
        "high": (f"{digits.level_name(level)} to", row.interval.high, row.interval.high_error),
        "probability": (f"Probability above {above:g}", probability, row.draws.prob_above_error(above)),
    }
    lines = [[name, digits.number(value, error), _rough(error)] for name, value, error in figures.values()]
    header = ["Bayes estimate", "Value", "Monte Carlo error"]
    notes: list[str] = []
    for method, title in _EXTERNAL.items():
        errors = named(f"by_{method}", shown.recipe.external_accuracy(method, level=level, above=above))
        try:
            notes += run(errors).notes
        except InputError as error:
            notes.append(str(error))
            continue
        header.append(f"{title} se")
        for line, id in zip(lines, figures, strict=True):
            line.append(_rough(summary.keep(f"{line[0]}: {title.lower()} se", getattr(errors, id))))
    footer = (
        "The Monte Carlo error is internal: it shrinks with more draws. The standard errors (se) are external: they "
        "say how much the Bayes estimate would vary over new data, and only more data shrinks them."
    )
    text.table(header, lines, footer=footer)
    text.notes(notes)


def _rough(error: float) -> str:
    return digits.number(error, error / 10)


def deviance(shown: ReweightedRows) -> None:
    model = shown.result.replications.model
    if not isinstance(model, ExponentialFamily):
        text.caption("Fisher's correlation model is no exponential family, so it has no deviance difference.")
        return
    delta = run(shown.recipe.deviance_difference())
    gap = float(np.sqrt(np.mean((delta.exact - delta.cubic) ** 2)))
    alt = f"The deviance difference against its cubic approximation; they typically differ by {gap:.2g}."
    one = model.dimension == 1
    x_title = "Standardised replication Z" if one else "Cubic approximation, skewness · Z³/6"
    chart = Chart("deviance", alt, x_title=x_title, y_title="Deviance difference Δ")
    x = delta.z if one else delta.cubic
    order = np.argsort(x)
    chart.points(x, delta.exact, BAYES.titled("Replications"), size=5, opacity=0.5)
    chart.line(x[order], delta.cubic[order], looks.series(1, "Skewness · Z³/6"))
    # Both grow as a cube, so the outermost few would squeeze the rest into a dot.
    for axis, values in (("x", x), ("y", delta.exact)):
        chart.axis(axis, range=list(binning.window([], np.quantile(values, [0.01, 0.99]))))
    chart.show()
    text.caption(
        "Under Jeffreys' prior a replication's weight is exp(Δ). With more data the points close in on the line and "
        "Δ shrinks to 0, so that Bayes and the raw bootstrap merge."
    )


def predictive(shown: ReweightedRows) -> None:
    model, statistic, options = shown.result.replications.model, "next", {}
    whole = model.observed is not None and len(model.observed) > 1
    if whole:
        about = "One new observation, or a summary of a new data set as large as this one."
        statistic = settings.choice("predict", "Predict", _PREDICTED, style="buttons", help=about)
    if isinstance(model, MultivariateNormal) and len(model.columns) > 1:
        options["column"] = settings.choice("predicted", "Of column", model.columns)
    recipe = named("predicted", shown.recipe.predictive(statistic, **options))
    rows = summary.rows([(BAYES.titled("Posterior predictive"), recipe)], shown.bayes.level)
    words = "new observation" if statistic == "next" else f"{_PREDICTED[statistic].lower()} in a new data set"
    chart = histogram(rows[0], words if whole else "result of a new study of the same size", name="predictive")
    if (observed := rows[0].draws.estimate) is not None:
        chart.rule(looks.DATA.titled(f"In the data, {digits.number(observed)}"), x=observed)
        chart.axis("x", range=list(binning.window([rows[0].draws], [observed])))
    chart.show()
    summary.table(rows)
    if observed is not None:
        share = summary.probability(rows[0], observed, "Share of new data sets above the data")
        text.caption(f"The chance that a new data set exceeds this is {share}. Near 0% or 100%, doubt the model.")
