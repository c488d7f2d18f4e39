import numpy as np
import pandas as pd
import pytest

from driver import Driver
from ui.shared.column_guess import likely_measurements

WHOLE = np.random.default_rng(0).permutation(100)[:20]
MEASURED = np.random.default_rng(1).normal(40, 4, 20).round(1)


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("Order ID", WHOLE // 3),
        ("CASEID", WHOLE),
        ("ticket", np.arange(1000, 1020)),
        ("rownames", np.sort(WHOLE)),
        ("X", np.sort(WHOLE)),
        ("inst", WHOLE // 7),
        ("Patient no.", WHOLE),
        ("zipCode", WHOLE + 10_000),
        ("Year", WHOLE + 1900),
        ("q7", WHOLE % 3),
        ("1981", np.where(WHOLE < 20, MEASURED, np.nan)),
    ],
)
def test_identifiers_and_mostly_blank_columns_come_after_measurements(name, values):
    assert likely_measurements(pd.DataFrame({name: values, "uric acid": MEASURED, "age": WHOLE}))[-1] == name


@pytest.mark.parametrize("name", ["age", "days per month", "group size", "number of visits"])
def test_a_measurement_in_whole_numbers_keeps_its_place(name):
    assert likely_measurements(pd.DataFrame({name: WHOLE, "uric acid": MEASURED}))[0] == name


def test_regression_on_an_example_finds_a_covariate_for_another_response():
    page = Driver("regression").set("response", "speed")
    assert not page.problems() and "Change in speed per unit of dist" in page.text


def test_regression_starts_on_a_group_before_a_row_counter():
    frame = pd.DataFrame({"pot": np.arange(1, 21), "soil": ["clay", "sand"] * 10, "height": MEASURED})
    assert Driver("regression").upload(frame.to_csv(index=False)).record.settings["Covariates"] == "soil"


def test_values_far_from_zero_are_not_taken_for_z_values():
    page = Driver("counts").upload(pd.DataFrame({"gini": MEASURED}).to_csv(index=False))
    assert "doesn't hold z-values" in page.problems("sidebar")[0]


def test_a_message_names_a_groups_control_without_markdown():
    assert "for orange juice” must be 0 or more" in Driver("two_samples").set("a", -1.0).problems()[0]
