"""Comparing models: `evaluate`."""

from typing import Any

import click

from trollsign import evaluation, plot, workflows
from trollsign.cli import _options, _printing
from trollsign.cli._options import Input

_USUAL_BATCH = ["blc-t", "blc-u", "blc-tu", "stack"]
_USUAL_ACTIVE = ["alcone-tu", "alclog-tu"]
_USUAL = {
    "hidden": _USUAL_BATCH + _USUAL_ACTIVE,
    "stream": ["stream", "online"],
    "budget": ["stack"],
}


@click.command(
    epilog="""
    \b
    Example:
      trollsign evaluate edges.csv --model blc-tu --model stack --train-fraction 0.8
      trollsign evaluate edges.csv --model stack --protocol newcomers --repeats 2
      trollsign evaluate edges.csv --protocol budget --repeats 2
    """
)
@click.option(
    "--model",
    "model_names",
    metavar="NAME",
    multiple=True,
    help=f"{_options.MODEL_HELP} Repeat it to compare several; a * adds the reciprocal rule.",
)
@click.option(
    "--protocol",
    type=click.Choice(workflows.CHOICES["protocol"]),
    default="hidden",
    show_default=True,
    help="What to test on: signs hidden at random (hidden), edges removed at random "
    "(pairs), the edges of unseen nodes (newcomers), the latest edges (future), the "
    "latest edges with regular refits (rolling), or each edge in turn (stream, for "
    "the models stream and online). The protocol budget compares ways of choosing "
    "which edges to label.",
)
@click.option(
    "--every",
    metavar="INTERVAL",
    help="The time between the fits of the rolling protocol, such as 1d, 12h or week.  "
    "[default: ten intervals]",
)
@click.option(
    "--train-fraction",
    "fractions",
    type=click.FloatRange(0, 1),
    multiple=True,
    help="The share of known signs to learn from, or of nodes for newcomers; may be repeated.  "
    "[default: 0.15, 0.5 and 0.9 for hidden, five rounds for budget, otherwise 0.8]",
)
@click.option(
    "--repeats",
    type=click.IntRange(1),
    default=5,
    show_default=True,
    help="The number of random splits to average over.",
)
@click.option(
    "--plot",
    "picture",
    metavar="FILE",
    help="Draw the results as a figure, and save it to this file.",
)
@_options.as_json
@_options.results_output
@_options.exclude
@_options.sets_models
@_options.reads_graph
def evaluate(
    given: Input,
    model_names: tuple[str, ...],
    protocol: str,
    every: str | None,
    fractions: tuple[float, ...],
    repeats: int,
    picture: str | None,
    as_json: bool,
    output: str,
    settings: dict[str, Any],
    seed: int,
) -> None:
    """Measure how well models predict the signs of GRAPH.

    Each model is fitted on some of the known signs, and tested on the others.
    """
    usual = _USUAL.get(protocol, _USUAL_BATCH)
    models = workflows.make_models(model_names or usual, seed=seed, **settings)
    format = "json" if as_json else None
    given.check_output(output, "results", format=format)
    if picture is not None:
        given.check_output(picture, "picture", outputs=[output])
    shares = {"train_fractions": fractions} if fractions else {}
    results = evaluation.evaluate(
        given.graph(), models, repeats=repeats, seed=seed, protocol=protocol, every=every, **shares
    )
    if results.hint is not None:
        _printing.note(results.hint)
        results.hint = None
    workflows.write_results(results.to_records(), output, text=repr(results), format=format)
    if picture is not None:
        workflows.write_figure(plot.overview(results), picture)
