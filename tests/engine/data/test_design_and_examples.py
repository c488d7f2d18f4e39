import pandas as pd
import pytest

import engine as bl
from engine.data.catalogue import EXAMPLES
from engine.data.design import build_design


@pytest.mark.parametrize("name", EXAMPLES)
def test_example_has_the_columns_that_its_roles_name(name):
    roles = [role for role in EXAMPLES[name].roles.values() if role is not True]
    named = {column for role in roles for column in (role if isinstance(role, list) else [role])}
    assert named <= set(bl.load_example(name).frame.columns)


def test_a_larger_simulated_sample_extends_a_smaller():
    assert bl.simulate("lognormal", 50, rng=1).frame.head(20).equals(bl.simulate("lognormal", 20, rng=1).frame)


def test_categories_become_indicators_against_a_named_reference():
    frame = pd.DataFrame({"g": list("ABCABC"), "code": [1, 1, 2, 2, 1, 2]})
    design = build_design(frame, ["g", "code"], categorical=["code"], reference={"g": "B"})
    assert design.names == ("g: A vs B", "g: C vs B", "code: 2 vs 1")
    assert design.row({"g": "C", "code": 1}).tolist() == [0, 1, 0]


def test_redundant_column_is_named():
    frame = pd.DataFrame({"male": [1, 0, 1, 0, 1], "female": [0, 1, 0, 1, 0]})
    with pytest.raises(bl.InputError, match="“female” is redundant: it is collinear with “male”"):
        build_design(frame, ["male", "female"])
