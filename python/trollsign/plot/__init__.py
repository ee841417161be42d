"""The paper's figures for any graph, and those of evaluations. Needs the `plot` extra.

Each function returns a matplotlib `Figure`: show it in a notebook, or call its `savefig`.
"""

from trollsign.plot._graphs import consistency, feature_plane, noise_sweep
from trollsign.plot._mistakes import mistakes
from trollsign.plot._overview import overview
from trollsign.plot._results import calibration, learning_curves, precision_recall

__all__ = [
    "calibration",
    "consistency",
    "feature_plane",
    "learning_curves",
    "mistakes",
    "noise_sweep",
    "overview",
    "precision_recall",
]
