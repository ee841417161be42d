//! A column of text as bytes and offsets, and what each of its cells holds.
//!
//! Every function takes time in proportion to the bytes that it reads.

use crate::runtime::exec::split_lengths;
use crate::runtime::memory;
use crate::text::{Time, trim};
use crate::{Exec, Result};

/// The spellings of a missing value that pandas and databases write, in lower case.
const BLANKS: [&str; 10] = ["", "na", "n/a", "nan", "nat", "null", "none", "<na>", "#n/a", "\\n"];
/// No number or date is spelled with more bytes than this.
const LONGEST_NUMBER: usize = 64;

/// What a cell turns out to hold.
#[derive(Clone, Copy, PartialEq, Debug)]
#[repr(u8)]
pub enum Content {
    /// Nothing, or a word for a missing value.
    Blank,
    /// A number, or a date as seconds since 1970.
    Number,
    /// True, false, yes or no.
    Boolean,
    /// Any other text.
    Other,
}

/// Cell `i` is `data[offsets[i]..offsets[i + 1]]`. It need not be valid UTF-8.
#[derive(Clone, Copy)]
pub struct Texts<'a> {
    /// The cells, end to end.
    pub data: &'a [u8],
    /// One more than there are cells.
    pub offsets: &'a [i64],
}

impl<'a> Texts<'a> {
    /// The number of cells.
    pub fn n_rows(&self) -> usize {
        self.offsets.len().saturating_sub(1)
    }

    /// The cell at `row`, which is empty if the column has no such row.
    #[inline(always)]
    pub fn cell(&self, row: usize) -> &'a [u8] {
        match self.offsets.get(row..) {
            Some(&[start, end, ..]) => &self.data[start as usize..end as usize],
            _ => &[],
        }
    }

    /// The data and the offsets of the cells at `rows`.
    pub fn take(&self, exec: &Exec, rows: &[i64]) -> Result<(Vec<u8>, Vec<i64>)> {
        let mut offsets = memory::zeroed::<i64>(rows.len() + 1)?;
        exec.fill(&mut offsets[1..], |at| self.cell(rows[at] as usize).len() as i64)?;
        for at in 1..offsets.len() {
            offsets[at] += offsets[at - 1];
        }
        let mut data = memory::zeroed(offsets[rows.len()] as usize)?;
        let pieces = || exec.pieces(0..rows.len());
        let sizes = pieces().map(|span| (offsets[span.end] - offsets[span.start]) as usize);
        exec.map(pieces().zip(split_lengths(&mut data, sizes)), |(span, room)| {
            let mut filled = 0;
            for cell in rows[span].iter().map(|&row| self.cell(row as usize)) {
                room[filled..filled + cell.len()].copy_from_slice(cell);
                filled += cell.len();
            }
        })?;
        Ok((data, offsets))
    }

    /// Whether each cell holds a value.
    pub fn filled(&self, exec: &Exec) -> Result<Vec<bool>> {
        exec.tabulate(self.n_rows(), |row| !is_blank(self.cell(row)))
    }

    /// Each cell's number or NaN, and its [`Content`].
    pub fn numbers(&self, exec: &Exec) -> Result<(Vec<f64>, Vec<u8>)> {
        let parsed: Vec<(f64, u8)> = exec.tabulate(self.n_rows(), |row| {
            let (number, content) = parse(self.cell(row));
            (number, content as u8)
        })?;
        let numbers = memory::collect(parsed.iter().map(|cell| cell.0))?;
        Ok((numbers, memory::collect(parsed.iter().map(|cell| cell.1))?))
    }
}

fn is_one_of(cell: &[u8], words: &[&str]) -> bool {
    words.iter().any(|word| cell.eq_ignore_ascii_case(word.as_bytes()))
}

#[inline]
pub(super) fn is_blank(cell: &[u8]) -> bool {
    let cell = trim(cell);
    cell.len() <= 4 && is_one_of(cell, &BLANKS)
}

fn parse(cell: &[u8]) -> (f64, Content) {
    let cell = trim(cell);
    if is_blank(cell) {
        return (f64::NAN, Content::Blank);
    }
    if let Some(number) = number_in(cell) {
        return (number, Content::Number);
    }
    if is_one_of(cell, &["true", "yes"]) {
        (1.0, Content::Boolean)
    } else if is_one_of(cell, &["false", "no"]) {
        (0.0, Content::Boolean)
    } else {
        (f64::NAN, Content::Other)
    }
}

/// A date counts only if it has one reading, since no single cell settles the order of its parts.
fn number_in(cell: &[u8]) -> Option<f64> {
    if cell.len() > LONGEST_NUMBER {
        return None;
    }
    str::from_utf8(cell).ok()?.parse().ok().or_else(|| match Time::parse(cell)? {
        Time::Number(number) | Time::Date(number) => Some(number),
        Time::Unknown | Time::Unordered { .. } => None,
    })
}
