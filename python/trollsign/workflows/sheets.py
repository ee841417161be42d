"""A round of labelling: choosing the edges, and writing them as a sheet."""

import re
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from trollsign._base import checks, progress
from trollsign._base.arrays import Positions
from trollsign._base.notes import counted, warn
from trollsign.exceptions import InputError
from trollsign.graph import SignedGraph
from trollsign.graph._internals import topology_of
from trollsign.io.sources.folders import Sources
from trollsign.io.write.files import write_table
from trollsign.io.write.suffixes import table_format
from trollsign.labelling import estimate_quality, sheet_order
from trollsign.labelling._suggest import next_round
from trollsign.models import ALClog, ALCone, TrollStack
from trollsign.workflows.inputs import all_inputs, open_input
from trollsign.workflows.kept_rows import KeptRows
from trollsign.workflows.networks import Network, network_of
from trollsign.workflows.outputs import Output, check_output
from trollsign.workflows.sheet_tables import own_sheet, plain_sheet

# Packed ids end in NUL. A spreadsheet drops leading zeros, and shows long numbers rounded.
_FRAGILE_ID = re.compile(rb"\0(?:0\d+|-?\d{12,})\0")


class _Selection(NamedTuple):
    """The edges of a sheet in its order, and what the person who asked for it should know."""

    edges: Positions
    notes: list[str]


def _sampled(network: Network, sampler: ALCone | ALClog, seed: int) -> _Selection:
    """The edges of one of the paper's samplers that are still to be labelled."""
    graph = network.graph
    chosen = sheet_order(sampler, graph, seed=seed)
    unknown = chosen[graph.signs[chosen] == 0]
    edges = unknown[~np.isin(unknown, network.left_blank)]
    note = (
        f"selected {len(edges):,} of {counted(graph.n_edges, 'edge')}, "
        f"leaving out {len(chosen) - len(unknown):,} already known"
    )
    if len(network.left_blank):
        note += f" and {len(unknown) - len(edges):,} left blank before"
    return _Selection(edges, [f"{note}."])


def _quality_note(fitted: Callable[[], TrollStack], pool: Positions, seed: int) -> str:
    try:
        return str(estimate_quality(fitted(), among=pool, seed=seed))
    except InputError as error:
        return f"{error}."


def labelling_pool(network: Network) -> Positions:
    """The edges that the rounds choose from: those that were unknown, and were not left blank."""
    signs_as_read = network.original.signs
    if network.kept_edges is not None:
        signs_as_read = signs_as_read[network.kept_edges]
    return np.setdiff1d(np.flatnonzero(signs_as_read == 0), network.left_blank, assume_unique=True)


def _suggested(network: Network, budget: int, seed: int) -> _Selection:
    """The edges most worth labelling next, with an estimate of quality once there are answers."""
    graph, left_blank, pool = network.graph, network.left_blank, labelling_pool(network)

    @cache
    def fitted() -> TrollStack:
        return TrollStack(seed=seed).fit(graph)

    with progress.task("choosing"):
        edges = next_round(graph, budget, pool, seed, fitted)
    n_left = int(np.count_nonzero(graph.signs[pool] == 0))
    blanks = f", leaving out {len(left_blank):,} left blank before" if len(left_blank) else ""
    notes = [f"selected {len(edges):,} of {counted(n_left, 'unlabelled edge')}{blanks}."]
    if 0 < n_left < len(pool):
        notes.append(_quality_note(fitted, pool, seed))
    if len(edges):
        notes.append(
            "fill in the sheet from the top, then run this again with one more `answers=` for it."
        )
    return _Selection(edges, notes)


def _warn_of_fragile_ids(graph: SignedGraph, output: Output) -> None:
    ids = topology_of(graph).nodes.ids.pack().tobytes()
    if table_format(output) != "xlsx" and _FRAGILE_ID.search(b"\0" + ids):
        warn(
            "a spreadsheet would alter ids that are long numbers or start with 0; "
            "an .xlsx sheet keeps them.",
            code="fragile_ids",
        )


def write_sheet(
    path: Sources,
    output: Output = "-",
    budget: int | None = None,
    *,
    sampler: ALCone | ALClog | None = None,
    answers: Any = (),
    exclude: Any = None,
    keep_columns: bool = False,
    seed: int = 0,
    **options: Any,
) -> None:
    """Write a sheet of the edges in a file that are worth labelling, the best first.

    This is the command `select`. Fill in the sheet's signs, and pass it back among the `answers`.
    For a frame or a graph, use `labelling.sheet`.

    Args:
        path: A file, a list of files, a folder, or `"dataset:NAME"`.
        output: The file, whose suffix chooses the format, or `"-"` for standard output.
        budget: How many edges to choose, as `suggest` does. `None` leaves the choice to `sampler`.
        sampler: One of the paper's samplers, in place of a budget. `None` is `ALCone`.
        answers: The sheets of the earlier rounds. An edge left blank is not offered again.
        exclude: The accounts to leave out: a list of ids, or a file that `read_ids` reads.
        keep_columns: Write the input's own rows, with all their columns. Each row is then an edge
            of its own, unless `duplicates` is given.
        seed: Fixes the choice. Keep it the same in every round.
        **options: The reading options of `read_edges`.

    Example:
        >>> import trollsign as ts
        >>> ts.write_edges(ts.datasets.synthetic(200, 3000, seed=0).hide_signs(None), "edges.csv")
        >>> import warnings
        >>> with warnings.catch_warnings(action="ignore"):
        ...     ts.workflows.write_sheet("edges.csv", "round1.csv", budget=100)
        >>> ts.read_edges("round1.csv").n_edges
        100
    """
    check_output(output, inputs=all_inputs(path, answers, exclude, options))
    seed, keep_columns = checks.seed(seed), checks.flag("keep_columns", keep_columns)
    if budget is not None:
        budget = checks.integer("budget", budget, 0)
        if sampler is not None:
            raise InputError("pass either `budget=` or `sampler=`, not both", option="sampler")
    needs_times = budget is not None
    with open_input(path, options, needs_times=needs_times, keep_columns=keep_columns) as data:
        if keep_columns:
            data.check_keepable()
        network = network_of(data, answers, exclude)
        if budget is None:
            edges, notes = _sampled(network, sampler or ALCone(seed=seed), seed)
        else:
            edges, notes = _suggested(network, budget, seed)
        if keep_columns:
            table = own_sheet(KeptRows(data.reading, network), network, edges)
        else:
            table = plain_sheet(network, edges)
        write_table(output, table, raw_ids=data.raw_ids)
    _warn_of_fragile_ids(network.graph, output)
    for note in notes:
        warn(note, code="selection")
