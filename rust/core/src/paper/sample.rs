//! The ALCone and ALClog samplers: uniform draws, with replacement, from each node's edges.
//!
//! No adjacency list is built. Each node marks the ranks that it draws in a bit set, and one pass
//! over the edges gives each its rank at its node. Time O(m + draws), memory one bit per edge
//! and 8 bytes per node and thread.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::graph::counts::occurrences;
use crate::runtime::exec::split_lengths;
use crate::runtime::memory;
use crate::runtime::prefetch::prefetched;
use crate::runtime::random::Random;
use crate::{Edges, Exec, Result};

/// How many draws a node of degree `d >= 1` makes.
#[derive(Clone, Copy, Debug)]
pub enum Draws {
    /// ALCone: 1.
    One,
    /// ALClog as it is analysed: 4⌈ln(d + 1)⌉.
    Theorem,
    /// ALClog as it was benchmarked: max(1, min(d, 4⌈ln d⌉)).
    Capped,
}

impl Draws {
    pub(crate) fn count(self, degree: u32) -> u32 {
        // No integer up to 2³² is near enough to a power of e for rounding to matter.
        let log = |x: f64| 4 * x.ln().ceil() as u32;
        match self {
            _ if degree == 0 => 0,
            Self::One => 1,
            Self::Theorem => log(f64::from(degree) + 1.0),
            Self::Capped => log(f64::from(degree)).clamp(1, degree),
        }
    }
}

/// One bit per edge, in the order of the edges' nodes.
struct Marks(Vec<AtomicU64>);

impl Marks {
    fn draw(&self, first: u32, degree: u32, count: u32, mut random: Random) {
        let mark = |slot: u32, bits: u64| self.0[slot as usize / 64].fetch_or(bits, Relaxed);
        if degree > 64 {
            for slot in (0..count).map(|_| first + random.below(degree)) {
                mark(slot, 1 << (slot % 64));
            }
            return;
        }
        let mut ranks = (0..count % 4).fold(0u64, |ranks, _| ranks | 1 << random.below(degree));
        for _ in 0..count / 4 {
            ranks = random.four_below(degree).iter().fold(ranks, |ranks, rank| ranks | 1 << rank);
        }
        let bits = u128::from(ranks) << (first % 64);
        mark(first, bits as u64);
        if bits >> 64 != 0 {
            mark(first + degree - 1, (bits >> 64) as u64);
        }
    }
}

/// The 31 marks from `cursor` on, with a sentinel bit above them.
fn refill(marks: &[u64], cursor: &mut u32) -> u32 {
    let word = |at: usize| u128::from(*marks.get(*cursor as usize / 64 + at).unwrap_or(&0));
    let bits = (word(1) << 64 | word(0)) >> (*cursor % 64);
    *cursor = cursor.saturating_add(31);
    bits as u32 | 1 << 31
}

/// Gives each edge the next mark of its node. A short queue per node makes that one cache miss.
#[inline(never)]
fn assign_marks(
    nodes: impl Iterator<Item = usize>,
    chosen: &mut [i8],
    queues: &mut [u32],
    mut refill: impl FnMut(usize) -> u32,
) {
    for (chosen, node) in chosen.iter_mut().zip(nodes) {
        let queue = if queues[node] == 1 { refill(node) } else { queues[node] };
        (*chosen, queues[node]) = ((queue & 1) as i8, queue >> 1);
    }
}

/// Which end of its edges a node draws from.
#[derive(Clone, Copy)]
pub enum Side {
    /// The edges that leave it, which estimate its trollness.
    Outgoing,
    /// The edges that enter it, which estimate its unpleasantness.
    Incoming,
}

fn select_side(
    exec: &Exec,
    edges: Edges,
    side: Side,
    ways: usize,
    draws: Draws,
    seed: u64,
) -> Result<Vec<i8>> {
    let ends = [edges.sources, edges.targets][side as usize];
    let parts = exec.parts(ends.len(), ways);
    let mut cursors =
        exec.try_map(parts.clone(), |span| occurrences(exec, ends, edges.n_nodes, span))?;
    // Each part's count at a node becomes the slot of its first edge there.
    let mut next = 0;
    for node in 0..edges.n_nodes {
        for part in &mut cursors {
            next += std::mem::replace(&mut part[node], next);
        }
    }

    let marks = Marks(memory::collect((0..=ends.len() / 64).map(|_| AtomicU64::new(0)))?);
    let common: Vec<u32> = (0..256).map(|degree| draws.count(degree)).collect();
    exec.map(exec.pieces(0..edges.n_nodes), |nodes| {
        for node in nodes {
            let first = cursors[0][node];
            let degree = cursors[0].get(node + 1).unwrap_or(&next) - first;
            let count = common.get(degree as usize).map_or_else(|| draws.count(degree), |&c| c);
            marks.draw(first, degree, count, Random::new(seed, 2 * node as u64 + side as u64));
        }
    })?;

    let marks = memory::collect(marks.0.into_iter().map(AtomicU64::into_inner))?;
    let mut chosen = memory::zeroed(ends.len())?;
    let slices = split_lengths(&mut chosen, parts.iter().map(|span| span.len()));
    exec.try_map(parts.into_iter().zip(slices).zip(cursors), |((span, chosen), mut cursors)| {
        let mut queues = memory::collect(cursors.iter_mut().map(|at| refill(&marks, at)))?;
        for (chosen, piece) in chosen.chunks_mut(exec.grain).zip(exec.pieces(span)) {
            exec.check()?;
            assign_marks(prefetched(&queues, ends, piece), chosen, &mut queues, |node| {
                refill(&marks, &mut cursors[node])
            });
        }
        Ok(())
    })?;
    Ok(chosen)
}

/// 1 for each edge that some node draws on one of `sides`, else 0.
pub fn select(
    exec: &Exec,
    edges: Edges,
    sides: &[Side],
    draws: Draws,
    seed: u64,
) -> Result<Vec<i8>> {
    let mut masks =
        exec.try_map(sides, |&side| select_side(exec, edges, side, sides.len(), draws, seed))?;
    let mut union = masks.pop().map_or_else(|| memory::zeroed(edges.len()), Ok)?;
    for mask in masks {
        exec.update(&mut union, |span, union| {
            union.iter_mut().zip(&mask[span]).for_each(|(either, one)| *either |= one);
        })?;
    }
    Ok(union)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn draw_counts_step_at_the_powers_of_e() {
        let degrees = [0, 1, 2, 3, 6, 7, 8, 19, 20, 21];
        assert_eq!(degrees.map(|d| Draws::Theorem.count(d)), [0, 4, 8, 8, 8, 12, 12, 12, 16, 16]);
        assert_eq!(degrees.map(|d| Draws::Capped.count(d)), [0, 1, 2, 3, 6, 7, 8, 12, 12, 16]);
    }
}
