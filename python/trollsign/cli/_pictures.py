"""Kept until every command calls `workflows.write_figure`."""

from trollsign.workflows import write_figure as save_picture

__all__ = ["save_picture"]
