"""Writes a command's results: as Markdown for people, or as the table that the name asks for."""

import json
import math
from collections.abc import Mapping, Sequence
from typing import Any

from trollsign.exceptions import InputError
from trollsign.io.write.files import write_table, write_text
from trollsign.io.write.suffixes import MARKDOWN, TABLES, suffixes
from trollsign.io.write.table import Cells, Table

Record = Mapping[str, Any]


def report_format(output: str, asked: str | None) -> str:
    """The format that the output's name gives, or else the flag `--{asked}`, or else Markdown."""
    suffix = suffixes(output).format
    named = "markdown" if suffix in MARKDOWN else TABLES.get(suffix)
    if named and asked and named != asked:
        raise InputError(f"--{asked} does not agree with the name {output!r}; change one of them")
    return named or asked or "markdown"


def _without_nan(value: Any) -> Any:
    return None if isinstance(value, float) and math.isnan(value) else value


def write_report(
    output: str, format: str, markdown: str, records: Sequence[Record], document: object = None
) -> None:
    """Write `markdown`, or `records` as a table. JSON is `document`, if there is one."""
    rows = [{key: _without_nan(value) for key, value in row.items()} for row in records]
    if format == "markdown":
        write_text(output, markdown)
    elif format == "json":
        write_text(output, json.dumps(document or rows, indent=2))
    else:
        header = list(rows[0])
        columns = [Cells([row[name] for row in rows]) for name in header]
        write_table(output, Table(header, len(rows), [columns]))
