"""A histogram of z-values: its polynomial fits, the false discovery rate, and the choice of degree."""

from collections.abc import Callable
from typing import Any

import numpy as np

from engine import InputError, PolynomialCounts
from ui.runtime.jobs import run
from ui.runtime.recipe import Recipe, bl, named
from ui.shared import digits, looks, summary, text
from ui.shared.charts.chart import Chart
from ui.shared.parametric.result import BAYES, BOOTSTRAP, ReweightedRows
from ui.shared.precision import Precision

_DEGREES = range(2, 9)
_NONPARAMETRIC = looks.series(2, "Nonparametric bootstrap")
_SHARES = {"bootstrap": BOOTSTRAP.titled("Bootstrap"), "bayes": BAYES, "nonparametric": _NONPARAMETRIC}


def histogram(model: PolynomialCounts, at: float) -> None:
    alt = (
        f"Histogram of {model.counts.sum():,.0f} z-values in {len(model.counts)} bins, with the fit of degree "
        f"{model.degree} (deviance {model.deviance:.1f}) and the standard normal curve."
    )
    chart = Chart("histogram", alt, x_title="z", y_title="Count", height=400)
    beyond = model.centres >= at - 1e-9 if at >= 0 else model.centres <= at + 1e-9
    width = 0.94 * model.bin_width
    chart.bars(model.centres[~beyond], model.counts[~beyond], looks.DATA, opacity=0.35, width=width, legend=False)
    chart.bars(model.centres[beyond], model.counts[beyond], looks.series(1, "Beyond z"), width=width, legend=False)
    chart.line(model.centres, model.fitted, BAYES.titled(f"Degree {model.degree}"))
    chart.line(model.centres, model.null_counts, looks.PRIOR.titled("If all were null"), width=2)
    chart.rule(looks.Look("", looks.VERMILION), x=at)
    chart.annotate(at, 0.9 * model.counts.max(), f"z = {at:g}", xanchor="left" if at >= 0 else "right")
    chart.show()


def _fittable(of_degree: Callable[[int], Recipe[PolynomialCounts]]) -> dict[int, Recipe[PolynomialCounts]]:
    """The degrees up to the first that the counts can't support."""
    models = {}
    for degree in _DEGREES:
        try:
            run(of_degree(degree))
        except InputError as error:
            text.notes([f"Degrees from {degree} up are left out. {error}"])
            break
        models[degree] = of_degree(degree)
    return models


def fits(of_degree: Callable[[int], Recipe[PolynomialCounts]]) -> None:
    models = _fittable(of_degree)
    deviances = [summary.keep(f"Deviance, degree {degree}", model.deviance) for degree, model in models.items()]
    aics = {degree: summary.keep(f"AIC, degree {degree}", model.aic) for degree, model in models.items()}
    text.table(
        ["Degree", *models],
        [["Deviance", *(f"{value:,.1f}" for value in deviances)], ["AIC", *(f"{aic:,.1f}" for aic in aics.values())]],
        footer=f"AIC, the deviance plus twice the number of coefficients, is least at degree "
        f"{min(aics, key=aics.__getitem__, default=2)}. The next tab asks how firm that choice is.",
    )


def choice(
    of_degree: Callable[[int], Recipe[PolynomialCounts]], precision: Precision, weighting: dict[str, Any]
) -> None:
    degrees = list(_fittable(of_degree))
    proposal = {"proposal": weighting["proposal"]} if "proposal" in weighting else {}
    recipe = bl.choose_degree(of_degree(_DEGREES[0]), degrees, **precision.sampling, **proposal)
    recipe = named("choice", recipe)
    found, lines = run(recipe), []
    for index, row in found.table.iterrows():
        kept = {
            column: summary.keep(f"Degree {row.degree:g}: {column}", recipe.table[column][index])
            for column in ("deviance", "aic", *_SHARES, "bayes_se")
        }
        shares = [digits.with_error(100 * kept[id], 100 * row[f"{id}_error"], floor=1) for id in _SHARES]
        fit = [f"{kept['deviance']:,.1f}", f"{kept['aic']:,.1f}"]
        name = f"{row.degree:g}{' (least AIC)' if row.degree == found.best else ''}"
        lines.append([name, *fit, *shares[:2], f"{100 * kept['bayes_se']:.0f}", shares[2]])
    text.table(
        ["Degree", "Deviance", "AIC", "Bootstrap %", "Bayes %", "se of Bayes %", "Nonparametric %"],
        lines,
        footer=f"How often AIC picks each degree: in replications from degree {degrees[-1]}, under Jeffreys' weights, "
        "and in resamples of the z-values themselves, which favour no model. ± is the Monte Carlo error; se, from "
        "bootstrap after bootstrap, is how much Bayes % would vary over new data.",
    )
    best = found.table.set_index("degree").loc[found.best]
    verdict = (
        f"AIC picks degree {found.best}, but Bayes gives that choice {100 * best.bayes:.0f}%, give or take "
        f"{100 * best.bayes_se:.0f} points over new data."
    ).replace(", but", ", and" if best.bayes > 0.8 else ", but")
    text.say(verdict)
    chart = Chart("choice", verdict, x_title="Degree", y_title="Picked by AIC (%)", height=300)
    for offset, (id, look) in enumerate(_SHARES.items(), -1):
        x, percent = found.table["degree"] + 0.2 * offset, 100 * found.table[id]
        chart.segments(x, 0, x, percent, look, width=3, legend=False)
        chart.points(x, percent, look, size=11)
    chart.axis("x", tickvals=degrees)
    chart.show()
    text.notes([note.about("Model choice") for note in found.notes if note not in run(of_degree(degrees[-1])).notes])


def fdr_curve(shown: ReweightedRows) -> None:
    found, level = run(shown.recipe.fdr_curve(level=shown.bayes.level)), digits.level_name(shown.bayes.level)
    alt = f"The false discovery rate at each z, with its pointwise {level} Bayes band."
    chart = Chart("fdr", alt, x_title="z", y_title="False discovery rate beyond z")
    assert found.bootstrap is not None
    chart.band(found.x, found.bayes.low, found.bayes.high, BAYES.titled(f"Bayes {level}"), opacity=0.3)
    edges = np.r_[found.x, np.nan, found.x], np.r_[found.bootstrap.low, np.nan, found.bootstrap.high]
    chart.line(*edges, BOOTSTRAP.titled(f"Raw bootstrap {level}"), width=1)
    chart.line(found.x, found.estimate, BAYES.titled("Estimate"), width=2)
    chart.axis("y", range=[0, 1.1])
    chart.show()
    text.caption(
        "The chance that a case further out than z is null. It takes nearly all cases to be null and standard "
        "normal, so it errs on the high side; it is capped at 1."
    )
