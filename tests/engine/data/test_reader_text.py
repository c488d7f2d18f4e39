"""Pasted and typed text, ambiguous forms, and the overrides that settle them."""

import io
from pathlib import Path

import pandas as pd
import pytest

import engine as bl
from engine.data.catalogue import EXAMPLES


def values(text, **overrides):
    frame = bl.read_table(text=text, **overrides).frame
    return frame.astype(object).where(frame.notna(), None).to_dict("list")


@pytest.mark.parametrize(
    "text",
    [
        "7.5 2 -3 4",
        "7.5,2,-3,4",
        "7.5, 2, -3, 4",
        "7,5; 2; -3; 4",
        "7,5 2 -3 4",
        "7.5\t2\t-3\t4\n",
        "7.5\n2\n-3\n4",
        "7,5\r\n2\r\n−3\r\n4\r\n",
        "7.5, 2,\n-3, 4",
        "7.5 2 -3\n4",
        "7.5\n2 -3 4",
        "[7.5, 2, -3, 4]",
        "array([7.5, 2. ,\n  -3. , 4. ])",
        "x <- c(7.5, 2, -3, 4)",
        "[1]  7.5  2.0\n[3] -3.0  4.0",
        "weight\n7.5 2 -3 4",
    ],
)
def test_a_bare_list_keeps_its_first_value(text):
    assert list(values(text).values()) == [[7.5, 2, -3, 4]]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x;y\n0,125;2,5\n1,250;4", {"x": [0.125, 1.25], "y": [2.5, 4]}),
        ("x,y\n1,5\n2,5", {"x": [1, 2], "y": [5, 5]}),
        ("x\n1,5\n2,5", {"x": [1.5, 2.5]}),
        ("x y\n1,5 2,5\n3,5 4", {"x": [1.5, 3.5], "y": [2.5, 4]}),
        ("x\n1 234,5\n987", {"x": [1234.5, 987]}),
        ("x\n1,234,567\n12,34,567", {"x": [1234567, 1234567]}),
        ("x;y\n1,5;a\n<0,5;b\n3;a", {"x": ["1.5", "<0,5", "3"], "y": ["a", "b", "a"]}),
        ("dose\n5 mg\n10 mg\n20 mg", {"dose": ["5 mg", "10 mg", "20 mg"]}),
        ("who\nSmith, Ann\nLee, Bo", {"who": ["Smith, Ann", "Lee, Bo"]}),
        ("who,tags\nA,x;y;z\nB,u;v;w", {"who": ["A", "B"], "tags": ["x;y;z", "u;v;w"]}),
        ("id,ticked\n5,1;2\n6,2;3", {"id": [5, 6], "ticked": ["1;2", "2;3"]}),
        ("Trial, 2020\nSite A, north\nx;y\n1,5;2\n2,5;3", {"x": [1.5, 2.5], "y": [2, 3]}),
        (
            "who       age   x\nAnn Lee    31   2\nCy Young        3",
            {"who": ["Ann Lee", "Cy Young"], "age": [31, None], "x": [2, 3]},
        ),
        ("a\tb\tc\n1\t\t3\n2\t5\n7\t8\t9", {"a": [1, 2, 7], "b": [None, 5, 8], "c": [3, None, 9]}),
        ("# x y\n1.0e+00 2.5e+00\n3.0e+00 4.5e+00", {"x": [1, 3], "y": [2.5, 4.5]}),
        (",a\nMazda,5\nFiat,7", {"row name": ["Mazda", "Fiat"], "a": [5, 7]}),
        ('"x"\n"1" 4.5\n"2" 6\n"3" 6', {"x": [4.5, 6, 6]}),
        ("    x\n1 4.5\n2 6.0\n3 6.0", {"x": [4.5, 6, 6]}),
        ("id,x\n,-\n1,2\n2,-", {"id": [1, 2], "x": [2, None]}),
        ("x\nabsent\n1\n2", {"x": ["absent", "1", "2"]}),
        ("# of cars,x\n1,5\n# checked twice\n2,6", {"# of cars": [1, 2], "x": [5, 6]}),
        ("g,x\nAnn,\nBo,2\nZimbabwe,", {"g": ["Ann", "Bo", "Zimbabwe"], "x": [None, 2, None]}),
        ("g,x\na,1\nb,2\n\nc,3", {"g": ["a", "b", "c"], "x": [1, 2, 3]}),
        ("g,x\nPoor,1\nGood,7\nAverage,2", {"g": ["Poor", "Good", "Average"], "x": [1, 7, 2]}),
        ("g,x\na,1\nb,7\nMean,4\nSD,4.2", {"g": ["a", "b"], "x": [1, 7]}),
        ("x\n<0.5\n1\n2", {"x": ["<0.5", "1", "2"]}),
        ("x\nTRUE\nfalse\nNA", {"x": [True, False, None]}),
        ("id\n12345678901234567890\n12345678901234567891", {"id": ["12345678901234567890", "12345678901234567891"]}),
        ('"a\n""b""",c\n"x,\ny",1\nz,2', {'a\n"b"': ["x,\ny", "z"], "c": [1, 2]}),
        (
            "**x**,<b>x</b>,$x$,%{y},=1+1\n1,2,3,4,=2+2",
            {"**x**": [1], "<b>x</b>": [2], "$x$": [3], "%{y}": [4], "=1+1": ["=2+2"]},
        ),
    ],
)
def test_forms_that_look_like_one_another(text, expected):
    assert values(text) == expected


@pytest.mark.parametrize(
    ("text", "assumed", "override", "otherwise"),
    [
        ("1,5\n2,5", [1.5, 2.5], {"separator": ","}, [1, 2]),
        ("1 2\n3 4", [1, 3], {"separator": "list"}, [1, 2, 3, 4]),
        ("1 2 3\n4 5", [1, 2, 3, 4, 5], {"separator": " "}, [1, 4]),
        ("net pay\n1 200\n2 300", [1, 2], {"separator": "none"}, [1200, 2300]),
        ("x\ty\n1,200\t3\n950\t4", [1200, 950], {"decimal": ","}, [1.2, 950]),
        ("x;y\n1,200;3\n2,950;4", [1.2, 2.95], {"decimal": "."}, [1200, 2950]),
        ("x;y\n1.200;3\n2.950;4", [1.2, 2.95], {"decimal": ","}, [1200, 2950]),
        ("x;y\n1.200;3,5\n950;4", [1200, 950], {"decimal": "."}, [1.2, 950]),
        ("a,10\nb,20\nc,30", ["a", "b", "c"], {"header_row": 1}, ["b", "c"]),
        ("red\ngreen\nblue", ["green", "blue"], {"header_row": 0}, ["red", "green", "blue"]),
        ("2020\n5.5\n6.5", [2020, 5.5, 6.5], {"header_row": 1}, [5.5, 6.5]),
        ("x\n1\n-999\n3", [1, -999, 3], {"missing": [-999]}, [1, None, 3]),
        ("g,x\nEU,1\nNA,2\nAS,3", ["EU", "NA", "AS"], {"missing": "NA"}, ["EU", None, "AS"]),
        ("g,x\nNY,1\nNA,2\nTX,3", ["NY", None, "TX"], {"types": {"g": "text"}}, ["NY", "NA", "TX"]),
        ("land,2020\nA,5\nB,6", ["A", "B"], {"header_row": 0}, ["land", "A", "B"]),
        ("dose,y\n1,2\n2,3\n\nnone given,5", [1, 2], {"last_row": 5}, ["1", "2", "none given"]),
        ("g,x\nMW,1\nmW,2\nmW,3", ["mW", "mW", "mW"], {"types": {"g": "text"}}, ["MW", "mW", "mW"]),
        ("x\n12%\n0.3\n5%", ["12%", "0.3", "5%"], {"types": {"x": "number"}}, [12, 0.3, 5]),
        ("x\n$5\n€6\n$7", ["$5", "€6", "$7"], {"types": {"x": "number"}}, [5, 6, 7]),
        ("x,g\n1,a\n2,b\n9,Total", [1, 2, 9], {"last_row": 3}, [1, 2]),
    ],
)
def test_an_ambiguity_is_stated_and_can_be_overridden(text, assumed, override, otherwise):
    assert next(iter(values(text).values())) == assumed
    assert bl.read_table(text=text).reading.doubts
    assert next(iter(values(text, **override).values())) == otherwise


@pytest.mark.parametrize(
    "cell", ["2024-01-31", "2024/1/31", "31.01.2024", "1/31/24", "31 Jan 2024", "31JAN2024", "January 31, 2024"]
)
def test_spellings_of_a_date(cell):
    assert values(f"d;x\n{cell};1\nNA;2")["d"] == [pd.Timestamp("2024-01-31"), None]


def test_times_zones_and_dates_stored_as_numbers():
    late = pd.Timestamp("2024-01-31 22:30")
    assert values("d,x\n1/31/2024 10:30 PM,1\n2024-02-01T04:00:00+05:30,2")["d"] == [late, late]
    assert values("d\n45322\n20240131", types={"d": "date"})["d"] == [late.normalize()] * 2


def test_dates_in_both_orders_or_on_no_real_day_stay_text():
    assert bl.read_table(text="d\n13/01/2024\n01/13/2024").reading.undecided_dates == ("d",)
    assert "“2023-02-29” in row 2" in bl.read_table(text="d\n2023-02-28\n2023-02-29\n2023-03-01").reading.doubts[0]


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp1252", "Variété;Année;NG/m²"),
        ("cp1252", "Padrão;Coração;Preço €"),
        ("cp1252", "Højde;Vægt;År"),
        ("cp1250", "Płeć;Wysokość;Łódź"),
        ("cp1250", "Výška;Věk;Příjem"),
        ("cp1254", "Ağırlık;Yaş;Şehir"),
        ("cp1251", "Возраст;Давление;Группа пациентов"),
        ("cp932", "年齢;からだの重さ;グループ"),
    ],
)
def test_legacy_code_pages(encoding, words):
    content = f"{words}\n1;2;3\n".encode(encoding)
    for table in (bl.read_table(content), bl.read_table(content, encoding=encoding)):
        assert list(table.frame.columns) == words.split(";")


def test_one_stray_byte_does_not_garble_a_utf8_file():
    table = bl.read_table("Größe,g\n1,caf".encode() + b"\xe9\n")
    assert table.frame.to_dict("list") == {"Größe": [1], "g": ["café"]}
    assert "line 2" in table.reading.doubts[0]


def test_an_oddity_far_down_a_long_file_is_still_found():
    rows = [f"{i}.5;g{i % 3}" for i in range(5_000)]
    for cell, expected in (("7,25", 7.25), ("n/a", None), ("?", None), ("high", "high")):
        text = "\n".join(["x;g", *rows[:3_333], f"{cell};g1", *rows[3_333:]])
        assert values(text)["x"][3_333] == expected
        assert bl.read_table(text=text).notes


def test_quotes_that_join_rows_are_pointed_out():
    assert "from line 2" in bl.read_table(text='a,b,c\n1,",3\n2,",4\n3,x,5').reading.doubts[0]


def test_integer_codes_can_be_marked_as_categories():
    table = bl.read_table(text="arm,y\n2,1\n10,2\n,3", types={"arm": "category"})
    assert table["arm"].cat.categories.tolist() == [2, 10]
    assert table.overview().to_dict("list") == {
        "column": ["arm", "y"],
        "type": ["category", "number"],
        "missing": [1, 0],
    }


def test_a_string_is_a_path_and_never_data(tmp_path):
    path = tmp_path / "1 2 3"
    path.write_bytes(b"x\n8\n9\n")
    with path.open("rb") as file:
        for source in (path, str(path), path.read_bytes(), file, file):
            assert bl.read_table(source)["x"].tolist() == [8, 9]
    assert bl.read_table(text=str(path.parent / "data.csv"), header_row=0).frame.shape == (1, 1)
    for source in ("x\n8\n9", io.StringIO("x\n8"), 5):
        with pytest.raises(bl.InputError, match="text="):
            bl.read_table(source)


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"separator": "ab"}, "separator must be"),
        ({"decimal": ";"}, "decimal mark must be"),
        ({"header_row": -1}, "header row must be 0 or more"),
        ({"header_row": 9}, "can't be on line 9"),
        ({"header_row": 3}, "no rows of data"),
        ({"header_row": 2, "first_row": 2}, "must be 3 or more"),
        ({"encoding": "rot13"}, "not a text encoding"),
        ({"encoding": "ascii"}, "Line 2 is not valid ascii"),
        ({"types": {"z": "number"}}, "no column “z”"),
        ({"types": {"x": "float"}}, "type of column “x” must be"),
        ({"sheet": "A"}, "sheet doesn't apply to text"),
        ({"day_first": "yes"}, "True or False"),
    ],
)
def test_a_bad_override_is_refused_by_name(overrides, message):
    with pytest.raises(bl.InputError, match=message):
        bl.read_table("x,y\n1,é\n2,b".encode(), **overrides)


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_examples_read_as_pandas_reads_them(name):
    table = bl.read_table(Path(bl.__file__).parent / "data" / "examples" / f"{name}.csv")
    pd.testing.assert_frame_equal(table.frame, bl.load_example(name).frame, check_dtype=False)
    assert table.reading.doubts == ()
