"""The same numbers in this process, over joblib and on a Dask cluster; stopping and resuming."""

import logging.handlers
import os
import signal
import socket

import numpy as np
import pytest

import engine as bl
from engine.core.progress import watching
from engine.studies import runner, workers

STUDY = bl.CoverageStudy("exponential", n=12, prior=bl.DirichletPrior(3, bl.population_guess("exponential")), draws=50)


@pytest.fixture(scope="module")
def alone():
    return bl.run_study(STUDY, repeats=11, rng=5)


def test_joblib_gives_the_same_numbers(alone):
    assert np.array_equal(bl.run_study(STUDY, repeats=11, rng=5, workers=2).records, alone.records)


@pytest.mark.skipif(os.name != "posix", reason="only there is an ignored signal inherited")
def test_ctrl_c_is_left_to_the_process_that_started_the_workers():
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        assert set(workers.over_processes(signal.getsignal, [signal.SIGINT] * 6, 2)) == {signal.SIG_IGN}
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)


def test_a_cluster_of_one_thread_does_the_work_and_its_loss_loses_none(alone, monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(workers, "_WITHOUT_WORKERS", 0)
    monkeypatch.setattr(runner, "_KEEP_EVERY", 0)
    settings = {"host": "127.0.0.1", "dashboard_address": None, "processes": False, "protocol": "tcp://"}
    settings["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=0, threads_per_worker=1, **settings) as cluster:
        there = {"rng": 5, "scheduler": cluster.scheduler_address}
        with pytest.raises(bl.InputError, match="has no workers"):
            bl.run_study(STUDY, repeats=11, **there)
        cluster.scale(1)
        cluster.wait_for_workers(1)
        assert np.array_equal(bl.run_study(STUDY, repeats=11, **there).records, alone.records)
        assert [worker.state.executed_count for worker in cluster.workers.values()] == [4]  # batches of three

        kept = []
        with pytest.raises(bl.InputError, match="has lost its workers"):
            bl.run_study(STUDY, repeats=10_000, keep=lambda result: (kept.append(result), cluster.scale(0)), **there)
    assert np.array_equal(kept[-1].records[:10], alone.records[:10])


def test_a_scheduler_that_does_not_answer_is_named(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(workers, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        with pytest.raises(bl.InputError, match="No Dask scheduler answered"):
            bl.run_study(STUDY, repeats=2, scheduler=f"tcp://127.0.0.1:{silent.getsockname()[1]}")


@pytest.mark.parametrize(
    "part", ["distributed.client", "distributed.batched", "distributed.core", "tornado.application"]
)
def test_no_part_of_dask_logs_a_traceback_during_a_study(part, monkeypatch):
    heard = logging.handlers.BufferingHandler(10)
    monkeypatch.setattr(logging.getLogger(part.partition(".")[0]), "handlers", [heard])
    with workers._without_tracebacks():
        logging.getLogger(part).critical("closed", exc_info=OSError())
        logging.getLogger(part).critical("versions differ")
    logging.getLogger(part).critical("afterwards", exc_info=OSError())
    assert [record.msg for record in heard.buffer] == ["versions differ", "afterwards"]


def test_a_resumed_run_equals_an_unbroken_one(alone):
    begun = bl.run_study(STUDY, repeats=4, rng=5)
    assert np.array_equal(bl.run_study(STUDY, repeats=11, resume=begun).records, alone.records)
    assert np.array_equal(bl.run_study(STUDY, repeats=4, resume=alone).records, begun.records)


def test_another_seed_gives_other_samples(alone):
    assert not np.any(bl.run_study(STUDY, repeats=11, rng=6).records[:, -1] == alone.records[:, -1])


def test_a_watcher_sees_progress_and_can_stop_the_run():
    seen = []

    def watch(share):
        seen.append(share)
        if len(seen) == 3:
            raise KeyboardInterrupt

    with watching(watch), pytest.raises(KeyboardInterrupt):
        bl.run_study(STUDY, repeats=1000, rng=1)
    assert seen == pytest.approx([0.001, 0.002, 0.003])


def test_bad_settings_are_refused(alone):
    with pytest.raises(bl.InputError, match="other settings"):
        bl.run_study(bl.CoverageStudy(), resume=alone)
    with pytest.raises(bl.InputError, match="limited to 100,000"):
        bl.run_study(STUDY, repeats=10**6)
    with pytest.raises(bl.InputError, match="must be a CoverageStudy"):
        bl.run_study("coverage")
