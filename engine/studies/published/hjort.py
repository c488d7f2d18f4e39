"""Hjort (1991) has formulas and no tables. Here each formula, as printed, stands beside a simulation."""

import math
from collections.abc import Iterator

import numpy as np
from scipy import special, stats

from ...core import Draws, Floats, generator, split_seed
from ...data import load_example
from ...dirichlet import DirichletPrior, Probability, one_sample
from ...lifetimes import BetaProcessPrior, dirichlet_c, survival
from .comparison import Reference, Row, Section

_PAPER = "Hjort (1991)"
_DRAWS = 40_000
_A, _GUESS, _CUT = 3, stats.norm(5, 2), 3.5


def _formula(quantity: str, value: float, ours: float, error: float, view: str, remark: str = "") -> Row:
    return Row(quantity, f"{value:.4f}", ours, error, remark=remark, view=view)


def _average(quantity: str, value: float, terms: Floats, view: str, remark: str = "") -> Row:
    draws = Draws(terms)
    return _formula(quantity, value, draws.mean, draws.mean_error, view, remark)


def _posterior_moments(seed: int, full: bool) -> Iterator[Row]:
    x, streams = load_example("five")["x"].to_numpy(float), iter(split_seed(seed, 8))
    n, size = x.size, x.size + _A

    def run(statistic: object, method: str) -> Draws:
        prior = DirichletPrior(_A, _GUESS)
        return one_sample(x, statistic, method=method, prior=prior, draws=_DRAWS, rng=next(streams))

    p = (_A * _GUESS.sf(_CUT) + np.sum(x > _CUT)) / size
    skew = p * (1 - p) * (1 - 2 * p)
    for method, name, variance, third in (
        ("exact", "exact Bayes", p * (1 - p) / (size + 1), 2 * skew / (size + 1) / (size + 2)),
        ("hjort", "Hjort's bootstrap", p * (1 - p) / size, skew / size**2),
    ):
        share, words = run(Probability(_CUT), method), f"P(X > {_CUT}), {name}"
        yield _formula(f"(2.1) mean of {words}", p, share.mean, share.mean_error, "probability")
        yield _formula(f"(2.1) sd of {words}", math.sqrt(variance), share.sd, share.sd_error, "probability")
        cubes = 1000 * (share.values - p) ** 3
        yield _average(f"(2.3) third moment × 1,000 of {words}", 1000 * third, cubes, "probability")

    spread = (_A * _GUESS.var() + n * x.var() + _A * n / size * (x.mean() - _GUESS.mean()) ** 2) / size
    mean, variance, median = (run(statistic, "exact") for statistic in ("mean", "variance", "median"))
    centre = (_A * _GUESS.mean() + x.sum()) / size
    yield _formula("Section 4: posterior mean of the mean", centre, mean.mean, mean.mean_error, "mean")
    yield _formula("Section 4: posterior sd of the mean", (spread / (size + 1)) ** 0.5, mean.sd, mean.sd_error, "mean")
    remark = "The formula's θ is the mean, which the paper leaves unsaid."
    expected = size / (size + 1) * spread
    yield _average("(4.3) posterior mean of the variance", expected, variance.values, "variance", remark)

    rank, below = 4, _A * _GUESS.cdf(x[3])
    atom = (
        special.gamma(size) / special.gamma(below + rank) / special.gamma(_A - below + n - rank + 1) / 2 ** (size - 1)
    )
    yield _average(f"5B: P(median = {x[3]:g}), exact Bayes", atom, (median.values == x[3]) * 1.0, "median")


def _choosing_a(seed: int, full: bool) -> Iterator[Row]:
    """Samples from a Dirichlet process about a uniform F0, by the Pólya urn."""
    a, n, rng = 3, 20, generator(seed)
    x = rng.uniform(size=(_DRAWS, n))
    for i in range(1, n):
        repeated = np.flatnonzero(rng.uniform(size=_DRAWS) < i / (a + i))
        x[repeated, i] = x[repeated, rng.integers(i, size=repeated.size)]
    gaps = 1 / (12 * n**2) + np.square(np.sort(x) - (np.arange(n) + 0.5) / n).mean(axis=1)
    remark = "Misprinted: both denominators have n + 1 where they mean a + 1. The reference is that mended."
    first = _average("First display: E ∫(Fn - F0)² dF0", (1 + a / n) / (n + 1) / 6, gaps, "")
    yield first.held_to(Reference(f"{(1 + a / n) / (a + 1) / 6:.4f}"), remark)
    yield _average("Second display: E ∫(Fn - F0)² dF0", (1 + (n - 1) / (a + 1)) / n / 6, gaps, "")
    yield _average("Expected sample variance", a / (a + 1) / 12, x.var(axis=1, ddof=1), "")


def _sticks(seed: int, full: bool) -> Iterator[Row]:
    kept = 1 - np.prod(1 - generator(seed).beta(1, 1000, (500, 1000)), axis=1)
    remark = (
        "The paper suggests that 1,000 sticks stand in for them all, but here they leave out 37% of the mass: the "
        "reference is 1 - (1000/1001)^1000. Bootlab breaks sticks only for the prior's part, and stops by the mass "
        "left over."
    )
    yield _average("Mass in the first 1,000 sticks", 1, kept, "").held_to(
        Reference(f"{1 - (1000 / 1001) ** 1000:.4f}"), remark
    )


def _hazards(seed: int, full: bool) -> Iterator[Row]:
    arm, streams = load_example("leukemia").where("treatment", "6-MP"), iter(split_seed(seed, 3))
    first = arm["weeks"][arm["relapse"] == 1].min()
    at_risk = int((arm["weeks"] >= first).sum())
    jump = ((arm["weeks"] == first) & (arm["relapse"] == 1)).sum() / at_risk
    ties = "With tied events the binomial's probability is ΔN/Y, as in (8.7); the text after it has 1/Y."
    for method, name, trials, remark in (
        ("weird", "(8.5) weird bootstrap", at_risk, ties),
        ("lo", "(8.11) Lo's bootstrap", at_risk + 1, ""),
    ):
        drawn = survival(arm["weeks"], arm["relapse"], method=method, draws=_DRAWS, rng=next(streams)).hazard_at(first)
        yield _formula(f"{name}: mean of the first jump", jump, drawn.mean, drawn.mean_error, method, remark)
        yield _formula(f"{name}: its sd", math.sqrt(jump * (1 - jump) / trials), drawn.sd, drawn.sd_error, method)

    x, guess = load_example("five")["x"], stats.expon(scale=5)
    prior = BetaProcessPrior(c=dirichlet_c(_A, guess), base=guess)
    drawn = survival(x, prior=prior, draws=_DRAWS, rng=next(streams)).at(_CUT)
    law = stats.beta(_A * guess.sf(_CUT) + np.sum(x > _CUT), _A * guess.cdf(_CUT) + np.sum(x <= _CUT))
    name = f"8C: c = a(1 - F0) gives the Dirichlet posterior of S({_CUT})"
    yield _formula(f"{name}: mean", law.mean(), drawn.mean, drawn.mean_error, "")
    yield _formula(f"{name}: sd", law.std(), drawn.sd, drawn.sd_error, "")


SECTIONS = {
    "hjort-posterior": Section(
        _PAPER,
        "Sections 2, 4 and 5: exact formulas",
        "The paper's formulas for the data 1, 2, 3, 4, 10 with a = 3 and F0 = N(5, 2²), beside 40,000 draws.",
        _posterior_moments,
    ),
    "hjort-choosing-a": Section(
        _PAPER,
        "Section 6A: the moments behind the choice of a",
        "The paper's formulas for n = 20, a = 3 and a uniform F0, beside 40,000 samples from the Dirichlet process.",
        _choosing_a,
    ),
    "hjort-hazards": Section(
        _PAPER,
        "Section 8: hazards",
        "The paper's formulas for the first hazard jump of the 6-MP leukemia arm, and for the data 1, 2, 3, 4, 10 with "
        "a = 3 and an exponential F0 of mean 5, beside 40,000 draws.",
        _hazards,
        slips=("In 8A, δ = 1 should mark a lifetime that is at most its censoring time.",),
    ),
    "hjort-sticks": Section(
        _PAPER,
        "Section 9B: exact simulation by sticks",
        "The stick-breaking sum (9.1) at n + a = 1,000.",
        _sticks,
        slips=("In 9G the second sample's guess is printed with the first sample's index.",),
    ),
}
