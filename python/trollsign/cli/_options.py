"""The options that commands share, and the graphs and models that they describe."""

import functools
import os
from collections.abc import Callable, Collection, Iterable
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from typing import Any

import click

from trollsign import datasets, set_num_threads
from trollsign._base.notes import warn
from trollsign._registry import DEFAULT_MODEL, MODELS, make_model
from trollsign.exceptions import InputError
from trollsign.graph import SignedGraph
from trollsign.graph._builder import DUPLICATES
from trollsign.graph._internals import without_times
from trollsign.io._layout import Layout
from trollsign.io._options import TIMING, refuse
from trollsign.io._own_rows import check_keepable
from trollsign.io._read import FORMATS, Reading, read_input
from trollsign.io.sources.folders import name_of_all
from trollsign.io.sources.spool import spooled
from trollsign.io.sources.streams import Source
from trollsign.models import Model
from trollsign.models._blc import OBJECTIVES
from trollsign.models._internals import check_params, uses_times
from trollsign.models._samplers import DRAWS

Command = Callable[..., None]


def _column(context: click.Context, option: click.Parameter, value: str | None) -> str | int | None:
    return int(value) if value is not None and value.isdecimal() else value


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
    "day_first": _switch("day-first", "Whether 04/05/2013 is in May."),
    "midpoint": click.option(
        "--midpoint", type=float, help="The rating that divides the signs, such as 3 for stars."
    ),
    "positive": _codes_option("positive", "+1"),
    "negative": _codes_option("negative", "-1"),
    "unknown": _codes_option("unknown", "an unknown sign"),
    "delimiter": click.option("--delimiter", help="One character, tab, or space."),
    "header": _switch("header", "Whether the first row names the columns."),
    "skip_rows": click.option("--skip-rows", type=click.IntRange(0), help="Lines to skip first."),
    "comments": _switch("comments", "Whether lines that start with # or % are skipped."),
    "encoding": click.option("--encoding", help="The text's encoding."),
    "format": click.option("--format", type=click.Choice(FORMATS), help="The file's format."),
    "part": click.option(
        "--part",
        metavar="PART",
        callback=_column,
        help="The sheet, archive member, network or variable: its name, or its position from 0.",
    ),
    "names": click.option(
        "--names",
        metavar="ATTRIBUTE",
        help="The node attribute of a graph file that holds the ids.",
    ),
    "duplicates": click.option(
        "--duplicates",
        type=click.Choice(list(DUPLICATES)),
        help="What to do with a repeated pair.  [default: last]",
    ),
    "bipartite": _flag("bipartite", "Sources and targets are named apart."),
    "undirected": _switch("undirected", "Whether a,b and b,a are one edge."),
    "raw_ids": _flag(
        "raw-ids", "Read and write ids as they stand, with no apostrophe before a formula."
    ),
}
_MODELLING = {
    "objective": click.option(
        "--objective",
        type=click.Choice(OBJECTIVES),
        help="What the threshold maximises.  [default: accuracy]",
    ),
    "threshold": click.option(
        "--threshold", type=float, help="A fixed threshold for the paper's models."
    ),
    "tie": click.option("--tie", type=int, help="The sign for a score on the threshold: 1 or -1."),
    "reciprocal": _flag("reciprocal", "Predict the reverse edge's sign where it is known."),
    "weighted": _flag("weighted", "Let each rating count for its magnitude."),
    "draws": click.option(
        "--draws", type=click.Choice(DRAWS), help="How many edges ALClog draws per node."
    ),
}

output = click.option(
    "-o",
    "--output",
    default="-",
    metavar="FILE",
    help="Write here; .xlsx, .parquet, .tsv and .gz are understood.",
)
seed = click.option(
    "--seed",
    type=click.IntRange(0, 2**64 - 1),
    default=0,
    show_default=True,
    help="Fixes every draw.",
)
report = click.option("-o", "--output", default="-", metavar="FILE", help="Write here.")
as_json = click.option("--json", "as_json", is_flag=True, help="Write JSON.")
draws = _MODELLING["draws"]
answers = click.option(
    "--answers",
    metavar="FILE",
    multiple=True,
    help="More signs: a filled-in sheet from select. Repeatable; a later sheet wins.",
)
#: `reads_graph` takes this one, and passes it on as `given.keeps_columns`.
keep_columns = click.option(
    "--keep-columns", is_flag=True, help="Write the input's own rows, with all their columns."
)
MODEL_HELP = f"One of {', '.join(MODELS)}."
model = click.option(
    "--model", "name", metavar="NAME", help=f"{MODEL_HELP}  [default: {DEFAULT_MODEL}]"
)
explain = click.option("--explain", is_flag=True, help="Add the parts of each score as columns.")


def repeatable(path: str) -> Source:
    """`path`, or for a pipe a copy that lasts until the command ends."""
    return spooled(path, click.get_current_context().with_resource(ExitStack()))


@dataclass
class _Record:
    """What reading GRAPH left behind, for going through its rows again."""

    sources: list[Source] = field(default_factory=list)
    layouts: list[Layout] = field(default_factory=list)
    options: dict[str, Any] = field(default_factory=dict)
    reading: Reading | None = None


@dataclass(frozen=True)
class Input:
    """The GRAPH argument and the reading options that were given."""

    #: Every file or folder that is read.
    paths: list[str]
    options: dict[str, Any]
    #: Whether times are read even if no option asks for them.
    needs_times: bool = True
    keeps_columns: bool = False
    #: Shared with the inputs that are made from this one.
    record: _Record = field(default_factory=_Record)

    @property
    def name(self) -> str:
        return name_of_all(self.paths)

    @property
    def raw_ids(self) -> bool:
        return bool(self.options.get("raw_ids"))

    def without_times(self) -> "Input":
        """The same input, whose times are parsed only if an option asks for them."""
        return replace(self, needs_times=False)

    def without_columns(self) -> "Input":
        """The same input, where the columns to keep are those of another file."""
        return replace(self, keeps_columns=False)

    def for_models(self, models: Iterable[Model]) -> "Input":
        """The same input, without its times if all of `models` ignore them."""
        return self if any(map(uses_times, models)) else self.without_times()

    def _skips_times(self) -> bool:
        asked = self.options.keys() & {*TIMING} or self.options.get("duplicates") == "latest"
        return not (self.needs_times or asked)

    def dataset(self) -> str | None:
        for path in self.paths:
            if path.startswith("dataset:") and not os.path.exists(path):
                if len(self.paths) > 1:
                    raise InputError(f"{path} is a whole graph, so it must be the only GRAPH")
                return path.removeprefix("dataset:")
        return None

    def read(self, spare: Collection[str] = ()) -> Reading:
        """The options in `spare` may be meant for another file."""
        options = self.options
        if self._skips_times():
            options, spare = options | {"time": False}, [*spare, "time"]
        if (dataset := self.dataset()) is not None:
            timeless = options.get("time") is False
            unused = options.keys() - {"raw_ids", *["time"] * timeless}
            refuse(unused - {*spare}, "a named dataset")
            graph = datasets.load(dataset)
            return Reading(without_times(graph) if timeless else graph, None, unused)
        record = self.record
        record.options, record.layouts = options, []
        record.sources = [*(map(repeatable, self.paths) if self.keeps_columns else self.paths)]
        record.reading = reading = read_input(record.sources, options, spare, record.layouts)
        if reading.note is not None:
            warn(reading.note)
        return reading

    @property
    def layouts(self) -> list[Layout]:
        """How each file was read. A named dataset and a saved file have none."""
        return self.record.layouts

    def check_keepable(self) -> None:
        """Once it is read, refuse `--keep-columns` if it has no columns to keep."""
        if self.keeps_columns:
            check_keepable(self.name, self.layouts)

    def with_others(self, *others: str | None) -> list[str]:
        """Every path that a command reads."""
        paths = [*self.paths, *(path for path in others if path is not None)]
        if paths.count("-") > 1:
            raise InputError("standard input can be read only once; give the other input as a file")
        return paths

    def graph(self) -> SignedGraph:
        found = self.read().found
        if not isinstance(found, SignedGraph):
            raise InputError(f"{self.name} is a saved model; this command needs a graph")
        self.check_keepable()
        return found


def _given(arguments: dict[str, Any], names: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name in names if (value := arguments.pop(name)) is not None}


def _decorated(command: Command, *decorators: Callable[[Command], Command]) -> Command:
    for decorator in reversed(decorators):
        command = decorator(command)
    return command


def reads_graph(command: Command) -> Command:
    """Add GRAPH and the reading options, and pass them on as `given`."""

    @functools.wraps(command)
    def wrapped(graph: tuple[str, ...], threads: int | None, **arguments: Any) -> None:
        if threads is not None:
            set_num_threads(threads)
        options = _given(arguments, _READING)
        for role in ("sign", "time"):
            if options.pop(f"no_{role}", False):
                if role in options:
                    raise InputError(f"pass either `{role}=` or `{role}=False`, not both")
                options[role] = False
        keeps = arguments.pop("keep_columns", False)
        command(given=Input(list(graph), options, keeps_columns=keeps), **arguments)

    threads = click.option(
        "--threads", type=click.IntRange(1, 1024), help="Threads to use.  [default: all cores]"
    )
    graphs = click.argument("graph", nargs=-1, required=True)
    return _decorated(wrapped, graphs, *_READING.values(), threads)


def sets_models(command: Command) -> Command:
    """Add the models' options, and pass those that were given on as `settings`."""

    @functools.wraps(command)
    def wrapped(**arguments: Any) -> None:
        command(settings=_given(arguments, _MODELLING), **arguments)

    return _decorated(wrapped, *_MODELLING.values(), seed)


def models_of(names: list[str], settings: dict[str, Any], seed: int) -> dict[str, Model]:
    """The named models, checked before any file is read. Each setting must apply to one of them."""
    models = {name: make_model(name, seed=seed, **settings) for name in names}
    for setting in settings:
        if not any(setting in model.get_params() for model in models.values()):
            raise InputError(
                f"`{setting}=` does not apply to {' or '.join(names)}; choose another `model=`"
            )
    for model in models.values():
        check_params(model)
    return models
