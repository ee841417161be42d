"""Regenerates the weights from which TrollStack starts when few signs are known.

python benchmarks/transfer.py

Each public network is given a few hundred random labels, several times over, and a regression is
fitted to the true signs of a sample of the other edges. Related networks form one family.
"""

import csv
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

import numpy as np

import trollsign as ts
from trollsign._base.arrays import Floats, Signs
from trollsign.models._pairs import Pairs
from trollsign.models._stack import priors, transfer
from trollsign.models._stack.features import Features
from trollsign.models._stack.network import Network
from trollsign.models._stack.penalties import UNTUNED, Penalty, Prior
from trollsign.models._stack.queries import Queries
from trollsign.models._stack.regression import fit_logistic
from trollsign.models._stack.specs import Table, core_specs, names_of, priors_of
from trollsign.models._stack.units import NO_SCALES

FAMILIES = {
    "bitcoin": ["bitcoin-alpha", "bitcoin-otc"],
    "epinions": ["epinions"],
    "slashdot": ["slashdot"],
    "wikipedia": ["wikipedia"],
}
_SPECS = core_specs(rated=False, timed=False, repeated=False)
_LABELS = [100] * 16 + [300] * 4
_ROWS_PER_DRAW = 3000
_RIDGE_PER_ROW = 0.005
#: Keeps these draws apart from those of the benchmarks and the tests.
_RANDOM_STREAM = 0x7A45


@contextmanager
def left_out(network: str) -> Iterator[None]:
    """Within this, TrollStack has learned nothing from `network` or from its relatives."""
    weights = transfer.family_weights()
    others = {family: weights[family] for family in weights if network not in FAMILIES[family]}
    with mock.patch.object(transfer, "family_weights", return_value=others):
        yield


def _draw(graph: ts.SignedGraph, n_labels: int, seed: int) -> tuple[Table, Signs]:
    """Standardised features of unlabelled edges, then the declared log-odds; and their signs."""
    rng = np.random.default_rng([_RANDOM_STREAM, seed])
    edges = rng.choice(graph.known_edges, n_labels + _ROWS_PER_DRAW, replace=False)
    labelled, others = edges[:n_labels], np.sort(edges[n_labels:])
    network = Network.of(graph.keep_signs(labelled), False, NO_SCALES)
    table = Features(network).of(Queries.of(network, Pairs.of_edges(graph, others)))
    rows = priors.zero_prior(_SPECS, [table]).standardised(table)
    log_odds = table @ priors_of(_SPECS)
    rows[:, -1] = log_odds - log_odds.mean()
    return rows, graph.signs[others]


def _family_weights(networks: list[str]) -> Floats:
    """The mean of the networks' weights, each fitted beside a weight of 1 on the log-odds."""
    zeros, ones = np.zeros(len(_SPECS) + 1, np.float32), np.ones(len(_SPECS) + 1, np.float32)
    weights = []
    for graph in map(ts.datasets.load, networks):
        draws = [_draw(graph, n_labels, seed) for seed, n_labels in enumerate(_LABELS)]
        table, signs = map(np.concatenate, zip(*draws, strict=True))
        variances = np.append(np.full(len(_SPECS), 1 / (_RIDGE_PER_ROW * len(table))), 1e-9)
        expected, groups = np.append(zeros[1:], 1.0), np.full(len(zeros), UNTUNED)
        prior = Prior(zeros, ones, expected, np.zeros(len(zeros)), groups, variances)
        weights.append(fit_logistic(table, signs, Penalty(prior)).model[0][:-1])
    return np.asarray(np.mean(weights, axis=0))


def main() -> None:
    columns = [_family_weights(networks) for networks in FAMILIES.values()]
    with Path(transfer.__file__).with_suffix(".csv").open("w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["feature", *FAMILIES])
        for name, *weights in zip(names_of(_SPECS), *columns, strict=True):
            writer.writerow([name, *(f"{weight:.3f}" for weight in weights)])


if __name__ == "__main__":
    warnings.simplefilter("ignore", ts.TrollsignWarning)
    main()
