//! Splits the lines that need no judgement: one record each, of the usual width, with regular quotes.
//!
//! SIMD compares find the delimiters and the quotes of 64 bytes at once. Any other line is declined,
//! and is left to the general splitter in `record`.

use std::borrow::Cow;

use wide::u8x16;

use super::cells::trim;
use super::dialect::{Dialect, Shape, Vocabulary};
use super::record::{Delimiter, MAX_LINE};

/// The bytes that are searched at once.
const STRIDE: usize = 64;

/// The start and the end of a field within its line.
pub(super) type Span = (usize, usize);

/// One bit per byte of a stride.
#[derive(Default)]
struct Masks {
    delimiters: u64,
    quotes: u64,
    /// The bytes that a plain line cannot hold, line breaks among them.
    stops: u64,
}

/// Sets each bit that has an odd number of set bits at or below it.
#[inline(always)]
fn prefix_parity(mut bits: u64) -> u64 {
    for step in 0..6 {
        bits ^= bits << (1 << step);
    }
    bits
}

/// Follows the quotes of a line from one stride to the next. Each field is 0 or 1.
struct QuoteState {
    is_inside: u64,
    /// Whether the last byte was a closing quote.
    has_just_closed: u64,
    /// Whether the last byte was a delimiter or a closing quote, or there was none.
    may_open: u64,
}

impl QuoteState {
    const AT_START: Self = Self { is_inside: 0, has_just_closed: 0, may_open: 1 };

    /// The delimiters outside quotes, and the bytes at which the quotes are irregular.
    ///
    /// A doubled quote counts as one that closes and one that opens again.
    #[inline(always)]
    fn advance(&mut self, masks: &Masks) -> (u64, u64) {
        let inside = prefix_parity(masks.quotes) ^ self.is_inside.wrapping_neg();
        let (opening, closing) = (masks.quotes & inside, masks.quotes & !inside);
        let delimiters = masks.delimiters & !inside;
        let may_open = (delimiters | closing) << 1 | self.may_open;
        let after_closing = closing << 1 | self.has_just_closed;
        let irregular = (opening & !may_open)
            | (after_closing & !(delimiters | opening | masks.stops))
            | (masks.stops & inside);
        *self = Self {
            is_inside: inside >> 63,
            has_just_closed: closing >> 63,
            may_open: (delimiters | closing) >> 63,
        };
        (delimiters, irregular)
    }
}

/// Splits one line after another, and holds the fields of the latest.
pub(super) struct Splitter {
    delimiters: [u8x16; 2],
    /// Bytes up to this one end a plain line, unless they are delimiters.
    highest_stop: u8x16,
    /// Whether an empty field leaves no trace, so that the later ones move into its place.
    merges_delimiters: bool,
    is_sign_last: bool,
    /// Where each field starts, and where one after the last would.
    starts: Vec<usize>,
}

impl Splitter {
    /// `None` if no line of such a text is plain.
    pub fn new(dialect: &Dialect, vocabulary: &Vocabulary) -> Option<Self> {
        let [source, target, sign] = dialect.columns;
        let has_plain_lines = dialect.delimiter != Delimiter::Colons
            && !matches!(vocabulary.shape, Shape::Dict(_))
            && source.max(target) < dialect.width;
        has_plain_lines.then(|| Self {
            delimiters: dialect.delimiter.bytes().map(u8x16::splat),
            highest_stop: u8x16::splat(if dialect.may_turn_to_blanks() { b' ' } else { 0x1f }),
            merges_delimiters: dialect.delimiter == Delimiter::Blanks,
            is_sign_last: sign == dialect.width - 1,
            starts: vec![0; dialect.width + 1],
        })
    }

    #[inline(always)]
    fn masks(&self, stride: &[u8; STRIDE]) -> Masks {
        let mut masks = Masks::default();
        for (at, &bytes) in stride.as_chunks().0.iter().enumerate() {
            let bits = |matches: u8x16| u64::from(matches.to_bitmask()) << (16 * at);
            let bytes = u8x16::new(bytes);
            let delimiters = bytes.simd_eq(self.delimiters[0]) | bytes.simd_eq(self.delimiters[1]);
            masks.delimiters |= bits(delimiters);
            masks.quotes |= bits(bytes.simd_eq(u8x16::splat(b'"')));
            masks.stops |= bits(bytes.min(self.highest_stop).simd_eq(bytes));
        }
        masks.stops &= !masks.delimiters;
        masks
    }

    /// Notes the fields before the first stop. Gives their number, and the position of that stop.
    #[inline(always)]
    fn find_fields(&mut self, data: &[u8]) -> Option<(usize, usize)> {
        let (mut quotes, mut n_fields, mut offset) = (QuoteState::AT_START, 1, 0);
        while offset + STRIDE < MAX_LINE {
            let masks = self.masks(data[offset..].first_chunk()?);
            let up_to_stop = masks.stops ^ masks.stops.wrapping_sub(1);
            let (delimiters, irregular) = quotes.advance(&masks);
            if irregular & up_to_stop != 0 {
                return None;
            }
            let mut delimiters = delimiters & up_to_stop;
            while delimiters != 0 {
                *self.starts.get_mut(n_fields)? = offset + delimiters.trailing_zeros() as usize + 1;
                delimiters &= delimiters - 1;
                n_fields += 1;
            }
            if masks.stops != 0 {
                let end = offset + masks.stops.trailing_zeros() as usize;
                *self.starts.get_mut(n_fields)? = end + 1;
                return Some((n_fields, end));
            }
            offset += STRIDE;
        }
        None
    }

    /// Whether `n_fields` fields between blanks are all there. Only a final sign may be lacking.
    #[inline(always)]
    fn completes_blank_separated(&mut self, n_fields: usize) -> bool {
        let width = self.starts.len() - 1;
        let required = width - usize::from(self.is_sign_last);
        if n_fields < width {
            self.starts[width] = self.starts[width - 1] + 1;
        }
        n_fields >= required && self.starts[..=required].windows(2).all(|at| at[1] > at[0] + 1)
    }

    /// Splits the line at the start of `data`, and gives its length, or `None` if it is not plain.
    ///
    /// A line that ends within the last 64 bytes of `data` may be declined too.
    #[inline(always)]
    pub fn split(&mut self, data: &[u8]) -> Option<usize> {
        // The line may be a comment, even after padding.
        if matches!(data.first()?, b'#' | b'%' | b' ') {
            return None;
        }
        let (n_fields, end) = self.find_fields(data)?;
        let is_complete = match self.merges_delimiters {
            true => self.completes_blank_separated(n_fields),
            false => n_fields == self.starts.len() - 1,
        };
        match data[end..] {
            _ if !is_complete => None,
            [b'\r', b'\n', ..] => Some(end + 2),
            [b'\n' | b'\r', ..] => Some(end + 1),
            _ => None,
        }
    }

    /// Where a field of the latest line lies, with any quotes. A column beyond the line is empty.
    #[inline(always)]
    pub fn span(&self, column: usize) -> Span {
        match self.starts.get(column..) {
            Some(&[start, next, ..]) => (start, next - 1),
            _ => (0, 0),
        }
    }

    /// A field of the latest `line`, without its quotes or else its padding.
    #[inline(always)]
    pub fn text<'a>(&self, line: &'a [u8], column: usize) -> Cow<'a, [u8]> {
        let (start, end) = self.span(column);
        match &line[start..end] {
            [b'"', quoted @ .., b'"'] => unescaped(quoted),
            bare => trim(bare).into(),
        }
    }
}

/// `quoted` with each doubled quote as one.
fn unescaped(quoted: &[u8]) -> Cow<'_, [u8]> {
    if memchr::memchr(b'"', quoted).is_none() {
        return quoted.into();
    }
    let mut text = Vec::with_capacity(quoted.len());
    let mut bytes = quoted.iter();
    while let Some(&byte) = bytes.next() {
        text.push(byte);
        if byte == b'"' {
            bytes.next();
        }
    }
    text.into()
}
