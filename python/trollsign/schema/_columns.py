"""`ColumnSource`: a table of named columns, as every format and every frame presents itself."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from trollsign._base.columns import as_column
from trollsign.exceptions import InputError
from trollsign.schema._column_names import ColumnSpec

#: The number of rows from which the columns' roles are guessed.
SAMPLE = 200


def _no_batches(positions: list[int]) -> None:
    return None


class ColumnSource(NamedTuple):
    """A table whose columns are loaded only once they have a role, and what it says of itself."""

    #: The columns' names. The numbers 0, 1, 2 and so on mean that they have none.
    labels: Sequence[Any]
    #: Gives the column at a position, or at least its first `SAMPLE` cells.
    head: Callable[[int], Any]
    #: Gives the whole columns at some positions.
    load: Callable[[list[int]], Sequence[Any]]
    #: The line of the file on which each row starts, if that is known.
    lines: Sequence[int] = ()
    #: Gives the columns at some positions in batches of rows, or `None` if `load` is better.
    batches: Callable[[list[int]], Iterator[Sequence[Any]] | None] = _no_batches
    #: The user's choice of columns, completed by the format. If set, it replaces that choice.
    spec: ColumnSpec | None = None
    #: Whether the source says that its edges have no direction.
    undirected: bool = False
    #: Whether zero is known to divide the signs, so that 0 and 1 are not taken for two labels.
    centred: bool = False
    #: Whether the spaces around an id belong to it.
    exact_ids: bool = False
    #: What the format dropped or assumed.
    notes: Sequence[str] = ()
    #: A sentence to add to any error about the cells.
    advice: str = ""
    #: The Arrow type of each column, if the file stores them.
    types: Sequence[Any] = ()

    @classmethod
    def of(cls, columns: Mapping[Any, Any], **declared: Any) -> "ColumnSource":
        """Whole columns that are in memory, by their labels."""
        return cls.of_lists(list(columns), list(columns.values()), **declared)

    @classmethod
    def of_lists(
        cls, labels: Sequence[Any], columns: Sequence[Any], **declared: Any
    ) -> "ColumnSource":
        """Whole columns that are in memory, whose labels may repeat."""

        def load(positions: list[int]) -> list[Any]:
            return [columns[at] for at in positions]

        return cls(labels, columns.__getitem__, load, **declared)

    @classmethod
    def of_edges(cls, sources: Any, targets: Any, signs: Any, **declared: Any) -> "ColumnSource":
        """Columns whose roles are certain, as those of a matrix are. `signs` may be `None`."""
        columns = {"source": sources, "target": targets}
        if signs is not None:
            columns["sign"] = signs
        spec = ColumnSpec("source", "target", False if signs is None else "sign")
        return cls.of(columns, spec=spec, exact_ids=True, **declared)

    @property
    def names(self) -> list[str] | None:
        """The labels as text, or `None` if the columns are only numbered."""
        labels = list(self.labels)
        return None if labels == list(range(len(labels))) else list(map(str, labels))

    def sample(self, at: int) -> list[str]:
        """The first cells of a column, as text."""
        column = self.head(at)
        head = getattr(column, "iloc", column)[:SAMPLE]
        try:
            cells = as_column(head, "a column").tolist()
        except InputError:
            # Dates and lists are neither ids nor signs, but they may stand beside them.
            cells = list(head)
        return list(map(str, cells))
