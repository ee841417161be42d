"""The steps of a fit."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from trollsign._base import progress
from trollsign._base.arrays import Floats, Nodes, Positions
from trollsign._base.odds import sigmoid
from trollsign.graph import SignedGraph
from trollsign.models._model import Pairs, sample_edges
from trollsign.models._stack import situations
from trollsign.models._stack.examples import Examples, hidden_examples
from trollsign.models._stack.features import Features
from trollsign.models._stack.head_learner import HeadLearner
from trollsign.models._stack.head_table import HeadTable
from trollsign.models._stack.heads import Design, Trainer
from trollsign.models._stack.network import NO_SCALES, Network, time_scales
from trollsign.models._stack.queries import Queries
from trollsign.models._stack.scoring import Scorer
from trollsign.models._stack.situations import Situation, When
from trollsign.models._stack.specs import Table
from trollsign.models._stack.task import Task

if TYPE_CHECKING:
    from trollsign.models._model import Learned

#: Known edges to learn the weights from, without and with trees. All of them inform the features.
_EXAMPLES = {False: 120_000, True: 400_000}
#: With more examples of the rarer sign, one of them has too little sway over the weights to matter.
_CROSS_FITTED = 2_000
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


def _example_folds(network: Network, edges: Nodes) -> NDArray[np.uint8] | None:
    """The fold of each example, if they are so few that the weights would flatter their scores."""
    signs = network.signs[edges]
    if min(np.count_nonzero(signs == sign) for sign in (1, -1)) > _CROSS_FITTED:
        return None
    sources, targets, _ = network.edges
    return situations.folds_of(sources[edges], targets[edges])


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


def learn(task: Task, params: dict[str, Any]) -> Scorer:
    """Fit the stack to a graph with at least one known sign.

    Only the head of an ordinary edge is learned here. The others wait until a query needs them.
    """
    progress.step("indexing the graph", 0)
    graph, seed, signs_only = task.graph, params["seed"], params.get("signs_only", False)
    rated = graph.weights is not None and not signs_only
    network = Network.of(graph, rated, NO_SCALES if signs_only else time_scales(graph), task.labels)
    learned: Learned = {
        "rated": np.array(rated, np.uint8),
        "scales": network.scales,
        "horizons": situations.horizons(network),
        "least_blank": situations.blank_degrees(network),
        "later_share": np.array(_LATER_SHARE),
        "cut": np.array(0.0),
    }

    progress.step("measuring nodes and triads", 0.1)
    limit = _EXAMPLES[params["boost"]]
    examples, edges, features = hidden_examples(network, task.sources, limit, seed)
    learned |= features.tables._asdict()

    progress.step("learning the weights", 0.7)
    design = Design(features.specs, _concentrations(network), network.mirrored, task.loss)
    trainer = Trainer(
        design,
        examples,
        _wanted_rows(graph, features, examples, seed),
        dated=~np.isnan(network.times[edges]) if network.timed else None,
        boost_seed=seed if params["boost"] else None,
    )
    folds = _example_folds(network, edges)
    heads = HeadTable(HeadLearner(network, task.sources, trainer, folds, learned, seed))
    heads.lookup(situations.routes_of(*np.array([Situation(When.DURING)], np.uint8).T))
    return Scorer(features, heads, learned)
