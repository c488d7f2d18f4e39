"""Page runs take turns, in order of arrival.

Python runs one thread at a time. Many scripts at once would all finish late, and starve the thread that sends their
results, so a full hall is served sooner by a queue.
"""

import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from engine import threads
from engine.core import thread_count


class Queue:
    """Lets `at_once` run. One that takes over `longest` seconds goes on beside those that follow."""

    def __init__(self, at_once: int, longest: float) -> None:
        self._at_once, self._longest = at_once, longest
        self._waiting: deque[threading.Condition] = deque()
        self._ends: dict[threading.Condition, float] = {}  # when each running turn stops holding its place
        self._lock = threading.Lock()

    @contextmanager
    def turn(self) -> Iterator[bool]:
        """Gives whether others are running or waiting too."""
        mine = threading.Condition(self._lock)
        with mine:
            self._waiting.append(mine)
            while self._waiting[0] is not mine:
                mine.wait()
            while (wait := self._until_free()) > 0:
                mine.wait(wait)
            self._ends[self._waiting.popleft()] = time.monotonic() + self._longest
            crowded = len(self._ends) + len(self._waiting) > 1
            self._call_next()
        try:
            yield crowded
        finally:
            with mine:
                del self._ends[mine]
                self._call_next()

    def _until_free(self) -> float:
        ends = sorted(self._ends.values())
        return ends[-self._at_once] - time.monotonic() if len(ends) >= self._at_once else 0

    def _call_next(self) -> None:
        if self._waiting:
            self._waiting[0].notify()


# While one is in NumPy, another can use the interpreter, if there is a core for it.
_runs = Queue(at_once=min(2, thread_count()), longest=0.4)


@contextmanager
def in_turn() -> Iterator[None]:
    with _runs.turn() as crowded, threads(1) if crowded else nullcontext():
        yield
