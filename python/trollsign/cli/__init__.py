"""The `trollsign` command. Results go to standard output; notes and progress to standard error."""

import atexit
import errno
import gc
import os
import sys
import warnings
from collections import UserDict
from collections.abc import Sequence
from typing import Any, NoReturn

import click

from trollsign import TrollsignError, TrollsignWarning, workflows
from trollsign._base import lazy
from trollsign.cli import _printing
from trollsign.cli._signals import unwinding_on_signals

__all__ = ["main"]

_NAMES = (
    "predict",
    "select",
    "fit",
    "stream",
    "info",
    "nodes",
    "rings",
    "audit",
    "evaluate",
    "report",
    "reproduce",
)


class _Commands(UserDict[str, Any]):
    """The commands by name. Each is a function in the module of that name, imported on use."""

    def __getitem__(self, name: str) -> Any:
        return getattr(lazy.module(super().__getitem__(name)), name)


@click.group(
    commands=_Commands({name: f"trollsign.cli.{name}" for name in _NAMES}),
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="""
    \b
    Example:
      trollsign info edges.csv
      trollsign predict edges.csv -o predictions.csv
    """,
)
@click.version_option(package_name="trollsign")
def _commands() -> None:
    """Predict whether each link of a directed network is friendly or hostile.

    GRAPH is a table with a source, a target and a sign on each row. It may be a file, - for
    standard input, or dataset:NAME for a public network. Several files, or a folder, are read as
    one graph.
    """


def _fail(error: object, arguments: Sequence[str]) -> NoReturn:
    _printing.show("error", error, arguments)
    if isinstance(error, TrollsignError) and error.suggestion:
        _printing.show_command(arguments, error.suggestion)
    sys.exit(2)


def _is_closed_pipe(error: OSError) -> bool:
    """Whether the reader of our output has gone. Windows calls that an invalid argument."""
    if sys.platform == "win32" and error.errno == errno.EINVAL:
        return error.filename is None
    return isinstance(error, BrokenPipeError)


def _discard_output() -> None:
    """Keep the interpreter's last flush from failing again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _run(arguments: Sequence[str]) -> None:
    # Click's own `main` would print its own words for a closed pipe and for Ctrl-C.
    try:
        with _commands.make_context("trollsign", list(arguments)) as context:
            _commands.invoke(context)
    except click.exceptions.Exit:
        pass
    sys.stdout.flush()


def _spare_garbage_collector() -> None:
    """A command makes little garbage, and searching its modules for some would take 40 ms."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command. Bad input exits with 2, and Ctrl-C with 130.

    Args:
        arguments: The words after `trollsign`. `None` takes them from `sys.argv`.

    Example:
        >>> import trollsign as ts
        >>> graph = ts.datasets.synthetic(200, 3000, seed=0)
        >>> from trollsign.cli import main
        >>> ts.write_edges(graph, "edges.csv")
        >>> main(["fit", "edges.csv", "--model", "blc-t", "-o", "edges.model"])
        >>> ts.load("edges.model").features
        't'
    """
    if arguments is None:
        _spare_garbage_collector()
    words = sys.argv[1:] if arguments is None else arguments
    try:
        with unwinding_on_signals(), warnings.catch_warnings(), workflows.progress_bars():
            warnings.simplefilter("always", TrollsignWarning)
            warnings.showwarning = lambda message, *_, **__: _printing.show("note", message, words)
            _run(words)
    except click.ClickException as error:
        error.show()
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
    except TrollsignError as error:
        _fail(error, words)
    except MemoryError:
        _fail("there is not enough memory for this input", words)
    except OSError as error:
        _discard_output()
        if not _is_closed_pipe(error):
            _fail(error.strerror or error, words)
