"""The engine beside its peers, on the same work in one run: `python -m benchmarks.peers [FAMILY ...]`."""

import importlib
import sys

from .timing import HEADER

FAMILIES = ("dirichlet", "survival", "parametric", "reader")

if __name__ == "__main__":
    print(HEADER)
    for family in sys.argv[1:] or FAMILIES:
        for comparison in importlib.import_module(f"benchmarks.peers_{family}").comparisons():
            print(comparison.row(), flush=True)
