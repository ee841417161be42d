//! Reads a text a block at a time, in parallel, wherever the blocks happen to end.
//!
//! A block is cut at line breaks on the guess that none lies inside quotes. A piece that ends
//! in an open quote shows the guess wrong, and the next piece is then read again from that record.

use super::dialect::{Dialect, Vocabulary};
use super::parsed::{OddLines, Parsed, RowError};
use super::parser::too_long;
use super::record::{MAX_LINE, line_end, whole_lines};
use super::side_columns::{SideColumns, TextCells};
use super::times::{TimeFault, TimeFormat};
use crate::ingest::{Builder, Rows};
use crate::runtime::memory::Grow;
use crate::{Error, Exec, Result};

/// What the pieces of a block gave, in their order.
#[derive(Default)]
struct Batches {
    rows: Vec<Rows>,
    /// Each with the line on which its piece starts.
    sides: Vec<(SideColumns, u64)>,
}

/// Feeds the rows of a text to a [`Builder`], and counts lines for its error messages.
pub struct Reader {
    dialect: Dialect,
    vocabulary: Vocabulary,
    /// Off only to check the fast parser against the general one.
    pub use_fast: bool,
    /// The unfinished record at the end of the last block.
    carry: Vec<u8>,
    /// The line on which `carry` starts.
    line: u64,
    odd_lines: OddLines,
    rows: u64,
    side: SideColumns,
}

impl Reader {
    /// A reader whose first block starts on line `first_line` of the file.
    pub fn new(dialect: Dialect, vocabulary: Vocabulary, first_line: u64) -> Self {
        let (carry, odd_lines) = Default::default();
        let side = SideColumns::new(vocabulary.attributes.len());
        Self {
            dialect,
            vocabulary,
            use_fast: true,
            carry,
            line: first_line,
            odd_lines,
            rows: 0,
            side,
        }
    }

    /// The number of records so far that gave edges.
    pub fn rows(&self) -> u64 {
        self.rows
    }

    fn fail<T>(&self, RowError { code, cause }: RowError) -> Result<T> {
        Err(Error::Row { line: self.line, code, cause })
    }

    /// Counts the lines of `parsed`, and puts its rows and its side columns in `batches`.
    fn accept(&mut self, parsed: Parsed, batches: &mut Batches) -> Result<()> {
        self.odd_lines.append(&parsed.odd_lines, self.line);
        batches.rows.try_push(parsed.rows)?;
        batches.sides.try_push((parsed.side, self.line))?;
        self.line += parsed.done.lines;
        self.rows += parsed.done.lines - parsed.idle;
        parsed.error.map_or(Ok(()), |cause| self.fail(cause))
    }

    /// Gives the rows to `builder`, and meanwhile keeps the side columns.
    fn store(&mut self, exec: &Exec, builder: &mut Builder, batches: Batches) -> Result<()> {
        let Batches { rows, sides } = batches;
        let (added, kept) = exec.join(
            || builder.add(exec, rows),
            || sides.into_iter().try_for_each(|(side, line)| self.side.append(side, line)),
        );
        added.and(kept)
    }

    fn parse(&self, exec: &Exec, builder: &Builder, lines: &[u8]) -> Parsed {
        self.dialect.parse(exec, &self.vocabulary, lines, builder.options(), self.use_fast)
    }

    /// Reads what it can of `carry`, which ends at the end of a line.
    fn read_carry(&mut self, exec: &Exec, builder: &Builder, batches: &mut Batches) -> Result<()> {
        let parsed = self.parse(exec, builder, &self.carry);
        self.carry.drain(..parsed.done.bytes);
        self.accept(parsed, batches)
    }

    /// Reads `carry` and then `lines`, and leaves any unfinished record in `carry`.
    fn read_lines(&mut self, exec: &Exec, builder: &Builder, lines: &[u8]) -> Result<Batches> {
        let mut at = line_end(lines, 0);
        let mut first = std::mem::take(&mut self.carry);
        first.try_extend_from_slice(&lines[..at])?;
        let mut pieces = vec![&first[..]];
        while at < lines.len() {
            let end = line_end(lines, lines.len().min(at + 2 * exec.grain));
            pieces.try_push(&lines[at..end])?;
            at = end;
        }
        let results = exec.map(&pieces, |piece| self.parse(exec, builder, piece))?;
        let mut batches = Batches::default();
        for (piece, parsed) in pieces.into_iter().zip(results) {
            if self.carry.is_empty() {
                self.carry.try_extend_from_slice(&piece[parsed.done.bytes..])?;
                self.accept(parsed, &mut batches)?;
            } else {
                self.carry.try_extend_from_slice(piece)?;
                self.read_carry(exec, builder, &mut batches)?;
            }
        }
        Ok(batches)
    }

    /// Adds the records that end in `block`, and keeps the rest for the next call.
    pub fn feed(&mut self, exec: &Exec, builder: &mut Builder, block: &[u8]) -> Result<()> {
        let (lines, tail) = block.split_at(whole_lines(block).len());
        if !lines.is_empty() {
            let batches = self.read_lines(exec, builder, lines)?;
            self.store(exec, builder, batches)?;
        }
        self.carry.try_extend_from_slice(tail)?;
        if self.carry.len() > MAX_LINE { self.fail(too_long()) } else { Ok(()) }
    }

    /// Reads the last line, which may lack its line break.
    pub fn finish(&mut self, exec: &Exec, builder: &mut Builder) -> Result<OddLines> {
        let mut batches = Batches::default();
        self.read_carry(exec, builder, &mut batches)?;
        if !self.carry.is_empty() {
            return self
                .fail(RowError::new("open_quote", "a quote opens in this row and never closes."));
        }
        self.store(exec, builder, batches)?;
        Ok(self.odd_lines)
    }

    /// After [`Self::finish`], hands over the weight of every row, if the dialect has weights.
    pub fn take_weights(&mut self) -> Vec<f64> {
        std::mem::take(&mut self.side.weights)
    }

    /// After [`Self::finish`], hands over the cells of each attribute.
    pub fn take_attributes(&mut self) -> Vec<TextCells> {
        std::mem::take(&mut self.side.attributes)
    }

    /// After [`Self::finish`], gives the rows their times, or else says why they have none.
    pub fn settle_times(
        &mut self,
        builder: &mut Builder,
        format: TimeFormat,
    ) -> Result<std::result::Result<TimeFormat, TimeFault>> {
        match std::mem::take(&mut self.side.times).settle(format) {
            Ok((times, format)) => builder.time_last_rows(times).map(|()| Ok(format)),
            Err(fault) => Ok(Err(fault)),
        }
    }
}
