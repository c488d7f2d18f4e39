"""Data on the edge against closed forms and quadrature, and how often each warning fires."""

import numpy as np
import pytest
from scipy import special, stats

import engine as bl
from engine.core import weight_health

SPLIT = {"x": [1, 2, 3, 4, 5, 6], "noise": [1, 3, 2, 3, 1, 2.5], "y": [0, 0, 0, 1, 1, 1]}


def warned(result):
    return {note.kind for note in result.notes if note.level == "warning"}


def agrees(draws, limits):
    found = draws.interval()
    return np.all(np.abs(np.subtract(found, limits)) < 4 * np.array([found.low_error, found.high_error]))


@pytest.mark.parametrize(
    ("model", "prior", "law"),
    [
        (bl.Binomial(0, 20), bl.BetaPrior(1, 1), stats.beta(1, 21)),
        (bl.Binomial(20, 20), "jeffreys", stats.beta(20.5, 0.5)),
        (bl.Poisson(0), bl.GammaPrior(2, 1), stats.gamma(2, scale=1 / 2)),
        (bl.Poisson([0, 0], [1, 4]), "jeffreys", stats.gamma(0.5, scale=1 / 5)),
    ],
)
def test_a_count_on_the_edge_gets_its_conjugate_posterior(model, prior, law):
    r = bl.reweight(model, prior=prior, rng=1)
    assert agrees(r.bayes, law.interval(0.95)) and r.exact.interval() == pytest.approx(law.interval(0.95), rel=1e-3)
    assert r.estimate in (0, 1) and not r.has_bootstrap and not warned(r)


@pytest.mark.parametrize("sd", [2.5, 100])
def test_separation_under_a_normal_prior_matches_quadrature(sd):
    slopes, middles = np.linspace(-1, 5 * sd, 1500)[:, None], np.linspace(-9, 9, 600)
    scale = 1 + np.abs(slopes)  # the intercept's range grows with the slope
    signed = zip(np.array(SPLIT["x"]) - 3.5, 2 * np.array(SPLIT["y"]) - 1, strict=True)
    likelihood = np.exp(sum(special.log_expit(sign * (scale * middles + slopes * x)) for x, sign in signed))
    mass = (likelihood * scale).sum(axis=1) * stats.norm.pdf(slopes[:, 0], 0, sd)
    limits = np.interp([0.025, 0.975], (np.cumsum(mass) - mass / 2) / mass.sum(), slopes[:, 0])
    r = bl.reweight(bl.LogisticRegression(SPLIT, successes="y", covariates=["x"]), prior=bl.NormalPrior(0, sd), rng=1)
    assert agrees(r.bayes, limits) and "separation" in warned(r) and "separation: “x”" in repr(r)


def test_a_group_with_no_events_gets_firths_estimate_and_the_beta_prime_posterior():
    r = bl.reweight(
        bl.PoissonRegression({"g": list("aabb"), "y": [3, 1, 0, 0]}, count="y", covariates=["g"]), "ratio", rng=1
    )
    assert r.estimate == pytest.approx(0.5 / 4.5) and agrees(r.bayes, stats.betaprime(0.5, 4.5).interval(0.95))


def test_rows_of_no_exposure_or_trials_are_left_out():
    frame = {"g": list("aabbc"), "y": [3, 1, 4, 2, 0], "size": [5, 4, 6, 7, 0]}
    for build in (
        lambda f: bl.Poisson(f["y"], f["size"]),
        lambda f: bl.Binomial(f["y"], f["size"]),
        lambda f: bl.PoissonRegression(f, count="y", exposure="size", covariates=["g"]),
        lambda f: bl.LogisticRegression(f, successes="y", trials="size", covariates=["g"]),
    ):
        whole, cut = (bl.reweight(build({k: v[:rows] for k, v in frame.items()}), draws=200, rng=1) for rows in (5, 4))
        assert whole.bayes.interval() == cut.bayes.interval() and whole.notes[0].kind == "rows_left_out"


def test_overdispersion_is_pearsons_for_large_counts():
    counts = np.array([0, 0, 1, 2, 2, 3, 5, 14, 22, 41])
    assert "overdispersion" in repr(bl.reweight(bl.Poisson(counts), draws=200, rng=1))
    assert f"{stats.chisquare(100 * counts).statistic / 9:,.0f}"[:4] in bl.Poisson(100 * counts).notes[0]


def test_the_degree_that_the_warning_names_finds_the_true_fdr():
    rng = np.random.default_rng(1)
    quartic = bl.PolynomialCounts(np.r_[rng.normal(size=9500), rng.normal(3, 1, 500)])
    assert warned(quartic) == {"lack_of_fit"} and f"AIC prefers {quartic.better_degree}" in quartic.notes[0]
    better = bl.reweight(quartic.of_degree(quartic.better_degree), draws=500, rng=1)
    low, high = better.bayes.interval()
    assert low < stats.norm.sf(3) / (0.95 * stats.norm.sf(3) + 0.025) < high and "lack_of_fit" not in warned(better)


def test_even_weights_are_good_and_a_handful_cannot_be_judged():
    even = weight_health(np.log1p(1e-5 * stats.genpareto(1).ppf((np.arange(4000) + 0.5) / 4000)))
    assert even.pareto_k > 0.7 and even.effective_size > 3950 and even.good
    few = bl.reweight(bl.Poisson(900), draws=6, rng=1)
    assert not few.health.good and "too few to judge" in repr(few)


def test_no_argument_is_ignored_in_silence():
    model = bl.Normal([4, 6, 7, 9, 11])
    replications = bl.replicate(model, draws=200, rng=1)
    used = bl.reweight(replications)
    assert "unused_argument" not in warned(used)
    for result in (
        bl.reweight(replications, rng=2),
        bl.reweight(replications, draws=900),
        bl.reweight(bl.Poisson(9), ("rate", 2), draws=200, rng=1),
        used.external_accuracy("jackknife", draws=50),
        used.predictive(lambda data: data[:, 0], column="a"),
        bl.PolynomialCounts([0, 1, 2], [3, 4, 5], degree=1, bin_width=0.5),
        bl.PoissonRegression(SPLIT, count="y", categorical=["x"]),
        bl.bootstrap_prior([4, 6, 7], m=0, method="direct"),
    ):
        assert "unused_argument" in warned(result)


def poisson(rng, n, mean, bend=0.0, shape=None):
    x = rng.normal(size=n)
    means = mean * np.exp(0.4 * x + bend * x**2) * (1 if shape is None else rng.gamma(shape, 1 / shape, n))
    return bl.PoissonRegression(
        {"x": x, "g": np.arange(n) % 2, "y": rng.poisson(means)}, count="y", covariates=["x", "g"]
    )


def logistic(rng, n, trials, bend=0.0, noise=0.0):
    x = rng.normal(size=n)
    y = rng.binomial(trials, special.expit(x + bend * (x**2 - 1) + noise * rng.normal(size=n)))
    return bl.LogisticRegression({"x": x, "m": np.full(n, trials), "y": y}, successes="y", trials="m", covariates=["x"])


def correlation(rng, bend):
    x = rng.normal(size=40)
    return bl.Correlation(x, x + bend * x**2 + rng.normal(size=40))


def with_prior(rng, shift):
    x = rng.normal(rng.normal() + shift, 2, 20)
    return bl.reweight(bl.Normal(x), prior=bl.NormalPrior(0, 1), draws=500, rng=rng)


def split(x, model):
    return bl.bootstrap_prior(x, m=0, model=model, draws=10)


# Each is made from data that fit, and from data that call for the warning.
CHECKS = {
    "skewed": ("lack_of_fit", lambda rng, bad: bl.Normal(rng.lognormal(size=30) if bad else rng.normal(size=30))),
    "outlier": ("lack_of_fit", lambda rng, bad: bl.Normal(np.r_[rng.normal(size=11), 9 if bad else rng.normal()])),
    "gamma": ("lack_of_fit", lambda rng, bad: bl.GammaScale(rng.gamma(5 if bad else 1, size=30))),
    "correlation": ("lack_of_fit", lambda rng, bad: correlation(rng, bad)),
    "poisson": ("overdispersion", lambda rng, bad: bl.Poisson(rng.geometric(0.2, 30) if bad else rng.poisson(4, 30))),
    "binomial": (
        "overdispersion",
        lambda rng, bad: bl.Binomial(rng.binomial(9, rng.random(30) if bad else 0.3, 30), 9),
    ),
    "small counts": ("overdispersion", lambda rng, bad: poisson(rng, 200, 0.4, shape=0.4 if bad else None)),
    "few trials": ("overdispersion", lambda rng, bad: logistic(rng, 100, 3, noise=2 * bad)),
    "curved rate": ("lack_of_fit", lambda rng, bad: poisson(rng, 80, 5, bend=-0.4 * bad)),
    "curved odds": ("lack_of_fit", lambda rng, bad: logistic(rng, 200, 1, bend=bad)),
    "null": ("wrong_null", lambda rng, bad: bl.PolynomialCounts(rng.normal(0, 1.5 if bad else 1, 2000))),
    "prior": ("prior_conflict", lambda rng, bad: with_prior(rng, 6 * bad)),
    "assumed sd": ("lack_of_fit", lambda rng, bad: split(rng.normal(170, 10 if bad else 1, 60), None)),
    "assumed mean": ("lack_of_fit", lambda rng, bad: split(rng.normal(bad, 1, 30), bl.NormalScale(0))),
    "assumed rate": ("lack_of_fit", lambda rng, bad: split(rng.exponential(1 + 2 * bad, 30), bl.ShiftedExponential(1))),
}


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.slow] * (name in ("null", "prior"))) for name in CHECKS]
)
def test_a_check_seldom_fires_on_data_that_fit_and_mostly_on_data_that_do_not(name):
    (kind, build), rng = CHECKS[name], np.random.default_rng(1)
    # Near the intended 5%, more than 12 of 100 has a chance of 1 in 700.
    assert sum(bool(warned(build(rng, False))) for _ in range(100)) <= 12
    assert sum(kind in warned(build(rng, True)) for _ in range(20)) >= 16
