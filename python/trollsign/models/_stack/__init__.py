"""TrollStack: a logistic regression, and optionally trees, over all that surrounds an edge."""

from trollsign.models._stack.model import Explanation, TrollStack

__all__ = ["Explanation", "TrollStack"]
