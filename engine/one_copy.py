"""Keeps the engine to one copy in a process.

The pages import it as `engine`, so that a checkout runs without being installed, and programs as `bootlab.engine`.
Whichever name comes second is given the modules of the first, so classes, caches and settings are shared.
"""

import importlib
import os
import sys

_OTHER_NAME = {"engine": "bootlab.engine", "bootlab.engine": "engine"}


def _adopt_first_copy(second: str) -> None:
    first = _OTHER_NAME.get(second, "")
    folders = getattr(sys.modules.get(first), "__path__", ())
    # A program may have an unrelated package called `engine`.
    if os.path.realpath(os.path.dirname(__file__)) not in map(os.path.realpath, folders):
        return
    importlib.import_module(first)  # waits, if another thread is still importing it
    for name, module in list(sys.modules.items()):
        if name == first or name.startswith(f"{first}."):
            sys.modules[second + name.removeprefix(first)] = module


_adopt_first_copy(__name__.rpartition(".")[0])
