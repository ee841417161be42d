"""A `Description` in words: how the input was read, and what its figures mean."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from trollsign._base import display
from trollsign._base.notes import counted

Facts = Mapping[str, Any]

_DELIMITERS = {",": "commas", ";": "semicolons", "\t": "tabs", " ": "spaces", "|": "bars"}
#: After so many columns, only those that have a role are listed.
_LISTED_COLUMNS = 12

_SAMPLERS = (
    "A sampler is the paper's way to choose edges for someone to label. ALCone asks about one edge "
    "of each node, and ALClog about a few more at busy nodes: edges that it sends (t), receives "
    "(u), or both (tu). Queries is how many labels that takes here. The bounds are what the "
    "theorems promise at worst, on average, for the labels and for mistakes on the other edges."
)


def _paragraph(text: str) -> str:
    return textwrap.fill(text, 100, break_long_words=False, break_on_hyphens=False)


def _column_table(file: Facts) -> Iterator[str]:
    role_of = {name: role for role, name in file["roles"].items()}
    rows = [
        [name, role_of.get(name, "not used")]
        for at, name in enumerate(file["columns"])
        if at < _LISTED_COLUMNS or name in role_of
    ]
    if n_unlisted := len(file["columns"]) - len(rows):
        rows.append([f"{n_unlisted:,} more", "not used"])
    if rows:
        yield display.table(["column", "read as"], rows, left=2)


def _files(files: Sequence[Facts]) -> Iterator[str]:
    """Files that were read in the same way are described once."""
    alike: dict[str, list[Facts]] = {}
    for file in files:
        alike.setdefault(repr({**file, "file": None}), []).append(file)
    for first, *others in alike.values():
        name = first["file"] + (f" and {counted(len(others), 'other file')}" if others else "")
        format = first["format"]
        if (delimiter := first["delimiter"]) is not None:
            format += f", separated by {_DELIMITERS.get(delimiter, repr(delimiter))}"
        yield f"Read {display.one_line(name)} as {format}."
        yield from _column_table(first)


def _rows(facts: Facts) -> Iterator[str]:
    """What became of the input's rows."""
    changes = [
        (facts["self_loops"], "Dropped {}, from a node to itself.", "self-loop"),
        (facts["repeats"], "Merged {} into an earlier one with the same pair.", "row"),
        (facts["conflicts"], "Both signs were given to {} (see `duplicates=`).", "pair"),
        (facts["zeros"], "Took {} as unknown.", "neutral rating"),
    ]
    sentences = [text.format(counted(count, noun)) for count, text, noun in changes if count]
    outcome = f"{counted(facts['rows'], 'row')} gave {counted(facts['edges'], 'edge')}."
    if facts["rows"]:
        yield _paragraph(" ".join([outcome, *(sentences or ["Nothing was dropped or merged."])]))


def _psi(facts: Facts) -> str:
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
    return _paragraph(text)


def _shown_span(first: float, last: float) -> list[str]:
    """Dates if the times are large enough to be seconds since 1970, and else the numbers."""
    if 1e8 <= max(abs(first), abs(last)) < 1e12:
        dates = np.floor([first, last]).astype(np.int64).astype("datetime64[s]")
        return [f"{date} UTC".replace("T", " ", 1) for date in dates]
    return [f"{first:.15g}", f"{last:.15g}"]


def _shown(value: float | None) -> str:
    """A float is a share, and an integer is a count."""
    if value is None:
        return "-"
    return f"{value:.1%}" if isinstance(value, float) else f"{value:,}"


def shown_facts(facts: Facts) -> dict[str, str]:
    """Each fact's name and value, as they are printed."""
    shown = {name: _shown(value) for name, value in facts.items()}
    shown["undirected"] = "yes" if facts["undirected"] else "no"
    if "first_time" in facts:
        span = _shown_span(facts["first_time"], facts["last_time"])
        shown["first_time"], shown["last_time"] = span
    return {name.replace("_", " "): value for name, value in shown.items()}


def _sampler_row(sampler: Facts, n_edges: int) -> list[str]:
    bounds = [sampler["query_bound"], sampler["mistake_bound"]]
    figures = [sampler["queries"], sampler["queries"] / max(n_edges, 1)]
    figures += [None if bound is None else round(bound) for bound in bounds]
    return [sampler["model"], *map(_shown, figures)]


def markdown(facts: Facts, samplers: Sequence[Facts], files: Sequence[Facts]) -> str:
    """The whole description."""
    costs = [_sampler_row(sampler, facts["edges"]) for sampler in samplers]
    parts = [
        *_files(files),
        *_rows(facts),
        display.table(["graph", "value"], list(shown_facts(facts).items())),
        _psi(facts),
        display.table(["sampler", "queries", "of edges", "query bound", "mistake bound"], costs),
        _paragraph(_SAMPLERS),
    ]
    return "\n\n".join(parts)
