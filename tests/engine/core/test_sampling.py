import threading
import time
import tracemalloc

import numpy as np
import pytest
from scipy import stats

import engine as bl
from engine.core import CHUNK_CELLS, map_chunks, work_clock
from engine.core.progress import track, watching

PRIOR = bl.DirichletPrior(2.5, stats.norm())
X = np.random.default_rng(0).normal(size=2000)


@pytest.mark.parametrize("statistic", ["mean", "median", "iqr"])
@pytest.mark.parametrize("method", ["exact", "hjort", "rubin", "efron"])
def test_same_numbers_for_any_thread_count(method, statistic):
    def values(count):
        with bl.threads(count):
            return bl.one_sample(X, statistic, method=method, prior=PRIOR, draws=2500, rng=3).values

    assert np.array_equal(values(1), values(3))


def test_groups_drawn_side_by_side_give_the_numbers_of_one_thread():
    def values(count):
        with bl.threads(count):
            groups = bl.compare_groups(X[:60], np.arange(60) % 3, method="rubin", draws=500, rng=3)
            difference = bl.two_sample(X[:20], X[20:50], method="rubin", draws=500, rng=3)
            return [difference.values, *(groups[label].values for label in groups)]

    assert np.array_equal(values(1), values(3))


def test_a_generator_serves_as_a_seed_and_moves_on():
    rng = np.random.default_rng(5)
    first, second = (bl.one_sample(X, draws=10, rng=rng).values for _ in range(2))
    assert np.array_equal(first, bl.one_sample(X, draws=10, rng=5).values) and not np.array_equal(first, second)


def test_draws_never_need_an_n_by_draws_array():
    x = np.random.default_rng(1).normal(size=100_000)
    tracemalloc.start()
    with bl.threads(1):
        bl.one_sample(x, "trimmed_mean", method="efron", draws=200, rng=1).interval(0.9, "bca")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < x.nbytes * 200 / 4


def test_nested_progress_rises_to_one():
    shares = []
    with watching(shares.append):
        for method in track(["rubin", "efron"]):
            bl.one_sample(X, method=method, draws=5000, rng=1)
    assert len(shares) > 4 and shares == sorted(shares) and shares[-1] == 1


def test_a_watcher_stops_the_work():
    reports = []

    def stop(share):
        reports.append(share)
        raise TimeoutError

    with watching(stop), pytest.raises(TimeoutError):
        bl.one_sample(X, "iqr", draws=1_000_000, rng=1)
    assert len(reports) == 1 and reports[0] < 0.01


def test_the_work_clock_counts_other_threads_work_but_not_waiting(monkeypatch):
    spent = threading.local()
    monkeypatch.setattr(time, "thread_time", lambda: getattr(spent, "seconds", 0))

    def work(index, rows):
        spent.seconds = time.thread_time() + 1

    for count in (1, 3):
        before = work_clock()
        with bl.threads(count):
            list(map_chunks(work, 8, width=CHUNK_CELLS))
        assert work_clock() - before == pytest.approx(8)


@pytest.mark.parametrize("call", ["two_sample", "compare_groups"])
def test_small_groups_under_a_heavy_prior_can_be_stopped_in_their_first_chunks(call):
    prior, shares = bl.DirichletPrior(20_000, stats.t(2)), []  # Hjort's bootstrap draws each of the a points

    def stop(share):
        shares.append(share)
        raise TimeoutError

    with watching(stop), pytest.raises(TimeoutError):
        if call == "two_sample":
            bl.two_sample(X[:20], X[20:40], method="hjort", priors=(prior, prior), draws=400, rng=1)
        else:
            bl.compare_groups(X[:40], np.arange(40) % 2, method="hjort", priors=prior, draws=400, rng=1)
    assert shares[0] < 0.1
