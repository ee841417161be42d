"""Reading and writing edge lists."""

from trollsign.io._read import load, read_edges
from trollsign.io.write.files import write_edges

__all__ = ["load", "read_edges", "write_edges"]
