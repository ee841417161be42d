import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import trollsign as ts

settings.register_profile(
    "quick",
    max_examples=60,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile(
    "thorough", settings.get_profile("quick"), max_examples=1500, derandomize=False
)
settings.load_profile("quick")


def _folder(variable):
    if not os.environ.get(variable):
        if os.environ.get("TROLLSIGN_TEST_NO_SKIPS"):
            pytest.fail(f"{variable} is not set")
        pytest.skip(f"set {variable} to a folder with the real networks")
    return Path(os.environ[variable])


@pytest.fixture(scope="session")
def real():
    """Loads a real network once."""
    _folder("TROLLSIGN_DATA")
    loaded = {}
    return lambda name: loaded.get(name) or loaded.setdefault(name, ts.datasets.load(name))


@pytest.fixture(scope="session")
def formats():
    return _folder("TROLLSIGN_TEST_FORMATS")


@pytest.fixture(scope="session")
def planted():
    return ts.datasets.synthetic(400, 6000, seed=1)


@pytest.fixture
def here(tmp_path, monkeypatch):
    """Runs the test in an empty folder."""
    monkeypatch.chdir(tmp_path)
    return tmp_path
