//! Rings: groups of sources that give the same signs to the same targets in lockstep.
//!
//! A search has three steps. `partners` finds the sources that keep turning up next to each other
//! at their targets. `group` grows each such seed into a dense block of members and targets, and
//! `score` says how surprising it is. The best groups that share no member are kept. The same search on
//! graphs from `shuffle` shows what scores chance produces.
//!
//! One search takes O(m log m) time, also at hubs, and about 50 bytes per edge.

mod group;
mod index;
mod partners;
mod score;
mod shuffle;

use crate::runtime::memory::{self, Grow};
use crate::{Edges, Exec, Result};
pub use group::Group;
use index::Index;

/// A signed graph without repeated pairs.
#[derive(Clone, Copy)]
pub struct Activity<'a> {
    /// The edges, with the dated ones first and in order of time.
    pub edges: Edges<'a>,
    /// Each edge's sign. An unknown sign agrees with both others.
    pub signs: &'a [i8],
    /// The number of dated edges. With none, time plays no part.
    pub n_dated: usize,
}

/// The groups with a score above `least_score`, the best first. No source is in two of them.
pub fn search(exec: &Exec, activity: Activity, least_score: f64) -> Result<Vec<Group>> {
    let index = Index::new(exec, activity)?;
    let pieces = exec.heavier(64).pieces(0..activity.edges.n_nodes);
    let found = exec.try_map(pieces, |sources| {
        let mut groups = Vec::new();
        let mut counter = partners::Counter::default();
        for source in sources {
            let seed = partners::seed_of(&index, source as u32, &mut counter);
            let grown = seed.and_then(|members| group::grow(&index, members));
            if let Some(group) = grown.filter(|group| group.score > least_score) {
                groups.try_push(group)?;
            }
        }
        Ok(groups)
    })?;
    disjoint(memory::collect(found.into_iter().flatten())?, activity.edges.n_nodes)
}

/// Several seeds grow into the same ring, so a group that overlaps a better one is dropped.
fn disjoint(mut groups: Vec<Group>, n_nodes: usize) -> Result<Vec<Group>> {
    groups.sort_by(|a, b| b.score.total_cmp(&a.score));
    let mut taken = memory::filled(n_nodes, false)?;
    groups.retain(|group| {
        let is_free = group.members.iter().all(|&member| !taken[member as usize]);
        if is_free {
            group.members.iter().for_each(|&member| taken[member as usize] = true);
        }
        is_free
    });
    Ok(groups)
}

/// The best score in a shuffled copy of the graph, or 0 if it has no group at all.
pub fn chance_score(exec: &Exec, activity: Activity, seed: u64) -> Result<f64> {
    let targets = shuffle::shuffled_targets(exec, activity, seed)?;
    let shuffled = Activity { edges: Edges { targets: &targets, ..activity.edges }, ..activity };
    Ok(search(exec, shuffled, 0.0)?.first().map_or(0.0, |group| group.score))
}
