//! A source's partners: the sources that stand near it in the lists of several of its targets.
//!
//! Only a few of its edges and of their neighbours are looked at, so a source takes constant time.

use super::group::MIN_SHARE_OF_EDGES;
use super::index::{Index, agree};
use crate::runtime::prefetch::prefetch;
use crate::runtime::random::Random;

/// The edges of one source that are looked at, at most.
const SAMPLED_EDGES: usize = 16;
/// The entries that are looked at on each side of such an edge.
const REACH: usize = 8;
/// A source with no more partners than this is always a seed.
const FEW_PARTNERS: usize = 6;
/// A power of two, and well above the `2 * REACH * SAMPLED_EDGES` sources that can be met.
const SLOTS: usize = 1024;

/// How often each source has been met, in a small hash table that is used again and again.
pub(super) struct Counter {
    /// A source, its meetings, and the target of the last one. No meetings mark an empty slot.
    slots: Vec<(u32, u32, u32)>,
    used: Vec<usize>,
}

impl Default for Counter {
    fn default() -> Self {
        Self { slots: vec![(0, 0, 0); SLOTS], used: Vec::new() }
    }
}

impl Counter {
    fn add(&mut self, source: u32, target: u32) {
        let mut at = (source.wrapping_mul(0x9e37_79b1) >> (32 - SLOTS.ilog2())) as usize;
        while self.slots[at].1 > 0 && self.slots[at].0 != source {
            at = (at + 1) % SLOTS;
        }
        let (_, meetings, last_target) = self.slots[at];
        if meetings == 0 {
            self.used.push(at);
        }
        // A shuffled graph can repeat a pair, which is no second meeting.
        let is_new = meetings == 0 || last_target != target;
        self.slots[at] = (source, meetings + u32::from(is_new), target);
    }

    /// Empties the table, and gives the sources that were met at least `least` times, and at
    /// least half as often as the most frequent one.
    fn take_frequent(&mut self, least: u32) -> Vec<u32> {
        let most = self.used.iter().map(|&at| self.slots[at].1).max().unwrap_or(0);
        let least = least.max(most.div_ceil(2));
        let counts = self.used.drain(..).map(|at| std::mem::take(&mut self.slots[at]));
        counts.filter(|&(_, meetings, _)| meetings >= least).map(|(source, ..)| source).collect()
    }
}

/// `source` and its partners, if it has at least two.
///
/// A large ring would grow from each of its members, so most of those with many partners are skipped.
pub(super) fn seed_of(index: &Index, source: u32, counter: &mut Counter) -> Option<Vec<u32>> {
    let places = index.places.of(source);
    if places.len() < 2 {
        return None;
    }
    let sampled =
        places.iter().step_by(places.len().div_ceil(SAMPLED_EDGES)).map(|&at| at as usize);
    let around = |at: usize| at.saturating_sub(REACH)..index.entries.len().min(at + REACH + 1);
    for line in sampled.clone().flat_map(|at| around(at).step_by(4)) {
        prefetch(&index.entries[line]);
    }
    // Two sources whose degrees are far apart cannot both give a large share to the same targets.
    let degree = places.len().min(u16::MAX.into()) as f64;
    let similar =
        (degree * MIN_SHARE_OF_EDGES).max(2.0) as u16..=(degree / MIN_SHARE_OF_EDGES) as u16;
    for at in sampled.clone() {
        let own = index.entries[at];
        for other in &index.entries[around(at)] {
            let is_alike = similar.contains(&other.degree) && agree(other.sign, own.sign);
            if is_alike && other.target == own.target && other.source != source {
                counter.add(other.source, own.target);
            }
        }
    }
    // Partners need not stand near each other at every target, so half of the share will do.
    let least = (sampled.len() as f64 * MIN_SHARE_OF_EDGES / 2.0).ceil().max(2.0);
    let mut members = counter.take_frequent(least as u32);
    let n_alike = members.len().div_ceil(FEW_PARTNERS) as u32;
    if members.len() < 2 || Random::new(0, source.into()).below(n_alike) > 0 {
        return None;
    }
    members.push(source);
    members.sort_unstable();
    Some(members)
}
