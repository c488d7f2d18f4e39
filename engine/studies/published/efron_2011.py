"""The variance components example of Efron (2011): Tables 1 and 2, and Figures 1 and 3."""

import math
from collections.abc import Iterator

from ...parametric import NormalPrior, Reweighted, VarianceComponents, gibbs, reweight
from .comparison import Reference, Row, Section, simulated

_PAPER = "Efron (2011)"
_THEIR_DRAWS, _TIMES = 25_000, 4
_DRAWS = _TIMES * _THEIR_DRAWS
_SETTING = f"n = 100 with estimates (1.005, 1.295), and {_DRAWS:,} replications against the paper's {_THEIR_DRAWS:,}."

_COUNTS = {
    "bootstrap": "107 497 1707 3744 5191 5268 4090 2484 1188 488 160 57 14 5",
    "Bayes": "14 171 1010 2969 4762 5275 4443 3029 1714 882 390 200 82 61",
}
_QUANTILES = {  # the quantile, and the paper's own standard error of it
    0.025: ("1.01", 0.0016),
    0.05: ("1.05", 0.0014),
    0.1: ("1.10", 0.0013),
    0.16: ("1.15", 0.0013),
    0.5: ("1.32", 0.0016),
    0.84: ("1.52", 0.0031),
    0.9: ("1.59", 0.0043),
    0.95: ("1.69", 0.0072),
    0.975: ("1.78", 0.0126),
}
_GIBBS = (
    "The Gibbs step (3.9) is misprinted: its sum of squares must be about α0, not about the mean of the effects. "
    "As printed it gives about 0.67. Ours is the corrected step, and the reference is the exact posterior's."
)
_DOUBLED = (
    "The doubled proposal (3.6) is offered as a way to lower these errors, but does the opposite: its replications lie "
    "far above the posterior, so a handful carry all the weight. Bootlab widens the proposal in another way."
)
_JEFFREYS = "This paper's “Jeffreys prior” is 1/σ². The 2012 paper's joint Jeffreys prior for the same model is 1/σ³."


def _model() -> VarianceComponents:
    return VarianceComponents.from_estimates(100, 1.005, 1.295)


def _total_variance(seed: int) -> Reweighted:
    """Under 1/σ², which this paper calls Jeffreys' prior."""
    return reweight(_model(), "variance", prior="independence_jeffreys", proposal="plain", draws=_DRAWS, rng=seed)


def _table_1(seed: int, full: bool) -> Iterator[Row]:
    result = _total_variance(seed)
    for name, draws in (("bootstrap", result.bootstrap), ("Bayes", result.bayes)):
        counts = _COUNTS[name].split()
        for index, published in enumerate(counts):
            centre = 0.8 + index / 10
            # The paper's rows sum to all the replications, so the end bins hold the tails too.
            low = centre - 0.05 if index else -math.inf
            high = centre + 0.05 if index < len(counts) - 1 else math.inf
            count, error = (_THEIR_DRAWS * read(low, high) for read in (draws.prob_between, draws.prob_between_error))
            yield simulated(f"{name} count, σ² near {centre:.1f}", published, count, error, _TIMES)


def _table_2(seed: int, full: bool) -> Iterator[Row]:
    bayes = _total_variance(seed).bayes
    for p, (published, theirs) in _QUANTILES.items():
        yield Row(
            f"{100 * p:g}% point of σ²", published, bayes.quantile(p), bayes.quantile_error(p), their_error=theirs
        )


def _figures(seed: int, full: bool) -> Iterator[Row]:
    result, model = _total_variance(seed), _model()
    for name, published, draws, limit in (
        ("raw bootstrap", "0.051", result.bootstrap, 1),
        ("prior 1/σ²", "0.021", result.bayes, 1),
        ("BCa", "0.021", result.bca, 1),
        ("prior 1/σ²", "0.25", result.bayes, 1.2),
    ):
        share, error = 1 - draws.prob_above(limit), draws.prob_above_error(limit)
        yield simulated(
            f"Figure 1: P(σ² ≤ {limit}), {name}", published, share, error, _TIMES, view="atom" if limit == 1 else ""
        )

    prior = [model.effect_prior(0.01), NormalPrior(0, 100)]
    weighted = reweight(model, "effect_variance", prior=prior, draws=_DRAWS, rng=seed).bayes
    chain = gibbs(model, prior, draws=4 * _DRAWS, rng=seed).effect_variance
    for name, draws in (("reweighted bootstrap", weighted), ("Gibbs sampler", chain)):
        quantity = f"Figure 3: P(σ0² ≤ 0.2) is “nearly 50%”, {name}"
        row = Row(quantity, "0.5", 1 - draws.prob_above(0.2), draws.prob_above_error(0.2), view="effect")
        yield row.held_to(Reference("0.473"), _GIBBS) if draws is chain else row


SECTIONS = {
    "efron-2011-table-1": Section(
        _PAPER,
        "Table 1: bootstrap and Bayes counts of σ²",
        f"{_SETTING} Our counts are scaled to its total.",
        _table_1,
        slips=(_JEFFREYS,),
    ),
    "efron-2011-table-2": Section(_PAPER, "Table 2: posterior quantiles of σ²", _SETTING, _table_2, slips=(_DOUBLED,)),
    "efron-2011-figures": Section(_PAPER, "Figures 1 and 3: near a variance of zero", _SETTING, _figures),
}
