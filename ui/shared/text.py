"""Words on the page. Everything here takes plain text and shows it literally, so it is safe for users' text."""

import html
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

import streamlit as st

from engine import InputError
from ui.runtime.visit import this_run


class Markup(str):
    """HTML that is already safe."""


def escape(text: object) -> Markup:
    return text if isinstance(text, Markup) else Markup(html.escape(str(text)))


def code(text: object) -> str:
    """Users' text for a place that reads Markdown, such as a widget's label. Only a code span stops everything."""
    line = " ".join(str(text).split()) or " "
    fence = "`" * (1 + max(map(len, re.findall("`+", line)), default=0))
    return f"{fence} {line} {fence}"


def _show(markup: str) -> None:
    st.html(markup)
    this_run().blocks.append(markup)


def say(sentence: str) -> None:
    """The plain sentence that reads a result."""
    _show(f'<p class="bl-say">{escape(sentence)}</p>')


def caption(sentence: str) -> None:
    _show(f'<p class="bl-caption">{escape(sentence)}</p>')


def hint(sentence: str) -> None:
    """A caption for a control; unlike `caption` it stays out of the report."""
    st.html(f'<p class="bl-caption">{escape(sentence)}</p>')


def heading(title: str) -> None:
    _show(f'<h2 class="bl-heading">{escape(title)}</h2>')


def notes(*groups: Iterable[str]) -> None:
    """Doubts about a result. Each is shown once on a page, however many results carry it."""
    fresh = [note for note in dict.fromkeys(note for group in groups for note in group) if note not in this_run().noted]
    this_run().noted.update(fresh)
    if fresh:
        _show(f'<ul class="bl-notes">{"".join(f"<li>{escape(note)}</li>" for note in fresh)}</ul>')


def warning(message: str) -> None:
    """A doubt too grave for the notes."""
    _show(f'<p class="bl-warning" role="status">{escape(message)}</p>')


def notice(message: str) -> None:
    """A message at the top of the page, wherever it arose."""
    this_run().notices.html(f'<p class="bl-warning" role="status">{escape(message)}</p>')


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


def table(
    header: Sequence[object],
    rows: Iterable[Sequence[object]],
    *,
    footer: str = "",
    words: int = 1,
    minor: Sequence[int] = (),
) -> None:
    """A small table. The first `words` columns hold words and the others numbers, already formatted.

    The `minor` columns are left out at phone width.
    """

    def cells(row: Sequence[object], tag: str) -> str:
        kinds = ("bl-number" + " bl-minor" * (index in minor) for index in range(len(row)))
        sides = ("" if index < words else f' class="{kind}"' for index, kind in enumerate(kinds))
        return "".join(f"<{tag}{side}>{escape(cell)}</{tag}>" for side, cell in zip(sides, row, strict=True))

    body = "".join(f"<tr>{cells(row, 'td')}</tr>" for row in rows)
    below = f'<p class="bl-caption">{escape(footer)}</p>' if footer else ""
    _show(
        f'<div class="bl-table" tabindex="0"><table><thead><tr>{cells(header, "th")}</tr></thead>'
        f"<tbody>{body}</tbody></table></div>{below}"
    )
