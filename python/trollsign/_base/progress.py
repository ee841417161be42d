"""Progress bars on standard error. They appear only when asked for, and only on a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress, TaskID

_display: "Progress | None" = None
#: The tasks under way that began without a total, and their descriptions.
_open_ended: "dict[TaskID, str]" = {}


@contextmanager
def progress_bars() -> Iterator[None]:
    """Show the progress of reading, fitting and writing, if standard error is a terminal.

    Returns:
        A context manager. Bars appear for the work that starts within its block.

    Example:
        >>> import trollsign as ts
        >>> with ts.workflows.progress_bars():
        ...     results = ts.evaluate(ts.datasets.synthetic(200, 3000, seed=0), ["blc-t"], 0.5)
    """
    global _display
    if not sys.stderr.isatty():
        yield
        return
    from rich import console, progress

    _display = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        console=console.Console(stderr=True, markup=False, emoji=False, highlight=False),
        transient=True,
        redirect_stdout=False,
    )
    try:
        yield
    finally:
        _display = None


@contextmanager
def task(description: str, total: int | None = None) -> Iterator[Callable[[int], None]]:
    """A bar for the length of the block, which gets the function that advances it."""
    if (display := _display) is None:
        yield lambda steps: None
        return
    bar = display.add_task(description, total=total)
    if total is None:
        _open_ended[bar] = description
    display.start()
    try:
        yield lambda steps: display.advance(bar, steps)
    finally:
        _open_ended.pop(bar, None)
        display.remove_task(bar)
        if not display.tasks:
            display.stop()


def step(name: str, done: float) -> None:
    """Name the step that now begins, with the share `done` of all, in a task that has no total."""
    if _display is not None and _open_ended:
        bar, description = [*_open_ended.items()][-1]
        _display.update(
            bar, description=f"{description}: {name}", total=1, completed=done, refresh=True
        )
