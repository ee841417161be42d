"""Choosing the edges to label: `select`."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import click
import numpy as np
from click.core import ParameterSource

from trollsign._base import progress
from trollsign._base.arrays import Positions
from trollsign._base.notes import counted, warn
from trollsign.cli import _options
from trollsign.cli._answers import answered
from trollsign.cli._options import Input
from trollsign.cli._outputs import check_output
from trollsign.cli._sheets import write_sheet
from trollsign.exceptions import InputError
from trollsign.labelling import estimate_quality, sheet_order
from trollsign.labelling._suggest import next_round
from trollsign.models import ALClog, ALCone, TrollStack
from trollsign.models._blc import FEATURES


def _sampler(seed: int, strategy: str, features: str, draws: str | None) -> ALCone | ALClog:
    settings = {} if draws is None else {"draws": draws}
    (sampler,) = _options.models_of([f"{strategy}-{features}"], settings, seed).values()
    assert isinstance(sampler, ALCone | ALClog)
    return sampler


def _write_sample(
    given: Input, sampler: ALCone | ALClog, answers: Sequence[str], seed: int, output: str
) -> None:
    graph, left_blank = answered(given, given.graph(), answers)
    chosen = sheet_order(sampler, graph, seed=seed)
    unknown = chosen[graph.signs[chosen] == 0]
    edges = unknown[~np.isin(unknown, left_blank)]
    write_sheet(output, given, graph, edges)
    blanks = f" and {len(unknown) - len(edges):,} left blank before" if answers else ""
    warn(
        f"selected {len(edges):,} of {counted(graph.n_edges, 'edge')}, "
        f"leaving out {len(chosen) - len(unknown):,} already known{blanks}."
    )


def _tell_of_quality(fitted: Callable[[], TrollStack], pool: Positions, seed: int) -> None:
    try:
        warn(str(estimate_quality(fitted(), among=pool, seed=seed)))
    except InputError as error:
        warn(f"{error}.")


def _write_round(given: Input, budget: int, answers: Sequence[str], seed: int, output: str) -> None:
    original = given.graph()
    graph, left_blank = answered(given, original, answers)
    pool = np.setdiff1d(original.unknown_edges, left_blank, assume_unique=True)

    @cache
    def fitted() -> TrollStack:
        return TrollStack(seed=seed).fit(graph)

    with progress.task("choosing"):
        edges = next_round(graph, budget, pool, seed, fitted)
    write_sheet(output, given, graph, edges)
    n_left = int(np.count_nonzero(graph.signs[pool] == 0))
    blanks = f", leaving out {len(left_blank):,} left blank before" if len(left_blank) else ""
    warn(f"selected {len(edges):,} of {counted(n_left, 'unlabelled edge')}{blanks}.")
    if 0 < n_left < len(pool):
        _tell_of_quality(fitted, pool, seed)
    if len(edges):
        warn("fill in the sheet from the top, then run this again with one more `answers=` for it.")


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
@click.option(
    "--strategy",
    type=click.Choice(["alcone", "alclog"]),
    default="alcone",
    show_default=True,
    help="Without a budget: one edge per node, or a few more for better predictions.",
)
@click.option(
    "--features",
    type=click.Choice(FEATURES),
    default="tu",
    show_default=True,
    help="Draw from outgoing edges (t), incoming ones (u), or both.",
)
@_options.draws
@_options.seed
@_options.keep_columns
@_options.output
@_options.reads_graph
def select(
    given: Input,
    budget: int | None,
    answers: tuple[str, ...],
    seed: int,
    output: str,
    **sampling: Any,
) -> None:
    """Write a sheet of the edges worth labelling.

    Fill in its sign column with 1 or -1, from the top and as far as you like, and pass it to
    predict --answers.

    Labels go furthest with --budget, in about five rounds. Give each round all the earlier sheets
    and the same seed, and it also tells how good the model is so far. An edge that was left blank
    is not offered again.
    """
    check_output(output, given.with_others(*answers), "table")
    if budget is None:
        _write_sample(given.without_times(), _sampler(seed, **sampling), answers, seed, output)
    else:
        _refuse_with_a_budget(sampling)
        _write_round(given, budget, answers, seed, output)
