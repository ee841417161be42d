"""A `Description` in words: how the input was read, and what its figures mean."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from trollsign._base import display
from trollsign._base.notes import counted
from trollsign.schema import TimeFormat
from trollsign.schema._attributes import AttributeTable
from trollsign.schema._times import as_dates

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


def _column_table(file: Facts, attributes: AttributeTable | None) -> Iterator[str]:
    role_of = dict.fromkeys(() if attributes is None else attributes.names, "attribute")
    role_of |= {name: role for role, name in file["roles"].items()}
    listed = [
        [name, role_of.get(name, "not used")]
        for at, name in enumerate(file["columns"])
        if at < _LISTED_COLUMNS or name in role_of
    ]
    if n_unlisted := len(file["columns"]) - len(listed):
        listed.append([f"{n_unlisted:,} more", "not used"])
    if listed:
        yield display.table(["column", "read as"], listed, left=2)


def files(read: Sequence[Facts], attributes: AttributeTable | None) -> Iterator[str]:
    """Files that were read in the same way are described once."""
    alike: dict[str, list[Facts]] = {}
    for file in read:
        alike.setdefault(repr({**file, "file": None}), []).append(file)
    for first, *others in alike.values():
        name = first["file"] + (f" and {counted(len(others), 'other file')}" if others else "")
        format = first["format"]
        if (delimiter := first["delimiter"]) is not None:
            format += f", separated by {_DELIMITERS.get(delimiter, repr(delimiter))}"
        yield f"Read {display.one_line(name)} as {format}."
        yield from _column_table(first, attributes)


def rows(facts: Facts) -> Iterator[str]:
    """What became of the input's rows."""
    repeats = "Merged {} into an earlier one with the same pair."
    if "pairs" in facts:
        repeats = "Kept {} with the same pair as an earlier one."
    changes = [
        (facts["self_loops"], "Dropped {}, from a node to itself.", "self-loop"),
        (facts["repeats"], repeats, "row"),
        (facts["conflicts"], "Both signs were given to {} (see `duplicates=`).", "pair"),
        (facts["zeros"], "Took {} as unknown.", "neutral rating"),
    ]
    sentences = [text.format(counted(count, noun)) for count, text, noun in changes if count]
    outcome = f"{counted(facts['rows'], 'row')} gave {counted(facts['edges'], 'edge')}."
    if facts["rows"]:
        yield _paragraph(" ".join([outcome, *(sentences or ["Nothing was dropped or merged."])]))


def attributes(
    of_edges: AttributeTable | None, of_nodes: AttributeTable | None, likely: Sequence[str]
) -> Iterator[str]:
    """How each attribute was understood, and which other columns might help."""
    for title, table in (("Attributes", of_edges), ("Node attributes", of_nodes)):
        if table is not None:
            summaries = "; ".join(map(str, table.describe()))
            yield _paragraph(f"{title}: {display.one_line(summaries)}.")
    if likely:
        names = ", ".join(map(repr, likely))
        yield _paragraph(
            f"The model might learn from {names}. It uses a column only if `attributes=` names it. "
            "Leave out any that is filled in after the sign is known, since it would leak the sign."
        )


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


def _shown_time(time: float, time_format: TimeFormat) -> str:
    (date,) = as_dates(np.floor([time]), time_format)
    if not time_format.is_dates or np.isnat(date):
        return f"{time:.15g}"
    return f"{date.astype('datetime64[s]')} UTC".replace("T", " ", 1)


def _shown(value: float | None) -> str:
    """A float is a share, and an integer is a count."""
    if value is None:
        return "-"
    return f"{value:.1%}" if isinstance(value, float) else f"{value:,}"


def figures(facts: Facts, time_format: TimeFormat) -> Iterator[str]:
    """The table of the graph's figures, and what Psi means."""
    shown = {name: _shown(value) for name, value in facts.items()}
    shown["undirected"] = "yes" if facts["undirected"] else "no"
    for name in facts.keys() & {"first_time", "last_time"}:
        shown[name] = _shown_time(facts[name], time_format)
    named = [[name.replace("_", " "), value] for name, value in shown.items()]
    yield display.table(["graph", "value"], named)
    yield _psi(facts)


def _sampler_row(sampler: Facts, n_edges: int) -> list[str]:
    bounds = [sampler["query_bound"], sampler["mistake_bound"]]
    counts = [sampler["queries"], sampler["queries"] / max(n_edges, 1)]
    counts += [None if bound is None else round(bound) for bound in bounds]
    return [sampler["model"], *map(_shown, counts)]


def samplers(costs: Sequence[Facts], n_edges: int) -> Iterator[str]:
    """The table of the samplers' costs and bounds, and what they mean."""
    header = ["sampler", "queries", "of edges", "query bound", "mistake bound"]
    yield display.table(header, [_sampler_row(sampler, n_edges) for sampler in costs])
    yield _paragraph(_SAMPLERS)
