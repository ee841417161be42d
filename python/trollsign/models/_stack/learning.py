"""The steps of a fit."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from trollsign._base import progress
from trollsign._base.arrays import Floats, Positions
from trollsign._base.notes import warn
from trollsign._base.odds import sigmoid
from trollsign.graph import SignedGraph
from trollsign.models._model import Pairs, sample_edges
from trollsign.models._stack import heads, scoring, situations
from trollsign.models._stack.features import Features, Queries, hidden_examples
from trollsign.models._stack.forecast import later_examples
from trollsign.models._stack.heads import Head
from trollsign.models._stack.network import NO_SCALES, Network, time_scales
from trollsign.models._stack.situations import Situation, When

if TYPE_CHECKING:
    from trollsign.models._model import Learned

#: Known edges to learn the weights from, without and with trees. All of them inform the features.
_EXAMPLES = {False: 120_000, True: 400_000}
_FORECAST_EXAMPLES = 60_000
#: A node that the graph lacks was either missed or came later. Without a time, both are as likely.
_LATER_SHARE = 0.5
#: Unknown edges stand for the questions if there are this many of them.
_FEWEST_UNKNOWN, _WANTED = 500, 10_000


def _unknown_sample(graph: SignedGraph, seed: int) -> Positions | None:
    edges = sample_edges(graph.signs, _WANTED, seed, known=False)
    return edges if len(edges) >= _FEWEST_UNKNOWN else None


def _forecasting_heads(network: Network, horizons: Floats, seed: int) -> dict[Situation, Head]:
    last_sign, last_edge = horizons
    found = {}
    for when in [When.RECENT, When.FUTURE] if last_sign < last_edge else [When.FUTURE]:
        as_blanks = when == When.RECENT
        examples = later_examples(network, last_sign, _FORECAST_EXAMPLES, seed, as_blanks=as_blanks)
        if heads.is_enough(examples):
            found[Situation(when)] = heads.forecasting_head(network, examples, when)
    return found


def _heads(
    graph: SignedGraph, network: Network, learned: Learned, params: dict[str, Any]
) -> tuple[dict[Situation, Head], Features]:
    positive, negative = (np.count_nonzero(graph.signs == sign) for sign in (1, -1))
    if min(positive, negative) < heads.FEWEST:
        warn(
            f"only {positive:,} positive and {negative:,} negative signs are known, so "
            "TrollStack uses posterior trollness alone, and its probabilities are rough."
        )
        return {Situation(When.UNDATED): heads.posterior_head(network.names)}, Features(network)
    seed = params["seed"]
    progress.step("measuring nodes and triads", 0.1)
    examples, edges, features = hidden_examples(network, _EXAMPLES[params["boost"]], seed)
    if (unknown := _unknown_sample(graph, seed)) is None:
        wanted = examples.table[:: 1 + len(edges) // _WANTED]
    else:
        wanted = features.of(Queries.of(network, Pairs.of_edges(graph, unknown)))
    trainer = heads.Trainer(network, examples, edges, wanted)
    found = trainer.heads(learned["least_blank"] > 0, seed if params["boost"] else None)
    if Situation(When.DURING) in found:
        del trainer, examples
        progress.step("learning to forecast", heads.LEARNED)
        found |= _forecasting_heads(network, learned["horizons"], seed)
    return found, features


def best_mcc_cut(scores: Floats) -> float:
    """The cut with the best MCC if the probabilities are right, which is steadier than counting."""
    scores = np.sort(scores)
    positives, below = np.cumsum(sigmoid(scores)), np.arange(1, len(scores))
    merits = (below * positives[-1] / len(scores) - positives[:-1]) / np.sqrt(below * below[::-1])
    return float(scores[np.argmax(merits) :][:2].mean())


def learn(graph: SignedGraph, params: dict[str, Any]) -> scoring.Scorer:
    """Fit TrollStack to a graph with at least one known sign."""
    progress.step("indexing the graph", 0)
    rated = graph.weights is not None and not params["signs_only"]
    scales = NO_SCALES if params["signs_only"] else time_scales(graph)
    network = Network.of(graph, rated, scales)
    learned: Learned = {
        "rated": np.array(rated, np.uint8),
        "scales": scales,
        "horizons": situations.horizons(network),
        "least_blank": situations.blank_degrees(network),
        "later_share": np.array(_LATER_SHARE),
        "cut": np.array(0.0),
    }
    found, features = _heads(graph, network, learned, params)
    learned |= scoring.packed(found, network.names) | features.tables._asdict()
    scorer = scoring.Scorer(features, learned)
    if params["objective"] == "mcc" and graph.signs.min() < 0 < graph.signs.max():
        progress.step("choosing the cut", 0.95)
        edges = _unknown_sample(graph, params["seed"])
        edges = sample_edges(graph.signs, _WANTED, params["seed"]) if edges is None else edges
        scores = scorer.log_odds(Pairs.of_edges(graph, edges))
        scorer.learned["cut"] = np.array(best_mcc_cut(scores))
    return scorer
