"""What `open_analysis` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ...core import cached_property
from ...version import VERSION
from ..table import Table
from .parts import Scene


@dataclass(frozen=True, repr=False)
class SavedAnalysis:
    """Work that was saved from the dashboard. `open_analysis` returns it.

    Attributes
    ----------
    table : Table or None
        The data, read and tidied as they were on the page. None if the page used none.
    page : str
        The id of the page that was open, as in its address.
    settings : dict
        That page's settings by id, defaults included. The ids are those of links.
    pages : dict
        The same for every page that was visited, by the page's id.
    title, notes : str
        The author's own words.
    made_with : str
        The version of Bootlab that saved it.
    is_lesson : bool
        Whether it is a lesson. The table, page and settings are then those of its first step.
    scenes, lessons
        What the dashboard restores. Their contents are not public.

    Examples
    --------
    >>> def rerun(saved: bl.SavedAnalysis):
    ...     values, level = saved.table[saved.settings["x"]], saved.settings["level"]
    ...     return bl.estimate(values, "mean", level=level, rng=saved.settings["seed"])
    >>> rerun(bl.open_analysis("trial.bootlab"))  # doctest: +SKIP
    """

    scenes: tuple[Scene, ...]
    title: str = ""
    notes: str = ""
    made_with: str = VERSION
    is_lesson: bool = False
    lessons: Mapping[str, "SavedAnalysis"] = field(default_factory=dict)  # only in the browser's copy

    @cached_property
    def table(self) -> Table | None:
        """The data, read and tidied as they were on the page."""
        data = self.scenes[0].data
        return None if data is None else data.table()

    @property
    def page(self) -> str:
        """The id of the page that was open."""
        return self.scenes[0].page

    @property
    def settings(self) -> dict[str, Any]:
        """That page's settings by id, defaults included."""
        return self.pages.get(self.page, {})

    @property
    def pages(self) -> dict[str, dict[str, Any]]:
        """The settings of every page that was visited."""
        return {page: {one.id: one.value for one in shown} for page, shown in self.scenes[0].pages.items()}

    def __repr__(self) -> str:
        data = self.scenes[0].data
        return f"SavedAnalysis(title={self.title!r}, page={self.page!r}, data={data and data.name!r})"
