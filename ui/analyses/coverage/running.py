"""A study that runs in slices, with the page drawn after each, so that results accumulate and Stop loses nothing."""

import statistics
import time
from dataclasses import dataclass
from typing import Any

import streamlit as st

from engine import run_study
from engine.studies import Study, StudyResult
from ui.runtime import cache, jobs, messages
from ui.runtime.recipe import Recipe, bl, key_of, named
from ui.runtime.visit import this_run
from ui.shared import text

_GLIMPSE, _SLICE, _PAUSE = 0.2, 1.0, 0.25  # seconds: work before a drawing, work between drawings, and the timer
_FEWEST = 2  # a spread needs two repeats


@dataclass
class _Run:
    key: str
    study: Study
    seed: int
    result: StudyResult[Any] | None = None
    pace: float = 0.0  # seconds a repeat
    allowed: int = 0  # the repeats that the visitor has agreed to wait for
    stopped: bool = False

    @property
    def done(self) -> int:
        return self.result.repeats if self.result else 0

    def left(self, repeats: int) -> float:
        return max(repeats - self.done, 0) * self.pace

    def advance(self, repeats: int, seconds: float) -> None:
        began, times = time.perf_counter(), []
        while self.done < repeats and (self.done < _FEWEST or time.perf_counter() - began < seconds):
            jobs.give_way()
            start, study = time.perf_counter(), self.result.study if self.result else self.study
            self.result = run_study(study, repeats=self.done + 1, rng=self.seed, resume=self.result)
            times.append(time.perf_counter() - start)
            self.pace = statistics.median_low(times)  # the median overlooks a first call's imports

    def allow(self, repeats: int) -> None:
        self.allowed, self.stopped = repeats, False

    def stop(self) -> None:
        self.allowed, self.stopped = 0, True


def accumulate(study: Recipe[Study], repeats: int, seed: int) -> tuple[Recipe[StudyResult[Any]], StudyResult[Any]]:
    """Show how far the run has come, and return the result so far with the call that reproduces it."""

    def recipe_for(count: int) -> Recipe[StudyResult[Study]]:
        return named("result", bl.run_study(study, repeats=count, rng=seed))

    key = key_of(recipe_for(0))
    run: _Run | None = st.session_state.get("study run")
    if run is None or run.key != key:
        run = st.session_state["study run"] = _Run(key, jobs.run(study), seed)
    if run.done < repeats and (cached := cache.shared.get(key_of(recipe_for(repeats)))) is not cache.MISSING:
        run.result = cached
    if not run.pace or repeats <= run.allowed:
        run.advance(repeats, _GLIMPSE)
    if not run.stopped and run.left(repeats) <= jobs.ASK_FROM:
        run.advance(repeats, 2 * jobs.ASK_FROM)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _show_status(run, repeats)

    assert run.result is not None
    found = run_study(run.result.study, repeats=min(run.done, repeats), resume=run.result)
    recipe = recipe_for(found.repeats)
    this_run().results[key_of(recipe)] = found
    if found.repeats == repeats:
        cache.shared.put(key_of(recipe), found)
    else:
        this_run().settings["Repeats"] = f"{found.repeats:,} of {repeats:,}"
    return recipe, found


def _keep_going(run: _Run, repeats: int) -> None:
    """The bar, whose timer in the browser asks for each slice.

    A loop of reruns would be simpler, but Streamlit drops a replaced chart only when a run comes to its end.
    """
    drawn = False

    @st.fragment(run_every=_PAUSE)
    def bar() -> None:
        nonlocal drawn
        words = f"{run.done:,} of {repeats:,} samples: about {messages.duration(run.left(repeats))} left"
        shown = st.progress(min(run.done / repeats, 1.0), words)
        if drawn:
            with jobs.heavy_place(shown):
                run.advance(repeats, _SLICE)
            st.rerun()
        drawn = True

    bar()


def _show_status(run: _Run, repeats: int) -> None:
    left, count = run.left(repeats), f"{min(run.done, repeats):,} of {repeats:,} samples"
    if run.done >= repeats:
        st.progress(1.0, count)  # kept, so that the figure below doesn't jump when the run ends
    elif repeats <= run.allowed:
        _keep_going(run, repeats)
        st.button("Stop", key="stop study", on_click=run.stop)
    elif left > jobs.REFUSE_FROM:
        messages.problem(
            f"{repeats:,} repeats would take about {messages.duration(left)}, and a page's limit is "
            f"{messages.duration(jobs.REFUSE_FROM)}. Lower the repeats or n, or see “At full size” below. The first "
            f"{run.done:,} are shown."
        )
    else:
        st.progress(run.done / repeats, f"{count}. The rest will take about {messages.duration(left)}.")
        st.button("Go ahead", type="primary", key="resume study", on_click=run.allow, args=(repeats,))


def show_command(command: str | None) -> None:
    if command is None:
        text.hint("The command line has no flags for this statistic. Take the script home, and raise its repeats.")
        return
    text.hint("In a terminal, this runs the study on every core. Add --scheduler ADDRESS to use a Dask cluster.")
    st.code(command, language="bash", wrap_lines=True)
