//! What the attributes say about the other edges of a pair's two ends.
//!
//! Each edge gets a soft label: its own label if the model knows that, and otherwise the
//! probability that its attributes give. The soft labels are added up for each node.
//!
//! Time O(m). Memory 34 bytes per edge and 256 per node.

use bytemuck::{Pod, Zeroable};

use super::folds::{FOLDS, Lanes, MODELS, lanes, log, probability, select};
use crate::runtime::memory;
use crate::runtime::prefetch::prefetch_whole;
use crate::{Edges, Exec, Result};

/// The number of average edges that are added to a node's own.
const SMOOTHING: f32 = 2.0;
/// No attribute makes a soft label surer than this.
const LEAST_PROBABILITY: f32 = 1e-4;
/// How many edges ahead a node's sums are asked for.
const AHEAD: usize = 8;

/// The columns of [`Context::columns`]: three for the source, three for the target, and the reverse.
pub const CONTEXT_COLUMNS: usize = 7;

/// The sums over one node's edges in one role.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct Sums {
    count: Lanes,
    soft: Lanes,

    /// The number of edges whose label the model lacks, and the sum of their scores.
    unlabelled: Lanes,
    scores: Lanes,
}

/// The pairs to describe. Any position may be `NONE`.
#[derive(Clone, Copy)]
pub struct ContextQueries<'a> {
    /// The sources, and then the targets.
    pub ends: [&'a [u32]; 2],
    /// Each pair's own edge, which is left out of its context.
    pub edges: &'a [u32],
    /// The edge from each pair's target to its source.
    pub reverse: &'a [u32],
    /// The model to use for each pair, which must not have learned from the pair's own edge.
    pub models: &'a [u8],
}

/// What the models may know of each edge's label.
#[derive(Clone, Copy)]
pub struct EdgeLabels<'a> {
    /// From 0 for negative to 1 for positive.
    pub targets: &'a [f32],
    /// A bit for each model that has learned from the label.
    pub masks: &'a [u8],
    /// The labels that must play no part. A model that has learned from one ignores the edge,
    /// since its score would give the label away.
    pub hidden: &'a [bool],
    /// Each model's odds of a positive label.
    pub base_odds: Lanes,
}

/// The soft labels of a graph's edges, and their sums at each node.
pub struct Context {
    base_odds: Lanes,
    soft_labels: Vec<Lanes>,
    /// For each edge, a bit for each model that knows its label.
    masks: Vec<u8>,
    hidden: Vec<bool>,
    /// For the nodes as sources, and then as targets.
    sums: [Vec<Sums>; 2],
}

/// The odds among `count` edges whose soft labels add up to `positive`, over the base odds.
#[inline(always)]
fn odds_ratio(positive: f32, count: f32, base_odds: f32) -> f32 {
    let added = SMOOTHING / (1.0 + base_odds);
    (positive.max(0.0) / base_odds + added) / ((count - positive).max(0.0) + added)
}

/// 1 in each model that counts an edge, and 0 in the others.
#[inline(always)]
fn counts_of(mask: u8, is_hidden: bool) -> Lanes {
    select(if is_hidden { mask } else { 0 }, [0.0; MODELS], [1.0; MODELS])
}

/// The score from which a soft label came.
#[inline(always)]
fn score_of(soft: f32, base_odds: f32) -> f32 {
    let soft = soft.clamp(LEAST_PROBABILITY, 1.0 - LEAST_PROBABILITY);
    log(soft / ((1.0 - soft) * base_odds))
}

impl Context {
    /// `scores` has each edge's log-odds from its attributes, beyond the base odds.
    pub fn new(exec: &Exec, edges: Edges, scores: &[Lanes], labels: EdgeLabels) -> Result<Self> {
        let base_odds = labels.base_odds;
        let average = lanes(|lane| base_odds[lane] / (1.0 + base_odds[lane]));
        let soft_labels = exec.tabulate(edges.len(), |edge| {
            let guess = lanes(|lane| probability(base_odds[lane], scores[edge][lane]));
            let label = if labels.hidden[edge] { average } else { [labels.targets[edge]; MODELS] };
            select(labels.masks[edge], label, guess)
        })?;
        let (masks, hidden) = (memory::copied(labels.masks)?, memory::copied(labels.hidden)?);
        let mut context = Self { base_odds, soft_labels, masks, hidden, sums: Default::default() };
        let (sources, targets) = exec.join(
            || context.sums_by(exec, edges.sources, edges.n_nodes),
            || context.sums_by(exec, edges.targets, edges.n_nodes),
        );
        context.sums = [sources?, targets?];

        Ok(context)
    }

    fn sums_by(&self, exec: &Exec, nodes: &[u32], n_nodes: usize) -> Result<Vec<Sums>> {
        let mut all = memory::zeroed::<Sums>(n_nodes)?;
        for span in exec.pieces(0..nodes.len()) {
            exec.check()?;
            exec.vectorised(
                #[inline(always)]
                || {
                    for edge in span {
                        prefetch_whole(&all, nodes[(edge + AHEAD).min(nodes.len() - 1)]);
                        self.add_edge(&mut all[nodes[edge] as usize], edge);
                    }
                },
            );
        }
        Ok(all)
    }

    #[inline(always)]
    fn add_edge(&self, sums: &mut Sums, edge: usize) {
        let soft = &self.soft_labels[edge];
        let is_unlabelled = select(self.masks[edge], [0.0; MODELS], [1.0; MODELS]);
        let scores = lanes(|lane| is_unlabelled[lane] * score_of(soft[lane], self.base_odds[lane]));
        let counts = counts_of(self.masks[edge], self.hidden[edge]);
        sums.count = lanes(|lane| sums.count[lane] + counts[lane]);
        sums.soft = lanes(|lane| sums.soft[lane] + counts[lane] * soft[lane]);
        sums.unlabelled = lanes(|lane| sums.unlabelled[lane] + is_unlabelled[lane]);
        sums.scores = lanes(|lane| sums.scores[lane] + scores[lane]);
    }

    /// How far the soft label of `edge` lies above the average, or 0 if there is no such edge.
    #[inline(always)]
    pub(super) fn deviation(&self, edge: u32, lane: usize) -> f32 {
        let average = self.base_odds[lane] / (1.0 + self.base_odds[lane]);
        self.soft_labels.get(edge as usize).map_or(0.0, |soft| soft[lane] - average)
    }

    /// A row for each query.
    ///
    /// Each end has the mean score of its other unlabelled edges, and the log-odds of its soft
    /// labels in this role and in the opposite one.
    pub fn columns(
        &self,
        exec: &Exec,
        queries: ContextQueries,
    ) -> Result<Vec<[f32; CONTEXT_COLUMNS]>> {
        exec.heavier(8).tabulate(queries.edges.len(), |at| {
            let later = (at + AHEAD).min(queries.edges.len() - 1);
            for (end, nodes) in queries.ends.iter().enumerate() {
                prefetch_whole(&self.sums[end], nodes[later]);
                prefetch_whole(&self.sums[1 - end], nodes[later]);
            }
            self.row(&queries, at)
        })
    }

    #[inline(always)]
    fn sums_of(&self, role: usize, node: u32) -> &Sums {
        static NO_EDGES: Sums = bytemuck::zeroed();
        self.sums[role].get(node as usize).unwrap_or(&NO_EDGES)
    }

    #[inline(always)]
    fn row(&self, queries: &ContextQueries, at: usize) -> [f32; CONTEXT_COLUMNS] {
        let (nodes, lane) = (queries.ends.map(|nodes| nodes[at]), usize::from(queries.models[at]));
        let base_odds = self.base_odds[lane];
        let ends = [0, 1].map(|end| self.sums_of(end, nodes[end]));
        let own = self.soft_labels.get(queries.edges[at] as usize);
        let (own_count, own_soft) = own.map_or((0.0, 0.0), |soft| (1.0, soft[lane]));
        // The full model has fewer unlabelled edges than those that the examples were described
        // by, so the mean score always comes from the model of a fold.
        let fold = lane % FOLDS;
        let own_score = own.map_or(0.0, |soft| score_of(soft[fold], self.base_odds[fold]));
        let log_odds = |positive, count| log(odds_ratio(positive, count, base_odds));
        let mut row = [0.0; CONTEXT_COLUMNS];
        for (end, sums) in ends.into_iter().enumerate() {
            let (others, opposite) =
                (sums.count[lane] - own_count, self.sums_of(1 - end, nodes[end]));
            row[3 * end..3 * end + 3].copy_from_slice(&[
                (sums.scores[fold] - own_score) / (sums.unlabelled[fold] - own_count + 1.0),
                log_odds(sums.soft[lane] - own_soft, others),
                log_odds(opposite.soft[lane], opposite.count[lane]),
            ]);
        }
        row[6] = self.deviation(queries.reverse[at], lane);
        row
    }
}
