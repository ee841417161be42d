"""Facts about a graph, and what to try next: `info`."""

from collections.abc import Iterator

import click

from trollsign import workflows
from trollsign.cli import _options, _printing
from trollsign.cli._options import Input
from trollsign.workflows import Description

#: With fewer known signs than this, labelling comes before anything else.
_FEW_SIGNS = 200

_ONE_SIGN_ADVICE = (
    "A model needs both positive and negative signs, and this graph lacks one or both. If the file "
    "has\nthem, say how to read them with --sign, --midpoint, or --positive and --negative."
)


def _has_both_signs(found: Description) -> bool:
    return bool(found.facts["positive"] and found.facts["negative"])


def _suggestions(found: Description) -> Iterator[tuple[str, str, str]]:
    """Each aim that suits the graph, with its command and that command's own options."""
    facts = found.facts
    known, unknown = facts["positive"] + facts["negative"], facts["unknown"]
    keep = "--keep-columns " if found.can_keep_columns else ""
    if unknown and (known < max(_FEW_SIGNS, unknown) or not _has_both_signs(found)):
        budget = min(_FEW_SIGNS, unknown)
        yield "Choose edges to label", "select", f"--budget {budget} {keep}-o sheet.csv"
    if not _has_both_signs(found):
        return
    if unknown:
        yield "Fill in the unknown signs", "predict", f"{keep}-o predictions.csv"
    yield "See how well signs can be predicted", "evaluate", ""
    if found.likely_attributes:
        attributes = _printing.flags({"attributes": found.likely_attributes})
        options = f"--model stack {_printing.shell_line(list(attributes))}"
        yield "See whether the other columns help", "evaluate", options
    if "first_time" in facts:
        yield "See how well the past predicts the future", "evaluate", "--protocol future"
    yield "Find the trolls", "nodes", "--sort trolls --top 20"
    if known >= _FEW_SIGNS:
        yield "Find signs that may be wrong", "audit", f"{keep}--top 20"
    yield "Make a page for a colleague", "report", "-o report.html"


def _next_steps(given: Input, found: Description) -> Iterator[str]:
    """Paragraphs with the commands that suit this graph, each ready to be run."""
    if not _has_both_signs(found):
        yield _ONE_SIGN_ADVICE
    graph = _printing.shell_line([*given.paths, *_printing.flags(given.keywords)])
    commands = [
        f"    # {aim}\n    trollsign {command} {graph} {options}".rstrip()
        for aim, command, options in _suggestions(found)
    ]
    if commands:
        yield "What to try next:"
        yield "\n".join(commands)


@click.command(
    epilog="""
    \b
    Example:
      trollsign info edges.csv
      trollsign info edges.csv --json -o facts.json
    """
)
@_options.as_json
@_options.exclude
@_options.results_output
@_options.reads_graph
def info(given: Input, as_json: bool, output: str) -> None:
    """Show how GRAPH was read, what it holds, and what to try next.

    Run this first on a new file. It lists the role of each column, the numbers of nodes and edges,
    and the period that they cover. It also shows how consistent the signs are (Psi), and how many
    labels each of the paper's samplers would ask for.
    """
    format = "json" if as_json else None
    given.check_output(output, "results", format=format)
    found = workflows.describe(given.paths, **given.keywords)
    text = "\n\n".join([_printing.respelled(str(found), given.paths), *_next_steps(given, found)])
    workflows.write_results(
        found.to_records(), output, text=text, document=found.to_dict(), format=format
    )
