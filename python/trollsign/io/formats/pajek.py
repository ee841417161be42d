"""Pajek networks (.net) and projects (.paj)."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO, NamedTuple

from trollsign.io._options import ReadOptions
from trollsign.io.formats.cells import cell_value, is_count
from trollsign.io.formats.format import malformed
from trollsign.io.formats.network import Network, network_source
from trollsign.io.formats.records import Record, part_at, text_of
from trollsign.schema._column_names import listed
from trollsign.schema._columns import ColumnSource
from trollsign.schema._notes import Note

_WORD = re.compile(r'"[^"]*"|\[[^\]\[]*\]|\S+')
_RELATION = re.compile(r':\s*(\d+)\s*(?:"([^"]*)"|(\S*))')
_LINKS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")
_OTHER_OBJECTS = ("partition", "vector", "permutation", "cluster", "hierarchy")
#: The words that say how to draw a line, each followed by a value.
_DRAWING = re.compile(r"(?i)[wcpsal]|ap|l[prca]|lphi|fos|font|[hak][12]")


class _Section(NamedTuple):
    keyword: str
    heading: str
    line: int
    rows: list[tuple[int, str]]


@dataclass
class _Part:
    name: str
    sections: list[_Section] = field(default_factory=list)


def _sections(text: str) -> list[_Section]:
    sections: list[_Section] = []
    for line, row in enumerate(map(str.strip, re.split(r"\r\n?|\n", text)), 1):
        if heading := re.match(r"\*\s*([A-Za-z]*)(.*)", row):
            sections.append(_Section(heading[1].lower(), heading[2].strip(), line, []))
        elif row and not row.startswith("%"):
            if not sections:
                raise malformed("expected *Vertices or *Network; put % before it", line)
            sections[-1].rows.append((line, row))
    return sections


def _parts(sections: list[_Section]) -> list[_Part]:
    parts: list[_Part] = []
    previous = ""
    for section in sections:
        keyword = section.keyword
        if keyword == "network":
            parts.append(_Part(section.heading.strip('"')))
        elif keyword in _LINKS or (keyword == "vertices" and previous not in _OTHER_OBJECTS):
            if not parts or (keyword == "vertices" and parts[-1].sections):
                parts.append(_Part(""))
            parts[-1].sections.append(section)
        elif keyword not in (*_OTHER_OBJECTS, "vertices", "description"):
            raise malformed(
                f"the Pajek section {keyword!r} is not supported; "
                "use *Arcs, *Edges, *Arcslist, *Edgeslist or *Matrix",
                section.line,
            )
        previous = keyword
    return parts


def _unquoted(word: str) -> str:
    return word[1:-1] if len(word) > 1 and word[0] == word[-1] == '"' else word


def _vertex(word: str, line: int) -> str:
    if not is_count(word):
        raise malformed(
            f"expected the number of a vertex, and found {word[:40]!r}. "
            "Pajek numbers its vertices from 1, and a sign follows the two ends of a link.",
            line,
        )
    return str(int(word))


def _link_values(words: list[str]) -> Record:
    """The weight, the label and the first moment, from what follows the ends of a link."""
    values: Record = {}
    if words and not _DRAWING.fullmatch(words[0]) and not words[0].startswith("["):
        values["weight"] = cell_value(_unquoted(words[0]))
    for at, word in enumerate(words):
        if moment := re.match(r"\[\s*(\d{1,18})", word):
            values["time"] = int(moment[1])
        elif word == "l" and at + 1 < len(words):
            values["l"] = _unquoted(words[at + 1])
    return values


class _Pajek:
    def __init__(self, part: _Part) -> None:
        self.network = Network(label="label")
        #: The number of vertices in the first of two modes, or 0.
        self.first_mode = 0
        self._relations: dict[str, str] = {}
        for section in part.sections:
            if section.keyword == "vertices":
                self._read_vertices(section)
            else:
                self._read_links(section)
        for values in self.network.attributes:
            if "relation" in values:
                values["relation"] = self._relations.get(values["relation"], values["relation"])
        self.network.weigh_the_rest_one()

    def _read_vertices(self, section: _Section) -> None:
        sizes = [int(word) for word in section.heading.split()[:2] if is_count(word)]
        self.network.size, self.first_mode = [*sizes, 0, 0][:2]
        if self.first_mode >= self.network.size:
            self.first_mode = 0
        for line, row in section.rows:
            number, *rest = _WORD.findall(row)
            label = {"label": _unquoted(rest[0])} if rest else {}
            self.network.nodes[_vertex(number, line)] = label

    def _read_links(self, section: _Section) -> None:
        shared = {}
        if relation := _RELATION.match(section.heading):
            shared["relation"] = relation[1]
            if name := relation[2] or relation[3]:
                self._relations[relation[1]] = name
        links = self._cells(section) if section.keyword == "matrix" else self._links(section)
        directed = not section.keyword.startswith("edges")
        for line, source, target, values in links:
            self.network.add_edge((source, target), shared | values, directed, line)

    def _links(self, section: _Section) -> Iterator[tuple[int, str, str, Record]]:
        for line, row in section.rows:
            relation = {}
            if prefix := re.match(r"(\d+)\s*:", row):
                relation, row = {"relation": prefix[1]}, row[prefix.end() :]
            source, *rest = _WORD.findall(row) or [""]
            source = _vertex(source, line)
            if section.keyword.endswith("list"):
                for target in rest:
                    yield line, source, _vertex(target, line), relation
            elif rest:
                yield line, source, _vertex(rest[0], line), relation | _link_values(rest[1:])
            else:
                raise malformed("the link has only one end; add the other", line)

    def _cells(self, section: _Section) -> Iterator[tuple[int, str, str, Record]]:
        self.network.is_matrix = True
        height = self.first_mode or self.network.size
        width = self.network.size - self.first_mode
        found = sum(len(row.split()) for _, row in section.rows)
        if found != height * width:
            raise malformed(
                f"the matrix has {found:,} cells, but *Vertices calls for "
                f"{height:,} by {width:,}. Mend the one or the other.",
                section.line,
            )
        words = ((line, word) for line, row in section.rows for word in row.split())
        for at, (line, word) in enumerate(words):
            if word != "0" and (weight := cell_value(word)) != 0:
                row, column = divmod(at, width)
                yield line, str(row + 1), str(self.first_mode + column + 1), {"weight": weight}


def _mark_modes(network: Network, first_mode: int) -> None:
    for node in {*network.nodes, *network.sources, *network.targets}:
        network.nodes.setdefault(node, {})["bipartite"] = int(int(node) > first_mode)
    # A link between the modes leaves the first, whichever way it is written.
    network.n_undirected = len(network.sources)


def _strays(network: Network) -> list[int]:
    unlisted = {*network.sources, *network.targets} - set(network.nodes)
    return sorted(number for number in map(int, unlisted) if not 1 <= number <= network.size)


def read_pajek(file: IO[bytes], options: ReadOptions) -> ColumnSource:
    notes: list[str] = []
    parts = _parts(_sections(text_of(file, options.encoding, notes)))
    pajek = _Pajek(parts[part_at([part.name for part in parts], options.part, "networks")])
    network = pajek.network
    if pajek.first_mode and options.bipartite:
        _mark_modes(network, pajek.first_mode)
    elif pajek.first_mode:
        notes.append(
            Note(
                "the network has two modes; `bipartite=True` keeps them apart.",
                "two_kinds_of_node",
                "bipartite",
            )
        )
    if network.size and (strays := _strays(network)):
        notes.append(
            Note(
                f"links use the vertices {listed(strays)}, which *Vertices does not declare.",
                "undeclared_nodes",
            )
        )
    relations = [values["relation"] for values in network.attributes if "relation" in values]
    relations = list(dict.fromkeys(relations))
    if len(relations) > 1 and options.wanted.sign is None:
        weights = [values.get("weight") for values in network.attributes]
        if any(isinstance(weight, float) and weight < 0 for weight in weights):
            notes.append(
                Note(
                    f"the relations {listed(relations)} were read as one, with their values as "
                    'signs. If their names are the signs, pass `sign="relation"`.',
                    "merged_relations",
                    "sign",
                )
            )
        else:
            return _signed_by_relation(network, options, relations, notes)
    elif len(relations) == 1 and options.wanted.sign is None:
        # The number of a lone relation must not pass for a sign.
        for values in network.attributes:
            values.pop("relation", None)
    return network_source(network, options, notes)


def _signed_by_relation(
    network: Network, options: ReadOptions, relations: list[str], notes: list[str]
) -> ColumnSource:
    """Read a network whose signs are the names of its relations."""
    for values in network.attributes:
        if values.get("relation", "").isdigit():
            values["relation"] = f":{values['relation']}"
    if any(values.get("weight", 1) != 1 for values in network.attributes):
        notes.append(
            Note(
                "the relations are the signs, so the links' values were passed over.",
                "signed_by_relation",
                "sign",
            )
        )
    names = listed(f":{name}" if name.isdigit() else name for name in relations)
    wanted = options.wanted._replace(sign="relation")
    advice = (
        f"The signs are the relations {names}: give each to `positive=`, `negative=` or "
        '`unknown=`, or pass `sign="weight"` for the values.'
    )
    return network_source(network, options._replace(wanted=wanted), notes)._replace(advice=advice)
