"""What a page says about its own running: problems, notices and waiting times. None of it enters a report."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from engine import InputError

from .markup import escape
from .visit import this_run


def caution(message: str) -> None:
    st.html(f'<p class="bl-warning" role="status">{escape(message)}</p>')


def notice(message: str) -> None:
    """A message at the top of the page, wherever it arose."""
    with this_run().notices:
        caution(message)


def problem(message: str) -> None:
    st.html(f'<p class="bl-problem" role="alert">{escape(message)}</p>')


@contextmanager
def beside() -> Iterator[None]:
    """Show an InputError from the block right here, beside its control. The page then stops, and repeats it."""
    try:
        yield
    except InputError as error:
        if not hasattr(error, "shown"):
            error.shown = True  # type: ignore[attr-defined]
            problem(str(error))
        raise


def duration(seconds: float) -> str:
    if seconds < 55:
        return f"{max(2, round(seconds) if seconds < 10 else 5 * round(seconds / 5))} seconds"
    count, unit = (round(seconds / 60), "minute") if seconds < 5400 else (round(seconds / 3600), "hour")
    return f"{count:,} {unit}{'s' if count > 1 else ''}"
