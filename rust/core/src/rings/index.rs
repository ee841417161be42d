//! The edges grouped by target, with each source's places among them, and counts of signs.
//!
//! A target's edges are in order of time. Without times, sources that have the same rare other
//! target are put side by side instead. Time O(m log m), memory 36 bytes per edge.

use std::ops::Range;

use bytemuck::Zeroable;

use super::Activity;
use crate::graph::counts::out_degrees;
use crate::graph::lists::NodeLists;
use crate::runtime::memory;
use crate::{Exec, NONE, Result};

/// The number of edges of one sign, out of `n_edges`, that count as happening at the same time.
pub(super) fn period_length(n_edges: usize) -> usize {
    (n_edges / 100).max(1000)
}

/// Whether two signs may be the same.
pub(super) fn agree(a: i8, b: i8) -> bool {
    a * b >= 0
}

/// An edge, as its target's list holds it.
#[derive(Clone, Copy, Zeroable)]
pub(super) struct Entry {
    pub source: u32,
    pub target: u32,
    pub edge: u32,
    /// The source's number of edges, up to the largest `u16`.
    pub degree: u16,
    pub sign: i8,
}

/// Running counts of negative and positive signs.
pub(super) struct SignCounts(Vec<[u32; 2]>);

impl SignCounts {
    fn new(signs: impl ExactSizeIterator<Item = i8>) -> Result<Self> {
        let mut counts = memory::with_capacity(signs.len() + 1)?;
        let mut so_far = [0, 0];
        counts.push(so_far);
        counts.extend(signs.map(|sign| {
            so_far = [so_far[0] + u32::from(sign < 0), so_far[1] + u32::from(sign > 0)];
            so_far
        }));
        Ok(Self(counts))
    }

    /// How many of the signs in `span` agree with `sign`.
    pub fn agreeing(&self, span: Range<usize>, sign: i8) -> usize {
        let opposite = usize::from(sign < 0);
        let against = self.0[span.end][opposite] - self.0[span.start][opposite];
        span.len() - if sign == 0 { 0 } else { against as usize }
    }
}

pub(super) struct Index<'a> {
    activity: Activity<'a>,
    /// The edges of each target in turn.
    pub entries: Vec<Entry>,
    /// Where each target's entries start.
    starts: Vec<u32>,
    /// The positions in `entries` of each source's edges, which ascend.
    pub places: NodeLists<u32>,
    pub signs_by_edge: SignCounts,
    signs_by_entry: SignCounts,
}

/// For each source, the two least popular of its targets that a ring could share.
fn rare_targets(activity: Activity, in_degrees: &[u32]) -> Result<Vec<[u32; 2]>> {
    let mut rarest = memory::filled(activity.edges.n_nodes, [(NONE, NONE); 2])?;
    for (&source, &target) in activity.edges.sources.iter().zip(activity.edges.targets) {
        let (found, next) = (&mut rarest[source as usize], (in_degrees[target as usize], target));
        if next.0 >= 4 && next < found[1] {
            *found = [found[0].min(next), found[0].max(next)];
        }
    }
    memory::collect(rarest.iter().map(|found| found.map(|(_, target)| target)))
}

/// The edges in the order of the index.
fn edge_order(exec: &Exec, activity: Activity, in_degrees: &[u32]) -> Result<Vec<[u32; 3]>> {
    let edges = activity.edges;
    let rare = if activity.n_dated == 0 { rare_targets(activity, in_degrees)? } else { Vec::new() };
    let mut keys = exec.tabulate(edges.len(), |edge| {
        let target = edges.targets[edge];
        let others = rare.get(edges.sources[edge] as usize).copied().unwrap_or_default();
        [
            target,
            if others[0] == target && !rare.is_empty() { others[1] } else { others[0] },
            edge as u32,
        ]
    })?;
    let leading = |key: &[u32; 3]| (u64::from(key[0]) << 32 | u64::from(key[1]), key[2]);
    exec.sort(&mut keys, |a, b| leading(a).cmp(&leading(b)));
    Ok(keys)
}

impl<'a> Index<'a> {
    pub fn new(exec: &Exec, activity: Activity<'a>) -> Result<Self> {
        let edges = activity.edges;
        let (degrees, mut starts) =
            (out_degrees(exec, edges)?, out_degrees(exec, edges.reversed())?);
        let order = edge_order(exec, activity, &starts)?;
        let entries = exec.tabulate(order.len(), |at| {
            let [target, _, edge] = order[at];
            let (source, sign) = (edges.sources[edge as usize], activity.signs[edge as usize]);
            let degree = u16::try_from(degrees[source as usize]).unwrap_or(u16::MAX);
            Entry { source, target, edge, degree, sign }
        })?;
        drop(order);
        starts.try_reserve_exact(1)?;
        starts.push(0);
        starts.iter_mut().fold(0, |next, start| next + std::mem::replace(start, next));
        let place = |at: usize| (entries[at].source, at as u32);
        let (places, counts) = exec.join(
            || NodeLists::new(exec, edges.n_nodes, entries.len(), place),
            || -> Result<_> {
                let by_edge = SignCounts::new(activity.signs.iter().copied())?;
                Ok((by_edge, SignCounts::new(entries.iter().map(|entry| entry.sign))?))
            },
        );
        let (places, (signs_by_edge, signs_by_entry)) = (places?, counts?);
        Ok(Self { activity, entries, starts, places, signs_by_edge, signs_by_entry })
    }

    /// The edges that leave `source`, in order of target.
    pub fn edges_of(&self, source: u32) -> impl ExactSizeIterator<Item = &Entry> {
        self.places.of(source).iter().map(|&place| &self.entries[place as usize])
    }

    /// The positions in `entries` of the edges that enter `target` and lie in `period`.
    pub fn entering(&self, target: u32, period: &Range<usize>) -> Range<usize> {
        let all = self.starts[target as usize] as usize..self.starts[target as usize + 1] as usize;
        if self.activity.n_dated == 0 {
            return all;
        }
        let entries = &self.entries[all.clone()];
        let first_from = |edge| entries.partition_point(|entry| (entry.edge as usize) < edge);
        all.start + first_from(period.start)..all.start + first_from(period.end)
    }

    /// How many edges enter `target` in `period` and agree with `sign`.
    pub fn n_entering(&self, target: u32, period: &Range<usize>, sign: i8) -> usize {
        self.signs_by_entry.agreeing(self.entering(target, period), sign)
    }

    /// The edges in `span`, and enough on both sides to hold a period of those with `sign`.
    pub fn period_around(&self, span: Range<usize>, sign: i8) -> Range<usize> {
        let (n_edges, n_dated) = (self.entries.len(), self.activity.n_dated);
        if span.end > n_dated {
            return 0..n_edges;
        }
        let wanted = period_length(self.signs_by_edge.agreeing(0..n_dated, sign));
        let widened = |margin| span.start.saturating_sub(margin)..n_dated.min(span.end + margin);
        let (mut narrow, mut wide) = (0, n_dated);
        while narrow < wide {
            let margin = narrow.midpoint(wide);
            if self.signs_by_edge.agreeing(widened(margin), sign) >= wanted {
                wide = margin;
            } else {
                narrow = margin + 1;
            }
        }
        widened(wide)
    }
}
