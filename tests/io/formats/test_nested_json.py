"""Paths into nested JSON."""

import json

import pytest

import trollsign as ts
from support import quiet, read, rows_of

EDGES = [("a", "b", 1), ("b", "c", -1)]


def edges_in(document, **options):
    with quiet():
        return rows_of(read(json.dumps(document), **options))


@pytest.mark.parametrize("sign", ["votes.0.value", "votes.value", "more.a.b.1"])
def test_a_path_goes_through_objects_and_lists(sign):
    records = [
        {"data": {"x": a, "y": b}, "votes": [{"value": [value]}], "more": {"a.b": [7, value]}}
        for a, b, value in EDGES
    ]
    records.append({"data": {"x": "c", "y": "a"}, "votes": []})
    assert edges_in(records, source="data.x", target="data.y", sign=sign) == [*EDGES, ("c", "a", 0)]


def test_nested_fields_are_guessed_like_any_column():
    records = [
        {"id": at, "from": {"id": a}, "to": {"id": b}, "review": {"text": "so", "rating": value}}
        for at, (a, b, value) in enumerate(EDGES)
    ]
    assert edges_in(records) == EDGES


def test_a_field_at_the_top_beats_a_nested_one():
    records = [{"source": a, "target": b, "meta": {"n": 3}, "mood": s} for a, b, s in EDGES]
    assert edges_in(records) == EDGES


def test_the_records_may_lie_inside_objects():
    records = [{"source": a, "target": b, "sign": value} for a, b, value in EDGES]
    assert edges_in({"data": {"votes": records}}) == EDGES
    document = {"errors": [], "data": {"users": ["a"], "votes": records}}
    assert edges_in(document, part="data.votes") == EDGES


def test_a_list_of_several_signs_is_refused():
    with pytest.raises(ts.InputError, match="record 2"):
        edges_in([{"source": 1, "target": 2, "sign": signs} for signs in ([1], [1, -1])])


def test_a_path_that_no_record_has_is_refused():
    with pytest.raises(ts.InputError, match=r"'data\.mood'") as caught:
        edges_in([{"source": 1, "target": 2, "data": {"mood": 1}}], sign="data.mod")
    assert caught.value.code == "no_such_column"
