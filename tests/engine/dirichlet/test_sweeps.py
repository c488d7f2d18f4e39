import numpy as np
import pytest
from scipy import stats

import engine as bl
from engine.dirichlet import METHODS, PRIOR_METHODS, sweep_methods

X = np.random.default_rng(3).gamma(3, 2, 60)
PAIRS = np.column_stack([X, X + np.random.default_rng(4).normal(0, 4, 60)])
BASE = stats.norm(9, 3)
CASES = {
    "mean": (X, "mean", BASE),
    "sd": (X, "sd", BASE),
    "median": (X, "median", BASE),
    "trimmed": (X, "trimmed_mean", BASE),
    "range": (X, bl.Probability(4, 8), BASE),
    "category": (np.where(X > 6, "a", "b"), bl.Probability(category="a"), bl.Categorical({"a": 0.2, "b": 0.8})),
    "pairs": (PAIRS, "correlation", stats.multivariate_normal([6, 6], [[9, 0], [0, 9]])),
}


@pytest.mark.parametrize("case", CASES)
def test_every_frame_has_the_law_of_one_sample_on_its_first_rows(case):
    x, statistic, base = CASES[case]
    path = [(12, 0), (12, 2.5), (41, 30)]
    for (n, a), frame in zip(path, sweep_methods(x, statistic, base, path, draws=2000, rng=1), strict=True):
        for method in METHODS:
            prior = bl.DirichletPrior(a, base) if method in PRIOR_METHODS else None
            own, plain = frame[method], bl.one_sample(x[:n], statistic, method=method, prior=prior, draws=2000, rng=2)
            assert abs(own.mean - plain.mean) <= 4.5 * plain.sd * (2 / 2000) ** 0.5
            assert abs(own.sd - plain.sd) <= 4.5 * np.hypot(own.sd_error, plain.sd_error) + 1e-12


def test_the_means_moments_are_hjorts():
    n, a = 10, 4
    (frame,) = sweep_methods(X, "mean", BASE, [(n, a)], draws=20_000, rng=1)
    mean = (a * 9 + X[:n].sum()) / (a + n)
    variance = (a * (9 + (9 - mean) ** 2) + np.square(X[:n] - mean).sum()) / (a + n)
    for method, size in (("exact", n + a + 1), ("hjort", n + a)):
        assert abs(frame[method].mean - mean) < 4 * frame[method].mean_error
        assert abs(frame[method].sd - (variance / size) ** 0.5) < 4 * frame[method].sd_error


@pytest.mark.parametrize("path", [[(50, 5), (52, 5)], [(50, 10), (50, 12)]])
def test_neighbouring_frames_share_their_random_numbers(path):
    before, after = sweep_methods(X, "mean", BASE, path, draws=1000, rng=1)
    assert all(np.corrcoef(before[method].values, after[method].values)[0, 1] > 0.9 for method in METHODS)


def test_a_moves_only_the_methods_with_a_prior():
    none, some = sweep_methods(X, "sd", BASE, [(30, 0), (30, 8)], draws=200, rng=1)
    for with_prior, without in (("exact", "rubin"), ("hjort", "efron")):
        assert np.array_equal(none[with_prior].values, some[without].values)
        assert not np.array_equal(none[with_prior].values, some[with_prior].values)


def test_a_frame_leaves_out_what_is_undefined():
    tied, varied = sweep_methods([1, 1, 1, 2, 5, 9], "skewness", None, [(3, 0), (6, 0)], draws=200, rng=1)
    assert not tied and list(varied) == list(METHODS)
