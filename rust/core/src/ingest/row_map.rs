//! Which edge each row of the input became, and which row stands for each edge.
//!
//! Time O(rows), memory 4 bytes per row and 4 per edge.

use crate::runtime::memory;
use crate::{NONE, Result};

/// The correspondence between rows and edges.
#[derive(PartialEq, Debug)]
pub struct RowMap {
    /// Each row's edge, or [`NONE`] if the row was dropped.
    pub edge_of_row: Vec<u32>,
    /// For each edge, the row that gave it its sign and its time.
    pub row_of_edge: Vec<u32>,
}

impl RowMap {
    /// The map in which each of `len` rows is an edge of its own.
    pub(super) fn identity(len: usize) -> Result<Self> {
        let positions = || memory::collect(0..len as u32);
        Ok(Self { edge_of_row: positions()?, row_of_edge: positions()? })
    }

    /// Removes the edges for which `is_removed` holds, and renumbers the others.
    ///
    /// There must still be an edge for each row, and no row may point to a later row's edge.
    pub(super) fn remove_edges(&mut self, is_removed: impl Fn(usize) -> bool) {
        let mut n_edges = 0;
        for row in 0..self.edge_of_row.len() {
            let first_row = self.edge_of_row[row] as usize;
            self.edge_of_row[row] = if first_row < row {
                self.edge_of_row[first_row]
            } else if is_removed(row) {
                NONE
            } else {
                self.row_of_edge[n_edges] = self.row_of_edge[row];
                n_edges += 1;
                n_edges as u32 - 1
            };
        }
        self.row_of_edge.truncate(n_edges);
    }

    /// The same map for an input that also had the ascending rows `dropped`, which became no edge.
    pub(super) fn with_dropped_rows(mut self, dropped: &[usize]) -> Result<Self> {
        if dropped.is_empty() {
            return Ok(self);
        }
        let n_rows = self.edge_of_row.len() + dropped.len();
        let mut edge_of_row = memory::filled(n_rows, NONE)?;
        let mut dropped = dropped.iter().copied().peekable();
        let kept_rows = (0..n_rows).filter(|row| dropped.next_if_eq(row).is_none());
        // Each old entry gives way to its row's new number, which `row_of_edge` then looks up.
        for (row, entry) in kept_rows.zip(&mut self.edge_of_row) {
            edge_of_row[row] = std::mem::replace(entry, row as u32);
        }
        for row in &mut self.row_of_edge {
            *row = self.edge_of_row[*row as usize];
        }
        Ok(Self { edge_of_row, row_of_edge: self.row_of_edge })
    }
}
