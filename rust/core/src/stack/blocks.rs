//! Edges in blocks that share no node, so that threads can learn from them side by side.
//!
//! The nodes are cut into groups, and a block holds the edges from one group to one other. In each
//! round every group meets one partner. The order depends on the graph alone, not on the threads.
//! Time O(m), memory one item per edge.

use std::cell::Cell;

use bytemuck::Zeroable;

use crate::runtime::exec::split_lengths;
use crate::runtime::memory;
use crate::runtime::random::Random;
use crate::{Exec, Result};

/// One group's part of two tables with a row per node.
pub(super) struct Group<'a, A, B> {
    /// The node of the first row.
    pub first: u32,
    pub rows: (&'a [Cell<A>], &'a [Cell<B>]),
}

impl<A, B> Group<'_, A, B> {
    #[inline(always)]
    pub fn row(&self, node: u32) -> usize {
        (node - self.first) as usize
    }
}

pub(super) struct Blocks<T> {
    /// The number of nodes in each group. A group's nodes are consecutive.
    sizes: Vec<usize>,
    /// Where each block's items start, by the group of their sources and then of their targets.
    starts: Vec<usize>,
    items: Vec<T>,
}

/// Each node's group, such that the groups have about equal shares of the `loads`.
pub(super) fn groups_of(loads: impl Iterator<Item = u64> + Clone, count: u8) -> Result<Vec<u8>> {
    let (total, mut before) = (loads.clone().sum::<u64>() + 1, 0);
    memory::collect(loads.map(|load| {
        before += load;
        ((before - load) * u64::from(count) / total) as u8
    }))
}

impl<T: Copy + Send + Sync + Zeroable> Blocks<T> {
    /// An `item` for each of `edges`, shuffled within the block of its two `ends`.
    pub fn new(
        exec: &Exec,
        groups: &[u8],
        edges: &[u32],
        ends: impl Fn(u32) -> [u32; 2] + Sync,
        item: impl Fn(u32) -> T + Sync,
    ) -> Result<Self> {
        let mut sizes = vec![0; groups.last().map_or(1, |&last| usize::from(last) + 1)];
        groups.iter().for_each(|&group| sizes[usize::from(group)] += 1);
        let block_of = |edge: u32| {
            let [source, target] = ends(edge);
            usize::from(groups[source as usize]) * sizes.len()
                + usize::from(groups[target as usize])
        };
        let (mut items, starts) = exec.distribute(
            edges.len(),
            sizes.len().pow(2),
            |at| block_of(edges[at]),
            |at| item(edges[at]),
        )?;
        let blocks = split_lengths(&mut items, starts.windows(2).map(|span| span[1] - span[0]));
        exec.map(blocks.into_iter().enumerate(), |(number, block)| {
            let mut random = Random::new(0, number as u64);
            (0..block.len()).for_each(|at| block.swap(at, random.below(at as u32 + 1) as usize));
        })?;
        Ok(Self { sizes, starts, items })
    }

    fn block(&self, from: usize, to: usize) -> &[T] {
        let number = from * self.sizes.len() + to;
        &self.items[self.starts[number]..self.starts[number + 1]]
    }

    /// Gives every block to `work`, with the rows of its sources' group and of its targets'.
    pub fn pass<A: Send, B: Send>(
        &self,
        exec: &Exec,
        tables: (&mut [A], &mut [B]),
        work: impl Fn(&[T], [&Group<A, B>; 2]) -> Result<()> + Sync,
    ) -> Result<()> {
        let count = self.sizes.len();
        for round in 0..count {
            let sizes = || self.sizes.iter().copied();
            let parts =
                split_lengths(tables.0, sizes()).into_iter().zip(split_lengths(tables.1, sizes()));
            let mut waiting: Vec<_> = parts.enumerate().map(Some).collect();
            let meetings = (0..count).filter_map(|group| {
                Some((waiting[group].take()?, waiting[(round + count - group) % count].take()))
            });
            exec.try_map(meetings, |((one, rows), partner)| {
                let ours = self.group(one, rows);
                let Some((other, rows)) = partner else {
                    return work(self.block(one, one), [&ours, &ours]);
                };
                let theirs = self.group(other, rows);
                work(self.block(one, other), [&ours, &theirs])?;
                work(self.block(other, one), [&theirs, &ours])
            })?;
        }
        Ok(())
    }

    fn group<'a, A, B>(&self, number: usize, rows: (&'a mut [A], &'a mut [B])) -> Group<'a, A, B> {
        Group {
            first: self.sizes[..number].iter().sum::<usize>() as u32,
            rows: (
                Cell::from_mut(rows.0).as_slice_of_cells(),
                Cell::from_mut(rows.1).as_slice_of_cells(),
            ),
        }
    }
}
