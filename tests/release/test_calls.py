"""The released Python calls: their signatures, what they return, and their seeded numbers."""

import pytest
from bootlab import engine as bl

from .pinned import check_numbers, load
from .reading import Namespace
from .surface import member_breaks, signature, signature_breaks

SIGNATURES, CALLS, SHAPES = load("signatures"), load("calls"), load("shapes")
RESULTS = Namespace({name: case["call"] for name, case in CALLS.items()})


@pytest.mark.parametrize("name", SIGNATURES)
def test_signature(name):
    assert name in bl.__all__ and hasattr(bl, name)
    if SIGNATURES[name] is not None:
        assert list(signature_breaks(SIGNATURES[name], signature(getattr(bl, name)))) == []


@pytest.mark.parametrize("name", CALLS)
def test_result_keeps_its_members(name):
    broken = [
        f"{path}: {change}"
        for path, shape in CALLS[name]["shapes"].items()
        for change in member_breaks(SHAPES[shape], RESULTS.evaluate(path))
    ]
    assert broken == []


@pytest.mark.parametrize("name", [name for name, case in CALLS.items() if case["numbers"]])
def test_result_keeps_its_numbers(name):
    recorded = CALLS[name]["numbers"]
    check_numbers(f"calls/{name}", recorded, {path: float(RESULTS.evaluate(path)) for path in recorded})


def test_errors_are_caught_as_before():
    assert issubclass(bl.ImproperPosterior, bl.InputError) and issubclass(bl.InputError, ValueError)


def test_threads_is_a_context_manager():
    with bl.threads(1):
        mean = RESULTS.evaluate(CALLS["one_sample"]["call"]).mean
    assert mean == RESULTS["one_sample"].mean
