"""The released flags of the `bootlab` command."""

import pytest

from .pinned import load
from .surface import commands, flag_breaks

FLAGS = load("flags")


@pytest.mark.parametrize("command", FLAGS, ids=lambda command: command.replace(" ", "-"))
def test_flags(command):
    assert list(flag_breaks(FLAGS[command], commands()[command])) == []
