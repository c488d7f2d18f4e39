"""Play's frames, as the browser gets them."""

import json

import numpy as np
import pandas as pd
import pytest

from driver import Driver
from ui.runtime import jobs, widgets
from ui.shared import playback


@pytest.fixture
def ask(monkeypatch):
    """`ask(page, symbol)` presses Play, and gives what the player is sent."""
    sent, mount = [], widgets.mount

    def watched(name, data, **options):
        sent.extend([data["sent"]] if name == "playback" else [])
        mount(name, data, **options)

    def press(page, symbol):
        page.app.session_state[playback._OPEN] = playback._Player("1", asked=symbol)
        page.run()
        return sent.pop()

    monkeypatch.setattr(widgets, "mount", watched)
    monkeypatch.setattr(jobs, "ASK_FROM", 1e9)
    return press


def limits(film, value):
    low, high = film["x"]["range"]
    at = film["values"].index(value)
    return {
        row["title"]: low + (high - low) * np.array(row["frames"][at]["at"][::2]) / film["unit"] for row in film["rows"]
    }


def is_open(page):
    return playback._OPEN in page.app.session_state


@pytest.mark.parametrize(
    ("id", "link", "symbol", "value"),
    [("five", {"n": 20}, "n", 20), ("five", {"n": 20}, "a", 10), ("bootstrap_prior", {}, "m", 33)],
)
def test_the_frame_at_the_pages_own_setting_has_the_pages_intervals(ask, id, link, symbol, value):
    page = Driver(id, v=2, **link)
    film = json.loads(ask(page, symbol)["frames"])
    step = np.ptp(film["x"]["range"]) / film["unit"]
    found = limits(film, value)
    assert len(found) == (5 if id == "five" else 2)
    for title, ends in found.items():
        low, high, *errors = (
            getattr(page.record.rows[title].interval, part) for part in ("low", "high", "low_error", "high_error")
        )
        # The frames have about half the page's draws.
        assert (abs(ends - [low, high]) <= 4.5 * 3**0.5 * np.array(errors) + step).all(), title


def test_survival_curves_of_an_upload_go_from_kaplan_meier_to_the_guess(ask):
    rng = np.random.default_rng(0)
    rows = pd.DataFrame({"days": (100 * rng.weibull(3, 60)).round(1), "died": (rng.random(60) < 0.8).astype(int)})
    page = Driver("survival", v=2).upload(rows.to_csv(index=False))
    film = json.loads(ask(page, "k")["frames"])
    curves = {curve["title"]: np.array(curve["frames"]) / film["unit"] for curve in film["curves"]}
    (guess, *_), (classical, *_) = curves.pop("Prior guess"), curves.pop("Kaplan-Meier")
    ((first, *_, last),) = curves.values()
    assert abs(first[1] - classical[1])[first[0] <= classical[0]].max() < 0.02
    assert abs(last[1] - np.interp(last[0], *guess)).max() < 0.05 < abs(first[1] - np.interp(first[0], *guess)).max()


def test_frames_cost_nothing_until_asked_for_nor_after_a_setting_changes(ask):
    page = Driver("bootstrap_prior", v=2)
    before = set(page.record.results)
    assert "frames" in ask(page, "m")
    (film,) = set(page.record.results) - before
    assert is_open(page.view("points"))
    assert not is_open(page.set("m", 20))
    assert set(page.set("m", 33).record.results) == before and film not in page.record.results


def test_heavy_frames_wait_for_a_go_ahead_and_leave_the_page_standing(ask, monkeypatch):
    page = Driver("bootstrap_prior", v=2, m=21)
    monkeypatch.setattr(jobs, "ASK_FROM", 0)
    monkeypatch.setattr(jobs, "_TRIAL", 0)
    assert ask(page, "m")["wait"].startswith("The frames would take about") and "Posterior" in page.record.rows
    page.record.visitor.approved.add(page.app.session_state[playback._OPEN].heavy)
    assert "frames" in ask(page, "m")
