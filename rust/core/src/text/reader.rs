//! Reads a text a block at a time, in parallel, wherever the blocks happen to end.
//!
//! A block is cut at line breaks on the guess that none lies inside quotes. The first piece that
//! ends in an open quote shows the guess wrong, and the rest of the block is then read in one piece.

use super::dialect::{Dialect, Vocabulary};
use super::parsed::{OddLines, Parsed, RowError};
use super::parser::too_long;
use super::record::{MAX_LINE, line_end, whole_lines};
use super::side_columns::{SideColumns, TextCells};
use super::times::{TimeFault, TimeFormat};
use crate::ingest::{Builder, Rows};
use crate::runtime::memory::{self, Grow};
use crate::{Error, Exec, Result};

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

    fn accept(&mut self, parsed: Parsed) -> Result<Rows> {
        self.odd_lines.append(&parsed.odd_lines, self.line);
        self.side.append(parsed.side, self.line)?;
        self.line += parsed.done.lines;
        self.rows += parsed.done.lines - parsed.idle;
        parsed.error.map_or(Ok(parsed.rows), |cause| self.fail(cause))
    }

    /// Reads what it can of `carry`, which ends at the end of a line.
    fn read_carry(&mut self, exec: &Exec, builder: &Builder) -> Result<Rows> {
        let parsed = self.dialect.parse(
            exec,
            &self.vocabulary,
            &self.carry,
            builder.options(),
            self.use_fast,
        );
        self.carry.drain(..parsed.done.bytes);
        self.accept(parsed)
    }

    /// Adds the records that end in `block`, and keeps the rest for the next call.
    pub fn feed(&mut self, exec: &Exec, builder: &mut Builder, block: &[u8]) -> Result<()> {
        let (lines, tail) = block.split_at(whole_lines(block).len());
        if !lines.is_empty() {
            let mut at = line_end(lines, 0);
            let mut first = std::mem::take(&mut self.carry);
            first.try_extend_from_slice(&lines[..at])?;
            let mut pieces = vec![&first[..]];
            while at < lines.len() {
                let end = line_end(lines, lines.len().min(at + 2 * exec.grain));
                pieces.try_push(&lines[at..end])?;
                at = end;
            }
            let parse = |piece: &&[u8]| {
                self.dialect.parse(exec, &self.vocabulary, piece, builder.options(), self.use_fast)
            };
            let mut batches = Vec::new();
            for (number, parsed) in exec.map(&pieces, parse)?.into_iter().enumerate() {
                let rest = &pieces[number][parsed.done.bytes..];
                batches.push(self.accept(parsed)?);
                if !rest.is_empty() {
                    self.carry = memory::copied(rest)?;
                    for piece in &pieces[number + 1..] {
                        self.carry.try_extend_from_slice(piece)?;
                    }
                    batches.push(self.read_carry(exec, builder)?);
                    break;
                }
            }
            builder.add(exec, batches)?;
        }
        self.carry.try_extend_from_slice(tail)?;
        if self.carry.len() > MAX_LINE { self.fail(too_long()) } else { Ok(()) }
    }

    /// Reads the last line, which may lack its line break.
    pub fn finish(&mut self, exec: &Exec, builder: &mut Builder) -> Result<OddLines> {
        let rows = self.read_carry(exec, builder)?;
        if !self.carry.is_empty() {
            return self
                .fail(RowError::new("open_quote", "a quote opens in this row and never closes."));
        }
        builder.add(exec, vec![rows])?;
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
