import pytest


@pytest.fixture(scope="session")
def shared_fluid_cache(tmp_path_factory):
    return tmp_path_factory.mktemp("fluid-cache")


@pytest.fixture(autouse=True)
def _own_cache(shared_fluid_cache, monkeypatch):
    """Test the fits that this code makes, and not those left in the user's cache."""
    monkeypatch.setenv("PHPMODELS_CACHE", str(shared_fluid_cache))
