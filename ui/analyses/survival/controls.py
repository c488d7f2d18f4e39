"""Which two of several groups the answer compares."""

from collections.abc import Sequence
from typing import Any

from ui.runtime import settings
from ui.shared.lifetimes.outcome import likely_control


def choose_pair(levels: Sequence[Any], column: Any) -> tuple[Any, Any]:
    """A group that is named like a control starts as the one compared with."""
    control = likely_control(levels)
    start = next(level for level in levels if level != control)
    first = settings.choice("first", "Compare group", levels, start, basis=column)
    return first, settings.choice(
        "second", "with group", [one for one in levels if one != first], control, basis=column
    )
