"""Words on the page. Everything here takes plain text and shows it literally, so it is safe for users' text."""

from collections.abc import Iterable, Sequence

import streamlit as st

from ui.runtime.markup import escape
from ui.runtime.visit import this_run


def _show(safe: str) -> None:
    st.html(safe)
    this_run().blocks.append(safe)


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
