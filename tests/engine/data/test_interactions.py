import numpy as np
import pandas as pd
import pytest

from engine import InputError
from engine.data import build_design


@pytest.fixture
def frame():
    rng = np.random.default_rng(0)
    return pd.DataFrame(
        {"x": rng.normal(size=60), "z": rng.normal(size=60), "g": list("abc") * 20, "h": list("uuuvvv") * 10}
    )


def test_interactions_are_named_products_after_the_covariates_own_columns(frame):
    design = build_design(frame, ["x", "z", "g", "h"], interactions=[("x", "z"), ("x", "g"), ("g", "h"), ("z", "x")])
    assert design.names[5:] == ("x × z", "x × g: b", "x × g: c", "g: b × h: v", "g: c × h: v")
    assert design.terms[2:7] == (("g",), ("g",), ("h",), ("x", "z"), ("x", "g"))
    assert design.partners("g") == ("x", "h")
    x, g = frame.x, frame.g
    expected = [x * frame.z, x * (g == "b"), x * (g == "c"), *((g == level) & (frame.h == "v") for level in "bc")]
    np.testing.assert_array_equal(design.matrix[:, 5:], np.column_stack(expected))


def test_a_profile_is_coded_as_a_row_of_the_data_is(frame):
    design = build_design(frame, ["x", "g", "h"], interactions=[("h", "x", "g")], reference={"g": "c"})
    assert design.interactions == (("h", "x"), ("h", "g"), ("x", "g"), ("h", "x", "g"))
    rows = [design.row(profile) for profile in frame[["x", "g", "h"]].to_dict("records")]
    np.testing.assert_allclose(rows, design.matrix)


def test_a_covariate_left_out_of_a_profile_is_at_its_mean_in_the_product(frame):
    design = build_design(frame, ["x", "z"], interactions=[("x", "z")])
    np.testing.assert_allclose(design.row({"x": 3}), [3, frame.z.mean(), 3 * frame.z.mean()])


@pytest.mark.parametrize(
    ("interactions", "message"),
    [
        (("x", "g"), "list of pairs"),
        ("x:g", "list of pairs"),
        ([("x", "z")], "not among the covariates"),
        ([("x", "x")], "itself"),
        ([("g", "h")], "no row has g = a and h = v"),
        ([("x", "g")], "same in every row"),
    ],
)
def test_an_interaction_that_cannot_be_fitted_names_the_cause(frame, interactions, message):
    frame = frame[(frame.g != "a") | (frame.h != "v")].assign(x=lambda rows: rows.x * (rows.g != "b"))
    with pytest.raises(InputError, match=message):
        build_design(frame, ["x", "g", "h"], interactions=interactions)
