"""Describes an input: how it was read, what it holds, and what the paper's samplers would cost."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from trollsign import measures
from trollsign.graph import SignedGraph
from trollsign.graph._internals import (
    attributes_of,
    node_attributes_of,
    time_format_of,
    topology_of,
)
from trollsign.io._layout import Layout
from trollsign.io.sources.folders import Sources
from trollsign.io.sources.streams import name_of
from trollsign.models import ALClog, ALCone
from trollsign.schema._attributes import AttributeTable, suggest_attributes
from trollsign.workflows import description_text as words
from trollsign.workflows.inputs import open_input
from trollsign.workflows.networks import network_of


@dataclass(frozen=True, repr=False)
class Description:
    """What `describe` found. It prints as Markdown, with the meaning of its figures.

    Args:
        facts: The graph's sizes and Psi as in `measures.summary`, and the span of its times.
        report: What became of the input's rows, as in `graph.report`.
        samplers: For each of the paper's samplers, its queries and the theorems' bounds.
        files: For each file, its format, its delimiter, its columns and their roles.
        attributes: For each attribute, its name, its kind, and its blanks and categories.
        node_attributes: The same for the attributes of nodes.
        likely_attributes: The unused columns that might help a model as attributes.
        can_keep_columns: Whether the input has more columns, which `keep_columns` would bring.
        text: All of this as Markdown.

    Example:
        >>> import trollsign as ts
        >>> ts.write_edges(ts.datasets.synthetic(200, 3000, seed=0), "edges.csv")
        >>> ts.workflows.describe("edges.csv").files[0]["roles"]
        {'source': 'source', 'target': 'target', 'sign': 'sign'}
    """

    facts: dict[str, Any]
    report: dict[str, int]
    samplers: list[dict[str, Any]]
    files: list[dict[str, Any]]
    attributes: list[dict[str, Any]]
    node_attributes: list[dict[str, Any]]
    likely_attributes: list[str]
    can_keep_columns: bool
    text: str

    def to_dict(self) -> dict[str, Any]:
        """Everything as plain values, which JSON can hold.

        Returns:
            The `facts`, with each of the lists and the `report` under its name.
        """
        names = (
            "report",
            "samplers",
            "files",
            "attributes",
            "node_attributes",
            "likely_attributes",
        )
        return self.facts | {name: getattr(self, name) for name in names}

    def to_records(self) -> list[dict[str, Any]]:
        """The figures as one table.

        Returns:
            A dict for each figure, with its `subject`, the name of the `fact`, and its `value`.
        """
        subjects = {"graph": self.facts | self.report}
        subjects |= {sampler["model"]: sampler for sampler in self.samplers}
        return [
            {
                "subject": subject,
                "fact": name,
                "value": int(value) if type(value) is bool else value,
            }
            for subject, values in subjects.items()
            for name, value in values.items()
            if name != "model"
        ]

    def __repr__(self) -> str:
        return self.text


def _samplers(graph: SignedGraph) -> Iterator[dict[str, Any]]:
    """What each sampler queries with seed 0, and what the theorems promise."""
    sides = {"t": measures.bounds(graph, "out"), "u": measures.bounds(graph, "in")}
    for family in (ALCone, ALClog):
        name = family.__name__.lower()
        for features in ("t", "u", "tu"):
            bounds = [sides[side]._asdict() for side in features]
            yield {
                "model": f"{name}-{features}",
                "queries": len(family(features, seed=0).select(graph)),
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


def _file_facts(layout: Layout) -> dict[str, Any]:
    is_text = layout.dialect is not None and layout.sheet_text is None
    return {
        "file": name_of(layout.source),
        "format": layout.format,
        "delimiter": layout.dialect.delimiter if is_text else None,
        "columns": list(layout.names),
        "roles": {role: layout.name(role) for role in layout.roles},
    }


def _likely_attributes(layout: Layout) -> list[str]:
    if layout.sample is None:
        return []
    taken = [*layout.schema.roles.values(), *(column.at for column in layout.schema.attributes)]
    return suggest_attributes(layout.names, layout.sample, taken)


def _graph_facts(graph: SignedGraph) -> dict[str, Any]:
    facts = {**measures.summary(graph), "undirected": graph.undirected, **_time_facts(graph)}
    if graph.has_repeats:
        facts["pairs"] = len(topology_of(graph).last_edges)
    return facts


def _attribute_facts(table: AttributeTable | None) -> list[dict[str, Any]]:
    return [] if table is None else [summary._asdict() for summary in table.describe()]


def describe(path: Sources, *, exclude: Any = None, **options: Any) -> Description:
    """Read an input, and say how it was understood and what it holds. This is the command `info`.

    Args:
        path: A file, a list of files, a folder, or `"dataset:NAME"`.
        exclude: The accounts to leave out: a list of ids, or a file that `read_ids` reads.
        **options: The reading options of `read_edges`.

    Returns:
        A `Description`.

    Example:
        >>> import trollsign as ts
        >>> ts.write_edges(ts.datasets.synthetic(200, 3000, seed=0), "edges.csv")
        >>> ts.workflows.describe("edges.csv").facts["edges"]
        3000
    """
    with open_input(path, options) as data:
        graph, layouts = network_of(data, (), exclude).graph, data.reading.layouts
    facts, report = _graph_facts(graph), graph.report._asdict()
    samplers, files = list(_samplers(graph)), [_file_facts(layout) for layout in layouts]
    tables = attributes_of(graph), node_attributes_of(graph)
    likely = list(dict.fromkeys(name for layout in layouts for name in _likely_attributes(layout)))
    paragraphs = [
        *words.files(files, tables[0]),
        *words.rows(facts | report),
        *words.attributes(*tables, likely),
        *words.figures(facts | report, time_format_of(graph)),
        *words.samplers(samplers, graph.n_edges),
    ]
    has_more_columns = any(len(layout.names) > len(layout.roles) for layout in layouts)
    return Description(
        facts,
        report,
        samplers,
        files,
        attributes=_attribute_facts(tables[0]),
        node_attributes=_attribute_facts(tables[1]),
        likely_attributes=likely,
        can_keep_columns=has_more_columns and all(layout.has_rows for layout in layouts),
        text="\n\n".join(paragraphs),
    )
