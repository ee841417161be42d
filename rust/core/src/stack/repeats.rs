//! What the other rows of a pair say about it, and what the rows of its ends' other pairs say.
//!
//! Time O(pairs) to prepare and O(1) per query. Memory 64 bytes per node.

use wide::f32x4;

use super::columns::{PAIR_BY_ENDS, PAIR_ROWS, REPEATED_FLOW};
use super::graph::{Graph, Pair, Tally};
use super::logs::logs;
use super::posterior::Belief;
use super::row::Writer;
use crate::runtime::memory;
use crate::{Exec, Result};

/// The correlation that is assumed between two rows of one pair, given its ends. A pair then tells
/// about its ends at most as much as five independent rows.
const CORRELATION: f64 = 0.2;
/// The number of rows of the usual kind that are added to a pair's own, for three estimates.
const PAIR_PRIORS: [f32; 3] = [1.0, 4.0, 16.0];
/// The same for a node.
const NODE_PRIOR: f32 = 3.0;

/// A node's negative and positive rows, discounted for their correlation; then its known rows and
/// all its rows, in full. They are doubles so that a pair's share can be taken out again exactly.
type Sums = [f64; 4];

fn share_of(tally: Tally) -> Sums {
    let [negative, positive, rows, _] = tally.map(f64::from);
    let weight = 1.0 / (1.0 + CORRELATION * (negative + positive - 1.0).max(0.0));
    [negative * weight, positive * weight, negative + positive, rows]
}

pub(super) struct Repeats {
    /// The sums over each node's outgoing edges, then over its incoming ones.
    sums: [Vec<Sums>; 2],
    /// The share of negative rows, with the same discount.
    usual: f32,
}

impl Repeats {
    pub fn new(exec: &Exec, graph: Graph) -> Result<Self> {
        let sums_at = |end: usize| -> Result<Vec<Sums>> {
            let mut sums = memory::zeroed::<Sums>(graph.edges.n_nodes)?;
            for span in exec.pieces(0..graph.edges.len()) {
                exec.check()?;
                for edge in span {
                    let share = share_of(graph.rows.tallies[edge]);
                    let sum = &mut sums[graph.ends(end)[edge] as usize];
                    *sum = std::array::from_fn(|at| sum[at] + share[at]);
                }
            }
            Ok(sums)
        };
        let (leaving, entering) = exec.join(|| sums_at(0), || sums_at(1));
        let sums = [leaving?, entering?];
        let total = |at: usize| sums[0].iter().map(|sum| sum[at]).sum::<f64>() + 1.0;
        let usual = (total(0) / (total(0) + total(1))).clamp(1e-6, 1.0 - 1e-6) as f32;
        Ok(Self { sums, usual })
    }

    /// How far the log-odds of these counts, with `prior` usual rows added, are from the usual.
    fn log_odds(&self, negative: f32, positive: f32, prior: f32) -> f32 {
        let [for_positive, for_negative] = logs([
            1.0 + positive / (prior * (1.0 - self.usual)),
            1.0 + negative / (prior * self.usual),
        ]);
        for_positive - for_negative
    }

    /// The columns of the rows of `node` at one `end`, without those of `edge`.
    fn flow(&self, graph: Graph, end: usize, node: u32, edge: u32) -> [f32; REPEATED_FLOW.len()] {
        let sums = self.sums[end].get(node as usize).copied().unwrap_or_default();
        let own = share_of(tally_of(graph, edge));
        let [negative, positive, known, rows] =
            std::array::from_fn(|at| (sums[at] - own[at]).max(0.0) as f32);
        let [discounted, known, rows] = logs([1.0 + negative + positive, 1.0 + known, 1.0 + rows]);
        [self.log_odds(negative, positive, NODE_PRIOR), discounted, known, rows]
    }

    /// The columns of the rows in one direction between two nodes.
    fn rows(&self, [negative, positive, rows, ratings]: Tally) -> [f32; PAIR_ROWS.len()] {
        let [weak, middling, strong] = PAIR_PRIORS.map(|n| self.log_odds(negative, positive, n));
        let [negatives, positives, rows] = logs([1.0 + negative, 1.0 + positive, 1.0 + rows]);
        let known = negative + positive;
        let mean_rating = ratings / (known + 1.0);
        [weak, middling, strong, negatives, positives, f32::from(known > 0.0), mean_rating, rows]
    }

    /// Fills the columns of repeats, given the beliefs about the two ends in the pair's roles.
    pub fn describe(&self, graph: Graph, pair: Pair, beliefs: [Belief; 2], row: &mut Writer) {
        let mut end_log_odds = [0.0; 2];
        for (end, node) in pair.nodes.into_iter().enumerate() {
            let along = self.flow(graph, end, node, pair.edge);
            end_log_odds[end] = along[0];
            row.push(along);
            row.push(self.flow(graph, 1 - end, node, pair.reverse));
        }
        let others = other_rows(graph, pair);
        row.push(self.rows(others));
        // The more is known of the pair itself, the less its ends' tendencies add.
        let known = others[0] + others[1];
        let certainty = known / (known + PAIR_PRIORS[1]);
        let tendencies: [f32; PAIR_BY_ENDS.len()] =
            [beliefs[0].mean, beliefs[1].mean, end_log_odds[0], end_log_odds[1], 1.0];
        row.push(tendencies.map(|tendency| tendency * certainty));
        row.push(self.rows(tally_of(graph, pair.reverse)));
    }
}

fn tally_of(graph: Graph, edge: u32) -> Tally {
    graph.rows.tallies.get(edge as usize).copied().unwrap_or_default()
}

/// The tally of the pair's rows, without the one that is asked about.
fn other_rows(graph: Graph, pair: Pair) -> Tally {
    let (rating, exists) = (graph.rows.rating_of(pair.row), pair.row != crate::NONE);
    let own = [f32::from(rating < 0.0), f32::from(rating > 0.0), f32::from(exists), rating];
    (f32x4::new(tally_of(graph, pair.edge)) - f32x4::new(own)).to_array()
}
