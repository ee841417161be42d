//! The commonest spelling of a date, whose digits stand at fixed places: `2013-04-19 23:13:07`.
//!
//! The clock may be absent or follow a `T`, and may end in a fraction and a `Z` or an offset such as
//! `+02:00`. Anything else is declined, and left to `written`, which reads these forms alike.

use super::written::{clock, midnight};

/// The values of the three pairs of digits in a text such as `23:13:07`, whose marks are `mark`.
#[inline(always)]
fn three_pairs(text: [u8; 8], mark: u8) -> Option<[i64; 3]> {
    let zeros = u64::from_le_bytes([b'0', b'0', mark, b'0', b'0', mark, b'0', b'0']);
    // Adding these sets a byte's high bit if a digit is above 9, or a mark differs at all.
    let margins = u64::from_le_bytes([0x76, 0x76, 0x7f, 0x76, 0x76, 0x7f, 0x76, 0x76]);
    let digits = u64::from_le_bytes(text) ^ zeros;
    let is_valid = (digits | digits.wrapping_add(margins)) & 0x8080_8080_8080_8080 == 0;
    let pairs = digits.wrapping_mul(10).wrapping_add(digits >> 8).to_le_bytes();
    is_valid.then_some([pairs[0].into(), pairs[3].into(), pairs[6].into()])
}

/// The nanoseconds in any fraction at the start of `text`, and what follows it.
#[inline(always)]
fn fraction(text: &[u8]) -> Option<(i64, &[u8])> {
    let [b'.', rest @ ..] = text else { return Some((0, text)) };
    let (digits, rest) =
        rest.split_at(rest.iter().take_while(|byte| byte.is_ascii_digit()).count());
    let scale = (1..=9).contains(&digits.len()).then(|| 10i64.pow(9 - digits.len() as u32))?;
    Some((scale * digits.iter().fold(0, |value, digit| 10 * value + i64::from(digit - b'0')), rest))
}

/// The seconds east of UTC that `zone` spells.
#[inline(always)]
fn offset(zone: &[u8]) -> Option<i64> {
    match *zone {
        [] | [b'Z'] => Some(0),
        [sign @ (b'+' | b'-'), a, b, colon, c, d] => {
            let [hours, minutes, _] = three_pairs([a, b, colon, c, d, b':', b'0', b'0'], b':')?;
            Some(clock(hours, minutes, 0)? * if sign == b'+' { 1 } else { -1 })
        }
        _ => None,
    }
}

/// The seconds since 1970 of the date in `cell`.
#[inline(always)]
pub(super) fn seconds(cell: &[u8]) -> Option<f64> {
    let [a @ b'0'..=b'9', b @ b'0'..=b'9', rest @ ..] = cell else { return None };
    let century = i64::from(10 * (a - b'0') + (b - b'0'));
    let (date, rest) = rest.split_first_chunk()?;
    let [year, month, day] = three_pairs(*date, b'-')?;
    let midnight = midnight(100 * century + year, month, day)?;
    let (time, rest) = match rest {
        [] => return Some(midnight as f64),
        [b' ' | b'T', rest @ ..] => rest.split_first_chunk()?,
        _ => return None,
    };
    let [hour, minute, second] = three_pairs(*time, b':')?;
    let (nanoseconds, zone) = fraction(rest)?;
    let whole = midnight + clock(hour, minute, second)? - offset(zone)?;
    Some(whole as f64 + nanoseconds as f64 / 1e9)
}

#[cfg(test)]
mod tests {
    use super::super::{Time, written};
    use super::*;

    #[test]
    fn whatever_is_read_is_read_as_the_general_scanner_does() {
        let forms = [
            "2013-04-19",
            "2000-02-29 23:59:60",
            "1969-12-31T24:00:00Z",
            "2013-04-19T23:13:07.25-05:30",
            "0013-04-19 03:13:07.123456789+02:00",
        ];
        for form in forms {
            assert!(seconds(form.as_bytes()).is_some(), "{form}");
            for (at, byte) in (0..form.len()).flat_map(|at| (0..128).map(move |byte| (at, byte))) {
                let mut changed = form.as_bytes().to_vec();
                changed[at] = byte;
                for cell in [&changed[..], &changed[..=at]] {
                    let Some(found) = seconds(cell) else { continue };
                    let text = str::from_utf8(cell).unwrap();
                    assert_eq!(Some(Time::Date(found)), written::date(text), "{text}");
                }
            }
        }
    }
}
