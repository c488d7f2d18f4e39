import ast

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ui.exports.spreadsheets import inert
from ui.runtime.recipe import File, bl, evaluate, key_of, literal

plain = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False, allow_infinity=False) | st.text(),
    lambda inner: st.lists(inner) | st.lists(inner).map(tuple) | st.dictionaries(st.text(), inner),
)


@given(plain)
def test_any_plain_value_is_written_as_a_literal_and_never_as_code(value):
    assert ast.literal_eval(literal(value, str)) == value


def test_one_changed_cell_in_a_large_file_changes_the_key():
    cells = b"x\n" + b"1\n" * 60_000
    one, other = (bl.read_table(File("a.csv", content)) for content in (cells, cells[:-2] + b"2\n"))
    assert key_of(one) != key_of(other) and key_of(one) == key_of(bl.read_table(File("a.csv", cells)))


def test_a_recipe_gives_what_the_calls_would():
    recipe = bl.one_sample(bl.load_example("five")["x"], "mean", method="delta").mean
    assert evaluate(recipe, lambda key, compute: compute()) == 4


def test_private_names_cannot_enter_a_recipe():
    with pytest.raises(AttributeError, match="not public"):
        bl.sampling  # noqa: B018


@pytest.mark.parametrize("words", ["=1+1", "+1", "-x", "@SUM(A1)", " =1", "\t=1"])
def test_formulas_are_inert_in_spreadsheets(words):
    assert inert(words) == "'" + words
