import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import Interval
from ui.shared import digits


@pytest.mark.parametrize(
    ("value", "error", "shown"),
    [
        (26.2137, 0.013, "26.21"),
        (-0.0004, 0.02, "0.00"),
        (-1234.5, 30, "−1230"),
        (1e9 + 0.123, 0.01, "1,000,000,000.12"),
        (7.0, 0, "7"),
        (math.log(2), 0, "0.69315"),
        (3.14159e-9, 2e-11, "3.14e−09"),
        (math.inf, 0, "not reached"),
        (math.nan, 0, "undefined"),
    ],
)
def test_rounding(value, error, shown):
    assert digits.number(value, error) == shown


@given(st.floats(-1e15, 1e15), st.floats(1e-12, 1e6))
def test_rounding_never_moves_a_number_by_more_than_its_error(value, error):
    read = float(digits.number(value, error).replace("−", "-").replace(",", ""))
    assert abs(read - value) <= error + 1e-15 * abs(value)


def test_a_simulated_share_is_never_shown_as_certain():
    assert (digits.percent(0), digits.percent(1), digits.percent(0.4731, 0.02)) == ("under 0.1%", "over 99.9%", "47%")


@pytest.mark.parametrize(
    ("value", "limits", "options", "shown"),
    [
        (591.184, (518.63, 690.21), {}, ("591", "519 to 690")),
        (0.0314, (-0.2071, 0.2699), {"unit": "cm"}, ("0.03 cm", "−0.21 to 0.27 cm")),
        (0.0, (0.0, 0.07135), {"unit": "%"}, ("0.0%", "0.0% to 7.1%")),
        (5.0, (0.754, math.inf), {"beyond": "infinity"}, ("5.0", "0.8 to infinity")),
        (40.0, (0.004, 900.0), {}, ("40", "0.0040 to 900")),
        (3.14, (1.72, 77_712.0), {}, ("3.1", "1.7 to 77,700")),
        (12.345, (11.1, math.inf), {"side": "lower"}, ("12.3", "11.1")),
    ],
)
def test_an_answer_has_the_digits_that_its_interval_supports(value, limits, options, shown):
    assert digits.supported(value, Interval(*limits), **options) == shown
