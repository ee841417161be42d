"""Excel workbooks: calamine reads a sheet's cells, and the text reader takes them from there."""

import datetime
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

from trollsign._base.extras import require
from trollsign._base.notes import counted
from trollsign.exceptions import InputError
from trollsign.io._options import ReadOptions
from trollsign.io.formats.format import CENTRED, SheetText, parsed_by_library
from trollsign.io.formats.sheet_choice import Sheet, sheet_of_edges
from trollsign.io.formats.sheet_survey import Survey
from trollsign.io.formats.workbook import Workbook

#: The category of a workbook in which the spaces around a cell's text belong to it.
PADDED = "trollsign.padded"
#: What the text parser trims from a cell that has no quotes.
SPACES = " \t\xa0\ufeff"
_NUMBERS = (int, float)
_FAULTS = {
    "error": "holding an error like #N/A (the first is {}) as blank.",
    "formula": "holding a formula with no stored value (the first is {}) as blank. To store the "
    "values, open the workbook in a spreadsheet and save it.",
}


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
    if type(value) in _NUMBERS:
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
        "position from 0.",
        code="no_such_part",
        option="part",
    )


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
                f"{error} If the edges are in another sheet ({others}), choose it with `part=`.",
                code=error.code,
                option="part",
            ) from None
    return surveys


def _sheets(file: IO[bytes], options: ReadOptions) -> tuple[list[Sheet], bool]:
    """The sheet that `part` names or else all with cells, and whether the ratings are centred."""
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
        spaces = SPACES if options.floats and properties.category != PADDED else ""
        sheets = [
            Sheet(name, survey, _lines(book, name, spaces))
            for name, survey in surveys.items()
            if survey.values or survey.faults
        ]
    return sheets, properties.keywords == CENTRED.decode()


def _fault_notes(survey: Survey) -> list[str]:
    return [
        f"read {counted(count, 'cell')} {_FAULTS[fault].format(survey.first_faults[fault])}"
        for fault, count in survey.faults.items()
    ]


def read_xlsx(file: IO[bytes], options: ReadOptions) -> SheetText:
    sheets, centred = _sheets(file, options)
    options = options._replace(
        delimiter="\t", encoding="utf-8", comments=options.comments or None, guarded=False
    )
    if not sheets:
        return SheetText(b"", options)
    notes: list[str] = []
    sheet = sheets[0] if len(sheets) == 1 else sheet_of_edges(sheets, options, notes)
    faults = _fault_notes(sheet.survey)
    advice = " ".join(f"Note that trollsign {fault}" for fault in faults)
    indents = (len(line) - len(line.lstrip(b"\t")) for line in sheet.lines if line.strip())
    margin = min(indents, default=0)
    return SheetText(b"".join(sheet.lines), options, centred, notes + faults, advice, margin)
