//! The caller's choices about how rows become edges.

/// How rows become edges.
#[derive(Clone, Copy, Default)]
pub struct Options {
    /// What to do with a repeated pair.
    pub duplicates: Duplicates,
    /// Sources and targets are named apart, so no row is a self-loop.
    pub bipartite: bool,
    /// `a, b` and `b, a` are the same pair.
    pub undirected: bool,
    /// The rating that divides negative from positive, if the user named one.
    pub midpoint: Option<f64>,
    /// Whether to keep a copy of every row, and to record which edge it becomes.
    pub track_rows: bool,
}

impl Options {
    /// Whether a row with the same name at both ends is kept, at least until all rows are in.
    #[inline(always)]
    pub(super) fn admits_loops(self) -> bool {
        self.bipartite | self.track_rows
    }
}

/// What to do with a repeated pair. A known sign always beats an unknown one.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Duplicates {
    /// Keeps the last known rating.
    #[default]
    Last,
    /// Keeps the first known rating.
    First,
    /// Keeps the known rating with the latest time; of equal times, the last.
    Latest,
    /// Adds the ratings; a total of zero is unknown.
    Sum,
    /// Removes a pair that has both signs, and otherwise keeps the last rating.
    Drop,
    /// Fails, naming the first pair that is repeated.
    Error,
    /// Makes an edge of every row. An undirected pair's edges all point as its first does.
    Keep,
    /// Does not look for repeats. The result is a list of rows, not a graph.
    Ignore,
}
