"""Rows beside the graph: their edges, missing ids, attributes, and an earlier table's schema."""

import io
import sqlite3
from contextlib import closing

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

import trollsign as ts
from support import quiet
from trollsign import _core
from trollsign.cli import main
from trollsign.graph._internals import attributes_of, node_attributes_of, schema_of
from trollsign.io._read import read_input, read_rows
from trollsign.io._whole_table import column_names


def holders(text):
    """The table as text, as a frame and as Parquet."""
    frame = pd.read_csv(io.StringIO(text))
    return [io.StringIO(text), frame, io.BytesIO(frame.to_parquet())]


def ends(graph):
    return [graph.nodes[side].tolist() for side in (graph.sources, graph.targets)]


def notes_of(text, **options):
    return [note.code for note in read_input(io.StringIO(text), options).notes]


@given(
    st.lists(st.tuples(*[st.integers(0, 4)] * 2, st.sampled_from([-2, -1, 1, 0])), max_size=12),
    st.sampled_from(["last", "first", "drop", "sum", "keep"]),
    st.sampled_from([{}, {"undirected": True}, {"bipartite": True}]),
    st.booleans(),
)
def test_tracking_rows_keeps_them_all_and_changes_nothing_in_the_graph(rows, rule, shape, is_text):
    name = (lambda at: f"n{at}") if is_text else (lambda at: at * 10**10)
    rows = [(name(a), name(b), sign) for a, b, sign in [*rows, (0, 1, -1)]]
    text = "source,target,sign\n" + "".join(f"{a},{b},{sign}\n" for a, b, sign in rows)
    options = {"duplicates": rule, **shape}
    plain = read_input(io.StringIO(text), options).found
    for source in holders(text)[:2]:
        reading = read_input(source, options, track_rows=True)
        graph, every = reading.found, reading.row_graph
        assert (graph.nodes.tolist(), ends(graph)) == (plain.nodes.tolist(), ends(plain))
        assert graph.report == plain.report
        assert_array_equal(graph.ratings, plain.ratings)
        assert list(zip(*ends(every), np.nan_to_num(every.ratings), strict=True)) == rows
        for (a, b, _), edge in zip(rows, reading.row_map.edges_of(), strict=True):
            assert edge == _core.NONE or {a, b} == {side[edge] for side in ends(graph)}


def test_an_edge_has_the_attributes_of_the_row_that_stands():
    text = (
        "source,target,sign,note\na,a,1,loop\na,b,1,first\nb,c,-1,only\na,b,-1,last\na,b,,blank\n"
    )
    for source in holders(text):
        graph = read_input(source, {"attributes": ["note"]}).found
        assert attributes_of(graph).to_columns()["note"].tolist() == ["last", "only"]


def test_weights_stay_with_their_rows_past_a_self_loop():
    for source in holders("source,target,sign,weight\na,b,1,2\nb,b,1,9\nb,c,-1,2.5\n"):
        assert read_input(source, {}).found.weights.tolist() == [2, 2.5]


def test_weights_are_left_alone_wherever_the_one_that_does_not_fit_stands():
    rows = [f"{at},{at + 1},{(-1) ** at},2.5\n" for at in range(300)]
    for text in (["9,0,1,-3\n", *rows], [*rows, "9,0,1,-3\n"]):
        for source in holders("".join(["source,target,sign,weight\n", *text])):
            assert read_input(source, {}).found.weights is None


def test_several_files_give_one_table_of_attributes():
    texts = "source,target,sign,size\na,b,1,3\n", "size,sign,target,source\n4.5,-1,c,b\n"
    graph = ts.read_edges([*map(io.StringIO, texts)], attributes="size")
    assert attributes_of(graph).to_columns()["size"].tolist() == [3, 4.5]


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"attributes": ["sign"], "sign": "sign"}, "sign_as_attribute"),
        ({"attributes": ["sign"]}, "sign_as_attribute"),
        ({"attributes": ["remark"]}, "no_such_column"),
        ({"attributes": [1.5]}, "bad_option"),
    ],
)
def test_an_attribute_must_be_a_column_other_than_the_sign(options, code):
    for source in holders("source,target,sign\na,b,1\nb,c,-1\n"):
        with pytest.raises(ts.InputError) as refusal:
            read_input(source, options)
        assert refusal.value.code == code


@pytest.mark.parametrize("ids", [("a", "b", "c"), (1, 2, 3)])
def test_a_row_without_an_id_is_refused_with_the_option_that_drops_it(ids):
    a, b, c = ids
    text = f"source,target,sign,time,n\n{a},{b},1,5,1\n,{b},1,6,2\n{c},,1,7,3\n{b},{c},-1,8,4\n"
    for refused, source in zip(holders(text), holders(text), strict=True):
        with pytest.raises(ts.InputError) as refusal:
            read_input(refused, {})
        assert refusal.value.code == "missing_id"
        reading = read_input(source, {**refusal.value.suggestion, "attributes": "n"})
        graph = reading.found
        assert (ends(graph), graph.times.tolist()) == ([[a, b], [b, c]], [5, 8])
        assert attributes_of(graph).to_columns()["n"].tolist() == [1, 4]
        assert "2 rows" in str(reading.note)


def test_a_bad_cell_keeps_its_position_after_dropped_rows():
    with pytest.raises(ts.InputError, match=r"signs\[2\]"):
        ts.SignedGraph.from_edges([None, 1, 2], [1, 2, 3], [1, 1, "maybe"], missing_ids="drop")


def test_the_skipped_rows_of_a_frame_are_listed():
    frame = pd.DataFrame({"source": ["a", pd.NA, "b", ""], "target": ["b", "c", "c", "a"]})
    assert read_rows(frame, {"missing_ids": "drop"}).skipped.tolist() == [1, 3]


def test_an_error_in_text_has_a_code_a_path_and_a_line(tmp_path):
    (path := tmp_path / "votes.csv").write_text("source,target,sign\na,b,1\nb,c,-1\nc,a,maybe\n")
    with pytest.raises(ts.InputError) as refusal:
        ts.read_edges(path)
    assert (refusal.value.code, refusal.value.path, refusal.value.line) == (
        "bad_sign",
        str(path),
        4,
    )


def test_notes_tell_of_conflicts_and_of_an_older_row_that_stands():
    text = "source,target,sign,time\na,b,1,9\na,b,-1,5\n"
    assert notes_of(text) == ["merged_repeats", "conflicting_repeats", "older_row_stands"]
    assert notes_of(text, duplicates="latest") == ["merged_repeats", "conflicting_repeats"]
    assert notes_of(text, duplicates="keep") == []


def test_large_ids_are_not_taken_for_unused_times():
    assert notes_of("source,target,sign,post_id\na,b,1,1400000000\nb,c,-1,1400000001\n") == []


ACCOUNTS = 'age;user_id;country\n30;bo;NZ\n41;zed;FR\n;ann;"Côte d\'Ivoire"\n'


@pytest.mark.parametrize("holder", ["frame", "accounts.csv", "accounts.parquet"])
def test_node_attributes_are_matched_by_id(holder, tmp_path):
    accounts = pd.read_csv(io.StringIO(ACCOUNTS), sep=";")
    (tmp_path / "accounts.csv").write_text(ACCOUNTS, "utf-8")
    accounts.to_parquet(tmp_path / "accounts.parquet")
    edges = {"source": ["ann", "bo"], "target": ["bo", "cy"], "sign": [1, -1]}
    table = accounts if holder == "frame" else tmp_path / holder
    with pytest.warns(ts.TrollsignWarning, match="no row for 1 node"):
        graph = ts.SignedGraph.from_frame(edges, node_attributes=table)
    columns = node_attributes_of(graph).to_columns()
    assert_array_equal(columns["age"], [np.nan, 30, np.nan])
    assert columns["country"].tolist() == ["Côte d'Ivoire", "NZ", None]


def test_the_name_of_the_ids_tells_the_side_of_a_bipartite_graph():
    edges = {"user": [1, 2], "item": [2, 1], "sign": [1, -1]}
    prices = {"item": [1, 2], "price": [10, 20]}
    graph = ts.SignedGraph.from_frame(edges, bipartite=True, node_attributes=prices)
    assert_array_equal(node_attributes_of(graph).to_columns()["price"], [np.nan, np.nan, 10, 20])


@pytest.mark.parametrize(
    ("accounts", "bipartite", "code"),
    [
        ({"id": [1, 1], "age": [3, 4]}, False, "repeated_id"),
        ({"id": [8, 9], "age": [3, 4]}, False, "no_known_ids"),
        ({"id": [1, 2]}, False, "no_attributes"),
        ({"id": [1, 2], "age": [3, 4]}, True, "ambiguous_id"),
    ],
)
def test_a_table_of_accounts_that_cannot_be_matched_is_refused(accounts, bipartite, code):
    edges = {"source": [1, 2], "target": [2, 3], "sign": [1, -1]}
    with pytest.raises(ts.InputError) as refusal:
        ts.SignedGraph.from_frame(edges, bipartite=bipartite, node_attributes=accounts)
    assert refusal.value.code == code


def test_new_rows_are_read_with_the_columns_the_scale_and_the_dates_of_the_old():
    old = "who,whom,mood,day,note\nann,bo,5,19/04/2013,x\nbo,cy,1,20/04/2013,y\n"
    options = {"source": "who", "target": "whom", "sign": "mood", "time": "day"}
    schema = schema_of(ts.read_edges(io.StringIO(old), midpoint=3, attributes="note", **options))
    for source in holders("note,day,whom,mood,who\nz,04/05/2013,ann,2,cy\n"):
        rows = read_rows(source, {}, schema=schema)
        assert (rows.sources.to_list(False), rows.ratings.tolist()) == (["cy"], [-1])
        assert (rows.times.tolist(), rows.attributes.names) == ([1_367_625_600], ("note",))
    with pytest.raises(ts.InputError) as refusal:
        read_rows(io.StringIO("who,whom\ncy,ann\n"), {}, schema=schema)
    assert refusal.value.code == "missing_attribute"
    assert read_rows(io.StringIO("whom,who\ncy,ann\n"), {"attributes": []}, schema=schema).size == 1


def test_a_hostile_name_does_not_invert_the_signs_of_a_later_table():
    with quiet():
        schema = schema_of(ts.read_edges(io.StringIO("from,to,toxic\na,b,1\nb,c,0\n")))
    for name, sign in (("toxic", -1), ("sign", 1)):
        rows = read_rows(io.StringIO(f"from,to,{name}\na,c,1\n"), {}, schema=schema)
        assert rows.signs.tolist() == [sign]


def test_on_an_inverted_scale_a_word_such_as_friendly_keeps_its_sign():
    with quiet():
        scores = io.StringIO("from,to,toxicity\na,b,0.9\nb,c,0.2\n")
        schema = schema_of(ts.read_edges(scores, midpoint=0.5))
    for source in holders("from,to,toxicity\na,b,1\nb,c,friendly\nc,a,negative\na,c,yes\n"):
        assert read_rows(source, {}, schema=schema).ratings.tolist() == [-0.5, 1, -1, -1]


def test_the_names_of_the_columns_are_given_without_choosing_roles():
    for source in holders("source,target,sign,label\na,b,1,maybe\n"):
        assert column_names(source) == ["source", "target", "sign", "label"]
    assert column_names(io.StringIO("1,2,1\n2,3,-1\n")) == []


@pytest.mark.parametrize("suffix", ["csv", "parquet", "arrow", "jsonl", "sqlite"])
def test_any_table_gives_its_own_rows_again_without_those_that_lack_an_id(suffix, tmp_path):
    frame = pd.DataFrame(
        {
            "source": ["a", None, "b", "c", "c"],
            "target": ["b", "b", "c", "a", "c"],
            "sign": [1, None, -1, None, None],
            "remark": ["one", "two", "three", "four", "five"],
        }
    )
    path, output = tmp_path / f"edges.{suffix}", tmp_path / "predictions.csv"
    if suffix == "sqlite":
        with closing(sqlite3.connect(path)) as database:
            frame.to_sql("edges", database, index=False)
    elif suffix == "jsonl":
        frame.to_json(path, orient="records", lines=True)
    elif suffix == "csv":
        frame.to_csv(path, index=False)
    else:
        (frame.to_parquet if suffix == "parquet" else frame.to_feather)(path)
    options = ["--model", "blc-t", "--keep-columns", "--missing-ids", "drop", "-o", str(output)]
    main(["predict", str(path), *options])
    assert pd.read_csv(output)["remark"].tolist() == ["four", "five"]
    assert read_input(path, {"missing_ids": "drop"}).layouts[0].sample(3)[0] == "one"
