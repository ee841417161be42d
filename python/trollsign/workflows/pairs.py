"""Reads the file of `pairs=`, which may or may not be laid out like the main input."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base.notes import counted, warn
from trollsign.exceptions import InputError
from trollsign.graph import SignedGraph
from trollsign.graph._internals import topology_of
from trollsign.io._options import TIMING, refuse
from trollsign.io._read import Rows, read_rows
from trollsign.io.sources.streams import Source, name_of
from trollsign.models import TrollStream
from trollsign.models._internals import schema_for_pairs, uses
from trollsign.schema import Schema
from trollsign.workflows.fitting import Job
from trollsign.workflows.inputs import rewound

_ENDS = ("source", "target")
_LAYOUT = (
    *("delimiter", "header", "skip_rows", "comments", "encoding"),
    *("format", "part", "query", "names"),
)
#: These options apply to the pairs whenever they are given.
_SHARED = (*TIMING, "raw_ids", "missing_ids")
#: The reading options that can describe a file of pairs.
PAIR_OPTIONS = (*_ENDS, *_LAYOUT, *TIMING, "missing_ids", "attributes")


class _Attempt(NamedTuple):
    """One way to read the file."""

    rows: Rows
    options: Mapping[str, Any]


def _among(options: Mapping[str, Any], names: Collection[str]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if name in names}


def _attempts(
    source: Source, options: Mapping[str, Any], own: Collection[str], schema: Schema
) -> list[_Attempt]:
    """The ways in which the file can be read: with the input's ends if it has them, else without.

    The options in `own` were of no use to the main input, so every attempt has them.
    """
    required = _among(options, (*own, *_SHARED)) | {"sign": False}
    time_is_optional = not set(own).intersection(TIMING)
    tried: list[dict[str, Any]] = []
    errors, attempts = [], []
    for ends in (_among(options, _ENDS), {}):
        for chosen in (required | ends | _among(options, _LAYOUT), required | ends):
            if chosen in tried:
                continue
            tried.append(chosen)
            try:
                rows = read_rows(
                    rewound(source), chosen, schema=schema, time_is_optional=time_is_optional
                )
                attempts.append(_Attempt(rows, chosen))
            except InputError as error:
                errors.append(error)
        if attempts:
            return attempts
    # A suggested option would be given to the main input as well, which it may not fit.
    errors[0].suggestion = None
    raise errors[0]


def _are_unseen(graph: SignedGraph, pairs: Rows) -> list[NDArray[np.bool_]]:
    """For the sources and for the targets, which of them the graph lacks."""
    return [side == _core.NONE for side in topology_of(graph).locate(pairs.sources, pairs.targets)]


def _warn_of_unseen_ids(name: str, graph: SignedGraph, pairs: Rows) -> None:
    masks = _are_unseen(graph, pairs)
    sources, targets = (
        ids.take(np.flatnonzero(mask).astype(np.uint32))
        for ids, mask in zip((pairs.sources, pairs.targets), masks, strict=True)
    )
    sides = [sources, targets]
    if not graph.bipartite:
        sides = [_core.Ids.unpack(sources.pack().tobytes() + targets.pack().tobytes())]
    if n_ids := sum(len(_core.IdIndex(ids, 0, len(ids))) for ids in sides):
        (example,) = (sources or targets).take(np.zeros(1, np.uint32)).to_list(False)
        n_rows = int(np.count_nonzero(masks[0] | masks[1]))
        warn(
            f"{name}: the model has never seen {counted(n_ids, 'id')}, such as {example!r}, "
            f"in {n_rows:,} of {counted(pairs.size, 'pair')}.",
            code="unseen_ids",
        )


def _best_reading(
    graph: SignedGraph, name: str, attempts: list[_Attempt], options: Mapping[str, Any]
) -> Rows:
    """The attempt that finds the most ids of `graph`, with a note of any option that it lacks."""

    def n_seen(attempt: _Attempt) -> int:
        return sum(int(np.count_nonzero(~mask)) for mask in _are_unseen(graph, attempt.rows))

    rows, used = attempts[0] if len(attempts) == 1 else max(attempts, key=n_seen)
    if rows.note is not None:
        warn(rows.note)
    if unfit := [option for option in (*_ENDS, *_LAYOUT) if option in options.keys() - used.keys()]:
        spelled = ", ".join(f"`{option}=`" for option in unfit)
        warn(f"{name}: read it without {spelled}, which fit only the graph.", code="pair_options")
    elif (n_lost := attempts[-1].rows.size - rows.size) > 0:
        warn(
            f"{name}: the reading options of the graph leave out {counted(n_lost, 'row')} of it.",
            code="pair_options",
        )
    _warn_of_unseen_ids(name, graph, rows)
    return rows


def read_pairs(job: Job, source: Source, options: Mapping[str, Any]) -> Rows:
    """The pairs to ask the model of `job` about."""
    options, own = dict(options), job.data.reading.unused
    graph = None if job.network is None else job.network.graph
    schema = schema_for_pairs(job.model, None if job.is_fitted else graph)
    if "attributes" in own and not schema.attributes:
        refuse(["attributes"], "a model that was fitted without attributes")
    if graph is None or (isinstance(job.model, TrollStream) and job.is_fitted):
        # What a stream has learned since any fit is in no graph, and every option is for the pairs.
        rows = read_rows(source, options | {"sign": False}, schema=schema)
        if rows.note is not None:
            warn(rows.note)
        return rows
    needs_times = uses(job.model).times and graph.times is not None
    if not (needs_times or options.keys() & {*TIMING}):
        options["time"] = False
    return _best_reading(graph, name_of(source), _attempts(source, options, own, schema), options)
