"""Measures of a graph and of its nodes. Per-node arrays follow the order of `graph.nodes`."""

from trollsign.measures._node_table import NODE_ORDERS, node_table
from trollsign.measures._ranking import ranking
from trollsign.measures._regularity import (
    Bounds,
    bounds,
    lower_bound,
    node_psi,
    psi_in,
    psi_out,
    psi_tu,
    summary,
)
from trollsign.measures._ring_evidence import Rings
from trollsign.measures._shares import (
    Estimates,
    consistency,
    posterior_trollness,
    posterior_unpleasantness,
    trollness,
    unpleasantness,
)

__all__ = [
    "NODE_ORDERS",
    "Bounds",
    "Estimates",
    "Rings",
    "bounds",
    "consistency",
    "lower_bound",
    "node_psi",
    "node_table",
    "posterior_trollness",
    "posterior_unpleasantness",
    "psi_in",
    "psi_out",
    "psi_tu",
    "ranking",
    "summary",
    "trollness",
    "unpleasantness",
]
