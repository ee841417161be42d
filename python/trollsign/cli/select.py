"""Choosing the edges to label: `select`."""

from typing import Any

import click
from click.core import ParameterSource

from trollsign import ALClog, ALCone, InputError, workflows
from trollsign.cli import _options
from trollsign.cli._options import Input


def _sampler(seed: int, strategy: str, features: str, draws: str | None) -> ALCone | ALClog:
    settings = {} if draws is None else {"draws": draws}
    sampler = _options.chosen_model(f"{strategy}-{features}", settings, seed)
    assert isinstance(sampler, ALCone | ALClog)
    return sampler


def _refuse_with_a_budget(sampling: dict[str, Any]) -> None:
    context = click.get_current_context()
    for name in sampling:
        if context.get_parameter_source(name) != ParameterSource.DEFAULT:
            raise InputError(f"`{name}=` is for the paper's samplers; leave out it or `budget=`")


@click.command(
    epilog="""
    \b
    Example:
      trollsign select edges.csv --budget 200 -o round1.csv
      trollsign select edges.csv --budget 200 --answers round1.csv -o round2.csv
      trollsign predict edges.csv --answers round1.csv --answers round2.csv
    """
)
@click.option(
    "--budget",
    type=click.IntRange(0),
    metavar="N",
    help="Choose the N edges most worth labelling next, given the signs so far.",
)
@_options.answers
@_options.exclude
@click.option(
    "--strategy",
    type=click.Choice(["alcone", "alclog"]),
    default="alcone",
    show_default=True,
    help="The sampler to use without --budget. alcone picks one edge for each node, and "
    "alclog a few more, which gives better predictions.",
)
@click.option(
    "--features",
    type=click.Choice(workflows.CHOICES["features"]),
    default="tu",
    show_default=True,
    help="Whether the sampler draws from outgoing edges (t), incoming ones (u), or both (tu).",
)
@_options.draws
@_options.seed
@_options.keep_columns
@_options.output
@_options.reads_graph
def select(
    given: Input,
    budget: int | None,
    answers: list[str],
    keep_columns: bool,
    seed: int,
    output: str,
    **sampling: Any,
) -> None:
    """Write a sheet of the edges worth labelling.

    Fill in its sign column with 1 or -1, from the top and as far as you like, and pass it to
    `trollsign predict` with --answers.

    You get the most from your labels by using --budget, in about five rounds. Give each round all
    the earlier sheets and the same seed. It then also estimates how good the model is so far. An
    edge that was left blank is not offered again.
    """
    if budget is not None:
        _refuse_with_a_budget(sampling)
    workflows.write_sheet(
        given.paths,
        output,
        budget,
        sampler=_sampler(seed, **sampling) if budget is None else None,
        answers=answers,
        keep_columns=keep_columns,
        seed=seed,
        **given.keywords,
    )
