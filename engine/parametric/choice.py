"""How firmly AIC chooses a polynomial's degree. Efron (2012), Table 2 and (5.18)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..core import (
    Draws,
    Floats,
    InputError,
    Notes,
    Seed,
    WeightHealth,
    check_count,
    sample,
    split_seed,
    track,
    with_warnings,
)
from .external import standard_errors
from .model import JointPrior
from .polynomial import PolynomialCounts
from .replications import replicate
from .weighting import weigh

_NEW_DATA_SETS = 200


@dataclass(frozen=True, eq=False)
class DegreeChoice:
    """How firmly AIC chooses a polynomial's degree.

    Attributes
    ----------
    table : DataFrame
        A row for each ``degree``, with its ``deviance`` and ``aic``. The shares ``bootstrap``, ``bayes`` and
        ``nonparametric`` say how often AIC picks it: in replications from the largest model, in the same under
        Jeffreys' weights, and in resamples of the z-values. Each has its Monte Carlo error, as in ``bayes_error``.
        ``bayes_se`` is the bootstrap-after-bootstrap standard error of ``bayes``.
    best : int
        The degree of least AIC on the data.
    fits : dict
        The fitted counts, by degree.
    health : WeightHealth
        Of the Bayes weights.
    notes : tuple of Note
        What to know before relying on the result.

    References
    ----------
    Efron (2012), Table 2.

    Examples
    --------
    >>> z = bl.load_example("prostate")
    >>> model = bl.PolynomialCounts(z["z"], z["genes"])
    >>> bl.choose_degree(model, [2, 4], draws=200, rng=1).table["deviance"].round(1).tolist()
    [138.6, 65.3]
    """

    table: pd.DataFrame
    best: int
    fits: dict[int, Floats]
    health: WeightHealth
    notes: Notes

    def __repr__(self) -> str:
        return with_warnings(f"DegreeChoice(best={self.best}, of {self.table['degree'].tolist()})", self.notes)


def choose_degree(
    model: PolynomialCounts,
    degrees: Sequence[int] = range(2, 9),
    *,
    proposal: str = "auto",
    draws: int = 4000,
    rng: Seed = None,
) -> DegreeChoice:
    """AIC's choice among polynomials for a histogram, and how often that choice would recur.

    Parameters
    ----------
    model : PolynomialCounts
        The histogram. Its own degree plays no part.
    degrees : sequence of int, default 2 to 8
        At least two degrees to choose between.
    proposal : {"auto", "plain", "widened"}, default "auto"
        What Bayes weights: the replications, as in the papers; draws from a Student t fitted to the posterior; or the
        latter only where the former are poor.
    draws : int, default 4,000
        The number of replications, which come from the largest model.
    rng : int, numpy.random.Generator or None
        The seed. The same seed gives the same numbers.

    Returns
    -------
    DegreeChoice
        The degree of least AIC, and a table of them all.

    References
    ----------
    Efron (2012), Table 2 and (5.18).

    Examples
    --------
    >>> z = bl.load_example("prostate")
    >>> model = bl.PolynomialCounts(z["z"], z["genes"])
    >>> bl.choose_degree(model, [2, 3, 4], draws=200, rng=1).best
    4
    """
    if not isinstance(model, PolynomialCounts):
        raise InputError("Degrees can be compared only for a PolynomialCounts model.")
    degrees = sorted({check_count(degree, "A degree") for degree in degrees})
    if len(degrees) < 2:
        raise InputError("Give at least two degrees to choose between.")
    models = [model.of_degree(degree) for degree in degrees]
    largest, (seed, resample_seed) = models[-1], split_seed(rng, 2)
    total = int(model.counts.sum())

    def pick_at(points: Floats) -> Floats:
        # The models are nested, so counts and their fit under the largest give the same differences in AIC.
        picks = np.full(len(points), np.nan)
        fitted = ~np.isnan(points[:, 0])
        picks[fitted] = _pick(models, largest.expected_counts(points[fitted]))
        return picks

    def resample(stream: np.random.Generator, size: int) -> Floats:
        return _pick(models, stream.multinomial(total, model.counts / total, size).T.astype(float))

    stages = track(range(6), (2, 1, 6, 6, 6, 1))  # each next() begins a stage's share of the progress
    next(stages)
    replications = replicate(largest, draws=draws, rng=seed)
    next(stages)
    posterior = weigh(replications, JointPrior(largest, "jeffreys"), proposal, "raw")
    next(stages)
    plain = largest.evaluate(pick_at, replications.plain.points)
    next(stages)
    weighted = (
        plain if posterior.proposal is replications.plain else largest.evaluate(pick_at, posterior.proposal.points)
    )
    next(stages)
    picks = {
        "bootstrap": Draws(plain),
        "bayes": Draws(weighted, log_weights=posterior.log_weights),
        "nonparametric": Draws(sample(resample, draws, width=largest.width, rng=resample_seed)),
    }
    next(stages)

    table = pd.DataFrame({"degree": degrees, "deviance": [m.deviance for m in models], "aic": [m.aic for m in models]})
    for name, picked in picks.items():
        table[name] = [picked.prob_between(degree, degree) for degree in degrees]
        table[f"{name}_error"] = [picked.prob_between_error(degree, degree) for degree in degrees]
    kept = np.flatnonzero(np.isfinite(weighted + posterior.log_weights))
    chosen = np.equal.outer(weighted[kept], degrees).astype(float)
    table["bayes_se"], _, doubts = standard_errors(
        posterior, lambda weights: weights @ chosen, kept, "bootstrap", _NEW_DATA_SETS, None
    )
    next(stages, None)
    return DegreeChoice(
        table,
        degrees[int(table["aic"].argmin())],
        {m.degree: m.fitted for m in models},
        posterior.health,
        replications.notes + posterior.notes + doubts,
    )


def _pick(models: Sequence[PolynomialCounts], counts: Floats) -> Floats:
    """The degree with the least AIC for each column of counts.

    A fit that runs off to infinity still approaches its best likelihood, so it takes part with the height reached.
    """
    scores = []
    for model in models:
        likelihood = model.likelihood
        heights = likelihood.maximise(likelihood.basis.T @ counts)[1]
        scores.append(heights + likelihood.offset @ counts - model.dimension)
    return np.array([float(model.degree) for model in models])[np.argmax(scores, axis=0)]
