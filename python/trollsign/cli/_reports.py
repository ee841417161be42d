"""Kept until every command calls `workflows.write_results`."""

from typing import Any

from trollsign.workflows import write_results
from trollsign.workflows.outputs import results_format as report_format

__all__ = ["report_format", "write_report"]


def write_report(output: str, format: str, text: str, records: Any) -> None:
    write_results(records, output, text=text, format="json" if format == "json" else None)
