"""What a table of edges cannot hold of a graph, and the option that reads it back."""

import re
from collections.abc import Sequence

from trollsign._base.notes import warn
from trollsign.graph import SignedGraph
from trollsign.graph._internals import node_attributes_of, topology_of

# Packed ids end in NUL. These start as an id does that was guarded against spreadsheets.
_GUARDED = re.compile(rb"\0'+[=+\-@\t\r]")


def _losses(
    graph: SignedGraph, format: str, raw_ids: bool, attributes: Sequence[str]
) -> dict[str, str]:
    """Each option that reading back needs, with what the file cannot say without it."""
    losses = {}
    if graph.bipartite:
        losses["`bipartite=True`"] = "that sources and targets are two sides, named apart"
    if graph.undirected:
        losses["`undirected=True`"] = "that the graph is undirected"
    if graph.has_repeats:
        losses['`duplicates="keep"`'] = "that each row of a repeated pair is an edge of its own"
    if attributes:
        losses[f"`attributes={list(attributes)!r}`"] = "which columns are attributes"
    if node_attributes_of(graph) is not None:
        losses["`node_attributes=`"] = "what is known about the nodes"
    if raw_ids and format in ("csv", "tsv"):
        ids = topology_of(graph).nodes.ids.pack().tobytes()
        if _GUARDED.search(b"\0" + ids):
            losses["`raw_ids=True`"] = "that the apostrophe at the start of an id belongs to it"
    return losses


def warn_of_losses(
    graph: SignedGraph, format: str, raw_ids: bool, attributes: Sequence[str]
) -> None:
    """Issue one note for all that a file of this format does not say."""
    if losses := _losses(graph, format, raw_ids, attributes):
        warn(
            f"the file cannot say {', or '.join(losses.values())}; read it back with "
            f"{' and '.join(losses)}. `save` keeps everything.",
            code="lost_in_writing",
        )
