"""GEXF, the format of Gephi, in any version."""

from typing import IO

from trollsign._base.notes import counted
from trollsign.io._options import ReadOptions
from trollsign.io.formats.network import TIMES, Network, network_source
from trollsign.io.formats.records import Record, part_at
from trollsign.io.formats.xml_walk import XmlWalk, typed
from trollsign.schema._columns import ColumnSource
from trollsign.schema._notes import Note

_EDGE_FIELDS = ("label", "kind", *TIMES)


class _Gexf(XmlWalk):
    def __init__(self) -> None:
        super().__init__("GEXF")
        self.networks: list[Network] = []
        #: How many values were replaced by a later one of the same edge.
        self.replaced = 0
        self._edge_type = "undirected"
        #: The title and the type of each attribute, by its class and its id.
        self._declared = {("edge", "weight"): ("weight", "double")}
        self._class = "node"
        self._attribute = ("", "")
        self._owners: list[tuple[str, Record]] = []
        self._given: set[str] = set()

    def opened(self, name: str, attributes: dict[str, str]) -> None:
        if name == "graph":
            self.networks.append(Network())
            self._edge_type = attributes.get("defaultedgetype", "undirected")
        elif name in ("node", "edge", "attribute") and not self.networks:
            raise self.error(f"the <{name}> stands outside any <graph>; move it into one")
        elif name == "attributes":
            self._class = attributes.get("class", "node")
        elif name == "attribute":
            key = self.required(name, attributes, "id")
            self._attribute = (attributes.get("title", key), attributes.get("type", "string"))
            if self._attribute[0].lower() == "weight":
                self._attribute = ("weight", self._attribute[1])
            self._declared[self._class, key] = self._attribute
        elif name == "node":
            values = {"label": attributes["label"]} if "label" in attributes else {}
            self.networks[-1].nodes[self.required(name, attributes, "id")] = values
            self._owners.append((name, values))
        elif name == "edge":
            self._open_edge(attributes)
        elif name == "attvalue" and self._owners:
            self._set_value(attributes)
        elif name in ("spell", "slice") and self._owners:
            for key in TIMES:
                if key in attributes:
                    self._owners[-1][1].setdefault(key, attributes[key])

    def closed(self, name: str, text: str) -> None:
        if name in ("node", "edge"):
            self._owners.pop()
        elif name == "default" and self.path[-1] == "attribute" and self._class == "edge":
            title, kind = self._attribute
            self.networks[-1].defaults[title] = typed(text, kind)

    def _open_edge(self, attributes: dict[str, str]) -> None:
        ends = [self.required("edge", attributes, end) for end in ("source", "target")]
        values: Record = {key: attributes[key] for key in _EDGE_FIELDS if attributes.get(key)}
        if "weight" in attributes:
            values["weight"] = typed(attributes["weight"], "double")
        kind = attributes.get("type", self._edge_type)
        both_ways = kind == "mutual" and self._edge_type == "directed"
        self.networks[-1].add_edge(ends, values, both_ways or kind == "directed", self.line)
        if both_ways:
            self.networks[-1].add_edge(ends[::-1], values, True, self.line)
        self._owners.append(("edge", values))
        self._given.clear()

    def _set_value(self, attributes: dict[str, str]) -> None:
        owner, values = self._owners[-1]
        # Version 1.0 says `id` where later ones say `for`.
        key = attributes.get("for", attributes.get("id", ""))
        if (owner, key) not in self._declared:
            raise self.error(f"no <attribute> declares {key!r}; add one before the {owner}s")
        title, kind = self._declared[owner, key]
        if title != "networkx_key":
            values[title] = typed(self.required("attvalue", attributes, "value"), kind)
        if owner == "edge":
            self.replaced += title in self._given
            self._given.add(title)


def read_gexf(file: IO[bytes], options: ReadOptions) -> ColumnSource:
    document = _Gexf()
    notes: list[str] = []
    document.walk(file, options.encoding, notes)
    network = document.networks[part_at([""] * len(document.networks), options.part, "graphs")]
    network.weigh_the_rest_one()
    if document.replaced:
        notes.append(
            Note(
                "where an edge's attribute changes over time, the last value stands "
                f"({counted(document.replaced, 'earlier value')} passed over).",
                "changing_attribute",
            )
        )
    return network_source(network, options, notes)
