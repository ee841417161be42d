"""SQLite and DuckDB files."""

import gzip
import sqlite3
from contextlib import closing

import duckdb
import pytest

import trollsign as ts
from support import read, rows_of

BIG = 2**62 + 1
EDGES = [(1, 2, 1), (2, BIG, -1), (BIG, 1, 0)]
RATINGS = [
    'CREATE TABLE "my ""ratings""" (rater BIGINT, rated BIGINT, score DECIMAL(3, 1), date DATE)',
    f'''INSERT INTO "my ""ratings""" VALUES (1, 2, 4.5, '2024-01-01'),
        (2, {BIG}, -2, '2024-01-02'), ({BIG}, 1, NULL, NULL)''',
]
USERS = ["CREATE TABLE users (id BIGINT, name TEXT)", "INSERT INTO users VALUES (1, 'a'), (2, 'b')"]
VIEW = ['CREATE VIEW bad AS SELECT * FROM "my ""ratings""" WHERE score < 0']


@pytest.fixture(params=[sqlite3, duckdb], ids=["sqlite", "duckdb"])
def database(request, tmp_path):
    def make(statements):
        path = tmp_path / "a shop#1.db"
        with closing(request.param.connect(str(path))) as connection:
            for statement in statements:
                connection.execute(statement)
            connection.commit()
        return path

    return make


def test_the_only_table_is_read_with_its_weights_and_times(database):
    graph = ts.read_edges(database(RATINGS))
    assert rows_of(graph) == EDGES
    assert graph.weights[:2].tolist() == [4.5, 2]
    assert graph.times[1] - graph.times[0] == 86_400


def test_a_compressed_stream_is_read(database):
    assert rows_of(read(gzip.compress(database(RATINGS).read_bytes()))) == EDGES


def test_the_one_table_of_edges_is_found(database):
    with pytest.warns(ts.TrollsignWarning, match="of 2 tables"):
        assert rows_of(ts.read_edges(database(USERS + RATINGS))) == EDGES


def test_part_chooses_among_tables_and_views(database):
    path = database(USERS + RATINGS + VIEW)
    with pytest.raises(ts.InputError) as caught:
        ts.read_edges(path)
    assert caught.value.suggestion["part"] in ("bad", 'my "ratings"')
    assert rows_of(ts.read_edges(path, part="bad")) == EDGES[1:2]
    with pytest.raises(ts.InputError, match="'users'"):
        ts.read_edges(path, part="votes")


def test_a_query_gives_the_edges(database):
    query = "SELECT a.name AS source, b.name AS target, -1 AS sign FROM users a, users b "
    graph = ts.read_edges(database(USERS), query=query + "WHERE a.id < b.id;")
    assert rows_of(graph) == [("a", "b", -1)]


@pytest.mark.parametrize(
    "query",
    ["DELETE FROM users", "SELECT 1; DROP TABLE users", "ATTACH 'new.db' AS new", "SELECT no", ""],
)
def test_only_a_select_is_run_and_nothing_is_written(database, monkeypatch, query):
    path = database(USERS)
    monkeypatch.chdir(path.parent)
    before = path.read_bytes()
    with pytest.raises(ts.InputError) as caught:
        ts.read_edges(path, query=query)
    assert (caught.value.code, caught.value.option) == ("bad_query", "query")
    assert (list(path.parent.iterdir()), path.read_bytes()) == ([path], before)


def test_a_query_is_refused_where_it_cannot_be_honoured(database):
    with pytest.raises(ts.InputError, match="not both"):
        ts.read_edges(database(USERS), part="users", query="SELECT 1")
    with pytest.raises(ts.InputError, match="`query=`"):
        read("1 2 1\n", query="SELECT 1")


def test_a_database_that_is_cut_short_is_refused(database):
    with pytest.raises(ts.InputError):
        read(database(RATINGS).read_bytes()[:4200])


def test_a_write_ahead_log_is_read_and_none_is_left_behind(tmp_path):
    path = tmp_path / "live.db"
    with closing(sqlite3.connect(path, isolation_level=None)) as writer:
        for statement in ["PRAGMA journal_mode = WAL", *RATINGS]:
            writer.execute(statement)
        assert rows_of(ts.read_edges(path)) == EDGES
    assert rows_of(ts.read_edges(path)) == EDGES
    assert list(tmp_path.iterdir()) == [path]
