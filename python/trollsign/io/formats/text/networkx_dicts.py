"""The edge list that networkx writes by default: `a b {'weight': 1}`."""

import itertools
import re

from trollsign import _core
from trollsign.graph._builder import Builder
from trollsign.io.formats.text.dialect import Dialect, dialect_for
from trollsign.io.formats.text.header import Start
from trollsign.io.formats.text.lines import Text
from trollsign.io.formats.text.table import BLANKS, SAMPLE, Row, Table, column, split
from trollsign.schema._infer import TableSample, infer_schema

_DICT = re.compile(rb"""[ \t,;|]\{(?:\}|['"\d].*\})\s*$""")
_FILLED_DICT = re.compile(rb"[ \t,;|]\{[^}\r\n][^\r\n]*+")


def _delimiter(ids: str) -> str:
    """The delimiter stands between the ids and the dict too."""
    last = ids.rstrip(" ")[-1:]
    return last if last in ("\t", ",", ";", "|") else BLANKS


def _cells(line: bytes) -> tuple[str, dict[str, str]]:
    ids, items = _core.TextReader.split_dict(line) or ("", [])
    return ids, dict(items)


def _ends(ids: str, delimiter: str) -> list[str]:
    return [cell for row in split(ids.encode(), 0, delimiter, 1) for cell in row.cells if cell]


def dialect_of(text: Text, table: Table, builder: Builder) -> Dialect | None:
    """The dialect whose columns are the ids and the attributes, if the text is of this form."""
    first = text.line_at(table.rows[0].offset) if table.rows else b""
    if table.options.header or not first.rstrip().endswith(b"}") or not _DICT.search(first[:4096]):
        return None
    delimiter = _delimiter(_cells(first)[0])
    if table.options.delimiter is not None:
        delimiter = table.delimiter
    found = _ends(_cells(first)[0], delimiter)
    if len(found) != 2 and (delimiter != BLANKS or table.has_sign(Row(0, 0, found))):
        return None

    # Edges without attributes may come first, and say nothing of the signs.
    filled = itertools.islice(_FILLED_DICT.finditer(text.head), SAMPLE)
    dicts = [_cells(match[0])[1] for match in filled]
    keys = list(dict.fromkeys(key for items in dicts for key in items))[:SAMPLE]
    wanted = table.options.wanted
    if isinstance(wanted.sign, str) and text.is_long and not keys:
        keys = [wanted.sign]
    ends = [_ends(_cells(text.line_at(row.offset))[0], delimiter) for row in table.rows]
    rows = [Row(0, 0, cells) for cells in ends if cells]

    def sample(at: int) -> list[str]:
        return column(rows, at) if at < 2 else [items.get(keys[at - 2], "") for items in dicts]

    wanted = wanted if wanted.has_ends else wanted._replace(source=0, target=1)
    names = ["source", "target", *keys]
    options = builder.schema_options(wanted)._replace(bipartite=None, undirected=False)
    schema = infer_schema(TableSample(names, len(names), sample), options, builder.notes)
    dialect = dialect_for(builder, table, Start(), schema, len(names), rows=rows)
    return dialect._replace(delimiter=delimiter, keys=keys)
