//! The fast parser, for the lines that `plain_lines` splits. Digits are converted eight at a time.
//!
//! It stops at the first line that it is not sure of, and never reports an error.

use super::dialect::{Companion, Dialect, Vocabulary};
use super::digits::{integer, small_rating};
use super::parsed::Parsed;
use super::plain_lines::Splitter;
use super::{cells, integer_lines};
use crate::Exec;
use crate::graph::ids::Id;
use crate::ingest::Rating;

pub(super) struct FastParser<'a> {
    dialect: &'a Dialect,
    vocabulary: &'a Vocabulary,
    splitter: Splitter,
}

impl<'a> FastParser<'a> {
    /// `None` if every line of such a text needs the general parser.
    pub fn new(dialect: &'a Dialect, vocabulary: &'a Vocabulary) -> Option<Self> {
        let has_own_signs = !matches!(dialect.companion, Some(Companion::NegativeFlag(_)))
            && vocabulary.inverted_at.is_none()
            && vocabulary.fixed_sign.is_none();
        let splitter = Splitter::new(dialect, vocabulary).filter(|_| has_own_signs)?;
        Some(Self { dialect, vocabulary, splitter })
    }

    /// The source of the line that was split if `side` is 0, and its target if it is 1.
    #[inline(always)]
    fn id<'line>(&self, line: &'line [u8], side: usize) -> Option<Id<'line>> {
        let Dialect { columns, numeric, guarded, .. } = self.dialect;
        let (start, end) = self.splitter.span(columns[side]);
        match &line[start..end] {
            // With these bytes at its ends, a text is neither padded nor a number nor a formula.
            text @ [b'A'..=b'z', .., b'!'..0x80] => Some(Id::Text(text)),
            [b'"', text @ .., b'"'] if text.contains(&b'"') || cells::trim(text) != text => None,
            [b'"', text @ .., b'"'] => cells::id(text, false, *guarded).ok(),
            text => match integer(line, (start, end)) {
                Some(number) => Some(Id::Int(number)),
                None => cells::id(cells::trim(text), numeric[side], *guarded).ok(),
            },
        }
    }

    #[inline(always)]
    fn rating(&self, line: &[u8]) -> Option<Rating> {
        let (codes, column) = (&self.vocabulary.codes, self.dialect.columns[2]);
        match small_rating(line, self.splitter.span(column)) {
            Some(value) if codes.is_empty() => Some(Rating::Number(value)),
            _ => codes.rating(&self.splitter.text(line, column)),
        }
    }

    /// Adds the row at the start of `line`, and gives its length.
    #[inline(always)]
    fn read_line(&mut self, line: &[u8], parsed: &mut Parsed) -> Option<usize> {
        let len = self.splitter.split(line)?;
        let (source, target) = (self.id(line, 0)?, self.id(line, 1)?);
        if matches!(source, Id::Text(text) if self.vocabulary.starts_header(text)) {
            return None;
        }
        let kept = parsed.rows.push(source, target, self.rating(line)?);
        if let Some(column) = self.dialect.time {
            parsed.side.times.push(&self.splitter.text(line, column), parsed.done.lines, kept);
        }
        if let Some(Companion::Weight(column)) = self.dialect.companion {
            parsed.side.push_weight(&self.splitter.text(line, column));
        }
        for (cells, &column) in parsed.side.attributes.iter_mut().zip(&self.vocabulary.attributes) {
            cells.push(&self.splitter.text(line, column));
        }
        Some(len)
    }

    /// Reads up to `most` lines, and says whether more may follow.
    #[inline(always)]
    fn read_some(&mut self, data: &[u8], parsed: &mut Parsed, most: u64) -> bool {
        for _ in 0..most {
            let Some(len) = self.read_line(&data[parsed.done.bytes..], parsed) else {
                return false;
            };
            parsed.done.bytes += len;
            parsed.done.lines += 1;
        }
        true
    }

    /// Whether a row is two ids and then a sign, in which `1` and `-1` mean what they say.
    fn may_have_integer_lines(&self, parsed: &Parsed) -> bool {
        let Self { dialect, vocabulary, .. } = self;
        matches!(dialect, Dialect { columns: [0, 1, 2], width: 3, time: None, companion: None, .. })
            && vocabulary.attributes.is_empty()
            && vocabulary.codes.is_empty()
            && parsed.rows.is_centred()
    }

    /// Reads plain lines from where `parsed` stands, for as long as they last.
    pub fn read_lines(&mut self, exec: &Exec, data: &[u8], parsed: &mut Parsed) {
        let mut most = if self.may_have_integer_lines(parsed) { 1 } else { u64::MAX };
        while exec.vectorised(
            #[inline(always)]
            || self.read_some(data, parsed, most),
        ) {
            let before = parsed.done.lines;
            integer_lines::read_lines(exec, self.dialect.delimiter.bytes(), data, parsed);
            // A file of other lines soon stops paying for the attempt.
            most = if parsed.done.lines > before + 16 { 1 } else { 4 * most };
        }
    }
}
