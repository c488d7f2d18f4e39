import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def _away_from_the_real_store(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("BOOTLAB_STORE", str(tmp_path_factory.mktemp("store")))
        patch.delenv("BOOTLAB_NO_STORE", raising=False)
        yield


@pytest.fixture
def store_folder(tmp_path, monkeypatch):
    """An empty store for this test alone."""
    monkeypatch.setenv("BOOTLAB_STORE", str(tmp_path / "store"))
    return tmp_path / "store"
