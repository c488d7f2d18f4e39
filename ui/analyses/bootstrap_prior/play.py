"""Play on the page on a prior from the bootstrap: more and more rows go into the prior."""

from dataclasses import replace
from typing import Any

import numpy as np

from engine.bootprior import BootstrapPrior, DensityCurve, sweep_rows
from ui.runtime.recipe import private
from ui.shared import digits, frames, looks, playback, text
from ui.shared.frames import Curve, Frame, Limits
from ui.shared.precision import Precision

from .controls import ChosenSplit
from .figures import CURVES, FLAT, POSTERIOR

_DRAWS = 4000
_REACH = 1.5  # how far the axis follows a wide curve, in widths of the posteriors' range


def sweeps(split: ChosenSplit, precision: Precision) -> list[playback.Sweep]:
    options = split.options | {"average": split.average, "draws": _DRAWS, "rng": precision.seed}
    made = private(make_frames)(split.x, split.m, options, split.quantity, split.truth, precision.level)
    about = f"Of the {split.n:,} rows, m are bootstrapped into the prior, and the others give the likelihood."
    return [playback.Sweep("m", "Rows for the prior, m", made, split.m, about)]


def make_frames(x: Any, m: int, options: dict[str, Any], quantity: str, truth: float | None, level: float) -> str:
    # The prior changes fastest at the first few rows, and the likelihood at the last few.
    shares = np.sin(np.linspace(0, np.pi / 2, frames.FRAMES)) ** 2
    found = sweep_rows(x, sorted({m, *(round(len(x) * share) for share in shares.tolist())} - {1}), **options)
    made = [_frame(size, result, level) for size, result in found.items()]
    ends = [end for result in found.values() for end in result.posterior.interval(0.99)]
    reach = _REACH * (max(ends) - min(ends))
    priors = [end for result in found.values() if result.prior for end in result.prior.interval(0.9)]
    priors = np.clip(priors, min(ends) - reach, max(ends) + reach).tolist()
    span = frames.span_of([*ends, *priors, *([] if truth is None else [truth])])
    top = 1.15 * float(np.quantile([frame.curves[POSTERIOR].y.max() for frame in made], 0.9))
    points = made[0].curves[POSTERIOR].x.size
    flat = Curve(np.linspace(*span, points), np.full(points, top / 20))
    made[0] = replace(made[0], curves={looks.PRIOR: flat} | made[0].curves)
    frames.mark_truth(made, truth, top)
    caption = f"{digits.level_name(level)} intervals."
    return frames.pack(made, span, (0, top), text.sentence_case(quantity), legend=True, caption=caption)


def _frame(m: int, result: BootstrapPrior, level: float) -> Frame:
    remark = f"The two posteriors share {100 * (1 - result.distance / 2):.0f}% of their probability."
    return Frame(
        m,
        remark if m else "The prior is flat.",
        {look: _curve(result.curves[name]) for name, look in CURVES.items() if name in result.curves},
        {POSTERIOR: Limits.of(result.posterior, level), FLAT: Limits.of(result.flat_posterior, level)},
    )


def _curve(curve: DensityCurve) -> Curve:
    """Half the points, and the last two, between which a shifted exponential's density drops to zero."""
    kept = np.r_[0 : curve.x.size - 2 : 2, -2, -1]
    return Curve(curve.x[kept], curve.density[kept])
