"""A misspelt name in a link gets a notice, and no right one does."""

import ast
import json
from urllib.parse import parse_qsl, urlsplit

import pytest

from driver import ROOT, Driver
from ui.analyses.lessons.curriculum import LESSONS
from ui.runtime import link_names

TAKE_AN_ID = {"number", "count", "slider", "scale", "choice", "several", "switch", "value_of", "column", "columns"}


def ids_in_source():
    """An id that is put together, such as f"ref{position}", is tried with 2 for each of its variable parts."""
    for path in (*(ROOT / "ui").rglob("*.py"), *(ROOT / "pages").glob("*.py")):
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if not (isinstance(call, ast.Call) and call.args):
                continue
            owner, _, name = ast.unparse(call.func).rpartition(".")
            if name == "edit_table" or (name in TAKE_AN_ID and owner.endswith(("settings", "data"))):
                match call.args[0]:
                    case ast.Constant(id):
                        yield id
                    case ast.JoinedStr([ast.Constant(start), ast.FormattedValue()]) if not start.endswith("_"):
                        yield f"{start}2"


def test_every_setting_is_listed():
    ids = set(ids_in_source())
    assert {"seed", "csteps", "ref2", "f0by2"} <= ids
    assert [id for id in ids if not link_names.is_known(id)] == [], "Add these to ui/runtime/link_names.py."


def test_released_links_and_lessons_hold_only_known_names():
    released = json.loads((ROOT / "tests" / "release" / "links.json").read_text(encoding="utf-8"))
    names = {name for case in released.values() for name, _ in parse_qsl(urlsplit(case["link"]).query)}
    names |= {name for lesson in LESSONS.values() for step in lesson.scenes for name in step.link}
    assert [name for name in names if not link_names.is_known(name)] == []


@pytest.mark.parametrize(("name", "meant"), [("sead", "seed"), ("Stat", "stat"), ("amp;level", "level"), ("zzz", None)])
def test_what_was_meant(name, meant):
    assert not link_names.is_known(name) and link_names.likely_meant(name, ["seed", "stat", "level"]) == meant


def test_the_notice_names_only_what_is_unknown_and_only_once():
    hidden = {"trim": 0.2, "f0df": 4, "utm_source": "mail"}
    page = Driver("five", v=2, draws=200, stats="median", **{"<b>": 1}, **hidden)
    assert "The link's “stats” is not a setting of Bootlab's, so it was left out. Was “stat” meant?" in page.text
    assert "“<b>”" in page.text and page.text.count("is not a setting") == 2
    assert page.intervals and "stats" not in page.record.link
    assert "is not a setting" not in page.run().text


def test_steps_with_no_data_get_a_notice():
    assert "“steps” were left out" in Driver("data", steps='[["between",[],{"column":"x"}]]').text
