"""Running recipes: from the cache if possible, and with a go-ahead, progress and a way out if the work is heavy."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any
from weakref import WeakValueDictionary

import streamlit as st

from engine import InputError, threads
from engine.core import side_by_side, thread_count, watching, work_clock

from . import cache, messages
from .recipe import Recipe, T, digest, evaluate, key_of
from .visit import GoAhead, Visitor, recording, this_run

ASK_FROM = 3.0  # processor seconds, so that whether work is heavy doesn't depend on how busy the server is
REFUSE_FROM = 600.0
_COSTLESS_SETTINGS = {"data", "view", "seed", "sample", "level", "projector", "lesson", "v"}
_TRIAL = 0.3  # the work is timed for this long before the rest is projected
_LIKE_SIZE = 3
_BAR_FROM = 0.6
_REDRAW = 0.2

# Heavy jobs share half the cores, one each, so that other visitors' pages stay quick.
_heavy_places = threading.BoundedSemaphore(max(1, thread_count() // 2))
_turns: WeakValueDictionary[str, threading.Semaphore] = WeakValueDictionary()  # by job
_turns_lock = threading.Lock()


class NeedsGoAhead(Exception):
    def __init__(self, job: str) -> None:
        self.job = job


def run(recipe: Recipe[T]) -> T:
    return run_all([recipe])[0]


def run_all(recipes: Sequence[Recipe[T]], *, light: bool = False) -> list[T]:
    """Several results as one job, with one estimate and one progress bar.

    `light` ones, each sure to take only a moment, run side by side.
    """
    results, now = list(map(_if_ready, recipes)), this_run()

    def compute(place: int) -> None:
        with recording(now):
            results[missing[place]] = evaluate(recipes[missing[place]], _remember)

    if missing := [index for index, result in enumerate(results) if result is cache.MISSING]:
        with _job(digest(" ".join(map(key_of, recipes)))):
            side_by_side(compute, [1] * len(missing), light=light)
    return results


def _recall(key: str) -> Any:
    now = this_run()
    for held in (now.results, now.visitor.last.results if now.visitor.last else {}):
        if key in held:
            return held[key]
    return cache.shared.get(key)


def _remember(key: str, compute: Callable[[], Any]) -> Any:
    value = _recall(key)
    if value is cache.MISSING:
        value = compute()
        cache.shared.put(key, value)
        this_run().visitor.computed.add(key)
    this_run().results[key] = value
    return value


def _if_ready(recipe: Recipe[T]) -> Any:
    def look(key: str, compute: Callable[[], Any]) -> Any:
        if _recall(key) is cache.MISSING:
            raise LookupError
        return _remember(key, compute)

    def give_up(share: float) -> None:  # an attribute that is computed when first read belongs in the job too
        if share < 1 - 1e-9:
            raise LookupError

    try:
        with watching(give_up):
            return evaluate(recipe, look)
    except LookupError:
        return cache.MISSING


def give_way() -> None:
    """Touching the session is where Streamlit ends a run that a changed control has made stale."""
    st.session_state.get("visitor")


@contextmanager
def heavy_place(status: Any) -> Iterator[None]:
    """Wait for a turn at heavy work, then do it on one thread."""
    while not _heavy_places.acquire(timeout=_REDRAW):
        status.progress(0.0, "Waiting for another visitor's long computation to finish…")
    try:
        with threads(1):
            yield
    finally:
        _heavy_places.release()


@contextmanager
def _in_turn(job: str) -> Iterator[None]:
    """When a class opens one link, the first visitor does the work and the others find it in the cache."""
    with _turns_lock:
        turn = _turns.setdefault(job, threading.Semaphore())
    while not turn.acquire(timeout=_REDRAW):
        give_way()
    try:
        yield
    finally:
        turn.release()


def _stop(visitor: Visitor, job: str) -> None:
    visitor.approved.discard(job)
    visitor.go_ahead = None


@contextmanager
def _job(job: str) -> Iterator[None]:
    visitor = this_run().visitor
    if job in visitor.approved:
        place = st.empty()
        with place.container(horizontal=True, vertical_alignment="bottom"):
            bar = st.progress(0.0, "Working…")
            st.button("Stop", key=f"stop {job}", on_click=_stop, args=(visitor, job))
        with heavy_place(bar), watching(_Watcher(job, bar)):
            yield
        place.empty()
    elif job in visitor.estimates:
        raise NeedsGoAhead(job)
    else:
        watcher = _Watcher(job, None)
        try:
            with _in_turn(job), watching(watcher):
                yield
        finally:
            if watcher.bar is not None:
                watcher.bar.empty()


def _is_as_offered() -> bool:
    """An example as its page opens it, in any tab. Nobody chose that work, so nobody is asked about it."""
    return this_run().data_is_public and this_run().link.keys() <= _COSTLESS_SETTINGS


class _Watcher:
    def __init__(self, job: str, bar: Any) -> None:
        self.job, self.bar, self.may_ask = job, bar, bar is None and not _is_as_offered()
        self.began = self.drawn = time.perf_counter()
        self.clock = work_clock()
        self.first: tuple[float, float] | None = None

    def __call__(self, share: float) -> None:
        give_way()
        worked, now = work_clock() - self.clock, time.perf_counter()
        # The pace counts from the first report, since what comes before it, such as sorting, is done only once.
        since, start = self.first = self.first or (worked, share)
        if worked - since < _TRIAL or not start + 1e-9 < share < 1:
            return
        left = (worked - since) * (1 - share) / (share - start)
        if self.may_ask and left > ASK_FROM:
            this_run().visitor.estimates[self.job] = worked + left  # approved work runs on one thread
            raise NeedsGoAhead(self.job)
        if now - self.began > _BAR_FROM and now - self.drawn > _REDRAW:
            self.drawn, self.bar = now, self.bar or st.empty()
            wait = messages.duration(left * (now - self.began) / worked)
            self.bar.progress(min(share, 1.0), f"Working: about {wait} left")


def ask_go_ahead(job: str) -> None:
    visitor = this_run().visitor
    seconds = visitor.estimates[job]
    if seconds > REFUSE_FROM:
        raise InputError(
            f"This would take about {messages.duration(seconds)}, and a page's limit is "
            f"{messages.duration(REFUSE_FROM)}. Lower the number of draws, or use fewer rows or columns. "
            "The Python calls have no such limit."
        )
    settings = {(id, repr(value)) for id, value in this_run().shown.items() if id not in _COSTLESS_SETTINGS}
    settings |= {("page", this_run().page), ("data", this_run().data_key)}
    # A page has several jobs, such as its rival methods. One go-ahead serves those of like size at the same settings.
    if (given := visitor.go_ahead) and given.settings <= settings and seconds <= _LIKE_SIZE * given.seconds:
        visitor.approved.add(job)
        st.rerun()

    def go_ahead() -> None:
        visitor.approved.add(job)
        visitor.go_ahead = GoAhead(settings, seconds)

    messages.caution(f"This will take about {messages.duration(seconds)}. Fewer draws would be quicker.")
    st.button("Go ahead", type="primary", key=f"go {job}", on_click=go_ahead)
