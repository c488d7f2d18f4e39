"""What a page says about its own running: problems, notices and waiting times."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import streamlit as st

from engine import InputError, Note

from .markup import escape
from .visit import this_run


def is_warning(note: str) -> bool:
    return isinstance(note, Note) and note.level == "warning"


def warning_markup(message: str) -> str:
    return f'<p class="bl-warning" role="status">{escape(message)}</p>'


def warn_on_top(notes: Iterable[str]) -> None:
    """Put the warnings among the notes under the answer, each once, with the mends that are on offer for it."""
    now = this_run()
    for note in notes:
        if not isinstance(note, Note) or note.level != "warning" or note in now.noted:
            continue
        now.warnings.append(note)
        now.noted.add(note)
        now.noted_above.add(note)
        place = len(now.warnings)
        with now.warnings_place.container(horizontal=True, vertical_alignment="center", key=f"warning-{place}"):
            caution(note)
            for index, mend in enumerate(now.mends.pop(note.kind, ())):
                st.button(mend.label, key=f"mend-{place}-{index}", on_click=mend.on_click)


def caution(message: str) -> None:
    st.html(warning_markup(message))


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
