"""A graph's parts as a frame, a sparse matrix or a networkx graph."""

from typing import Any

import numpy as np

from trollsign._base.extras import require
from trollsign._base.results import Columns
from trollsign.graph._parts import Parts
from trollsign.schema._times import as_dates, column_name


def _beside(columns: Columns, added: Columns, reserved: tuple[str, ...] = ()) -> Columns:
    """`columns`, then `added`, each with underscores after its name if that is taken."""
    joined = dict(columns)
    for name, values in added.items():
        while name in joined or name in reserved:
            name += "_"
        joined[name] = values
    return joined


def _time_column(parts: Parts, dates: bool) -> Columns:
    if parts.times is None:
        return {}
    if dates and (time_format := parts.time_format()).is_dates:
        return {"time": as_dates(parts.times, time_format)}
    return {column_name(parts.times): parts.times.copy()}


def edge_values(parts: Parts, dates: bool = False) -> Columns:
    """A copy of each column of the edges but their ends: sign, weight, time and attributes."""
    columns: Columns = {"sign": parts.signs.copy()}
    if parts.weights is not None:
        columns["weight"] = parts.weights.copy()
    columns |= _time_column(parts, dates)
    if parts.attributes is None:
        return columns
    return _beside(columns, parts.attributes.to_columns(), reserved=("source", "target"))


def to_frame(parts: Parts, library: str, dates: bool) -> Any:
    names = parts.topology.nodes.names
    if library != "pandas" and names.dtype == object:
        names = np.array([str(name) for name in names], object)
    ends = {"source": names[parts.topology.sources], "target": names[parts.topology.targets]}
    columns = ends | edge_values(parts, dates)
    if library == "pandas":
        return require(library, "frames").DataFrame(columns)
    # As lists, columns of objects get the type of their cells, and `None` becomes a null.
    typed = {
        name: values.tolist() if values.dtype == object and len(values) else values
        for name, values in columns.items()
    }
    if library == "arrow":
        return require("pyarrow", "frames").table(typed)
    return require(library, "frames").DataFrame(typed)


def to_scipy(parts: Parts) -> Any:
    from scipy import sparse

    topology = parts.topology
    # SciPy adds up the entries of a repeated pair.
    return sparse.csr_array(
        (parts.signed_weights(), (topology.sources, topology.targets)),
        shape=(len(topology.nodes),) * 2,
    )


def _filled_cells(columns: Columns, n_rows: int) -> list[dict[str, Any]]:
    """For each row, a dict of its cells that are neither `None` nor NaN."""
    rows: list[dict[str, Any]] = [{} for _ in range(n_rows)]
    for name, values in columns.items():
        for row, cell in zip(rows, values.tolist(), strict=True):
            if cell is not None and cell == cell:
                row[name] = cell
    return rows


def to_networkx(parts: Parts) -> Any:
    networkx, topology = require("networkx", "frames"), parts.topology
    network = networkx.MultiDiGraph() if topology.has_repeats else networkx.DiGraph()
    names = topology.nodes.names.tolist()
    node_values: Columns = {}
    if (boundary := topology.nodes.boundary) is not None:
        node_values["bipartite"] = (np.arange(len(names)) >= boundary).astype(int)
        names = list(zip(node_values["bipartite"].tolist(), names, strict=True))
    if parts.node_attributes is not None:
        node_values = _beside(node_values, parts.node_attributes.to_columns())
    network.add_nodes_from(zip(names, _filled_cells(node_values, len(names)), strict=True))
    if parts.undirected:
        network.graph["undirected"] = True
    sources = [names[node] for node in topology.sources.tolist()]
    targets = [names[node] for node in topology.targets.tolist()]
    data = _filled_cells(edge_values(parts), len(sources))
    network.add_edges_from(zip(sources, targets, data, strict=True))
    return network
