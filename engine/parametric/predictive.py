"""The posterior predictive distribution. Efron (2012), (3.31)."""

from typing import Any

import numpy as np

from ..core import Draws, Floats, Seed, check_choice, map_chunks, split_seed, warning
from .multivariate import MultivariateNormal
from .weighting import WeightedPosterior

STATISTICS = {"next": np.mean, "mean": np.mean, "sd": np.std, "min": np.min, "max": np.max}


def predictive(posterior: WeightedPosterior, statistic: Any, column: Any, rng: Seed) -> Draws:
    model, observed = posterior.replications.model, posterior.replications.model.observed
    rows = model.n if observed is None else len(observed)
    if callable(statistic):
        read = statistic
    else:
        reduce: Any = STATISTICS[check_choice(statistic, "The predicted statistic", STATISTICS)]
        index = model.position(column) if isinstance(model, MultivariateNormal) and column is not None else 0

        def read(data: Floats) -> Floats:
            return reduce(data[..., index] if data.ndim == 3 else data, axis=1)

    single = statistic == "next"
    kept = np.flatnonzero(np.isfinite(posterior.log_weights))
    (seed,) = split_seed(posterior.replications.seed + 2 if rng is None else rng, 1)

    def work(chunk: int, part: slice) -> Floats:
        stream, points = np.random.default_rng([seed, chunk]), posterior.proposal.points[kept[part]]
        # One new observation is like a row picked at random: it has that row's covariates, exposure or trials.
        like = stream.integers(rows, size=(len(points), 1)) if single else np.tile(np.arange(rows), (len(points), 1))
        with np.errstate(all="ignore"):
            return read(model.simulate(points, stream, like))

    width = model.width + (0 if single else 2 * (rows if observed is None else observed.size))
    values = np.concatenate(list(map_chunks(work, kept.size, width=width)))
    estimate = None if single or observed is None else float(read(observed[None])[0])
    notes = model.notes + posterior.notes
    if column is not None and (callable(statistic) or not isinstance(model, MultivariateNormal)):
        notes += (warning("unused_argument", "column= is ignored: it picks a column of a multivariate normal sample."),)
    return Draws(values, log_weights=posterior.log_weights[kept], estimate=estimate, notes=notes)
