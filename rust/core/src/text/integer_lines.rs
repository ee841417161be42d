//! The commonest line of all, in loops of its own: two short integers, then 1, -1 or nothing.
//!
//! A batch of lines goes through three steps, in none of which a line waits for the one before:
//! find the line breaks, load each line's fields, and convert many fields at a time.

use wide::u8x16;

use super::digits::chunk;
use super::parsed::Parsed;
use crate::Exec;

/// The most lines in a batch.
const BATCH: usize = 128;
/// The bytes in which line breaks are found at once.
const STRIDE: usize = 64;
/// More lines of this kind than can end in a stride: `1,2,` is the shortest.
const PER_STRIDE: usize = 16;

/// The bytes from the start of a line on that may be loaded, whatever the line holds.
type Window = [u8; 72];

/// One field of each line.
struct Numbers {
    /// The first eight bytes from the field on.
    words: [u64; BATCH],
    /// The number of digits at the field's start.
    lens: [u8; BATCH],
    /// The byte after those digits.
    delimiters: [u8; BATCH],
    values: [u32; BATCH],
}

struct Batch {
    /// Where each line starts, and where the one after the last does.
    starts: [u32; BATCH + 1 + PER_STRIDE],
    ids: [Numbers; 2],
    /// The four bytes after the second delimiter.
    tails: [u32; BATCH],
    signs: [i8; BATCH],
    /// 1 for a line that is of another kind.
    others: [u8; BATCH],
}

/// A bit for each line feed.
#[inline(always)]
fn line_feeds(stride: &[u8; STRIDE]) -> u64 {
    let mut found = 0;
    for (at, &bytes) in stride.as_chunks().0.iter().enumerate() {
        let feeds = u8x16::new(bytes).simd_eq(u8x16::splat(b'\n'));
        found |= u64::from(feeds.to_bitmask()) << (16 * at);
    }
    found
}

/// The positions of the first two bytes that are no digits, or of the two after the first 32.
#[inline(always)]
fn first_non_digits(window: &Window) -> (usize, usize) {
    let mut found = 3u64 << 32;
    for at in [0, 16] {
        let values = u8x16::new(chunk(window, at)) ^ u8x16::splat(b'0');
        found |= u64::from(values.saturating_add(u8x16::splat(0x80 - 10)).to_bitmask()) << at;
    }
    (found.trailing_zeros() as usize % 64, (found & (found - 1)).trailing_zeros() as usize % 64)
}

/// The value of eight digits, each in a byte, with the first in the lowest.
#[inline(always)]
fn eight_digits(digits: u64) -> u32 {
    let pairs = (10 * digits + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (100 * pairs + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    ((fours & 0xffff) * 10_000 + (fours >> 32)) as u32
}

/// Whether `tail` starts with the `len` bytes of `sign`, the first lowest, and then a line break.
#[inline(always)]
fn spells(tail: u32, sign: u32, len: u32) -> bool {
    let ends_in = |ending: u32, bytes: u32| {
        tail & u32::MAX >> (32 - 8 * (len + bytes)) == sign | ending << (8 * len)
    };
    ends_in(0x0a, 1) | ends_in(0x0a0d, 2)
}

impl Numbers {
    const EMPTY: Self =
        Self { words: [0; BATCH], lens: [0; BATCH], delimiters: [0; BATCH], values: [0; BATCH] };

    /// Takes the field whose digits span `start..end`.
    #[inline(always)]
    fn load(&mut self, line: usize, window: &Window, start: usize, end: usize) {
        self.words[line] = u64::from_le_bytes(chunk(window, start));
        self.lens[line] = (end - start) as u8;
        self.delimiters[line] = window[end];
    }

    /// Fills in the values, and marks the lines whose field is not one to eight plain digits.
    #[inline(always)]
    fn convert(&mut self, count: usize, [one, other]: [u8; 2], others: &mut [u8; BATCH]) {
        for line in 0..count {
            let unused = u64::from(self.lens[line]).wrapping_mul(8).wrapping_neg() % 64;
            self.values[line] = eight_digits((self.words[line] & 0x0f0f_0f0f_0f0f_0f0f) << unused);
        }
        for (line, is_other) in others[..count].iter_mut().enumerate() {
            let (len, delimiter) = (self.lens[line], self.delimiters[line]);
            let padded = (self.words[line] as u8 == b'0') & (len > 1);
            let splits = (delimiter == one) | (delimiter == other);
            *is_other |= u8::from((len.wrapping_sub(1) >= 8) | padded | !splits);
        }
    }
}

impl Batch {
    /// Finds about `wanted` lines, each with a whole window after its start, and counts them.
    #[inline(always)]
    fn find_lines(&mut self, data: &[u8], wanted: usize) -> usize {
        let searched = data.len().saturating_sub(size_of::<Window>()).min(32 * wanted);
        let mut count = 0;
        for (number, stride) in data[..searched].as_chunks().0.iter().enumerate() {
            let mut feeds = line_feeds(stride);
            let found = feeds.count_ones() as usize;
            if count >= wanted.min(BATCH) || found > PER_STRIDE {
                break;
            }
            // Writing more starts than there are is quicker than a branch for each.
            for group in self.starts[count + 1..][..PER_STRIDE].chunks_mut(6) {
                for start in group {
                    *start = (STRIDE * number) as u32 + feeds.trailing_zeros() + 1;
                    feeds &= feeds.wrapping_sub(1);
                }
                if feeds == 0 {
                    break;
                }
            }
            count += found;
        }
        count.min(BATCH)
    }

    /// Reads about `wanted` lines, and gives how many were found and how many of the first fit.
    #[inline(always)]
    fn read(&mut self, delimiters: [u8; 2], data: &[u8], wanted: usize) -> (usize, usize) {
        let count = self.find_lines(data, wanted);
        let [sources, targets] = &mut self.ids;
        for line in 0..count {
            let start = self.starts[line] as usize;
            let window = data[start..].first_chunk().expect("lines are found clear of the end");
            let (first, second) = first_non_digits(window);
            sources.load(line, window, 0, first);
            targets.load(line, window, first + 1, second);
            self.tails[line] = u32::from_le_bytes(chunk(window, second + 1));
        }
        self.others = [0; BATCH];
        sources.convert(count, delimiters, &mut self.others);
        targets.convert(count, delimiters, &mut self.others);
        for line in 0..count {
            let tail = self.tails[line];
            let (positive, negative) = (spells(tail, 0x31, 1), spells(tail, 0x312d, 2));
            self.signs[line] = i8::from(positive) - i8::from(negative);
            let is_loop = sources.values[line] == targets.values[line];
            self.others[line] |= u8::from(is_loop | !(positive | negative | spells(tail, 0, 0)));
        }
        (count, memchr::memchr(1, &self.others).unwrap_or(count))
    }
}

/// Reads such lines for as long as they last. Either of `delimiters` may separate their fields.
#[inline(never)]
pub(super) fn read_lines(exec: &Exec, delimiters: [u8; 2], data: &[u8], parsed: &mut Parsed) {
    let mut batch = Batch {
        starts: [0; _],
        ids: [Numbers::EMPTY; 2],
        tails: [0; _],
        signs: [0; _],
        others: [0; _],
    };
    // Small batches come first, since the lines after one of another kind are read in vain.
    let mut wanted = BATCH / 4;
    loop {
        let rest = &data[parsed.done.bytes..];
        let (found, read) = exec.vectorised(
            #[inline(always)]
            || batch.read(delimiters, rest, wanted),
        );
        let ends = batch.ids.each_ref().map(|ids| &ids.values[..read]);
        parsed.rows.extend_plain(ends, &batch.signs[..read]);
        parsed.done.bytes += batch.starts[read] as usize;
        parsed.done.lines += read as u64;
        if read == 0 || read < found {
            return;
        }
        wanted = BATCH.min(2 * wanted);
    }
}
