"""The batched sampling loop that serves every scheme."""

import os
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, contextmanager
from contextvars import ContextVar
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from .errors import InputError, check_count
from .progress import track, watching

T = TypeVar("T")
Seed: TypeAlias = int | np.random.Generator | np.random.SeedSequence | None

DEFAULT_DRAWS = 10_000
MAX_DRAWS = 10_000_000
CHUNK_CELLS = 2**18  # numbers per working array: 2 MB in double precision
MAX_THREADS = 8  # more would multiply working memory for little gain

_threads: ContextVar[int | None] = ContextVar("threads", default=None)
_lent: ContextVar[float] = ContextVar("lent", default=0.0)  # processor seconds, by other threads to this one


def work_clock() -> float:
    """The processor seconds spent by this thread and on its behalf. Unlike the wall clock, it ignores other work."""
    return time.thread_time() + _lent.get()


@contextmanager
def threads(count: int) -> Iterator[None]:
    """Use this many threads for the calls in the block. The numbers are the same for any count.

    Parameters
    ----------
    count : int
        By default, calls use one thread a core, up to eight.

    Yields
    ------
    None

    Examples
    --------
    >>> with bl.threads(1):
    ...     alone = bl.one_sample([1, 2, 3, 4, 10], rng=1)
    >>> alone.mean == bl.one_sample([1, 2, 3, 4, 10], rng=1).mean
    True
    """
    token = _threads.set(check_count(count, "The number of threads"))
    try:
        yield
    finally:
        _threads.reset(token)


def thread_count() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return _threads.get() or min(cores, MAX_THREADS)


def check_draws(draws: int) -> int:
    count = check_count(draws, "The number of draws", at_least=2)
    if count > MAX_DRAWS:
        raise InputError(f"The number of draws is limited to {MAX_DRAWS:,}; lower it from {count:,}.")
    return count


def generator(rng: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise InputError(f"The seed must be a whole number from 0 up or a NumPy Generator, not {rng!r}.") from None


def split_seed(rng: Seed, count: int) -> list[int]:
    """Independent seeds. Being plain integers, each replays the same stream whenever it is used."""
    return [int(seed) for seed in generator(rng).integers(2**63, size=count)]


def map_chunks(work: Callable[[int, slice], T], rows: int, *, width: float) -> Iterator[T]:
    """Yield `work(index, rows_of_chunk)` in order, spread over threads.

    `width` is the count of numbers that one row needs, and alone sets the chunks, so that memory is bounded and
    the results don't depend on the threads.
    """
    size = max(1, int(CHUNK_CELLS // max(width, 1)))
    chunks = [slice(start, min(start + size, rows)) for start in range(0, rows, size)]

    def run(index: int) -> T:
        # A loop nested in a chunk neither starts threads of its own nor reports progress.
        with threads(1), watching(None):
            return work(index, chunks[index])

    with closing(_in_order(run, len(chunks))) as results:
        for _ in track(chunks):
            yield next(results)


def side_by_side(work: Callable[[int], T], sizes: Sequence[float], *, light: bool) -> list[T]:
    """`work(index)` for each thing compared. `light` ones, with too few chunks to share, get a thread each."""
    if light and len(sizes) > 1:
        return list(map_chunks(lambda index, _: work(index), len(sizes), width=CHUNK_CELLS))
    return [work(index) for index in track(range(len(sizes)), sizes)]


def _in_order(run: Callable[[int], T], count: int) -> Generator[T, None, None]:
    workers = min(thread_count(), count)
    if workers <= 1:
        yield from map(run, range(count))
        return

    def timed(index: int) -> tuple[T, float]:
        start = time.thread_time()
        return run(index), time.thread_time() - start

    def collect(future: Future[tuple[T, float]]) -> T:
        result, seconds = future.result()
        _lent.set(_lent.get() + seconds)
        return result

    with ThreadPoolExecutor(workers) as pool:
        # A short queue bounds the unread results, and lets abandoned work end at once.
        waiting: deque[Future[tuple[T, float]]] = deque()
        for index in range(count):
            waiting.append(pool.submit(timed, index))
            if len(waiting) > workers:
                yield collect(waiting.popleft())
        while waiting:
            yield collect(waiting.popleft())


def sample_chunks(draw: Callable[[np.random.Generator, int], T], draws: int, *, width: float, rng: Seed) -> Iterator[T]:
    """Yield `draw(generator, size)` chunk by chunk, each chunk on a random stream of its own."""
    (seed,) = split_seed(rng, 1)

    def work(index: int, rows: slice) -> T:
        stream = np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=(index,))))
        return draw(stream, rows.stop - rows.start)

    return map_chunks(work, draws, width=width)


def sample(
    draw: Callable[[np.random.Generator, int], NDArray[Any]], draws: int, *, width: float, rng: Seed
) -> NDArray[Any]:
    """All chunks of `sample_chunks`, joined along the first axis."""
    return np.concatenate(list(sample_chunks(draw, draws, width=width, rng=rng)))
