"""The machinery that repeats an experiment: in this process, over joblib's workers, or on a Dask cluster.

Repeat i draws from a stream that depends on the seed and on i alone. So the numbers are the same wherever the work
is done, and a run that was stopped after k repeats equals a run of k.
"""

import math
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, contextmanager, nullcontext
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..core import Floats, InputError, Seed, check_count, split_seed, threads, track, watching

MAX_REPEATS = 100_000
_LARGEST_BATCH = 10
_CONNECT_SECONDS = 10


class Study:
    """An experiment that can be repeated. It holds only settings, so that it can be sent to a worker."""

    def repeat(self, rng: np.random.Generator) -> Floats:
        """What one repeat found, always in the same shape."""
        raise NotImplementedError

    def table(self, records: Floats) -> pd.DataFrame:
        raise NotImplementedError

    def notes(self, records: Floats) -> tuple[str, ...]:
        return ()


@dataclass(frozen=True, eq=False)
class StudyResult:
    study: Any
    seed: int
    records: Floats  # one entry a repeat, along the first axis

    @property
    def repeats(self) -> int:
        return len(self.records)

    @cached_property
    def table(self) -> pd.DataFrame:
        return self.study.table(self.records)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        return tuple(self.study.notes(self.records))


def run_study(
    study: Study,
    *,
    repeats: int = 200,
    rng: Seed = None,
    workers: int = 1,
    scheduler: str | None = None,
    resume: StudyResult | None = None,
) -> StudyResult:
    """Repeat a CoverageStudy, CoxStudy or DelicadoStudy.

    `workers` is a number of processes, and `scheduler` the address of a Dask cluster to use in their place.
    `resume` carries on from an earlier result of the same study, with its seed, until there are `repeats` in all.
    """
    if not isinstance(study, Study):
        raise InputError("The study must be a CoverageStudy, a CoxStudy or a DelicadoStudy.")
    repeats, workers = check_count(repeats, "The number of repeats"), check_count(workers, "The number of workers")
    if repeats > MAX_REPEATS:
        raise InputError(f"The number of repeats is limited to {MAX_REPEATS:,}; lower it from {repeats:,}.")
    if resume is not None and resume.study != study:
        raise InputError("The result to resume comes from a study with other settings. Pass its own .study.")
    seed = split_seed(rng, 1)[0] if resume is None else resume.seed
    parts = [] if resume is None else [resume.records[:repeats]]
    start, alone = sum(map(len, parts)), workers == 1 and scheduler is None
    size = 1 if alone else min(_LARGEST_BATCH, math.ceil(repeats / (4 * workers)))
    batches = [range(first, min(first + size, repeats)) for first in range(start, repeats, size)]
    if alone:
        parts += [_run_batch(study, seed, batch) for batch in track(batches)]
    else:
        with closing(_spread(study, seed, batches, workers, scheduler)) as results:
            parts += [next(results) for _ in track(batches)]
            next(results, None)  # lets joblib finish, or it would warn of abandoned work
    return StudyResult(study, seed, np.concatenate(parts))


def _run_batch(study: Study, seed: int, indices: range) -> Floats:
    with threads(1), watching(None):
        streams = (np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(index,))) for index in indices)
        return np.array([study.repeat(stream) for stream in streams])


def _spread(
    study: Study, seed: int, batches: Sequence[range], workers: int, scheduler: str | None
) -> Generator[Floats, None, None]:
    from joblib import Parallel, delayed

    with nullcontext() if scheduler is None else _cluster(scheduler):
        pool = Parallel(workers if scheduler is None else -1, return_as="generator", batch_size=1)
        yield from pool(delayed(_run_batch)(study, seed, batch) for batch in batches)


@contextmanager
def _cluster(address: str) -> Iterator[None]:
    from joblib import parallel_config

    try:
        from distributed import Client
    except ImportError:
        raise InputError("Running on a cluster needs Dask. Install it with: pip install 'bootlab[cluster]'") from None
    if not address.strip():  # Dask would start a cluster of its own
        raise InputError("The scheduler's address is empty. Give one such as tcp://127.0.0.1:8786.")
    try:
        client = Client(address, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answered at {address} ({error}). Check the address, and that it is running."
        ) from None
    with client:
        if not client.nthreads():
            raise InputError(f"The scheduler at {address} has no workers. Start one with: dask worker {address}")
        with parallel_config(backend="dask"):
            yield
