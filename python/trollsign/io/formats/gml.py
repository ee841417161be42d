"""GML: nested lists of keys and values."""

import re
from collections.abc import Iterator
from html.entities import name2codepoint
from typing import IO, Any, NamedTuple

from trollsign.io._options import ReadOptions
from trollsign.io.formats.format import malformed
from trollsign.io.formats.network import Network, network_source
from trollsign.io.formats.records import Record, part_at, text_of
from trollsign.schema._columns import ColumnSource

_TOKEN = re.compile(r'"[^"]*"|[^\s\[\]"#]+|#[^\r\n]*|[\[\]"\n]')
_ENTITY = re.compile(r"&(?:#([0-9]{1,7})|#[xX]([0-9a-fA-F]{1,6})|(\w+));")
_NUMBER = re.compile(r"[+-]?(?:(\d{1,4000})|(?:\d++\.?\d*+|\.\d++)(?:[eE][+-]?\d+)?|(?i:nan|inf))")
_NAMED = {**name2codepoint, "apos": ord("'")}


class _List(NamedTuple):
    key: str
    line: int
    values: Record
    lists: list["_List"]


def _character(entity: re.Match[str]) -> str:
    decimal, hexadecimal, name = entity.groups()
    code = _NAMED.get(name, -1) if name else int(decimal or hexadecimal, 10 if decimal else 16)
    return chr(code) if 0 <= code < 0xD800 or 0xE000 <= code < 0x110000 else entity[0]


def _value(token: str) -> Any:
    if token[0] == '"':
        return _ENTITY.sub(_character, token[1:-1])
    if number := _NUMBER.fullmatch(token):
        return int(token) if number[1] else float(token)
    return token


def _tokens(text: str) -> Iterator[tuple[int, str]]:
    line = 1
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token == '"':
            raise malformed("a quote opens and never closes; close it", line)
        if token[0] not in "\n#":
            yield line, token
        line += token.count("\n")


def _graphs(text: str) -> list[_List]:
    around = [_List("", 1, {}, [])]
    tokens = _tokens(text)
    for line, key in tokens:
        if key == "]" and len(around) > 1:
            around.pop()
            continue
        _, token = next(tokens, (line, "]"))
        if not (key[0].isalpha() or key[0] == "_") or token == "]":
            raise malformed(
                f"expected a GML key and its value, and found {key[:40]!r}. "
                "Put text with spaces in double quotes.",
                line,
            )
        if token == "[":
            inner = _List(key, line, {}, [])
            # Lists within a node or an edge only say how to draw it.
            if len(around) <= 2:
                around[-1].lists.append(inner)
            around.append(inner)
        else:
            is_name = key in ("label", "name") and type(_value(token)) is float
            around[-1].values[key] = token if is_name else _value(token)
    if len(around) > 1:
        raise malformed(
            f"the list {around[-1].key[:40]!r} never closes, "
            "so the file is cut short or lacks a ']'",
            around[-1].line,
        )
    return [item for item in around[0].lists if item.key == "graph"]


def _taken(item: _List, key: str) -> Any:
    if key not in item.values:
        raise malformed(f"the {item.key} has no {key!r}; add it", item.line)
    return item.values.pop(key)


def _network(graph: _List) -> Network:
    network = Network(label="label")
    for item in graph.lists:
        if item.key == "node":
            if (node := _taken(item, "id")) in network.nodes:
                raise malformed(f"two nodes have the id {node!r}; change one", item.line)
            network.nodes[node] = item.values
    directed = graph.values.get("directed", 0) not in (0, "0", "false")
    for item in graph.lists:
        if item.key == "edge":
            ends = _taken(item, "source"), _taken(item, "target")
            for end in ends:
                if end not in network.nodes:
                    raise malformed(f"no node has the id {end!r}; add one", item.line)
            if graph.values.get("multigraph"):
                item.values.pop("key", None)
            network.add_edge(ends, item.values, directed, item.line)
    return network


def read_gml(file: IO[bytes], options: ReadOptions) -> ColumnSource:
    notes: list[str] = []
    graphs = _graphs(text_of(file, options.encoding, notes))
    names = [str(graph.values.get("name", graph.values.get("label", ""))) for graph in graphs]
    network = _network(graphs[part_at(names, options.part, "graphs")])
    return network_source(network, options, notes)
