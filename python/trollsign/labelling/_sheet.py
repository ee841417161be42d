"""The rows to label next, as a table."""

from typing import Any

from trollsign._base import lazy


def sheet(table: Any, n: int, *, answers: Any = (), seed: int | None = 0, **options: Any) -> Any:
    """Choose the `n` rows most worth labelling next, as `suggest` does, and give them as a table.

    Fill in the sheet's signs, and pass it to `graph.with_answers`, or among the `answers` of
    `trollsign.predict` and of the next round. It may be sorted or saved to a file in between. Where
    a pair has several rows, the column `trollsign_edge` records which of them each answer is for.

    Args:
        table: A frame of interactions, or a `SignedGraph`. For a file, see `workflows.write_sheet`.
        n: How many rows to give.
        answers: The sheets of the earlier rounds. A row left blank is not offered again.
        seed: Fixes the choice. Keep it the same in every round. `None` gives a fresh one.
        **options: For a frame, the reading options of `SignedGraph.from_frame`. Each row is an edge
            of its own, unless `duplicates` is given.

    Returns:
        The chosen rows, the best first. For a frame they are its own rows, in the same kind of
        frame and with their index, and with a column `sign` if it has none for the signs. For a
        graph they are a pandas frame of `source`, `target`, a blank `sign` for 1 or -1, and any
        time and attributes, indexed by the edges' positions.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.datasets.synthetic(200, 3000, seed=0).hide_signs(None)
        >>> sheet = ts.labelling.sheet(graph, 3)
        >>> sheet["sign"] = [1, -1, 1]
        >>> len(graph.with_answers(sheet).known_edges)
        3
    """
    # Reading frames and answers needs the layer above this one, so it is loaded on first use.
    frames = lazy.module("trollsign.workflows.sheet_frames")
    return frames.sheet_of(table, n, answers, seed, options)
