//! Finds the few rows that may repeat a pair, so that only those need an exact search.
//!
//! The rows' hashes are partitioned into buckets, and each bucket is checked against a table that
//! fits in cache. Only if some hash occurs twice does a second pass find its rows.
//! Time O(m), memory 4 bytes per row.

use std::ops::Range;

use crate::runtime::memory::{self, Grow};
use crate::runtime::prefetch::prefetch;
use crate::{Exec, Result};

/// Sifting stops paying once more than one row in this many is a repeat.
const RARITY: usize = 8;
const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

/// The pairs of some rows.
#[derive(Clone, Copy)]
pub(super) struct Pairs<'a> {
    pub sources: &'a [u32],
    pub targets: &'a [u32],
    /// Whether `a, b` and `b, a` are the same pair.
    pub unordered: bool,
    /// A number above every node.
    pub bound: usize,
}

impl Pairs<'_> {
    #[inline(always)]
    fn ordered(&self, a: u32, b: u32) -> (u32, u32) {
        if self.unordered { (a.min(b), a.max(b)) } else { (a, b) }
    }

    /// The pair of `row`, the lower node first if their order does not count.
    pub fn get(&self, row: usize) -> (u32, u32) {
        self.ordered(self.sources[row], self.targets[row])
    }

    /// A hash of each pair in `span`. Its top bits, as many as two nodes have, tell all pairs apart.
    #[inline(always)]
    fn hashes(self, span: Range<usize>) -> impl Iterator<Item = u64> {
        let bits = self.bound.next_power_of_two().ilog2().max(1);
        let factor = (GOLDEN >> (64 - 2 * bits) | 1) << (64 - 2 * bits);
        self.sources[span.clone()].iter().zip(&self.targets[span]).map(move |(&a, &b)| {
            let (a, b) = self.ordered(a, b);
            (u64::from(a) << bits | u64::from(b)).wrapping_mul(factor)
        })
    }
}

/// The hashes of a run of rows. Their top bits choose a bucket, which keeps the next 32 as a print.
struct Buckets {
    bits: u32,
    /// The prints that each bucket has room for.
    room: usize,
    prints: Vec<u32>,
    counts: Vec<u32>,
    /// The hashes whose bucket was full. They count as repeated.
    overflow: Vec<u64>,
}

impl Buckets {
    /// `None` if too many rows overflow, as when one pair fills the file.
    fn new(exec: &Exec, pairs: Pairs, span: Range<usize>, bits: u32) -> Result<Option<Self>> {
        let mean = span.len() >> bits;
        // An odd number of cache lines keeps the buckets' ends in different cache sets.
        let room = 16 * ((mean + 6 * mean.isqrt()).div_ceil(16) | 1);
        let (prints, counts) = (memory::zeroed(room << bits)?, vec![0; 1 << bits]);
        let mut buckets = Self { bits, room, prints, counts, overflow: Vec::new() };
        for piece in exec.pieces(span.clone()) {
            exec.check()?;
            let mut overflow = Vec::new();
            exec.vectorised(
                #[inline(always)]
                || buckets.scatter(pairs.hashes(piece), &mut overflow),
            );
            buckets.overflow.try_extend_from_slice(&overflow)?;
            if buckets.overflow.len() > span.len() / RARITY {
                return Ok(None);
            }
        }
        Ok(Some(buckets))
    }

    #[inline(always)]
    fn scatter(&mut self, hashes: impl Iterator<Item = u64>, overflow: &mut Vec<u64>) {
        let (shift, room) = (32 - self.bits, self.room);
        let (prints, counts) = (&mut self.prints[..], &mut self.counts[..]);
        for hash in hashes {
            let (bucket, print) = ((hash >> shift >> 32) as usize, (hash >> shift) as u32);
            let count = counts[bucket] as usize;
            if count < room {
                let at = bucket * room + count;
                // Stores finish in order, so one that waited for its line would hold up all.
                prefetch(prints.as_ptr().wrapping_add(at + 8));
                prints[at] = print;
                counts[bucket] = count as u32 + 1;
            } else {
                overflow.push(hash);
            }
        }
    }

    fn get(&self, bucket: usize) -> &[u32] {
        &self.prints[bucket * self.room..][..self.counts[bucket] as usize]
    }
}

/// Finds the prints that occur twice in a bucket. Its memory serves one bucket after another.
#[derive(Default)]
struct Sieve {
    /// The latest print to fall on each slot, or 0.
    table: Vec<u32>,
    repeated: Vec<u32>,
}

impl Sieve {
    /// Leaves in `displaced` the prints that lost their slot to a different one.
    ///
    /// Of two equal prints, either both are among those, or one is now in `repeated`.
    #[inline(always)]
    fn filter(&mut self, lists: &[&[u32]], factor: u32, displaced: &mut Vec<u32>) -> Result<()> {
        let size: usize = lists.iter().map(|list| list.len()).sum();
        let bits = (4 * size).next_power_of_two().ilog2().clamp(1, 31);
        let slot = |print: u32| (print.wrapping_mul(factor) >> (32 - bits)) as usize;
        self.table.clear();
        self.table.try_reserve(1 << bits)?;
        self.table.resize(1 << bits, 0);
        displaced.try_reserve(size)?;
        displaced.resize(size, 0);
        let (table, out, mut count) = (&mut self.table[..], &mut displaced[..], 0);
        for list in lists {
            for print in list.iter().map(|&print| print.max(1)) {
                let held = std::mem::replace(&mut table[slot(print)], print);
                out[count] = held;
                count += usize::from(held != 0);
            }
        }
        displaced.truncate(count);
        self.repeated.try_reserve(count)?;
        displaced.retain(|&print| {
            let is_repeated = table[slot(print)] == print;
            if is_repeated {
                self.repeated.push(print);
            }
            !is_repeated
        });
        Ok(())
    }
}

/// The top bits of each hash that occurs twice in one of `buckets`.
#[inline(always)]
fn repeated_hashes(parts: &[Buckets], buckets: Range<usize>) -> Result<Vec<u64>> {
    let (mut sieve, mut hashes) = (Sieve::default(), Vec::new());
    let (mut some, mut few) = (Vec::new(), Vec::new());
    for bucket in buckets {
        let lists: Vec<_> = parts.iter().map(|part| part.get(bucket)).collect();
        sieve.filter(&lists, GOLDEN as u32, &mut some)?;
        sieve.filter(&[&some], (GOLDEN >> 32) as u32, &mut few)?;
        few.sort_unstable();
        let twins = few.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]);
        let hash = |print| ((bucket as u64) << 32 | u64::from(print)) << (32 - parts[0].bits);
        hashes.try_extend(sieve.repeated.drain(..).chain(twins).map(hash))?;
    }
    Ok(hashes)
}

/// The rows whose hash starts as one of `hashes` does, ascending.
fn rows_like(exec: &Exec, pairs: Pairs, hashes: &[&[u64]]) -> Result<Vec<u32>> {
    let count: usize = hashes.iter().map(|list| list.len()).sum();
    // Fewer than the 32 bits of a print, whose last is not kept exactly.
    let shift = 64 - (64 * count).next_power_of_two().ilog2().clamp(16, 31);
    let place = move |hash: u64| ((hash >> shift) as usize / 64, 1 << ((hash >> shift) % 64));
    let mut marks = memory::zeroed::<u64>(place(u64::MAX).0 + 1)?;
    for (word, bit) in hashes.iter().copied().flatten().copied().map(place) {
        marks[word] |= bit;
    }
    let found = exec.map(exec.pieces(0..pairs.sources.len()), |span| {
        let (mut rows, marks) = (Vec::new(), &marks[..]);
        exec.vectorised(
            #[inline(always)]
            || {
                for (row, (word, bit)) in span.clone().zip(pairs.hashes(span).map(place)) {
                    if marks[word] & bit != 0 {
                        rows.push(row as u32);
                    }
                }
            },
        );
        rows
    })?;
    memory::collect(found.into_iter().flatten())
}

/// Ascending rows, among them all whose pair is on another row too; `None` if that is a large share.
pub(super) fn possible_repeats(exec: &Exec, pairs: Pairs) -> Result<Option<Vec<u32>>> {
    let len = pairs.sources.len();
    let bits = (len / exec.heavier(4).grain).next_power_of_two().ilog2().min(12);
    let parts = exec.try_map(exec.parts(len, 1), |span| Buckets::new(exec, pairs, span, bits))?;
    let Some(parts) = parts.into_iter().collect::<Option<Vec<_>>>() else { return Ok(None) };
    let sifted = |buckets| {
        exec.vectorised(
            #[inline(always)]
            || repeated_hashes(&parts, buckets),
        )
    };
    let sample = sifted(0..1)?;
    if sample.len() > (len >> bits) / RARITY {
        return Ok(None);
    }
    let others = exec.try_map(exec.heavier(1 << 13).pieces(1..1 << bits), sifted)?;
    let overflows: Vec<_> = parts.into_iter().map(|part| part.overflow).collect();
    let lists = [&sample].into_iter().chain(&others).chain(&overflows);
    let hashes: Vec<&[u64]> = lists.filter(|list| !list.is_empty()).map(Vec::as_slice).collect();
    if hashes.is_empty() { Ok(Some(Vec::new())) } else { rows_like(exec, pairs, &hashes).map(Some) }
}
