import csv
import io
from typing import NamedTuple

import pytest

import trollsign as ts
from trollsign.cli import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def rows(self):
        return list(csv.DictReader(io.StringIO(self.out)))


@pytest.fixture
def run(here, capsys):
    """Runs a command line in an empty folder, and checks its exit status."""

    def run(line, status=0):
        try:
            main(line.split())
            code = 0
        except SystemExit as stop:
            code = stop.code
        outcome = Outcome(code, *capsys.readouterr())
        assert outcome.status == status, outcome.err
        return outcome

    return run


@pytest.fixture
def train(here, planted):
    """The graph in `g.csv`, with half of its signs known."""
    graph = ts.split(planted, 0.5, seed=0)[0]
    ts.write_edges(graph, "g.csv")
    return graph
