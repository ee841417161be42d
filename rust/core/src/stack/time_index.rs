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
/// How many rows ahead their ratings are prefetched.
const AHEAD: usize = 32;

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
    key: u32,
    row: u32,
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
fn sort_bucket(entries: &mut [Entry], counts: &mut [Start], signs: &[i8]) -> Result<()> {
    for (at, entry) in entries.iter().enumerate() {
        if let Some(later) = entries.get(at + AHEAD) {
            prefetch_whole(signs, later.row);
        }
        let [all, known] = &mut counts[entry.key as usize];
        *all += 1;
        *known += u32::from(signs[entry.row as usize] != 0);
    }
    let mut cursors = memory::collect(counts.iter().map(|&[all, _]| all))?;
    cursors.iter_mut().fold(0, |next, cursor| next + std::mem::replace(cursor, next));
    for entry in memory::copied(entries)? {
        let cursor = &mut cursors[entry.key as usize];
        entries[*cursor as usize] = entry;
        *cursor += 1;
    }
    for of_key in entries.chunk_by_mut(|a, b| a.key == b.key) {
        of_key.sort_unstable_by(|a, b| a.time.total_cmp(&b.time).then(a.row.cmp(&b.row)));
    }
    Ok(())
}

/// Fills the `times` and the `events` of a sorted bucket.
fn list_bucket(entries: &[Entry], rows: Rows, times: &mut [f64], events: &mut [Event]) {
    times.iter_mut().zip(entries).for_each(|(time, entry)| *time = entry.time);
    let (mut rank, mut filled) = (0, 0);
    for (at, &Entry { key, row, .. }) in entries.iter().enumerate() {
        if let Some(later) = entries.get(at + AHEAD) {
            prefetch_whole(rows.signs, later.row);
            prefetch_whole(rows.strengths, later.row);
            prefetch_whole(rows.edge_of, later.row);
        }
        rank = if at > 0 && entries[at - 1].key == key { rank + 1 } else { 0 };
        // A blank row is written too, and then overwritten, so that there is no branch to miss.
        if let Some(event) = events.get_mut(filled) {
            *event = Event::of(rows, row, rank);
        }
        filled += usize::from(rows.signs[row as usize] != 0);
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
            key: keys[at] & (size as u32 - 1),
            row: row_at(at) as u32,
        };
        let (mut entries, bounds) = exec.distribute(keys.len(), n_buckets + 1, bucket, entry)?;
        let lengths = || bounds.windows(2).take(n_buckets).map(|span| span[1] - span[0]);

        let mut starts = memory::zeroed::<Start>(n_keys + 1)?;
        let buckets = split_lengths(&mut entries, lengths()).into_iter();
        let sorted =
            exec.try_map(buckets.zip(starts[1..].chunks_mut(size)), |(entries, counts)| {
                sort_bucket(entries, counts, rows.signs)?;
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
            list_bucket(entries, rows, times, events);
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
