"""Gathers the sections of the page, and fills in its templates."""

import base64
import datetime
import hashlib
import os
from typing import Any

import numpy as np

import trollsign
from trollsign._base import checks, progress
from trollsign._base.output import atomic_output
from trollsign.exceptions import InputError
from trollsign.graph import SignedGraph
from trollsign.graph._internals import attributes_of, checked_graph, node_attributes_of
from trollsign.report import _wording
from trollsign.report._doubts import doubts_of
from trollsign.report._hostile_links import hostile_links
from trollsign.report._rankings import distrust_in, ranking_of
from trollsign.report._rings import rings_in
from trollsign.report._timeline import timeline_of
from trollsign.report._trust import trust_in
from trollsign.workflows.outputs import check_page_name


def _findings(graph: SignedGraph, seed: int) -> dict[str, Any]:
    """The sections that need signs of both kinds."""
    trolls = ranking_of(graph, "trolls")
    return {
        "distrust": distrust_in(graph),
        "trolls": trolls,
        "targets": None if graph.undirected else ranking_of(graph, "disliked"),
        "picture": hostile_links(graph, trolls.accounts),
        "doubts": doubts_of(graph, seed),
        "trust": trust_in(graph, seed),
    }


def _sections(graph: SignedGraph, seed: int) -> dict[str, Any]:
    friendly, hostile = (int(np.count_nonzero(graph.signs == sign)) for sign in (1, -1))
    tables = (attributes_of(graph), node_attributes_of(graph))
    timeline = timeline_of(graph)
    return {
        "graph": graph,
        "friendly": friendly,
        "hostile": hostile,
        "known": friendly + hostile,
        "blank": graph.n_edges - friendly - hostile,
        "attributes": [name for table in tables if table is not None for name in table.names],
        "timeline": timeline,
        "rings": rings_in(graph, timeline, seed),
        **(_findings(graph, seed) if friendly and hostile else {"trust": None}),
    }


def _rendered(values: dict[str, Any]) -> str:
    # Every command imports this module, and only one should wait for Jinja2.
    import jinja2

    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("trollsign.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters.update(_wording.FILTERS)
    # The page's policy allows this one style sheet, by its hash, and nothing else.
    style = templates.get_template("style.css").render()
    style_hash = base64.b64encode(hashlib.sha256(style.encode()).digest()).decode()
    return templates.get_template("page.html").render(values, style_hash=style_hash)


def write(
    graph: SignedGraph,
    path: str | os.PathLike[str],
    *,
    title: str | None = None,
    seed: int | None = 0,
) -> None:
    """Write one self-contained HTML page about `graph`, in plain words.

    The page shows any rings with their timeline, the distrusted accounts, who sends and who
    receives the most hostility, how reliable the predictions are, and the doubtful labels. It has
    no scripts, and loads no other file.

    Writing it takes a search for rings and four model fits. A graph with times needs one more fit
    and a pass of `TrollStream`, and ten further fits if it has at most 200,000 edges.

    Args:
        graph: The graph to describe.
        path: The file to write or replace, such as `report.html`.
        title: The page's heading.
        seed: Fixes the search for rings, the tests and the model. `None` draws a fresh one.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.datasets.synthetic(60, 600, seed=0)
        >>> ts.report.write(graph, "report.html", title="An imaginary forum")
    """
    graph, seed = checked_graph(graph), checks.seed(seed)
    if not isinstance(title, str | None):
        raise InputError(f"title must be text or None; got {type(title).__name__}")
    # The file is opened first, so that a bad path is refused before the long work.
    with atomic_output(path) as file, progress.task("writing the report"):
        check_page_name(path)
        about = {"title": title, "seed": seed, "version": trollsign.__version__}
        about["today"] = datetime.date.today().isoformat()
        file.write(_rendered(_sections(graph, seed) | about).encode())
