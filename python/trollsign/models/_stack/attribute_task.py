"""Adding a graph's attributes to a task, and keeping what was learned from them.

The attributes' code is imported only for a graph that has some, since that takes a while.
"""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from trollsign._base.saving import State
from trollsign.graph._internals import attributes_of, node_attributes_of
from trollsign.models._stack.task import Task

if TYPE_CHECKING:
    from trollsign.models._model import Learned

#: What the attributes learned is kept among the model's arrays, under names that start with this.
_PREFIX = "attributes/"
#: The array that holds their plain values, as JSON.
_VALUES = f"{_PREFIX}values"


def with_fitted_attributes(task: Task, seed: int) -> tuple[Task, Learned]:
    """`task` with the features of any attributes of its graph, and the arrays that restore them."""
    if attributes_of(task.graph) is None and node_attributes_of(task.graph) is None:
        return task, {}
    from trollsign.models._stack.attributes import AttributeFeatures

    source = AttributeFeatures.fit(task.graph, task.labels, seed)
    state = source.state()
    arrays = {_PREFIX + name: array for name, array in state.arrays.items()}
    arrays[_VALUES] = np.frombuffer(json.dumps(state.values).encode(), np.uint8)
    return task._replace(sources=(*task.sources, source)), arrays


def with_saved_attributes(task: Task, saved: State) -> Task:
    """`task` with the features of any attributes that a model's `saved` arrays restore."""
    if _VALUES not in saved.arrays:
        return task
    from trollsign.models._stack.attributes import AttributeFeatures

    values = json.loads(saved.array(_VALUES, np.uint8, None).tobytes())
    state = saved._replace(values={"attributes": values}).part("attributes")
    return task._replace(sources=(*task.sources, AttributeFeatures.from_state(state, task.graph)))


def attribute_arrays(arrays: Mapping[str, NDArray[Any]]) -> Learned:
    """Those of a model's arrays that its attributes learned."""
    return {name: array for name, array in arrays.items() if name.startswith(_PREFIX)}
