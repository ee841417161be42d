//! TrollStack's features of a pair of nodes.
//!
//! They describe the graph as it would nearly be without the pair's own edge, so that known edges,
//! unknown ones and new pairs look alike. A pair costs its triads, and otherwise constant time.

use std::sync::{Mutex, PoisonError};

use super::columns::{
    END, FLOW, OWN, RATINGS_WIDTH, REPEATS_WIDTH, REVERSE, SIGNS_WIDTH, TIMED_REPEATS_WIDTH,
    TIMES_WIDTH, TRIADS,
};
use super::descent;
use super::flows::{Flows, HalfEdge};
use super::graph::{Graph, Pair, Pairs};
use super::posterior::Belief;
use super::profiles::effects;
use super::ratings::Ratings;
use super::repeats::Repeats;
use super::row::Writer;
use super::tables::Tables;
use super::timeline::Timeline;
use super::triads;
use crate::graph::common::{Coming, Common, Stage};
use crate::graph::neighbours::Neighbours;
use crate::runtime::memory;
use crate::runtime::prefetch::prefetch_whole;
use crate::{Exec, NONE, Result};

/// The most features that a pair can have.
const WIDEST: usize =
    SIGNS_WIDTH + RATINGS_WIDTH + TIMES_WIDTH + REPEATS_WIDTH + TIMED_REPEATS_WIDTH;

/// Sums and lists over each node's edges, which take one pass over a graph that has its tables.
pub struct Evidence {
    /// Each node's `a` and `b` once more, packed for the triads.
    effects: Vec<[f32; 2]>,
    flows: Flows,
    ratings: Option<Ratings>,
    timeline: Option<Timeline>,
    repeats: Option<Repeats>,
}

impl Evidence {
    /// Enough to describe pairs with the `wanted` ends, or any pairs. Time O(m + n).
    pub fn new(
        exec: &Exec,
        graph: Graph,
        neighbours: &Neighbours,
        tables: &Tables,
        wanted: Option<[&[u32]; 2]>,
    ) -> Result<Self> {
        let flows = Flows::new(exec, neighbours, tables, wanted)?;
        let ratings = graph.is_rated().then(|| Ratings::new(exec, graph)).transpose()?;
        let timeline = |index| Timeline::new(exec, graph.rows, index, &tables.posterior);
        let timeline = graph.time_index.map(timeline).transpose()?;
        let repeats = graph.rows.repeated.map(|_| Repeats::new(exec, graph)).transpose()?;
        Ok(Self { effects: effects(exec, &tables.posterior)?, flows, ratings, timeline, repeats })
    }
}

/// A graph with all that has been worked out from it.
#[derive(Clone, Copy)]
pub struct Features<'a> {
    /// The edges and their signs.
    pub graph: Graph<'a>,
    /// Its neighbours, with the same signs.
    pub neighbours: &'a Neighbours,
    /// What was fitted to it, or to a graph that has the same edges at the pairs' ends.
    pub tables: &'a Tables<'a>,
    /// What was gathered from it and the tables.
    pub evidence: &'a Evidence,
}

/// The beliefs about the two ends in the roles that the pair gives them, then in the others.
type Beliefs = [[Belief; 2]; 2];

/// The sum of the products, in an order that vectors of any width can keep.
#[inline(always)]
fn weighted_sum(row: &[f32], weights: &[f64]) -> f64 {
    let ((rows, row_rest), (groups, rest)) = (row.as_chunks::<16>(), weights.as_chunks::<16>());
    let mut sums = [0.0; 16];
    for (row, weights) in rows.iter().zip(groups) {
        for at in 0..16 {
            sums[at] += f64::from(row[at]) * weights[at];
        }
    }
    let rest: f64 =
        row_rest.iter().zip(rest).map(|(&value, weight)| f64::from(value) * weight).sum();
    sums.iter().sum::<f64>() + rest
}

impl Features<'_> {
    /// Fills the columns of both ends, and returns the posterior's log-odds.
    #[inline(always)]
    fn describe_ends(&self, pair: Pair, [own, other]: Beliefs, row: &mut [f32]) -> f32 {
        let (mu, sharpness) = (self.tables.posterior.mu, own[0].sharpness(own[1]));
        let halves = [sharpness * (mu / 2.0 + own[0].mean), sharpness * (mu / 2.0 + own[1].mean)];
        let mut log_degrees = [0.0; 2];
        let mut leanings = [[0.0; 4]; 2];
        for (end, row) in row.chunks_exact_mut(END).take(2).enumerate() {
            let (near, far, flows) = (pair.nodes[end], pair.nodes[1 - end], &self.evidence.flows);
            let along = HalfEdge { end, near, far, edge: pair.edge, mutual: pair.reverse != NONE };
            let against =
                HalfEdge { end: 1 - end, edge: pair.reverse, mutual: pair.edge != NONE, ..along };
            let flow = flows.without(self.graph, self.tables, along);
            let partner = self.tables.profiles.get(far as usize).copied().unwrap_or_default();
            leanings[end] = flow.leanings(&partner, along.mutual);
            let described = row[OWN.len()..].as_chunks_mut::<{ FLOW.len() }>().0;
            described[0] = flow.describe(mu, own[end]);
            described[1] = flows.without(self.graph, self.tables, against).describe(mu, other[end]);
            // Where few signs are known the surroundings act as a prior, and count for more.
            let [along, _, prior, ..] = described else { unreachable!("an end has three flows") };
            for (prior, along) in prior.iter_mut().zip(&*along) {
                *prior = along * own[end].doubt();
            }
            log_degrees[end] = described[0][0];
        }
        for (end, row) in row.chunks_exact_mut(END).take(2).enumerate() {
            let (effect, doubt, far) = (own[end].mean, own[end].doubt(), 1 - end);
            let [by_out_degree, by_in_degree, by_share, by_reverse] = leanings[end];
            let itself: [f32; OWN.len()] = [
                halves[end],
                effect,
                doubt,
                other[end].mean,
                other[end].mean * doubt,
                log_degrees[0] * log_degrees[1],
                by_out_degree,
                by_in_degree,
                by_share,
                by_reverse,
                // How far this end's tendency carries depends on the other end.
                effect * effect,
                own[far].mean * effect,
                other[far].mean * effect,
                log_degrees[far] * effect,
            ];
            row[..OWN.len()].copy_from_slice(&itself);
        }
        halves[0] + halves[1]
    }

    #[inline(always)]
    fn describe_reverse(
        &self,
        pair: Pair,
        [own, other]: Beliefs,
        forward: f32,
    ) -> [f32; REVERSE.len()] {
        let (exists, mu) = (f32::from(pair.reverse != NONE), self.tables.posterior.mu);
        let sign = self.graph.signs.get(pair.reverse as usize).copied().unwrap_or(0);
        let back = exists * other[0].sharpness(other[1]) * (mu + other[0].mean + other[1].mean);
        [
            exists,
            f32::from(sign > 0),
            f32::from(sign < 0),
            back * f32::from(sign == 0),
            back * f32::from(sign != 0),
            exists * forward,
            f32::from(sign) * (own[0].doubt() + own[1].doubt()),
        ]
    }

    /// Fills `row`, which holds zeros in any columns of time.
    #[inline(always)]
    fn describe(&self, pair: Pair, common: &Common, row: &mut [f32]) {
        let Self { graph, tables, evidence, .. } = *self;
        let ([source, target], posterior) = (pair.nodes, &tables.posterior);
        let [as_source, as_target] = posterior.beliefs([target, source], pair.reverse);
        let beliefs = [posterior.beliefs(pair.nodes, pair.edge), [as_target, as_source]];
        let (signs, rest) = row.split_at_mut(SIGNS_WIDTH);
        let forward = self.describe_ends(pair, beliefs, signs);
        let (reverse, triads) = signs[2 * END..].split_at_mut(REVERSE.len());
        reverse.copy_from_slice(&self.describe_reverse(pair, beliefs, forward));
        let counts = triads::describe(posterior.mu, beliefs, &evidence.effects, pair, common);
        triads[..TRIADS.len()].copy_from_slice(&counts);
        // A known edge has helped to fit the affinity, which cannot be undone.
        let is_known = graph.signs.get(pair.edge as usize).is_some_and(|&sign| sign != 0);
        triads[TRIADS.len()] =
            if is_known { 0.0 } else { descent::between(&tables.affinity, pair.nodes) };
        self.describe_optional(pair, beliefs[0], &mut Writer(rest));
    }

    /// Fills the columns of any ratings, times and repeats.
    #[inline(always)]
    fn describe_optional(&self, pair: Pair, beliefs: [Belief; 2], row: &mut Writer) {
        let Self { graph, tables, evidence, .. } = *self;
        if let Some(ratings) = &evidence.ratings {
            ratings.describe(graph, pair, row);
        }
        let timeline = evidence.timeline.as_ref().zip(graph.time_index);
        let is_dated = !pair.time.is_nan();
        match timeline {
            Some((timeline, index)) if is_dated => {
                timeline.describe(graph, index, &tables.posterior, pair, row);
            }
            Some(_) => row.take(TIMES_WIDTH).fill(0.0),
            None => {}
        }
        if let Some(repeats) = &evidence.repeats {
            repeats.describe(graph, pair, beliefs, row);
            if let Some((timeline, index)) = timeline.filter(|_| is_dated) {
                timeline.describe_repeats(graph.rows, index, &tables.posterior, pair, row);
            }
        }
    }

    /// Asks for what `describe` will read about the node at one `end` of a pair.
    #[inline(always)]
    fn prefetch_node(&self, end: usize, node: u32) {
        let Self { graph, tables, evidence, .. } = *self;
        if let (Some(timeline), Some(index)) = (&evidence.timeline, graph.time_index) {
            timeline.prefetch(index, end, node);
        }
        if let Some(ratings) = &evidence.ratings {
            ratings.prefetch(node);
        }
        if let Some(repeats) = &evidence.repeats {
            repeats.prefetch(node);
        }
        evidence.flows.prefetch(node);
        prefetch_whole(&tables.profiles, node);
        prefetch_whole(&tables.affinity, node);
        tables.posterior.prefetch(node);
    }

    /// Asks for what `describe` will read about an `edge` and one of its rows.
    #[inline(always)]
    fn prefetch_edge(&self, edge: u32, row: u32) {
        let Self { graph, tables, .. } = *self;
        prefetch_whole(graph.signs, edge);
        prefetch_whole(graph.strengths, edge);
        prefetch_whole(&tables.posterior.slots, edge);
        prefetch_whole(graph.rows.times, row);
        if let Some(repeated) = graph.rows.repeated {
            prefetch_whole(repeated.numbers, edge);
            prefetch_whole(graph.rows.signs, row);
            prefetch_whole(graph.rows.strengths, row);
        }
    }

    /// Asks for what `describe` will read of a pair. Each stage reads what the one before asked for.
    #[inline(always)]
    fn prefetch(&self, pairs: Pairs, coming: Coming) {
        let Coming { stage, position: at, nodes, is_new } = coming;
        match stage {
            Stage::Later => {
                for column in [pairs.edges, pairs.reverse, pairs.rows, pairs.reverse_rows] {
                    prefetch_whole(column, at as u32);
                }
                prefetch_whole(pairs.times, at as u32);
                if let Some(index) = self.graph.time_index {
                    for end in (0..2).filter(|&end| is_new[end]) {
                        index.lists[..2].iter().for_each(|lists| lists.prefetch_start(nodes[end]));
                    }
                }
            }
            Stage::Soon => {
                self.prefetch_edge(pairs.edges[at], pairs.rows[at]);
                for end in (0..2).filter(|&end| is_new[end]) {
                    self.prefetch_node(end, nodes[end]);
                }
            }
            Stage::Next => self.tables.posterior.prefetch_messages(pairs.edges[at]),
        }
    }

    /// [`Self::describe`], compiled once for each path instead of once for each caller.
    #[inline(never)]
    fn fill(&self, exec: &Exec, pair: Pair, common: &Common, row: &mut [f32]) {
        exec.vectorised(
            #[inline(always)]
            || self.describe(pair, common, row),
        );
    }

    /// A row of [`Graph::width`] per pair.
    pub fn table(&self, exec: &Exec, pairs: Pairs) -> Result<Vec<f32>> {
        let width = self.graph.width();
        let mut table = memory::zeroed(pairs.edges.len() * width)?;
        // The pairs are visited out of order, and each takes its own row.
        let rows = memory::collect(table.chunks_exact_mut(width).map(Mutex::new))?;
        let fill = |at: usize, common: &Common| {
            let mut row = rows[at].lock().unwrap_or_else(PoisonError::into_inner);
            self.fill(exec, pairs.get(at, common.nodes), common, &mut row);
        };
        self.neighbours.map(exec, pairs.nodes, |coming| self.prefetch(pairs, coming), fill)?;
        drop(rows);
        Ok(table)
    }

    /// The weighted sum of each pair's features, which are never all held at once.
    ///
    /// `weights` has rows of [`Graph::width`], and `heads` says which is each pair's.
    pub fn scores(
        &self,
        exec: &Exec,
        pairs: Pairs,
        heads: &[u8],
        weights: &[f64],
    ) -> Result<Vec<f64>> {
        let width = self.graph.width();
        let score = |at: usize, common: &Common| {
            let (row, weights) =
                (&mut [0.0; WIDEST][..width], &weights[usize::from(heads[at]) * width..][..width]);
            self.fill(exec, pairs.get(at, common.nodes), common, row);
            exec.vectorised(
                #[inline(always)]
                || weighted_sum(row, weights),
            )
        };
        let prefetch = |coming: Coming| {
            prefetch_whole(heads, coming.position as u32);
            self.prefetch(pairs, coming);
        };
        self.neighbours.map(exec, pairs.nodes, prefetch, score)
    }
}
