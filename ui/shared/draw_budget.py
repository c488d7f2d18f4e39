"""How many draws a page with many results can keep in memory, and the go-ahead for very many."""

from collections.abc import Sequence
from typing import Any

from engine.core import Notes, info
from ui.runtime.jobs import NeedsGoAhead, run_all
from ui.runtime.recipe import Recipe, digest, key_of
from ui.runtime.visit import this_run

USUAL_DRAWS = 4000  # never lowered
_FIT_VALUES = 4_000_000  # one method's draws of all the parameters
_TAB_VALUES = 2_000_000  # all the rows of one tab, each of which keeps several sorted copies
_ASK_FROM = 500_000  # draws: these take much memory, however quick they are
_PAGE_VALUES = 8_000_000  # all that any other page holds at once: about 450 MB
_SECONDS_A_VALUE = 1.5e-6  # to draw, sort and summarise it, where a draw is cheap


def room_on_page(results: int) -> int:
    return _rounded(_PAGE_VALUES / results)


def ask_for_room(draws: int, results: int) -> None:
    """A job's pace can't show the memory that it takes, nor the cost of the summaries that follow."""
    now, values = this_run(), draws * results
    job = f"room {now.page} {now.data_key} {values}"
    if values >= _PAGE_VALUES / 2 and job not in now.visitor.approved:
        now.visitor.estimates[job] = values * _SECONDS_A_VALUE
        raise NeedsGoAhead(job)


def room_in_fit(coefficients: int) -> int:
    return _rounded(_FIT_VALUES / (coefficients + 1))


def room_in_tab(rows: int) -> int:
    return _rounded(_TAB_VALUES / rows)


def _rounded(draws: float) -> int:
    return max(USUAL_DRAWS, int(draws // 1000 * 1000))


def fewer_notes(where: str, used: int, asked: int) -> Notes:
    text = f"To bound the memory, {where} uses {used:,} of the {asked:,} draws. The Python calls have no such limit."
    return (info("fewer_draws", text),) if used < asked else ()


def run_fits(recipes: Sequence[Recipe[Any]], asked: int, seconds: float) -> None:
    """As one job. Its pace can't show the cost of the summaries that follow, so very many draws always ask first."""
    if asked >= _ASK_FROM:
        this_run().visitor.estimates.setdefault(digest(" ".join(map(key_of, recipes))), seconds)
    run_all(recipes)
