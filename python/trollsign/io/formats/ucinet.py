"""UCINET's DL language: a header of phrases, then one matrix or several, in full or as lists."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import IO, Any, TypeAlias

from trollsign.exceptions import InputError
from trollsign.io._options import ReadOptions
from trollsign.io.formats.cells import cell_value, is_count
from trollsign.io.formats.format import malformed
from trollsign.io.formats.network import Network, network_source
from trollsign.io.formats.records import MAX_FIELDS, Record, part_at, text_of
from trollsign.schema._columns import ColumnSource

_WORD = re.compile(r'"([^"\n]*)"|([^\s,]+)')
_PHRASE = re.compile(
    r"""(?ix) (?P<size>n[rcm]?) (?:\s*+=\s*+|\s++(?=\d)) (?P<count>[0-9]{1,18})\b
    | (?P<setting>format|diagonal) (?:\s*+=\s*+|\s++) (?P<choice>\w+)
    | (?:(?P<axis>row|col|column|matrix|level)\s++)? labels?
      (?:\s*+(?P<embedded>embedded)\s*+:?|\s*+:)
    | (?P<all_embedded>embedded\b:?)
    | (?P<data>data\s*+:)
    | "(?P<quoted>[^"\n]*)" | (?P<word>[^\s,]+)"""
)
_SHORT = {"fm": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf", "edgelist": "edgelist1"}
_SHORT |= {"el1": "edgelist1", "el2": "edgelist2", "nl1": "nodelist1", "nl2": "nodelist2"}
_MATRICES = ("fullmatrix", "upperhalf", "lowerhalf")
_LISTS = ("edgelist1", "edgelist2", "nodelist1", "nodelist2")
_AXES = {"": ("row", "col"), "row": ("row",), "col": ("col",), "column": ("col",)}
#: UCINET stores a missing value as a number above this.
_MISSING = 1e37

_Rows: TypeAlias = list[tuple[int, list[str]]]
_Links: TypeAlias = Iterator[tuple[int, Any, Any, Record]]


@dataclass
class _Header:
    sizes: dict[str, int] = field(default_factory=dict)
    format: str = "fullmatrix"
    diagonal: bool = True
    labels: dict[str, list[str]] = field(default_factory=dict)
    embedded: set[str] = field(default_factory=set)

    def size(self, axis: str) -> int:
        return self.sizes.get("n" + axis[0], self.sizes.get("n", 0))


def _header(text: str) -> tuple[_Header, int]:
    """The header, and where the data start."""
    header = _Header()
    labels: list[str] | None = None
    for phrase in _PHRASE.finditer(text):
        word = phrase["word"] or phrase["quoted"]
        axes = _AXES.get((phrase["axis"] or "").lower(), ("matrix",))
        if phrase["data"]:
            return header, phrase.end()
        if phrase["size"] and labels is not None and "=" not in phrase[0]:
            labels += phrase[0].split()
        elif phrase["size"]:
            header.sizes[phrase["size"].lower()] = int(phrase["count"])
        elif (phrase["setting"] or "").lower() == "format":
            header.format = _SHORT.get(phrase["choice"].lower(), phrase["choice"].lower())
        elif phrase["setting"]:
            header.diagonal = phrase["choice"].lower() not in ("absent", "no")
        elif phrase["embedded"] or phrase["all_embedded"]:
            header.embedded.update(axes)
        elif word is None:
            labels = []
            header.labels |= dict.fromkeys(axes, labels)
        elif labels is not None:
            labels.append(word)
        elif word.lower() not in ("dl", "dl:"):
            line = text.count("\n", 0, phrase.start()) + 1
            raise malformed(f"{word[:40]!r} is no DL keyword; remove it", line)
    raise malformed("the DL header never ends; put a line 'data:' before the data")


def _weight(word: str) -> float | str | None:
    weight = cell_value(word)
    return None if word == "." or (isinstance(weight, float) and weight > _MISSING) else weight


def _node(header: _Header, axis: str, word: str, line: int) -> str | int:
    if axis in header.embedded:
        return word
    labels = header.labels.get(axis)
    limit = len(labels) if labels else header.size(axis)
    if not is_count(word) or (limit and not 1 <= int(word) <= limit):
        raise malformed(
            f"{word[:40]!r} is no node number from 1 to {limit or 'n'}. Mend the "
            "size in the header, or add 'labels embedded' to it if the data hold names.",
            line,
        )
    return labels[int(word) - 1] if labels else int(word)


def _listed_links(header: _Header, rows: _Rows, options: ReadOptions) -> _Links:
    matrices: list[_Rows] = [[]]
    for line, words in rows:
        if words == ["!"]:
            matrices.append([])
        else:
            matrices[-1].append((line, words))
    if len(matrices) > 1 and not matrices[-1]:
        matrices.pop()
    if len(matrices) < header.sizes.get("nm", 1):
        raise malformed("it holds fewer matrices than 'nm' says; end each with a line '!'")
    for line, (first, *rest) in matrices[_chosen(header, len(matrices), options)]:
        source = _node(header, "row", first, line)
        if header.format.startswith("nodelist"):
            for word in rest:
                yield line, source, _node(header, "col", word, line), {}
        elif len(rest) in (1, 2):
            values = {"weight": _weight(rest[1])} if rest[1:] else {}
            yield line, source, _node(header, "col", rest[0], line), values
        else:
            raise malformed(
                "expected two nodes and perhaps a value. Put a name with spaces in double quotes.",
                line,
            )


def _chosen(header: _Header, count: int, options: ReadOptions) -> int:
    names = [*header.labels.get("matrix", []), *[""] * count][:count]
    return part_at(names, options.part, "matrices")


def _columns_in(header: _Header, row: int) -> Iterator[int]:
    """The columns that a row of a matrix gives."""
    start = row if header.format == "upperhalf" else 0
    stop = row + 1 if header.format == "lowerhalf" else header.size("col")
    return (column for column in range(start, stop) if header.diagonal or column != row)


def _matrix_links(header: _Header, rows: _Rows, options: ReadOptions) -> _Links:
    height, width, count = header.size("row"), header.size("col"), header.sizes.get("nm", 1)
    cells = height * width if header.format == "fullmatrix" else height * (height + 1) // 2
    cells -= 0 if header.diagonal else min(height, width)
    cells += height * ("row" in header.embedded) + width * ("col" in header.embedded)
    found = sum(len(words) for _, words in rows)
    is_ragged = header.format != "fullmatrix" and height != width
    if found != cells * count or not found or not width or is_ragged or count > MAX_FIELDS:
        raise malformed(
            f"the data have {found:,} entries, but the header calls for {cells * count:,}. "
            "Mend its 'n', 'nm', 'format' or 'labels embedded'."
        )
    start = cells * _chosen(header, count, options)
    words = islice(((line, word) for line, row in rows for word in row), start, None)

    def name(axis: str, at: int) -> str | int:
        word = next(words)[1] if axis in header.embedded else str(at + 1)
        return _node(header, axis, word, rows[0][0])

    targets = [name("col", column) for column in range(width)]
    for row in range(height):
        source = name("row", row)
        if header.embedded == {"row"} and "n" in header.sizes and "col" not in header.labels:
            raise malformed("only the rows have labels; add 'column labels:' to the header")
        for column, (line, word) in zip(_columns_in(header, row), words, strict=False):
            if word != "0" and (weight := _weight(word)) != 0:
                yield line, source, targets[column], {"weight": weight}


def _check_labels(header: _Header, options: ReadOptions) -> None:
    if header.size("row") == header.size("col") and not header.format.endswith("2"):
        # One mode may have its labels under either axis.
        for axis, other in (("row", "col"), ("col", "row")):
            if axis in header.labels and other not in header.embedded:
                header.labels.setdefault(other, header.labels[axis])
    for axis in ("row", "col"):
        labels = header.labels.get(axis, [])
        if labels and axis not in header.embedded and header.size(axis) not in (0, len(labels)):
            raise malformed(
                f"the header has {len(labels):,} labels for {header.size(axis):,} nodes. "
                "Put a label with spaces in double quotes."
            )
        if len(set(labels)) < len(labels):
            raise malformed("two nodes have the same label; rename one, or remove the labels")
    rows, columns = (set(header.labels.get(axis, ())) for axis in ("row", "col"))
    has_two_modes = header.format.endswith("2") or header.size("row") != header.size("col")
    if not options.bipartite and (has_two_modes or (rows and columns and rows != columns)):
        raise InputError(
            "its rows and columns are different things; pass `bipartite=True`",
            code="two_kinds_of_node",
            option="bipartite",
            suggestion={"bipartite": True},
        )


def read_dl(file: IO[bytes], options: ReadOptions) -> ColumnSource:
    notes: list[str] = []
    text = re.sub(r"\r\n?", "\n", text_of(file, options.encoding, notes))
    header, start = _header(text)
    if header.format not in (*_MATRICES, *_LISTS):
        raise InputError(
            f"the DL format {header.format[:40]!r} is not supported; "
            f"export it as one of {', '.join([*_MATRICES, *_LISTS])}",
            code="foreign_format",
        )
    _check_labels(header, options)
    rows: _Rows = []
    for line, row in enumerate(text[start:].split("\n"), text.count("\n", 0, start) + 1):
        if words := [quoted or bare for quoted, bare in _WORD.findall(row)]:
            rows.append((line, words))

    network = Network(is_matrix=header.format == "fullmatrix")
    links = _matrix_links if header.format in _MATRICES else _listed_links
    for line, source, target, values in links(header, rows, options):
        network.add_edge((source, target), values, not header.format.endswith("half"), line)
    network.weigh_the_rest_one()
    network.size = header.size("row")
    if options.bipartite:
        # An id that both sides use is two nodes.
        network.size += header.size("col") - len(set(network.sources) & set(network.targets))
    return network_source(network, options, notes)
