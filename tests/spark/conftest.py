"""Every test here runs on the classic cluster, and through Spark Connect to the same cluster."""

import socket

import pytest


@pytest.fixture(scope="session")
def tss(cluster):
    import trollsign.spark

    return trollsign.spark


@pytest.fixture(scope="session")
def cluster(spark):
    return spark


@pytest.fixture(scope="session")
def remote(cluster):
    """A client of a Connect server on a free loopback port of the cluster's driver."""
    from pyspark.sql.connect.session import SparkSession

    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    context = cluster.sparkContext._jsc.sc()
    settings = context.conf()
    settings.set("spark.connect.grpc.binding.address", "127.0.0.1")
    settings.set("spark.connect.grpc.binding.port", str(port))
    server = cluster._jvm.org.apache.spark.sql.connect.SparkConnectPlugin().driverPlugin()
    server.init(context, None)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SPARK_CONNECT_MODE_ENABLED", "1")
        client = SparkSession.builder.remote(f"sc://127.0.0.1:{port}").getOrCreate()
    yield client
    client.stop()
    server.shutdown()


def _refuse(*arguments, **options):
    raise NotImplementedError("this service allows no caching")


def pytest_generate_tests(metafunc):
    if "session" in metafunc.fixturenames:
        is_slow = metafunc.definition.get_closest_marker("classic_only")
        metafunc.parametrize("session", ["classic", "connect"][: 2 - bool(is_slow)], indirect=True)


@pytest.fixture
def session(request, cluster, monkeypatch):
    """The Connect session allows no caching, as serverless services do not."""
    if request.param == "classic":
        return cluster
    from pyspark.sql.connect.dataframe import DataFrame

    client = request.getfixturevalue("remote")
    monkeypatch.setenv("SPARK_CONNECT_MODE_ENABLED", "1")
    for name in ("cache", "persist", "unpersist", "checkpoint", "localCheckpoint"):
        monkeypatch.setattr(DataFrame, name, _refuse)
    return client


@pytest.fixture
def configure(session):
    """Changes a setting of the session for one test."""
    before = {}

    def configure(name, value):
        before.setdefault(name, session.conf.get(name, None))
        session.conf.set(name, value)

    yield configure
    for name, value in before.items():
        session.conf.unset(name) if value is None else session.conf.set(name, value)


@pytest.fixture
def frame_of(session, tmp_path_factory):
    """A graph as a DataFrame with a `row` column, read from Parquet by the executors."""

    def frame_of(graph):
        path = str(tmp_path_factory.mktemp("edges") / "edges.parquet")
        graph.to_frame().reset_index(names="row").to_parquet(path)
        return session.read.parquet(path).repartition(3)

    return frame_of
