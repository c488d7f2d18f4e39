"""Results shared by all visitors, bounded in bytes. Keys hold a digest of the full data, so none can be guessed."""

import threading
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from cachetools import LRUCache

from engine import Draws

MISSING: Any = object()
_OVERHEAD = 200  # bytes, for any object
_TEXT_CELL = 60
_NUMBERS = (int, float)


def weigh(value: Any, depth: int = 5) -> int:
    """Roughly the bytes that a result keeps alive."""
    if value is None or isinstance(value, _NUMBERS):
        return _OVERHEAD
    if isinstance(value, np.ndarray):
        return _OVERHEAD + value.nbytes
    if isinstance(value, str | bytes):
        return _OVERHEAD + len(value)
    if isinstance(value, pd.DataFrame):
        return 25 * _OVERHEAD + len(value) * (8 + sum(_TEXT_CELL if kind.kind == "O" else 8 for kind in value.dtypes))
    if isinstance(value, pd.Series):
        return 10 * _OVERHEAD + 16 * len(value)
    if isinstance(value, Draws):
        return 25 * _OVERHEAD + 8 * value.values.nbytes  # with the sorted copies that its summaries add later
    if depth == 0 or isinstance(value, type):
        return _OVERHEAD
    if isinstance(value, Mapping):
        parts = list(value.values())
    else:
        parts = list(value if isinstance(value, list | tuple) else getattr(value, "__dict__", {}).values())
    some = parts[:64]
    return _OVERHEAD + sum(weigh(part, depth - 1) for part in some) * len(parts) // max(len(some), 1)


class Cache:
    """The least recently used results go first."""

    def __init__(self, budget: int) -> None:
        self._entries: LRUCache[str, tuple[Any, int]] = LRUCache(budget, getsizeof=lambda entry: entry[1])
        self._lock = threading.Lock()

    def get(self, key: str) -> Any:
        with self._lock:
            return self._entries.get(key, (MISSING,))[0]

    def put(self, key: str, value: Any) -> None:
        # One result must not push out most of the others.
        if (size := weigh(value)) <= self._entries.maxsize // 4:
            with self._lock:
                self._entries.setdefault(key, (value, size))

    def drop(self, keys: Iterable[str]) -> None:
        with self._lock:
            for key in keys:
                self._entries.pop(key, None)


shared = Cache(200 * 2**20)
