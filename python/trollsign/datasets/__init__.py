"""Public signed networks, and generated ones."""

from trollsign.datasets._public import NAMES, citation, load
from trollsign.datasets._synthetic import synthetic

__all__ = ["NAMES", "citation", "load", "synthetic"]
