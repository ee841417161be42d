//! The known edges in tiles, each of which joins two ranges of nodes that fit the cache.
//!
//! Time O(m), memory 4 bytes per edge and 9 more per known one.

use crate::runtime::memory;
use crate::{Edges, Exec, NONE, Result};

/// A range holds this many nodes, or more if there would be too many ranges.
const RANGE: usize = 1 << 17;
const MOST_RANGES: usize = 64;

pub(super) struct Known {
    /// The sources, then the targets.
    pub ends: [Vec<u32>; 2],
    pub signs: Vec<i8>,
    /// Each edge's place among these, or [`NONE`].
    pub slots: Vec<u32>,
}

/// Each edge's place, and how many are known.
fn slots(exec: &Exec, edges: Edges, signs: &[i8]) -> Result<(Vec<u32>, usize)> {
    let shift = edges.n_nodes.div_ceil(MOST_RANGES).max(RANGE).next_power_of_two().trailing_zeros();
    let ranges = (edges.n_nodes >> shift) as u32 + 1;
    let mut slots = exec.tabulate(edges.len(), |edge| {
        (edges.sources[edge] >> shift) * ranges + (edges.targets[edge] >> shift)
    })?;
    let mut next = vec![0; (ranges * ranges) as usize];
    slots.iter().zip(signs).for_each(|(&tile, &sign)| next[tile as usize] += u32::from(sign != 0));
    let len = next.iter_mut().fold(0, |start, next| start + std::mem::replace(next, start));
    exec.check()?;
    for (slot, &sign) in slots.iter_mut().zip(signs) {
        let next = &mut next[*slot as usize];
        *slot = if sign != 0 { *next } else { NONE };
        *next += u32::from(sign != 0);
    }
    Ok((slots, len as usize))
}

/// The `len` values that have a slot, in their slots.
fn placed<T: Copy + bytemuck::Zeroable>(values: &[T], slots: &[u32], len: usize) -> Result<Vec<T>> {
    // The others go to a spare place, so that there is no branch to miss.
    let mut placed = memory::zeroed(len + 1)?;
    values.iter().zip(slots).for_each(|(&value, &slot)| placed[len.min(slot as usize)] = value);
    placed.truncate(len);
    Ok(placed)
}

impl Known {
    pub fn new(exec: &Exec, edges: Edges, signs: &[i8]) -> Result<Self> {
        let (slots, len) = slots(exec, edges, signs)?;
        let (sources, targets) =
            exec.join(|| placed(edges.sources, &slots, len), || placed(edges.targets, &slots, len));
        Ok(Self { ends: [sources?, targets?], signs: placed(signs, &slots, len)?, slots })
    }

    #[inline(always)]
    pub fn ends_of(&self, slot: u32) -> [u32; 2] {
        [self.ends[0][slot as usize], self.ends[1][slot as usize]]
    }

    /// The signs by slot, given the new `signs` by edge, which differ only at the `changed` ones.
    pub fn with_signs(&self, signs: &[i8], changed: &[u32]) -> Result<Vec<i8>> {
        let mut by_slot = memory::copied(&self.signs)?;
        for edge in changed.iter().map(|&edge| edge as usize) {
            by_slot[self.slots[edge] as usize] = signs[edge];
        }
        Ok(by_slot)
    }
}
