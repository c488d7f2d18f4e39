import numpy as np
import pandas as pd
import pytest

import engine as bl
from driver import Driver, plain
from ui.shared.questions import fitting

TRIAL = pd.DataFrame(
    {
        "id": range(1, 41),
        "weight": np.random.default_rng(0).normal(70, 8, 40).round(1),
        "cured": ["yes", "no", "no", "yes", "yes"] * 8,
        "arm": ["drug", "placebo"] * 20,
    }
)


@pytest.mark.parametrize(
    ("frame", "questions"),
    [
        (TRIAL, {"mean", "proportion", "two_samples", "yes_no"}),
        (TRIAL[["id", "weight"]], {"mean"}),
        (TRIAL[["cured"]], {"proportion"}),
        (bl.load_example("chicks").frame, {"mean", "two_samples", "groups"}),
        (bl.load_example("cities").frame, {"mean", "two_samples", "regression"}),
        (pd.DataFrame({"remark": list("abcdefghijklmnopq")}), set()),
    ],
)
def test_only_questions_that_the_columns_can_answer_are_suggested(frame, questions):
    assert set(fitting(frame)) == questions


def test_lifetimes_are_recognised():
    assert "survival" in fitting(bl.load_example("lung").frame)


@pytest.mark.parametrize(
    ("question", "on_an_example", "on_the_upload"),
    [("mean", "Mean of", "Mean of weight"), ("proportion", "Share with", "cured"), ("yes_no", "dds ratio", "cured")],
)
def test_a_question_opens_its_answer(question, on_an_example, on_the_upload):
    page = Driver(question)
    assert on_an_example in plain(page.record.answer)
    page = Driver("five").upload(TRIAL.to_csv(index=False))
    assert "Your columns suit" in page.text and on_the_upload in plain(page.go(question).record.answer)
