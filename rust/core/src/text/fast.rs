//! The fast parser, for plain lines: under 64 bytes, of the usual width, without quotes or padding.
//!
//! SIMD compares find a line's delimiters at once, and digits are converted eight at a time.
//! It stops at the first line that it is not sure of, and never reports an error.

use wide::u8x16;

use super::cells;
use super::parser::{Dialect, Parsed};
use super::record::Delimiter;
use crate::ids::Id;

const LINE: usize = 64;
/// A line, and room to load a whole word from any position in it.
type Window = [u8; LINE + 8];

/// One bit per byte of a line.
#[derive(Default)]
struct Masks {
    delimiters: u64,
    /// Quotes, spaces and control characters, line breaks among them.
    special: u64,
}

impl Masks {
    #[inline(always)]
    fn add(&mut self, window: &Window, start: usize, delimiters: [u8x16; 2]) {
        for at in [start, start + 16] {
            let bytes = u8x16::new(std::array::from_fn(|offset| window[at + offset]));
            let delimiter = bytes.simd_eq(delimiters[0]) | bytes.simd_eq(delimiters[1]);
            let low = bytes.min(u8x16::splat(b' ')).simd_eq(bytes);
            let special = (low | bytes.simd_eq(u8x16::splat(b'"'))) & !delimiter;
            self.delimiters |= u64::from(delimiter.to_bitmask()) << at;
            self.special |= u64::from(special.to_bitmask()) << at;
        }
    }
}

#[inline(always)]
fn word(window: &Window, at: usize) -> u64 {
    u64::from_le_bytes(std::array::from_fn(|offset| window[at % LINE + offset]))
}

/// The value of the `len` digits at `at`, for `len` in `1..=8`.
#[inline(always)]
fn digits(window: &Window, at: usize, len: usize) -> Option<u64> {
    const ONES: u64 = 0x0101_0101_0101_0101;
    let x = (word(window, at) ^ (0x30 * ONES)) << (64 - 8 * len);
    if (x | x.wrapping_add(0x76 * ONES)) & (0x80 * ONES) != 0 {
        return None;
    }
    let x = (x.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let x = (x.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    Some(x.wrapping_mul(10_000 << 32 | 1) >> 32)
}

/// The non-negative integer that a field plainly spells.
#[inline(always)]
fn integer(window: &Window, (start, end): (usize, usize)) -> Option<i64> {
    let len = end - start;
    if (window[start % LINE] == b'0') & (len > 1) {
        return None;
    }
    let eight = |back: usize| digits(window, end - back, 8);
    let value = match len {
        1..=8 => digits(window, start, len)?,
        9..=16 => digits(window, start, len - 8)? * 100_000_000 + eight(8)?,
        17..=19 => {
            (digits(window, start, len - 16)? * 100_000_000 + eight(16)?) * 100_000_000 + eight(8)?
        }
        _ => return None,
    };
    value.try_into().ok()
}

/// The start and end of field `column`, given a bit at the end of each field.
#[inline(always)]
fn field(mut ends: u64, column: usize) -> (usize, usize) {
    let mut start = 0;
    for _ in 0..column {
        start = ends.trailing_zeros() as usize + 1;
        ends &= ends.wrapping_sub(1);
    }
    (start, ends.trailing_zeros() as usize)
}

/// Reads one plain line and returns its length.
#[inline(always)]
fn read_line(
    dialect: &Dialect,
    delimiters: [u8x16; 2],
    window: &Window,
    parsed: &mut Parsed,
) -> Option<usize> {
    let mut masks = Masks::default();
    masks.add(window, 0, delimiters);
    if masks.special == 0 {
        masks.add(window, 32, delimiters);
    }
    let end = masks.special.trailing_zeros() as usize;
    let len = match window[end] {
        _ if end == LINE || matches!(window[0], b'#' | b'%') => return None,
        b'\n' => end + 1,
        b'\r' => end + 1 + usize::from(window[end + 1] == b'\n'),
        _ => return None,
    };
    let inner = masks.delimiters & ((1 << end) - 1);
    let ends = inner | 1 << end;
    if field(ends, dialect.width - 1).1 != end
        || (dialect.delimiter == Delimiter::Blanks && ends & (inner << 1 | 1) != 0)
    {
        return None;
    }

    let id = |side: usize| {
        let span = field(ends, dialect.columns[side]);
        integer(window, span).map(Id::Int).or_else(|| {
            let text = cells::trim(&window[span.0..span.1]);
            cells::id(text, dialect.numeric[side], dialect.guarded).ok()
        })
    };
    let (source, target) = (id(0)?, id(1)?);
    let has_sign = dialect.columns[2] < dialect.width;
    let (start, end) = if has_sign { field(ends, dialect.columns[2]) } else { (0, 0) };
    // Signs come in no order that a branch predictor could learn.
    let (head, size) = (word(window, start), end - start);
    let positive = (size == 1) & (head as u8 == b'1');
    let negative = (size == 2) & (head as u16 == u16::from_le_bytes(*b"-1"));
    if (u8::from(positive) + u8::from(negative) + u8::from(size == 0))
        & u8::from(parsed.rows.is_centred())
        != 0
    {
        parsed.rows.push_sign(source, target, i8::from(positive) - i8::from(negative));
    } else {
        parsed.rows.push(source, target, cells::rating(&window[start..end])?);
    }
    Some(len)
}

#[inline(always)]
fn read_with(dialect: &Dialect, data: &[u8], parsed: &mut Parsed) {
    let delimiters = match dialect.delimiter {
        Delimiter::Byte(byte) => [byte; 2],
        Delimiter::Blanks => [b' ', b'\t'],
    };
    let delimiters = delimiters.map(u8x16::splat);
    let mut done = parsed.done;
    while let Some(window) = data[done.bytes..].first_chunk()
        && let Some(len) = read_line(dialect, delimiters, window, parsed)
    {
        done.bytes += len;
        done.lines += 1;
    }
    parsed.done = done;
}

/// Reads plain lines from where `parsed` stands, for as long as they last.
pub(super) fn read_lines(dialect: &Dialect, data: &[u8], parsed: &mut Parsed) {
    match (dialect.columns, dialect.width) {
        // The usual layout gets a copy of the loop with its columns as constants.
        ([0, 1, 2], 3) => {
            read_with(&Dialect { columns: [0, 1, 2], width: 3, ..*dialect }, data, parsed)
        }
        ([source, target, _], width) if source.max(target) < width && width < LINE => {
            read_with(dialect, data, parsed);
        }
        _ => {}
    }
}
