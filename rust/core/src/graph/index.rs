//! Indexes of a topology: each edge's pair and reverse, the edges by source, and components.
//!
//! Each takes about linear time, as its function says, and at most 12 bytes per edge.

use std::ops::Range;

use super::counts::out_degrees;
use super::edges::{Edges, NONE};
use super::matching::{Match, matches, pair_key};
use crate::runtime::exec::split_lengths;
use crate::runtime::memory;
use crate::{Exec, Result};

/// Each edge that repeats an ordered pair, after the first edge of that pair. Expected time O(m).
pub fn repeated_edges(exec: &Exec, edges: Edges) -> Result<Vec<[u32; 2]>> {
    let key = |edge: usize| pair_key(edges.sources[edge], edges.targets[edge]);
    let lists = matches(exec, edges.len(), key)?;
    memory::collect(lists.into_iter().flatten().map(|found| [found.first, found.later]))
}

/// Each edge's pair, and each pair's last edge, given the [`repeated_edges`]. Time O(m).
///
/// The distinct ordered pairs are numbered in the order of their first edges.
pub fn distinct_pairs(exec: &Exec, n_edges: usize, repeats: &[[u32; 2]]) -> Result<[Vec<u32>; 2]> {
    // An entry holds the first edge of its pair, until the scan below numbers it.
    let mut pair_of_edge = exec.tabulate(n_edges, |edge| edge as u32)?;
    for piece in repeats.chunks(exec.grain) {
        exec.check()?;
        piece.iter().for_each(|&[first, later]| pair_of_edge[later as usize] = first);
    }
    let mut last_edges = memory::with_capacity(n_edges - repeats.len())?;
    for edge in 0..n_edges {
        let first = pair_of_edge[edge] as usize;
        if first == edge {
            pair_of_edge[edge] = last_edges.len() as u32;
            last_edges.push(edge as u32);
        } else {
            pair_of_edge[edge] = pair_of_edge[first];
            last_edges[pair_of_edge[edge] as usize] = edge as u32;
        }
    }
    Ok([pair_of_edge, last_edges])
}

/// For each edge `i -> j`, the position of `j -> i`, or [`NONE`]. Expected time O(m).
///
/// No pair may be repeated.
pub fn reverse_edges(exec: &Exec, edges: Edges) -> Result<Vec<u32>> {
    let twins = matches(exec, edges.len(), |edge| {
        let (source, target) = (edges.sources[edge], edges.targets[edge]);
        pair_key(source.min(target), source.max(target))
    })?;
    let mut reverse = exec.tabulate(edges.len(), |_| NONE)?;
    for list in twins {
        exec.check()?;
        for Match { first, later } in list {
            reverse[first as usize] = later;
            reverse[later as usize] = first;
        }
    }
    Ok(reverse)
}

/// The edges in order of source, then target. Memory 4 bytes per edge and per node.
pub struct Adjacency {
    starts: Vec<u32>,
    order: Vec<u32>,
}

impl Adjacency {
    /// Time O(m log d) for a largest degree of d.
    pub fn new(exec: &Exec, edges: Edges) -> Result<Self> {
        let mut starts = out_degrees(exec, edges)?;
        starts.try_reserve_exact(1)?;
        starts.push(0);
        starts.iter_mut().fold(0, |next, start| next + std::mem::replace(start, next));
        let mut order = memory::zeroed(edges.len())?;

        // Each thread owns a range of nodes with an equal share of edges, and scans for them.
        let node_at = |slot: usize| starts.partition_point(|&start| (start as usize) < slot);
        let spans = exec.parts(edges.len(), 1).into_iter();
        let parts: Vec<_> = spans.map(|span| node_at(span.start)..node_at(span.end)).collect();
        let size = |nodes: &Range<usize>| (starts[nodes.end] - starts[nodes.start]) as usize;
        let slices = split_lengths(&mut order, parts.iter().map(size));
        exec.try_map(parts.iter().zip(slices), |(nodes, order)| {
            let base = starts[nodes.start];
            let mut cursors = memory::collect(starts[nodes.clone()].iter().map(|at| at - base))?;
            for piece in exec.pieces(0..edges.len()) {
                exec.check()?;
                for edge in piece {
                    let local = (edges.sources[edge] as usize).wrapping_sub(nodes.start);
                    if let Some(cursor) = cursors.get_mut(local) {
                        order[*cursor as usize] = edge as u32;
                        *cursor += 1;
                    }
                }
            }
            Ok(())
        })?;

        let parts: Vec<_> = exec.heavier(16).pieces(0..edges.n_nodes).collect();
        let slices = split_lengths(&mut order, parts.iter().map(size));
        exec.try_map(parts.into_iter().zip(slices), |(nodes, order)| {
            let base = starts[nodes.start];
            let keyed = |&edge: &u32| pair_key(edges.targets[edge as usize], edge);
            let mut keys = memory::collect(order.iter().map(keyed))?;
            for node in nodes {
                keys[(starts[node] - base) as usize..(starts[node + 1] - base) as usize]
                    .sort_unstable();
            }
            order.iter_mut().zip(keys).for_each(|(edge, key)| *edge = key as u32);
            Ok(())
        })?;
        Ok(Self { starts, order })
    }

    /// The edges that leave `node`, in order of target. An unknown node has none.
    pub(crate) fn leaving(&self, node: u32) -> &[u32] {
        match self.starts.get(node as usize..) {
            Some(&[start, end, ..]) => &self.order[start as usize..end as usize],
            _ => &[],
        }
    }

    /// The position of each pair's edge, or [`NONE`]. Time O(log d) per pair.
    pub fn find(&self, exec: &Exec, edges: Edges, pairs: [&[u32]; 2]) -> Result<Vec<u32>> {
        exec.tabulate(pairs[0].len(), |at| {
            let leaving = self.leaving(pairs[0][at]);
            leaving
                .binary_search_by_key(&pairs[1][at], |&edge| edges.targets[edge as usize])
                .map_or(NONE, |rank| leaving[rank])
        })
    }
}

/// For each node, the lowest node of its weakly connected component. Time O(m log n).
pub fn components(exec: &Exec, edges: Edges) -> Result<Vec<u32>> {
    fn root(parents: &mut [u32], mut node: u32) -> u32 {
        while parents[node as usize] != node {
            let grandparent = parents[parents[node as usize] as usize];
            parents[node as usize] = grandparent;
            node = grandparent;
        }
        node
    }
    let mut parents = memory::collect(0..edges.n_nodes as u32)?;
    for piece in exec.pieces(0..edges.len()) {
        exec.check()?;
        for edge in piece {
            let a = root(&mut parents, edges.sources[edge]);
            let b = root(&mut parents, edges.targets[edge]);
            parents[a.max(b) as usize] = a.min(b);
        }
    }
    memory::collect((0..edges.n_nodes as u32).map(|node| root(&mut parents, node)))
}
