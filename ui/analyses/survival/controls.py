"""Which two of several groups the answer compares."""

import re
from collections.abc import Sequence
from typing import Any

from ui.runtime import settings

_REFERENCE = re.compile(r"placebo|control|standard|usual|untreated|sham|none", re.IGNORECASE)


def choose_pair(levels: Sequence[Any], column: Any) -> tuple[Any, Any]:
    """A group that is named like a control starts as the one compared with."""
    control = next((level for level in levels if _REFERENCE.match(str(level))), None)
    start = next(level for level in levels if level != control)
    first = settings.choice("first", "Compare group", levels, start, basis=column)
    return first, settings.choice(
        "second", "with group", [one for one in levels if one != first], control, basis=column
    )
