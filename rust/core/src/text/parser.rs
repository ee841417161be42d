//! Turns a run of whole lines into rows: the fast way where a line allows it, else the general way.

use super::dialect::{Comments, Dialect, Shape, Vocabulary};
use super::fast::FastParser;
use super::parsed::{OddLines, Parsed, RowError};
use super::record::{Delimiter, Extent, Fault, MAX_LINE, line_end};
use super::row::Record;
use super::side_columns::SideColumns;
use super::stray_quotes::hides_edges;
use crate::Exec;
use crate::ingest::{Options, Rows};

pub(super) fn too_long() -> RowError {
    let cause = format!(
        "the line is longer than the limit of {} MiB. Is a quote left open, or is this no edge list?",
        MAX_LINE >> 20
    );
    RowError::new("long_line", cause)
}

fn hidden_edges(lines: u64) -> RowError {
    let cause = format!(
        "a quote opens in this row and closes {} line{} further down, around rows that look like \
         edges. Remove the stray quotes, or put each such cell in quotes and write its own quote twice.",
        lines - 1,
        if lines == 2 { "" } else { "s" }
    );
    RowError::new("stray_quote", cause)
}

/// A line that starts with a comment mark.
pub(super) struct MarkedLine {
    pub bytes: usize,
    /// Whether it could be read as a row.
    pub is_row: bool,
    /// Whether it is skipped.
    pub is_comment: bool,
}

impl Dialect {
    /// The line at the start of `data`, if it has a comment mark and such marks are heeded.
    #[inline]
    pub(super) fn marked_line(&self, vocabulary: &Vocabulary, data: &[u8]) -> Option<MarkedLine> {
        let start = self.delimiter.skip_padding(data, 0);
        if self.comments == Comments::None || !matches!(data.get(start), Some(b'#' | b'%')) {
            return None;
        }
        let bytes = line_end(data, start);
        let is_row = self.reads_as_row(vocabulary, &data[start..bytes]);
        Some(MarkedLine { bytes, is_row, is_comment: !is_row || self.comments == Comments::All })
    }

    /// Whether a line that starts with a comment mark could be a row as well.
    fn reads_as_row(&self, vocabulary: &Vocabulary, line: &[u8]) -> bool {
        let named = line.get(1).is_some_and(|&byte| !matches!(byte, b' ' | b'\t'));
        named
            && self.split(vocabulary, line).is_ok_and(|(record, _)| {
                let [source, target, sign] = &record.cells;
                (record.filled..=record.fields).contains(&self.width)
                    && !source.text.is_empty()
                    && !target.text.is_empty()
                    && vocabulary.codes.rating(&sign.text).is_some()
            })
    }

    /// Whether the quotes of a record that spans lines are stray ones.
    fn swallows_edges(&self, vocabulary: &Vocabulary, record: &Record, text: &[u8]) -> bool {
        let unsigned = record.fields <= self.columns[2];
        let is_sign = |cell: &[u8]| vocabulary.codes.rating(cell).is_some();
        hides_edges(self, text, |cell| cell.map_or(unsigned, is_sign))
    }

    /// Whether a record of so many fields may lack its sign.
    fn is_short(&self, fields: usize) -> bool {
        let sign = self.columns[2];
        match self.delimiter {
            // An empty sign leaves no trace, and a later column moves into its place.
            Delimiter::Blanks => (sign.saturating_add(1)..self.width).contains(&fields),
            Delimiter::Byte(b'\t') => false,
            Delimiter::Byte(_) | Delimiter::Colons => (fields..self.width).contains(&sign),
        }
    }

    /// Adds an edge to each target that follows the first in `text`.
    fn add_later_targets(
        &self,
        vocabulary: &Vocabulary,
        record: &Record,
        text: &[u8],
        parsed: &mut Parsed,
    ) -> Result<(), RowError> {
        let mut outcome = Ok(());
        // The same text was split without a fault to make `record`.
        _ = self.delimiter.split(text, |column, target| {
            if column >= self.width && !target.text.is_empty() && outcome.is_ok() {
                outcome = self.add_edge(vocabulary, record, &target, parsed);
            }
        });
        outcome
    }

    /// Adds the record that `text` holds, and says whether it is a row.
    fn add(
        &self,
        vocabulary: &Vocabulary,
        record: &Record,
        text: &[u8],
        parsed: &mut Parsed,
    ) -> Result<bool, RowError> {
        let (line, lists) = (parsed.done.lines, vocabulary.shape == Shape::Targets);
        if record.filled == 0 {
            return Ok(false);
        }
        if record.repeats_header(vocabulary) {
            parsed.odd_lines.headers.push(line);
            return Ok(false);
        }
        if lists && record.filled == 1 {
            parsed.odd_lines.lone.push(line);
            return Ok(false);
        }
        let needed = self.columns[0].max(self.columns[1]) + 1;
        if record.fields < needed && !self.drops(record) {
            let cause = format!(
                "found {} of the {needed} columns that a row needs. \
                 If another character separates them, pass `delimiter=`.",
                record.fields
            );
            return Err(RowError::new("short_row", cause));
        }
        if self.drops(record) {
            parsed.odd_lines.missing_ids.push(line);
            return Ok(false);
        }
        self.add_edge(vocabulary, record, &record.cells[1], parsed)?;
        if self.is_short(record.fields) {
            parsed.odd_lines.short.push(line);
        }
        if record.filled > self.width && lists {
            self.add_later_targets(vocabulary, record, text, parsed)?;
        } else if record.filled > self.width {
            parsed.odd_lines.long.push(line);
        }
        Ok(true)
    }

    /// Reads the record at the start of `data`, or gives `None` if it ends inside quotes.
    fn read_record(
        &self,
        vocabulary: &Vocabulary,
        data: &[u8],
        parsed: &mut Parsed,
    ) -> Result<Option<Extent>, RowError> {
        if let Some(line) = self.marked_line(vocabulary, data) {
            if line.is_row {
                parsed.odd_lines.marked.push(parsed.done.lines);
            }
            if line.is_comment && line.bytes > MAX_LINE {
                return Err(too_long());
            }
            if line.is_comment {
                parsed.idle += 1;
                return Ok(Some(Extent { bytes: line.bytes, lines: 1 }));
            }
        }
        match self.split(vocabulary, data) {
            Ok((_, extent)) if extent.bytes > MAX_LINE => Err(too_long()),
            Ok((ref record, Extent { bytes, lines }))
                if lines > 1 && self.swallows_edges(vocabulary, record, &data[..bytes]) =>
            {
                Err(hidden_edges(lines))
            }
            Ok((ref record, extent)) => {
                let is_row = self.add(vocabulary, record, &data[..extent.bytes], parsed)?;
                parsed.idle += extent.lines - u64::from(is_row);
                Ok(Some(extent))
            }
            Err(Fault::Dict) => Err(RowError::new(
                "bad_row",
                "expected two ids and then attributes, as in \
                 a b {'weight': 1}. If ids hold spaces, write the file with another delimiter.",
            )),
            Err(Fault::OpenQuote) => Ok(None),
            Err(Fault::StrayQuote) => Err(RowError::new(
                "stray_quote",
                "a quoted field has text after its closing quote. \
                 Close every quote, and write a quote inside a field twice.",
            )),
        }
    }

    pub(super) fn parse(
        &self,
        exec: &Exec,
        vocabulary: &Vocabulary,
        data: &[u8],
        options: Options,
        use_fast: bool,
    ) -> Parsed {
        let mut parsed = Parsed {
            rows: Rows::new(options, data.len() / 12),
            side: SideColumns::new(vocabulary.attributes.len()),
            odd_lines: OddLines::default(),
            done: Extent { bytes: 0, lines: 0 },
            idle: 0,
            error: None,
        };
        let mut fast = FastParser::new(self, vocabulary).filter(|_| use_fast);
        loop {
            if let Some(fast) = &mut fast {
                fast.read_lines(exec, data, &mut parsed);
            }
            if parsed.done.bytes == data.len() {
                return parsed;
            }
            match self.read_record(vocabulary, &data[parsed.done.bytes..], &mut parsed) {
                Ok(Some(extent)) => {
                    parsed.done.bytes += extent.bytes;
                    parsed.done.lines += extent.lines;
                }
                Ok(None) => return parsed,
                Err(cause) => return Parsed { error: Some(cause), ..parsed },
            }
        }
    }
}
