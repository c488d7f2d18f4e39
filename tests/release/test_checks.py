"""The comparisons pass additions and fail breaks, and every correction gives its reason."""

import pytest

from . import pinned
from .surface import signature, signature_breaks


def test_each_correction_names_a_recorded_number_and_says_why():
    for entry in pinned.load("corrections"):
        assert set(entry) == {"case", "quantity", "value", "reason"} and entry["reason"].strip()
        file, name = entry["case"].split("/")
        assert entry["quantity"] in pinned.load(file)[name]["numbers"]


def test_a_correction_replaces_the_number_of_its_own_case(monkeypatch):
    monkeypatch.setattr(pinned, "load", lambda name: [{"case": "links/a", "quantity": "mean", "value": 2}])
    pinned.check_numbers("links/a", {"mean": 1}, {"mean": 2, "new": 3})
    for case, found in (("links/a", {"mean": 1}), ("links/b", {"mean": 2}), ("links/b", {})):
        with pytest.raises(AssertionError, match="differs from the release"):
            pinned.check_numbers(case, {"mean": 1}, found)


@pytest.mark.parametrize(
    ("function", "breaks"),
    [
        (lambda x, y=1, z=0, *, new=0, rng=None: 0, False),
        (lambda x, y=2, *, rng=None: 0, True),
        (lambda x, z=0, y=1, *, rng=None: 0, True),
        (lambda x, *, y=1, rng=None: 0, True),
        (lambda x, y=1, *, seed=None: 0, True),
        (lambda x, y=1, *, new, rng=None: 0, True),
    ],
    ids=["added", "default", "moved", "keyword-only", "renamed", "required"],
)
def test_signatures_may_only_grow(function, breaks):
    assert any(signature_breaks(signature(lambda x, y=1, *, rng=None: 0), signature(function))) == breaks
