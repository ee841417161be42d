"""One random graph, written in each format, reads back with its order, weights and blanks."""

import io
import json
from xml.sax.saxutils import quoteattr

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import io as scipy_io
from scipy import sparse

from support import graph_of, quiet, read, rows_of

NAMES = ["007", "7", "a b", "é&amp;<", "*Arcs", "%x", "#[1]", "data:", "NA", "a,b", "'", "猫"]
RATINGS = st.sampled_from([1.0, -1.0, 2.5, -0.125, 1e-7, None])
PAIRS = st.permutations(range(len(NAMES))).map(lambda order: tuple(order[:2]))
EDGES = st.dictionaries(PAIRS, RATINGS, min_size=1, max_size=12).map(
    lambda edges: [(*pair, rating) for pair, rating in edges.items()]
)


def spelled(rating):
    return "NaN" if rating is None else repr(rating)


def graphml(edges):
    body = "".join(
        f"<edge source={quoteattr(NAMES[a])} target={quoteattr(NAMES[b])}>"
        + ("" if rating is None else f'<data key="w">{rating}</data>')
        + "</edge>"
        for a, b, rating in edges
    )
    key = '<key id="w" for="edge" attr.name="weight" attr.type="double"/>'
    return f'<graphml>{key}<graph edgedefault="directed">{body}</graph></graphml>'


def gexf(edges):
    body = "".join(
        f"<edge source={quoteattr(NAMES[a])} target={quoteattr(NAMES[b])} "
        f'weight="{spelled(rating)}"/>'
        for a, b, rating in edges
    )
    return f'<gexf><graph defaultedgetype="directed"><edges>{body}</edges></graph></gexf>'


def gml(edges):
    escaped = [name.replace("&", "&amp;").encode("ascii", "xmlcharrefreplace") for name in NAMES]
    nodes = [f'node [ id {at} label "{name.decode()}" ]' for at, name in enumerate(escaped)]
    links = [f"edge [ source {a} target {b} weight {spelled(w)} ]" for a, b, w in edges]
    return "\n".join(["graph [ directed 1", *nodes, *links, "]"])


def numbered(edges):
    return [f"{a + 1} {b + 1} {spelled(rating)}" for a, b, rating in edges]


def pajek(edges):
    vertices = [f'{at} "{name}"' for at, name in enumerate(NAMES, 1)]
    return "\r\n".join([f"*Vertices {len(NAMES)}", *vertices, "*Arcs", *numbered(edges)])


def dl(edges):
    labels = ",".join(f'"{name}"' for name in NAMES)
    header = f"dl n={len(NAMES)} format=edgelist1 labels: {labels} data:"
    return "\n".join([header, *numbered(edges)])


def records(edges):
    return [{"source": NAMES[a], "target": NAMES[b], "weight": w} for a, b, w in edges]


def json_array(edges):
    return json.dumps(records(edges), indent=1)


def json_lines(edges):
    return "\n".join(map(json.dumps, records(edges)))


def node_link(edges):
    links = [{"source": a, "target": b, "weight": rating} for a, b, rating in edges]
    return json.dumps({"nodes": [{"name": name} for name in NAMES], "links": links})


def rfa(edges):
    return "\n".join(f"SRC:{NAMES[a]}\nTGT:{NAMES[b]}\nVOT:{w or ''}\n" for a, b, w in edges)


def content(graph):
    return rows_of(graph), None if graph.weights is None else graph.weights.tolist()


@pytest.mark.parametrize(
    "write", [graphml, gexf, gml, pajek, dl, json_array, json_lines, node_link, rfa]
)
@settings(max_examples=25, derandomize=True, deadline=None)
@given(edges=EDGES)
def test_a_file_with_names_gives_the_graph_back(write, edges):
    expected = graph_of([(NAMES[a], NAMES[b], rating) for a, b, rating in edges])
    with quiet():
        assert content(read(write(edges), midpoint=0)) == content(expected)


MATRIX_WRITERS = {
    "npy": (0, np.save),
    "npz": (0, lambda file, matrix: sparse.save_npz(file, sparse.csr_array(matrix))),
    "dense mat": (1, lambda file, matrix: scipy_io.savemat(file, {"A": matrix})),
    "sparse mat": (1, lambda file, matrix: scipy_io.savemat(file, {"A": sparse.csc_array(matrix)})),
    "mtx array": (1, lambda file, matrix: scipy_io.mmwrite(file, matrix, symmetry="general")),
}


@pytest.mark.parametrize("name", MATRIX_WRITERS)
@settings(max_examples=25, derandomize=True, deadline=None)
@given(edges=EDGES)
def test_a_matrix_gives_the_graph_back(name, edges):
    first, write = MATRIX_WRITERS[name]
    matrix = np.zeros((len(NAMES), len(NAMES)))
    for a, b, rating in edges:
        matrix[a, b] = np.nan if rating is None else rating
    write(file := io.BytesIO(), matrix)
    # MATLAB keeps a sparse matrix column by column.
    edges = sorted(edges, key=lambda edge: edge[1::-1] if name == "sparse mat" else edge[:2])
    expected = graph_of([(a + first, b + first, rating) for a, b, rating in edges])
    with quiet():
        assert content(read(file.getvalue(), midpoint=0)) == content(expected)
