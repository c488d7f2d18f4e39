"""`read_table` beside `pandas.read_csv`, on a clean CSV."""

import io
from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

import engine as bl

from .timing import HEADER, Comparison, in_turns


def clean_csv(rows: int) -> bytes:
    """A trial's data: an id, a group, two measurements and an event. 1,000,000 rows stay within the size limit."""
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(
        {
            "id": np.arange(1, rows + 1),
            "group": rng.choice(["control", "low", "high"], rows),
            "weight": rng.normal(70, 12, rows).round(2),
            "time": rng.exponential(300, rows).round(4),
            "event": rng.integers(2, size=rows),
        }
    )
    return str(frame.to_csv(index=False)).encode()


def _with_pandas(content: bytes) -> pd.DataFrame:
    return pd.read_csv(io.BytesIO(content))


def comparisons() -> Iterator[Comparison]:
    for rows in (100_000, 1_000_000):
        content = clean_csv(rows)
        pd.testing.assert_frame_equal(bl.read_table(content).frame, _with_pandas(content))
        ours, theirs = in_turns(partial(bl.read_table, content), partial(_with_pandas, content))
        yield Comparison(f"read a clean CSV, {rows:,} rows of 5 columns", "`pandas.read_csv`", ours, theirs, limit=1.5)


if __name__ == "__main__":
    print(HEADER, *(comparison.row() for comparison in comparisons()), sep="\n")
