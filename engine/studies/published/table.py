"""The published results of the five papers, recomputed."""

import zlib
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...core import InputError, Seed, check_choice, split_seed, track
from . import delicado, efron_2011, efron_2012, hjort, kim_lee

SECTIONS = hjort.SECTIONS | kim_lee.SECTIONS | efron_2011.SECTIONS | efron_2012.SECTIONS | delicado.SECTIONS


def reproduce(sections: str | Sequence[str] | None = None, *, full: bool = False, rng: Seed = None) -> pd.DataFrame:
    """Recompute the numbers that the five papers publish, and check each.

    Parameters
    ----------
    sections : str or sequence of str, optional
        Which tables and figures, by the ids that ``bootlab reproduce --list`` prints. The default is all.
    full : bool, default False
        Whether to run the Cox coverage study at the paper's size, which takes minutes.
    rng : int or numpy.random.Generator, optional
        The seed.

    Returns
    -------
    pandas.DataFrame
        A row for each number. ``published`` is the paper's, ``ours`` has the Monte Carlo error ``error``, and
        ``agrees`` says whether they lie within ``tolerance``: half the last printed digit, plus four times the
        combined Monte Carlo error. ``remark`` explains a misprint or a failure to reproduce. ``passes`` is the
        check: whether ours lies within ``reference_tolerance`` of ``reference``, which is the published value, or
        an independent one that the remark names.

    References
    ----------
    Hjort (1991), Delicado (1994), Kim and Lee (2003), Efron (2011) and Efron (2012).

    Examples
    --------
    >>> row = bl.reproduce("hjort-sticks", rng=1).iloc[0]
    >>> float(row["published"]), bool(row["agrees"]), float(row["reference"]), bool(row["passes"])
    (1.0, False, 0.6319, True)
    """
    names = list(SECTIONS) if sections is None else [sections] if isinstance(sections, str) else list(sections)
    if not names:
        raise InputError("Name at least one section, or leave the argument out for all.")
    for name in names:
        check_choice(name, "The section", SECTIONS)
    (seed,) = split_seed(rng, 1)
    rows = []
    for name in track(names, [SECTIONS[name].seconds for name in names]):
        # A section's numbers don't depend on which others run with it.
        for row in SECTIONS[name].compute(seed ^ zlib.crc32(name.encode()), full):
            rows.append({"paper": SECTIONS[name].paper, "section": name} | row.cells())
    return pd.DataFrame(rows)


def as_text(table: pd.DataFrame) -> pd.DataFrame:
    """The table for display: stated values as printed, ours with one more digit, and the verdict in words."""
    rows = list(table.itertuples())
    return table.assign(
        published=[f"{row.published:.{row.decimals}f}" for row in rows],
        reference=[f"{row.reference:.{row.reference_decimals}f}" if row.remark else "" for row in rows],
        ours=[f"{row.ours:.{min(max(row.decimals + 1, row.reference_decimals), 5)}f}" for row in rows],
        error=[
            np.format_float_positional(row.error, 2, fractional=False, trim="-") if row.error else "none"
            for row in rows
        ],
        verdict=["FAILS" if not row.passes else "agrees" if row.agrees else "differs" for row in rows],
    )


def tally(table: pd.DataFrame) -> list[str]:
    """A sentence on the rows that agree, and one on each other verdict that occurs."""
    failed, mended = int((~table["passes"]).sum()), int((table["passes"] & ~table["agrees"]).sum())
    sentences = [f"{len(table) - failed - mended} of {len(table)} published numbers agree with ours."]
    if mended:
        sentences.append(
            f"For {mended} other{'s' * (mended > 1)}, ours matches an independent reference value instead."
        )
    if failed:
        sentences.append(f"{failed} fail{'s' * (failed == 1)} the check: try another seed to see whether it is chance.")
    return sentences
