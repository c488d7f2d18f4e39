"""The two animations of the Bayesian bootstrap page. The engine draws every frame, and the browser plays them."""

import base64
from typing import Any

import numpy as np

from engine.dirichlet import ONE_BY_ONE, SingleDraws, arrivals, weighted_draws
from ui.runtime import widgets
from ui.runtime.jobs import run, run_all
from ui.runtime.recipe import Recipe, key_of, private
from ui.shared import digits, looks, text
from ui.shared.charts.binning import Window, window
from ui.shared.charts.overlay import sentence_case
from ui.shared.dirichlet_prior import ChosenPrior
from ui.shared.precision import Precision
from ui.shared.statistic import ChosenSample

WATCHED_DRAWS = 2000
WEIGHTS_OF = {
    "efron": "Whole counts; some points get none",
    "rubin": "Smooth weights; none is zero",
    "hjort": "Counts, and new points from F0",
}
_TOP = 2**16 - 1


def frame_recipes(sample: ChosenSample, prior: ChosenPrior, seed: int, draws: int) -> list[Recipe[SingleDraws]]:
    return [
        private(weighted_draws)(
            sample.x,
            sample.statistic.argument,
            method=method,
            prior=prior.recipe if method == "hjort" else None,
            draws=draws,
            rng=seed + offset,  # on one seed Efron and Hjort would pick much the same points
        )
        for offset, method in enumerate(WEIGHTS_OF)
    ]


def weight_axis(sample: ChosenSample) -> str:
    return "Outside the category (0) or in it (1)" if sample.statistic.id == "category" else str(sample.columns[0])


def _packed(numbers: Any) -> str:
    return base64.b64encode(np.clip(np.rint(numbers), 0, _TOP).astype("<u2").tobytes()).decode()


def _listed(numbers: Any, decimals: int | None = None) -> list[Any]:
    """JSON has no NaN."""
    array = np.asarray(numbers if decimals is None else np.round(numbers, decimals))
    return list(np.where(np.isfinite(array), array.astype(object), np.array(None)).tolist())


def _bulk(values: Any, share: float) -> list[float]:
    finite = values[np.isfinite(values)]
    return np.quantile(finite, [share, 1 - share]).tolist() if finite.size else []


def _method(id: str, frames: SingleDraws, span: Window, unit: float) -> dict[str, Any]:
    positions = (np.concatenate(frames.new_points) - span[0]) / (span[1] - span[0]) * _TOP
    return {
        "id": id,
        "title": looks.METHODS[id].title,
        "colour": looks.METHODS[id].colour,
        "about": WEIGHTS_OF[id],
        "values": _listed(frames.values),
        "weights": _packed(np.ceil(frames.weights / unit - 1e-6)),
        "fresh": _packed(np.c_[positions, np.concatenate(frames.new_weights) / unit]),
        "starts": np.cumsum([0, *map(len, frames.new_points)]).tolist(),
    }


def watch(sample: ChosenSample, prior: ChosenPrior, precision: Precision) -> None:
    recipes = frame_recipes(sample, prior, precision.seed, WATCHED_DRAWS)
    drawn: list[SingleDraws] = run_all(recipes)
    first, new_points = drawn[0], np.concatenate(drawn[-1].new_points)
    span = window([], [*first.positions[[0, -1]], *_bulk(new_points, 0.005)])
    heaviest = [np.quantile(frames.weights.max(axis=1), 0.99) for frames in drawn]
    tallest = float(np.ceil(max(*heaviest, *_bulk(np.concatenate(drawn[-1].new_weights), 0.001))))
    unit = 2.0 ** np.ceil(np.log2(4 * tallest / _TOP))  # a power of two keeps whole counts whole
    widgets.mount(
        "watch",
        {
            "key": "".join(map(key_of, recipes)),
            "draws": WATCHED_DRAWS,
            "column": weight_axis(sample),
            "quantity": sentence_case(sample.quantity),
            "positions": first.positions.tolist(),
            "counts": first.counts.tolist(),
            "pointRange": span,
            "valueRange": window([], [end for frames in drawn for end in _bulk(frames.values, 0.002)]),
            "tallest": tallest,
            "unit": unit,
            "methods": [_method(id, frames, span, unit) for id, frames in zip(WEIGHTS_OF, drawn, strict=True)],
        },
    )
    text.hint(
        "Above, one draw's weights; a grey tick is the plain estimate's weight, and hollow points are new. "
        "Below, the draws so far, with this one marked. Click a bar or use the slider to see a draw's weights."
        + (" Neighbouring values share a stem." if first.binned else "")
    )


def prior_giving_way(sample: ChosenSample, prior: ChosenPrior, precision: Precision) -> None:
    recipe = private(arrivals)(
        sample.x, sample.statistic.argument, prior.recipe, level=precision.level, rng=precision.seed
    )
    found = run(recipe)
    widgets.mount(
        "arrivals",
        {
            "key": key_of(recipe),
            "a": prior.a,
            "column": str(sample.columns[0]),
            "quantity": sentence_case(sample.quantity),
            "level": digits.level_name(precision.level),
            "colour": looks.METHODS["exact"].colour,
            "sizes": found.sizes.tolist(),
            "grid": found.grid.tolist(),
            "summaries": _listed(found.summaries),
            "valueRange": window([], found.summaries.ravel().tolist()),
        }
        | {name: _listed(getattr(found, name), 3) for name in ("guess", "empirical", "mean", "low", "high")},
    )
    text.hint(
        "The observations arrive in a random order."
        + f" After the first {ONE_BY_ONE} they come in groups." * (len(sample.values) > ONE_BY_ONE)
        + (" This F0 was fitted to the data; set one of your own to see more of a struggle." * prior.guess.fitted)
    )
