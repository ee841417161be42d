"""Kept until every command calls `given.graph(answers)`."""

from typing import Any

from trollsign.workflows.networks import prepare


def answered(given: Any, graph: Any, paths: Any) -> Any:
    return prepare(given.graph(paths, needs_times=False) if paths else graph)
