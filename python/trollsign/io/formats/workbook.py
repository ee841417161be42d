"""Surveys the parts of an xlsx workbook before calamine reads them.

calamine lays a sheet out as a dense rectangle, ends the process if that cannot be allocated, and
gives errors and formulas without a value as blanks. One streaming pass finds all three beforehand.
"""

import posixpath
import zipfile
from collections.abc import Callable
from functools import cached_property
from typing import IO
from xml.parsers import expat

from trollsign.exceptions import InputError
from trollsign.io.formats.sheet_survey import Attributes, Survey, cell_name, local_name

#: Each limit is an allowance, plus so much for each byte of the file, or for each value.
_XML_BYTES, _XML_PER_BYTE = 16 << 20, 100
_TEXT_BYTES, _TEXT_PER_BYTE = 64 << 20, 1000
_AREA, _AREA_PER_VALUE = 1 << 22, 16
_SHARED_STRINGS = 1 << 22


def _refuse_doctype(*_: object) -> None:
    raise ValueError("a part has a DOCTYPE")


def _too_large(what: str, size: int, limit: int) -> InputError:
    return InputError(
        f"{what} would expand to {size:,} bytes, over the limit of {limit:,} for a workbook of "
        "this size. If it is sound, save the sheet as CSV.",
        code="too_large",
    )


class Workbook:
    """The zip of a workbook, once it is known to expand within the limits."""

    def __init__(self, file: IO[bytes]) -> None:
        self._size = file.seek(0, 2)
        self._archive = zipfile.ZipFile(file)
        members = self._archive.infolist()
        # calamine finds a part whatever its case or its slashes.
        self._parts = {part.filename.lower().replace("\\", "/"): part for part in members}
        if len(self._parts) < len(members):
            raise ValueError("two parts have one name")
        size = sum(part.file_size for name, part in self._parts.items() if "/media/" not in name)
        if size > (limit := _XML_BYTES + _XML_PER_BYTE * self._size):
            raise _too_large("its sheets and strings", size, limit)
        self._folder, self._book = posixpath.split(self._main_part())
        self._string_lengths = self._measure_strings()

    def _parse(
        self, part: str, start: Callable[[str, Attributes], None], text: list[str] | None = None
    ) -> None:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = _refuse_doctype
        parser.StartElementHandler = start
        if text is not None:
            parser.CharacterDataHandler = text.append
        with self._archive.open(self._parts[part.lower()]) as file:
            while block := file.read(1 << 20):
                parser.Parse(block)
        parser.Parse(b"", True)

    def _elements(self, part: str, wanted: str) -> list[Attributes]:
        found: list[Attributes] = []

        def start(name: str, attributes: Attributes) -> None:
            if local_name(name) == wanted:
                found.append({local_name(key): value for key, value in attributes.items()})

        if part.lower() in self._parts:
            self._parse(part, start)
        return found

    def _main_part(self) -> str:
        for link in self._elements("_rels/.rels", "Relationship"):
            if link["Type"].endswith("/officeDocument"):
                return link["Target"].lstrip("/")
        return "xl/workbook.xml"

    def _measure_strings(self) -> list[int]:
        lengths: list[int] = []
        text: list[str] = []

        def close_string() -> None:
            lengths.append(sum(map(len, text)))
            text.clear()

        def start(name: str, attributes: Attributes) -> None:
            if local_name(name) == "si":
                close_string()
            # calamine sets aside room for as many strings as the part claims to hold.
            elif int(attributes.get("uniqueCount") or 0) > _SHARED_STRINGS + 10 * self._size:
                raise ValueError("it claims more strings than it can hold")

        if (part := posixpath.join(self._folder, "sharedstrings.xml").lower()) in self._parts:
            self._parse(part, start, text)
        close_string()
        return lengths[1:]

    @cached_property
    def sheets(self) -> dict[str, str]:
        """The part that holds each sheet, by the sheet's name, in the order of the tabs."""
        links = posixpath.join(self._folder, "_rels", f"{self._book}.rels")
        targets = {link["Id"]: link["Target"] for link in self._elements(links, "Relationship")}
        listed = self._elements(posixpath.join(self._folder, self._book), "sheet")
        sheets = {sheet["name"]: self._resolved(targets[sheet["id"]]) for sheet in listed}
        if not listed or len(sheets) < len(listed):
            raise ValueError("its list of sheets is damaged")
        return sheets

    def _resolved(self, target: str) -> str:
        if target.startswith(("/", "xl/")):
            return target.lstrip("/")
        return posixpath.join(self._folder, target)

    def survey(self, sheet: str) -> Survey:
        """Look through a sheet, and refuse it if it cannot be read in proportion to its size."""
        survey = Survey(self._string_lengths)
        self._parse(self.sheets[sheet], survey.start, survey.text)
        survey.close_cell()
        if survey.text_length > (limit := _TEXT_BYTES + _TEXT_PER_BYTE * self._size):
            raise _too_large(f"the text of sheet {sheet!r}", survey.text_length, limit)
        if survey.area > _AREA + _AREA_PER_VALUE * survey.values:
            raise InputError(
                f"sheet {sheet!r} has only {survey.values:,} values, but they reach as far as "
                f"{cell_name(survey.last_row, survey.last_column)}. Delete the stray cells in its "
                "last row or column, or copy the edges to a new sheet.",
                code="too_large",
            )
        return survey
