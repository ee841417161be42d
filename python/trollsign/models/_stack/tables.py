"""What takes passes over the whole graph to fit, and is therefore saved with the weights."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base.arrays import Nodes
from trollsign._base.saving import State, ensure
from trollsign.models._stack.network import Network

if TYPE_CHECKING:
    from collections.abc import Sequence

    from trollsign.models._model import Learned

#: No fit gives a larger number, and the features of smaller ones stay finite.
_LARGEST = 1e10


class Tables(NamedTuple):
    """The core's tables. The messages have a row per known edge, and the others one per node."""

    mu: NDArray[np.float32]
    source_evidence: NDArray[np.float32]
    target_evidence: NDArray[np.float32]
    source_messages: NDArray[np.float32]
    target_messages: NDArray[np.float32]
    profiles: NDArray[np.float32]
    affinity: NDArray[np.float32]
    #: Each edge's row of messages, or `NONE`.
    slots: Nodes

    @classmethod
    def from_core(cls, fitted: tuple[float, Sequence[NDArray[np.float32]], Nodes]) -> Tables:
        mu, tables, slots = fitted
        return cls._make([np.array(mu, np.float32), *tables, slots])

    @classmethod
    def fitted_to(cls, network: Network) -> Tables:
        return cls.from_core(_core.stack_tables(network, plain=False))

    @classmethod
    def of_model(cls, network: Network, learned: Learned) -> Tables:
        """Those among `learned`. A model that was saved without any gets them as it did then."""
        if arrays := saved_tables(learned):
            return cls(**arrays)
        return cls.from_core(_core.stack_tables(network, plain=True))


def saved_tables(learned: Learned) -> Learned:
    """The tables among `learned`: all of them, or none."""
    return {name: learned[name] for name in Tables._fields if name in learned}


def checked_tables(state: State, network: Network) -> Learned:
    """The tables of a saved model, if it has any, once they are seen to fit `network`."""
    if not any(name in state.arrays for name in Tables._fields):
        return {}
    signs = network.merged.signs
    nodes, known = len(network.topology.nodes), int(np.count_nonzero(signs))
    shapes = [(), (nodes, 2), (nodes, 2), (known, 2), (known, 2), (nodes, 16), (nodes, 32)]
    named = zip(Tables._fields[:-1], shapes, strict=True)
    tables = {name: state.array(name, np.float32, *shape) for name, shape in named}
    largest = max(max(table.max(initial=0), -table.min(initial=0)) for table in tables.values())
    ensure(largest <= _LARGEST, "a table holds a number that is out of range")
    slots = state.array("slots", np.uint32, len(signs))
    ensure(np.array_equal(slots < known, signs != 0), "the messages do not fit the known edges")
    return tables | {"slots": slots}
