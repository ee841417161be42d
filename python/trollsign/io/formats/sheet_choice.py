"""Finds the one sheet of a workbook that holds edges, by reading the first rows of each."""

import io
from typing import NamedTuple

from trollsign.exceptions import InputError
from trollsign.graph._builder import Builder
from trollsign.io._options import ReadOptions
from trollsign.io.formats.sheet_survey import Survey
from trollsign.io.formats.text import add_text
from trollsign.io.sources.streams import Stream
from trollsign.schema._notes import Note

_TRIAL_ROWS = 500


class Sheet(NamedTuple):
    name: str
    survey: Survey
    #: The cells as tab-separated text, with a line for each row from the first.
    lines: list[bytes]


def _likeness(sheet: Sheet, options: ReadOptions) -> int | None:
    """2 for signed edges, 1 for what could be edges, 0 for neither, `None` if unreadable."""
    if sheet.survey.first_column >= sheet.survey.last_column:
        return 0
    trial = Builder(
        bipartite=options.bipartite,
        midpoint=options.midpoint,
        missing_ids="drop" if options.drops_missing_ids else "error",
    )
    trial.codes = options.codes
    rows = options.skip_rows + sheet.survey.first_row + _TRIAL_ROWS
    try:
        add_text(trial, Stream(io.BytesIO(b"".join(sheet.lines[:rows])).read), options)
        parts = trial.assemble()
    except InputError:
        return None
    # In a table of nodes no id comes twice, and the third column is some measure.
    lists_nodes = parts.weights is not None and len(parts.topology.nodes) == 2 * len(parts.signs)
    return 2 if parts.signs.any() and not lists_nodes else int(len(parts.signs) > 0)


def sheet_of_edges(sheets: list[Sheet], options: ReadOptions, notes: list[str]) -> Sheet:
    """The one sheet that holds edges."""
    rated = [(_likeness(sheet, options), sheet) for sheet in sheets]
    best = max(likeness or 0 for likeness, _ in rated)
    chosen = [sheet for likeness, sheet in rated if likeness == best]
    # A sheet that cannot be read may be the edges with one bad cell, unless it is outdone.
    rivals = [
        sheet
        for likeness, sheet in rated
        if likeness is None and (best < 2 or sheet.survey.values > chosen[0].survey.values)
    ]
    if not best or len(chosen) > 1 or rivals:
        raise InputError(
            f"it has {len(sheets)} sheets, {', '.join(repr(sheet.name) for sheet in sheets)}; "
            "choose the one that holds the edges with `part=`.",
            code="several_parts",
            option="part",
        )
    text = (
        f"of {len(sheets)} sheets, read {chosen[0].name!r}, which holds edges; "
        "`part=` chooses another."
    )
    notes.append(Note(text, "guessed_part", "part"))
    return chosen[0]
