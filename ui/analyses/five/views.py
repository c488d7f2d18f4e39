"""The words and the second view of the Five statisticians page."""

import math
from collections.abc import Sequence

import numpy as np

from engine.studies import SIZES, agreement, largest_gap
from ui.runtime.jobs import run
from ui.runtime.recipe import bl, private
from ui.shared import digits, looks, text
from ui.shared.charts.chart import Chart
from ui.shared.data import Data
from ui.shared.dirichlet_prior import ChosenPrior
from ui.shared.precision import Precision
from ui.shared.statistic import ChosenSample
from ui.shared.summary import Row

_WHO = {
    "exact": "Puts a Dirichlet prior, worth a observations from F0, on the population and finds the true posterior.",
    "hjort": "Resamples n + a points from a mixture of the data and F0: a bootstrap that listens to the prior.",
    "rubin": "Gives the data smooth random weights: the exact posterior when the prior is worth nothing (a = 0).",
    "efron": "Resamples n points from the data, with replacement: the ordinary bootstrap.",
    "delta": "Draws nothing: takes a normal curve about the estimate, with its textbook standard error.",
}
_NO_PRIOR = "no prior, so that Exact Bayes is Rubin's bootstrap and Hjort's is Efron's"
_GROWTH = {"fixed": "a stays fixed", "root_n": "a grows as √n", "n": "a grows as n"}
_CLOSE, _APART = 0.35, 1.0  # standard errors


def introduce() -> None:
    text.table(["Statistician", "What they do"], [(looks.METHODS[id].title, who) for id, who in _WHO.items()], words=2)


def read(rows: Sequence[Row], sample: ChosenSample, prior: ChosenPrior) -> None:
    n, ends = len(sample.values), {"both": (0, 1), "lower": (0,), "upper": (1,)}[rows[0].side]
    limits = [[row.interval[end] for end in ends] for row in rows]
    gap = largest_gap(limits, rows[-1].draws.sd or rows[-2].draws.sd) if np.isfinite(limits).all() else math.nan
    if math.isnan(gap):
        return
    verdict = "nearly agree" if gap < _CLOSE else "differ somewhat" if gap < _APART else "disagree"
    weight = f"a prior that carries {digits.prior_share(prior.a, n)} of the weight" if prior.a else _NO_PRIOR
    text.say(
        f"The five {verdict}: their limits differ by up to {gap:.1f} standard errors, with n = {n:,} and {weight}."
    )


def growth(data: Data, sample: ChosenSample, prior: ChosenPrior, precision: Precision) -> None:
    if sample.design.refuses("This view takes"):
        return
    if not prior.a:
        text.say("This view shows a prior giving way as n grows. Raise the prior sample size a to see it.")
        return
    whole = data.population if data.population and data.frame.shape[1] == 1 else None
    found = run(
        private(agreement)(
            whole or sample.x,
            sample.statistic.argument,
            bl.DirichletPrior(a=prior.a, base=prior.guess.base),
            level=precision.level,
            rng=precision.seed,
        )
    )
    ends = "; ".join(f"{_GROWTH[id]}: {gaps[0]:.1f} to {gaps[-1]:.1f}" for id, gaps in found.gaps.items())
    alt = f"Largest disagreement, in standard errors, as n goes from {SIZES[0]} to {SIZES[-1]}. {ends}."
    chart = Chart("disagreement", alt, x_title="Sample size n", y_title="Largest disagreement (standard errors)")
    chart.band(found.sizes, 0, found.noise, looks.DATA.titled("Monte Carlo noise floor"), opacity=0.3)
    for index, (id, gaps) in enumerate(found.gaps.items()):
        look = looks.series(index, _GROWTH[id])
        chart.line(found.sizes, gaps, look, mode="lines+markers", marker={"symbol": look.symbol, "size": 8})
    chart.axis("x", type="log", tickvals=list(SIZES))
    chart.axis("y", rangemode="tozero")
    chart.show()
    origin = "the population" if whole else "the data, taken as the population"
    text.caption(
        f"The widest gap between the five at either limit, averaged over samples from {origin}. Every curve starts "
        f"from a = {prior.a:g} at n = {SIZES[0]}. If a stays fixed the five come to agree; if it grows as n the "
        "prior never gives way. Gaps within the grey area are no larger than those between reruns of one method."
    )
