import os
import shutil
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import trollsign as ts
from support import missing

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
        missing(f"set {variable} to a folder with the real networks")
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
def tables():
    return _folder("TROLLSIGN_TEST_TABLES")


@pytest.fixture(scope="session")
def planted():
    return ts.datasets.synthetic(400, 6000, seed=1)


@pytest.fixture
def here(tmp_path, monkeypatch):
    """Runs the test in an empty folder."""
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture(scope="session")
def spark(tmp_path_factory):
    """A real cluster of two executor processes, on loopback."""
    try:
        import pyspark
        from pyspark.sql import SparkSession
    except ImportError:
        missing("pyspark is not installed; it comes with the extra trollsign[spark]")
    if not (shutil.which("java") or os.environ.get("JAVA_HOME")):
        missing("Spark needs Java 17 or later")
    folder = tmp_path_factory.mktemp("spark")
    # On jobs this short, the JVM's optimising compiler costs more than it saves.
    quick_start = "-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=256m -XX:+UseSerialGC"
    settings = {
        "spark.driver.extraJavaOptions": quick_start,
        "spark.executor.extraJavaOptions": quick_start,
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.driver.maxResultSize": "64m",
        "spark.local.dir": str(folder),
        "spark.sql.warehouse.dir": str(folder / "warehouse"),
        "spark.sql.shuffle.partitions": "4",
        "spark.sql.execution.arrow.pyspark.enabled": "true",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
    }
    with pytest.MonkeyPatch.context() as patch:
        for name in ("SPARK_LOCAL_IP", "SPARK_LOCAL_HOSTNAME"):
            patch.setenv(name, "127.0.0.1")
        patch.setenv("SPARK_HOME", os.path.dirname(pyspark.__file__))
        patch.setenv("PYSPARK_PYTHON", sys.executable)
        builder = SparkSession.builder.master("local-cluster[2,1,1024]").config(map=settings)
        session = builder.getOrCreate()
    session.sparkContext.setLogLevel("ERROR")
    yield session
    session.stop()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The tests of Spark go first and to one worker, which starts the one cluster."""
    for item in items:
        if "spark" in item.fixturenames or item.name == "test_the_examples_run[spark]":
            item.add_marker(pytest.mark.xdist_group("spark"))
    items.sort(key=lambda item: item.get_closest_marker("xdist_group") is None)
