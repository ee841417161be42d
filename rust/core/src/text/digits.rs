//! Integers and small ratings from the fields of a line, a word at a time.
//!
//! A word may reach beyond its field, and even its line. Where the text ends too soon for that,
//! the field is declined.

use super::plain_lines::Span;

const ONES: u64 = 0x0101_0101_0101_0101;

/// The `N` bytes from `at` on, or zeros if `data` has fewer.
#[inline(always)]
pub fn chunk<const N: usize>(data: &[u8], at: usize) -> [u8; N] {
    data[at..].first_chunk().map_or([0; N], |&bytes| bytes)
}

/// The value of the `len` bytes at `at` if all are digits, for `len` in `1..=8`.
#[inline(always)]
fn digits(data: &[u8], at: usize, len: usize) -> Option<u64> {
    // The shift drops the later bytes, and puts zeros before the digits.
    let digits = (u64::from_le_bytes(chunk(data, at)) ^ (0x30 * ONES)) << (64 - 8 * len);
    let are_below_ten = (digits | digits.wrapping_add(0x76 * ONES)) & (0x80 * ONES) == 0;
    let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    are_below_ten.then_some(fours.wrapping_mul(10_000 << 32 | 1) >> 32)
}

/// The non-negative integer that a field plainly spells.
#[inline(always)]
pub fn integer(data: &[u8], (start, end): Span) -> Option<i64> {
    let len = end - start;
    if (*data.get(start)? == b'0') & (len > 1) {
        return None;
    }
    if let 1..=8 = len {
        return Some(digits(data, start, len)? as i64);
    }
    let high = match len {
        9..=16 => digits(data, start, len - 8)?,
        17..=19 => digits(data, start, len - 16)? * 100_000_000 + digits(data, end - 16, 8)?,
        _ => return None,
    };
    let value = high * 100_000_000 + digits(data, end - 8, 8)?;
    value.try_into().ok()
}

/// The whole number from -99 to 99 that a field spells, or NaN if the field is empty.
///
/// Ratings come in no order that a branch predictor could learn, so no branch depends on them.
#[inline(always)]
pub fn small_rating(data: &[u8], (start, end): Span) -> Option<f64> {
    let (word, len) = (u32::from_le_bytes(chunk(data, start)), end - start);
    let minus = usize::from((word as u8 == b'-') & (len > 1));
    let unused = 2usize.checked_sub(len - minus)?;
    let [tens, ones, ..] = (((word >> (8 * minus)) ^ 0x3030) << (8 * unused)).to_le_bytes();
    let magnitude = f64::from(10 * u32::from(tens) + u32::from(ones));
    let factor = [f64::NAN, 1.0, -1.0][len.min(1) + minus];
    (tens.max(ones) < 10).then_some(factor * magnitude)
}
