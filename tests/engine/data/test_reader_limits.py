"""Limits, damaged files and the wrong kinds of file; and binary files too large or too plain to keep as fixtures."""

import datetime
import gzip
import io
import pickle
import zipfile
from decimal import Decimal
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyreadstat
import pytest

import engine as bl
from engine.data.reading import limits

FILES = Path(__file__).parent / "files"


def zipped(**members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def xlsx(cells, merged=()):
    book = openpyxl.Workbook()
    for place, value in cells.items():
        book.active[place] = value
    for span in merged:
        book.active.merge_cells(span)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def parquet(**columns):
    pq.write_table(pa.table(columns), buffer := io.BytesIO())
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b" \r\n\n", "empty"),
        (b",,\n,,\n", "every cell is empty"),
        (b"a,b\n", "no rows of data"),
        (b"a,b\n1,2\n3,4,5\n6,7\n", "Line 3 has 3 cells, but the header on line 1 has 2"),
        (b"%PDF-1.7\n", "PDF"),
        (b"\x89PNG\r\n\x1a\n", "picture"),
        (pickle.dumps([1, 2]), "pickle, which can run code"),
        (b"RDX3\nX\n", "can run code"),
        (gzip.compress(b"x\n1\n", mtime=0), "compressed"),
        (zipped(**{"data.csv": "x\n1\n"}), "zip archive"),
        (zipped(**{"word/document.xml": ""}), "Word"),
        (zipped(**{"xdata.json": "", "data.bin": "", "metadata.json": ""}), "jamovi.*Export"),
        (zipped(**{"internal.sqlite": "", "analyses.json": ""}), "JASP.*Export Data"),
        (zipped(**{"document.json": "", "data/tables/1/data.csv": ""}), "Prism.*Export"),
        (b'<?xml version="1.0"?>\n<GraphPadPrismFile>', "Prism.*Export"),
        (b"<!DOCTYPE html><p>Not found", "web page"),
        (b'[{"x": 1}, {"x": 2}]', "JSON"),
        (bytes(range(256)) * 4, "not text"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_wrong_kind_of_file_is_named(content, message):
    with pytest.raises(bl.InputError, match=f"“data.csv” could not be read.*{message}"):
        bl.read_table(content, name="data.csv")


@pytest.mark.parametrize(
    "name", ["same/cover_sheet.xlsx", "same/legacy.xls", "same/columns.parquet", "labels.sav", "codes.xpt"]
)
def test_a_file_cut_short_is_refused(name):
    content = (FILES / name).read_bytes()
    with pytest.raises(bl.InputError, match="damaged"):
        bl.read_table(content[: 1_700 if name.endswith(".xls") else -45])


def test_the_size_limit_holds_for_every_way_in(tmp_path):
    path = tmp_path / "large.csv"
    with path.open("wb") as file:
        file.truncate(50 * 2**20 + 1)
    with path.open("rb") as file:
        for source in ({"source": path}, {"source": file}, {"text": "1" * (50 * 2**20 + 1)}):
            with pytest.raises(bl.InputError, match="limit of 50 MB"):
                bl.read_table(**source)


def test_a_million_rows_are_read_and_one_more_is_refused():
    assert len(bl.read_table(b"x\n" + b"1\n" * 1_000_000)) == 1_000_000
    too_many = (b"x\n" + b"1\n" * 1_000_001, b"1\n" * 3_000_000, b"1 " * 1_000_001, parquet(x=np.zeros(1_000_001)))
    for content in too_many:
        with pytest.raises(bl.InputError, match="limit of 1,000,000 rows"):
            bl.read_table(content)


def test_two_thousand_columns_are_read_and_one_more_is_refused():
    def wide(count):
        return ",".join(f"c{j}" for j in range(count)) + "\n" + ",".join(["1"] * count)

    assert bl.read_table(text=wide(2_000)).frame.shape == (1, 2_000)
    with pytest.raises(bl.InputError, match="2,001 columns, and the limit is 2,000"):
        bl.read_table(text=wide(2_001))
    assert len(bl.read_table(text="1," * 5_000)) == 5_000  # a list is not a row


def test_what_a_file_may_unpack_to_is_bounded(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED", 2**20)
    repeated = parquet(x=["x" * 1_000] * 2_000)  # stored once, so the file's own account of its size is small
    for content in (zipped(**{"xl/workbook.xml": bytes(2**20 + 1)}), repeated):
        with pytest.raises(bl.InputError, match="unpacks to more than the limit of 1 MB"):
            bl.read_table(content)


def test_a_stray_cell_in_the_far_corner_of_a_sheet_costs_only_a_refusal():
    with pytest.raises(bl.InputError, match=r"cell XFD1048576 .* stray cells"):
        bl.read_table(xlsx({"A1": "x", "A2": 1, "XFD1048576": 2}))


def test_a_stray_cell_far_below_a_small_table_is_skipped_and_named():
    table = bl.read_table(xlsx({"A1": "x", "A2": 1, "A3": 2, "A1000000": 9}))
    assert table["x"].tolist() == [1, 2] and "row 1000000 “9”" in table.reading.doubts[0]


def test_durations_in_a_workbook_stay_whole():
    cells = {"B2": "t", "B3": datetime.timedelta(hours=25.5), "B4": datetime.timedelta(seconds=83.4)}
    assert bl.read_table(xlsx(cells))["t"].tolist() == [91_800, 83.4]


def test_the_dates_and_durations_of_spss(tmp_path):
    day = (datetime.date(2024, 1, 31) - datetime.date(1582, 10, 14)).days * 86_400.0
    frame = pd.DataFrame({"seen": [day, 1e15, None], "at": [day + 3_600] * 3, "took": [91_800, 83.4, None]})
    formats = {"seen": "DATE11", "at": "DATETIME20", "took": "TIME11.2"}
    pyreadstat.write_sav(frame, path := tmp_path / "times.sav", variable_format=formats)
    table = bl.read_table(path)
    assert table["seen"].tolist() == [pd.Timestamp("2024-01-31"), pd.NaT, pd.NaT]
    assert table["at"][0] == pd.Timestamp("2024-01-31 01:00") and table["took"].tolist()[:2] == [91_800, 83.4]
    (note,) = table.reading.doubts
    assert (note.kind, note.columns) == ("impossible_dates", ("seen",)) and "row 2" in note


@pytest.mark.parametrize("limit", ["MAX_MEMORY", "MAX_SECONDS"])
def test_unpacking_is_stopped_past_its_memory_or_time(monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 0)
    with pytest.raises(bl.InputError, match="too much memory or time"):
        bl.read_table(FILES / "labels.sav")


def test_cells_merged_down_a_column_label_all_their_rows():
    table = bl.read_table(xlsx({"A1": "g", "B1": "x", "A2": "a", "B2": 1, "B3": 2, "A4": "b", "B4": 3}, ["A2:A3"]))
    assert table["g"].tolist() == ["a", "a", "b"]


def test_single_precision_gives_the_numbers_that_were_typed():
    pd.DataFrame({"x": np.array([1.1, 0.3], "float32")}).to_stata(buffer := io.BytesIO(), write_index=False)
    assert bl.read_table(buffer)["x"].tolist() == [1.1, 0.3]


def test_the_types_of_parquet():
    noon = datetime.datetime(2024, 1, 31, 12)
    table = bl.read_table(
        parquet(
            grade=pa.array(pd.Categorical(["low", "high"], categories=["low", "high"])),
            price=[Decimal("1.250"), None],
            flag=[True, False],
            when=pa.array([noon, None], pa.timestamp("ms", "UTC")),
            wait=[datetime.timedelta(hours=36), None],
            nested=[[1], [2, 3]],
            nothing=[None, None],
        )
    )
    assert table.frame.iloc[0].tolist()[:5] == ["low", 1.25, True, noon, 1.5]
    assert table["grade"].cat.categories.tolist() == ["low", "high"]
    assert table.overview()["missing"].tolist() == [0, 1, 0, 1, 1, 2]
    assert any("Skipped column “nested”" in note for note in table.notes)
