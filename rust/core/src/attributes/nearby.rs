//! The soft labels of the edges just before and after a query, among those of one node or pair.
//!
//! Hostility comes in bursts, so these say more than a node's average does. Building takes time
//! O(m) and 12 bytes per edge, and a query one binary search, however long the node's list is.

use super::context::Context;
use crate::graph::lists::NodeLists;
use crate::{Exec, Result};

/// The weight of the closest edge on either side of a query, of the next, and so on.
const WEIGHTS: [f32; 4] = [1.0, 0.6, 0.36, 0.22];
/// The weight of an average edge that is added to them.
const SMOOTHING: f32 = 0.5;

#[derive(Clone, Copy, Default)]
#[repr(C, packed(4))]
struct Entry {
    time: f64,
    edge: u32,
}

/// The edges of each group, in order of time and then of position.
pub struct Nearby(NodeLists<Entry>);

impl Nearby {
    /// `order` lists the edges to include, sorted by `times`, which holds no NaN for them.
    pub fn new(
        exec: &Exec,
        (groups, n_groups): (&[u32], usize),
        order: &[u32],
        times: &[f64],
    ) -> Result<Self> {
        let entry = |at: usize| {
            let edge = order[at];
            (groups[edge as usize], Entry { time: times[edge as usize], edge })
        };
        NodeLists::new(exec, n_groups, order.len(), entry).map(Self)
    }

    /// For each query, the weighted mean deviation of the soft labels near it, without its own.
    pub fn column(
        &self,
        exec: &Exec,
        context: &Context,
        (groups, edges, times, models): (&[u32], &[u32], &[f64], &[u8]),
    ) -> Result<Vec<f32>> {
        exec.heavier(8).tabulate(groups.len(), |at| {
            let (entries, edge) = (self.0.of(groups[at]), edges[at]);
            let place =
                entries.partition_point(|entry| (entry.time, entry.edge) < (times[at], edge));
            let (before, after) = entries.split_at(place);
            let is_other = |entry: &&Entry| entry.edge != edge;
            let before = before.iter().rev().filter(is_other).zip(WEIGHTS);
            let after = after.iter().filter(is_other).zip(WEIGHTS);
            let lane = usize::from(models[at]);
            let (sum, total) =
                before.chain(after).fold((0.0, SMOOTHING), |sums, (entry, weight)| {
                    (sums.0 + weight * context.deviation(entry.edge, lane), sums.1 + weight)
                });
            sum / total
        })
    }
}
