"""Labelling on a budget: which edges to label next, and how good the model is so far."""

from trollsign.labelling._quality import Estimate, Quality, estimate_quality
from trollsign.labelling._sheet import sheet
from trollsign.labelling._sheet_order import sheet_order
from trollsign.labelling._suggest import suggest

__all__ = ["Estimate", "Quality", "estimate_quality", "sheet", "sheet_order", "suggest"]
