"""Hiding signs, and comparing models on the hidden ones."""

from trollsign.evaluation._compare import evaluate
from trollsign.evaluation._results import Evaluation, Result
from trollsign.evaluation._splits import split
from trollsign.evaluation._threshold import Threshold, precision_threshold

__all__ = ["Evaluation", "Result", "Threshold", "evaluate", "precision_threshold", "split"]
