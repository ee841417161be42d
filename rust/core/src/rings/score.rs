//! How surprising it is that some sources share some targets.
//!
//! If the members make a share q of all edges in a period, each edge that enters a target then is
//! theirs with probability q. The score adds up, over the targets, minus the logarithm of the
//! chance of so many such edges, and subtracts what the search for the group explains.
//! Time O(k log k) for members with k edges.

use std::ops::Range;

use super::index::{Entry, Index, agree};

/// The surprise that a shared target has merely for having been picked. Without this allowance,
/// a few very active sources would add up a high score over hundreds of ordinary targets.
const ORDINARY_SURPRISE: f64 = 1.5;

/// A target that most members of a group give one sign to.
pub(super) struct SharedTarget {
    pub node: u32,
    /// The members' more frequent sign, or 0 if they show none.
    pub sign: i8,
    /// The members' edges to it that agree with that sign, one for each member.
    pub entries: Vec<Entry>,
    /// The edges of the graph that count as happening at the same time as those.
    pub period: Range<usize>,
}

impl SharedTarget {
    fn n_hits(&self) -> usize {
        self.entries.iter().filter(|entry| self.period.contains(&(entry.edge as usize))).count()
    }

    /// The surprise among the edges that agree with `sign`, of which `own` are the members'.
    fn surprise(&self, index: &Index, sign: i8, own: &[usize]) -> f64 {
        let before = |edge| own.partition_point(|&other| other < edge);
        let n_own = before(self.period.end) - before(self.period.start);
        let n_all = index.signs_by_edge.agreeing(self.period.clone(), sign);
        let trials = index.n_entering(self.node, &self.period, sign);
        binomial_surprise(self.n_hits() as f64, trials as f64, n_own as f64 / n_all as f64)
    }

    /// The logarithm of the number of ways to pick as many of its raters.
    fn ways_to_pick(&self, index: &Index) -> f64 {
        let raters = index.n_entering(self.node, &self.period, self.sign);
        (0..self.n_hits()).map(|at| ((raters - at) as f64 / (at + 1) as f64).ln()).sum()
    }
}

/// Minus the logarithm of Chernoff's bound on `hits` or more successes in `trials`.
fn binomial_surprise(hits: f64, trials: f64, chance: f64) -> f64 {
    if hits <= trials * chance {
        return 0.0;
    }
    let term =
        |seen: f64, expected: f64| if seen > 0.0 { seen * (seen / expected).ln() } else { 0.0 };
    term(hits, trials * chance) + term(trials - hits, trials * (1.0 - chance))
}

/// The score of `members` with their shared `targets`, of which there is at least one.
pub(super) fn score(index: &Index, members: &[u32], targets: &[SharedTarget]) -> f64 {
    let own_edges = [-1, 0, 1].map(|sign| {
        let all = members.iter().flat_map(|&member| index.edges_of(member));
        let mut edges: Vec<_> =
            all.filter(|e| agree(e.sign, sign)).map(|e| e.edge as usize).collect();
        edges.sort_unstable();
        edges
    });
    let (mut sum, mut most, mut founding) = (0.0, 0.0, &targets[0]);
    for target in targets {
        let among = |sign: i8| target.surprise(index, sign, &own_edges[(sign + 1) as usize]);
        // It must be surprising among edges of any sign too. Otherwise mild raters would form a
        // ring merely by disliking the few hubs that everybody dislikes.
        let surprise = among(target.sign).min(among(0));
        sum += surprise - ORDINARY_SURPRISE;
        if surprise > most {
            (most, founding) = (surprise, target);
        }
    }
    // Any raters of one target agree about it. So the group is taken to have been picked from the
    // raters of its most surprising target, and only the other targets count as evidence.
    sum - (most - ORDINARY_SURPRISE) - founding.ways_to_pick(index)
}
