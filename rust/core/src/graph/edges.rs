//! A borrowed edge list, and the plain passes over per-edge arrays.
//!
//! Each pass takes linear time, and little memory beside its result.

use bytemuck::Pod;

use crate::runtime::exec::split_lengths;
use crate::runtime::memory;
use crate::runtime::scan::each_passing;
use crate::{Exec, Result};

/// No node or no edge. It is never a valid position, so it also sets the size limit.
pub const NONE: u32 = u32::MAX;

/// Directed edges between nodes `0..n_nodes`, without self-loops.
///
/// A pair may have several edges, except for the functions that say otherwise.
#[derive(Clone, Copy)]
pub struct Edges<'a> {
    /// The node that each edge leaves.
    pub sources: &'a [u32],
    /// The node that each edge enters.
    pub targets: &'a [u32],
    /// The number of nodes, including those without an edge.
    pub n_nodes: usize,
}

impl Edges<'_> {
    /// The number of edges.
    pub fn len(&self) -> usize {
        self.sources.len()
    }

    /// Whether there is no edge.
    pub fn is_empty(&self) -> bool {
        self.sources.is_empty()
    }

    pub(crate) fn reversed(self) -> Self {
        Self { sources: self.targets, targets: self.sources, ..self }
    }
}

/// `values[position]` for each position.
pub fn gather<T: Pod + Send + Sync>(
    exec: &Exec,
    values: &[T],
    positions: &[i64],
) -> Result<Vec<T>> {
    exec.tabulate(positions.len(), move |at| values[positions[at] as usize])
}

/// The positions at which `signs` is known, or those at which it is unknown.
pub fn positions(exec: &Exec, signs: &[i8], known: bool) -> Result<Vec<i64>> {
    let wanted = move |sign: i8| (sign != 0) == known;
    // Counting in bytes lets the compiler take sixteen signs at a step.
    let count =
        |group: &[i8]| usize::from(group.iter().map(|&sign| u8::from(wanted(sign))).sum::<u8>());
    let counts: Vec<usize> =
        exec.map(signs.chunks(exec.grain), |piece| piece.chunks(224).map(count).sum())?;
    let mut found = memory::zeroed(counts.iter().sum())?;
    let tasks = exec.pieces(0..signs.len()).zip(split_lengths(&mut found, counts));
    exec.map(tasks, move |(span, found)| {
        let (first, mut next) = (span.start, 0);
        each_passing(&signs[span], wanted, |at| {
            found[next] = (first + at) as i64;
            next += 1;
        });
    })?;
    Ok(found)
}

/// +1 for a positive score, -1 for a negative one, and `tie` for zero.
pub fn signs_of(exec: &Exec, scores: &[f64], tie: i8) -> Result<Vec<i8>> {
    exec.tabulate(scores.len(), |at| {
        let sign = i8::from(scores[at] > 0.0) - i8::from(scores[at] < 0.0);
        if sign == 0 { tie } else { sign }
    })
}
