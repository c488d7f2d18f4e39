import os
import re
import threading
from pathlib import Path

import pytest
from bootlab.cli import main, serve

from driver import Driver

SAMPLE = Path(__file__).parents[1] / "engine" / "data" / "saved" / "version_1.bootlab"


@pytest.fixture
def started(monkeypatch):
    """The options that Streamlit would be started with. Nothing listens."""
    calls = []
    monkeypatch.setattr(os, "environ", os.environ.copy())
    monkeypatch.setattr("streamlit.web.cli.main", lambda arguments, **_: calls.extend(arguments))
    monkeypatch.setattr(serve, "_free_port", lambda host, wanted: wanted or 8501)
    return calls


@pytest.mark.slow
def test_the_file_goes_to_the_first_visitor_and_then_only_to_the_printed_link(started, capsys, monkeypatch):
    Driver("lessons")  # the first driver visits the home page to learn of the others
    monkeypatch.setattr("ui.runtime.opening._unclaimed", threading.Lock())
    assert main(["--port", "9000", "open", str(SAMPLE), "--no-browser", "--host", "localhost"]) == 0
    key = re.search(r"http://localhost:9000/\?open=(\w+)", capsys.readouterr().out)[1]
    assert "Dose trial" in Driver().text
    page = Driver("lessons", open="guess")
    assert "earlier start of Bootlab" in page.text and "Dose trial" not in page.text
    page.go("data", open=key)
    assert page.record.page == "bayesian_bootstrap" and "Dose trial" in page.text
    assert page.record.settings["Data"] == "Your file: trial.csv" and page.record.settings["Seed"] == "7"


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [("cut.bootlab", SAMPLE.read_bytes()[:-9], "damaged"), ("empty.csv", b"", "empty"), ("gone.csv", None, "gone.csv")],
    ids=["damaged", "empty", "missing"],
)
def test_a_bad_file_is_refused_before_the_server_starts(started, tmp_path, capsys, name, content, cause):
    if content is not None:
        (tmp_path / name).write_bytes(content)
    assert main(["open", str(tmp_path / name)]) == 2
    assert cause in capsys.readouterr().err and not started
