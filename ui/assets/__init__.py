"""Styles, browser scripts and the pages' explanations."""

from functools import cache
from pathlib import Path

FOLDER = Path(__file__).parent


@cache
def asset(name: str) -> str:
    """A file's text; empty if there is no such file, as for a page without an explanation."""
    path = FOLDER / name
    return path.read_text(encoding="utf-8") if path.exists() else ""
