"""The published results: all agree but the known misprints, and every row can fail."""

import math
from dataclasses import replace

import pandas as pd
import pytest

import engine as bl
from engine.studies.published import delicado, kim_lee
from engine.studies.published.comparison import Reference, Row
from engine.studies.published.table import SECTIONS, as_text, tally

MISPRINTED = {
    "hjort-choosing-a": {"First display: E ∫(Fn - F0)² dF0": 23 / 480},
    "efron-2012-correlation": {"Exact 95% interval, upper limit": 0.751},
    "kim-lee-table-2": {"Efron: estimate": 1.572, "Efron: 90% lower limit": 0.894},
    "hjort-sticks": {"Mass in the first 1,000 sticks": 1 - (1000 / 1001) ** 1000},
}


@pytest.mark.slow
@pytest.mark.parametrize("name", SECTIONS)
def test_every_row_passes_and_fails_once_spoiled(name, monkeypatch):
    monkeypatch.setattr(kim_lee, "QUICK_REPEATS", 60)
    monkeypatch.setattr(delicado, "_REPEATS", 30)
    rows, section = [], SECTIONS[name]

    def remember(seed, full):
        rows.extend(section.compute(seed, full))
        return rows

    def run_with(compute):
        monkeypatch.setitem(SECTIONS, name, replace(section, compute=compute))
        return bl.reproduce(name, rng=1).set_index("quantity")

    table = run_with(remember)
    assert table.index.is_unique and table[["ours", "error", "tolerance"]].notna().all(axis=None)
    assert table["passes"].all() and all(row.remark for row in rows if row.reference)
    for step in (-1.01, 1.01, math.nan):
        values = table["reference"] + step * table["reference_tolerance"]
        spoiled = [replace(row, ours=value) for row, value in zip(rows, values, strict=True)]
        assert not run_with(lambda seed, full, spoiled=spoiled: spoiled)["passes"].any()
    for quantity, right in MISPRINTED.get(name, {}).items():
        row = table.loc[quantity]
        assert not row.agrees and row.ours == pytest.approx(right, abs=0.001 + 4 * row.error)


@pytest.mark.slow
def test_the_poisson_column_is_flagged_wherever_it_is_printed(monkeypatch):
    monkeypatch.setattr(kim_lee, "QUICK_REPEATS", 2)
    flagged = bl.reproduce("kim-lee-table-1", rng=1).query("remark != ''")
    assert flagged["published"].tolist() == [95.70, 62.15, 78.35, 47.35]


def test_a_sections_numbers_depend_on_the_seed_and_not_on_its_neighbours():
    alone, together = bl.reproduce("hjort-sticks", rng=2), bl.reproduce(["kim-lee-table-2", "hjort-sticks"], rng=2)
    assert alone["ours"].iloc[0] == together["ours"].iloc[-1] != bl.reproduce("hjort-sticks", rng=3)["ours"].iloc[0]


def test_agreement_allows_rounding_and_noise_and_no_more():
    def agrees(*numbers, **options):
        return Row("", "1.10", *numbers, **options).cells()["agrees"]

    assert agrees(1.104) and not agrees(1.106) and not agrees(1.2, math.inf)
    assert agrees(1.124, 0.003, their_error=0.004) and not agrees(1.126, 0.003, their_error=0.004)


def test_a_remark_excuses_nothing_and_repeating_a_misprint_fails():
    rows = [
        Row("", "1.10", 1.1042, 0.00123),
        Row("", "5", 9, remark="Commentary."),
        Row("", "5", 9).held_to(Reference("9.0"), "A misprint."),
        Row("", "5", 5).held_to(Reference("9.0"), "A misprint."),
    ]
    table = pd.DataFrame([row.cells() for row in rows])
    shown = as_text(table)
    assert shown.loc[0, ["published", "reference", "ours", "error"]].tolist() == ["1.10", "", "1.104", "0.0012"]
    assert shown["verdict"].tolist() == ["agrees", "FAILS", "differs", "FAILS"]
    assert [sentence[:6] for sentence in tally(table)] == ["1 of 4", "For 1 ", "2 fail"]


def test_an_unknown_section_is_named():
    with pytest.raises(bl.InputError, match="The section must be one of"):
        bl.reproduce("efron")
