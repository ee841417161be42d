"""A graph's parts as a frame, a sparse matrix or a networkx graph."""

import math
from typing import Any

import numpy as np

from trollsign._base.extras import require
from trollsign.graph._builder import Parts
from trollsign.schema._times import column_name


def to_frame(parts: Parts, library: str) -> Any:
    names = parts.topology.nodes.names
    if library != "pandas" and names.dtype == object:
        names = np.array([str(name) for name in names], object)
    columns = {
        "source": names[parts.topology.sources],
        "target": names[parts.topology.targets],
        "sign": parts.signs.copy(),
    }
    columns |= {} if parts.weights is None else {"weight": parts.weights.copy()}
    columns |= {} if parts.times is None else {column_name(parts.times): parts.times.copy()}
    if library == "arrow":
        return require("pyarrow", "frames").table(columns)
    return require(library, "frames").DataFrame(columns)


def to_scipy(parts: Parts) -> Any:
    from scipy import sparse

    values = parts.signs * (1.0 if parts.weights is None else parts.weights)
    return sparse.csr_array(
        (values, (parts.topology.sources, parts.topology.targets)),
        shape=(len(parts.topology.nodes),) * 2,
    )


def to_networkx(parts: Parts) -> Any:
    network, names = require("networkx", "frames").DiGraph(), parts.topology.nodes.names.tolist()
    if (boundary := parts.topology.nodes.boundary) is None:
        network.add_nodes_from(names)
    else:
        names = [(int(at >= boundary), name) for at, name in enumerate(names)]
        network.add_nodes_from((name, {"bipartite": name[0]}) for name in names)
    data: list[dict[str, float]] = [{"sign": sign} for sign in parts.signs.tolist()]
    for attributes, weight in zip(
        data, [] if parts.weights is None else parts.weights.tolist(), strict=False
    ):
        attributes["weight"] = weight
    if parts.times is not None:
        key = column_name(parts.times)
        for attributes, time in zip(data, parts.times.tolist(), strict=True):
            if not math.isnan(time):
                attributes[key] = time
    if parts.undirected:
        network.graph["undirected"] = True
    ends = (
        [names[node] for node in side.tolist()]
        for side in (parts.topology.sources, parts.topology.targets)
    )
    network.add_edges_from(zip(*ends, data, strict=True))
    return network
