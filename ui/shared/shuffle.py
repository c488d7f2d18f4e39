"""The randomisation test beside an interval: its p-value, and the shuffle as an animation."""

import base64
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine import InputError, RandomisationTest
from ui.runtime import widgets
from ui.runtime.jobs import run
from ui.runtime.recipe import Recipe, bl, key_of, named
from ui.runtime.visit import this_run

from . import answer, digits, looks, summary, text
from .charts import binning
from .charts.chart import Chart
from .design import ChosenDesign
from .precision import Precision
from .statistic import ChosenSample, ChosenStatistic

TAB = {"shuffle": "Shuffle test"}
_UNASKED_ROWS, _UNASKED_DRAWS = 2000, 10_000  # larger tests wait until their tab is opened
_ALTERNATIVES = {"both": "two-sided", "lower": "greater", "upper": "less"}
_NULLS = {
    "groups": ("the groups did not differ", "deals the values out to the two groups afresh"),
    "signs": ("the order within a pair did not matter", "swaps the two values of each pair, or not, by a coin"),
    "partners": ("the two were unrelated", "deals the second column's values out to the rows afresh"),
}
_SHUFFLES = looks.Look("Shuffled data", looks.GREY)


@dataclass(frozen=True)
class ShuffleTest:
    recipe: Recipe[RandomisationTest]
    names: tuple[str, str]  # of the two samples or columns
    quantity: str
    two_sided: bool
    obstacle: str  # why there is no test, if there is none


def beside_answer(
    samples: tuple[Recipe[Any], Recipe[Any]],
    names: tuple[str, str],
    statistic: ChosenStatistic,
    precision: Precision,
    *,
    paired: bool = False,
    side: str = "both",
    design: ChosenDesign,
    subject: Recipe[Any] | None = None,
) -> ShuffleTest:
    """Call it after the answer. The test can't honour a `design`. Pairs are matched by `subject`, if it is given."""
    alternative, draws = _ALTERNATIVES[side], min(precision.draws, _UNASKED_DRAWS)
    if subject is not None:
        pairs = bl.paired_sample(*samples, subject=subject)
        samples = pairs["x"], pairs["y"]
    recipe = named(
        "test",
        bl.randomisation_test(
            *samples, statistic.argument, paired=paired, alternative=alternative, draws=draws, rng=precision.seed
        ),
    )
    is_correlation = statistic.id == "correlation" and run(samples[0]).ndim == 1
    quantity = f"{statistic.name} of the differences" if paired else f"difference in the {statistic.name}"
    obstacle = f"Shuffling single rows would ignore {design.words}, so there is no test." if design else ""
    if not obstacle and sum(len(run(sample)) for sample in samples) <= _UNASKED_ROWS:
        try:
            found = run(recipe)
        except InputError as error:
            obstacle = str(error)
        else:
            doubts = " ".join(note for note in found.notes if note.kind in ("unequal_spread", "few_arrangements"))
            null, tails = "association" if is_correlation else "difference", "two" if side == "both" else "one"
            answer.beside(f"Randomisation test of no {null}, {tails}-sided: {_p(recipe)}. {doubts}")
            answer.methods("The p-value is from a randomisation test (Phipson and Smyth 2010), which uses no prior.")
    return ShuffleTest(recipe, names, statistic.name if is_correlation else quantity, side == "both", obstacle)


def of_correlation(sample: ChosenSample, precision: Precision, side: str) -> ShuffleTest | None:
    """For a one-sample page, on which no other statistic has a test."""
    if sample.statistic.id != "correlation":
        return None
    first, second = sample.columns
    samples, names = (sample.x[first], sample.x[second]), (str(first), str(second))
    return beside_answer(samples, names, sample.statistic, precision, side=side, design=sample.design)


def _p(recipe: Recipe[RandomisationTest]) -> str:
    p, found = summary.keep("p-value of the randomisation test", recipe.p_value), run(recipe)
    return "p < 0.001" if p < 0.001 else f"p = {digits.number(p, min(max(found.p_error, p / 50), p / 5, 0.01))}"


def show(test: ShuffleTest) -> None:
    if test.obstacle:
        return text.say(test.obstacle)
    found = run(test.recipe)
    (null, deals), count = _NULLS[found.shuffled], found.null.values.size
    among = f"all {count:,} arrangements" if found.exact else f"{count:,} shuffles"
    doubled = ", doubled to allow for either direction," * test.two_sided
    text.say(
        f"If {null}, any shuffle would be as likely as the data. Each {deals}. Among {among}, the share that go at "
        f"least as far as the data{doubled} gives {_p(test.recipe)}."
    )
    span = binning.window([found.null], [found.observed])
    if len(found.arrangements) and not this_run().offstage:
        widgets.mount("shuffle", _frames(test, found, span))
    else:
        alt = f"The {test.quantity} in shuffled data, and in the data: {digits.number(found.observed)}."
        chart = Chart("shuffles", alt, x_title=text.sentence_case(test.quantity), y_title="Density", height=300)
        edges, heights = binning.histogram(found.null, span, 50)
        chart.bars((edges[:-1] + edges[1:]) / 2, heights, _SHUFFLES, width=0.94 * float(edges[1] - edges[0]))
        chart.rule(looks.ANSWER.titled("The data"), x=found.observed)
        chart.axis("x", range=list(span))
        chart.show()
    text.notes(note for note in found.notes if note.kind != "paired_by_order")  # the page knows how it matched them


def _frames(test: ShuffleTest, found: RandomisationTest, span: binning.Window) -> dict[str, Any]:
    """The data's own arrangement comes first, then the shuffles."""
    values = np.r_[found.observed, found.null.values[: len(found.arrangements) - 1]]
    across, up = found.points.T if found.points.ndim > 1 else (found.points, found.points)
    reach = np.r_[across, -across] if found.shuffled == "signs" else across
    return {
        "key": key_of(test.recipe),
        "shuffled": found.shuffled,
        "names": test.names,
        "quantity": text.sentence_case(test.quantity),
        "across": across.tolist(),
        "up": up.tolist(),
        "acrossRange": binning.window([], [reach.min(), reach.max()]),
        "upRange": binning.window([], [up.min(), up.max()]),
        "arrangements": base64.b64encode(found.arrangements.astype("<i2").tobytes()).decode(),
        "values": [float(value) if np.isfinite(value) else None for value in values],
        "valueRange": span,
        "colours": [looks.BLUE, looks.VERMILION, looks.ANSWER.colour],
    }
