"""Kept until every command calls `given.check_output`."""

from typing import Any

from trollsign import workflows
from trollsign.workflows.outputs import _check_distinct as check_distinct

__all__ = ["check_distinct", "check_output"]


def check_output(output: str, inputs: Any, kind: str) -> None:
    workflows.check_output(output, "results" if kind == "report" else kind, inputs=inputs)
