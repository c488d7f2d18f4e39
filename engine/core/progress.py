"""Progress of long work, for whoever is watching. A watcher stops the work by raising."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

T = TypeVar("T")


@dataclass
class _Watch:
    report: Callable[[float], None]
    start: float = 0.0
    span: float = 1.0


_watch: ContextVar[_Watch | None] = ContextVar("watch", default=None)


@contextmanager
def watching(report: Callable[[float], None] | None) -> Iterator[None]:
    """Call `report` with the share done, from this thread, as the work in the block advances."""
    token = _watch.set(_Watch(report) if report else None)
    try:
        yield
    finally:
        _watch.reset(token)


def track(steps: Sequence[T], costs: Sequence[float] | None = None) -> Iterator[T]:
    """Yield the steps, each taking its part of the progress. Tracked loops may nest."""
    watch = _watch.get()
    if watch is None:
        yield from steps
        return
    costs = [1.0] * len(steps) if costs is None else costs
    start, span, total, done = watch.start, watch.span, sum(costs), 0.0
    for step, cost in zip(steps, costs, strict=True):
        watch.start, watch.span = start + span * done / total, span * cost / total
        yield step
        done += cost
        watch.report(start + span * done / total)
    watch.start, watch.span = start, span
