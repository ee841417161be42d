//! The borrowed views of a signed graph and of queries, from which the features are computed.
//!
//! A graph may have several *rows* from one node to another. Most features describe the graph with
//! one *edge* for each such pair, so that 500 rows do not count as 500 partners. Without repeats,
//! the rows and the edges are the same. Every operation here takes constant time.

use super::columns::{RATINGS_WIDTH, REPEATS_WIDTH, SIGNS_WIDTH, TIMED_REPEATS_WIDTH, TIMES_WIDTH};
use super::time_index::TimeIndex;
use crate::{Edges, NONE};

/// A pair's negative rows, its positive rows, all its rows, and the sum of its known ratings.
pub type Tally = [f32; 4];

/// The rows of a graph, of which a pair may have several.
#[derive(Clone, Copy)]
pub struct Rows<'a> {
    /// The two ends of every row.
    pub ends: Edges<'a>,
    /// Each row's sign, or 0 if it is unknown.
    pub signs: &'a [i8],
    /// Each known rating's magnitude, on a positive scale whose mean is 1. Empty if there are none.
    pub strengths: &'a [f32],
    /// Each row's time, or NaN if it is unknown. Empty if there are none.
    pub times: &'a [f64],
    /// Four ascending lengths of time, over which bursts are sought.
    pub scales: [f64; 4],
    /// The edge that each row belongs to. Empty if every row is an edge of its own.
    pub edge_of: &'a [u32],
    /// The edges that have several rows, if the features of repeats are wanted.
    pub repeated: Option<Repeated<'a>>,
}

/// The edges that have several rows. If there are none, every list may be empty.
#[derive(Clone, Copy)]
pub struct Repeated<'a> {
    /// Each edge's number among them, or [`NONE`] if it has one row.
    pub numbers: &'a [u32],
    /// The tally of each of them.
    pub tallies: &'a [Tally],
    /// Their rows, ascending.
    pub rows: &'a [u32],
    /// The number of the edge of each of `rows`.
    pub row_numbers: &'a [u32],
    /// The last row of every edge.
    pub last_rows: &'a [u32],
}

impl Repeated<'_> {
    /// The number of `edge`, which is [`NONE`] unless it exists and has several rows.
    #[inline(always)]
    pub(super) fn number_of(self, edge: u32) -> u32 {
        self.numbers.get(edge as usize).copied().unwrap_or(NONE)
    }

    /// The last row of `edge`, which may be [`NONE`].
    #[inline(always)]
    pub(super) fn last_row_of(self, edge: u32) -> u32 {
        self.last_rows.get(edge as usize).copied().unwrap_or(edge)
    }
}

impl Rows<'_> {
    /// The edge that `row` belongs to.
    #[inline(always)]
    pub(super) fn edge_of(self, row: u32) -> u32 {
        self.edge_of.get(row as usize).copied().unwrap_or(row)
    }

    /// The row's strength times its sign, and 0 if the row is absent or its sign is unknown.
    #[inline(always)]
    pub(super) fn rating_of(self, row: u32) -> f32 {
        let sign = self.signs.get(row as usize).copied().unwrap_or(0);
        f32::from(sign) * self.strengths.get(row as usize).copied().unwrap_or(1.0)
    }

    /// NaN if `row` is absent or its time is unknown.
    #[inline(always)]
    pub(super) fn time_of(self, row: u32) -> f64 {
        self.times.get(row as usize).copied().unwrap_or(f64::NAN)
    }
}

/// A signed graph with at most one edge from one node to another, and the rows behind its edges.
#[derive(Clone, Copy)]
pub struct Graph<'a> {
    /// Every edge, whether or not its sign is known.
    pub edges: Edges<'a>,
    /// Each edge's sign, or 0 if it is unknown.
    pub signs: &'a [i8],
    /// Each edge's reverse, or [`NONE`].
    pub reverse: &'a [u32],
    /// Each known edge's strength, on the scale of the rows. Empty if there are no ratings.
    pub strengths: &'a [f32],
    /// The rows that the edges stand for.
    pub rows: Rows<'a>,
    /// The same rows in time order, if they have times. It may list signs that `rows` hides.
    pub time_index: Option<&'a TimeIndex>,
}

impl<'a> Graph<'a> {
    /// The sources (`end` 0) or the targets (1).
    pub(super) fn ends(self, end: usize) -> &'a [u32] {
        [self.edges.sources, self.edges.targets][end]
    }

    pub(super) fn is_rated(self) -> bool {
        !self.strengths.is_empty()
    }

    /// The number of features of a query: those of signs, then any of ratings, times and repeats.
    pub fn width(self) -> usize {
        let (timed, repeated) = (self.time_index.is_some(), self.rows.repeated.is_some());
        SIGNS_WIDTH
            + usize::from(self.is_rated()) * RATINGS_WIDTH
            + usize::from(timed) * TIMES_WIDTH
            + usize::from(repeated) * REPEATS_WIDTH
            + usize::from(timed && repeated) * TIMED_REPEATS_WIDTH
    }
}

/// Pairs of nodes to describe. Any position may be [`NONE`].
#[derive(Clone, Copy)]
pub struct Pairs<'a> {
    /// The sources, then the targets.
    pub nodes: [&'a [u32]; 2],
    /// The edge from each source to its target.
    pub edges: &'a [u32],
    /// The edge from each target back to its source.
    pub reverse: &'a [u32],
    /// The row that each query asks about. A query about a further event of an edge has none.
    pub rows: &'a [u32],
    /// The last row of each reverse edge.
    pub reverse_rows: &'a [u32],
    /// Each pair's time, or NaN. It may be empty.
    pub times: &'a [f64],
}

/// One of [`Pairs`].
#[derive(Clone, Copy)]
pub(super) struct Pair {
    pub nodes: [u32; 2],
    pub edge: u32,
    pub reverse: u32,
    pub row: u32,
    pub reverse_row: u32,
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
            row: self.rows[at],
            reverse_row: self.reverse_rows[at],
            time: self.times.get(at).copied().unwrap_or(f64::NAN),
        }
    }
}
