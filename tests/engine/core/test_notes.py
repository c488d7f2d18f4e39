import ast
import copy
import pickle
import re
from pathlib import Path

import pytest

import engine as bl

ROOT = Path(__file__).parents[3]
NOTE = bl.Note("Too few.", "small_sample", "warning", ["x"])


@pytest.mark.parametrize("again", [copy.deepcopy, lambda note: pickle.loads(pickle.dumps(note))])
def test_a_note_is_a_string_that_keeps_its_kind(again):
    note = again(NOTE)
    assert isinstance(note, str) and note == "Too few."
    assert (note.kind, note.level, note.columns) == ("small_sample", "warning", ("x",))


def test_repr_shows_warnings_and_plain_strings_are_info():
    draws = bl.Draws([1, 2], notes=["Mine."]).noting(NOTE.about("For x"))
    assert [note.level for note in draws.notes] == ["info", "warning"]
    assert "Warning: For x: Too few." in repr(draws) and "Mine." not in repr(draws)


def test_the_manual_lists_every_kind():
    nodes = (node for path in (ROOT / "engine").rglob("*.py") for node in ast.walk(ast.parse(path.read_text("utf-8"))))
    calls = [
        node for node in nodes if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("warning", "info")
    ]
    kinds = {call.args[0].value for call in calls if isinstance(call.args[0], ast.Constant)}
    listed = {word for doc in (ROOT / "docs").glob("*.md") for word in re.findall(r"`(\w+)`", doc.read_text("utf-8"))}
    assert kinds and kinds - listed == set()
