"""Steps from links and saved files: a good one is the method's call, and anything else is an InputError."""

import inspect
import json

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import engine as bl
from engine.data import MAX_STEPS, STEPS, apply_step, check_steps

TABLE = bl.read_table(
    text="id,g,x,n,start,end\n1,a,1.5,2,2024-01-01,2024-02-01\n2,,0,1,2024-01-05,\n3,b,,3,2024-02-01,2024-03-01\n"
)


def test_a_step_that_went_through_json_is_the_call_itself():
    step = json.loads(json.dumps(("between", ("x", 1), {"high": 2})))
    pd.testing.assert_frame_equal(apply_step(TABLE, step).frame, TABLE.between("x", 1, 2).frame)


@pytest.mark.parametrize("method", STEPS)
def test_every_parameter_of_a_step_has_a_form(method):
    assert ["self", *STEPS[method]] == list(inspect.signature(getattr(bl.Table, method)).parameters)


@pytest.mark.parametrize(
    ("step", "named"),
    [
        (["between", [], {"column": "x"}], "“column”"),
        (["between", ["x"], {"lo": 1}], "“lo”"),
        (["between", ["x", 1], {"low": 1}], "low"),
        (["between", ["x", [1]], {}], "“low”"),
        (["where", [["g"], "a"], {}], "“column”"),
        (["subset", [3], {}], "“subset”"),
        (["where", "g", {}], "list of arguments"),
        ("where", "list of three"),
    ],
)
def test_a_malformed_step_is_refused_by_name(step, named):
    with pytest.raises(bl.InputError, match=named):
        apply_step(TABLE, step)


def test_the_number_of_steps_is_bounded():
    step = ["where", ["g", "a"], {}]
    assert check_steps([step]) == (("where", ("g", "a"), {}),)
    with pytest.raises(bl.InputError, match="limit"):
        check_steps([step] * (MAX_STEPS + 1))


WORDS = st.sampled_from([*TABLE.frame.columns, "a", "new", "", "2024-06-01", "2024-06-01T00:00Z", "0001-01-01", "x+1"])
PLAIN = WORDS | st.sampled_from([None, True, 0, 1, 2, -1, 0.5, 10**30, 10**400, float("inf"), float("nan"), "\ud800"])
JSON = WORDS | PLAIN | st.lists(PLAIN, max_size=3) | st.dictionaries(WORDS, PLAIN, max_size=2)


@settings(max_examples=400, derandomize=True, deadline=None)
@given(st.sampled_from(list(STEPS)), st.lists(JSON, max_size=3), st.data())
def test_any_step_gives_a_table_or_an_input_error(method, args, data):
    kwargs = data.draw(st.dictionaries(st.sampled_from(list(STEPS[method])[::-1]), JSON, max_size=3))
    try:
        assert len(apply_step(TABLE, [method, args, kwargs])) > 0
    except bl.InputError as error:
        assert str(error).encode()
