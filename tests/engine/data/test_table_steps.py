"""What can be done to a Table after reading."""

import pandas as pd
import pytest

import engine as bl
from engine.data.reshape import likely_counts

TABLE = bl.read_table(
    text="g,x,start,end\na,1,2024-01-01,2024-01-03\nb,2,2024-02-01,2024-03-01 12:00\na,,2024-03-01,\n,4,2024-04-01,"
)


@pytest.mark.parametrize(
    ("method", "arguments", "rows", "note"),
    [
        ("where", ("g", "a"), [0, 2], "2 of 4 rows kept: g is “a”."),
        ("where", ("x", 1.0, 4), [0, 3], "2 of 4 rows kept: x is “1” or “4”."),
        ("where", ("start", "2024-02-01"), [1], "1 of 4 rows kept: start is “2024-02-01”."),
        ("without", ("g", "a"), [1, 3], "2 of 4 rows kept: g is not “a”."),
        ("between", ("x", 2, 4), [1, 3], "2 of 4 rows kept: x is at least 2 and at most 4."),
        ("between", ("end", None, "2024-03-01"), [0, 1], "2 of 4 rows kept: end is at most 2024-03-01."),
    ],
)
def test_filters_keep_the_row_numbers_and_count_what_is_kept(method, arguments, rows, note):
    kept = getattr(TABLE, method)(*arguments)
    assert (kept.frame.index.tolist(), kept.notes, kept.reading) == (rows, (note,), TABLE.reading)


def test_a_duration_leaves_the_first_table_alone_and_takes_a_free_name():
    twice = TABLE.with_duration("start", "end").with_duration("start", "end")
    assert twice["duration in days (2)"].tolist()[:2] == [2, 29.5]
    assert TABLE.frame.shape[1] == 4


@pytest.mark.parametrize(
    ("step", "message"),
    [
        (lambda: TABLE.where("g", "c"), "No row has “c”"),
        (lambda: TABLE.between("x", 9), "no row in which x is at least 9"),
        (lambda: TABLE.between("g", 1), "not a number"),
        (lambda: TABLE.between("end", "01/02/2024"), "year first"),
        (lambda: TABLE.with_duration("end", "start"), r"row 1, “start” \(2024-01-01\) comes before"),
        (lambda: TABLE.with_duration("start", "end", until="2024-03-15"), "row 4, the end of follow-up"),
        (lambda: TABLE.with_duration("start", "x"), "holds numbers"),
        (lambda: TABLE.with_duration("start", "g"), "row 1 holds “a”, which is not a date"),
        (lambda: TABLE.expand("x"), "row 3 is blank"),
        (lambda: bl.Table(pd.DataFrame({"x": [1], "n": [1.5]})).expand("n"), "row 1 holds 1.5"),
        (lambda: bl.Table(pd.DataFrame({"x": [1], "n": [10**12]})).expand("n"), "from 1 to 1,000,000 rows"),
    ],
)
def test_a_step_that_cannot_be_taken_names_the_cause(step, message):
    with pytest.raises(bl.InputError, match=message):
        step()


def test_only_a_table_of_frequencies_is_taken_for_one():
    assert likely_counts(pd.DataFrame({"goals": [0, 1], "Freq": [3, 2]})) == "Freq"
    assert likely_counts(pd.DataFrame({"spray": ["A", "A"], "count": [3, 2]})) is None
