"""Sphinx's settings. The API reference is written here from `engine.__all__`, so no name can be left out."""

import inspect
from pathlib import Path

from bootlab import engine

project, release = "Bootlab", engine.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "numpydoc"]
html_theme, html_show_copyright = "furo", False
myst_heading_anchors = 3
add_module_names = False
autodoc_typehints, autodoc_member_order = "none", "bysource"
numpydoc_show_class_members = False

_FAMILIES = {
    "core": "Draws, intervals and notes",
    "data": "Data",
    "dirichlet": "Samples and regression",
    "lifetimes": "Survival and Cox",
    "parametric": "Parametric models",
    "bootprior": "A prior from the bootstrap",
    "studies": "Studies",
}


def _entry(name: str) -> str:
    thing = getattr(engine, name)
    if not inspect.isclass(thing):
        return f".. autofunction:: {name}\n"
    # What the class's docstring lists under Attributes needs no entry of its own.
    members = inspect.getmembers(thing, inspect.isfunction)
    methods = [key for key, member in members if not key.startswith("_") and "engine" in member.__module__]
    return f".. autoclass:: {name}\n" + (f"   :members: {', '.join(methods)}\n" if methods else "")


def _write_reference(folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    for family, title in _FAMILIES.items():
        names = sorted(getattr(engine, family).__all__, key=lambda name: (name[0].isupper(), name))
        parts = [f"{title}\n{'=' * len(title)}\n", ".. currentmodule:: bootlab.engine\n", *map(_entry, names)]
        (folder / f"{family}.rst").write_text("\n".join(parts), encoding="utf-8")


assert set(engine.__all__) == {"__version__"}.union(*(getattr(engine, family).__all__ for family in _FAMILIES))
_write_reference(Path(__file__).with_name("api"))
