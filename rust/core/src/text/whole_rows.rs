//! Every cell of chosen rows, for carrying a text's other columns into an output.
//!
//! It passes over the same records as the parser, so its n-th row is the parser's n-th row.
//! Time is linear in the text, and memory in the chosen rows.

use super::dialect::{Dialect, Vocabulary};
use super::record::Extent;
use crate::Result;
use crate::graph::ids::{Id, Ids};

/// The chosen rows of a run of lines.
pub struct WholeRows {
    /// The cells, by column. A short row has empty ones.
    pub columns: Vec<Ids>,
    /// The rows that were passed, chosen or not.
    pub rows: usize,
    /// The input before the first record that is unfinished or bad.
    pub bytes: usize,
}

impl Dialect {
    /// The first `width` cells of each row of `data` that `chosen` marks.
    pub(super) fn whole_rows(
        &self,
        vocabulary: &Vocabulary,
        data: &[u8],
        chosen: &[bool],
        width: usize,
    ) -> Result<WholeRows> {
        let mut found = WholeRows { columns: vec![Ids::default(); width], rows: 0, bytes: 0 };
        while let rest @ [_, ..] = &data[found.bytes..] {
            if let Some(line) = self.marked_line(vocabulary, rest).filter(|line| line.is_comment) {
                found.bytes += line.bytes;
                continue;
            }
            let Ok((record, Extent { bytes, .. })) = self.split(vocabulary, rest) else {
                break;
            };
            found.bytes += bytes;
            if record.filled == 0 || record.repeats_header(vocabulary) || self.drops(&record) {
                continue;
            }
            if chosen.get(found.rows) == Some(&true) {
                let delimiter = record.stand_in.unwrap_or(self.delimiter);
                let mut cells = Vec::with_capacity(width);
                // The same text was split without a fault to make `record`.
                _ = delimiter.split(&rest[..bytes], |column, field| {
                    cells.extend((column < width).then_some(field));
                });
                cells.resize(width, Default::default());
                for (column, cell) in found.columns.iter_mut().zip(&cells) {
                    column.try_push(Id::Text(&cell.text))?;
                }
            }
            found.rows += 1;
        }
        Ok(found)
    }
}
