"""The tidying methods, against pandas and plain arithmetic."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

import engine as bl
from engine.data import spelled

FRAME = pd.DataFrame(
    {
        "id": ["a", "b", "c", "d"],
        "x": [1.0, 4.0, np.nan, 9.0],
        "body mass": [2, 0, 5, 0],
        "arm": ["drug", None, "placebo", "drug"],
        "day": pd.to_datetime(["2024-01-01 00:00", "2024-02-01 15:00", None, "2024-03-01 00:00"]),
    }
)
TABLE = bl.Table(FRAME, [bl.Note("A guess.", "decimal_guessed", "warning", ["x"])])
X, MASS, NAN = FRAME["x"], FRAME["body mass"], np.nan
QUICK = settings(max_examples=300, derandomize=True, deadline=None)


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("log(x) + sqrt(x) * exp(-x) - abs(1 - x)", np.log(X) + np.sqrt(X) * np.exp(-X) - abs(1 - X)),
        ("`body mass` / x^2 % 3", MASS / X**2 % 3),
        ("-x**2 + 2**-1 + 2**3**2 - 8/4/2 - 1", -(X**2) + 0.5 + 512 - 1 - 1),
        ("2**-x*3", 2**-X * 3),
        ("LOG10(x) − log2(x)", np.log10(X) - np.log2(X)),
        ("x**0", [1, 1, NAN, 1]),
        ("1 < x <= 4", [0, 1, NAN, 0]),
        ("(1 < x) <= 4", [1, 1, NAN, 1]),
        ("x > 1 and `body mass` < 5", [0, 1, 0, 1]),
        ("x > 5 or not `body mass` < 5 and 1", [0, 0, 1, 1]),
        ("x > 5 or `body mass` = 2", [1, 0, NAN, 1]),
        ("arm == 'drug'", [1, NAN, 0, 1]),
        ("'2024-02-01' >= day", [1, 1, NAN, 0]),
        ("3", [3, 3, 3, 3]),
    ],
)
def test_an_expression_agrees_with_numpy(expression, expected):
    np.testing.assert_allclose(TABLE.with_column("new", expression)["new"], expected)
    assert "new" not in FRAME


@pytest.mark.parametrize(
    ("expression", "named"),
    [
        ("log(`body mass`)", "log of 0, in rows 2 and 4"),
        ("sqrt(x - 2)", "negative number, in row 1"),
        ("x / `body mass`", "divides by 0, in rows 2 and 4"),
        ("exp(100 * x)", "too large.*row 4"),
        ("9**9**9", "too large"),
        ("1 / 9**9**9", "too large"),
        ("(" * 100 + "x" + ")" * 100, "too deeply"),
        ("-" * 100 + "x", "too deeply"),
        ("x+" * 400 + "x", "too long"),
        ("x" * 10**6, "longer than the limit"),
        ("body mass * 2", "back ticks"),
        ("__import__('os')", "no function"),
        ("x.real", "no column"),
        ("x[0]", "can't hold"),
        ("arm + 1", "row 1 holds “drug”"),
        ("x and 1", "needs a comparison"),
        ("log(x", "ends too soon"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_expression_is_refused_with_its_cause(expression, named):
    with pytest.raises(bl.InputError, match=named):
        TABLE.with_column("new", expression)


def test_rows_keep_their_numbers_through_a_filter():
    later = TABLE.without("id", "a", "b")
    with pytest.raises(bl.InputError, match="in row 4\\."):
        later.with_column("new", "log(`body mass`)")
    assert later.set_cell(4, "x", "2,5")["x"].tolist()[-1] == 2.5


def test_a_likely_slip_in_an_expression_is_a_warning():
    def warnings(table, expression):
        return [note.kind for note in table.with_column("new", expression).notes if note.level == "warning"]

    years = bl.Table(pd.DataFrame({"2000": [1, 2], "2010": [3, 5], "arm": ["a", "b"]}))
    assert warnings(years, "2010 * 2") == ["number_or_column"] and warnings(years, "arm == 'A'") == ["label_not_found"]
    assert warnings(years, "`2010` - `2000`") == warnings(years, "arm == 'a'") == []


PIECES = st.sampled_from(
    [*"x()+-*/%^<>=,`' 019", "**", "log(", "exp(", " and ", "not ", "arm", "day", "id", "'a'", "1e308"]
)


@QUICK
@given(st.text(max_size=30) | st.lists(PIECES, max_size=8).map("".join))
def test_any_string_gives_a_column_or_an_input_error(expression):
    try:
        new = TABLE.with_column("new", expression)["new"]
    except bl.InputError:
        return
    assert len(new) == 4 and not new.isin([np.inf, -np.inf]).any()


@settings(QUICK, max_examples=60)
@given(st.text(min_size=1, max_size=6) | st.sampled_from(["and", "log", "1960", "a`b"]))
def test_any_name_can_be_written_in_an_expression(name):
    assert (
        bl.Table(pd.DataFrame({name: [1, 2]})).with_column("the result", f"2*{spelled(name)}")["the result"].sum() == 6
    )


def test_notes_follow_their_column():
    def about(table):
        return [note.columns for note in table.notes if note.kind == "decimal_guessed"]

    assert about(TABLE.rename("x", "y")) == [("y",)]
    assert about(TABLE.rename("x", "y").with_column("z", "y + 1").cut("z", [3])) == [("y", "z", "z band")]
    assert about(TABLE.with_column("z", "`body mass`")) == [("x",)] and about(TABLE.with_column("x", "1")) == []
    assert about(TABLE.to_long(["x", "body mass"])) == [("value",)]
    logged = TABLE.with_column("log x", "log(x)", instead_of="x")
    assert about(logged) == [("log x",)] and list(logged.frame)[:3] == ["id", "log x", "body mass"]


def test_to_long_is_pandas_melt():
    long = TABLE.to_long(["x", "body mass"], names_to="what", values_to="size")
    melted = FRAME.melt(["id", "arm", "day"], var_name="what", value_name="size")
    assert_frame_equal(long.frame, melted)
    short = TABLE.to_long(["x", "body mass"], "what", "size", drop_missing=True)
    assert_frame_equal(short.frame, melted.dropna(subset="size").reset_index(drop=True))
    assert short.notes[-1].kind == "rows_left_out"


def test_to_long_can_keep_the_pairs_by_their_row_numbers():
    pairs = bl.Table(pd.DataFrame({"a": [1, 2, 3], "b": [4, 5, 6]})).between("a", 2)
    assert pairs.to_long(["a", "b"], rows_to="row")["row"].tolist() == [2, 3, 2, 3]


def test_years_become_numbers_and_an_empty_column_changes_no_type():
    long = bl.Table(pd.DataFrame({"1960": [None, None], "1961": [1.5, 2]})).to_long(["1960", "1961"], "year").frame
    assert long["year"].tolist() == [1960, 1960, 1961, 1961] and long["value"].dtype == float


def test_to_wide_is_pandas_pivot_and_says_what_it_lost():
    long = pd.DataFrame({"id": [1, 2, 3, 3, 1], "sex": list("fmmmf"), "t": list("aaabb"), "y": range(5), "z": range(5)})
    wide = bl.Table(long).to_wide(id="id", names_from="t", values_from="y")
    pivoted = long.pivot(index=["id", "sex"], columns="t", values="y").reset_index().rename_axis(columns=None)
    assert_frame_equal(wide.frame, pivoted, check_dtype=False)
    assert "“z”" in wide.notes[1] and "“2” has no row for “b”" in wide.notes[2]


@settings(QUICK, max_examples=60)
@given(st.data(), st.lists(st.sampled_from(["before", "after", "x y", "7", "007", "é"]), min_size=1, unique=True))
def test_wide_to_long_and_back(data, columns):
    ids = data.draw(st.lists(st.integers(0, 99), min_size=1, max_size=5, unique=True))
    cells = st.lists(st.floats(-9, 9) | st.just(NAN), min_size=len(ids), max_size=len(ids))
    wide = pd.DataFrame({"id": ids, "site": "s"} | {name: data.draw(cells) for name in columns})
    wide.loc[0, columns[0]] = 1.0
    assert_frame_equal(bl.Table(wide).to_long(columns).to_wide("id", "name", "value").frame, wide)


def test_fill_down_is_pandas_ffill_and_ends_the_warning():
    frame = pd.DataFrame({"diet": [None, "A", None, "B", None], "pen": [1, NAN, NAN, 2, NAN]})
    table = bl.Table(frame, [bl.Note("Blank.", "blank_labels", "warning", [name]) for name in frame])
    assert_frame_equal(table.fill_down(["diet", "pen"]).frame, frame.ffill())
    assert [note.columns for note in table.fill_down("diet").notes if note.level == "warning"] == [("pen",)]


def test_recode_merges_swaps_and_clears():
    assert TABLE.recode("id", {"a": "b", "b": "a", "c": "a", "d": None})["id"].tolist() == ["b", "a", "a", None]
    np.testing.assert_array_equal(TABLE.recode("arm", {"drug": 1, "placebo": 0}, into="t")["t"], [1, NAN, 0, 1])
    assert TABLE.recode("x", {"1": "one"})["x"].tolist() == ["one", "4", None, "9"]
    bands = TABLE.cut("x", [2, 5], labels=["low", "mid", "high"]).recode(
        "x band", {"low": "not high", "mid": "not high"}
    )
    assert list(bands["x band"].cat.categories) == ["not high", "high"]


def test_cut_is_pandas_cut_closed_on_the_left():
    expected = pd.cut(X, [-np.inf, 4, 8.5, np.inf], right=False, labels=["under 4", "4 to under 8.5", "8.5 or more"])
    pd.testing.assert_series_equal(TABLE.cut("x", [4, 8.5])["x band"], expected, check_names=False)


@pytest.mark.parametrize(
    ("text", "typed"), [("id,x\na,5.3\nb,4.l\nc,6.2\nd,1", "4.1"), ("id;x\na;5,3\nb;4,l\nc;6,2\nd;1", "4,1")]
)
def test_mending_the_odd_cell_gives_numbers_and_ends_the_warning(text, typed):
    mended = bl.read_table(text=text).set_cell(2, "x", typed)
    assert mended["x"].tolist() == [5.3, 4.1, 6.2, 1] and "odd_cells" not in [note.kind for note in mended.notes]


def test_set_cell_changes_one_cell_of_any_type_and_not_the_original():
    before = FRAME.copy()
    table = TABLE.set_cell(3, "day", "2024-05-06").set_cell(1, "arm", "new", was="drug").set_cell(1, "body mass", "")
    assert (
        table["day"][2] == pd.Timestamp("2024-05-06") and table["arm"][0] == "new" and table["body mass"].count() == 3
    )
    assert TABLE.cut("x", [2]).set_cell(3, "x band", "odd")["x band"].tolist()[1:3] == ["2 or more", "odd"]
    assert_frame_equal(FRAME, before)


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: TABLE.to_long(["x", "arm"]), "“arm” holds text"),
        (lambda: TABLE.to_long(["x"], names_to="id"), "already a column “id”"),
        (lambda: TABLE.to_wide("arm", "id", "x"), "blank in row 2"),
        (lambda: TABLE.with_column("one", "1").to_wide("body mass", "one", "x"), "twice, in row 2 and row 4"),
        (lambda: bl.Table(pd.DataFrame({k: range(3000) for k in "abc"})).to_wide("a", "b", "c"), "limits"),
        (lambda: TABLE.recode("arm", {"Drug": "x"}), "No row has “Drug”"),
        (lambda: TABLE.cut("x", [5, 2]), "smallest to the largest"),
        (lambda: TABLE.rename("x", "arm"), "already a column"),
        (lambda: TABLE.set_cell(9, "x", 1), "no row 9"),
        (lambda: TABLE.set_cell(1, "x", "one"), "not a number"),
        (lambda: TABLE.set_cell(1, "x", 2, was=4), "another row"),
    ],
)
def test_what_cannot_be_done_is_named(call, named):
    with pytest.raises(bl.InputError, match=named):
        call()
