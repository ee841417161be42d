"""Comparing models: `evaluate`."""

from typing import Any

import click

from trollsign import evaluation, plot
from trollsign._base.notes import warn
from trollsign.cli import _options
from trollsign.cli._options import Input
from trollsign.cli._outputs import check_distinct, check_output
from trollsign.cli._pictures import save_picture
from trollsign.cli._reports import report_format, write_report
from trollsign.evaluation._protocols import PROTOCOL_NAMES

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
    type=click.Choice(PROTOCOL_NAMES),
    default="hidden",
    show_default=True,
    help="What to test on: random hidden signs, random edges removed and asked as pairs, "
    "the edges of nodes never seen, the latest edges, the same with a new fit for each interval, "
    "or each edge in turn (for the models stream and online). Or budget, to compare ways of "
    "choosing the edges to label.",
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
    help="Random splits to average.",
)
@click.option(
    "--plot",
    "picture",
    metavar="FILE",
    help="Draw accuracy and MCC, or a stream's mistakes, with any calibration and precision "
    "against recall, to this file.",
)
@_options.as_json
@_options.report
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
    """Hold back known signs, and compare models on them."""
    usual = _USUAL.get(protocol, _USUAL_BATCH)
    models = _options.models_of(list(model_names or usual), settings, seed)
    check_output(output, given.paths, "report")
    format = report_format(output, "json" if as_json else None)
    if picture is not None:
        check_output(picture, given.paths, "picture")
        check_distinct(output, picture)
    shares = {"train_fractions": fractions} if fractions else {}
    results = evaluation.evaluate(
        given.graph(), models, repeats=repeats, seed=seed, protocol=protocol, every=every, **shares
    )
    if results.hint is not None:
        warn(results.hint)
        results.hint = None
    write_report(output, format, repr(results), results.to_records())
    if picture is not None:
        with_calibration = protocol != "budget" and any(result.reliability for result in results)
        draw = plot.mistakes if protocol == "stream" else plot.learning_curves
        with_precision = protocol != "budget" and any(row.precision_recall for row in results)
        figure = draw(results, with_calibration=with_calibration, with_precision=with_precision)
        save_picture(figure, picture)
