"""Guesses about the columns that the user can agree to."""

from typing import Any

from ui.runtime import settings
from ui.shared import answer


def confirmed(id: str, kind: str, basis: Any, label: str = "That's right") -> bool:
    """Whether the user has agreed to a guess. If not, its warning gets a button for that."""
    scope: settings.Scope = {"shared": True, "of_data": True, "basis": basis}
    if settings.value_of(id, "Guess confirmed", False, {"0": False, "1": True}.__getitem__, lambda _: True, **scope):
        return True
    answer.offer(kind, label, settings.put(id, **scope), True)
    return False
