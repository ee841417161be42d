//! The columns that the parser fills beside the ids and the signs, in the same pass.
//!
//! Times and weights wait here until the text ends, because each takes its meaning from its whole
//! column. Memory is 8 bytes per row for either, and 4 bytes per row plus the text for an attribute.

use super::cells;
use super::times::TimeColumn;
use crate::Result;
use crate::ingest::Rating;
use crate::runtime::memory::Grow;

/// A column of text cells that lie end to end.
#[derive(Clone, Default, PartialEq, Debug)]
pub struct TextCells {
    /// The UTF-8 of all the cells.
    pub bytes: Vec<u8>,
    /// The number of bytes in each cell.
    pub lengths: Vec<u32>,
}

impl TextCells {
    #[inline]
    pub(super) fn push(&mut self, cell: &[u8]) {
        self.bytes.extend_from_slice(cell);
        self.lengths.push(cell.len() as u32);
    }

    #[inline]
    pub(super) fn try_push(&mut self, cell: &[u8]) -> Result<()> {
        self.bytes.try_extend_from_slice(cell)?;
        self.lengths.try_push(cell.len() as u32)
    }
}

#[derive(Default)]
pub(super) struct SideColumns {
    /// A time for each row that was kept, if the dialect has a column of times.
    pub times: TimeColumn,
    /// A weight for every row, if the dialect has a column of weights.
    pub weights: Vec<f64>,
    /// For each attribute, a cell for every row, whether it was kept or not.
    pub attributes: Vec<TextCells>,
}

impl SideColumns {
    pub fn new(n_attributes: usize) -> Self {
        Self { attributes: vec![TextCells::default(); n_attributes], ..Self::default() }
    }

    /// A cell that is no number counts as a negative weight, which fits no sign.
    #[inline]
    pub fn push_weight(&mut self, cell: &[u8]) {
        self.weights.push(cells::rating(cell).map_or(-1.0, Rating::value));
    }

    /// Adds the columns of a later run of lines, whose line 0 is line `start`.
    pub fn append(&mut self, later: Self, start: u64) -> Result<()> {
        self.times.append(later.times, start)?;
        self.weights.try_extend_from_slice(&later.weights)?;
        for (column, added) in self.attributes.iter_mut().zip(&later.attributes) {
            column.bytes.try_extend_from_slice(&added.bytes)?;
            column.lengths.try_extend_from_slice(&added.lengths)?;
        }
        Ok(())
    }
}
