"""The options that commands share."""

import functools
import glob
import os
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import click

from trollsign import InputError, Model, SignedGraph, set_num_threads, workflows
from trollsign.workflows import CHOICES

Command = Callable[..., None]


def _name_or_position(value: str) -> str | int:
    return int(value) if value.isdecimal() else value


def _column(context: click.Context, option: click.Parameter, value: str | None) -> str | int | None:
    return None if value is None else _name_or_position(value)


def _expand_wildcards(
    context: click.Context, option: click.Parameter, patterns: Iterable[str]
) -> list[str]:
    """The shells of Windows leave this to the program. A file's own name is never a pattern."""
    paths = []
    for pattern in patterns:
        name = os.path.expanduser(pattern)
        is_pattern = ("*" in name or "?" in name) and not os.path.lexists(name)
        matches = glob.glob(name.replace("[", "[[]")) if is_pattern else []
        paths += sorted(matches) or [pattern]
    return paths


def _column_option(role: str) -> Callable[[Command], Command]:
    text = f"The {role} column: its name, or its position from 0."
    return click.option(f"--{role}", metavar="COLUMN", callback=_column, help=text)


def _codes_option(name: str, meaning: str) -> Callable[[Command], Command]:
    return click.option(
        f"--{name}",
        metavar="VALUE",
        multiple=True,
        callback=lambda context, option, values: list(values) or None,
        help=f"A value or word that means {meaning}. Repeatable.",
    )


def _switch(name: str, text: str) -> Callable[[Command], Command]:
    return click.option(f"--{name}/--no-{name}", default=None, help=text)


def _flag(name: str, text: str) -> Callable[[Command], Command]:
    return click.option(f"--{name}", is_flag=True, default=None, help=text)


_READING = {
    "source": _column_option("source"),
    "target": _column_option("target"),
    "sign": _column_option("sign"),
    "no_sign": _flag("no-sign", "Read no signs."),
    "time": _column_option("time"),
    "no_time": _flag("no-time", "Read no times."),
    "day_first": _switch(
        "day-first", "Whether dates have the day first, so that 04/05/2013 is in May."
    ),
    "attributes": click.option(
        "--attribute",
        "attributes",
        metavar="COLUMN",
        multiple=True,
        callback=lambda context, option, values: list(map(_name_or_position, values)) or None,
        help="A column of numbers, categories or text that the model may use. Repeatable.",
    ),
    "node_attributes": click.option(
        "--node-attributes", metavar="FILE", help="A table about the accounts, with a row for each."
    ),
    "midpoint": click.option(
        "--midpoint", type=float, help="The rating that divides the signs, such as 3 for stars."
    ),
    "positive": _codes_option("positive", "+1"),
    "negative": _codes_option("negative", "-1"),
    "unknown": _codes_option("unknown", "an unknown sign"),
    "delimiter": click.option(
        "--delimiter", help="The delimiter: one character, or the word tab or space."
    ),
    "header": _switch("header", "Whether the first row names the columns."),
    "skip_rows": click.option(
        "--skip-rows", type=click.IntRange(0), help="The number of lines to skip at the start."
    ),
    "comments": _switch("comments", "Whether lines that start with # or % are skipped."),
    "encoding": click.option("--encoding", help="The text's encoding."),
    "format": click.option(
        "--format", type=click.Choice(CHOICES["format"]), help="The file's format."
    ),
    "part": click.option(
        "--part",
        metavar="PART",
        callback=_column,
        help="Which sheet, database table, archive member, network or variable to read: its "
        "name, or its position from 0.",
    ),
    "query": click.option(
        "--query", metavar="SQL", help="The query that gives the rows of a SQLite or DuckDB file."
    ),
    "names": click.option(
        "--names",
        metavar="ATTRIBUTE",
        help="The node attribute of a graph file that holds the ids.",
    ),
    "duplicates": click.option(
        "--duplicates",
        type=click.Choice(CHOICES["duplicates"]),
        help="What to do with a repeated pair; keep makes each row an edge.  "
        "[default: last, or keep with --keep-columns]",
    ),
    "missing_ids": click.option(
        "--missing-ids",
        type=click.Choice(CHOICES["missing_ids"]),
        help="What to do with a row that lacks a source or a target.  [default: error]",
    ),
    "bipartite": _flag(
        "bipartite",
        "Treat sources and targets as separate sets of nodes, such as users and products.",
    ),
    "undirected": _switch("undirected", "Whether a,b and b,a are one edge."),
    "raw_ids": _flag(
        "raw-ids",
        "Read and write ids exactly as they are, even if a spreadsheet would take one "
        "for a formula.",
    ),
}
_MODELLING = {
    "objective": click.option(
        "--objective",
        type=click.Choice(CHOICES["objective"]),
        help="What the threshold between the two signs maximises; mcc finds more edges of "
        "the rarer sign.  [default: accuracy]",
    ),
    "threshold": click.option(
        "--threshold", type=float, help="A fixed threshold, for the blc, alcone and alclog models."
    ),
    "tie": click.option("--tie", type=int, help="The sign for a score on the threshold: 1 or -1."),
    "reciprocal": _flag(
        "reciprocal", "Give an edge the sign of its reverse edge, wherever that is known."
    ),
    "weighted": _flag("weighted", "Weight each edge by the magnitude of its rating."),
    "draws": click.option(
        "--draws",
        type=click.Choice(CHOICES["draws"]),
        help="How many edges ALClog draws at each node: as in the paper's theorem, or capped "
        "as in its experiments.",
    ),
}

output = click.option(
    "-o",
    "--output",
    default="-",
    metavar="FILE",
    help="The file to write. Its suffix chooses the format, such as .csv, .xlsx, "
    ".parquet or .csv.gz.  [default: standard output]",
)
seed = click.option(
    "--seed",
    type=click.IntRange(0, 2**64 - 1),
    default=0,
    show_default=True,
    help="The seed of all random choices.",
)
results_output = click.option(
    "-o",
    "--output",
    default="-",
    metavar="FILE",
    help="The file to write.  [default: standard output]",
)
as_json = click.option("--json", "as_json", is_flag=True, help="Write JSON.")
draws = _MODELLING["draws"]
answers = click.option(
    "--answers",
    metavar="FILE",
    multiple=True,
    callback=_expand_wildcards,
    help="A sheet from the select command, with its signs filled in. Repeatable; a later "
    "sheet overrules an earlier one.",
)
#: `reads_graph` takes this one, and passes it on as `given.exclude`.
exclude = click.option(
    "--exclude", metavar="FILE", help="Leave out the accounts that this file lists."
)
keep_columns = click.option(
    "--keep-columns", is_flag=True, help="Write the input's own rows, with all their columns."
)
MODEL_HELP = f"One of {', '.join(CHOICES['model'])}."
model = click.option("--model", "name", metavar="NAME", help=f"{MODEL_HELP}  [default: stack]")
explain = click.option(
    "--explain",
    is_flag=True,
    help="Add columns that say how much each kind of evidence adds to the score.",
)


class Input(NamedTuple):
    """The GRAPH argument, and the options that say how to read it."""

    paths: list[str]
    #: The reading options that were given, as the library spells them.
    options: dict[str, Any]
    exclude: str | None = None

    @property
    def raw_ids(self) -> bool:
        return bool(self.options.get("raw_ids"))

    @property
    def keywords(self) -> dict[str, Any]:
        """What a function of `workflows` takes, beside the paths."""
        return self.options if self.exclude is None else self.options | {"exclude": self.exclude}

    def graph(self, answers: Sequence[str] = (), needs_times: bool = True) -> SignedGraph:
        return workflows.read_graph(
            self.paths, answers=answers, needs_times=needs_times, **self.keywords
        )

    def check_output(
        self, output: str, kind: str = "table", *other_inputs: str | None, **details: Any
    ) -> None:
        """`workflows.check_output`, with all the files that the command reads."""
        inputs = [*self.paths, self.exclude, self.options.get("node_attributes"), *other_inputs]
        workflows.check_output(output, kind, inputs=inputs, **details)


def _given(arguments: dict[str, Any], names: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name in names if (value := arguments.pop(name)) is not None}


def _decorated(command: Command, *decorators: Callable[[Command], Command]) -> Command:
    for decorator in reversed(decorators):
        command = decorator(command)
    return command


def reads_graph(command: Command) -> Command:
    """Add GRAPH and the reading options, and pass them on as `given`."""

    @functools.wraps(command)
    def wrapped(graph: list[str], threads: int | None, **arguments: Any) -> None:
        if threads is not None:
            set_num_threads(threads)
        options = _given(arguments, _READING)
        for role in ("sign", "time"):
            if options.pop(f"no_{role}", False):
                if role in options:
                    raise InputError(f"pass either `{role}=` or `{role}=False`, not both")
                options[role] = False
        given = Input(graph, options, arguments.pop("exclude", None))
        command(given=given, **arguments)

    threads = click.option(
        "--threads", type=click.IntRange(1, 1024), help="Threads to use.  [default: all cores]"
    )
    graphs = click.argument("graph", nargs=-1, required=True, callback=_expand_wildcards)
    return _decorated(wrapped, graphs, *_READING.values(), threads)


def sets_models(command: Command) -> Command:
    """Add the models' options, and pass those that were given on as `settings`."""

    @functools.wraps(command)
    def wrapped(**arguments: Any) -> None:
        command(settings=_given(arguments, _MODELLING), **arguments)

    return _decorated(wrapped, *_MODELLING.values(), seed)


def chosen_model(name: str | None, settings: dict[str, Any], seed: int) -> Model | None:
    """The model that the options describe, or `None` if they leave it to the input."""
    if name is None and not settings:
        return None
    (model,) = workflows.make_models([name or "stack"], seed=seed, **settings).values()
    return model
