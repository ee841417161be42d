//! The fast parser, for plain lines: under 64 bytes, of the usual width, without quotes or padding.
//!
//! SIMD compares find a line's delimiters at once, and digits are converted eight at a time.
//! It stops at the first line that it is not sure of, and never reports an error.

use wide::u8x16;

use super::dialect::{Companion, Dialect, Shape, Vocabulary};
use super::digits::{LINE, Span, Window, chunk, integer, plain_sign};
use super::parsed::Parsed;
use super::record::Delimiter;
use super::{cells, integer_lines};
use crate::Exec;
use crate::graph::ids::Id;
use crate::ingest::Rows;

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
            let bytes = u8x16::new(chunk(window, at));
            let delimiter = bytes.simd_eq(delimiters[0]) | bytes.simd_eq(delimiters[1]);
            let low = bytes.min(u8x16::splat(b' ')).simd_eq(bytes);
            let special = (low | bytes.simd_eq(u8x16::splat(b'"'))) & !delimiter;
            self.delimiters |= u64::from(delimiter.to_bitmask()) << at;
            self.special |= u64::from(special.to_bitmask()) << at;
        }
    }
}

/// Field `column`, given a bit at the end of each field.
#[inline(always)]
fn field(mut ends: u64, column: usize) -> Span {
    let mut start = 0;
    for _ in 0..column {
        start = ends.trailing_zeros() as usize + 1;
        ends &= ends.wrapping_sub(1);
    }
    (start, ends.trailing_zeros() as usize)
}

/// A plain line's length, and the spans of its source, target, sign, time and weight.
#[inline(always)]
fn split(dialect: &Dialect, delimiters: [u8x16; 2], window: &Window) -> Option<(usize, [Span; 5])> {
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
    let (ends, [source, target, sign]) = (inner | 1 << end, dialect.columns);
    // Between blanks an empty last field is no field, and an empty earlier one shifts the rest.
    let regular = match dialect.delimiter {
        Delimiter::Byte(_) => field(ends, dialect.width - 1).1 == end,
        Delimiter::Colons => false,
        Delimiter::Blanks if sign == dialect.width - 1 => {
            (inner & (inner << 1 | 1) == 0)
                & ((field(ends, sign).1 == end) | (field(ends, sign.saturating_sub(1)).1 == end))
        }
        Delimiter::Blanks => {
            ends & (inner << 1 | 1) == 0 && field(ends, dialect.width - 1).1 == end
        }
    };
    let optional = |column: usize| {
        let (start, stop) = if column < dialect.width { field(ends, column) } else { (0, 0) };
        (start.min(end), stop.min(end))
    };
    let (sign, time) = (optional(sign), dialect.time.map_or((0, 0), optional));
    let weight = dialect.companion.map_or((0, 0), |weight| optional(weight.column()));
    regular.then_some((len, [field(ends, source), field(ends, target), sign, time, weight]))
}

#[inline(always)]
fn id<'a>(dialect: &Dialect, window: &'a Window, span: Span, side: usize) -> Option<Id<'a>> {
    let text = &window[span.0..span.1];
    // Only padding beyond ASCII is possible here, and only these first bytes can change a name.
    match text {
        [b'A'..=b'z', .., 0..0x80] => Some(Id::Text(text)),
        _ => match integer(window, span) {
            Some(number) => Some(Id::Int(number)),
            None => cells::id(cells::trim(text), dialect.numeric[side], dialect.guarded).ok(),
        },
    }
}

/// Whether `1` and `-1` are signs as they stand.
#[inline(always)]
fn has_plain_signs(vocabulary: &Vocabulary, rows: &Rows) -> bool {
    rows.is_centred() & vocabulary.codes.is_empty()
}

/// Reads the edge on one plain line. Gives its length, the spans of its time and its weight, and
/// whether it was kept.
#[inline(always)]
fn read_line(
    dialect: &Dialect,
    vocabulary: &Vocabulary,
    delimiters: [u8x16; 2],
    window: &Window,
    rows: &mut Rows,
) -> Option<(usize, [Span; 2], bool)> {
    let (len, [source, target, sign, time, weight]) = split(dialect, delimiters, window)?;
    let plain = plain_sign(window, sign).filter(|_| has_plain_signs(vocabulary, rows));
    // This gets code in which the ids are known to be integers.
    if let Some(sign) = plain
        && let Some(source) = integer(window, source)
        && let Some(target) = integer(window, target)
    {
        return Some((len, [time, weight], rows.push_sign(Id::Int(source), Id::Int(target), sign)));
    }
    let (source, target) = (id(dialect, window, source, 0)?, id(dialect, window, target, 1)?);
    if let (Id::Text(source), Some([name, ..])) = (source, &vocabulary.header)
        && source.first() == name.as_bytes().first()
        && source == name.as_bytes()
    {
        return None;
    }
    let kept = match plain {
        Some(sign) => rows.push_sign(source, target, sign),
        None => rows.push(source, target, vocabulary.codes.rating(&window[sign.0..sign.1])?),
    };
    Some((len, [time, weight], kept))
}

/// Reads up to `most` lines, and says whether more may follow.
#[inline(always)]
fn read_with(
    dialect: &Dialect,
    vocabulary: &Vocabulary,
    data: &[u8],
    parsed: &mut Parsed,
    most: u64,
) -> bool {
    let delimiters = dialect.delimiter.bytes().map(u8x16::splat);
    let (mut done, last) = (parsed.done, parsed.done.lines.saturating_add(most));
    while done.lines < last
        && let Some(window) = data[done.bytes..].first_chunk()
        && let Some((len, [time, weight], kept)) =
            read_line(dialect, vocabulary, delimiters, window, &mut parsed.rows)
    {
        if dialect.time.is_some() {
            parsed.side.times.push(&window[time.0..time.1], done.lines, kept);
        }
        if let Some(Companion::Weight(_)) = dialect.companion {
            parsed.side.push_weight(&window[weight.0..weight.1]);
        }
        done.bytes += len;
        done.lines += 1;
    }
    parsed.done = done;
    done.lines == last
}

/// Reads plain lines from where `parsed` stands, for as long as they last.
pub(super) fn read_lines(
    exec: &Exec,
    dialect: &Dialect,
    vocabulary: &Vocabulary,
    data: &[u8],
    parsed: &mut Parsed,
) {
    match (dialect.columns, dialect.width) {
        _ if dialect.delimiter == Delimiter::Colons || !dialect.is_simple(vocabulary) => {}
        _ if matches!(vocabulary.shape, Shape::Dict(_)) => {}
        // The usual layout gets a copy of the loop with its columns as constants.
        ([0, 1, 2], 3) if dialect.time.is_none() && dialect.companion.is_none() => {
            let mut exceptions = 1;
            while exec.vectorised(
                #[inline(always)]
                || {
                    let usual = Dialect {
                        columns: [0, 1, 2],
                        time: None,
                        companion: None,
                        width: 3,
                        ..*dialect
                    };
                    read_with(&usual, vocabulary, data, parsed, exceptions)
                },
            ) {
                let before = parsed.done.lines;
                if has_plain_signs(vocabulary, &parsed.rows) {
                    integer_lines::read_lines(exec, dialect.delimiter.bytes(), data, parsed);
                }
                // A file of other lines soon stops paying for the attempt.
                exceptions = if parsed.done.lines > before + 16 { 1 } else { 2 * exceptions };
            }
        }
        ([source, target, _], width) if source.max(target) < width && width < LINE => {
            // Lines without a time or a weight get a copy of the loop that never asks for either.
            if dialect.time.is_none() && dialect.companion.is_none() {
                let bare = Dialect { time: None, companion: None, ..*dialect };
                read_with(&bare, vocabulary, data, parsed, u64::MAX);
            } else {
                read_with(dialect, vocabulary, data, parsed, u64::MAX);
            }
        }
        _ => {}
    }
}
