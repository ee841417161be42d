"""Filled-in sheets, which `--answers` adds to GRAPH."""

import re
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, suppress
from typing import Any, NamedTuple

import numpy as np

from trollsign import _core
from trollsign._base.arrays import Positions
from trollsign._base.notes import counted, warn
from trollsign.cli._kept import edges_of
from trollsign.cli._options import Input
from trollsign.exceptions import InputError
from trollsign.graph import SignedGraph
from trollsign.io._layout import Layout, free_name
from trollsign.io._own_rows import own_header
from trollsign.io._read import Reading, read_input
from trollsign.io.sources.spool import rewound, spooled
from trollsign.io.sources.streams import Source, name_of

PLAIN_HEADER = ("source", "target", "sign")
_CODES = ("positive", "negative", "unknown")
_NO_SUCH_COLUMN = re.compile(r"no column is called|found no header|do(?:es)? not apply")

Options = dict[str, Any]


class Answered(NamedTuple):
    """A graph with the signs of some sheets."""

    graph: SignedGraph
    #: The edges that a sheet offered and whose signs are still unknown, ascending.
    left_blank: Positions


def _among(options: Mapping[str, Any], names: Sequence[str]) -> Options:
    return {name: value for name, value in options.items() if name in names}


def _ratings(reading: Reading) -> set[float]:
    graph = reading.found
    assert isinstance(graph, SignedGraph)
    ratings = graph.signs * (1 if graph.weights is None else graph.weights)
    return set(np.unique(ratings[graph.known_edges]).tolist())


def _coded_or_plain(sheet: Source, plain: Options, codes: Options) -> Reading:
    """A sheet is filled in with GRAPH's sign codes, or with the 1 and -1 that `select` asks for."""
    try:
        reading = read_input(rewound(sheet), plain | codes)
    except InputError:
        with suppress(InputError):
            if codes:
                return read_input(rewound(sheet), plain)
        raise
    is_all_negative = isinstance(reading.found, SignedGraph) and not np.any(reading.found.signs > 0)
    if "1" in codes.get("negative", ()) and is_all_negative:
        warn(f"{name_of(sheet)}: 1 counts as a negative sign, as `negative=` says.")
    return reading


def _on_own_scale(sheet: Source, plain: Options, options: Mapping[str, Any]) -> Reading:
    """Ratings mean what they do in GRAPH, unless they are plainly the signs 1 and -1."""
    codes = _among(options, _CODES)
    if codes.keys() & {"positive", "negative"}:
        return _coded_or_plain(sheet, plain, codes)
    centred = read_input(rewound(sheet), plain | codes | {"midpoint": 0})
    if not (midpoint := options.get("midpoint")):
        return centred
    scaled = read_input(rewound(sheet), plain | codes | {"midpoint": midpoint})
    given = _ratings(centred)
    if given == _ratings(scaled) or not given <= {1, -1}:
        return scaled
    if -1 - midpoint in _ratings(scaled):
        return centred
    if midpoint >= 1:
        warn(
            f"{name_of(sheet)}: 1 counts as a rating on the scale of `midpoint=`, not as a "
            "positive sign; for that, write the word positive."
        )
    return scaled


def _own_columns(header: Sequence[str], roles: Mapping[str, int]) -> Options:
    """The names that `--keep-columns` gives to the source, the target and the sign."""
    named = {role: header[roles[role]] for role in PLAIN_HEADER if role in roles}
    return {"sign": free_name("sign", header)} | named


def _has_own_columns(sheet: Source, plain: Options, columns: Options, header: list[str]) -> bool:
    """Whether the sheet has `columns`, and a name of GRAPH's that a plain sheet has not."""
    found: list[Layout] = []
    try:
        read_input(rewound(sheet), plain | columns | {"sign": False, "midpoint": 0}, layouts=found)
    except InputError as error:
        if not _NO_SUCH_COLUMN.search(str(error)):
            raise
    names = {*found[0].names} if found else set()
    telling = {*header, columns["sign"]} - {*PLAIN_HEADER}
    return columns["sign"] in names and bool(names & telling)


def _read_sheet(sheet: Source, graph: SignedGraph, given: Input) -> Reading:
    """Under GRAPH's names and on its scale, if the sheet has its columns; else as a plain one."""
    plain = _among(given.options, ("raw_ids",)) | {"bipartite": graph.bipartite, "time": False}
    plain |= {"undirected": True} if graph.undirected else {}
    header, roles = own_header(given.layouts)
    columns = _own_columns(header, roles)
    if roles and _has_own_columns(sheet, plain, columns, header):
        return _on_own_scale(sheet, plain | columns, given.options)
    return _coded_or_plain(sheet, plain, _among(given.options, _CODES))


def _answers_in(path: str, graph: SignedGraph, given: Input) -> SignedGraph:
    try:
        with ExitStack() as stack:
            found, note, _ = _read_sheet(spooled(path, stack), graph, given)
        if not isinstance(found, SignedGraph):
            raise InputError(f"{name_of(path)}: this is a saved model, not a graph")
    except InputError as error:
        # The reading options belong to GRAPH, so they would not help here.
        cause = re.split(r"(?<=[.;]) [^.;]*`[a-z_]+=", str(error))[0].rstrip(".;")
        raise InputError(
            f"{cause}. Answers need the columns source, target and sign, with 1, -1 or a blank, "
            "or else those that `keep_columns=` wrote."
        ) from None
    if note is not None:
        warn(note)
    return found


def _tell_of_strays(path: str, answers: SignedGraph, strays: Positions) -> None:
    ends = (answers.nodes[side[strays[:3]]].tolist() for side in (answers.sources, answers.targets))
    examples = ", ".join(f"{source!r} -> {target!r}" for source, target in zip(*ends, strict=True))
    warn(f"{path}: skipped {counted(len(strays), 'row')} matching no edge, such as {examples}.")


def answered(given: Input, graph: SignedGraph, paths: Sequence[str]) -> Answered:
    """Add the signs of each sheet in turn to the `graph` that `given` has read."""
    sheets: list[Positions] = []
    is_answered = np.zeros(graph.n_edges if paths else 0, bool)
    for path in paths:
        answers = _answers_in(path, graph, given)
        places, is_filled = edges_of(graph, answers).astype(np.int64), answers.signs != 0
        is_edge = places != _core.NONE
        sheets.append(places[is_edge])
        if not is_filled.any():
            warn(f"{path}: no sign is filled in.")
        if len(strays := np.flatnonzero(is_filled & ~is_edge)):
            _tell_of_strays(path, answers, strays)
        rows = np.flatnonzero(is_filled & is_edge)
        edges, signs = places[rows], answers.signs[rows]
        overruled = is_answered[edges[graph.signs[edges] == -signs]]
        for whose, count in (
            ("the graph", (~overruled).sum()),
            ("an earlier sheet", overruled.sum()),
        ):
            if count:
                warn(f"{path}: {counted(count, 'answer')} overruled a sign of {whose}.")
        is_answered[edges] = True
        if answers.weights is None:
            # A bare sign that confirms a rating leaves its magnitude alone.
            is_news = graph.signs[edges] != signs
            graph = graph.with_signs(edges[is_news], signs[is_news])
        else:
            graph = graph.with_signs(edges, signs * answers.weights[rows])
    offered = np.unique(np.concatenate([np.empty(0, np.int64), *sheets]))
    return Answered(graph, offered[graph.signs[offered] == 0])
