//! What the other rows of a pair say about it, and what the rows of its ends' other pairs say.
//!
//! Time O(pairs) to prepare and O(1) per query. Memory 64 bytes per node.

use bytemuck::cast;
use wide::f32x4;

use super::columns::{PAIR_BY_ENDS, PAIR_ROWS, REPEATED_FLOW};
use super::graph::{Graph, Pair, Tally};
use super::logs::logs;
use super::posterior::Belief;
use super::row::Writer;
use crate::runtime::memory;
use crate::runtime::prefetch::{prefetch_whole, prefetched};
use crate::{Exec, NONE, Result};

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

#[inline(always)]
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
                for (node, edge) in prefetched(&sums, graph.ends(end), span.clone()).zip(span) {
                    let (sum, share) = (&mut sums[node], share_of(tally_of(graph, edge as u32)));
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

    #[inline(always)]
    pub fn prefetch(&self, node: u32) {
        self.sums.iter().for_each(|sums| prefetch_whole(sums, node));
    }

    /// The logarithms of these two differ by as much as the log-odds of the counts, with `prior`
    /// usual rows added, differ from the usual.
    #[inline(always)]
    fn odds(&self, negative: f32, positive: f32, prior: f32) -> [f32; 2] {
        [1.0 + positive / (prior * (1.0 - self.usual)), 1.0 + negative / (prior * self.usual)]
    }

    /// The columns of the rows of `node` at one `end`, without those of `edge`.
    #[inline(always)]
    fn flow(&self, graph: Graph, end: usize, node: u32, edge: u32) -> [f32; REPEATED_FLOW.len()] {
        let sums = self.sums[end].get(node as usize).copied().unwrap_or_default();
        let own = share_of(tally_of(graph, edge));
        let [negative, positive, known, rows] =
            std::array::from_fn(|at| (sums[at] - own[at]).max(0.0) as f32);
        let [for_positive, for_negative] = self.odds(negative, positive, NODE_PRIOR);
        let [for_positive, for_negative, discounted, known] =
            logs([for_positive, for_negative, 1.0 + negative + positive, 1.0 + known]);
        [for_positive - for_negative, discounted, known, logs([1.0 + rows])[0]]
    }

    /// The columns of the rows in one direction between two nodes.
    #[inline(always)]
    fn rows(&self, [negative, positive, rows, ratings]: Tally) -> [f32; PAIR_ROWS.len()] {
        if rows == 0.0 {
            return [0.0; PAIR_ROWS.len()];
        }
        let odds: [f32; 6] = cast(PAIR_PRIORS.map(|prior| self.odds(negative, positive, prior)));
        let odds: [[f32; 2]; 3] = cast(logs(odds));
        let [weak, middling, strong] = odds.map(|[positive, negative]| positive - negative);
        let [negatives, positives, rows] = logs([1.0 + negative, 1.0 + positive, 1.0 + rows]);
        let known = negative + positive;
        let mean_rating = ratings / (known + 1.0);
        [weak, middling, strong, negatives, positives, f32::from(known > 0.0), mean_rating, rows]
    }

    /// Fills the columns of repeats, given the beliefs about the two ends in the pair's roles.
    #[inline(always)]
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

/// The tally of one row with this rating, which is 0 if its sign is unknown.
#[inline(always)]
fn single(rating: f32) -> Tally {
    [f32::from(rating < 0.0), f32::from(rating > 0.0), 1.0, rating]
}

/// The tally of the rows of `edge`, which may be [`NONE`].
#[inline(always)]
fn tally_of(graph: Graph, edge: u32) -> Tally {
    let Some(&sign) = graph.signs.get(edge as usize) else { return Tally::default() };
    let repeated = graph.rows.repeated;
    match repeated.and_then(|repeated| repeated.tallies.get(repeated.number_of(edge) as usize)) {
        Some(&tally) => tally,
        None => single(f32::from(sign) * graph.strengths.get(edge as usize).unwrap_or(&1.0)),
    }
}

/// The tally of the pair's rows, without the one that is asked about.
#[inline(always)]
fn other_rows(graph: Graph, pair: Pair) -> Tally {
    let own = if pair.row == NONE { [0.0; 4] } else { single(graph.rows.rating_of(pair.row)) };
    (f32x4::new(tally_of(graph, pair.edge)) - f32x4::new(own)).to_array()
}
