"""`cached_property`, without the lock that it has in Python 3.11.

That lock is shared by all objects of a class, so one visitor's long computation would hold up everyone else's.
"""

import functools
from contextlib import nullcontext
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from functools import cached_property as cached_property
else:

    def cached_property(function):
        unlocked = functools.cached_property(function)
        unlocked.lock = nullcontext()
        return unlocked
