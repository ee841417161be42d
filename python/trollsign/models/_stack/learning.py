"""The steps of a fit."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from trollsign._base import progress
from trollsign._base.arrays import Floats, Nodes, Positions
from trollsign._base.odds import sigmoid
from trollsign.graph import SignedGraph
from trollsign.graph._internals import topology_of
from trollsign.models._model import Pairs, sample_edges
from trollsign.models._stack import shift, situations
from trollsign.models._stack.examples import Examples, described_folds
from trollsign.models._stack.features import Features
from trollsign.models._stack.folds import (
    candidate_signs,
    draw_folds,
    folds_in_all,
    independent_examples,
)
from trollsign.models._stack.head_learner import HeadLearner
from trollsign.models._stack.head_table import HeadTable
from trollsign.models._stack.heads import Design, Trainer
from trollsign.models._stack.held_out import HeldOut, cross_fitted, none_held_out
from trollsign.models._stack.network import Network, Repeats
from trollsign.models._stack.parts import Parts
from trollsign.models._stack.queries import Queries
from trollsign.models._stack.scoring import Scorer
from trollsign.models._stack.situations import Situation, When
from trollsign.models._stack.specs import Table
from trollsign.models._stack.task import Task
from trollsign.models._stack.units import NO_SCALES, NO_STAMP, time_scales

if TYPE_CHECKING:
    from trollsign.models._model import Learned

#: Known edges to learn the weights from, without and with trees. All of them inform the features.
_EXAMPLES = {False: 120_000, True: 400_000}
#: Where too many signs are known for most to be examples, half as many examples cost only about a
#: tenth of a point of MCC, and save a third of the time.
_EXAMPLES_OF_LARGE_GRAPH = 60_000
#: With fewer pairs of two known rows among them, the examples cannot show what a row is worth.
_FEWEST_REPEATED = 30
#: A node that the graph lacks was either missed or came later. Without a time, both are as likely.
_LATER_SHARE = 0.5
#: Unknown edges stand for the queries if there are this many of them.
_FEWEST_UNKNOWN, _WANTED = 500, 10_000


def _unknown_sample(graph: SignedGraph, seed: int) -> Positions | None:
    edges = sample_edges(graph.signs, _WANTED, seed, known=False)
    return edges if len(edges) >= _FEWEST_UNKNOWN else None


def _wanted_rows(graph: SignedGraph, features: Features, examples: Examples, seed: int) -> Table:
    """A sample of the rows that will be predicted, for which the examples may have to stand."""
    if (unknown := _unknown_sample(graph, seed)) is None:
        return examples.table[:: 1 + len(examples.table) // _WANTED]
    return features.of(Queries.of(features.network, Pairs.of_edges(graph, unknown)))


def _concentrations(network: Network) -> list[float]:
    """The chance that two edges share their source, then the same for their target."""
    topology = network.topology
    shares = (d / len(network.signs) for d in (topology.out_degrees, topology.in_degrees))
    return [float(share @ share) for share in shares]


def _treatment_of_repeats(graph: SignedGraph) -> Repeats:
    if not graph.has_repeats:
        return Repeats.ASSUMED
    known_rows = np.bincount(topology_of(graph).pairs.of_edge[graph.signs != 0])
    sampled_share = min(_EXAMPLES_OF_LARGE_GRAPH / np.count_nonzero(known_rows), 1)
    is_learnable = np.count_nonzero(known_rows > 1) * sampled_share >= _FEWEST_REPEATED
    return Repeats.LEARNED if is_learnable else Repeats.ASSUMED


def _network_of(task: Task, signs_only: bool) -> Network:
    graph = task.graph
    rated = graph.weights is not None and not signs_only
    stamp = NO_STAMP if signs_only else shift.export_stamp(graph)
    scales = NO_SCALES if signs_only else time_scales(graph, stamp)
    return Network.of(graph, rated, scales, task.labels, _treatment_of_repeats(graph), stamp)


def _settings(network: Network) -> Learned:
    """What a fit settles from the graph alone."""
    return {
        "rated": np.array(len(network.strengths) > 0, np.uint8),
        "scales": network.scales,
        "stamp": network.stamp,
        "repeats": np.array(network.repeats, np.uint8),
        "horizons": situations.horizons(network),
        "least_blank": situations.blank_degrees(network),
        "later_share": np.array(_LATER_SHARE),
        "cut": np.array(0.0),
    }


def best_mcc_cut(scores: Floats) -> float:
    """The cut with the best MCC if the probabilities are right, which is steadier than counting."""
    scores = np.sort(scores)
    positives, below = np.cumsum(sigmoid(scores)), np.arange(1, len(scores))
    merits = (below * positives[-1] / len(scores) - positives[:-1]) / np.sqrt(below * below[::-1])
    return float(scores[np.argmax(merits) :][:2].mean())


def mcc_cut(graph: SignedGraph, scorer: Scorer, seed: int) -> float:
    """The log-odds from which predicting +1 gives the best MCC on the graph's unknown edges."""
    progress.step("choosing the cut", 0.95)
    edges = _unknown_sample(graph, seed)
    edges = sample_edges(graph.signs, _WANTED, seed) if edges is None else edges
    return best_mcc_cut(scorer.scores(Pairs.of_edges(graph, edges)))


def _drawn_folds(network: Network, boost: bool, seed: int) -> tuple[list[Nodes], bool]:
    """The folds of examples, and whether they hold most of the known edges."""
    candidates, limit = candidate_signs(network, seed), _EXAMPLES[boost]
    holds_most = int(np.count_nonzero(candidates)) < 2 * limit
    if not (holds_most or boost):
        limit = _EXAMPLES_OF_LARGE_GRAPH
    n_folds = folds_in_all(network, is_linear=not boost)
    return draw_folds(network, candidates, n_folds, limit, seed), holds_most


def _trainer(
    task: Task, features: Features, examples: Examples, edges: Nodes, params: dict[str, Any]
) -> Trainer:
    """The trainer of the `examples`, which describe the network's `edges`."""
    network, seed = features.network, params["seed"]
    wanted = _wanted_rows(task.graph, features, examples, seed)
    denied = shift.uninformative_attributes(features.specs, examples.table, wanted)
    return Trainer(
        Design(features.specs, _concentrations(network), network.mirrored, task.loss, denied),
        examples,
        wanted,
        dated=~np.isnan(network.times[edges]) if network.timed else None,
        boost_seed=seed if params["boost"] else None,
    )


def learn(task: Task, params: dict[str, Any]) -> Scorer:
    """Fit the stack to a graph with at least one known sign.

    Only the head of an ordinary edge is learned here. The others wait until a query needs them.
    """
    progress.step("indexing the graph", 0)
    network = _network_of(task, params.get("signs_only", False))
    learned = _settings(network)
    shift.note_selected_nodes(network, learned["least_blank"])
    folds, holds_most = _drawn_folds(network, params["boost"], params["seed"])

    progress.step("measuring nodes and triads", 0.2)
    examples, tables = described_folds(network, task.sources, folds)
    features = Features(network, task.sources, tables)
    learned |= tables._asdict()

    progress.step("learning the weights", 0.7)
    is_taught = independent_examples(network, folds)
    taught = examples if is_taught.all() else examples.take(is_taught)
    trainer = _trainer(task, features, taught, np.concatenate(folds)[is_taught], params)
    heads = HeadTable(HeadLearner(features, trainer, learned, params["seed"]))
    heads.lookup(situations.routes_of(*np.array([Situation(When.DURING)], np.uint8).T))

    # Where most known edges are not examples, the weights hardly flatter them as a whole.
    if holds_most and len(folds) > 1:
        held_out = partial(cross_fitted, network, trainer, examples.table, folds, is_taught)
    else:
        held_out = partial(none_held_out, len(Parts(features.specs).columns))
    return Scorer(features, heads, HeldOut(held_out), learned)
