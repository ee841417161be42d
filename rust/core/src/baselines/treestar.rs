//! TreeStar's queries: subtrees of a breadth-first forest, joined into stars, and bridges between.
//!
//! Directions are ignored. Expected time O(m log m), on one thread.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hashbrown::HashMap;

use crate::graph::index::Adjacency;
use crate::runtime::memory::{self, Grow};
use crate::runtime::random::Random;
use crate::{Edges, Exec, NONE, Result};

/// The role of an edge that spans a star: it lies in a subtree, or is a spoke.
pub const SPANNING: i8 = 1;
/// The role of the one edge that is queried between two stars.
pub const BRIDGE: i8 = 2;

/// A stable sort that computes each key once. The standard one aborts if it cannot allocate.
fn sort_by_key<T: Copy, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) -> Result<()> {
    let mut keyed =
        memory::collect(items.iter().zip(0u32..).map(|(item, at)| (key(item), at, *item)))?;
    keyed.sort_unstable_by(|a, b| (&a.0, a.1).cmp(&(&b.0, b.1)));
    for (slot, (_, _, item)) in items.iter_mut().zip(keyed) {
        *slot = item;
    }
    Ok(())
}

/// The nodes in breadth-first order, each with its parent and the edge to it, or `NONE` twice.
///
/// The method leaves the order of a node's children open, so `seed` draws it.
fn forest(exec: &Exec, edges: Edges, seed: u64) -> Result<Vec<[u32; 3]>> {
    let sides = [
        (Adjacency::new(exec, edges)?, edges.targets),
        (Adjacency::new(exec, edges.reversed())?, edges.sources),
    ];
    let degree = |node: u32| sides.iter().map(|side| side.0.leaving(node).len()).sum::<usize>();
    let mut roots = memory::collect(0..edges.n_nodes as u32)?;
    sort_by_key(&mut roots, |&node| Reverse(degree(node)))?;
    let mut seen = memory::zeroed::<bool>(edges.n_nodes)?;
    let mut order = memory::with_capacity(edges.n_nodes)?;
    for root in roots {
        let mut next = order.len();
        if !std::mem::replace(&mut seen[root as usize], true) {
            order.push([root, NONE, NONE]);
        }
        while let Some(&[node, ..]) = order.get(next) {
            exec.check()?;
            let first_child = order.len();
            for (side, far) in &sides {
                for &edge in side.leaving(node) {
                    if !std::mem::replace(&mut seen[far[edge as usize] as usize], true) {
                        order.push([far[edge as usize], node, edge]);
                    }
                }
            }
            let random_key = |child: &[u32; 3]| Random::new(seed, child[0].into()).below(NONE);
            sort_by_key(&mut order[first_child..], random_key)?;
            next += 1;
        }
    }
    Ok(order)
}

/// Cuts the forest from the leaves up. Gives each node's subtree, and how many there are.
fn subtrees(order: &[[u32; 3]], height: u32, roles: &mut [i8]) -> Result<(Vec<u32>, usize)> {
    let mut heights = memory::zeroed::<u32>(order.len())?;
    for &[node, parent, _] in order.iter().rev() {
        if parent != NONE && heights[node as usize] < height {
            heights[parent as usize] = heights[parent as usize].max(heights[node as usize] + 1);
        }
    }
    let (mut subtree, mut count) = (memory::zeroed(order.len())?, 0);
    for &[node, parent, edge] in order {
        if parent == NONE || heights[node as usize] == height {
            subtree[node as usize] = count as u32;
            count += 1;
        } else {
            subtree[node as usize] = subtree[parent as usize];
            roles[edge as usize] = SPANNING;
        }
    }
    Ok((subtree, count))
}

/// The first edge between each two groups of nodes, in order of the groups.
fn crossings(
    exec: &Exec,
    edges: Edges,
    group: impl Fn(u32) -> u32,
) -> Result<Vec<((u32, u32), usize)>> {
    let mut first = HashMap::new();
    for piece in exec.pieces(0..edges.len()) {
        exec.check()?;
        for edge in piece {
            let (a, b) = (group(edges.sources[edge]), group(edges.targets[edge]));
            if a != b {
                first.try_reserve(1)?;
                first.entry((a.min(b), a.max(b))).or_insert(edge);
            }
        }
    }
    let mut found = memory::collect(first)?;
    found.sort_unstable();
    Ok(found)
}

/// Greedily makes a star of the subtree that has the most unassigned neighbours.
fn stars(neighbours: &[Vec<(u32, usize)>], roles: &mut [i8]) -> Result<Vec<u32>> {
    let mut star = memory::filled(neighbours.len(), NONE)?;
    let priorities = neighbours.iter().map(Vec::len).zip((0..).map(Reverse::<u32>));
    let mut queue = BinaryHeap::from(memory::collect(priorities)?);
    while let Some((priority, Reverse(centre))) = queue.pop() {
        if star[centre as usize] != NONE {
            continue;
        }
        let is_free = |link: &&(u32, usize)| star[link.0 as usize] == NONE;
        let free = memory::collect(neighbours[centre as usize].iter().filter(is_free))?;
        if free.len() < priority {
            queue.push((free.len(), Reverse(centre)));
            continue;
        }
        star[centre as usize] = centre;
        for &(leaf, spoke) in free {
            (star[leaf as usize], roles[spoke]) = (centre, SPANNING);
        }
    }
    Ok(star)
}

/// Each edge's role: [`SPANNING`], [`BRIDGE`], or 0 if it is not queried.
pub fn plan(exec: &Exec, edges: Edges, height: u32, seed: u64) -> Result<Vec<i8>> {
    let mut roles = memory::zeroed(edges.len())?;
    let (subtree, count) = subtrees(&forest(exec, edges, seed)?, height, &mut roles)?;
    let mut neighbours = memory::filled(count, Vec::new())?;
    for ((a, b), edge) in crossings(exec, edges, |node| subtree[node as usize])? {
        neighbours[a as usize].try_push((b, edge))?;
        neighbours[b as usize].try_push((a, edge))?;
    }
    let star = stars(&neighbours, &mut roles)?;
    for (_, edge) in crossings(exec, edges, |node| star[subtree[node as usize] as usize])? {
        roles[edge] = BRIDGE;
    }
    Ok(roles)
}
