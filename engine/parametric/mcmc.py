"""The Gibbs sampler for variance components, and its race with the bootstrap. Efron (2011), section 3."""

import math
import time
from array import array
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..core import (
    DEFAULT_DRAWS,
    Draws,
    Floats,
    InputError,
    Ints,
    Notes,
    Ranked,
    Seed,
    cached_property,
    check_count,
    check_draws,
    check_number,
    generator,
    pareto_smooth,
    split_seed,
    threads,
    track,
    warning,
    watching,
    with_warnings,
)
from .model import joint_prior
from .normal import VarianceComponents
from .priors import InverseGammaPrior, NormalPrior
from .reweighting import reweight

_BLOCK = 20_000
_FEWEST_EFFECTIVE = 100


def _autocorrelation(series: Floats) -> Floats:
    from arviz_stats.base import array_stats  # slow to import

    return np.asarray(array_stats.autocorr(series)) if np.ptp(series) > 0 else np.eye(1, series.size)[0]


def _correlation_time(series: Floats) -> float:
    """Cycles per independent draw, by Geyer's (1992) initial monotone sequence.

    arviz-stats' own effective size adds two small-sample terms, which would move the released Monte Carlo errors.
    """
    correlations = _autocorrelation(series)[: series.size // 2 * 2]
    return max(1.0, 2 * float(np.minimum.accumulate(correlations[::2] + correlations[1::2]).clip(min=0).sum()) - 1)


@dataclass(frozen=True, eq=False)
class _ChainRanked(Ranked):
    places: Ints  # of each cycle among the ranked values

    def error(self, terms: np.ndarray) -> float:
        return super().error(terms) * math.sqrt(_correlation_time(terms[self.places].astype(float)))


class ChainDraws(Draws):
    """Successive states of a Markov chain: `Draws` whose Monte Carlo errors allow for their autocorrelation.

    Attributes
    ----------
    values : ndarray
        In the order of the chain.

    References
    ----------
    Geyer (1992), section 3.3, for the effective size.

    Examples
    --------
    >>> model = bl.VarianceComponents.from_estimates(100, 1.005, 1.295)
    >>> chain = bl.gibbs(model, model.effect_prior(0.01), draws=5000, rng=1)
    >>> chain.effect_variance.effective_size < 1000
    True
    """

    @cached_property
    def _ranked(self) -> Ranked:
        order = np.argsort(self.values)
        places = np.empty_like(order)
        places[order] = np.arange(order.size)
        return _ChainRanked(self.values[order], self.weights, places)

    @cached_property
    def effective_size(self) -> float:
        return self.values.size / _correlation_time(self.values)

    def autocorrelation(self, lags: int = 100) -> Floats:
        """At lags 0 to `lags`."""
        return _autocorrelation(self.values)[: check_count(lags, "The number of lags") + 1]


@dataclass(frozen=True, eq=False)
class GibbsChain:
    """The output of `gibbs`.

    Attributes
    ----------
    mean, effect_variance : ChainDraws
        Each parameter, cycle by cycle.

    References
    ----------
    Efron (2011), section 3.

    Examples
    --------
    >>> model = bl.VarianceComponents.from_estimates(100, 1.005, 1.295)
    >>> chain = bl.gibbs(model, model.effect_prior(0.01), draws=5000, rng=1)
    >>> chain.effect_variance.values.size
    5000
    """

    mean: ChainDraws
    effect_variance: ChainDraws

    @property
    def notes(self) -> Notes:
        """On the data, and on how well the chain mixes."""
        return self.effect_variance.notes

    def __repr__(self) -> str:
        worth = f"{self.mean.values.size:,} cycles, worth {self.effect_variance.effective_size:,.0f} draws"
        return with_warnings(f"GibbsChain({worth})", self.notes)


def gibbs(
    model: VarianceComponents, prior: Any, *, burn_in: int = 500, draws: int = DEFAULT_DRAWS, rng: Seed = None
) -> GibbsChain:
    """The Gibbs sampler for variance components.

    The sum of squares is taken about the mean parameter; (3.9) misprints it as about the effects' own mean. The n
    effects enter only through their mean and spread, so those two are drawn in their place: the chain is the same, and
    a cycle's cost doesn't grow with n.

    Parameters
    ----------
    model : VarianceComponents
        The fitted model.
    prior : InverseGammaPrior or list
        On the effect variance, as from ``model.effect_prior``; alone, or in a list with a `NormalPrior` on the mean.
    burn_in : int, default 500
        The cycles dropped from the start.
    draws : int, default 10,000
        The cycles kept.
    rng : int, numpy.random.Generator or None
        The seed. The same seed gives the same numbers.

    Returns
    -------
    GibbsChain
        The chains of the mean and of the effect variance.

    References
    ----------
    Efron (2011), (3.9).

    Examples
    --------
    >>> model = bl.VarianceComponents.from_estimates(100, 1.005, 1.295)
    >>> chain = bl.gibbs(model, model.effect_prior(0.01), draws=5000, rng=1)
    >>> round(chain.mean.mean, 1)
    1.0
    """
    if not isinstance(model, VarianceComponents):
        raise InputError("The Gibbs sampler is for a VarianceComponents model.")
    parts = joint_prior(model, prior).parts
    effect_prior, mean_prior = parts.get("effect_variance"), parts.get("mean")
    if not isinstance(effect_prior, InverseGammaPrior):
        raise InputError("The Gibbs sampler needs an inverse gamma prior, such as model.effect_prior(0.01).")
    burn_in = check_count(burn_in, "The burn-in", at_least=0)
    cycles, stream = burn_in + check_draws(draws), generator(rng)
    n, noise, twice_scale = float(model.n), float(model.noise_variance), 2 * float(effect_prior.scale)
    sqrt = math.sqrt
    data_spread = math.sqrt(n * model.variance)
    # Means are measured from the data's, and a flat prior on the mean has no precision.
    precision, guess = (
        (float(mean_prior.sd**-2), float(mean_prior.mean - model.mean))
        if isinstance(mean_prior, NormalPrior)
        else (0.0, 0.0)
    )
    mean, variance, blocks = 0.0, max(noise, float(model.variance) - noise), []
    for start in track(range(0, cycles, _BLOCK)):
        size = min(_BLOCK, cycles - start)
        normals = stream.standard_normal((3, size)) / [[math.sqrt(n)], [1], [1]]
        gammas = 2 * stream.standard_gamma((n - 2) / 2, size), stream.standard_gamma(effect_prior.shape + n / 2, size)
        # The loop is the whole cost, so it gets its constants multiplied in, and only floats.
        variates = *(normals[:2] * math.sqrt(noise)), normals[2], noise * gammas[0], 0.5 / gammas[1]
        means, variances = array("d"), array("d")
        for z1, z2, z3, chi_square, factor in zip(*(row.data for row in variates), strict=True):
            pull = variance / (variance + noise)  # of each effect towards its observation
            root, total = sqrt(pull), precision + n / variance
            effects_mean = mean - pull * mean + root * z1
            spread, shift = pull * data_spread + root * z2, z3 / sqrt(total)
            if precision:
                shift += precision * (guess - effects_mean) / total
            mean = effects_mean + shift
            variance = (twice_scale + spread * spread + pull * chi_square + n * shift * shift) * factor
            means.append(mean)
            variances.append(variance)
        blocks.append(np.array([np.frombuffer(means), np.frombuffer(variances)]))
    offsets, effects = np.hstack(blocks)[:, burn_in:]
    worth, notes = effects.size / _correlation_time(effects), model.notes
    if worth < _FEWEST_EFFECTIVE:
        notes += (
            warning(
                "slow_mixing",
                f"The Gibbs chain mixes slowly: its {effects.size:,} cycles are worth about {worth:,.0f} independent "
                "draws, so its figures and their errors are rough. Use more draws.",
            ),
        )
    return GibbsChain(ChainDraws(model.mean + offsets, notes=notes), ChainDraws(effects, notes=notes))


def race_gibbs(
    model: VarianceComponents,
    prior: Any,
    *,
    below: float,
    proposal: str = "auto",
    draws: int = DEFAULT_DRAWS,
    rng: Seed = None,
) -> pd.DataFrame:
    """Run the reweighted bootstrap and the Gibbs sampler on one thread, and set their accuracy against their time.

    Parameters
    ----------
    model : VarianceComponents
        The fitted model.
    prior : InverseGammaPrior or list
        On the effect variance, as from ``model.effect_prior``; alone, or in a list with a `NormalPrior` on the mean.
    below : float
        The threshold of P(effect variance ≤ below).
    proposal : {"auto", "plain", "widened"}, default "auto"
        What Bayes weights: the replications, as in the papers; draws from a Student t fitted to the posterior; or the
        latter only where the former are poor.
    draws : int, default 10,000
        For each method.
    rng : int, numpy.random.Generator or None
        The seed. The same seed gives the same numbers.

    Returns
    -------
    DataFrame
        Rows ``"bayes"`` and ``"gibbs"``: that probability and the posterior mean with their Monte Carlo errors, the
        processor seconds taken, the independent draws that would give the mean as accurately, and those per second.

    References
    ----------
    Efron (2011), section 3.

    Examples
    --------
    >>> model = bl.VarianceComponents.from_estimates(100, 1.005, 1.295)
    >>> race = bl.race_gibbs(model, model.effect_prior(0.01), below=0.2, draws=2000, rng=1)
    >>> race["effective_size"].idxmax()
    'bayes'
    """
    below = check_number(below, "The threshold", at_least=0)
    (seed,) = split_seed(rng, 1) if not isinstance(rng, int) else (rng,)
    pareto_smooth(np.linspace(0, 1, 100))  # its first call imports a library, which is no part of the race
    rows = {}
    for name in track(("bayes", "gibbs")):
        with threads(1), watching(None):
            start = time.thread_time()
            if name == "bayes":
                result = reweight(model, "effect_variance", prior=prior, proposal=proposal, draws=draws, rng=seed).bayes
            else:
                result = gibbs(model, prior, draws=draws, rng=seed).effect_variance
            seconds = max(time.thread_time() - start, 1e-4)
        worth = (result.sd / result.mean_error) ** 2 if result.mean_error > 0 else 1.0
        rows[name] = {
            "probability": result.prob_between(0, below),
            "probability_error": result.prob_between_error(0, below),
            "mean": result.mean,
            "mean_error": result.mean_error,
            "seconds": seconds,
            "effective_size": worth,
            "effective_per_second": worth / seconds,
        }
    return pd.DataFrame.from_dict(rows, orient="index")
