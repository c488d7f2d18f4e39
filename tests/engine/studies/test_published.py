"""The published results: all agree but the known misprints, and the rule of agreement can fail."""

import pandas as pd
import pytest

import engine as bl
from engine.studies.published import delicado, kim_lee
from engine.studies.published.comparison import Row
from engine.studies.published.table import SECTIONS, as_text, summary

MISPRINTED = {
    "hjort-choosing-a": {"First display: E ∫(Fn - F0)² dF0": 23 / 480},
    "efron-2012-correlation": {"Exact 95% interval, upper limit": 0.751},
    "kim-lee-table-2": {"Efron: estimate": 1.572, "Efron: 90% lower limit": 0.894},
    "hjort-sticks": {"Mass in the first 1,000 sticks": 1 - (1000 / 1001) ** 1000},
}


@pytest.mark.parametrize("name", SECTIONS)
def test_every_difference_has_a_known_reason(name, monkeypatch):
    monkeypatch.setattr(kim_lee, "QUICK_REPEATS", 60)
    monkeypatch.setattr(delicado, "_REPEATS", 30)
    table = bl.reproduce(name, rng=1).set_index("quantity")
    assert table.index.is_unique and table[["ours", "error", "tolerance"]].notna().all(axis=None)
    assert table.query("not agrees and remark == ''").empty
    for quantity, right in MISPRINTED.get(name, {}).items():
        row = table.loc[quantity]
        assert not row.agrees and row.ours == pytest.approx(right, abs=0.001 + 4 * row.error)


def test_the_poisson_column_is_flagged_wherever_it_is_printed(monkeypatch):
    monkeypatch.setattr(kim_lee, "QUICK_REPEATS", 2)
    flagged = bl.reproduce("kim-lee-table-1", rng=1).query("remark != ''")
    assert flagged["published"].tolist() == [95.70, 62.15, 78.35, 47.35]


def test_a_sections_numbers_depend_on_the_seed_and_not_on_its_neighbours():
    alone, together = bl.reproduce("hjort-sticks", rng=2), bl.reproduce(["kim-lee-table-2", "hjort-sticks"], rng=2)
    assert alone["ours"].iloc[0] == together["ours"].iloc[-1] != bl.reproduce("hjort-sticks", rng=3)["ours"].iloc[0]


def test_agreement_allows_rounding_and_noise_and_no_more():
    assert Row("", "1.10", 1.104).agrees and not Row("", "1.10", 1.106).agrees
    assert Row("", "1.10", 1.124, 0.003, their_error=0.004).agrees
    assert not Row("", "1.10", 1.126, 0.003, their_error=0.004).agrees


def test_words_keep_the_printed_digits_and_own_up_to_the_unexplained():
    table = pd.DataFrame(
        {"published": [1.1, 5], "decimals": [2, 0], "ours": [1.1042, 9], "error": [0.00123, 0], "remark": ""}
    ).assign(agrees=[True, False])
    assert as_text(table).loc[0, ["published", "ours", "error"]].tolist() == ["1.10", "1.104", "0.0012"]
    assert summary(table).startswith("1 of 2 published numbers agree with ours. No known reason explains 1")


def test_an_unknown_section_is_named():
    with pytest.raises(bl.InputError, match="The section must be one of"):
        bl.reproduce("efron")
