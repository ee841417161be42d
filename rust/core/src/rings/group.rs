//! Grows a few sources into a dense block of members and shared targets.
//!
//! The targets are those that most members give one sign to, and the members are the sources that
//! give that sign to most targets in the same period. A few rounds settle both. A round sorts the
//! members' edges and a bounded number of each target's, so hubs cost no more than other nodes.

use super::index::{Entry, Index, agree};
use super::score::{SharedTarget, score};

const MIN_MEMBERS: usize = 4;
const MIN_TARGETS: usize = 2;
/// A member gives at least this share of all its edges to the shared targets.
pub(super) const MIN_SHARE_OF_EDGES: f64 = 0.3;
/// A target has edges from this share of the members, and a member to this share of the targets.
const MIN_DENSITY: f64 = 0.6;
const ROUNDS: usize = 4;
/// A target with more edges than this in its period is not searched for new members.
const MOST_SEARCHED: usize = 2048;

/// Sources that give the same signs to the same targets.
#[derive(Clone, Debug, PartialEq)]
pub struct Group {
    /// The sources, ascending.
    pub members: Vec<u32>,
    /// Their edges to the shared targets.
    pub edges: Vec<u32>,
    /// How surprising the group is, as minus the logarithm of a probability.
    pub score: f64,
}

fn at_least(share: f64, whole: usize) -> usize {
    (share * whole as f64 - 1e-9).ceil() as usize
}

fn shared_targets(index: &Index, members: &[u32]) -> Vec<SharedTarget> {
    let mut all: Vec<Entry> =
        members.iter().flat_map(|&member| index.edges_of(member)).copied().collect();
    all.sort_unstable_by_key(|entry| (entry.target, entry.source, entry.edge));
    all.dedup_by_key(|entry| (entry.target, entry.source));
    let needed = at_least(MIN_DENSITY, members.len());
    let popular = all.chunk_by(|a, b| a.target == b.target).filter(|run| run.len() >= needed);
    let shared = popular.filter_map(|run| {
        let sign = run.iter().map(|entry| i64::from(entry.sign)).sum::<i64>().signum() as i8;
        let is_split = sign == 0 && run.iter().any(|entry| entry.sign != 0);
        let mut entries: Vec<_> =
            run.iter().filter(|entry| agree(entry.sign, sign)).copied().collect();
        if is_split || entries.len() < needed {
            return None;
        }
        // The earliest and the latest tenth may be bystanders, who must not stretch the period.
        entries.sort_unstable_by_key(|entry| entry.edge);
        let trimmed = entries.len() / 10;
        let (first, last) = (entries[trimmed].edge, entries[entries.len() - 1 - trimmed].edge);
        let period = index.period_around(first as usize..last as usize + 1, sign);
        Some(SharedTarget { node: run[0].target, sign, entries, period })
    });
    shared.collect()
}

fn members_of(index: &Index, targets: &[SharedTarget]) -> Vec<u32> {
    let mut raters: Vec<(u32, u32, u16)> = Vec::new();
    for target in targets {
        // The members that are known so far may show only a part of the ring's time.
        let (period, margin) = (&target.period, target.period.len() / 2);
        let wider = period.start.saturating_sub(margin)..period.end + margin;
        let places = index.entering(target.node, &wider);
        let nearby = if places.len() <= MOST_SEARCHED { &index.entries[places] } else { &[] };
        let agreeing = nearby.iter().chain(&target.entries).filter(|e| agree(e.sign, target.sign));
        raters.extend(agreeing.map(|entry| (entry.source, entry.target, entry.degree)));
    }
    raters.sort_unstable();
    raters.dedup();
    let needed = at_least(MIN_DENSITY, targets.len()).max(MIN_TARGETS);
    let is_member = |run: &&[(u32, u32, u16)]| {
        run.len() >= needed.max(at_least(MIN_SHARE_OF_EDGES, run[0].2.into()))
    };
    raters.chunk_by(|a, b| a.0 == b.0).filter(is_member).map(|run| run[0].0).collect()
}

/// The group that `members` grow into, unless it ends up with too few members or targets.
pub(super) fn grow(index: &Index, mut members: Vec<u32>) -> Option<Group> {
    let mut targets = shared_targets(index, &members);
    for _ in 0..ROUNDS {
        let next = members_of(index, &targets);
        if next.len() < MIN_MEMBERS {
            return None;
        }
        if next == members {
            break;
        }
        members = next;
        targets = shared_targets(index, &members);
    }
    (targets.len() >= MIN_TARGETS).then(|| Group {
        score: score(index, &members, &targets),
        edges: targets.iter().flat_map(|target| &target.entries).map(|entry| entry.edge).collect(),
        members,
    })
}
