"""Time and working memory as n grows: `python -m benchmarks.growth [WORD ...]` runs the cases that hold a word."""

import math
import sys
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

import engine as bl

SIZES = (1000, 10_000, 100_000, 1_000_000)
DRAWS = 500
_RUN: dict[str, Any] = {"draws": DRAWS, "rng": 1}
_PRIOR = bl.DirichletPrior(10, stats.norm())
_HAZARD = bl.BetaProcessPrior(10, stats.expon())


def data(n: int) -> pd.DataFrame:
    rng = np.random.default_rng(0)
    x, z = rng.normal(size=(2, n))
    lifetime, censoring = rng.exponential(np.exp(-0.5 * x)), rng.exponential(2, n)
    outcomes = {"y": x + rng.normal(size=n), "count": rng.poisson(np.exp(0.5 + 0.3 * x))}
    survival = {"time": np.minimum(lifetime, censoring), "event": (lifetime <= censoring).astype(int)}
    survival["cause"] = survival["event"] * (1 + (z > 0))
    design = {"cluster": np.arange(n) // 10, "stratum": np.arange(n) // 10 % 4, "arm": np.arange(n) % 5}
    return pd.DataFrame({"x": x, "z": z} | outcomes | survival | design)


def _one(statistic: str, method: str, kind: str, d: pd.DataFrame) -> object:
    return bl.one_sample(d["x"], statistic, method=method, prior=_PRIOR, **_RUN).interval(0.95, kind)


def _curve(method: str, d: pd.DataFrame) -> object:
    return bl.survival(d["time"], d["event"], method=method, prior=_HAZARD, **_RUN).median()


def _incidence(d: pd.DataFrame) -> object:
    return bl.competing_risks(d["time"], d["cause"], censored=0, prior=_HAZARD, **_RUN).incidence(2, 1)


def _cox(method: str, d: pd.DataFrame) -> object:
    return bl.cox(d, time="time", event="event", covariates=["x", "z"], method=method, **_RUN).coefficients["x"]


def _clustered(statistic: str, method: str, d: pd.DataFrame) -> object:
    return bl.one_sample(d["x"], statistic, method=method, cluster=d["cluster"], strata=d["stratum"], **_RUN).interval()


def _groups(d: pd.DataFrame, **design: Any) -> object:
    groups = bl.compare_groups(d["x"], d["arm"], method="rubin", **design, **_RUN)
    return groups.intervals(), groups.estimates(reference=0)


CASES: dict[str, Callable[[pd.DataFrame], object]] = {
    "mean, exact Bayes": partial(_one, "mean", "exact", "equal_tailed"),
    "mean, Efron with BCa": partial(_one, "mean", "efron", "bca"),
    "median, Hjort": partial(_one, "median", "hjort", "equal_tailed"),
    "trimmed mean, exact Bayes": partial(_one, "trimmed_mean", "exact", "equal_tailed"),
    "two samples": lambda d: bl.two_sample(d["x"], d["y"], method="hjort", priors=(_PRIOR, _PRIOR), **_RUN),
    "regression": lambda d: bl.regression(d, "y", ["x", "z"], a=10, **_RUN).coefficients["x"],
    "clusters, mean, Efron": partial(_clustered, "mean", "efron"),
    "clusters, median, Rubin": partial(_clustered, "median", "rubin"),
    "clusters, two samples": lambda d: bl.estimate_effect(d["x"], d["y"], cluster=d["cluster"], **_RUN),
    "clusters, regression": lambda d: bl.regression(d, "y", ["x", "z"], method="rubin", cluster="cluster", **_RUN),
    "several groups": _groups,
    "several groups, shared clusters": lambda d: _groups(d, cluster=d["cluster"]),
    "survival, Beta process": partial(_curve, "beta_process"),
    "survival, Efron": partial(_curve, "efron"),
    "competing risks": _incidence,
    "Cox, Poisson form": partial(_cox, "poisson"),
    "Cox, binomial form": partial(_cox, "binomial"),
    "reweighting, eigenratio": lambda d: bl.reweight(bl.MultivariateNormal(d[["x", "y"]]), "eigenratio", **_RUN).bca,
    "reweighting, Poisson GLM": lambda d: (
        bl.reweight(bl.PoissonRegression(d, count="count", covariates=["x"]), **_RUN).bca
    ),
    "prior from the bootstrap": lambda d: bl.bootstrap_prior(d["x"], len(d) // 2, **_RUN).posterior,
}


def measure(case: Callable[[pd.DataFrame], object], frame: pd.DataFrame) -> tuple[float, float]:
    """Seconds, and the peak in MB of all that the call allocates, its results included."""
    start = time.perf_counter()
    case(frame)
    seconds = time.perf_counter() - start
    tracemalloc.start()
    case(frame)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / 1e6


if __name__ == "__main__":
    frames = [data(n) for n in SIZES]
    allowed = SIZES[-1] * math.log(SIZES[-1]) / (SIZES[-2] * math.log(SIZES[-2]))
    print("| work |", *(f"{n:,} |" for n in SIZES), f"last step (n log n: {allowed:.0f}) | peak MB |")
    print("|---" * (len(SIZES) + 3) + "|")
    for name, case in CASES.items():
        if not sys.argv[1:] or any(word in name for word in sys.argv[1:]):
            case(frames[0])
            times, peaks = zip(*(measure(case, frame) for frame in frames), strict=True)
            cells = (f"{t:.3f} |" if t < 1 else f"{t:.1f} |" for t in times)
            print(f"| {name} |", *cells, f"{times[-1] / times[-2]:.1f} | {max(peaks):.0f} |", flush=True)
