import io
import sys

from driver import Driver
from ui.exports.script import script


def test_a_script_prints_to_a_console_that_lacks_its_letters(monkeypatch):
    source = script(Driver("groups", draws=200, v=2).record)
    console = io.TextIOWrapper(io.BytesIO(), encoding="cp1252")
    monkeypatch.setattr(sys, "stdout", console)
    exec(source, {})
    console.flush()
    assert b"horsebean ? casein: estimate:" in console.buffer.getvalue()
