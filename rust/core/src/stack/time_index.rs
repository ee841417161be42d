//! The dated rows of each source, each target and each repeated pair, in time order.
//!
//! It is built once for a graph, and serves every fold. Time O(m log d) for a largest degree of d.
//! Each list that a row is in takes 8 bytes for it, and 16 more if its sign is known.

use std::ops::Range;

use bytemuck::Zeroable;

use super::graph::Rows;
use crate::runtime::exec::split_lengths;
use crate::runtime::memory;
use crate::runtime::prefetch::prefetch_whole;
use crate::{Exec, Result};

/// The keys are sorted in at most this many buckets, which then fit the cache.
const BUCKETS: usize = 512;

/// A row whose sign is known.
#[derive(Clone, Copy, Zeroable)]
pub(super) struct Event {
    /// The position of its time among those of its key.
    pub rank: u32,
    pub row: u32,
    pub edge: u32,
    /// Its strength, with its sign.
    pub rating: f32,
}

impl Event {
    #[inline(always)]
    pub fn of(rows: Rows, row: u32, rank: u32) -> Self {
        Self { rank, row, edge: rows.edge_of(row), rating: rows.rating_of(row) }
    }
}

/// A dated row while it is being sorted.
#[derive(Clone, Copy, Zeroable)]
struct Entry {
    time: f64,
    /// Until the row is listed, its `rank` is its key's place in the bucket.
    event: Event,
}

impl Entry {
    fn key(&self) -> usize {
        self.event.rank as usize
    }

    fn is_known(&self) -> bool {
        self.event.rating != 0.0
    }

    /// An integer that sorts by time and then by row, without a branch.
    fn order(&self) -> i128 {
        let bits = self.time.to_bits() as i64;
        let ascending = bits ^ ((bits >> 63) & i64::MAX);
        i128::from(ascending) << 32 | i128::from(self.event.row)
    }
}

/// Where a key's times start, and where its events do.
type Start = [u32; 2];

/// The rows of each key, which is a node or an edge.
pub(super) struct TimeLists {
    starts: Vec<Start>,
    times: Vec<f64>,
    pub events: Vec<Event>,
}

/// Orders a bucket by key, time and row, and counts the rows and the known rows of each key.
fn sort_bucket(entries: &mut [Entry], counts: &mut [Start]) -> Result<()> {
    for entry in entries.iter() {
        let [all, known] = &mut counts[entry.key()];
        *all += 1;
        *known += u32::from(entry.is_known());
    }
    let mut cursors = memory::collect(counts.iter().map(|&[all, _]| all))?;
    cursors.iter_mut().fold(0, |next, cursor| next + std::mem::replace(cursor, next));
    for entry in memory::copied(entries)? {
        let cursor = &mut cursors[entry.key()];
        entries[*cursor as usize] = entry;
        *cursor += 1;
    }
    for of_key in entries.chunk_by_mut(|a, b| a.key() == b.key()) {
        of_key.sort_unstable_by_key(Entry::order);
    }
    Ok(())
}

/// Fills the `times` and the `events` of a sorted bucket.
fn list_bucket(entries: &[Entry], times: &mut [f64], events: &mut [Event]) {
    times.iter_mut().zip(entries).for_each(|(time, entry)| *time = entry.time);
    let (mut rank, mut filled) = (0, 0);
    for (at, entry) in entries.iter().enumerate() {
        rank = if at > 0 && entries[at - 1].key() == entry.key() { rank + 1 } else { 0 };
        // A blank row is written too, and then overwritten, so that there is no branch to miss.
        if let Some(event) = events.get_mut(filled) {
            *event = Event { rank, ..entry.event };
        }
        filled += usize::from(entry.is_known());
    }
}

impl TimeLists {
    /// Lists the rows `row_at(0)`, `row_at(1)` and so on, under their `keys`.
    fn new(
        exec: &Exec,
        rows: Rows,
        row_at: impl Fn(usize) -> usize + Sync,
        keys: &[u32],
        n_keys: usize,
    ) -> Result<Self> {
        let size = n_keys.div_ceil(BUCKETS).next_power_of_two();
        let (shift, n_buckets) = (size.trailing_zeros(), n_keys.div_ceil(size));
        // The undated rows go to a last bucket, which is left out.
        let bucket = |at: usize| {
            if rows.times[row_at(at)].is_nan() { n_buckets } else { (keys[at] >> shift) as usize }
        };
        let entry = |at: usize| Entry {
            // Adding 0 turns -0 into 0, which the sort and the searches would tell apart.
            time: rows.times[row_at(at)] + 0.0,
            event: Event::of(rows, row_at(at) as u32, keys[at] & (size as u32 - 1)),
        };
        let (mut entries, bounds) = exec.distribute(keys.len(), n_buckets + 1, bucket, entry)?;
        let lengths = || bounds.windows(2).take(n_buckets).map(|span| span[1] - span[0]);

        let mut starts = memory::zeroed::<Start>(n_keys + 1)?;
        let buckets = split_lengths(&mut entries, lengths()).into_iter();
        let sorted =
            exec.try_map(buckets.zip(starts[1..].chunks_mut(size)), |(entries, counts)| {
                sort_bucket(entries, counts)?;
                Ok((&*entries, counts.iter().map(|&[_, known]| known as usize).sum::<usize>()))
            })?;
        for key in 1..starts.len() {
            starts[key] = [0, 1].map(|list| starts[key][list] + starts[key - 1][list]);
        }

        let [n_times, n_events] = starts[n_keys].map(|count| count as usize);
        let (mut times, mut events) = (memory::zeroed(n_times)?, memory::zeroed(n_events)?);
        let slots = split_lengths(&mut times, lengths())
            .into_iter()
            .zip(split_lengths(&mut events, sorted.iter().map(|&(_, known)| known)));
        exec.map(sorted.iter().zip(slots), |(&(entries, _), (times, events))| {
            list_bucket(entries, times, events);
        })?;
        Ok(Self { starts, times, events })
    }

    /// The times of `key`, and where its events are. A key that the graph lacks has none.
    #[inline(always)]
    pub fn of(&self, key: u32) -> (&[f64], Range<usize>) {
        match self.starts.get(key as usize..) {
            Some(&[start, end, ..]) => (
                &self.times[start[0] as usize..end[0] as usize],
                start[1] as usize..end[1] as usize,
            ),
            _ => (&[], 0..0),
        }
    }

    /// Asks for what [`Self::of`] reads.
    #[inline(always)]
    pub fn prefetch_start(&self, key: u32) {
        prefetch_whole(&self.starts, key);
    }
}

/// The rows by source, then by target, and then by repeated edge if the features of repeats are wanted.
pub struct TimeIndex {
    pub(super) lists: Vec<TimeLists>,
}

impl TimeIndex {
    /// The position of the lists by the number of a repeated edge.
    pub(super) const BY_EDGE: usize = 2;

    /// Sorts the rows, which must have times.
    pub fn new(exec: &Exec, rows: Rows) -> Result<Self> {
        let ends = rows.ends;
        let mut lists = Vec::new();
        for nodes in [ends.sources, ends.targets] {
            lists.push(TimeLists::new(exec, rows, |row| row, nodes, ends.n_nodes)?);
        }
        if let Some(repeated) = rows.repeated {
            let (row_at, n_keys) = (|at| repeated.rows[at] as usize, repeated.tallies.len());
            lists.push(TimeLists::new(exec, rows, row_at, repeated.row_numbers, n_keys)?);
        }
        Ok(Self { lists })
    }
}
