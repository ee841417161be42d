"""The signed graph."""

from trollsign.graph._parts import Report
from trollsign.graph._signed_graph import SignedGraph

__all__ = ["Report", "SignedGraph"]
