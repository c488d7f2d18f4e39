"""The data and their columns, chosen in the sidebar."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd
import streamlit as st

from engine import InputError, Table
from engine.data import EXAMPLES
from ui.runtime import messages, settings, sitemap, source
from ui.runtime.jobs import run
from ui.runtime.recipe import File, Recipe, digest, private
from ui.runtime.source import Source
from ui.runtime.visit import choose_source, this_run

from . import entry, steps
from .changes import accept_request
from .column_guess import likely_measurements, likely_outcome
from .log_scale import LogScale
from .readings import offer_readings

SIZES = (2, 3, 5, 8, 10, 15, 20, 30, 50, 75, 100, 150, 200, 300, 500, 1000, 2000, 5000, 10_000, 100_000, 1_000_000)
_SHOWN = "data last shown"


@dataclass(frozen=True)
class Data:
    source: Source
    table: Recipe[Table]
    frame: pd.DataFrame
    scale: LogScale

    @property
    def population(self) -> str | None:
        """The id of the population, if the data are a whole simulated sample and so have true values."""
        return self.source.name if self.source.kind == "simulated" and not self.source.steps else None

    @property
    def roles(self) -> Mapping[str, Any]:
        return self.source.roles

    def number_columns(self) -> list[Any]:
        """Likely measurements first."""
        # Links to examples leave out the columns that a page starts on, so for those the order must not change.
        return list(run(private(likely_measurements)(self.table.frame, codes_late=not self.source.is_public)))

    def column(
        self,
        id: str,
        label: str,
        role: str,
        *,
        guess: Any = None,
        optional: bool = False,
        exclude: Collection[Any] = (),
        help: str | None = None,
    ) -> Any:
        """A column's name. It starts on the example's column for the role, else `guess`, else none or a number."""
        names = [name for name in self.frame.columns if name not in exclude]
        if not names and not optional:
            with messages.beside():
                raise InputError(f"These data have no column left for “{label}”. Load data with more columns.")
        default = self.roles.get(role, guess)
        if default not in names:
            default = (
                None if optional else next((n for n in self.number_columns() if n in names), likely_outcome(names))
            )
        name = settings.choice(id, label, [None, *names] if optional else names, default, shared=True, help=help)
        use_columns([] if name is None else [name])
        if name is not None and role in ("value", "response"):
            self.scale.offer(name, self.table[name], settings.put(id, shared=True, of_data=True))
        elif name is not None and role == "second":
            self.scale.add(name, settings.put(id, shared=True, of_data=True))
        return name

    def columns(
        self, id: str, label: str, role: str, *, guess: Sequence[Any] = (), exclude: Collection[Any] = ()
    ) -> list[Any]:
        names = [name for name in self.frame.columns if name not in exclude]
        usual = [name for name in self.roles.get(role, ()) if name in names]
        return use_columns(settings.several(id, label, names, usual or guess))


def use_columns(names: list[Any]) -> list[Any]:
    """The page names these above its answer, and shows the reader's notes on them alone."""
    this_run().columns += [name for name in names if name not in this_run().columns]
    return names


def choose_data(example: str, *roles: str, simulated: bool = True) -> Data:
    """The visitor's data, or until they choose, the page's `example`. Examples with any of the roles are offered."""
    offered = {
        id: candidate
        for id, candidate in source.PUBLIC.items()
        if (not roles or candidate.roles.keys() & roles)
        and (simulated or candidate.kind == "example")
        # Censored lifetimes would mislead any page that doesn't ask for them.
        and ("time" not in candidate.roles or not roles or "time" in roles)
    }
    visitor = this_run().visitor
    chosen = visitor.chosen
    if chosen is None or (chosen.is_public and chosen.id not in offered):
        chosen = offered[example]
    pick_source(offered, chosen)
    # A new key folds it once a file is in, which brings the prior's controls back into view.
    with st.expander("Use your own data", key=f"own-data-{digest(chosen.key)[:10] * (chosen.kind == 'upload')}"):
        entry.own_data()
        st.page_link(sitemap.script("data"), label="Preview, filter or tidy")
    steps.list_steps(chosen, most=2)  # before loading, so that a step which fails on a new sample can be undone
    return load(chosen, roles)


def last_shown() -> Source:
    """The data in use: the visitor's choice, or the example that the last page showed for want of one."""
    chosen = this_run().visitor.chosen
    then, shown = st.session_state.get(_SHOWN, (None, None))
    linked = chosen is not None and st.query_params.get("data") == chosen.id
    return (shown if chosen is then and not linked else None) or chosen or source.PUBLIC["lung"]


def pick_source(offered: dict[str, Source], chosen: Source) -> None:
    own = this_run().visitor.own
    offered = ({"own": own} if own else {}) | offered | {chosen.id: chosen}
    titles = {id: candidate.title for id, candidate in offered.items()}
    key = f"data-{digest(repr(titles))[:10]}"
    settings.mirror(key, chosen.id)
    about = EXAMPLES[chosen.name] if chosen.kind == "example" else None
    st.selectbox(
        "Data",
        list(offered),
        format_func=titles.__getitem__,
        key=key,
        on_change=lambda: choose_source(replace(offered[st.session_state[key]])),  # a copy, as it is a new choice
        help=f"{about.context} Source: {about.source}." if about else None,
    )


def source_of(upload: Any) -> Source:
    if upload.name == entry.LONG_PASTE:
        return entry.pasted(upload.getvalue().decode(errors="replace"))
    return Source("upload", upload.name, File(upload.name, upload.getvalue()))


def accept_upload() -> None:
    """Called by the shell before the page, since the sidebar names the data above the uploader.

    A file becomes the data only once it has been read, so a bad one leaves the loaded data in place.
    """
    accept_request()
    upload = st.session_state.get("unread upload")
    if upload is None:
        return
    candidate = source_of(upload)
    try:
        run(candidate.table())
        choose_source(candidate)
    except InputError as error:
        with this_run().notices:
            messages.problem(f"{error} The data that were loaded are still in place.")
    st.session_state.pop("unread upload", None)


def load(chosen: Source, roles: Collection[str] = ()) -> Data:
    """Read the source, with the controls for a simulation, and make it the data that this page's settings refer to."""
    now = this_run()
    st.session_state[_SHOWN] = (now.visitor.chosen, chosen if chosen.is_public else None)
    now.data_key, now.data_is_public = chosen.key, chosen.is_public
    now.link |= chosen.link()
    now.settings["Data"] = chosen.title
    if not chosen.is_public:
        now.unlinked.append("your data, their column names or any setting in their units")
    recipe = chosen.table(*_simulation()) if chosen.kind == "simulated" else chosen.table()
    with messages.beside():
        table: Table = run(recipe)
    now.data_notes = table.notes
    offer_readings(chosen, table)
    steps.offer_fill_down(chosen, table.notes)
    if not {"count", "trials", "time", "response"} & set(roles):  # those pages may well want counts as they are
        now.data_notes += steps.offer_counts(chosen, table.frame)
    return Data(chosen, recipe, table.frame, LogScale(chosen, table.frame, compares="paired" in roles))


def _simulation() -> tuple[int, int]:
    n = int(settings.scale("n", "Sample size n", SIZES, 30, shared=True))
    sample = settings.value_of("sample", "Sample", 1, int, lambda seed: 0 <= seed < 2**31, shared=True)
    this_run().settings["Seed of the sample"] = str(sample)
    st.button("New sample", on_click=settings.put("sample", shared=True), args=(sample + 1,), width="stretch")
    return n, sample
