"""Writes a table as an Excel workbook, in which text stays text."""

import datetime
import io
import math
import re
from contextlib import suppress
from typing import IO, Any

from trollsign._base.extras import require
from trollsign.exceptions import InputError
from trollsign.io.formats.format import CENTRED
from trollsign.io.formats.xlsx import PADDED, SPACES
from trollsign.io.write.arrow_columns import as_plain_column
from trollsign.io.write.table import (
    Column,
    Integers,
    Numbers,
    OutputTable,
    PlainValues,
    Texts,
    Times,
    rows_of,
)

_SHEET_ROWS = 1_048_575
_SHEET_CELL = 32_767
# XML cannot hold control characters, and spreadsheets have an escape of their own for them.
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
#: The numbers that a spreadsheet shows just as they are spelled.
_PLAIN_NUMBER = re.compile(r"0|-?(?:[1-9][0-9]{0,10}|(?:0|[1-9][0-9]{0,7})\.[0-9]{0,6}[1-9])")
#: A date that a spreadsheet can hold: from 1901 on, in whole seconds, and without a zone.
_PLAIN_DATE = re.compile(r"(?!1900)(?:19|[2-9]\d)\d\d-\d\d-\d\d(?:[T ]\d\d:\d\d:\d\d(?:\.0+)?)?")


def _time_cell(time: float) -> float | str | None:
    """A spreadsheet keeps 15 digits of a number, so a time that has more is written as text."""
    if math.isnan(time):
        return None
    return time if float(f"{time:.15g}") == time else repr(time)


def _own_cell(text: str, column: Texts) -> Any:
    if column.numbers and _PLAIN_NUMBER.fullmatch(text):
        return float(text)
    if column.dates and _PLAIN_DATE.fullmatch(text):
        with suppress(ValueError):
            moment = datetime.datetime.fromisoformat(text)
            return moment if ":" in text else moment.date()
    return text or None


def _for_sheet(column: Column) -> Column:
    column = as_plain_column(column)
    if isinstance(column, Integers):
        column = Texts.of(column.values.astype(str).tolist(), numbers=True)
    if isinstance(column, Times):
        return PlainValues([_time_cell(time) for time in column.values.tolist()])
    if isinstance(column, Texts):
        return PlainValues([_own_cell(text, column) for text in column.values.to_list()])
    return column


def _format_sheet(openpyxl: Any, sheet: Any, table: OutputTable) -> None:
    """Freeze the header, make room for it and for dates, and offer any choices in a drop-down."""
    letter = openpyxl.utils.get_column_letter
    sheet.freeze_panes = "A2"
    for at, name in enumerate(table.header, 1):
        sheet.column_dimensions[letter(at)].width = min(max(len(name) + 3, 19), 40)
    if table.drop_down is not None and table.n_rows:
        at, values, is_strict = table.drop_down
        listed = ",".join(values).replace('"', '""')
        menu = openpyxl.worksheet.datavalidation.DataValidation(
            "list", f'"{listed}"', allow_blank=True, showErrorMessage=is_strict
        )
        menu.add(f"{letter(at + 1)}2:{letter(at + 1)}{table.n_rows + 1}")
        sheet.data_validations.append(menu)


def _discard_sheet(sheet: Any) -> None:
    """Remove openpyxl's temporary file, which it would leave until a normal exit."""
    with suppress(Exception):
        sheet.close()
    with suppress(Exception):
        sheet._writer.cleanup()  # noqa: SLF001


def write_xlsx(file: IO[bytes], table: OutputTable) -> None:
    openpyxl = require("openpyxl", "frames")
    if table.n_rows > _SHEET_ROWS:
        raise InputError(f"a sheet holds {_SHEET_ROWS:,} rows, not {table.n_rows:,}; write a .csv")
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("edges")
    _format_sheet(openpyxl, sheet, table)

    def cell(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        if value != value.strip(SPACES):
            book.properties.category = PADDED
        value = _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", value)
        if len(value) > _SHEET_CELL:
            raise InputError(
                f"a text or an id is longer than the {_SHEET_CELL:,} characters of a cell; "
                "write a .csv"
            )
        text = openpyxl.cell.WriteOnlyCell(sheet, value)
        text.data_type, text.number_format = "s", "@"
        return text

    try:
        sheet.append([cell(name) for name in table.header])
        for block in table.blocks:
            if any(isinstance(column, Numbers) and column.ratings for column in block):
                book.properties.keywords = CENTRED.decode()
            for row in rows_of([_for_sheet(column) for column in block], True):
                sheet.append([cell(value) for value in row])
        # A zip is finished by seeking back, which a compressor or a pipe cannot do.
        book.save(packed := io.BytesIO())
    except BaseException:
        _discard_sheet(sheet)
        raise
    file.write(packed.getbuffer())
