//! Finds the rows that share a key: repeated pairs, or an edge and its reverse.
//!
//! Each long run of rows is sorted in place into hash buckets, and each bucket is then searched
//! with a table that fits in cache. Expected time O(m) for any keys, memory 8 bytes per row.

use std::hash::BuildHasher;

use crate::{Exec, Result};

/// A later row, and the first row that has the same key.
#[derive(Clone, Copy)]
pub struct Match {
    pub first: u32,
    pub later: u32,
}

/// The matches among rows `0..len`, in lists.
///
/// All matches of one key are in one list, in row order. Nothing else about the order is fixed.
pub fn matches(
    exec: &Exec,
    len: usize,
    key: impl Fn(usize) -> u64 + Sync,
) -> Result<Vec<Vec<Match>>> {
    let hasher = foldhash::quality::RandomState::default();
    let n_buckets = (len / exec.heavier(8).grain).next_power_of_two().min(1 << 12);
    let bucket_of = |hash: u64| hash as usize & (n_buckets - 1);
    let run = 16 * exec.grain;

    // An entry is the high half of the key's hash above the row number.
    let mut entries = vec![0u64; len];
    let bounds = exec.map(entries.chunks_mut(run).enumerate(), |(number, entries)| {
        let rows = number * run..number * run + entries.len();
        let mut starts = vec![0u32; n_buckets + 1];
        for row in rows.clone() {
            starts[bucket_of(hasher.hash_one(key(row))) + 1] += 1;
        }
        for bucket in 0..n_buckets {
            starts[bucket + 1] += starts[bucket];
        }
        let mut cursors = starts.clone();
        for row in rows {
            let hash = hasher.hash_one(key(row));
            let cursor = &mut cursors[bucket_of(hash)];
            entries[*cursor as usize] = hash >> 32 << 32 | row as u64;
            *cursor += 1;
        }
        starts
    })?;

    let segments = |bucket: usize| {
        let runs = entries.chunks(run).zip(&bounds);
        runs.map(move |(entries, at)| &entries[at[bucket] as usize..at[bucket + 1] as usize])
    };
    exec.try_map(exec.heavier(1 << 12).pieces(0..n_buckets), |buckets| {
        const EMPTY: u64 = u64::MAX;
        let (mut table, mut found) = (Vec::new(), Vec::new());
        for bucket in buckets {
            let size: usize = segments(bucket).map(<[u64]>::len).sum();
            // A bucket swollen by one repeated key has no more distinct keys than the others.
            let distinct = size.min(2 * len / n_buckets + 1024);
            let mask = (3 * distinct).next_power_of_two() - 1;
            table.clear();
            table.resize(mask + 1, EMPTY);
            for segment in segments(bucket) {
                exec.check()?;
                for &entry in segment {
                    let mut slot = (entry >> 32) as usize & mask;
                    loop {
                        let held = table[slot];
                        if held == EMPTY {
                            table[slot] = entry;
                            break;
                        }
                        let (first, later) = (held as u32, entry as u32);
                        if held >> 32 == entry >> 32 && key(first as usize) == key(later as usize) {
                            found.push(Match { first, later });
                            break;
                        }
                        slot = (slot + 1) & mask;
                    }
                }
            }
        }
        Ok(found)
    })
}

/// The key of an ordered pair of nodes.
pub fn pair_key(a: u32, b: u32) -> u64 {
    u64::from(a) << 32 | u64::from(b)
}
