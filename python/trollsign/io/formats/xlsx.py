"""Excel workbooks: calamine reads a sheet's cells, and the text reader takes them from there."""

import datetime
import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any, NamedTuple

from trollsign._base.extras import require
from trollsign._base.notes import counted
from trollsign.exceptions import InputError
from trollsign.graph._builder import Builder
from trollsign.io._flagged_text import add_flagged_text, flag_names
from trollsign.io._options import COLUMNS, ReadOptions
from trollsign.io._weighted_text import add_weighted_text, has_weights_beside
from trollsign.io.formats.format import CENTRED, Format, parsed_by_library
from trollsign.io.formats.sheet_survey import Survey
from trollsign.io.formats.text import add_text
from trollsign.io.formats.workbook import Workbook
from trollsign.io.sources.streams import Stream

#: The category of a workbook in which the spaces around a cell's text belong to it.
PADDED = "trollsign.padded"
#: What the text parser trims from a cell that has no quotes.
SPACES = " \t\xa0\ufeff"
_TRIAL_ROWS = 500
_FAULTS = {
    "error": "holding an error like #N/A (the first is {}) as blank.",
    "formula": "holding a formula with no stored value (the first is {}) as blank. To store the "
    "values, open the workbook in a spreadsheet and save it.",
}


class _Sheet(NamedTuple):
    name: str
    survey: Survey
    #: The cells as tab-separated text, with a line for each row from the first.
    lines: list[bytes]


@contextmanager
def _parsing() -> Iterator[None]:
    with parsed_by_library("xlsx"):
        try:
            yield
        except BaseException as error:
            # A panic in calamine is no `Exception`, and its class cannot be imported.
            if type(error).__name__ == "PanicException":
                raise ValueError(str(error)) from None
            raise


def _cell_text(value: Any, spaces: str) -> str:
    if isinstance(value, str):
        text = value.strip(spaces).replace('"', '""')
        return f'"{text}"' if text else ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        # A spreadsheet keeps 15 digits. This spelling makes the parser refuse a longer id.
        return f"{value:.14E}" if abs(value) >= 1e15 else f"{value:.15g}"
    if isinstance(value, datetime.date | datetime.time):
        return f'"{value.isoformat()}"'
    return f'"{value}"'


def _lines(book: Any, name: str, spaces: str) -> list[bytes]:
    cells = book.get_sheet_by_name(name)
    if cells.start is None:
        return []
    # Rows and columns keep their numbers, for messages and for options that give a position.
    above, left = cells.start
    rows = ([_cell_text(value, spaces) for value in row] for row in cells.to_python())
    lines = [("\t" * left + "\t".join(row) + "\n").encode() if any(row) else b"\n" for row in rows]
    return [b"\n"] * above + lines


def _named(names: list[str], part: str | int) -> str:
    if isinstance(part, int) and 0 <= part < len(names):
        return names[part]
    if str(part) in names:
        return str(part)
    raise InputError(
        f"it has no sheet {part!r}. For `part=`, give one of {', '.join(map(repr, names))}, or a "
        "position from 0."
    )


def _add_lines(builder: Builder, lines: list[bytes], options: ReadOptions) -> None:
    options = options._replace(
        delimiter="\t", encoding="utf-8", comments=options.comments or None, guarded=False
    )
    file = io.BytesIO(text := b"".join(lines))
    stream = Stream(file.read)
    if has_weights_beside(builder, stream, options, all_floats=True):
        add_weighted_text(builder, file, options)
    elif flags := flag_names(builder, stream, options):
        add_flagged_text(builder, file, options, flags)
    else:
        add_text(builder, stream, options)
    if options.layouts:
        margin = min(len(line) - len(line.lstrip(b"\t")) for line in lines if line.strip())
        options.layouts[0] = options.layouts[0]._replace(sheet_text=text, margin=margin)


def _likeness(sheet: _Sheet, builder: Builder, options: ReadOptions) -> int | None:
    """2 for signed edges, 1 for what could be edges, 0 for neither, `None` if unreadable."""
    if sheet.survey.first_column >= sheet.survey.last_column:
        return 0
    trial = Builder(bipartite=builder.bipartite, midpoint=builder.midpoint)
    trial.codes = builder.codes
    rows = options.skip_rows + sheet.survey.first_row + _TRIAL_ROWS
    try:
        _add_lines(trial, sheet.lines[:rows], options._replace(layouts=None))
        parts = trial.assemble()
    except InputError:
        return None
    # In a table of nodes no id comes twice, and the third column is some measure.
    lists_nodes = parts.weights is not None and len(parts.topology.nodes) == 2 * len(parts.signs)
    return 2 if parts.signs.any() and not lists_nodes else int(len(parts.signs) > 0)


def _sheet_of_edges(sheets: list[_Sheet], builder: Builder, options: ReadOptions) -> _Sheet:
    """The one sheet that holds edges."""
    rated = [(_likeness(sheet, builder, options), sheet) for sheet in sheets]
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
            "choose the one that holds the edges with `part=`."
        )
    builder.notes.append(
        f"of {len(sheets)} sheets, read {chosen[0].name!r}, which holds edges; "
        "`part=` chooses another."
    )
    return chosen[0]


def _surveys(parts: Workbook, names: list[str]) -> dict[str, Survey]:
    surveys = {}
    for name in names:
        try:
            surveys[name] = parts.survey(name)
        except InputError as error:
            if len(names) == 1:
                raise
            others = ", ".join(repr(other) for other in names if other != name)
            raise InputError(
                f"{error} If the edges are in another sheet ({others}), choose it with `part=`."
            ) from None
    return surveys


def _sheets(builder: Builder, file: IO[bytes], options: ReadOptions) -> list[_Sheet]:
    """The sheet that `part` names, or else all that are not empty."""
    calamine = require("python_calamine", "frames")
    with _parsing():
        parts = Workbook(file)
        names = list(parts.sheets)
        if options.part is not None:
            names = [_named(names, options.part)]
        surveys = _surveys(parts, names)
        file.seek(0)
        book = calamine.CalamineWorkbook.from_filelike(file)
        properties = book.workbook_properties
        builder.strict &= properties.keywords != CENTRED.decode()
        spaces = SPACES if builder.trims and properties.category != PADDED else ""
        return [
            _Sheet(name, survey, _lines(book, name, spaces))
            for name, survey in surveys.items()
            if survey.values or survey.faults
        ]


def _fault_notes(survey: Survey) -> list[str]:
    return [
        f"read {counted(count, 'cell')} {_FAULTS[fault].format(survey.first_faults[fault])}"
        for fault, count in survey.faults.items()
    ]


def _add_xlsx(builder: Builder, file: IO[bytes], options: ReadOptions) -> None:
    sheets = _sheets(builder, file, options)
    if not sheets:
        return _add_lines(builder, [], options)
    sheet = sheets[0] if len(sheets) == 1 else _sheet_of_edges(sheets, builder, options)
    notes = _fault_notes(sheet.survey)
    try:
        _add_lines(builder, sheet.lines, options)
    except InputError as error:
        if not notes:
            raise
        causes = " ".join(f"trollsign {note}" for note in notes)
        raise InputError(f"{str(error).rstrip('.')}. Note that {causes}") from None
    builder.notes += notes


FORMATS = [Format("xlsx", _add_xlsx, None, (*COLUMNS, "part", "header", "skip_rows", "comments"))]
