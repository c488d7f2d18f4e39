"""The machinery that repeats an experiment: in this process, over joblib's workers, or on a Dask cluster.

Repeat i draws from a stream that depends on the seed and on i alone. So the numbers are the same wherever the work
is done, and a run that was stopped after k repeats equals a run of k.
"""

import math
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import Generic, TypeVar

import numpy as np
import pandas as pd

from ..core import (
    Floats,
    InputError,
    Notes,
    Seed,
    as_notes,
    cached_property,
    check_count,
    split_seed,
    threads,
    track,
    watching,
    with_warnings,
)
from .workers import over_cluster, over_processes

MAX_REPEATS = 100_000
_LARGEST_BATCH = 10
_KEEP_EVERY = 1.0  # seconds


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
    keep: Callable[[StudyResult[StudyType]], object] | None = None,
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
    keep : callable, optional
        Is given the result so far about once a second, and when the run ends or is cut short, for a later `resume`.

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
    work = partial(_run_batch, study, seed)
    if alone or not batches:
        results = (work(batch) for batch in batches)
    else:
        results = (
            over_processes(work, batches, workers) if scheduler is None else over_cluster(work, batches, scheduler)
        )

    def so_far() -> StudyResult[StudyType]:
        return StudyResult(study, seed, np.concatenate(parts))

    kept = time.monotonic()
    with closing(results):
        try:
            for _ in track(batches):
                parts.append(next(results))
                if keep and time.monotonic() - kept > _KEEP_EVERY:
                    keep(so_far())
                    kept = time.monotonic()
        finally:
            if keep and parts:
                keep(so_far())
        next(results, None)  # lets joblib finish, and so keep its processes for the next study
    return so_far()


def _run_batch(study: Study, seed: int, indices: range) -> Floats:
    with threads(1), watching(None):
        streams = (np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(index,))) for index in indices)
        return np.array([study.repeat(stream) for stream in streams])
