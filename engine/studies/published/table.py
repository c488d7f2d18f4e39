"""The published results of the five papers, recomputed."""

import zlib
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...core import Seed, check_choice, split_seed, track
from . import delicado, efron_2011, efron_2012, hjort, kim_lee

SECTIONS = hjort.SECTIONS | kim_lee.SECTIONS | efron_2011.SECTIONS | efron_2012.SECTIONS | delicado.SECTIONS
_COLUMNS = ("quantity", "published", "decimals", "ours", "error", "tolerance", "agrees", "remark", "view")


def reproduce(sections: str | Sequence[str] | None = None, *, full: bool = False, rng: Seed = None) -> pd.DataFrame:
    """A row for each published number of the named sections, or of all: the paper's value, ours, and the verdict.

    `error` is our Monte Carlo error. The two agree when they lie within `tolerance`: half the last printed digit,
    plus four times the combined Monte Carlo error of the paper and ourselves. `remark` explains a known misprint or
    failure to reproduce. `full` runs the Cox coverage study at the paper's size, which takes minutes.
    """
    names = list(SECTIONS) if sections is None else [sections] if isinstance(sections, str) else list(sections)
    for name in names:
        check_choice(name, "The section", SECTIONS)
    (seed,) = split_seed(rng, 1)
    rows = []
    for name in track(names, [SECTIONS[name].seconds for name in names]):
        # A section's numbers don't depend on which others run with it.
        for row in SECTIONS[name].compute(seed ^ zlib.crc32(name.encode()), full):
            rows.append([SECTIONS[name].paper, name, *(getattr(row, column) for column in _COLUMNS)])
    return pd.DataFrame(rows, columns=["paper", "section", *_COLUMNS]).astype({"published": float})


def as_text(table: pd.DataFrame) -> pd.DataFrame:
    """The table for display: the published value as printed, ours with one more digit, and the verdict in words."""
    rows = list(table.itertuples())
    return table.assign(
        published=[f"{row.published:.{row.decimals}f}" for row in rows],
        ours=[f"{row.ours:.{min(row.decimals + 1, 5)}f}" for row in rows],
        error=[
            np.format_float_positional(row.error, 2, fractional=False, trim="-") if row.error else "none"
            for row in rows
        ],
        verdict=["agrees" if row.agrees else "differs" for row in rows],
    )


def summary(table: pd.DataFrame) -> str:
    differ = table[~table["agrees"]]
    unexplained = int((differ["remark"] == "").sum())
    words = f"{len(table) - len(differ)} of {len(table)} published numbers agree with ours."
    if len(differ) > unexplained:
        known = len(differ) - unexplained
        words += f" {known} differ{'s' * (known == 1)} as expected: see the notes."
    if unexplained:
        words += f" No known reason explains {unexplained}: try another seed to see whether it is chance."
    return words
