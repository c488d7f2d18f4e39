"""What a page leads with: one answer, and under it every warning that bears on it.

They are drawn at the top of the page, wherever in its script they are given.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any

from engine import Estimate, Interval
from ui.runtime import messages
from ui.runtime.jobs import run
from ui.runtime.markup import escape
from ui.runtime.recipe import Recipe, named
from ui.runtime.visit import Mend, this_run

from . import digits, looks, summary, text


@dataclass(frozen=True)
class Answer:
    """It can stand in a figure above the rival methods: pass it to `overlay` or `forest`."""

    centre: float
    interval: Interval
    level: float

    look = looks.ANSWER
    label = looks.ANSWER.title

    def limits(self, beyond: str = "not reached") -> str:
        return digits.supported(self.centre, self.interval, beyond=beyond)[1]


def lead(
    quantity: str,
    value: float,
    interval: Interval,
    level: float,
    *,
    how: str,
    unit: str = "",
    beyond: str = "not reached",
    side: str = "both",
    notes: Iterable[str] = (),
) -> Answer:
    """`how` is a short sentence on the method and on what the answer means; `beyond` stands for an infinite figure.

    Of the `notes`, only the warnings are shown here. With the `unit` "%", the numbers are shares.
    """
    figure, limits = digits.supported(value, interval, unit=unit, beyond=beyond, side=side)
    kind = "interval" if side == "both" else f"{side} limit"
    headline(
        f'{escape(text.sentence_case(quantity))}: <b>{escape(figure)}</b> <span class="bl-limits">'
        f"({digits.level_name(level)} {kind} <b>{escape(limits)}</b>)</span>",
        how,
        (*notes, *interval.notes),
    )
    return Answer(value, interval, level)


def from_estimate(recipe: Recipe[Estimate], quantity: str, *, reading: str = "", **options: Any) -> Answer:
    """Lead with what `bl.estimate` or `bl.estimate_effect` finds. `options` are those of `lead`."""
    recipe = named("answer", recipe)
    found = run(recipe)
    summary.keep("The answer", recipe.value)
    summary.keep("The answer's lower limit", recipe.interval.low)
    summary.keep("The answer's upper limit", recipe.interval.high)
    options.setdefault("side", found.side)
    how = f"By {found.method_title}. {reading}".strip()
    return lead(quantity, found.value, found.interval, found.level, how=how, notes=found.notes, **options)


def from_row(row: summary.Row, quantity: str, *, how: str, notes: Iterable[str] = (), **options: Any) -> Answer:
    """Lead with one of the page's rows, such as the posterior. `options` are those of `lead`."""
    summary.keep_rows([row])
    options.setdefault("side", row.side)
    return lead(quantity, row.centre, row.interval, row.level, how=how, notes=(*row.draws.notes, *notes), **options)


def in_words(sentence: str, *, how: str = "", notes: Iterable[str] = ()) -> None:
    """For a page whose answer is no single estimate."""
    headline(escape(sentence), how, notes)


def headline(safe: str, how: str, notes: Iterable[str]) -> None:
    now = this_run()
    columns = ", ".join(map(str, now.columns[:6])) + (f" and {len(now.columns) - 6} more" if now.columns[6:] else "")
    origin = now.settings.get("Data", "") + (f" · column{'s' * (len(now.columns) > 1)}: {columns}" if columns else "")
    lines = (("bl-origin", escape(origin)), ("bl-figure", safe), ("bl-how", escape(how)))
    body = "".join(f'<p class="{kind}">{words}</p>' for kind, words in lines if words)
    now.answer = f'<div class="bl-answer" role="status">{body}</div>'
    now.answer_place = now.answer_place.empty()
    now.answer_place.html(now.answer)
    messages.warn_on_top(text.relevant((*now.data_notes, *notes)))


def beside(sentence: str) -> None:
    """Add a line to the answer that has been given, such as a test's p-value."""
    now = this_run()
    now.answer = f'{now.answer.removesuffix("</div>")}<p class="bl-how">{escape(sentence.strip())}</p></div>'
    now.answer_place.html(now.answer)


def offer(kind: str, label: str, on_click: Callable[..., None], *args: Any) -> None:
    """The one click that mends warnings of this kind. Offer it before they are shown; `label` is Markdown."""
    this_run().mends.setdefault(kind, []).append(Mend(label, partial(on_click, *args)))


def methods(paragraph: str) -> None:
    """For the report: what was done, as a paper's methods section would say it. Cite as "Hjort (1991)"."""
    this_run().methods.append(paragraph)
