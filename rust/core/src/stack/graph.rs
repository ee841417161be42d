//! The views of a signed graph and of pairs, from which the features are computed.

use super::columns::{RATINGS_WIDTH, SIGNS_WIDTH, TIMES_WIDTH};
use crate::Edges;

/// A borrowed signed graph.
#[derive(Clone, Copy)]
pub struct Graph<'a> {
    /// Every edge, whether or not its sign is known.
    pub edges: Edges<'a>,
    /// Each edge's sign, or 0 if it is unknown.
    pub signs: &'a [i8],
    /// Each edge's reverse, or [`NONE`](crate::NONE).
    pub reverse: &'a [u32],
    /// Each known rating's magnitude, on a positive scale whose mean is 1. Empty if there are none.
    pub strengths: &'a [f32],
    /// Each edge's time, or NaN if it is unknown. Empty if there are none.
    pub times: &'a [f64],
    /// The edges that have a time, the earliest first.
    pub by_time: &'a [u32],
    /// Four ascending lengths of time, over which bursts are sought.
    pub scales: [f64; 4],
}

impl<'a> Graph<'a> {
    /// The sources (`end` 0) or the targets (1).
    pub(super) fn ends(self, end: usize) -> &'a [u32] {
        [self.edges.sources, self.edges.targets][end]
    }

    /// The source and the target of `edge`.
    #[inline(always)]
    pub(super) fn ends_of(self, edge: u32) -> [u32; 2] {
        [self.edges.sources[edge as usize], self.edges.targets[edge as usize]]
    }

    pub(super) fn is_rated(self) -> bool {
        !self.strengths.is_empty()
    }

    pub(super) fn is_timed(self) -> bool {
        !self.times.is_empty()
    }

    /// NaN if `edge` is absent or its time is unknown.
    pub(super) fn time_of(self, edge: u32) -> f64 {
        self.times.get(edge as usize).copied().unwrap_or(f64::NAN)
    }

    /// The number of features of a pair: those of signs, then any of ratings and of times.
    pub fn width(self) -> usize {
        SIGNS_WIDTH
            + usize::from(self.is_rated()) * RATINGS_WIDTH
            + usize::from(self.is_timed()) * TIMES_WIDTH
    }
}

/// Pairs of nodes to describe. Any position may be [`NONE`](crate::NONE).
#[derive(Clone, Copy)]
pub struct Pairs<'a> {
    /// The sources, then the targets.
    pub nodes: [&'a [u32]; 2],
    /// Each pair's own edge.
    pub edges: &'a [u32],
    /// The edge from each target back to its source.
    pub reverse: &'a [u32],
    /// Each pair's time, or NaN. It may be empty.
    pub times: &'a [f64],
}

/// One of [`Pairs`].
#[derive(Clone, Copy)]
pub(super) struct Pair {
    pub nodes: [u32; 2],
    pub edge: u32,
    pub reverse: u32,
    pub time: f64,
}

impl Pairs<'_> {
    /// The pair at `at`, whose `nodes` the caller has at hand.
    #[inline(always)]
    pub(super) fn get(self, at: usize, nodes: [u32; 2]) -> Pair {
        Pair {
            nodes,
            edge: self.edges[at],
            reverse: self.reverse[at],
            time: self.times.get(at).copied().unwrap_or(f64::NAN),
        }
    }
}
