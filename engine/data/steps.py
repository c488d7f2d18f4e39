"""Steps as links and saved files hold them: a method of Table, its arguments and its keywords, all plain JSON.

Nothing here trusts its input. Each method bounds the size of the table that it makes.
"""

import inspect
import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from ..core import InputError, listed, quoted
from .table import Table

TableStep = tuple[str, tuple[Any, ...], dict[str, Any]]

MAX_STEPS = 100
_FILTERS = ("where", "without", "between")
_MOST_VALUES = 10_000
_LONGEST_TEXT = 10_000


class Form(NamedTuple):
    """What an argument must look like."""

    words: str
    fits: Callable[[Any], bool]


def _is_plain(value: Any) -> bool:
    if isinstance(value, str):
        return len(value) <= _LONGEST_TEXT and value.encode(errors="ignore").decode() == value
    if isinstance(value, float):
        return not math.isnan(value)
    return isinstance(value, int) and abs(value) < 10**300


def _optional(form: Form) -> Form:
    return Form(form.words, lambda value: value is None or form.fits(value))


def _list_of(form: Form, words: str) -> Form:
    def fits(values: Any) -> bool:
        return isinstance(values, list | tuple) and len(values) <= _MOST_VALUES and all(map(form.fits, values))

    return Form(words, fits)


_NAME = Form("a column's name", _is_plain)
_VALUE = _optional(Form("a number or text", _is_plain))
_TEXT = Form("text", lambda value: isinstance(value, str) and _is_plain(value))
_SWITCH = Form("true or false", lambda value: isinstance(value, bool))
_VALUES = _list_of(_VALUE, "numbers or text")
_NUMBER = Form("a number", lambda value: _is_plain(value) and not isinstance(value, str | bool))
_LIST_OF_NAMES = _list_of(_NAME, "a list of names")
_NAMES = Form("a column's name, or a list of them", lambda value: _NAME.fits(value) or _LIST_OF_NAMES.fits(value))
_MAPPING = Form(
    "a mapping from old labels to new ones",
    lambda value: isinstance(value, dict) and _LIST_OF_NAMES.fits([*value]) and _VALUES.fits([*value.values()]),
)

STEPS: Mapping[str, Mapping[str, Form]] = {
    "where": {"column": _NAME, "values": _VALUES},
    "without": {"column": _NAME, "values": _VALUES},
    "between": {"column": _NAME, "low": _VALUE, "high": _VALUE},
    "expand": {"counts": _NAME},
    "with_duration": {
        "start": _NAME,
        "end": _NAME,
        "unit": _TEXT,
        "until": _optional(_TEXT),
        "day_first": _optional(_SWITCH),
    },
    "with_column": {"name": _TEXT, "expression": _TEXT, "instead_of": _optional(_NAME)},
    "to_long": {
        "columns": _NAMES,
        "names_to": _TEXT,
        "values_to": _TEXT,
        "drop_missing": _SWITCH,
        "rows_to": _optional(_TEXT),
    },
    "to_wide": {"id": _NAMES, "names_from": _NAME, "values_from": _NAME},
    "fill_down": {"columns": _NAMES},
    "recode": {"column": _NAME, "mapping": _MAPPING, "into": _optional(_TEXT)},
    "cut": {
        "column": _NAME,
        "at": _list_of(_NUMBER, "a list of numbers"),
        "labels": _optional(_list_of(_TEXT, "a list of labels")),
        "into": _optional(_TEXT),
    },
    "rename": {"column": _NAME, "name": _TEXT},
    "set_cell": {"row": _NUMBER, "column": _NAME, "value": _VALUE, "was": _VALUE},
}


def check_step(step: Any) -> TableStep:
    """The step with its arguments in a tuple, if it has the form of a call in `STEPS`."""
    if not isinstance(step, list | tuple) or len(step) != 3:
        raise InputError("A step must be a list of three: a method, its arguments and its keywords.")
    method, args, kwargs = step
    if not isinstance(method, str) or method not in STEPS:
        found = f", not {quoted(method, 40)}" if isinstance(method, str) and _is_plain(method) else ""
        raise InputError(f"A step must be one of {listed(STEPS, len(STEPS), joint='or')}{found}.")
    if not isinstance(args, list | tuple) or not isinstance(kwargs, dict):
        raise InputError(f"The step “{method}” must have a list of arguments and a mapping of keywords.")
    for name, value in arguments((method, tuple(args), kwargs)).items():
        if not STEPS[method][name].fits(value):
            raise InputError(f"In the step “{method}”, “{name}” must be {STEPS[method][name].words}.")
    return method, tuple(args), dict(kwargs)


def arguments(step: TableStep) -> dict[str, Any]:
    """Every argument of the step by name, with the defaults filled in."""
    method, args, kwargs = step
    signature = inspect.signature(getattr(Table, method))
    for name in (name for name in kwargs if name not in STEPS[method]):
        raise InputError(f"The step “{method}” has no keyword {quoted(ascii(name)[1:-1], 40)}.")
    if method in _FILTERS and not args:
        raise InputError(f"The step “{method}” needs “column” first in its list of arguments.")
    try:
        bound = signature.bind(None, *args, **kwargs)
    except TypeError as error:
        raise InputError(f"The step “{method}” has the wrong arguments: {error}.") from None
    bound.apply_defaults()
    return {name: bound.arguments[name] for name in STEPS[method]}


def check_steps(steps: Any) -> tuple[TableStep, ...]:
    if not isinstance(steps, list | tuple):
        raise InputError("The steps must be a list.")
    if len(steps) > MAX_STEPS:
        raise InputError(f"There are {len(steps):,} steps, and the limit is {MAX_STEPS}.")
    return tuple(map(check_step, steps))


def apply_step(table: Table, step: Any) -> Table:
    """The table after the step. Whatever is malformed, or doesn't suit the table, raises InputError."""
    method, args, kwargs = check_step(step)
    changed: Table = getattr(table, method)(*args, **kwargs)
    return changed
