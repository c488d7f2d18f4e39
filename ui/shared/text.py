"""Words on the page. Everything here takes plain text and shows it literally, so it is safe for users' text."""

from collections.abc import Iterable, Sequence

import streamlit as st

from ui.runtime import messages
from ui.runtime.markup import escape
from ui.runtime.visit import this_run

FOLDED = '<details class="bl-notes">'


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


def sentence_case(words: str) -> str:
    return words[:1].upper() + words[1:]


def relevant(notes: Iterable[str]) -> list[str]:
    """Without repeats, and without the reader's notes on columns that the page doesn't use."""
    now = this_run()

    def is_elsewhere(note: str) -> bool:
        columns = getattr(note, "columns", ())
        return bool(columns and now.columns and note in now.data_notes) and set(columns).isdisjoint(now.columns)

    return [note for note in dict.fromkeys(notes) if not is_elsewhere(note)]


def notes(*groups: Iterable[str], here: Iterable[str] = ()) -> None:
    """Each is shown once on a page, however many results carry it, and those that are only info are folded.

    Warnings go to the top of the page. Those of a tab stay in it, and so do those given as `here`.
    """
    now, given = this_run(), relevant(note for group in groups for note in group)
    if now.view is None:
        messages.warn_on_top(given)
    fresh = [note for note in relevant((*given, *here)) if note not in now.noted]
    now.noted.update(fresh)
    now.noted_above.update(fresh if now.view is None else ())
    for note in filter(messages.is_warning, fresh):
        warning(note)
    if plain := [f"<li>{escape(note)}</li>" for note in fresh if not messages.is_warning(note)]:
        title = f"{len(plain)} note{'s' * (len(plain) > 1)}"
        _show(f"{FOLDED}<summary>{title}</summary><ul>{''.join(plain)}</ul></details>")


def warning(message: str) -> None:
    """A warning right here, for something that doesn't bear on the page's answer."""
    _show(messages.warning_markup(message))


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
