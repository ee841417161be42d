import pytest


@pytest.fixture(scope="session")
def tss(spark):
    import trollsign.spark

    return trollsign.spark


@pytest.fixture
def frame_of(spark, tmp_path_factory):
    """A graph as a DataFrame with a `row` column, read from Parquet by the executors."""

    def frame_of(graph):
        path = str(tmp_path_factory.mktemp("edges") / "edges.parquet")
        graph.to_frame().reset_index(names="row").to_parquet(path)
        return spark.read.parquet(path).repartition(3)

    return frame_of
