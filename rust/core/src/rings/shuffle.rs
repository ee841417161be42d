//! A graph with the same degrees, signs and activity over time, in which nobody coordinates.
//!
//! Time O(m), memory 12 bytes per edge.

use super::Activity;
use super::index::period_length;
use crate::runtime::memory;
use crate::runtime::random::Random;
use crate::{Exec, Result};

/// The targets, exchanged at random among edges that have the same sign and are near in time.
pub(super) fn shuffled_targets(exec: &Exec, activity: Activity, seed: u64) -> Result<Vec<u32>> {
    let mut targets = memory::copied(activity.edges.targets)?;
    let mut random = Random::new(seed, 0);
    for sign in [-1, 0, 1] {
        exec.check()?;
        let has_sign = |&edge: &u32| activity.signs[edge as usize] == sign;
        let edges = memory::collect((0..targets.len() as u32).filter(has_sign))?;
        let (dated, undated) =
            edges.split_at(edges.partition_point(|&edge| (edge as usize) < activity.n_dated));
        // Half a period keeps more of the timing than a score allows for, which errs on the side
        // of reporting nothing.
        for block in dated.chunks(period_length(dated.len()) / 2).chain([undated]) {
            let mut drawn = memory::collect(block.iter().map(|&edge| targets[edge as usize]))?;
            for last in 1..drawn.len() {
                drawn.swap(last, random.below(last as u32 + 1) as usize);
            }
            block.iter().zip(drawn).for_each(|(&edge, target)| targets[edge as usize] = target);
        }
    }
    Ok(targets)
}
