"""The guard on heavy work, against a clock that the test sets, so that nothing here depends on the machine."""

import itertools
import threading
import types

import pytest

from driver import Driver
from engine.core import cached_property, threads, track
from ui.runtime import cache, jobs
from ui.runtime.recipe import private
from ui.runtime.visit import RunRecord, Visitor, recording


@pytest.fixture
def page(monkeypatch):
    monkeypatch.setattr(Driver, "goes_ahead", False)
    monkeypatch.setattr(cache, "shared", cache.Cache(0))
    pace(monkeypatch, 0)
    return Driver("bayesian_bootstrap", data="faithful", stat="iqr", draws=200)


def pace(monkeypatch, seconds):
    """Each chunk of work now seems to take this much of the processor's time."""
    monkeypatch.setattr(jobs, "work_clock", itertools.count(0, seconds).__next__)


def test_a_busy_server_does_not_make_work_heavy(page, monkeypatch):
    pace(monkeypatch, 0.02)
    monkeypatch.setattr(jobs, "time", types.SimpleNamespace(perf_counter=itertools.count(0, 60).__next__))
    assert page.set("draws", 25_000).record.rows


def test_an_example_as_it_opens_never_asks(page, monkeypatch):
    pace(monkeypatch, 50)
    assert Driver("five").record.rows and not Driver("five", draws=25_000, v=2).record.rows


def test_ordinary_work_needs_no_button(page, monkeypatch):
    pace(monkeypatch, 0.01)
    assert page.set("draws", 25_000).record.rows


def test_heavy_work_says_how_long_and_waits(page, monkeypatch):
    pace(monkeypatch, 0.5)
    assert "This will take about" in page.set("draws", 25_000).text and not page.record.rows
    assert not page.run().record.rows
    assert page.click("Go ahead").record.rows["Exact Bayes"].draws.values.size == 25_000
    assert "This will take" not in page.text + page.set("level", 0.8).text
    assert "This will take" in page.set("draws", 50_000).text


def test_work_past_the_limit_is_refused_with_what_to_lower(page, monkeypatch):
    pace(monkeypatch, 2)
    (message,) = page.set("draws", 1_000_000).click("Go ahead").problems()  # it first asks for the memory
    assert "limit is 10 minutes" in message and "Lower the number of draws" in message
    assert page.set("draws", 200).record.rows


class Lazy:
    @cached_property
    def total(self):
        return sum(track(range(100)))


def test_an_attribute_that_is_computed_when_read_is_part_of_the_job(monkeypatch):
    monkeypatch.setattr(jobs, "_is_as_offered", lambda: False)
    monkeypatch.setattr(jobs, "give_way", lambda: None)
    pace(monkeypatch, 1)
    with recording(RunRecord("five", Visitor())):
        jobs.run(private(Lazy)())
        with pytest.raises(jobs.NeedsGoAhead):
            jobs.run(private(Lazy)().total)


def test_light_recipes_run_side_by_side_and_are_kept_for_the_visitor(monkeypatch):
    monkeypatch.setattr(jobs, "_is_as_offered", lambda: True)
    monkeypatch.setattr(jobs, "give_way", lambda: None)
    monkeypatch.setattr(cache, "shared", cache.Cache(0))
    both = threading.Barrier(2, timeout=60)

    def meet(name):
        both.wait()
        return name

    with recording(record := RunRecord("five", Visitor())), threads(2):
        assert jobs.run_all([private(meet)("first"), private(meet)("second")], light=True) == ["first", "second"]
    assert sorted(record.results.values()) == ["first", "second"]
