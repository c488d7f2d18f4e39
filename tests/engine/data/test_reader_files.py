"""A small file for each oddity. Those in files/same all hold one table, written in different ways."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import engine as bl

FILES = Path(__file__).parent / "files"
PLOTS = pd.DataFrame(
    {"plot": [11, 12, 13, 14], "variety": ["early", "late", "early", "late"], "Größe": [1204.5, -3.25, np.nan, 40]}
)


def read(name, **overrides):
    return bl.read_table(FILES / name, **overrides)


def values(table):
    return table.frame.astype(object).where(table.frame.notna(), None).to_dict("list")


@pytest.mark.parametrize("name", sorted(path.name for path in (FILES / "same").iterdir()))
def test_every_form_gives_the_clean_table(name):
    pd.testing.assert_frame_equal(read(f"same/{name}").frame, PLOTS)


def test_a_clean_file_needs_no_notes_and_says_how_it_was_read():
    table = read("same/clean.csv")
    assert table.notes == ()
    assert table.reading.summary == (
        "Read as text in UTF-8, separated by commas, decimal point, header on line 1: 4 rows and 3 columns."
    )


@pytest.mark.parametrize(
    ("name", "words", "is_doubt"),
    [
        ("titles.csv", "line 1 “Barley trial | second year”; line 3 “Exported by: | field office”; line 4", False),
        ("footnotes.csv", "3 lines below the table: line 6 “Source: field office”", False),
        ("total_row.csv", "line 6 “Total | 1241.25”", True),
        ("units_row.csv", "under the header: line 2 “(cm)”", True),
        ("repeated_header.csv", "repeated, on line 4", False),
        ("empty_rows_and_columns.csv", "2 empty rows: lines 4 and 6", False),
        ("empty_rows_and_columns.csv", "3 empty columns with no name: columns 1, 3 and 6", False),
        ("r_row_names.csv", "only numbers the rows", False),
        ("dot_for_missing.csv", "“.” was read as missing in “Größe” (1 cell)", False),
        ("percent.csv", "“1204.5%” was read as 1204.5", False),
        ("thousands_points.csv", "“1.204,5” was read as 1204.5", False),
        ("accounting_minus.csv", "“(3.25)” was read as -3.25", True),
        ("letter_case.csv", "“EARLY” as “early”", True),
        ("short_row.csv", "fewer than 3 cells on line 4", True),
        ("cp1252.csv", "Western European (cp1252), which gives “Größe”", True),
        ("cover_sheet.xlsx", "also has “Start”, “Rain” and “Blank”", False),
        ("cover_sheet.xlsx", "1 cell with an error", False),
        ("cover_sheet.xlsx", "row 9 “Source: field office”", False),
    ],
)
def test_whatever_was_skipped_or_assumed_is_listed(name, words, is_doubt):
    table = read(f"same/{name}")
    (note,) = [note for note in table.notes if words in note]
    assert (note in table.reading.doubts) == is_doubt


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("one_column_decimal_commas.csv", {"mass": [1.5, 2.25, 3]}),
        ("no_header.csv", {"column 1": [4.5, 6, 7.5], "column 2": ["early", "late", "early"]}),
        ("blank_and_repeated_names.csv", {"x": [5, 9], "column 2": [6, 10], "x (3)": [7, 11], "x (2)": [8, 12]}),
        ("wrapped_list.txt", {"value": [4.1, 5.2, 6.3, 7.4, 8.5, 9.6, 10.7, 11.8, 12.9]}),
        ("stray_quote.csv", {"n": [1, 2, 3], "who": ['"Ann', "Bo", "Cy"]}),
        (
            "years_as_names.csv",
            {
                "country": ["Aland", "Borduria", "Carpania"],
                "2019": [None, None, 28],
                "2020": [None, None, None],
                "2021": [31.5, None, None],
            },
        ),
        (
            "real_labels.csv",
            {
                "pain": ["None", "Mild", None, "None"],
                "region": ["NA", "EU", "AS", "NA"],
                "element": ["Na", "K", "Na", "K"],
                "allele": ["AA", "Aa", "aa", "Aa"],
                "sign": ["-", "+", "-", "+"],
                "dose": [None, 2, None, 4],
            },
        ),
    ],
)
def test_other_oddities(name, expected):
    assert values(read(name)) == expected


def test_details_of_each_series_under_the_header_are_not_data():
    table = read("series_details.csv")
    assert table["Hours"].tolist() == [10.5, 11.5, 12, 13, 13]
    assert (table.reading.header_row, table.reading.first_row) == (1, 5)
    assert len(read("series_details.csv", first_row=2)) == 8


def test_a_cell_below_the_limit_of_detection_is_named_and_not_made_missing():
    table = read("below_limit.csv")
    assert table["level"].tolist() == ["1.2", "<0.5", "3"]
    assert "“<0.5” in row 2" in table.reading.doubts[0]
    with pytest.raises(bl.InputError, match=r"row 2 holds “<0\.5”"):
        table.select(["level"])
    forced = read("below_limit.csv", types={"level": "number"})
    assert values(forced) == {"level": [1.2, None, 3]}
    assert "became missing: “<0.5” in row 2" in forced.notes[0]


def test_a_sheet_is_chosen_by_name_or_position():
    assert read("same/cover_sheet.xlsx").reading.sheets == ("Start", "Plots", "Rain", "Blank")
    for sheet in ("Rain", 3):
        # The decimal comma in a text cell must not turn the stored number 1.234 into 1234.
        assert read("same/cover_sheet.xlsx", sheet=sheet)["mm"].tolist() == [1.234, 2.5]
    with pytest.raises(bl.InputError, match=r"no sheet “Sun”\. The sheets are “Start”"):
        read("same/cover_sheet.xlsx", sheet="Sun")
    with pytest.raises(bl.InputError, match="every cell is empty"):
        read("same/cover_sheet.xlsx", sheet="Blank")


@pytest.mark.parametrize(("name", "code"), [("labels.sav", "9"), ("labels.dta", ".a"), ("labels_sas.zip", ".A")])
def test_value_labels_and_missing_codes(name, code):
    table = read(name)
    found = values(table)
    assert found["status"] == ["alive", "dead", "dead", "alive", None]
    assert found["age"] == [31, None, 45, 52, 60]
    assert found["pain"] == [1, 2, 3, 4, 5]  # a scale with labels at its ends only
    assert found["seen"][0] == pd.Timestamp("2024-01-01")
    assert f"In column “status”, the file marks as missing {code} (" in table.notes[0]


def test_the_codes_behind_labels_can_be_had():
    found = values(read("labels.sav", types={"status": "number", "pain": "category"}, missing=[60]))
    assert found["status"] == [0, 1, 1, 0, None]
    assert found["pain"] == ["none", "2", "3", "4", "severe"]
    assert found["age"] == [31, None, 45, 52, None]


@pytest.mark.parametrize("name", ["codes.sas7bdat", "codes.xpt"])
def test_sas_without_its_catalog_gives_codes(name):
    assert values(read(name))["status"] == [0, 1, 1, 0, None]


def test_start_and_end_dates_give_a_survival_time():
    table = read("dates.csv").with_duration("entered", "left")
    assert values(table)["duration in days"] == [10, 31, None]
    assert "no end date, and so no duration, in 1 row" in table.notes[-1]
    closed = values(read("dates.csv").with_duration("entered", "left", unit="weeks", until="2024-03-09"))
    assert closed["duration in weeks"] == pytest.approx([10 / 7, 31 / 7, 4])
    assert closed["ended"] == [1, 1, 0]


def test_dates_that_could_be_either_way_round_are_asked_about():
    table = read("dates_either_way.csv")
    assert table.reading.undecided_dates == ("entered", "left")
    with pytest.raises(bl.InputError, match="“01/02/2024” could be day first or month first"):
        table.with_duration("entered", "left")
    for day_first, days in ((True, [62, 29]), (False, [62, 1])):
        assert table.with_duration("entered", "left", day_first=day_first)["duration in days"].tolist() == days
        told = read("dates_either_way.csv", day_first=day_first)
        assert told.with_duration("entered", "left")["duration in days"].tolist() == days


def test_counts_beside_values_expand_to_observations():
    assert values(read("counts.csv").expand("count")) == {"goals": [0, 0, 0, 1, 1, 5]}
