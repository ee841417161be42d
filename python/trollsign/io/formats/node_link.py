"""The JSON of networkx, d3, Cytoscape, graphology and the JSON Graph Format."""

import json
from typing import Any

from trollsign.io.formats.format import malformed
from trollsign.io.formats.network import Network
from trollsign.io.formats.records import Record, part_at

#: The keys under which libraries keep the attributes of a node or an edge.
_WRAPPERS = ("data", "attributes", "metadata", "properties")


def _flat(item: Any) -> Record:
    if not isinstance(item, dict):
        return {"id": item}
    for wrapper in _WRAPPERS:
        if isinstance(item.get(wrapper), dict):
            outer = {key: value for key, value in item.items() if key != wrapper}
            return {**item[wrapper], **outer}
    return dict(item)


def _id(value: Any) -> Any:
    # d3 puts the nodes themselves into its links, and networkx writes a tuple as a list.
    if isinstance(value, dict):
        value = value.get("id", value.get("index"))
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) else value


def _from_elements(elements: list[Any]) -> Record:
    """Cytoscape may list nodes and edges together."""
    return {
        "nodes": [item for item in elements if "source" not in _flat(item)],
        "edges": [item for item in elements if "source" in _flat(item)],
    }


def _from_adjacency(nodes: list[Any], adjacency: list[Any]) -> list[Record]:
    """networkx's `adjacency_data` has a list of targets for each node."""
    if len(nodes) != len(adjacency) or not all(isinstance(row, list) for row in adjacency):
        raise malformed("'adjacency' must hold a list of targets for each of the 'nodes'")
    links = []
    for node, row in zip(nodes, adjacency, strict=True):
        for link in map(_flat, row):
            target = link.pop("id", None)
            links.append(link | {"source": _flat(node).get("id"), "target": target})
    return links


def _graph_in(document: Any, part: str | int | None) -> Any:
    if isinstance(document, list):
        first = document[0] if document and isinstance(document[0], dict) else {}
        is_element = isinstance(first.get("data"), dict) and (len(first) == 1 or "group" in first)
        return _from_elements(document) if is_element else None
    if not isinstance(document, dict):
        return None
    graphs = document.get("graphs")
    if isinstance(graphs, list) and all(isinstance(graph, dict) for graph in graphs):
        names = [str(graph.get("id", graph.get("label", ""))) for graph in graphs]
        return graphs[part_at(names, part, "graphs")]
    if part not in (None, 0, "0"):
        return None
    if isinstance(elements := document.get("elements"), list):
        return document | _from_elements(elements)
    if isinstance(elements, dict):
        return document | elements
    nodes, adjacency = document.get("nodes"), document.get("adjacency")
    if isinstance(nodes, list) and isinstance(adjacency, list):
        return {"links": _from_adjacency(nodes, adjacency)} | document
    inner = document.get("graph")
    return inner if isinstance(inner, dict) and "edges" in inner else document


def _add_nodes(network: Network, nodes: Any) -> None:
    if isinstance(nodes, dict):
        nodes = [_flat(values) | {"id": node} for node, values in nodes.items()]
    nodes = [_flat(node) for node in nodes] if isinstance(nodes, list) else []
    key = next((key for key in ("id", "key") if all(key in node for node in nodes)), None)
    ids = [_id(node.get(key or "name")) for node in nodes]
    ends = {*network.sources, *network.targets}
    are_positions = all(type(end) is int and 0 <= end < len(nodes) for end in ends)
    if are_positions and not ends <= set(ids):
        network.nodes = dict(enumerate(nodes))
        network.label = key or "name"
    else:
        network.nodes = {
            node: values for node, values in zip(ids, nodes, strict=True) if node is not None
        }


def network_in(document: Any, part: str | int | None) -> Network | None:
    """The graph, if `document` is of this kind."""
    graph = _graph_in(document, part)
    links = graph.get("links", graph.get("edges")) if isinstance(graph, dict) else None
    if not isinstance(links, list) or not links or not isinstance(links[0], dict):
        return None
    keys = ("source", "target") if "source" in _flat(links[0]) else ("from", "to")
    if keys[0] not in _flat(links[0]):
        return None
    settings = graph["options"] if isinstance(graph.get("options"), dict) else {}
    directed = graph.get("directed", settings.get("type") != "undirected")
    network = Network()
    for record, link in enumerate(map(_flat, links), 1):
        ends = [_id(link.pop(key, None)) for key in keys]
        if None in ends:
            raise malformed(f"record {record}: the link lacks its {keys[0]!r} or {keys[1]!r}")
        link.pop("key", None)
        is_arc = link.pop("directed", directed) and not link.pop("undirected", False)
        network.add_edge(ends, link, bool(is_arc), 0)
    # JSON's parser does not tell lines, so errors count records.
    network.lines.clear()
    _add_nodes(network, graph.get("nodes"))
    return network
