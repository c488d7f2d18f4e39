"""Play: the main figure as one setting is swept. The frames are made when asked for, and then move in the browser."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st

from engine import InputError
from ui.assets import asset
from ui.runtime import jobs, messages, widgets
from ui.runtime.recipe import Recipe, digest, key_of
from ui.runtime.visit import this_run, visitor

from .charts.chart import Chart

_OPEN = "open player"


@dataclass(frozen=True)
class Sweep:
    symbol: str  # of the setting
    title: str  # such as "Sample size n"
    frames: Recipe[str]  # as `frames.pack` gives them
    on_page: float  # the setting's value in the page's answer
    about: str  # what is held fixed, and what is drawn


@dataclass
class _Player:
    opening: str  # tells the browser a fresh press of Play from a rerun
    key: str | None = None  # of the sweeps that it was opened on
    asked: str | None = None  # the symbol of the one whose frames the browser wants
    heavy: str | None = None  # the job that waits for a go-ahead
    requests: int = 0  # sent back, since the browser would overlook an answer that is the same as the last


def show(chart: Chart, sweeps: Callable[[], Sequence[Sweep]]) -> None:
    """Show the chart with Play in its corner. Until that is pressed, nothing else is computed or sent."""
    chart.show(on_play=_open)
    record = this_run()
    player: _Player | None = st.session_state.get(_OPEN)
    if player is None or record.offstage:
        return
    offered = sweeps()
    key = digest(" ".join(f"{key_of(sweep.frames)} {sweep.on_page} {sweep.about}" for sweep in offered))
    last = record.visitor.last
    # A changed setting, or a visit to another page, brings back the page's own figure.
    if player.key is not None and (player.key != key or (last and last.page != record.page)):
        return _close()
    player.key = key
    # Not a fragment, since Stop and Close couldn't interrupt one.
    with st.container(key="player"):
        place = st.container()  # ahead of any progress bar, which would otherwise displace the player
        sent = next((_frames(sweep, player) for sweep in offered if sweep.symbol == player.asked), {})
    listed = [{"symbol": s.symbol, "title": s.title, "onPage": s.on_page, "about": s.about} for s in offered]
    data = {"key": player.opening, "chart": chart.name, "sweeps": listed, "sent": sent, "style": asset("playback.css")}
    with place:
        widgets.mount("playback", data | {"requests": player.requests}, needs=["sweep"], on_reply=_take_reply)


def _open(reply: Any) -> None:
    st.session_state[_OPEN] = _Player(str(reply))


def _close() -> None:
    st.session_state.pop(_OPEN, None)


def _take_reply(reply: Any) -> None:
    player: _Player | None = st.session_state.get(_OPEN)
    if player is None or not isinstance(reply, dict) or "symbol" not in reply:
        return _close()
    if reply.get("goAhead") and player.heavy and reply["symbol"] == player.asked:
        visitor().approved.add(player.heavy)
    player.asked, player.heavy = reply["symbol"], None
    player.requests += 1


def _frames(sweep: Sweep, player: _Player) -> dict[str, str]:
    try:
        return {"symbol": sweep.symbol, "frames": jobs.run(sweep.frames)}
    except InputError as error:
        return {"symbol": sweep.symbol, "problem": str(error)}
    except jobs.NeedsGoAhead as heavy:
        seconds = this_run().visitor.estimates[heavy.job]
        wait = f"The frames would take about {messages.duration(seconds)}."
        if seconds > jobs.REFUSE_FROM:
            return {"symbol": sweep.symbol, "problem": f"{wait} Use fewer rows or draws."}
        player.heavy = heavy.job
        return {"symbol": sweep.symbol, "wait": wait}
