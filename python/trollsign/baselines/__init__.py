"""The methods that the paper compares with. All share the protocol of `Model`.

Fitting `Perceptron`, `Logistic`, `Nystroem` or `Triads` needs the `sklearn` extra.
"""

from trollsign.baselines._linear import Logistic, Nystroem, Perceptron, Triads
from trollsign.baselines._matrix import AsymExp, LowRank
from trollsign.baselines._treestar import TreeStar

__all__ = ["AsymExp", "Logistic", "LowRank", "Nystroem", "Perceptron", "TreeStar", "Triads"]
