"""`bootlab reproduce`: the papers' published numbers, beside ours."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from .output import progress_bar, say, write_csv

if TYPE_CHECKING:
    import pandas as pd


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.description = (
        "Recompute the published results of the five papers. The exit status is 1 if a number is off the paper's "
        "or, where a note gives a reference value in its place, off that."
    )
    parser.add_argument("sections", nargs="*", metavar="SECTION", help="an id, or its start: efron-2012 (default: all)")
    parser.add_argument("--list", action="store_true", help="list the sections and stop")
    parser.add_argument("--full", action="store_true", help="run the Cox coverage study at the paper's size")
    parser.add_argument("--seed", type=int, default=1, help="(default: %(default)s)")
    parser.add_argument("--csv", type=Path, metavar="FILE", help="also write the table to this file")


def run(arguments: argparse.Namespace) -> int:
    from bootlab.engine import InputError, reproduce
    from bootlab.engine.studies import SECTIONS, tally

    if arguments.list:
        for name, section in SECTIONS.items():
            print(f"{name:<26}{section.paper}, {section.title}")
        return 0
    for start in arguments.sections:
        if not any(name.startswith(start) for name in SECTIONS):
            raise InputError(f"No section's id starts with {start!r}. See them with: bootlab reproduce --list")
    names = [name for name in SECTIONS if name.startswith(tuple(arguments.sections or [""]))]
    with progress_bar("reproduce"):
        table = reproduce(names, full=arguments.full, rng=arguments.seed)
    for name, rows in table.groupby("section", sort=False):
        print(f"\n{SECTIONS[name].paper}, {SECTIONS[name].title}")
        say(SECTIONS[name].setting)
        _print_rows(rows)
        for slip in SECTIONS[name].slips:
            say(slip, "  Also: ")
    print()
    say(" ".join(tally(table)))
    if arguments.csv:
        write_csv(table.drop(columns=["decimals", "reference_decimals", "view"]), arguments.csv)
    return int(not table["passes"].all())


def _print_rows(rows: "pd.DataFrame") -> None:
    from bootlab.engine.studies import as_text

    shown, width = as_text(rows), rows["quantity"].str.len().max()
    remarks = [remark for remark in dict.fromkeys(rows["remark"]) if remark]
    print(f"\n  {'':<{width}} {'published':>10} {'reference':>10} {'ours':>10} {'MC error':>9}")
    for row in shown.itertuples():
        mark = f" [{remarks.index(row.remark) + 1}]" if row.remark else ""
        numbers = f"{row.published:>10} {row.reference:>10} {row.ours:>10} {row.error:>9}"
        print(f"  {row.quantity:<{width}} {numbers}  {row.verdict}{mark}")
    for number, remark in enumerate(remarks, 1):
        say(remark, f"  [{number}] ")
