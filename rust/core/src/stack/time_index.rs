//! The dated rows of each source, each target and each repeated pair, in time order.
//!
//! It is built once for a graph, and serves every fold. Time O(m log d) for a largest degree of d.
//! Each of the two or three lists takes 8 bytes per row, and 16 more per known one.

use std::ops::Range;

use bytemuck::Zeroable;

use super::graph::Rows;
use crate::runtime::exec::split_lengths;
use crate::runtime::memory;
use crate::runtime::prefetch::{prefetch, prefetch_whole};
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
    for entry in entries.iter() {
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
            *event = Event { rank, row, edge: rows.edge_of(row), rating: rows.rating_of(row) };
        }
        filled += usize::from(rows.signs[row as usize] != 0);
    }
}

impl TimeLists {
    fn new(exec: &Exec, rows: Rows, keys: &[u32], n_keys: usize) -> Result<Self> {
        let size = n_keys.div_ceil(BUCKETS).next_power_of_two();
        let (shift, n_buckets) = (size.trailing_zeros(), n_keys.div_ceil(size));
        // The undated rows go to a last bucket, which is left out.
        let bucket = |row: usize| {
            if rows.times[row].is_nan() { n_buckets } else { (keys[row] >> shift) as usize }
        };
        let entry = |row: usize| Entry {
            // Adding 0 turns -0 into 0, which the sort and the searches would tell apart.
            time: rows.times[row] + 0.0,
            key: keys[row] & (size as u32 - 1),
            row: row as u32,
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

    /// Asks for the middle of the times of `key`, where a search starts, and for both their ends.
    #[inline(always)]
    pub fn prefetch_times(&self, key: u32) {
        let times = self.of(key).0;
        for at in [0, times.len() / 2, times.len().saturating_sub(1)] {
            prefetch(times.as_ptr().wrapping_add(at));
        }
    }
}

/// The rows by source, then by target, and then by edge if the features of repeats are wanted.
pub struct TimeIndex {
    pub(super) lists: Vec<TimeLists>,
}

impl TimeIndex {
    /// The position of the lists by edge.
    pub(super) const BY_EDGE: usize = 2;

    /// Sorts the rows, which must have times.
    pub fn new(exec: &Exec, rows: Rows) -> Result<Self> {
        let ends = rows.ends;
        let mut lists = Vec::new();
        for nodes in [ends.sources, ends.targets] {
            lists.push(TimeLists::new(exec, rows, nodes, ends.n_nodes)?);
        }
        if rows.has_tallies() {
            lists.push(TimeLists::new(exec, rows, rows.edge_of, rows.tallies.len())?);
        }
        Ok(Self { lists })
    }
}
