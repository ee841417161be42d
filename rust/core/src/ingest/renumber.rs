//! Closes the gaps between node numbers, keeping their order.
//!
//! Time O(m + bound), memory 3 bits per possible number.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use crate::{Error, Exec, NONE, Result};

/// Numbers the nodes of `columns` from `kept.len()` on, and appends their old numbers to `kept`.
fn close_gaps(
    exec: &Exec,
    columns: &mut [&mut [u32]],
    bound: usize,
    kept: &mut Vec<u32>,
) -> Result<()> {
    let used: Vec<AtomicU32> = (0..bound.div_ceil(32)).map(|_| AtomicU32::new(0)).collect();
    exec.map(columns.iter().flat_map(|column| column.chunks(exec.grain)), |piece| {
        for &node in piece {
            let (word, bit) = (&used[node as usize / 32], 1 << (node % 32));
            if word.load(Relaxed) & bit == 0 {
                word.fetch_or(bit, Relaxed);
            }
        }
    })?;

    let first = kept.len();
    let mut ranks = Vec::with_capacity(used.len());
    for (word, bits) in used.into_iter().enumerate() {
        let mut bits = bits.into_inner();
        ranks.push((bits, kept.len() as u32));
        while bits != 0 {
            kept.push(32 * word as u32 + bits.trailing_zeros());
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
        for node in piece {
            let (bits, rank) = ranks[*node as usize / 32];
            *node = rank + (bits & ((1 << (*node % 32)) - 1)).count_ones();
        }
    })
    .map(drop)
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
