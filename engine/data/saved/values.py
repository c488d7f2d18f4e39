"""Plain values as strict JSON, and checked access to JSON that nobody vouches for."""

import datetime
import json
import math
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from ...core import InputError

T = TypeVar("T")

MAX_TITLE = 200
MAX_NOTES = 10_000
MAX_MANIFEST = 8 * 2**20
_DEEPEST = 24
_KINDS = {str: "text", int: "a whole number", bool: "true or false", list: "a list", dict: "a mapping"}


def damaged(reason: str) -> InputError:
    return InputError(f"It is damaged: {reason}.")


def encode(value: Any) -> Any:
    """What JSON lacks becomes an object with one key, which names its type."""
    if isinstance(value, datetime.date | np.datetime64):
        return {"date": pd.Timestamp(value).isoformat()}
    if isinstance(value, np.generic | np.ndarray):
        return encode(value.tolist())
    if isinstance(value, float) and not math.isfinite(value):
        return {"number": repr(value)}
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, list):
        return [encode(item) for item in value]
    if isinstance(value, tuple):
        return {"tuple": encode(list(value))}
    if isinstance(value, dict):
        return {"pairs": [[encode(key), encode(item)] for key, item in value.items()]}
    return str(value)  # such as a duration among a column's values, which a control knows by its text too


def decode(value: Any) -> Any:
    try:
        match value:
            case list():
                return [decode(item) for item in value]
            case {"date": str(written)}:
                return pd.Timestamp(written)
            case {"number": "inf" | "-inf" | "nan" as written}:
                return float(written)
            case {"tuple": list(items)}:
                return tuple(decode(items))
            case {"pairs": list(pairs)}:
                return {decode(key): decode(item) for key, item in pairs}
            case dict():
                raise TypeError
    except (TypeError, ValueError, OverflowError):
        raise damaged("a value is of no known type") from None
    return value


def parse(text: str | bytes) -> Any:
    if len(text) > MAX_MANIFEST:
        raise InputError(f"Its settings take more than the limit of {MAX_MANIFEST >> 20} MB.")
    try:
        whole = json.loads(text)
        _check(whole, 0)
    except (ValueError, RecursionError):
        raise damaged("its description can't be read") from None
    return whole


def _check(value: Any, depth: int) -> None:
    if depth > _DEEPEST or (isinstance(value, float) and not math.isfinite(value)):
        raise ValueError
    if isinstance(value, str):
        value.encode()  # JSON can spell half a character, which no page could show
    elif isinstance(value, list | dict):
        for item in [*value, *value.values()] if isinstance(value, dict) else value:
            _check(item, depth + 1)


def take(record: Any, name: str, kind: type[T], default: T | None = None, *, most: int = MAX_MANIFEST) -> T:
    """A field that must be of this type, and at most this long. With no default, it must be there."""
    if not isinstance(record, dict):
        raise damaged(f"the part that should hold “{name}” is not a mapping")
    value: Any = record.get(name, default)
    if type(value) is not kind:
        raise damaged(f"“{name}” must be {_KINDS[kind]}")
    if isinstance(value, str | list | dict) and len(value) > most:
        raise damaged(f"“{name}” is longer than the limit of {most:,}")
    return value
