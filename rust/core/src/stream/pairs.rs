//! What is kept about each pair of nodes that has had an event, in either direction.
//!
//! A table with linear probing, which unlike a library's can be prefetched. Memory 32 bytes a slot,
//! with 1.3 to 2.7 slots per pair.

use bytemuck::{Pod, Zeroable};

use super::clock::Stamp;
use crate::runtime::memory;
use crate::runtime::prefetch::prefetch;
use crate::{NONE, Result};

/// The events between two nodes. All zeros is none.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct PairHistory {
    /// The time of the last event, in either direction.
    pub last: Stamp,
    /// The last rating from source to target, then the last one back.
    pub ratings: [f32; 2],
    /// A moving average of the signs in each direction, in which weights halve with age.
    pub runs: [f32; 2],
}

impl PairHistory {
    /// Whether its time, ratings and runs are in range.
    pub fn is_valid(&self) -> bool {
        self.last.is_valid() && self.ratings.iter().chain(&self.runs).all(|value| value.abs() < 3.0)
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(32))]
struct Slot {
    /// The ends of the last event, with their bits flipped so that an empty slot is all zeros.
    flipped: [u32; 2],
    history: PairHistory,
}

/// A slot as it was, with its position and the table's length.
pub struct SlotBackup(usize, Slot, usize);

pub struct Pairs {
    slots: Vec<Slot>,
    len: usize,
    /// Whether `a, b` and `b, a` have nothing to do with each other.
    bipartite: bool,
}

impl Pairs {
    pub fn new(bipartite: bool) -> Self {
        Self { slots: vec![Slot::zeroed(); 16], len: 0, bipartite }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    fn first_slot(&self, [a, b]: [u32; 2]) -> usize {
        let key = u64::from(a.min(b)) << 32 | u64::from(a.max(b));
        let hash = (key ^ key >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        // The top bits keep their order as the table grows, so that growing writes in sequence.
        ((hash ^ hash >> 32).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> (64 - self.slots.len().ilog2()))
            as usize
    }

    /// The slot of the pair, or the empty one where it belongs.
    #[inline(always)]
    fn find_slot(&self, nodes: [u32; 2]) -> usize {
        let (mut at, [a, b]) = (self.first_slot(nodes), nodes.map(|node| !node));
        loop {
            let held = self.slots[at].flipped;
            if held == [0, 0] || held == [a, b] || (held == [b, a] && !self.bipartite) {
                return at;
            }
            at = (at + 1) & (self.slots.len() - 1);
        }
    }

    #[inline(always)]
    pub fn prefetch(&self, nodes: [u32; 2]) {
        let first_slot = self.slots.as_ptr().wrapping_add(self.first_slot(nodes));
        prefetch(first_slot);
        prefetch(first_slot.wrapping_add(2));
    }

    /// The history as seen from `nodes[0]`, and whether the last event came back from `nodes[1]`.
    #[inline(always)]
    pub fn get(&self, nodes: [u32; 2]) -> (PairHistory, bool) {
        let Slot { flipped, mut history } = self.slots[self.find_slot(nodes)];
        let is_reversed = flipped != [0, 0] && flipped[0] != !nodes[0];
        if is_reversed {
            history.ratings.reverse();
            history.runs.reverse();
        }
        (history, is_reversed)
    }

    /// Needs room from [`Self::reserve`], and nodes that are not [`NONE`].
    #[inline(always)]
    pub fn set(&mut self, nodes: [u32; 2], history: PairHistory) {
        debug_assert!(!nodes.contains(&NONE));
        let at = self.find_slot(nodes);
        self.len += usize::from(self.slots[at].flipped == [0, 0]);
        self.slots[at] = Slot { flipped: nodes.map(|node| !node), history };
    }

    /// What undoes the next [`Self::set`] of this pair. Undo the latest first.
    pub fn back_up(&self, nodes: [u32; 2]) -> SlotBackup {
        let at = self.find_slot(nodes);
        SlotBackup(at, self.slots[at], self.len)
    }

    pub fn restore(&mut self, SlotBackup(at, slot, len): SlotBackup) {
        (self.slots[at], self.len) = (slot, len);
    }

    /// Makes room for `more` pairs.
    pub fn reserve(&mut self, more: usize) -> Result<()> {
        let size = ((self.len + more) * 4 / 3 + 1).next_power_of_two();
        if size > self.slots.len() {
            let old = std::mem::replace(&mut self.slots, memory::zeroed(size)?);
            for slot in old.into_iter().filter(|slot| slot.flipped != [0, 0]) {
                let at = self.find_slot(slot.flipped.map(|node| !node));
                self.slots[at] = slot;
            }
        }
        Ok(())
    }

    /// Each pair, in the direction of its last event.
    pub fn iter(&self) -> impl Iterator<Item = ([u32; 2], PairHistory)> {
        let held = self.slots.iter().filter(|slot| slot.flipped != [0, 0]);
        held.map(|slot| (slot.flipped.map(|node| !node), slot.history))
    }
}
