//! Checks that edges from a saved file are such as a builder would have made, without copying them.
//!
//! Time O(m + n), memory 4 bytes per edge.

use super::builder::self_loops;
use super::renumber::occurring;
use super::repeat_filter::Pairs;
use super::repeats::repeated_rows;
use crate::{Edges, Error, Exec, Result};

fn ensure(condition: bool, fault: &str) -> Result<()> {
    if condition { Ok(()) } else { Err(Error::Input(fault.into())) }
}

/// Fails unless the ends are nodes, differ, cover every node, and make no pair twice.
pub fn check_edges(exec: &Exec, edges: Edges, undirected: bool) -> Result<()> {
    let Edges { sources, targets, n_nodes } = edges;
    exec.try_map(exec.pieces(0..edges.len()), |span| {
        exec.vectorised(
            #[inline(always)]
            || {
                let pairs = sources[span.clone()].iter().zip(&targets[span.clone()]);
                let highest = pairs.fold(0, |highest, (&a, &b)| highest.max(a).max(b));
                ensure((highest as usize) < n_nodes, "a node is out of range")?;
                ensure(self_loops(sources, targets, span).is_empty(), "an edge is a self-loop")
            },
        )
    })?;
    let pairs = Pairs { sources, targets, unordered: undirected, bound: n_nodes };
    ensure(repeated_rows(exec, pairs)?.iter().all(Vec::is_empty), "a pair is repeated")?;
    let used = occurring(exec, &[sources, targets], n_nodes)?;
    let n_used: usize = used.iter().map(|bits| bits.count_ones() as usize).sum();
    ensure(n_used == n_nodes, "a node has no edge")
}
