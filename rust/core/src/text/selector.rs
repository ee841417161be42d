//! Every cell of chosen rows, for carrying a text's other columns into an output.
//!
//! It passes over the same records as the parser, so its n-th row is the parser's n-th row.
//! Time is linear in the text, and memory in a block.

use super::cells::trim;
use super::dialect::{Dialect, Vocabulary};
use super::plain_lines::Splitter;
use super::record::{line_end, whole_lines};
use super::side_columns::TextCells;
use crate::runtime::memory::Grow;
use crate::{Exec, Result};

/// The chosen rows of a run of lines.
#[derive(PartialEq, Debug)]
pub struct Selection {
    /// The cells, by column. A short row has empty ones.
    pub columns: Vec<TextCells>,
    /// The rows that were passed, chosen or not.
    pub rows: usize,
}

impl Selection {
    /// Adds a cell to the row that is being collected, unless it lies beyond the columns.
    #[inline(always)]
    fn push(&mut self, column: usize, cell: &[u8]) -> Result<()> {
        self.columns.get_mut(column).map_or(Ok(()), |cells| cells.try_push(cell))
    }
}

/// Goes through a text a block at a time, wherever the blocks happen to end.
pub struct RowSelector {
    dialect: Dialect,
    vocabulary: Vocabulary,
    splitter: Option<Splitter>,
    n_columns: usize,
    /// The bytes that have yet to be passed.
    pending: Vec<u8>,
}

impl RowSelector {
    /// A selector of the first `n_columns` cells of rows.
    pub fn new(dialect: Dialect, vocabulary: Vocabulary, n_columns: usize) -> Self {
        let splitter = Splitter::new(&dialect, &vocabulary);
        Self { dialect, vocabulary, splitter, n_columns, pending: Vec::new() }
    }

    /// The bytes that have yet to be passed. At the end of a text, they start with a bad record.
    pub fn n_pending(&self) -> usize {
        self.pending.len()
    }

    /// The rows that end in `block`, or with `None` the last row. `chosen` starts at the first.
    pub fn select(
        &mut self,
        exec: &Exec,
        block: Option<&[u8]>,
        chosen: &[bool],
    ) -> Result<Selection> {
        let mut found = Selection { columns: vec![TextCells::default(); self.n_columns], rows: 0 };
        let bytes = block.unwrap_or_default();
        let (lines, tail) = bytes.split_at(whole_lines(bytes).len());
        if block.is_none() || !lines.is_empty() {
            // The first line usually completes the pending record, so that no other is copied.
            let (first, later) = lines.split_at(line_end(lines, 0));
            self.pass_after_pending(exec, first, chosen, &mut found)?;
            self.pass_after_pending(exec, later, chosen, &mut found)?;
        }
        self.pending.try_extend_from_slice(tail)?;
        Ok(found)
    }

    /// Passes the pending bytes and then `lines`. Whatever is left of them is pending.
    fn pass_after_pending(
        &mut self,
        exec: &Exec,
        lines: &[u8],
        chosen: &[bool],
        found: &mut Selection,
    ) -> Result<()> {
        let mut joined = std::mem::take(&mut self.pending);
        if !joined.is_empty() {
            joined.try_extend_from_slice(lines)?;
        }
        let lines = if joined.is_empty() { lines } else { &joined };
        let done = exec.vectorised(
            #[inline(always)]
            || self.pass_lines(lines, chosen, found),
        )?;
        self.pending.try_extend_from_slice(&lines[done..])
    }

    /// Passes the records of `lines` up to any that is unfinished or bad, and gives their length.
    #[inline(always)]
    fn pass_lines(
        &mut self,
        lines: &[u8],
        chosen: &[bool],
        found: &mut Selection,
    ) -> Result<usize> {
        let mut done = 0;
        while let rest @ [_, ..] = &lines[done..] {
            let is_chosen = chosen.get(found.rows) == Some(&true);
            if let Some(len) = self.pass_plain_row(rest, is_chosen, found)? {
                done += len;
            } else if let Some(len) = self.pass_record(rest, is_chosen, found)? {
                done += len;
            } else {
                break;
            }
        }
        Ok(done)
    }

    /// Passes the line at the start of `data` if it is plainly a row, and gives its length.
    #[inline(always)]
    fn pass_plain_row(
        &mut self,
        data: &[u8],
        is_chosen: bool,
        found: &mut Selection,
    ) -> Result<Option<usize>> {
        let Some(splitter) = &mut self.splitter else { return Ok(None) };
        let Some(len) = splitter.split(data) else { return Ok(None) };
        let source = splitter.text(data, self.dialect.columns[0]);
        let target = splitter.text(data, self.dialect.columns[1]);
        if source.is_empty() || target.is_empty() || self.vocabulary.starts_header(trim(&source)) {
            return Ok(None);
        }
        if is_chosen {
            for column in 0..self.n_columns {
                found.push(column, &splitter.text(data, column))?;
            }
        }
        found.rows += 1;
        Ok(Some(len))
    }

    /// Passes the record at the start of `data` unless it is unfinished or bad, and gives its length.
    fn pass_record(
        &self,
        data: &[u8],
        is_chosen: bool,
        found: &mut Selection,
    ) -> Result<Option<usize>> {
        let Self { dialect, vocabulary, .. } = self;
        if let Some(line) = dialect.marked_line(vocabulary, data).filter(|line| line.is_comment) {
            return Ok(Some(line.bytes));
        }
        let Ok((record, extent)) = dialect.split(vocabulary, data) else { return Ok(None) };
        if record.filled == 0 || record.repeats_header(vocabulary) || dialect.drops(&record) {
            return Ok(Some(extent.bytes));
        }
        if is_chosen {
            let delimiter = record.stand_in.unwrap_or(dialect.delimiter);
            let mut cells = Vec::with_capacity(self.n_columns);
            // The same text was split without a fault to make `record`.
            _ = delimiter.split(&data[..extent.bytes], |column, field| {
                cells.extend((column < self.n_columns).then_some(field));
            });
            cells.resize(self.n_columns, Default::default());
            for (column, cell) in cells.iter().enumerate() {
                found.push(column, &cell.text)?;
            }
        }
        found.rows += 1;
        Ok(Some(extent.bytes))
    }
}
