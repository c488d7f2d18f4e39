"""Scripts that the release exported still run, and print the numbers that they printed."""

import pytest

from .pinned import HERE, check_numbers, load
from .reading import script_numbers

SCRIPTS = load("scripts")


@pytest.mark.parametrize("name", SCRIPTS)
def test_script(name):
    source = (HERE / "scripts" / f"{name}.txt").read_text(encoding="utf-8")
    check_numbers(f"scripts/{name}", SCRIPTS[name]["numbers"], script_numbers(source))
