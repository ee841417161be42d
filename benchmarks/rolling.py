"""Mistakes on the latest fifth of the signs: with one fit, with refits, and with a stream.

Run `python benchmarks/rolling.py`, with the real networks at hand.
"""

from collections.abc import Iterator

import trollsign as ts
from sections import TIMED, load, print_sections
from trollsign._base.display import table

#: Each row's model and protocol.
WAYS = {
    "One fit": ("stack", "future"),
    "Ten fits": ("stack", "rolling"),
    "A stream": ("stream", "stream"),
}


def updates() -> Iterator[str]:
    """The mistakes / the log loss, each over a constant's."""
    rows = []
    for label, (model, protocol) in WAYS.items():
        cells = []
        for graph in map(load, TIMED):
            (result,) = ts.evaluate(graph, model, 0.8, 1, protocol=protocol)
            mistakes = result.mistakes / result.constant_mistakes
            cells.append(f"{mistakes:.2f} / {result.log_loss / result.constant_log_loss:.2f}")
        rows.append([label, *cells])
    yield table(["", *TIMED], rows)


if __name__ == "__main__":
    print_sections(updates)
