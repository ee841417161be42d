"""A graph in a few words, for its printed form and its view in a notebook."""

import numpy as np

from trollsign._base.arrays import Signs
from trollsign.graph._parts import Parts


def sign_counts(signs: Signs) -> str:
    """`3 positive, 1 negative, 0 unknown`."""
    known, positive = np.count_nonzero(signs), np.count_nonzero(signs > 0)
    return f"{positive:,} positive, {known - positive:,} negative, {len(signs) - known:,} unknown"


def facts(parts: Parts) -> dict[str, str]:
    """The graph's size and signs, and a line for each other thing that it holds."""
    topology = parts.topology
    kind = "undirected" if parts.undirected else "directed"
    found = {
        "Kind": kind if topology.nodes.boundary is None else f"{kind}, bipartite",
        "Nodes": f"{len(topology.nodes):,}",
        "Edges": f"{len(parts.signs):,}",
        "Signs": sign_counts(parts.signs),
    }
    if topology.has_repeats:
        found["Distinct pairs"] = f"{len(topology.last_edges):,}"
    if parts.weights is not None or parts.neutral is not None:
        ratings = parts.ratings()
        found["Ratings"] = f"{np.nanmin(ratings):g} to {np.nanmax(ratings):g}"
    if parts.times is not None:
        found["Edges with a time"] = f"{np.count_nonzero(~np.isnan(parts.times)):,}"
    tables = {"Attributes": parts.attributes, "Node attributes": parts.node_attributes}
    for title, table in tables.items():
        if table is not None:
            found[title] = ", ".join(f"{name} ({kind})" for name, kind in table.kinds.items())
    return found
