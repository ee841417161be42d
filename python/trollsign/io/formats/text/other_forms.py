"""Texts that hold a graph but are no table of edges. Each is named, with a way forward."""

import re

from trollsign.exceptions import InputError
from trollsign.io._options import ReadOptions
from trollsign.io.formats.text.lines import Text
from trollsign.io.formats.text.table import is_number

_HEAD = 1 << 14
_MARKDOWN_RULE = re.compile(r" *\|? *:?-+:? *(?:\| *:?-+:? *)+\|? *")
_LGL_NODE = re.compile(r"# (\S+)\s*")
#: How the text starts, what that shows, and the way forward.
_FORMS = [
    (
        re.compile(r"(?:#.*\n|\n)*+E\t-?\d\nT\t.*\nU\t"),
        "SNAP's raw file of Wikipedia elections",
        "Its votes are `dataset:wikipedia`; pass that in place of the file.",
    ),
    (
        re.compile(
            r"(?i)(?:\s|//.*+|#.*+|/\*(?s:.*?)\*/)*+(?:strict\s+)?(?:di)?graph"
            r'(?:\s+[\w.]+|\s*"[^"]*")?\s*\{(?![\'"]\w+[\'"]:|\})'
        ),
        "a Graphviz DOT file",
        "Export its edges as CSV, or load it with networkx.nx_pydot.read_dot and use "
        "SignedGraph.from_networkx.",
    ),
    (
        re.compile(r"\n*+(?:.*\n){0,2}?(?:.*\|.*\n-{2,}(?:\+-{2,})+\n|\+(?:-{2,}\+){2,}\n\|)"),
        "a table as psql or mysql prints it",
        "Export it with psql --csv or mysql --batch.",
    ),
]


def _could_be_neighbour(cells: list[str]) -> bool:
    is_name = not re.search(r"^[#%-]|[,;|]|::", cells[0])
    return is_name and len(cells) <= 2 and all(map(is_number, cells[1:]))


def _is_lgl(lines: list[str]) -> bool:
    """Whether `# node` lines each stand above that node's neighbours and their weights."""
    nodes: list[str] = []
    rows: list[tuple[str, list[str]]] = []
    for line in filter(str.strip, lines):
        if node := _LGL_NODE.fullmatch(line):
            nodes.append(node[1])
        elif nodes and _could_be_neighbour(cells := line.split()):
            rows.append((nodes[-1], cells))
        else:
            return False
    # A list of edges may have a comment above the edges of each source.
    neighbours = {cells[0] for node, cells in rows if cells[0] != node}
    if not neighbours:
        return False
    if any(len(cells) == 1 or cells[1].startswith("-") for _, cells in rows):
        return len(nodes) > 1 or len({len(cells) for _, cells in rows}) == 1
    return len(nodes) > 1 and not neighbours.isdisjoint(nodes)


def _refuse_markdown(lines: list[str], first_line: int) -> None:
    for at, line in enumerate(lines[1:30]):
        if "|" in lines[at] and _MARKDOWN_RULE.fullmatch(line):
            first = int(line.lstrip().startswith("|"))
            raise InputError(
                f"this is a Markdown table. Pass `skip_rows={first_line + at + 1}`, "
                f'`delimiter="|"` and the positions of the columns, such as `source={first}`, '
                f"`target={first + 1}` and `sign={first + 2}` for its first three.",
                code="markdown_table",
                option="skip_rows",
                suggestion={
                    "skip_rows": first_line + at + 1,
                    "delimiter": "|",
                    "source": first,
                    "target": first + 1,
                    "sign": first + 2,
                },
            )


def refuse_other_forms(text: Text, options: ReadOptions) -> None:
    head = text.head[:_HEAD].decode(errors="replace").replace("\r\n", "\n")
    lines = head.split("\n")[: -1 if len(text.head) > _HEAD else None]
    for start, what, advice in _FORMS:
        if start.match(head):
            raise InputError(f"this is {what}, not an edge list. {advice}", code="foreign_format")
    _refuse_markdown(lines, text.first_line)
    if options.comments is None and _is_lgl(lines):
        raise InputError(
            "this looks like igraph's LGL, where the line `# a` stands above the neighbours of a. "
            "Write it as NCOL or GraphML with igraph; if those lines are comments in a list of "
            "edges, pass `comments=True`.",
            code="foreign_format",
            option="comments",
        )
