"""`bootlab study`: the coverage lab's studies at full size, over joblib or on a Dask cluster."""

import argparse
import itertools
import os
from functools import partial
from pathlib import Path
from typing import Any

from .output import progress_bar, say, write_csv

_COX_SIZES = (30, 50, 100, 200)
_ESTIMATE_SIZES = (8, 12, 30, 100)
_REPEATS = {"coverage": 2000, "estimates": 1000, "cox": 2000, "delicado-table": 200, "delicado-figures": 200}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.description = "Run a simulation study. The same seed gives the same numbers on any workers or cluster."
    studies = parser.add_subparsers(dest="study", required=True, metavar="STUDY")

    coverage = _add_study(studies, "coverage", "coverage and width of the five statisticians' intervals")
    coverage.add_argument("--population", default="normal", help="normal, exponential, lognormal, uniform, t, ...")
    coverage.add_argument("--statistic", default="mean", help="mean, median, sd, variance, iqr, skewness, ...")
    coverage.add_argument("--n", type=int, default=20, help="the sample size (default: %(default)s)")
    coverage.add_argument("--a", type=float, default=5, help="the prior sample size (default: %(default)s)")
    coverage.add_argument(
        "--shift", type=float, default=0, help="how far the prior guess is off, in population sds (default: 0)"
    )
    coverage.add_argument("--level", type=float, default=0.9, help="the intervals' level (default: %(default)s)")
    coverage.add_argument("--with-estimate", action="store_true", help="add the interval that the pages lead with")

    grid = _add_study(studies, "estimates", "the interval that the pages lead with, beside its rivals")
    grid.add_argument(
        "--quantity",
        nargs="+",
        help="mean, median, sd, proportion, correlation, mean_difference, median_difference, proportion_difference "
        "(default: all)",
    )
    grid.add_argument("--population", nargs="+", help="normal, uniform, exponential, lognormal, t3 (default: all)")
    grid.add_argument("--n", nargs="+", type=int, default=_ESTIMATE_SIZES, help="sample sizes (default: 8 12 30 100)")
    grid.add_argument("--second-n", type=int, help="the size of a difference's second sample (default: n)")
    grid.add_argument("--scale", type=float, default=2, help="its population is the first times this (default: 2)")
    grid.add_argument(
        "--cut", type=float, default=0.5, help="a proportion counts values this many sds above the mean (default: 0.5)"
    )
    grid.add_argument("--correlation", type=float, default=0.6, help="the true correlation (default: %(default)s)")
    grid.add_argument("--level", type=float, default=0.95, help="the intervals' level (default: %(default)s)")
    grid.add_argument("--no-rivals", dest="rivals", action="store_false", help="leave the rivals out, for speed")

    cox = _add_study(studies, "cox", "coverage in the Cox model: Kim and Lee (2003), Table 1")
    cox.add_argument("--baseline", nargs="+", choices=["continuous", "discrete"], default=["continuous", "discrete"])
    cox.add_argument("--n", nargs="+", type=int, default=_COX_SIZES, help="sample sizes (default: 30 50 100 200)")
    cox.add_argument("--covariate", choices=["binary", "normal", "lognormal"], default="binary")
    cox.add_argument("--rounding", nargs="+", type=float, help="round times up to multiples of each, to make ties")
    cox.add_argument("--censoring", type=float, default=2, help="the mean censoring time; 0 for none (default: 2)")
    cox.add_argument("--coding", choices=["as_entered", "centred", "risk_set"], default="as_entered")
    cox.add_argument("--method", nargs="+", help="such as auto (default: binomial poisson breslow efron)")
    cox.add_argument("--beta", type=float, default=1, help="the true coefficient (default: %(default)s)")
    cox.add_argument("--level", type=float, default=0.95, help="the intervals' level (default: %(default)s)")

    table = _add_study(studies, "delicado-table", "a prior from the bootstrap: Delicado (1994), Table 1")
    table.add_argument("--n", nargs="+", type=int, default=[40, 100], help="sample sizes (default: 40 100)")

    figures = _add_study(studies, "delicado-figures", "a wrong likelihood: Delicado (1994), Figures 1 to 4")
    figures.add_argument("--model", nargs="+", choices=["normal", "exponential"], default=["normal", "exponential"])
    figures.add_argument("--n", nargs="+", type=int, default=[100], help="sample sizes (default: 100)")


def _add_study(studies: Any, name: str, summary: str) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = studies.add_parser(name, help=summary, description=summary)
    shared = parser.add_argument_group("running it")
    shared.add_argument("--repeats", type=int, default=_REPEATS[name], help="samples a setting (default: %(default)s)")
    if name != "cox":  # its limits come from a grid
        shared.add_argument("--draws", type=int, help="draws for each interval or prior")
    shared.add_argument("--seed", type=int, default=1, help="(default: %(default)s)")
    shared.add_argument("--workers", type=int, default=os.cpu_count() or 1, help="processes (default: one a core)")
    shared.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster; needs bootlab[cluster]")
    shared.add_argument("--csv", type=Path, metavar="FILE", help="also write the table to this file")
    shared.add_argument(
        "--checkpoint", type=Path, metavar="FILE", help="where to keep unfinished work (default: in this folder)"
    )
    return parser


def _settings(arguments: argparse.Namespace) -> list[tuple[dict[str, Any], Any]]:
    """Each study to run, with the columns that tell it from the others."""
    from bootlab import engine as bl
    from bootlab.engine.studies import QUANTITIES, SHAPES

    draws = {} if getattr(arguments, "draws", None) is None else {"draws": arguments.draws}
    if arguments.study == "coverage":
        prior = bl.DirichletPrior(arguments.a, bl.population_guess(arguments.population, arguments.shift))
        options = {"n": arguments.n, "prior": prior, "level": arguments.level, **draws}
        options["with_estimate"] = arguments.with_estimate
        return [({}, bl.CoverageStudy(arguments.population, arguments.statistic, **options))]
    if arguments.study == "estimates":
        options = {
            name: getattr(arguments, name) for name in ("second_n", "scale", "cut", "correlation", "level", "rivals")
        }
        grid = itertools.product(arguments.quantity or QUANTITIES, arguments.population or SHAPES, arguments.n)
        cells = [{"quantity": quantity, "population": population, "n": n} for quantity, population, n in grid]
        return [(cell, bl.EstimateStudy(**cell, **options, **draws)) for cell in cells]
    if arguments.study == "cox":
        options = {name: getattr(arguments, name) for name in ("beta", "level", "covariate", "censoring", "coding")}
        options |= {"methods": arguments.method} if arguments.method else {}
        cells = [{"baseline": baseline, "n": n} for baseline in arguments.baseline for n in arguments.n]
        if arguments.rounding:
            cells = [cell | {"rounding": width} for cell in cells for width in arguments.rounding]
        return [(cell, bl.CoxStudy(**cell, **options)) for cell in cells]
    if arguments.study == "delicado-table":
        options = {"truths": [1], "methods": ("direct", "pivotal"), **draws}
        return [({"n": n}, bl.DelicadoStudy(n=n, **options)) for n in arguments.n]
    cells = [{"model": model, "n": n} for model in arguments.model for n in arguments.n]
    return [(cell, bl.DelicadoStudy(**cell, **draws)) for cell in cells]


def _command(arguments: argparse.Namespace) -> dict[str, Any]:
    """The study's own flags, less those that leave its numbers as they are."""
    add_arguments(parser := argparse.ArgumentParser())
    flags = vars(parser.parse_args([arguments.study])).keys() - {"workers", "scheduler", "csv", "checkpoint"}
    return {flag: getattr(arguments, flag) for flag in sorted(flags)}


def run(arguments: argparse.Namespace) -> int:
    import pandas as pd
    from bootlab.engine import run_study
    from bootlab.engine.core import track

    from .checkpoint import Checkpoint

    settings, tables, notes = _settings(arguments), [], list[str]()
    checkpoint = Checkpoint(_command(arguments), arguments.checkpoint)
    how = {"rng": arguments.seed} | {name: getattr(arguments, name) for name in ("repeats", "workers", "scheduler")}
    with checkpoint.guarding(total=len(settings) * arguments.repeats):
        try:
            with progress_bar(arguments.study):
                for index, (cell, study) in enumerate(track(settings)):
                    begun, keep = checkpoint.begun(index, study), partial(checkpoint.keep, index)
                    result = run_study(study, resume=begun, keep=keep, **how)
                    tables.append(result.table.assign(**cell)[[*cell, *result.table]])
                    label = ", ".join(f"{name} = {value}" for name, value in cell.items())
                    notes += [note.about(label) if label else note for note in result.notes]
        except KeyboardInterrupt:
            notes.append(f"Stopped after {len(tables)} of {len(settings)} settings.")
            raise
        finally:
            if tables:
                table = pd.concat(tables)
                print(f"{arguments.study}: {arguments.repeats:,} repeats a setting, seed {arguments.seed}\n")
                print(table.to_string(index=False, float_format="{:.4f}".format, na_rep="none"), end="\n\n")
            for note in notes:
                say(note)
            if tables and arguments.csv:
                write_csv(table, arguments.csv)
    return 0
