"""The words around `info`'s numbers: how GRAPH was read, what they mean, and what to try next."""

import shlex
import textwrap
from collections.abc import Iterator, Mapping
from typing import Any

from trollsign._base import display
from trollsign._base.notes import counted
from trollsign.cli._options import Input
from trollsign.io._layout import Layout
from trollsign.io.sources.streams import name_of

Facts = Mapping[str, Any]

_DELIMITERS = {",": "commas", ";": "semicolons", "\t": "tabs", " ": "spaces", "|": "bars"}
_LISTED = 12
#: With fewer known signs than this, labelling comes before anything else.
_FEW_SIGNS = 200

SAMPLERS = (
    "A sampler is the paper's way to choose edges for someone to label. ALCone asks about one edge "
    "of each node, and ALClog about a few more at busy nodes: edges that it sends (t), receives "
    "(u), or both (tu). Queries is how many labels that takes here. The bounds are what the "
    "theorems promise at worst, on average, for the labels and for mistakes on the other edges."
)


def paragraph(text: str) -> str:
    """`text`, wrapped for a terminal."""
    return textwrap.fill(text, 100, break_long_words=False, break_on_hyphens=False)


def files_read(given: Input) -> list[dict[str, Any]]:
    """For each file its format, its delimiter if it is text, its columns, and their roles."""

    def facts(layout: Layout) -> dict[str, Any]:
        is_text = layout.dialect is not None and layout.sheet_text is None
        return {
            "file": name_of(layout.source),
            "format": layout.format,
            "delimiter": layout.dialect.delimiter if is_text else None,
            "columns": list(layout.names),
            "roles": {role: layout.name(role) for role in layout.roles},
        }

    return [facts(layout) for layout in given.layouts]


def _file_lines(files: list[dict[str, Any]]) -> Iterator[str]:
    """Files that were read alike are told of once."""
    alike: dict[str, list[dict[str, Any]]] = {}
    for file in files:
        alike.setdefault(repr(file | {"file": None}), []).append(file)
    for first, *others in alike.values():
        name = first["file"] + (f" and {counted(len(others), 'other file')}" if others else "")
        mark = first["delimiter"]
        split = "" if mark is None else f", separated by {_DELIMITERS.get(mark, repr(mark))}"
        yield f"Read {display.one_line(name)} as {first['format']}{split}."
        role_of = {name: role for role, name in first["roles"].items()}
        rows = [
            [name, role_of.get(name, "not used")]
            for at, name in enumerate(first["columns"])
            if at < _LISTED or name in role_of
        ]
        if unlisted := len(first["columns"]) - len(rows):
            rows.append([f"{unlisted:,} more", "not used"])
        if rows:
            yield display.table(["column", "read as"], rows, left=2)


def reading(given: Input, facts: Facts) -> list[str]:
    """Paragraphs on how GRAPH was read, and on what became of its rows."""
    changes = [
        (facts["self_loops"], "Dropped {}, from a node to itself.", "self-loop"),
        (facts["repeats"], "Merged {} into an earlier one with the same pair.", "row"),
        (facts["conflicts"], "Both signs were given to {} (see --duplicates).", "pair"),
        (facts["zeros"], "Took {} as unknown.", "neutral rating"),
    ]
    told = [text.format(counted(count, noun)) for count, text, noun in changes if count]
    outcome = f"{counted(facts['rows'], 'row')} gave {counted(facts['edges'], 'edge')}."
    rows = paragraph(" ".join([outcome, *(told or ["Nothing was dropped or merged."])]))
    return [*_file_lines(files_read(given)), *[rows] * bool(facts["rows"])]


def psi(facts: Facts) -> str:
    """What Psi means, with this graph's figures."""
    text = (
        "Psi counts the known signs that go against a node's habit, so the lower it is, the easier "
        "the graph. Guessing each sender's usual sign gets psi out of them wrong, guessing each "
        "receiver's gets psi in wrong, and using both gets psi tu wrong."
    )
    if known := facts["positive"] + facts["negative"]:
        out, in_, both = (facts[key] / known for key in ("psi_out", "psi_in", "psi_tu"))
        text += (
            f" Here that is {out:.1%}, {in_:.1%} and {both:.1%}, against "
            f"{min(facts['positive'], facts['negative']) / known:.1%} for always guessing the "
            "commoner sign. Signs that were not counted are harder; evaluate measures those."
        )
    if facts["unknown"]:
        text += " Psi and the mistake bounds count the known signs only."
    return paragraph(text)


def _flags(options: Mapping[str, Any]) -> Iterator[str]:
    for name, value in options.items():
        flag = name.replace("_", "-")
        if isinstance(value, bool):
            yield f"--{flag}" if value else f"--no-{flag}"
            continue
        for each in value if isinstance(value, list) else [value]:
            yield from (f"--{flag}", str(each))


def _suggestions(given: Input, facts: Facts) -> Iterator[tuple[str, str, str]]:
    """Each aim that suits the graph, with its command and that command's own options."""
    layouts, known = given.layouts, facts["positive"] + facts["negative"]
    has_more = any(len(layout.names) > len(layout.roles) for layout in layouts)
    keep = "--keep-columns " * (has_more and all(layout.has_rows for layout in layouts))
    has_both = bool(facts["positive"] and facts["negative"])
    if facts["unknown"] and (known < max(_FEW_SIGNS, facts["unknown"]) or not has_both):
        budget = min(_FEW_SIGNS, facts["unknown"])
        yield "Choose edges to label", "select", f"--budget {budget} {keep}-o sheet.csv"
    if not has_both:
        return
    if facts["unknown"]:
        yield "Fill in the unknown signs", "predict", f"{keep}-o predictions.csv"
    yield "See how well signs can be predicted", "evaluate", ""
    if "first_time" in facts:
        yield "See how well the past predicts the future", "evaluate", "--protocol future"
    yield "Find the trolls", "nodes", "--sort trolls --top 20"
    if known >= _FEW_SIGNS:
        yield "Find signs that may be wrong", "audit", f"{keep}--top 20"
    yield "Make a page for a colleague", "report", "-o report.html"


def next_steps(given: Input, facts: Facts) -> list[str]:
    """Paragraphs with the commands that suit this graph, each ready to be run."""
    graph = display.one_line(shlex.join([*given.paths, *_flags(given.options)]))
    lines = [
        f"    # {aim}\n    trollsign {command} {graph} {options}".rstrip()
        for aim, command, options in _suggestions(given, facts)
    ]
    parts = ["What to try next:", "\n".join(lines)] if lines else []
    if not (facts["positive"] and facts["negative"]):
        advice = (
            "A model needs both positive and negative signs, and this graph lacks one or both. If "
            "the file has them, say how to read them with --sign, --midpoint, or --positive and "
            "--negative."
        )
        parts.insert(0, paragraph(advice))
    return parts
