//! Closes the gaps between node numbers, keeping their order.
//!
//! Time O(m + bound), memory 2 bits per possible number and one more per thread.

use crate::runtime::memory::{self, Grow};
use crate::{Error, Exec, NONE, Result};

/// Sets the bit of each of `nodes`.
#[inline(always)]
fn mark(used: &mut [u32], nodes: &[u32]) {
    for &node in nodes {
        used[node as usize / 32] |= 1 << (node % 32);
    }
}

/// Gives each node its rank. `ranks` has the bits of 32 numbers, with the rank of the first.
#[inline(always)]
fn rank(ranks: &[(u32, u32)], nodes: &mut [u32]) {
    for node in nodes {
        let (bits, first) = ranks[*node as usize / 32];
        *node = first + (bits & ((1 << (*node % 32)) - 1)).count_ones();
    }
}

/// A bit for each number below `bound`, which is set if one of `columns` holds the number.
pub(super) fn occurring(exec: &Exec, columns: &[&[u32]], bound: usize) -> Result<Vec<u32>> {
    let parts = exec.parts(columns[0].len(), columns.len());
    let tasks = columns.iter().flat_map(|column| parts.iter().map(|span| &column[span.clone()]));
    let used = exec.try_map(tasks, |nodes| {
        let mut used = memory::zeroed::<u32>(bound.div_ceil(32))?;
        for piece in nodes.chunks(exec.grain) {
            exec.check()?;
            exec.vectorised(
                #[inline(always)]
                || mark(&mut used, piece),
            );
        }
        Ok(used)
    })?;
    let union = used.into_iter().reduce(|mut all, part| {
        all.iter_mut().zip(part).for_each(|(all, part)| *all |= part);
        all
    });
    Ok(union.unwrap_or_default())
}

/// Numbers the nodes of `columns` from `kept.len()` on, and appends their old numbers to `kept`.
fn close_gaps(
    exec: &Exec,
    columns: &mut [&mut [u32]],
    bound: usize,
    kept: &mut Vec<u32>,
) -> Result<()> {
    let shared: Vec<&[u32]> = columns.iter().map(|column| &**column).collect();
    let used = occurring(exec, &shared, bound)?;
    let first = kept.len();
    let mut ranks = memory::with_capacity(used.len())?;
    for (word, mut bits) in used.into_iter().enumerate() {
        ranks.push((bits, kept.len() as u32));
        while bits != 0 {
            kept.try_push(32 * word as u32 + bits.trailing_zeros())?;
            bits &= bits - 1;
        }
    }
    if kept.len() >= NONE as usize {
        return Err(Error::Input(format!("there are more than {} nodes, the limit", NONE - 1)));
    }
    if first == 0 && kept.last().is_none_or(|&last| last as usize + 1 == kept.len()) {
        return Ok(());
    }
    let pieces = columns.iter_mut().flat_map(|column| column.chunks_mut(exec.grain));
    exec.map(pieces, |piece| {
        exec.vectorised(
            #[inline(always)]
            || rank(&ranks, piece),
        );
    })
    .map(drop)
}

/// Renumbers the nodes below `bound` in the order of the rows, and returns their old numbers.
pub(super) fn renumber_by_appearance(
    [sources, targets]: [&mut [u32]; 2],
    bound: usize,
) -> Result<Vec<u32>> {
    let (mut numbers, mut kept) = (memory::filled(bound, NONE)?, memory::with_capacity(bound)?);
    for node in sources.iter_mut().zip(targets).flat_map(|(source, target)| [source, target]) {
        let number = &mut numbers[*node as usize];
        if *number == NONE {
            *number = kept.len() as u32;
            kept.push(*node);
        }
        *node = *number;
    }
    Ok(kept)
}

/// Renumbers the nodes below `bound` that occur in `ends`, and returns their old numbers.
///
/// If `bipartite`, sources come first and targets after them, and the number of sources is given.
pub fn renumber(
    exec: &Exec,
    mut ends: [&mut [u32]; 2],
    bound: usize,
    bipartite: bool,
) -> Result<(Vec<u32>, Option<usize>)> {
    let mut kept = Vec::new();
    if !bipartite {
        close_gaps(exec, &mut ends, bound, &mut kept)?;
        return Ok((kept, None));
    }
    close_gaps(exec, &mut ends[..1], bound, &mut kept)?;
    let n_sources = kept.len();
    close_gaps(exec, &mut ends[1..], bound, &mut kept)?;
    Ok((kept, Some(n_sources)))
}
