"""The machinery that repeats an experiment: in this process, over joblib's workers, or on a Dask cluster.

Repeat i draws from a stream that depends on the seed and on i alone. So the numbers are the same wherever the work
is done, and a run that was stopped after k repeats equals a run of k.
"""

import math
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, contextmanager, nullcontext
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, TypeVar

import numpy as np
import pandas as pd

from ..core import (
    Floats,
    InputError,
    Notes,
    Seed,
    as_notes,
    check_count,
    split_seed,
    threads,
    track,
    watching,
    with_warnings,
)

MAX_REPEATS = 100_000
_LARGEST_BATCH = 10
_CONNECT_SECONDS = 10


class Study:
    """An experiment that can be repeated. It holds only settings, so that it can be sent to a worker."""

    def repeat(self, rng: np.random.Generator) -> Floats:
        """What one repeat found, always in the same shape."""
        raise NotImplementedError

    def table(self, records: Floats) -> pd.DataFrame:
        """The summary of these repeats."""
        raise NotImplementedError

    def notes(self, records: Floats) -> Notes:
        """What to know about these repeats."""
        return ()


StudyType = TypeVar("StudyType", bound=Study)


@dataclass(frozen=True, eq=False, repr=False)
class StudyResult(Generic[StudyType]):
    """The repeats of a study so far, as `run_study` returns them.

    Attributes
    ----------
    study : CoverageStudy, EstimateStudy, CoxStudy or DelicadoStudy
        The settings.
    seed : int
        The seed from which each repeat's random stream is derived.
    records : ndarray
        What each repeat found, along the first axis.
    repeats : int
        How many there are.
    table : pandas.DataFrame
        Their summary, with simulation errors.
    notes : tuple of Note
        What to know about them, such as samples in which a method gave no interval.

    References
    ----------
    Kim and Lee (2003), section 3, and Delicado (1994), section 4, are studies of this kind.

    Examples
    --------
    >>> result = bl.run_study(bl.CoverageStudy(n=10), repeats=3, rng=1)
    >>> result.repeats, result.records.shape
    (3, (3, 6, 2))
    """

    study: StudyType
    seed: int
    records: Floats

    def __repr__(self) -> str:
        return with_warnings(f"StudyResult({type(self.study).__name__}, {self.repeats:,} repeats)", self.notes)

    @property
    def repeats(self) -> int:
        return len(self.records)

    @cached_property
    def table(self) -> pd.DataFrame:
        return self.study.table(self.records)

    @cached_property
    def notes(self) -> Notes:
        return as_notes(self.study.notes(self.records))


def run_study(
    study: StudyType,
    *,
    repeats: int = 200,
    rng: Seed = None,
    workers: int = 1,
    scheduler: str | None = None,
    resume: StudyResult[StudyType] | None = None,
) -> StudyResult[StudyType]:
    """Repeat a simulation study. The numbers are the same wherever the work is done.

    Parameters
    ----------
    study : CoverageStudy, EstimateStudy, CoxStudy or DelicadoStudy
        The experiment.
    repeats : int, default 200
        How many samples to draw, up to 100,000.
    rng : int or numpy.random.Generator, optional
        The seed.
    workers : int, default 1
        How many processes share the work.
    scheduler : str, optional
        The address of a Dask cluster to use in their place.
    resume : StudyResult, optional
        An earlier result of the same study to carry on from, with its seed, until there are `repeats` in all.

    Returns
    -------
    StudyResult
        Every repeat's record, and their table.

    References
    ----------
    Kim and Lee (2003), section 3, and Delicado (1994), section 4, are studies of this kind.

    Examples
    --------
    >>> first = bl.run_study(bl.CoverageStudy("uniform", n=10), repeats=3, rng=1)
    >>> bl.run_study(first.study, repeats=5, resume=first).table["intervals"].tolist()
    [5, 5, 5, 5, 5, 5]
    """
    if not isinstance(study, Study):
        raise InputError("The study must be a CoverageStudy, an EstimateStudy, a CoxStudy or a DelicadoStudy.")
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
