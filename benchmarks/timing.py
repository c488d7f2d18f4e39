"""What the benchmarks share: timing a call, timing R, and a row of results."""

import statistics
import subprocess
import timeit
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


def in_turns(*works: Callable[[], object], rounds: int = 9) -> list[float]:
    """Each one's median wall time. They take turns, so that a slow spell of the machine falls on all alike.

    A first round, which pays for imports and compilation, doesn't count.
    """
    times = [[timeit.timeit(work, number=1) for work in works] for _ in range(rounds + 1)]
    return [statistics.median(column) for column in zip(*times[1:], strict=True)]


def seconds(work: Callable[[], object]) -> float:
    return in_turns(work)[0]


def r_seconds(setup: str, work: str, repeats: int = 3) -> float:
    """The median wall time of an R expression, without R's start-up."""
    script = f"{setup}\ncat(median(replicate({repeats}, system.time({{ {work} }})[['elapsed']])))"
    return float(subprocess.run(["Rscript", "-"], input=script, capture_output=True, text=True, check=True).stdout)
