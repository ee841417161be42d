//! What the parsers have made of a run of lines so far.

use super::record::Extent;
use super::side_columns::SideColumns;
use crate::ingest::Rows;

/// How many lines are of some kind, and where the first few are.
#[derive(Clone, Copy, Default, PartialEq, Debug)]
pub struct Lines {
    /// All of them.
    pub count: u64,
    numbers: [u64; 5],
}

impl Lines {
    /// The numbers of the first few.
    pub fn first(&self) -> &[u64] {
        &self.numbers[..self.count.min(self.numbers.len() as u64) as usize]
    }

    pub(super) fn push(&mut self, line: u64) {
        if let Some(slot) = self.numbers.get_mut(self.count as usize) {
            *slot = line;
        }
        self.count += 1;
    }

    fn append(&mut self, later: &Self, start: u64) {
        let count = self.count + later.count;
        later.first().iter().for_each(|line| self.push(start + line));
        self.count = count;
    }
}

/// The lines that were read, or skipped, on an assumption.
#[derive(Clone, Copy, Default, PartialEq, Debug)]
pub struct OddLines {
    /// Lines that start like a comment and read like a row.
    pub marked: Lines,
    /// Rows that lack a field which may have been the sign.
    pub short: Lines,
    /// Rows with text beyond the usual width.
    pub long: Lines,
    /// Lines that repeat the header, and were skipped.
    pub headers: Lines,
    /// Lines with a node and no edge, which were skipped.
    pub lone: Lines,
    /// Rows with an empty id, which were skipped.
    pub missing_ids: Lines,
}

impl OddLines {
    /// Adds those of a later run of lines, whose line 0 is line `start`.
    pub(super) fn append(&mut self, later: &Self, start: u64) {
        self.marked.append(&later.marked, start);
        self.short.append(&later.short, start);
        self.long.append(&later.long, start);
        self.headers.append(&later.headers, start);
        self.lone.append(&later.lone, start);
        self.missing_ids.append(&later.missing_ids, start);
    }
}

/// Why a record cannot be read.
pub(super) struct RowError {
    /// A stable name for the cause.
    pub code: &'static str,
    /// What is wrong, and what to do about it.
    pub cause: String,
}

impl RowError {
    pub fn new(code: &'static str, cause: impl Into<String>) -> Self {
        Self { code, cause: cause.into() }
    }
}

pub(super) struct Parsed {
    pub rows: Rows,
    pub side: SideColumns,
    pub odd_lines: OddLines,
    /// The input before the first record that is bad or unfinished.
    pub done: Extent,
    /// The lines of `done` on which no row starts.
    pub idle: u64,
    pub error: Option<RowError>,
}
