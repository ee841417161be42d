"""The file of `--pairs`, which is read beside GRAPH."""

from collections.abc import Collection, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base.notes import counted, warn
from trollsign.exceptions import InputError
from trollsign.graph import SignedGraph
from trollsign.graph._internals import topology_of
from trollsign.io._layout import Layout
from trollsign.io._options import TIMING
from trollsign.io._read import Rows, read_rows
from trollsign.io.sources.spool import rewound
from trollsign.io.sources.streams import Source, name_of
from trollsign.models import TrollStream
from trollsign.models._internals import uses
from trollsign.workflows.fitting import Job

_COLUMNS = ("source", "target")
_LAYOUT = ("delimiter", "header", "skip_rows", "comments", "encoding", "format", "part", "names")
#: The reading options that can describe a file of pairs.
PAIR_OPTIONS = (*_COLUMNS, *_LAYOUT, *TIMING)


class PairFile(NamedTuple):
    """The rows of a file of pairs, and how they were read."""

    rows: Rows
    options: Mapping[str, Any]
    layouts: list[Layout]


def _among(options: Mapping[str, Any], names: Collection[str]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if name in names}


def _pair_readings(
    source: Source, options: Mapping[str, Any], own: Collection[str]
) -> list[PairFile]:
    """The ways in which the file can be read: with GRAPH's columns if it has them, else without.

    The options in `own` were of no use to GRAPH, so every reading has them.
    """
    required = _among(options, (*own, *TIMING, "raw_ids"))
    read = partial(read_rows, time_is_optional=not set(own).intersection(TIMING))
    columns, layout = _among(options, _COLUMNS), _among(options, _LAYOUT)
    tried: list[dict[str, Any]] = []
    errors, readings = [], []
    for ends in (columns, {}):
        for chosen in (required | ends | layout, required | ends):
            if chosen not in tried:
                tried.append(chosen)
                try:
                    found: list[Layout] = []
                    rows = read(rewound(source), chosen | {"sign": False}, layouts=found)
                    readings.append(PairFile(rows, chosen, found))
                except InputError as error:
                    errors.append(error)
        if readings:
            return readings
    raise errors[0]


def _strangers(graph: SignedGraph, pairs: Rows) -> tuple[NDArray[np.bool_], ...]:
    """For the sources and for the targets, which of them the graph lacks."""
    found = topology_of(graph).locate(pairs.sources, pairs.targets)
    return tuple(side == _core.NONE for side in found)


def _tell_of_strangers(name: str, graph: SignedGraph, pairs: Rows) -> None:
    masks = _strangers(graph, pairs)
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
            f"in {n_rows:,} of {counted(len(masks[0]), 'pair')}."
        )


def pairs_for(
    graph: SignedGraph, source: Source, options: Mapping[str, Any], own: Collection[str]
) -> PairFile:
    """The pairs to predict. The two files may differ, so an option of GRAPH's must fit to count."""

    def n_known(pairs: PairFile) -> int:
        return sum(int(np.count_nonzero(~mask)) for mask in _strangers(graph, pairs.rows))

    readings = _pair_readings(source, options, own)
    best = readings[0] if len(readings) == 1 else max(readings, key=n_known)
    pairs, used, name = best.rows, best.options, name_of(source)
    if pairs.note is not None:
        warn(pairs.note)
    if unfit := [key for key in PAIR_OPTIONS if key in options and key not in used]:
        spelled = ", ".join(f"`{option}=`" for option in unfit)
        warn(f"{name}: read it without {spelled}, which fit only GRAPH.")
    elif (lost := len(readings[-1].rows.sources) - len(pairs.sources)) > 0:
        warn(f"{name}: the reading options of GRAPH leave out {counted(lost, 'row')} of it.")
    _tell_of_strangers(name, graph, pairs)
    return best


def read_pairs(job: Job, source: Source, options: Mapping[str, Any]) -> PairFile:
    """The pairs to ask the model of `job` about."""
    options = dict(options)
    if job.network is None or (isinstance(job.model, TrollStream) and job.is_fitted):
        # What a stream has learned since any fit is in no graph, and every option is for the pairs.
        layouts: list[Layout] = []
        rows = read_rows(source, options | {"sign": False}, layouts=layouts)
        if rows.note is not None:
            warn(rows.note)
        return PairFile(rows, options, layouts)
    graph = job.network.graph
    needs_times = uses(job.model).times and graph.times is not None
    if not (needs_times or options.keys() & {*TIMING}):
        options["time"] = False
    return pairs_for(graph, source, options, job.data.unused)
