"""GraphML, GEXF, GML, Pajek and UCINET DL, as their specifications have them."""

import networkx as nx
import pytest

import trollsign as ts
from support import graph_of, quiet, read, rows_of

KEY = '<key id="s" for="edge" attr.name="sign" attr.type="int"/>'
VERTICES = '*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n'
ROWS = [("a", "b", 1), ("b", "c", -1)]
NODES = 'node [ id 1 label "a" ] node [ id 2 label "b" ] node [ id 3 label "c" ]'


def edge(source, target, sign, more=""):
    return f'<edge source="{source}" target="{target}" {more}><data key="s">{sign}</data></edge>'


EDGES = edge("a", "b", 1) + edge("b", "c", -1)


def graphml(body=EDGES, keys=KEY, default="directed"):
    return f'<graphml>{keys}\n<graph edgedefault="{default}">\n{body}</graph></graphml>'


def gexf(edges, attributes=""):
    return (
        '<gexf xmlns="http://gexf.net/1.3"><graph defaultedgetype="directed">'
        f"{attributes}<edges>{edges}</edges></graph></gexf>"
    )


SAME_GRAPH = {
    "default for all": graphml(
        '<edge source="a" target="b"/>' + edge("b", "c", -1),
        '<key id="s" attr.name="sign" attr.type="int"><default>1</default></key>',
    ),
    "deep": graphml('<node id="a"><graph>' * 5000 + EDGES + "</graph></node>" * 5000),
    "directed edges": graphml(
        edge("a", "b", 1, 'directed="true"') + edge("b", "c", -1, 'directed="1"'), KEY, "undirected"
    ),
    "foreign elements": graphml('<data key="s"><edge source="x" target="y"/></data>' + EDGES),
    "utf-16": ('<?xml version="1.0" encoding="UTF-16"?>' + graphml()).encode("utf-16"),
    "gephi": gexf('<edge source="a" target="b"/><edge source="b" target="c" weight="-1"/>'),
    "gexf default": gexf(
        '<edge source="a" target="b"/><edge source="b" target="c">'
        '<attvalues><attvalue for="0" value="false"/></attvalues></edge>',
        '<attributes class="edge"><attribute id="0" title="sign" type="boolean">'
        "<default>true</default></attribute></attributes>",
    ),
    "gml": f'Creator "x" graph [ directed 1 {NODES} # note\n edge [ source 1 target 2 sign 1 '
    "graphics [ weight 3 ] ] edge [ source 2 target 3 sign -1 ] ]",
    "arcs": VERTICES + "*Arcs\n1 2 c Blue\n2 3 -1 [1-4]\n*Edges\n",
    "pajek matrix": VERTICES + "*Matrix\n0 1 0\n0 0.0 -1\n0 0 0\n",
    "one relation": VERTICES + '*Arcs :2 "esteem"\n1 2 1\n2 3 -1\n',
    "project": "*Network x\n" + VERTICES + "*Arcs\n1 2\n2 3 -1\n*Vector v\n*Vertices 3\n1\n1\n2\n",
    "dl matrix": "dl n=3\nlabels:\na,b,c\ndata:\n0 1 0\n0 0 -1\n0 0 0",
    "dl embedded": "DL N = 3 labels embedded\ndata:\na b c\na 0 1 0\nb 0 0 -1\nc 0 0 0",
    "dl no diagonal": "dl n 3 diagonal absent labels: a b c data:\n1 0\n0 -1\n0 0",
    "dl list": "dl n=3, format=el1\nlabels:\na\nb\nc\ndata:\n1 2\n2 3 -1\n",
}


@pytest.mark.parametrize("name", SAME_GRAPH)
def test_each_form_gives_the_graph_without_a_note(name):
    assert rows_of(read(SAME_GRAPH[name])) == ROWS


RELATIONS = VERTICES + '*Arcslist :1 "helps"\n1 2\n*Arcs :2 "shuns"\n2 3 1\n'
TWO_NETWORKS = f"*Network x\n*Vertices 2\n*Arcs\n1 2\n*Network y\n{VERTICES}*Arcs\n1 2\n2 3 -1"
TWO_MATRICES = (
    "dl n=3 nm=2 labels: a b c matrix labels: x y data:" + " 0" * 10 + " 1 0 0 0 -1 0 0 0"
)
TWO_GRAPHS = graphml().replace("\n<graph ", '<graph id="x"/><graph id="y" ')


@pytest.mark.parametrize(
    ("text", "advice", "options"),
    [
        (RELATIONS, "'helps', 'shuns'", {"positive": "helps", "negative": "shuns"}),
        (TWO_NETWORKS, "part=", {"part": "y"}),
        (TWO_NETWORKS, "part=", {"part": 1}),
        (TWO_MATRICES, "part=", {"part": "y"}),
        (TWO_GRAPHS, "part=", {"part": "y"}),
    ],
)
def test_following_a_refusal_gives_the_graph(text, advice, options):
    with pytest.raises(ts.InputError, match=advice):
        read(text)
    assert rows_of(read(text, **options)) == ROWS


@pytest.mark.parametrize(
    ("text", "note", "rows"),
    [
        (graphml('<node id="z"/>' + EDGES), "1 node without", ROWS),
        (graphml(EDGES.replace('"a"', '"a" directed="false"')), "1 undirected edge", ROWS),
        (gexf('<edge source="a" target="b" start="2009"/>'), "are unknown", [("a", "b", 0)]),
        (VERTICES + "*Edgeslist\n2 1 3", "all signs are unknown", [("b", "a", 0), ("b", "c", 0)]),
        ("*Vertices 4000000000\n*Arcs\n2 1 -1", "3,999,999,998 nodes", [("2", "1", -1)]),
        ("*Vertices 2\n*Arcs\n1 3 -1", "'3', which .* not declare", [("1", "3", -1)]),
        (RELATIONS.replace("helps", "+").replace("shuns", "-")[:-1] + "5", "passed over", ROWS),
        ("dl n=2 format=lowerhalf data:\n0\n-1 0", "undirected", [(2, 1, -1)]),
        ("dl n=3 format=nodelist1 data:\n1 3 2", "unknown", [(1, 3, 0), (1, 2, 0)]),
        ("dl n=2 data:\n0 -1\n-1 0", "symmetric", [(1, 2, -1), (2, 1, -1)]),
    ],
)
def test_what_is_assumed_is_noted(text, note, rows):
    with pytest.warns(ts.TrollsignWarning, match=note):
        assert rows_of(read(text)) == rows


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('<!DOCTYPE a [<!ENTITY x "y">]>' + graphml(), "entities"),
        (graphml()[:-5], "line 3: .*cut short"),
        (graphml(edge("a", "b", 1) + "\n" + edge("b", "c", "maybe")), "line 4: .*maybe"),
        (graphml("<hyperedge/>"), "line 3: a <hyperedge>"),
        (graphml(keys=""), "line 3: no <key>"),
        (f"graph [ {NODES}\nedge [ source 1 target 9 ] ]", "line 2: no node"),
        ("graph [ " + "x [ " * 5000, "never closes"),
        (VERTICES + "*Arcs\n1\n", "line 6: .*one end"),
        ("*Vertices 4000000000\n*Matrix\n0 1", "line 2: the matrix has 2 cells"),
        ("dl n=4000000000 data:\n0 1", "2 entries"),
        ("dl n=2 format=edgelist1 data:\na b 1", "line 2: .*labels embedded"),
        ("dl nr=1 nc=2 data:\n1 -1", "bipartite=True"),
    ],
)
def test_a_bad_file_gives_place_and_cause(text, cause):
    with pytest.raises(ts.InputError, match=cause):
        read(text)


def test_names_come_from_the_attribute_that_the_note_points_to():
    nodes = "".join(f'<node id="{n}"><data key="n">{n.upper()}</data></node>' for n in "abc")
    text = graphml(nodes + EDGES, KEY + '<key id="n" for="node" attr.name="name"/>')
    with pytest.warns(ts.TrollsignWarning, match='names="name"'):
        assert rows_of(read(text)) == ROWS
    assert rows_of(read(text, names="name")) == [("A", "B", 1), ("B", "C", -1)]
    with pytest.raises(ts.InputError, match="no attribute 'nick'"):
        read(text, names="nick")
    with pytest.raises(ts.InputError, match="same for two"):
        read(text.replace(">B<", ">A<"), names="name")


def test_gml_without_a_direction_can_keep_its_arcs():
    text = f"graph [ {NODES} edge [ source 3 target 1 sign 1 ] edge [ source 1 target 3 sign -1 ] ]"
    with quiet():
        assert read(text).n_edges == 1
        assert rows_of(read(text, undirected=False)) == [("c", "a", 1), ("a", "c", -1)]


@pytest.mark.parametrize(
    "text",
    [
        '*Vertices 3 1\n1 "a"\n2 "a"\n3 "b"\n*Edges\n1 2 1\n3 1 -1',
        '*Vertices 3 1\n1 "a"\n2 "a"\n3 "b"\n*Matrix\n1 -1',
        "dl nr=1 nc=2 row labels: a column labels: a b data: 1 -1",
        "dl nr=1 nc=2 format=edgelist2 labels embedded data:\na a 1\na b -1",
    ],
)
def test_two_modes_may_share_a_name(text):
    graph = read(text, bipartite=True)
    assert (graph.n_nodes, rows_of(graph)) == (3, [("a", "a", 1), ("a", "b", -1)])


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gml, nx.write_gexf])
def test_weights_survive_a_trip_through_networkx(here, write):
    write(graph_of([("a", "b", 2.5), ("b", "c", -4)]).to_networkx(), "g")
    graph = ts.read_edges("g")
    assert (rows_of(graph), graph.weights.tolist()) == (ROWS, [2.5, 4])


def test_published_files_have_their_names(formats):
    with quiet():
        assert "Gaveve" in ts.read_edges(formats / "tribes.net").nodes
        assert "Bosco" in ts.read_edges(formats / "sampson.graphml", names="id").nodes
