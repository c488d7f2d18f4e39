"""Checks on the project as a whole: what it ships, and what its type checker can see."""

import os
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def test_every_package_is_shipped():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    sources = (path for top in ("cli", "engine", "pages", "ui") for path in (ROOT / top).rglob("*.py"))
    assert set(listed) == {"bootlab", *(".".join(("bootlab", *s.parent.relative_to(ROOT).parts)) for s in sources)}


def test_every_other_file_of_the_app_is_package_data():
    setup = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
    declared = {
        path
        for package in setup["packages"]
        for pattern in (*setup["package-data"].get(package, ()), *setup["package-data"]["*"])
        for path in ROOT.joinpath(*package.split(".")[1:]).glob(pattern)
    }
    files = (path for top in ("cli", "engine", "pages", "ui", ".streamlit") for path in (ROOT / top).rglob("[!.]*"))
    assert {path for path in files if path.is_file() and path.suffix not in (".py", ".pyc")} - declared == set()


@pytest.mark.slow
def test_mypy_checks_the_calls_that_pages_write_down(tmp_path):
    page = "from ui.runtime.recipe import bl\nbl.one_sample([1], metod='x')\nbl.one_sample([1]).interval('high')"
    (script := tmp_path / "page.py").write_text(page)
    command = [sys.executable, "-m", "mypy", script]
    found = subprocess.run(
        command, cwd=ROOT, env=os.environ | {"PYTHONPATH": ""}, capture_output=True, text=True
    ).stdout
    assert 'Unexpected keyword argument "metod"' in found and 'incompatible type "str"; expected "float"' in found
