"""Survival curves for covariate profiles that the user sets. Kim and Lee (2003), Figure 2."""

from collections.abc import Sequence
from itertools import islice, product
from typing import Any

import streamlit as st

from engine import InputError
from engine.data import Design, level_name
from ui.runtime import settings
from ui.runtime.jobs import run, run_all
from ui.shared import looks, summary, text
from ui.shared.lifetimes.editable_table import Column, Rows, edit_table
from ui.shared.lifetimes.figures import DrawnCurve, curves_chart
from ui.shared.lifetimes.method_looks import COX
from ui.shared.lifetimes.outcome import Outcome
from ui.shared.lifetimes.reading import choose_drawing, choose_time

from .analysis import CoxAnalysis, owners_of

_FORMS = {
    "binomial": "the product of 1 − ΔA",
    "poisson": "exp(−A)",
    "beta_process": "the product of 1 − dA",
    "weird": "the product of 1 − dA; β is the Beta process's, and the jumps are binomial with the same two moments",
}
_MOST_PROFILES = 6
_MOST_STRATA = 200  # on offer
_SHARE_OF_DRAWS = 4  # a curve costs as much as several draws of β


def show_profiles(analysis: CoxAnalysis, outcome: Outcome, coefficient: str, methods: Sequence[str]) -> None:
    design, precision = analysis.model.design, analysis.precision
    with st.container(horizontal=True, vertical_alignment="bottom"):
        titles = {id: COX[id].title for id in ("auto", *_FORMS)} | {"auto": "As in the answer"}
        was = next((one for one in methods if one in _FORMS), "binomial")
        method = settings.choice("curves", "Method", titles, methods[0], was=was)
        reading = choose_time(outcome)
        stratum = _choose_stratum(analysis, methods[0])
        with st.popover("Figure"):
            drawing = choose_drawing(outcome, beyond=1.04, curves=2)
    figure = st.container()
    text.hint("One profile a row; edit the cells or add rows. An empty cell stands for the covariate's mean.")
    profiles = _choose_profiles(design, coefficient)
    if not profiles:
        raise InputError("There is no profile. Add a row to the table.")

    draws = max(200, precision.draws // _SHARE_OF_DRAWS)
    fitted = [analysis.fit(method).curves(profile | stratum, draws=draws, rng=precision.seed) for profile in profiles]
    shown = [looks.series(index, title) for index, title in enumerate(_titles(profiles))]
    with figure:
        pictures = run_all([drawing.of(curves, precision.level) for curves in fitted])
        form = run(fitted[0]).method
        drawn = [DrawnCurve(look, picture) for look, picture in zip(shown, pictures, strict=True)]
        curves_chart(drawn, drawing, precision.level, outcome.time).show()
        text.caption(f"{COX[form].title}, {draws:,} curves for each profile. Survival is {_FORMS[form]}.")
    rows = summary.rows(
        [(look, reading.of(curves)) for look, curves in zip(shown, fitted, strict=True)], precision.level
    )
    summary.table(rows, first=text.sentence_case(reading.name))
    summary.notes(rows, *(picture.notes for picture in pictures if drawing.bands in ("both", "simultaneous")))


def _choose_stratum(analysis: CoxAnalysis, method: str) -> dict[Any, Any]:
    """Each has its own baseline, so the curves are for one of them."""
    strata = run(analysis.fit(method)).strata
    if strata is None:
        return {}
    rows = strata.head(_MOST_STRATA).to_dict("records")
    words = {str(index): ", ".join(map(level_name, row.values())) for index, row in enumerate(rows, 1)}
    return dict(rows[int(settings.choice("stratum", "Stratum", words, of_data=True, basis=analysis.model.strata)) - 1])


def _choose_profiles(design: Design, coefficient: str) -> list[dict[Any, Any]]:
    levels = {name: {level_name(level): level for level in own} for name, own in design.levels.items()}
    columns = [Column(str(name), list(levels[name]) if name in levels else None) for name in design.covariates]
    default = _contrasting(design, coefficient)
    rows = edit_table(
        "profiles", "Profiles", columns, default, most=_MOST_PROFILES, blank="mean", of_data=True, basis=columns
    )
    return [
        {
            name: levels[name][cell] if name in levels else cell
            for name, cell in zip(design.covariates, row, strict=True)
            if cell is not None
        }
        for row in rows
    ]


def _contrasting(design: Design, coefficient: str) -> Rows:
    """Profiles that differ in the coefficient's covariates alone, with the others at their means."""
    names = owners_of(design, coefficient)
    cells = islice(product(*(_typical(design, name) for name in names)), _MOST_PROFILES)
    return [[dict(zip(names, cell, strict=True)).get(name) for name in design.covariates] for cell in cells]


def _typical(design: Design, name: Any) -> list[Any]:
    if name in design.levels:
        return [level_name(level) for level in design.levels[name]]
    column = design.frame[name]
    values: list[Any] = column.quantile([0.25, 0.75], interpolation="nearest").tolist()
    return values if values[0] < values[1] else [float(column.min()), float(column.max())]


def _titles(profiles: list[dict[Any, Any]]) -> list[str]:
    """Each profile by what sets it apart."""
    titles = []
    for profile in profiles:
        own = {name: v for name, v in profile.items() if any(other.get(name) != v for other in profiles)}
        words = [f"{name} = {level_name(value)}" for name, value in (own if len(profiles) > 1 else profile).items()]
        titles.append(", ".join(words) or ("the others" if profile else "at the means"))
    return titles if len(set(titles)) == len(titles) else [f"{i}: {title}" for i, title in enumerate(titles, 1)]
