"""Facts about a graph: `info`."""

from collections.abc import Iterator
from typing import Any

import click
import numpy as np

from trollsign import measures
from trollsign._base import display
from trollsign.cli import _guidance, _options
from trollsign.cli._options import Input
from trollsign.cli._outputs import check_output
from trollsign.cli._reports import report_format, write_report
from trollsign.graph import SignedGraph
from trollsign.models import ALClog, ALCone


def _samplers(graph: SignedGraph) -> Iterator[dict[str, Any]]:
    """What each sampler queries with seed 0, and what the theorems promise."""
    sides = {"t": measures.bounds(graph, "out"), "u": measures.bounds(graph, "in")}
    for family in (ALCone, ALClog):
        name = family.__name__.lower()
        for features in ("t", "u", "tu"):
            bounds = [sides[side]._asdict() for side in features]
            queries = len(family(features, seed=0).select(graph))
            yield {
                "model": f"{name}-{features}",
                "queries": queries,
                "query_bound": sum(bound[f"{name}_queries"] for bound in bounds),
                "mistake_bound": bounds[0][f"{name}_mistakes"] if len(features) == 1 else None,
            }


def _time_facts(graph: SignedGraph) -> dict[str, Any]:
    if graph.times is None:
        return {}
    return {
        "first_time": float(np.nanmin(graph.times)),
        "last_time": float(np.nanmax(graph.times)),
        "unknown_times": int(np.isnan(graph.times).sum()),
    }


def _shown_span(first: float, last: float) -> list[str]:
    """Dates if the times are large enough to be seconds since 1970, and else the numbers."""
    if 1e8 <= max(abs(first), abs(last)) < 1e12:
        dates = np.floor([first, last]).astype(np.int64).astype("datetime64[s]")
        return [f"{date} UTC".replace("T", " ", 1) for date in dates]
    return [f"{first:.15g}", f"{last:.15g}"]


def _shown(value: Any) -> str:
    return "-" if value is None else f"{value:.1%}" if isinstance(value, float) else f"{value:,}"


def _markdown(given: Input, facts: dict[str, Any], samplers: list[dict[str, Any]]) -> str:
    shown = {name: _shown(value) for name, value in facts.items()}
    shown["undirected"] = "yes" if facts["undirected"] else "no"
    if "first_time" in facts:
        span = _shown_span(facts["first_time"], facts["last_time"])
        shown["first_time"], shown["last_time"] = span
    sizes = [[name.replace("_", " "), value] for name, value in shown.items()]
    costs = [
        [
            row["model"],
            _shown(row["queries"]),
            _shown(row["queries"] / max(facts["edges"], 1)),
            *(
                _shown(None if row[key] is None else round(row[key]))
                for key in ("query_bound", "mistake_bound")
            ),
        ]
        for row in samplers
    ]
    parts = [
        *_guidance.reading(given, facts),
        display.table(["graph", "value"], sizes),
        _guidance.psi(facts),
        display.table(["sampler", "queries", "of edges", "query bound", "mistake bound"], costs),
        _guidance.paragraph(_guidance.SAMPLERS),
        *_guidance.next_steps(given, facts),
    ]
    return "\n\n".join(parts)


def _records(facts: dict[str, Any], samplers: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The same facts as one table, with a number in each row."""
    subjects = {"graph": facts} | {row["model"]: row for row in samplers}
    return [
        {"subject": subject, "fact": name, "value": int(value) if type(value) is bool else value}
        for subject, values in subjects.items()
        for name, value in values.items()
        if name != "model"
    ]


@click.command(
    epilog="""
    \b
    Example:
      trollsign info edges.csv
      trollsign info edges.csv --json -o facts.json
    """
)
@_options.as_json
@_options.report
@_options.reads_graph
def info(given: Input, as_json: bool, output: str) -> None:
    """Start here: how GRAPH was read, what it holds, and what to try next.

    It gives the sizes, the span of times, Psi, and each sampler's cost and bound.
    """
    check_output(output, given.paths, "report")
    format = report_format(output, "json" if as_json else None)
    graph = given.graph()
    summary, report, samplers = measures.summary(graph), graph.report._asdict(), [*_samplers(graph)]
    summary |= {"undirected": graph.undirected} | _time_facts(graph)
    facts = summary | report
    document = summary | {
        "report": report,
        "samplers": samplers,
        "files": _guidance.files_read(given),
    }
    markdown = _markdown(given, facts, samplers)
    write_report(output, format, markdown, _records(facts, samplers), document)
