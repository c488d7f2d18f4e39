"""The engine has two names, `engine` and `bootlab.engine`, and one copy."""

import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]

MIXED = """
import importlib, pickle, sys
first, second = map(importlib.import_module, sys.argv[1:])
assert first is second
from bootlab import engine
from bootlab.engine.dirichlet import one_sample
from engine.core import InputError
assert engine is first and one_sample is first.one_sample and InputError is first.InputError
draws = second.one_sample([1, 2, 4], prior=first.DirichletPrior(2), draws=50, rng=1)
assert type(pickle.loads(pickle.dumps(draws))) is first.Draws
modules = {id(m): m for name, m in sys.modules.items() if name.startswith(("engine", "bootlab.engine"))}
assert len({m.__file__ for m in modules.values()}) == len(modules)
"""


@pytest.mark.slow
@pytest.mark.parametrize("names", [("engine", "bootlab.engine"), ("bootlab.engine", "engine")])
def test_either_name_may_come_first(names):
    subprocess.run([sys.executable, "-c", MIXED, *names], cwd=ROOT, check=True)


@pytest.mark.slow
def test_a_programs_own_package_called_engine_is_left_alone(tmp_path):
    (tmp_path / "engine").mkdir()
    (tmp_path / "engine" / "__init__.py").write_text("mine = True")
    program = "import engine; from bootlab import engine as bl; assert engine.mine and bl.Draws and bl is not engine"
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True)
