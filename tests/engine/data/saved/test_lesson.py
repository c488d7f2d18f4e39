"""A lesson comes back whole, and a question that is not right is refused."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import engine as bl
from engine.data import Question, from_manifest, pack, to_manifest

SAMPLE = bl.open_analysis(Path(__file__).with_name("lesson_version_1.bootlab"))
MANIFEST, FILES = to_manifest(SAMPLE)


def with_step(index, **fields):
    whole = json.loads(MANIFEST)
    step = whole["scenes"][index]
    for name, value in fields.items():
        (step if name in step else step["question"])[name] = value
    return from_manifest(json.dumps(whole), FILES.__getitem__)


def test_the_sample_of_version_1_is_read():
    choice, number = SAMPLE.scenes
    assert SAMPLE.is_lesson and SAMPLE.title == "Pay" and SAMPLE.table["salary"].iloc[-1] == 3527
    assert choice.question == Question(
        "Which is larger?", "The mean", ("The mean", "The median"), 0, "A few earn most."
    )
    assert (number.question.answer, number.link, number.view_first) == (4, {"view": "weights"}, True)


def test_lessons_come_back_alone_and_inside_other_work():
    for saved in (SAMPLE, replace(SAMPLE, is_lesson=False, lessons={"draft": SAMPLE})):
        assert bl.open_analysis(pack(saved)) == saved


def test_a_number_is_right_up_to_the_very_edge_of_its_margin():
    question = Question("How much?", 0.3, within=0.1)
    assert [question.accepts(guess) for guess in (0.19, 0.2, 0.3, 0.4, 0.41)] == [False, True, True, True, False]


@pytest.mark.parametrize(
    ("index", "fields", "reason"),
    [
        (0, {"answer": "The mode"}, "one of the choices"),
        (0, {"choices": ["The mean"]}, "2 to 6 choices"),
        (0, {"choices": ["The mean", "The  mean"]}, "all different"),
        (0, {"choices": ["The mean", ["x"]]}, "must be text"),
        (0, {"ask": " "}, "1 to 300 characters"),
        (0, {"explanation": "x" * 1001}, "up to 1,000"),
        (1, {"answer": "4"}, "needs a number"),
        (1, {"answer": True}, "needs a number"),
        (1, {"answer": 10**400}, "needs a number"),
        (1, {"within": -1}, "from 0 up"),
        (1, {"question": "Why?"}, "not a mapping"),
        (1, {"link": {"a": 0}}, "must be text"),
        (1, {"columns": [["x"]]}, "number or text"),
        (1, {"view_first": 1}, "true or false"),
    ],
)
def test_a_damaged_step_is_refused_with_the_reason(index, fields, reason):
    with pytest.raises(bl.InputError, match=f"damaged.*{reason}"):
        with_step(index, **fields)


singles = st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3)
names = ["question", "ask", "answer", "choices", "within", "explanation", "link", "columns", "view_first"]


@settings(derandomize=True, max_examples=150, deadline=None)
@given(
    st.integers(0, 1),
    st.sampled_from(names),
    st.recursive(singles, lambda inner: st.lists(inner) | st.dictionaries(st.text(max_size=3), inner), max_leaves=4),
)
def test_any_value_in_a_step_is_refused_or_can_be_saved_again(index, name, value):
    try:
        lesson = with_step(index, **{name: value})
    except bl.InputError:
        return
    assert to_manifest(bl.open_analysis(pack(lesson))) == to_manifest(lesson)
