"""The one error that users see, and the checks on settings that raise it."""

import math
import numbers
from collections.abc import Collection


class InputError(ValueError):
    """Input that the user must mend. The message is plain text: it names the cause and says what to do.

    Examples
    --------
    >>> try:
    ...     bl.one_sample([1, 2, 3]).interval(95)
    ... except bl.InputError as error:
    ...     print(error)
    The level must lie strictly between 0 and 1 (0.9 for 90%), not 95.
    """


def check_number(value: object, name: str, *, at_least: float = -math.inf, above: float = -math.inf) -> float:
    """A finite number within the given bound, as a float."""
    if not isinstance(value, numbers.Real) or not math.isfinite(value):
        raise InputError(f"{name} must be a finite number, not {value}.")
    number = float(value)
    if number < at_least:
        raise InputError(f"{name} must be {at_least:g} or more, not {number:g}.")
    if number <= above:
        raise InputError(f"{name} must be above {above:g}, not {number:g}.")
    return number


def check_count(value: object, name: str, *, at_least: int = 1) -> int:
    number = check_number(value, name, at_least=at_least)
    if not number.is_integer():
        raise InputError(f"{name} must be a whole number, not {number:g}.")
    return int(number)


def check_share(value: object, name: str) -> float:
    """A number strictly between 0 and 1."""
    number = check_number(value, name)
    if not 0 < number < 1:
        raise InputError(f"{name} must lie strictly between 0 and 1 (0.9 for 90%), not {number:g}.")
    return number


def check_choice(value: object, name: str, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}.")
    return value


def quoted(text: object, limit: int = 80) -> str:
    """A user's column name or cell, set off inside a message."""
    text = str(text)
    return f"“{text if len(text) <= limit else text[: limit - 1] + '…'}”"
