"""GraphML. Nested graphs are read as one, and graphs side by side are parts."""

from typing import IO, NamedTuple

from trollsign.io._options import ReadOptions
from trollsign.io.formats.network import Network, network_source
from trollsign.io.formats.records import Record, part_at
from trollsign.io.formats.xml_walk import XmlWalk, typed
from trollsign.schema._columns import ColumnSource


class _Key(NamedTuple):
    #: `None` for the drawings of yEd.
    name: str | None
    kind: str | None
    domain: str


class _GraphML(XmlWalk):
    def __init__(self) -> None:
        super().__init__("GraphML")
        self.networks: list[Network] = []
        self._keys: dict[str, _Key] = {}
        self._defaults: dict[str, Record] = {"node": {}, "edge": {}}
        self._key = _Key(None, None, "")
        #: For each open graph, whether its edges are directed; for each node or edge, its values.
        self._directed: list[bool] = []
        self._owners: list[Record] = []
        #: Elements within <data> are the application's, whatever they are called.
        self._depth_in_data = 0

    def opened(self, name: str, attributes: dict[str, str]) -> None:
        if self._depth_in_data:
            self._depth_in_data += 1
        elif name == "data":
            self._depth_in_data = 1
            self._key = self._declared(self.required(name, attributes, "key"))
        elif name == "key":
            self._open_key(attributes)
        elif name == "graph":
            self._open_graph(attributes)
        elif name in ("node", "edge") and not self._directed:
            raise self.error(f"the <{name}> stands outside any <graph>; move it into one")
        elif name == "node":
            node = self.required(name, attributes, "id")
            self._owners.append(self.networks[-1].nodes.setdefault(node, {}))
        elif name == "edge":
            ends = [self.required(name, attributes, end) for end in ("source", "target")]
            directed = typed(attributes.get("directed", str(self._directed[-1])), "boolean")
            self._owners.append({})
            self.networks[-1].add_edge(ends, self._owners[-1], bool(directed), self.line)
        elif name == "hyperedge":
            raise self.error("a <hyperedge> has no source and target; write it as <edge> elements")

    def closed(self, name: str, text: str) -> None:
        if self._depth_in_data:
            self._depth_in_data -= 1
            self._close_data(name, text)
        elif name == "default" and self._key.name is not None:
            for domain, defaults in self._defaults.items():
                if self._key.domain in (domain, "all"):
                    defaults[self._key.name] = typed(text, self._key.kind)
        elif name == "graph":
            self._directed.pop()
        elif name == "edge":
            self._owners.pop()
        elif name == "node":
            values = self._owners.pop()
            for key in ("bipartite", "type"):
                if key in self._defaults["node"]:
                    values.setdefault(key, self._defaults["node"][key])

    def _declared(self, key: str) -> _Key:
        if key not in self._keys:
            raise self.error(f"no <key> declares {key!r}; add one before the <graph>")
        return self._keys[key]

    def _open_key(self, attributes: dict[str, str]) -> None:
        key = self.required("key", attributes, "id")
        name = None if "yfiles.type" in attributes else attributes.get("attr.name", key)
        self._key = _Key(name, attributes.get("attr.type"), attributes.get("for", "all"))
        self._keys[key] = self._key

    def _open_graph(self, attributes: dict[str, str]) -> None:
        if not self._directed:
            self.networks.append(Network(attributes.get("id", ""), defaults=self._defaults["edge"]))
        inherited = "directed" if self._directed and self._directed[-1] else "undirected"
        self._directed.append(attributes.get("edgedefault", inherited) == "directed")

    def _close_data(self, name: str, text: str) -> None:
        if self._depth_in_data:
            if name in ("NodeLabel", "EdgeLabel") and self._owners and text.strip():
                self._owners[-1].setdefault("label", text.strip())
        elif self.path[-1] in ("node", "edge") and self._key.name is not None:
            self._owners[-1][self._key.name] = typed(text, self._key.kind)


def read_graphml(file: IO[bytes], options: ReadOptions) -> ColumnSource:
    document = _GraphML()
    notes: list[str] = []
    document.walk(file, options.encoding, notes)
    at = part_at([network.name for network in document.networks], options.part, "graphs")
    return network_source(document.networks[at], options, notes)
