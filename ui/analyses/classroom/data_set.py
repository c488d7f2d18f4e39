"""Answers, or a student's sample, as pasted data that every page can analyse."""

import csv
import io
import string
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import streamlit as st

from engine import InputError, read_table
from ui.runtime import sitemap
from ui.runtime.source import Source
from ui.runtime.visit import choose_source

from .plans import Intervals, Plan


def pasted(header: Sequence[str], rows: Sequence[Sequence[object]], kind: str = "number") -> Source:
    """Nothing is left for the reader to guess: it might take the choice “Mean” for a summary row, say."""
    written = io.StringIO()
    csv.writer(written, lineterminator="\n").writerows([header, *rows])
    reading = {"separator": ",", "decimal": ".", "header_row": 1, "first_row": 2, "last_row": len(rows) + 1}
    return Source("paste", "pasted data", written.getvalue(), reading | {"types": dict.fromkeys(header, kind)})


def _labels(options: Sequence[str]) -> Sequence[str]:
    """Choices get letters if the reader would take one for missing, as “n/a”, or two for the same."""
    trial = pasted(["choice"], [[option] for option in options], "category")
    with suppress(InputError):
        if read_table(text=str(trial.content), **trial.overrides).frame["choice"].nunique() == len(options):
            return options
    return [f"{letter}: {option}" for letter, option in zip(string.ascii_uppercase, options, strict=False)]


def of_answers(plan: Plan, answers: Sequence[Any]) -> Source:
    if isinstance(plan, Intervals):
        return pasted(["lower limit", "upper limit"], answers)
    if plan.options:
        labels = _labels(plan.options)
        return pasted([plan.column], [[labels[answer]] for answer in answers], "category")
    return pasted([plan.column], [[answer] for answer in answers])


def analyse(source: Source) -> None:
    choose_source(source)
    st.switch_page(sitemap.script(sitemap.HOME))
