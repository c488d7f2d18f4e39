import pytest
from bootlab.cli import main, serve

from ui.runtime.store import database


@pytest.fixture
def start(store_folder, monkeypatch):
    """Nothing listens, and the environment is put back afterwards."""
    monkeypatch.setenv("BOOTLAB_NO_STORE", "")
    monkeypatch.setattr("streamlit.web.cli.main", lambda arguments, **_: None)
    monkeypatch.setattr(serve, "_free_port", lambda host, wanted: 8501)
    return lambda *flags: main(flags)


def test_the_flags_move_the_store_and_turn_it_off(start, store_folder, tmp_path, monkeypatch):
    start()
    assert database.is_on() and database.path().parent == store_folder
    start("--no-store")
    assert not database.is_on()
    monkeypatch.chdir(tmp_path)
    start("--store", "elsewhere")
    assert database.is_on() and database.path().parent == tmp_path / "elsewhere"


def test_a_study_still_takes_its_n(monkeypatch):
    monkeypatch.setattr("bootlab.cli.study.run", lambda arguments: arguments.n)
    assert main(["study", "coverage", "--n", "17"]) == 17
