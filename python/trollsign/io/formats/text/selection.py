"""The cells of chosen rows of a text, as they are written there."""

import itertools
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from trollsign import _core
from trollsign._base.text_column import TextColumn
from trollsign.io.sources.streams import Block


def selected_rows(
    selector: _core.RowSelector, blocks: Iterable[Block], is_chosen: NDArray[np.bool_]
) -> Iterator[tuple[int, list[TextColumn]]]:
    """For one run of rows after another, their number and the columns of the chosen ones."""
    arrays = (np.frombuffer(block, np.uint8) for block in blocks)
    for block in itertools.chain(arrays, [None]):
        columns, n_rows = selector.select(block, is_chosen)
        is_chosen = is_chosen[n_rows:]
        yield n_rows, [TextColumn.from_lengths(*cells) for cells in columns]
