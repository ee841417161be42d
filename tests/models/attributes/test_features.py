"""The columns that attributes give the stack: what they depend on, and what they must not."""

import hashlib

import numpy as np
import pytest

import trollsign as ts
from support import threaded
from trollsign import _core
from trollsign._base.saving import State
from trollsign._base.text_column import TextColumn
from trollsign.graph._internals import with_attributes
from trollsign.models._stack.attributes import AttributeFeatures
from trollsign.models._stack.network import Network
from trollsign.models._stack.queries import Queries
from trollsign.models._stack.units import time_scales
from trollsign.schema._attributes import AttributeTable

N_ROWS, N_NODES = 900, 25
SIGNS = np.random.default_rng(1).choice([1, 1, -1, 0], N_ROWS)


def log(signs=SIGNS, **options):
    """Repeated pairs with times, and attributes of every kind that are shared within a node."""
    rng = np.random.default_rng(0)
    sources = rng.integers(N_NODES, size=N_ROWS)
    targets = (sources + rng.integers(1, N_NODES, N_ROWS)) % N_NODES
    graph = ts.SignedGraph.from_edges(
        sources, targets, signs, times=rng.random(N_ROWS), duplicates="keep", **options
    )
    of_edges = {
        "comment": [f"from {a} to {b} 你好" for a, b in zip(sources, targets, strict=True)],
        "forum": [f"f{node}" for node in sources],
        "score": np.where(targets % 5, rng.normal(size=N_ROWS), np.nan),
    }
    of_nodes = {
        "team": [f"t{node % 4}" for node in range(N_NODES)],
        "age": rng.random(N_NODES),
        "bio": [f"I am number {node}" for node in range(N_NODES)],
    }
    edges, nodes = map(AttributeTable.from_columns, (of_edges, of_nodes))
    return with_attributes(graph, edges=edges, nodes=nodes)


def columns(graph, source=None, network=None):
    source = source or AttributeFeatures.fit(graph, None, 0)
    network = network or Network.of(graph, False, time_scales(graph))
    edges = np.arange(len(network.signs), dtype=np.uint32)
    table = source.given(network).columns(Queries.of_edges(network, edges))
    assert table.shape[1] == len(source.specs)
    return table


@pytest.mark.parametrize("undirected", [False, True])
def test_no_column_depends_on_the_edges_own_sign(undirected):
    before = columns(log(undirected=undirected))
    for edge in np.flatnonzero(SIGNS)[:5]:
        after = columns(
            log(np.where(np.arange(N_ROWS) == edge, -SIGNS, SIGNS), undirected=undirected)
        )
        assert np.array_equal(before[edge], after[edge])
        assert not np.array_equal(before, after)


def test_the_past_has_no_trace_of_later_signs_in_its_soft_labels():
    graph = log()
    source, network = AttributeFeatures.fit(graph, None, 0), Network.of(graph, False, np.ones(4))
    whole = columns(graph, source, network)
    past = columns(graph, source, network.hiding(graph.times > 0.5).keeping(graph.times < 1))
    at = [spec.name for spec in source.specs].index("reverse.attributes.soft_label")
    reverse = np.minimum(network.reverse, N_ROWS - 1)
    is_later = (network.reverse < N_ROWS) & (graph.times[reverse] > 0.5) & (SIGNS[reverse] != 0)
    agreements = [
        np.corrcoef(t[is_later, at], SIGNS[reverse][is_later])[0, 1] for t in (whole, past)
    ]
    assert agreements[0] > 0.7
    assert abs(agreements[1]) < 0.25


def test_the_columns_are_the_same_on_any_threads_and_vectors():
    expected = columns(log())
    for lanes in (1, 8):
        widest = _core.set_lanes(lanes)
        try:
            with threaded():
                assert np.array_equal(columns(log()), expected)
        finally:
            _core.set_lanes(widest)


def test_the_hashes_that_saved_models_rely_on_have_not_changed():
    texts = ["Don't TRUST this extraordinarily rude seller!", "他是骗子 😀", "очень хорошо", ""]
    cells = TextColumn.from_strings([*texts, " ".join(texts * 3)])
    hashes = _core.hash_texts(cells)
    numbers = np.array([-1.5, 0, np.nan, 2], np.float32)
    weights = (np.arange(4096 * 8) * 7919 % 2001 - 1000).astype(np.int16).reshape(-1, 8)
    inputs = (cells, False), (cells, True), (numbers, True), (hashes, hashes[::-1].copy())
    scores = np.concatenate([_core.score_attribute(cell, weights) for cell in inputs])
    assert hashlib.sha256(scores.astype("<f4").tobytes()).hexdigest()[:16] == "2f300bc432da6929"


@pytest.mark.parametrize("labels", [None, (SIGNS * np.arange(N_ROWS)).astype(np.float32)])
def test_the_state_restores_the_same_columns(labels):
    source = AttributeFeatures.fit(log(), labels, 0)
    restored = AttributeFeatures.from_state(source.state(), log())
    assert np.array_equal(columns(log(), restored), columns(log(), source))


@pytest.mark.parametrize(
    ("name", "damage"),
    [
        ("labels/models", lambda array: array + 8),
        ("edges_0/weights", lambda array: array[1:]),
        ("edges_0/used", lambda array: array[:0]),
        ("edges_2/scale/knots", lambda array: array[::-1]),
        ("nodes_1/scale/scores", lambda array: array * np.nan),
    ],
)
def test_a_damaged_state_is_refused(name, damage):
    state = AttributeFeatures.fit(log(), None, 0).state()
    damaged = State(state.values, {**state.arrays, name: damage(state.arrays[name])})
    with pytest.raises(ValueError, match=r"range|wrong|rise|finite"):
        AttributeFeatures.from_state(damaged, log())
