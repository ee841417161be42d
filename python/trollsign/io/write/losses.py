"""What a table of edges cannot hold of a graph, and the option that reads it back."""

import re

from trollsign._base.notes import warn
from trollsign.graph import SignedGraph
from trollsign.graph._internals import topology_of

# Packed ids end in NUL. These start as an id does that was guarded against spreadsheets.
_GUARDED = re.compile(rb"\0'+[=+\-@\t\r]")


def _losses(graph: SignedGraph, format: str, raw_ids: bool) -> dict[str, str]:
    losses = {}
    if graph.bipartite:
        losses["`bipartite=True`"] = "that sources and targets are two sides, named apart"
    if graph.undirected:
        losses["`undirected=True`"] = "that the graph is undirected"
    if raw_ids and format in ("csv", "tsv"):
        ids = topology_of(graph).nodes.ids.pack().tobytes()
        if _GUARDED.search(b"\0" + ids):
            losses["`raw_ids=True`"] = "that the apostrophe at the start of an id belongs to it"
    return losses


def tell_losses(graph: SignedGraph, format: str, raw_ids: bool) -> None:
    """Issue one note for all that a file of this format does not say."""
    if losses := _losses(graph, format, raw_ids):
        warn(
            f"the file cannot say {', or '.join(losses.values())}; read it back with "
            f"{' and '.join(losses)}. `save` keeps everything."
        )
