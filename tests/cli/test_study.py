"""`bootlab study` and `bootlab reproduce`, run as a user runs them."""

import subprocess
import sys
from argparse import Namespace
from dataclasses import replace

import pandas as pd
import pytest
from bootlab.cli import reproduce

import engine as bl
from engine.studies import SECTIONS

SMALL = ("--repeats", 6, "--seed", 3)


def bootlab(*arguments, cwd):
    command = [sys.executable, "-X", "utf8", "-c", "import sys, bootlab.cli; sys.exit(bootlab.cli.main())"]
    return subprocess.run([*command, *map(str, arguments)], cwd=cwd, capture_output=True, encoding="utf-8", timeout=300)


def read(path):
    return pd.read_csv(path, float_precision="round_trip")


def test_coverage_matches_the_python_call_and_shows_progress(tmp_path):
    options = ("--population", "uniform", "--a", 4, "--shift", 1, "--draws", 100, "--workers", 1, "--csv", "out.csv")
    done = bootlab("study", "coverage", *SMALL, *options, cwd=tmp_path)
    study = bl.CoverageStudy("uniform", prior=bl.DirichletPrior(4, bl.population_guess("uniform", 1)), draws=100)
    assert done.returncode == 0 and "100%" in done.stderr and "hjort" in done.stdout
    assert read(tmp_path / "out.csv").equals(bl.run_study(study, repeats=6, rng=3).table)


def test_the_estimates_grid_matches_the_python_call(tmp_path):
    grid = ("--quantity", "sd", "median_difference", "--population", "t3", "--n", 8, "--second-n", 20)
    assert (
        bootlab("study", "estimates", *SMALL, *grid, "--workers", 1, "--csv", "out.csv", cwd=tmp_path).returncode == 0
    )
    expected = bl.run_study(bl.EstimateStudy("t3", "median_difference", n=8, second_n=20), repeats=6, rng=3).table
    assert read(tmp_path / "out.csv")["width"].tail(4).tolist() == expected["width"].tolist()


def test_a_spoiled_row_with_a_remark_sets_the_exit_status(monkeypatch, capsys):
    section = SECTIONS["hjort-sticks"]
    spoiled = [replace(row, ours=0.7) for row in section.compute(1, False)]
    monkeypatch.setitem(SECTIONS, "hjort-sticks", replace(section, compute=lambda seed, full: spoiled))
    assert reproduce.run(Namespace(sections=["hjort-sticks"], list=False, full=False, seed=1, csv=None)) == 1
    assert "FAILS [1]" in capsys.readouterr().out


def test_a_cluster_gives_the_same_file_as_joblib(tmp_path):
    distributed = pytest.importorskip("distributed")
    study = ("study", "cox", "--n", 30, *SMALL)
    local = bootlab(*study, "--workers", 2, "--csv", "joblib.csv", cwd=tmp_path)
    quiet = {"dashboard_address": None, "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"}}
    with distributed.LocalCluster(host="127.0.0.1", n_workers=1, threads_per_worker=2, **quiet) as cluster:
        remote = bootlab(*study, "--scheduler", cluster.scheduler_address, "--csv", "dask.csv", cwd=tmp_path)
        assert cluster.scheduler.n_tasks > 0
    assert (local.returncode, remote.returncode) == (0, 0), remote.stderr
    assert (tmp_path / "dask.csv").read_bytes() == (tmp_path / "joblib.csv").read_bytes()
    assert read(tmp_path / "dask.csv")["baseline"].tolist() == ["continuous"] * 4 + ["discrete"] * 4


def test_delicados_figures_cover_both_models(tmp_path):
    options = ("--n", 20, "--repeats", 2, "--draws", 50, "--workers", 1, "--csv", "out.csv")
    assert bootlab("study", "delicado-figures", *options, cwd=tmp_path).returncode == 0
    assert read(tmp_path / "out.csv").groupby("model")["truth"].min().to_dict() == {"exponential": 0.96, "normal": 0.8}


def test_reproduce_prints_the_verdicts_and_the_misprint(tmp_path):
    done = bootlab("reproduce", "efron-2012-corr", "--csv", "out.csv", cwd=tmp_path)
    line = next(line for line in done.stdout.splitlines() if "Exact 95% interval, upper" in line)
    assert done.returncode == 0 and line.split()[-6:] == ["0.741", "0.751", "0.7507", "none", "differs", "[1]"]
    assert "A misprint for 0.751" in done.stdout
    assert read(tmp_path / "out.csv")["ours"].equals(bl.reproduce("efron-2012-correlation", rng=1)["ours"])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [(("study", "coverage", "--population", "moon"), "population must be one of"), (("reproduce", "x"), "--list")],
)
def test_bad_settings_get_a_message(arguments, cause, tmp_path):
    done = bootlab(*arguments, cwd=tmp_path)
    assert done.returncode == 2 and cause in done.stderr and "Traceback" not in done.stderr
