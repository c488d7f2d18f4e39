"""What the benchmarks share: timing a call, timing R, and a row of results."""

import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Comparison:
    work: str
    beside: str
    ours: float  # seconds
    theirs: float
    limit: float  # the most that ours / theirs may be; 1/6 stands for "6 times faster"

    @property
    def met(self) -> bool:
        return self.ours / self.theirs <= self.limit

    def row(self) -> str:
        times = f"{_duration(self.ours)} | {_duration(self.theirs)}"
        verdict = f"{_ratio(self.ours / self.theirs)} | {_ratio(self.limit)} | {'yes' if self.met else 'no'}"
        return f"| {self.work} | {self.beside} | {times} | {verdict} |"


HEADER = "| work | beside | ours | theirs | ratio | target | met |\n|---|---|---|---|---|---|---|"


def _duration(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"


def _ratio(share: float) -> str:
    return f"{1 / share:,.{1 if share > 0.01 else 0}f}× faster" if share < 1 else f"{share:.2f}× the time"


def seconds(work: Callable[[], object], repeats: int = 15) -> float:
    """The median wall time, after one call that pays for imports and compilation."""
    work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return sorted(times)[repeats // 2]


def r_seconds(setup: str, work: str, repeats: int = 3) -> float:
    """The median wall time of an R expression, without R's start-up."""
    script = f"{setup}\ncat(median(replicate({repeats}, system.time({{ {work} }})[['elapsed']])))"
    return float(subprocess.run(["Rscript", "-"], input=script, capture_output=True, text=True, check=True).stdout)
