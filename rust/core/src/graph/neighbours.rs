//! Each node's neighbours in either direction, with the signs of the edges that join them.
//!
//! Time O(m log d) for a largest degree of d. Memory 10 bytes per edge, and 16 more meanwhile.

use std::ops::Range;
use std::sync::Arc;

use super::edges::Edges;
use crate::runtime::exec::split_lengths;
use crate::runtime::memory;
use crate::runtime::prefetch::prefetch;
use crate::{Exec, Result};

/// The edges between a node and one neighbour: two bits for the one that leaves, two for the one
/// that enters, each 0 if there is none and else its sign plus 2.
pub(crate) type Link = u8;

/// One end of an edge: from the highest bits, its node's place in a bucket, the far node, the link.
type Entry = u64;
const FAR: u32 = 4;
const NEAR: u32 = FAR + 32;
/// The nodes are sorted in at most this many buckets, which then fit the cache.
const BUCKETS: usize = 512;

/// Every node's neighbours, ascending.
pub struct Neighbours {
    starts: Arc<Vec<usize>>,
    nodes: Arc<Vec<u32>>,
    links: Vec<Link>,
}

/// Sorts one bucket, joins the two entries of a mutual pair, and counts each node's neighbours.
///
/// What is left stands at the start of `entries`, and its length is returned.
fn sort_bucket(entries: &mut [Entry], degrees: &mut [usize]) -> Result<usize> {
    let mut ends = memory::zeroed::<usize>(degrees.len() + 1)?;
    entries.iter().for_each(|entry| ends[(entry >> NEAR) as usize + 1] += 1);
    (1..ends.len()).for_each(|node| ends[node] += ends[node - 1]);
    let mut grouped = memory::zeroed::<Entry>(entries.len())?;
    for &entry in entries.iter() {
        let next = &mut ends[(entry >> NEAR) as usize];
        grouped[*next] = entry;
        *next += 1;
    }
    let (mut start, mut kept) = (0, 0);
    for (degree, end) in degrees.iter_mut().zip(ends) {
        let own = &mut grouped[start..end];
        own.sort_unstable();
        for pair in own.chunk_by(|a, b| a >> FAR == b >> FAR) {
            entries[kept + *degree] = pair[0] | pair[pair.len() - 1];
            *degree += 1;
        }
        (start, kept) = (end, kept + *degree);
    }
    Ok(kept)
}

impl Neighbours {
    /// Lists each node's neighbours, with the signs of the edges that join them to it.
    ///
    /// No pair may be repeated.
    pub fn new(exec: &Exec, edges: Edges, signs: &[i8]) -> Result<Self> {
        let size = edges.n_nodes.div_ceil(BUCKETS).next_power_of_two();
        let (shift, ends) = (size.trailing_zeros(), [edges.sources, edges.targets]);
        let bucket = |at: usize| (ends[at % 2][at / 2] >> shift) as usize;
        let entry = |at: usize| {
            let (end, edge) = (at % 2, at / 2);
            let link = (signs[edge] as Link).wrapping_add(2) << (2 * end);
            let near = ends[end][edge] as Entry & (size as Entry - 1);
            near << NEAR | Entry::from(ends[1 - end][edge]) << FAR | Entry::from(link)
        };
        let (mut entries, bounds) =
            exec.distribute(2 * edges.len(), edges.n_nodes.div_ceil(size), bucket, entry)?;

        let mut starts = memory::zeroed::<usize>(edges.n_nodes + 1)?;
        let buckets = split_lengths(&mut entries, bounds.windows(2).map(|span| span[1] - span[0]));
        let tasks = buckets.into_iter().zip(starts[1..].chunks_mut(size));
        let sorted = exec.try_map(tasks, |(entries, degrees)| {
            let len = sort_bucket(entries, degrees)?;
            Ok(&entries[..len])
        })?;
        (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);

        let (len, lengths) = (starts[edges.n_nodes], || sorted.iter().map(|bucket| bucket.len()));
        let (mut nodes, mut links) = (memory::zeroed(len)?, memory::zeroed(len)?);
        let slots = split_lengths(&mut nodes, lengths())
            .into_iter()
            .zip(split_lengths(&mut links, lengths()));
        exec.map(sorted.iter().zip(slots), |(entries, (nodes, links))| {
            for ((node, link), &entry) in nodes.iter_mut().zip(links).zip(*entries) {
                (*node, *link) = ((entry >> FAR) as u32, entry as Link % (1 << FAR));
            }
        })?;
        Ok(Self { starts: starts.into(), nodes: nodes.into(), links })
    }

    /// A copy with the new `signs` of all `edges`, which differ only at the `changed` ones.
    pub(crate) fn with_signs(&self, edges: Edges, signs: &[i8], changed: &[u32]) -> Result<Self> {
        let mut links = memory::copied(&self.links)?;
        for edge in changed.iter().map(|&edge| edge as usize) {
            let (source, target) = (edges.sources[edge], edges.targets[edge]);
            for (node, other, shift) in [(source, target, 0), (target, source, 2)] {
                if let Ok(rank) = self.of(node).0.binary_search(&other) {
                    let link = &mut links[self.starts[node as usize] + rank];
                    *link = *link & !(3 << shift) | (signs[edge] as Link).wrapping_add(2) << shift;
                }
            }
        }
        Ok(Self { starts: self.starts.clone(), nodes: self.nodes.clone(), links })
    }

    pub(super) fn n_nodes(&self) -> usize {
        self.starts.len() - 1
    }

    /// Where the neighbours of `node` are. One that the graph lacks has none.
    #[inline(always)]
    pub(super) fn span(&self, node: u32) -> Range<usize> {
        match self.starts.get(node as usize..) {
            Some(&[start, end, ..]) => start..end,
            _ => 0..0,
        }
    }

    #[inline(always)]
    pub(crate) fn of(&self, node: u32) -> (&[u32], &[Link]) {
        (&self.nodes[self.span(node)], &self.links[self.span(node)])
    }

    /// The neighbours of `node` and of the nodes after it, less the first `skipped`.
    #[inline(always)]
    pub(crate) fn nodes_from(&self, node: u32, skipped: usize) -> &[u32] {
        self.nodes.get(self.span(node).start + skipped..).unwrap_or_default()
    }

    #[inline(always)]
    pub(super) fn prefetch_span(&self, node: u32) {
        prefetch(self.starts.as_ptr().wrapping_add(node as usize));
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, node: u32) {
        let (nodes, links) = self.of(node);
        nodes.chunks(16).take(4).for_each(|line| prefetch(line.as_ptr()));
        prefetch(links.as_ptr());
    }
}
