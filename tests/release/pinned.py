"""The recorded files, and the comparison of today's numbers with theirs."""

import json
import numbers
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

HERE = Path(__file__).parent
_ROW_NAMES = ("section", "quantity", "column", "method", "subsample", "truth", "degree", "m")
_NOT_RESULTS = ("agrees", "tolerance", "decimals")  # how a published number is judged and shown


def load(name):
    return json.loads((HERE / f"{name}.json").read_text(encoding="utf-8"))


def is_number(value):
    return isinstance(value, numbers.Real | np.bool_)


def flatten(label, value):
    """The numbers in a value, by name. A table's cells go by row and column, so that it may gain either."""
    if is_number(value):
        return {label: float(value)}
    if not isinstance(value, pd.DataFrame):
        return {}
    keys = [column for column in _ROW_NAMES if column in value]
    found, seen = {}, Counter()
    for index, row in zip(value.index, value.to_dict("records"), strict=True):
        name = ", ".join(f"{row[key]:g}" if is_number(row[key]) else str(row[key]) for key in keys) or str(index)
        seen[name] += 1
        name += f" ({seen[name]})" if seen[name] > 1 else ""
        for column, cell in row.items():
            if column not in (*keys, *_NOT_RESULTS) and is_number(cell):
                found[" | ".join(filter(None, (label, name, str(column))))] = float(cell)
    return found


def check_numbers(case, recorded, found):
    """Each recorded number, or its correction, must be found under its name. Further numbers are welcome."""
    corrected = {entry["quantity"]: entry["value"] for entry in load("corrections") if entry["case"] == case}
    wrong = []
    for quantity, value in (recorded | corrected).items():
        if value is None:  # a correction has withdrawn it
            continue
        if quantity not in found:
            wrong.append(f"{quantity!r} is gone")
        elif found[quantity] != pytest.approx(float(value), rel=1e-6, abs=1e-7, nan_ok=True):
            wrong.append(f"{quantity!r} is {found[quantity]:.10g}, not {value}")
    assert not wrong, f"{case} differs from the release (see tests/release/README.md):\n" + "\n".join(wrong)
