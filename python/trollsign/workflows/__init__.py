"""Whole jobs, from files to files. Each command of `trollsign` calls one of these functions.

An input is a file, a folder, a list of them, `"-"` for standard input, or `"dataset:NAME"`. An
output is a file whose suffix chooses its format, or `"-"` for standard output.
"""

import typing as _typing

from trollsign._base import lazy as _lazy

if _typing.TYPE_CHECKING:
    from trollsign._base.progress import progress_bars
    from trollsign.workflows.audits import write_audit
    from trollsign.workflows.choices import CHOICES
    from trollsign.workflows.description import Description, describe
    from trollsign.workflows.fitting import fit_model, make_models
    from trollsign.workflows.inputs import read_ids
    from trollsign.workflows.networks import read_graph
    from trollsign.workflows.outputs import check_output
    from trollsign.workflows.predictions import write_predictions
    from trollsign.workflows.reproduction import Reproduction, reproduce
    from trollsign.workflows.sheets import write_sheet
    from trollsign.workflows.streams.resumable import ResumableStream
    from trollsign.workflows.writing import write_figure, write_results, write_table

__all__ = [
    "CHOICES",
    "Description",
    "Reproduction",
    "ResumableStream",
    "check_output",
    "describe",
    "fit_model",
    "make_models",
    "progress_bars",
    "read_graph",
    "read_ids",
    "reproduce",
    "write_audit",
    "write_figure",
    "write_predictions",
    "write_results",
    "write_sheet",
    "write_table",
]

# Each module, with the names that it lends to this one. A command imports only those that it uses.
_HOMES = {
    "_base.progress": ("progress_bars",),
    "workflows.audits": ("write_audit",),
    "workflows.choices": ("CHOICES",),
    "workflows.description": ("Description", "describe"),
    "workflows.fitting": ("fit_model", "make_models"),
    "workflows.inputs": ("read_ids",),
    "workflows.networks": ("read_graph",),
    "workflows.outputs": ("check_output",),
    "workflows.predictions": ("write_predictions",),
    "workflows.reproduction": ("Reproduction", "reproduce"),
    "workflows.sheets": ("write_sheet",),
    "workflows.streams.resumable": ("ResumableStream",),
    "workflows.writing": ("write_figure", "write_results", "write_table"),
}

if not _typing.TYPE_CHECKING:
    __getattr__, __dir__ = _lazy.attributes(__name__, _HOMES)
