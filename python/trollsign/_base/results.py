"""What results have in common: a frame, a short printed table, and an HTML view for notebooks."""

import html
import inspect
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from trollsign._base import display
from trollsign._base.extras import require
from trollsign._base.notes import counted

Columns: TypeAlias = dict[str, NDArray[Any]]

_SHOWN_ROWS = 5
_WIDEST_CELL = 40


def html_table(header: Sequence[str], rows: Sequence[Sequence[str]], caption: str = "") -> str:
    """An HTML table in which all text is escaped."""

    def row_of(cells: Sequence[str], tag: str) -> str:
        escaped = (html.escape(display.one_line(cell)) for cell in cells)
        return "<tr>" + "".join(f"<{tag}>{cell}</{tag}>" for cell in escaped) + "</tr>"

    title = f"<caption>{html.escape(caption)}</caption>" if caption else ""
    head = f"<thead>{row_of(header, 'th')}</thead>" if header else ""
    body = "".join(row_of(row, "td") for row in rows)
    # These classes keep Jupyter from reading the text between two dollar signs as mathematics.
    classes = "tex2jax_ignore mathjax_ignore"
    return f'<table class="{classes}">{title}{head}<tbody>{body}</tbody></table>'


def html_summary(title: str, facts: Mapping[str, object]) -> str:
    """An HTML table with a row for each fact about an object."""
    return html_table([], [[name, str(value)] for name, value in facts.items()], title)


def _cell_text(value: object) -> str:
    text = f"{value:.4g}" if isinstance(value, float | np.floating) else str(value)
    return text if len(text) <= _WIDEST_CELL else text[: _WIDEST_CELL - 1] + "…"


class TableResult:
    """A result with a row for each edge or node. A subclass supplies `_columns`."""

    def _columns(self) -> Columns:
        """The table's columns by name, all of one length."""
        raise NotImplementedError

    def to_frame(self) -> Any:
        """Copy the result into a table. Needs pandas.

        Returns:
            A pandas frame, with the original ids, and with dates as dates.
        """
        return require("pandas", "frames").DataFrame(self._columns())

    def _preview(self) -> tuple[str, list[str], list[list[str]]]:
        """A title, the header and the first rows."""
        columns = self._columns()
        n_rows = len(next(iter(columns.values()), ()))
        title = f"{type(self).__name__}: {counted(n_rows, 'row')}"
        if n_rows > _SHOWN_ROWS:
            title += f", of which the first {_SHOWN_ROWS} are shown; to_frame() gives all"
        heads = [column[:_SHOWN_ROWS] for column in columns.values()]
        rows = [[_cell_text(value) for value in row] for row in zip(*heads, strict=True)]
        return title, list(columns), rows

    def __repr__(self) -> str:
        title, header, rows = self._preview()
        return f"{title}\n{display.table(header, rows, left=0)}"

    def _repr_html_(self) -> str:
        title, header, rows = self._preview()
        return html_table(header, rows, title)


class ExtendedTuple:
    """Adds attributes to a released named tuple, which must go on unpacking to the same length.

    Put it before the named tuple among the bases, and annotate each new attribute in the subclass,
    with a default. The constructor takes them as keywords, and `_replace`, `_asdict` and `repr`
    keep them. An attribute whose name starts with an underscore is kept, but never shown.
    """

    _extras: ClassVar[tuple[str, ...]] = ()
    __signature__: ClassVar[inspect.Signature]

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        cls._extras = (*cls._extras, *inspect.get_annotations(cls))
        base = next(base for base in cls.__mro__ if "_fields" in vars(base))
        fields = inspect.signature(base).parameters.values()
        keywords = [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=getattr(cls, name))
            for name in cls._shown_extras()
        ]
        cls.__signature__ = inspect.Signature([*fields, *keywords])

    def __new__(cls, *fields: Any, **named: Any) -> Self:
        extras = {name: named.pop(name) for name in list(named) if name in cls._extras}
        self = super().__new__(cls, *fields, **named)
        vars(self).update(extras)
        return self

    @classmethod
    def _shown_extras(cls) -> list[str]:
        return [name for name in cls._extras if not name.startswith("_")]

    def _asdict(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__signature__.parameters}

    def _replace(self, /, **changes: Any) -> Self:
        if unknown := changes.keys() - self.__signature__.parameters.keys():
            raise ValueError(f"Got unexpected field names: {sorted(unknown)}")
        fields = {name: getattr(self, name) for name in self._fields}  # type: ignore[attr-defined]
        return type(self)(**fields | vars(self) | changes)

    __replace__ = _replace

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value!r}" for name, value in self._asdict().items())
        return f"{type(self).__name__}({values})"
