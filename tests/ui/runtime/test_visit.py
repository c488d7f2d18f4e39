"""What a visitor's session holds on to."""

import gc
import weakref

import pytest

from driver import Driver
from ui.runtime import cache

PAGES = ["five", "bayesian_bootstrap", "prior_choice", "two_samples", "groups", "regression", "survival", "cox"]
PAGES += ["reweighting", "counts", "mcmc", "bootstrap_prior"]


@pytest.fixture(autouse=True)
def neither_cache_nor_collector(monkeypatch):
    monkeypatch.setattr(cache, "shared", cache.Cache(0))
    gc.disable()
    yield
    gc.enable()


def draws_of(page):
    found = [weakref.ref(row.draws) for row in page.record.rows.values()]
    assert found
    return found


@pytest.mark.parametrize("name", PAGES)
def test_old_draws_go_without_waiting_for_the_collector(name):
    page = Driver(name, v=2)
    old = draws_of(page)
    page.click("New draws")
    shown = {id(ref()) for ref in draws_of(page)}  # a formula's answer doesn't depend on the seed, and stays
    assert any(ref() is None for ref in old)
    assert all(ref() is None or id(ref()) in shown for ref in old)


def test_one_who_is_away_holds_no_draws_and_comes_back_to_the_same_numbers():
    page = Driver("survival", v=2, seed=7)
    old, intervals = draws_of(page), page.intervals
    page.record.visitor.drop_results()
    assert not any(ref() is not None for ref in old)
    assert page.run().intervals == intervals


def test_heavy_work_is_kept_for_one_who_is_away():
    page = Driver("survival", v=2)
    old = draws_of(page)
    page.record.visitor.approved.add("a long job")
    page.record.visitor.drop_results()
    assert all(ref() is not None for ref in old)
