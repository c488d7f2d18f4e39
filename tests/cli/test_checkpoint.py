"""A study that is cut short carries on to the numbers of an unbroken one."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from bootlab.cli import checkpoint, main

from engine.studies import runner

GRID = ["study", "estimates", "--quantity", "mean", "--population", "normal", "--n", "8", "12", "--no-rivals"]
SMALL = [*GRID, "--repeats", "6", "--draws", "100", "--workers", "1", "--csv", "out.csv"]
SAMPLES = Path(__file__).with_name("checkpoints")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def done(monkeypatch):
    """The repeats as they are run. Ctrl+C comes once there are `stop_at`."""

    class Done(list):
        stop_at = None

    repeats, run_batch = Done(), runner._run_batch

    def counted(study, seed, indices):
        if len(repeats) == repeats.stop_at:
            repeats.stop_at = None
            raise KeyboardInterrupt
        repeats.extend((study.n, index) for index in indices)
        return run_batch(study, seed, indices)

    monkeypatch.setattr(runner, "_run_batch", counted)
    return repeats


def table_of(arguments):
    assert main(arguments) == 0
    return Path("out.csv").read_bytes()


def rewrite(path, change):
    with np.load(path) as archive:
        parts = dict(archive)
    with open(path, "wb") as file:
        np.savez(file, **parts | change(parts))


def test_the_same_command_does_only_what_is_left(done, capsys):
    done.stop_at = 9
    assert main(SMALL) == 130
    [kept] = Path().glob("*.checkpoint")
    assert f"9 of 12 repeats are kept in {kept}. The same command" in capsys.readouterr().err
    assert table_of([*SMALL, "--seed", "2"]) and kept.exists() and "Carrying on" not in capsys.readouterr().err

    done.clear()
    resumed = table_of(SMALL)
    assert done == [(8, 0), (12, 0), (12, 3), (12, 4), (12, 5)]  # each setting's first repeat is a check
    assert os.listdir() == ["out.csv"]
    assert resumed == table_of(SMALL)


def test_a_table_that_cannot_be_written_loses_no_work(done):
    assert main([*SMALL, "--csv", "nowhere/out.csv"]) == 2
    done.clear()
    assert table_of(SMALL) and done == [(8, 0), (12, 0)]


@pytest.mark.parametrize("version", range(1, checkpoint.VERSION + 1))
def test_every_version_still_resumes(version, capsys):
    shutil.copy(SAMPLES / f"version-{version}.npz", "old")
    assert table_of([*SMALL, "--checkpoint", "old"]) == table_of(SMALL)
    assert "with 9 of 12 repeats done" in capsys.readouterr().err


def test_repeats_from_other_software_are_not_mixed_in(capsys):
    shutil.copy(SAMPLES / "version-1.npz", "old")
    rewrite("old", lambda parts: {"records_1": parts["records_1"] * 1.001})
    assert table_of([*SMALL, "--checkpoint", "old"]) == table_of(SMALL)
    assert "Setting 2 starts again" in capsys.readouterr().err


def _later(parts):
    return {"about": json.dumps(json.loads(parts["about"].item()) | {"version": checkpoint.VERSION + 1})}


@pytest.mark.parametrize(
    ("spoil", "flags", "cause"),
    [
        (lambda path: None, ["--seed", "2"], "another command, in which seed was 1"),
        (lambda path: rewrite(path, _later), [], "from a later Bootlab"),
        (lambda path: path.write_bytes(path.read_bytes()[:300]), [], "is damaged"),
        (lambda path: path.write_text("my,data\n1,2\n"), [], "not a checkpoint"),
    ],
)
def test_a_file_that_does_not_fit_is_named_and_left_alone(spoil, flags, cause, capsys):
    spoil(path := Path(shutil.copy(SAMPLES / "version-1.npz", "old")))
    before = path.read_bytes()
    assert main([*SMALL, *flags, "--checkpoint", "old"]) == 2
    assert cause in capsys.readouterr().err and path.read_bytes() == before


def test_with_nowhere_to_keep_it_the_study_warns_once_and_goes_on(monkeypatch, capsys):
    monkeypatch.setattr(checkpoint, "_EVERY", 0)
    assert table_of([*SMALL, "--checkpoint", "nowhere/kept"])
    assert capsys.readouterr().err.count("can't be kept in") == 1


def cut_short(flags, cut):
    """Run a long study as a user does, and call `cut` once its checkpoint is there."""
    program = (
        "import signal, sys, bootlab.cli.checkpoint as c, bootlab.engine.studies.workers as w, bootlab.cli;"
        "signal.signal(signal.SIGINT, signal.default_int_handler);"
        "c._EVERY, w._CONNECT_SECONDS = 0, 3; sys.exit(bootlab.cli.main())"
    )
    command = [sys.executable, "-c", program, *GRID, "--repeats", "100000", "--checkpoint", "kept", *flags]
    with open("log", "w") as log:
        process = subprocess.Popen(command, stdout=log, stderr=log, start_new_session=True)
        try:
            while not Path("kept").exists():
                assert process.poll() is None, Path("log").read_text()
                time.sleep(0.05)
            cut(process)
            status = process.wait(120)
        finally:
            process.kill()
    said = Path("log").read_text(errors="replace")
    assert "repeats are kept in kept" in said and "Traceback" not in said and "Warning" not in said, said
    return status, said


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="it signals a process group, as a terminal does")
def test_ctrl_c_reaches_the_workers_too_and_is_quiet():
    status, said = cut_short(["--workers", "2"], lambda process: os.killpg(process.pid, signal.SIGINT))
    assert status == 130 and "Stopped after 0 of 2 settings" in said


@pytest.mark.slow
def test_a_lost_scheduler_is_named():
    distributed = pytest.importorskip("distributed")
    settings = {"host": "127.0.0.1", "dashboard_address": None, "processes": False, "protocol": "tcp://"}
    settings["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **settings) as cluster:
        address = cluster.scheduler_address
        status, said = cut_short(["--scheduler", address], lambda _: cluster.sync(cluster.scheduler.close))
    assert status == 2 and f"scheduler at {address} was lost" in said
