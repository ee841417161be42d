"""The memory that a model needs to fit, and what to say when there is too little.

Each model declares a `Footprint`. `benchmarks/memory.py` measures the figures.
"""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import NamedTuple

import numpy as np

from trollsign._base import memory
from trollsign._base.notes import counted, warn
from trollsign._base.threads import single_threaded_blas
from trollsign.exceptions import OutOfMemoryError
from trollsign.graph import SignedGraph

#: A smaller need is not worth the time that it takes to ask the system.
_NEGLIGIBLE = 64 << 20
_ADVICE = ' `model="blc-tu"` needs less; in Python, that is trollsign.BLC().'


class Footprint(NamedTuple):
    """The bytes that a fit takes at its peak, beside the graph."""

    per_edge: int
    per_node: int
    #: For each known edge that is learned from, of which there are at most `examples`.
    per_example: int = 0
    examples: int = 2**32
    #: The packages whose BLAS the fit calls.
    blas: tuple[str, ...] = ()
    #: The factors for a graph with times, and for an undirected one.
    timed: float = 1.0
    undirected: float = 1.0
    #: Whether BLC does the same job, and so may be advised when memory is short.
    replaceable: bool = True

    def size(self, graph: SignedGraph) -> int:
        size = self.per_edge * graph.n_edges + self.per_node * graph.n_nodes
        if self.per_example:
            size += self.per_example * min(int(np.count_nonzero(graph.signs)), self.examples)
        factor = self.undirected if graph.undirected else 1.0
        return round(size * factor * (1.0 if graph.times is None else self.timed))

    def blas_limit(self) -> AbstractContextManager[None]:
        """Hold BLAS to one thread. Finding its libraries takes time, which other models save."""
        return single_threaded_blas() if self.blas else nullcontext()


#: The leanest model's footprint, which also stands for a model that declares none.
BLC_FOOTPRINT = Footprint(per_edge=5, per_node=10)


def _advice(footprint: Footprint, graph: SignedGraph, available: int | None = None) -> str:
    """The advice to use BLC, if it can replace the model, needs less, and fits in `available`."""
    lean = BLC_FOOTPRINT.size(graph)
    helps = footprint.replaceable and lean < footprint.size(graph)
    return _ADVICE if helps and (available is None or lean <= available) else ""


def prepare_fit(name: str, footprint: Footprint, graph: SignedGraph) -> None:
    """Warn if the fit is likely to need more memory than there is, and start its libraries."""
    need = footprint.size(graph)
    available = memory.available() if need > _NEGLIGIBLE else None
    if available is not None and need > available:
        warn(
            f"{name} needs about {memory.format_size(need)} to fit "
            f"{counted(graph.n_edges, 'edge')}, and only {memory.format_size(available)} of "
            "memory is available."
            f"{_advice(footprint, graph, available)}",
            code="low_memory",
        )
    for package in footprint.blas:
        memory.start_blas(package)


@contextmanager
def memory_errors(task: str, footprint: Footprint, graph: SignedGraph) -> Iterator[None]:
    """Turn any lack of memory during `task` into an `OutOfMemoryError` that says what to do."""
    try:
        yield
    except Exception as error:
        if not memory.is_exhaustion(error):
            raise
        raise OutOfMemoryError(
            f"there is not enough memory to {task} on {counted(graph.n_edges, 'edge')}."
            f"{_advice(footprint, graph)}",
            code="out_of_memory",
        ) from error
