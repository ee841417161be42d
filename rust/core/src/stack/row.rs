//! Putting a row of features together, at a cost of one copy of each.

/// The rows of `table`, then `rest`. It does not compile unless they fill the result exactly.
#[inline(always)]
pub(super) fn joined<const ROWS: usize, const REST: usize, const ALL: usize>(
    table: [[f32; 4]; ROWS],
    rest: [f32; REST],
) -> [f32; ALL] {
    const { assert!(4 * ROWS + REST == ALL, "every feature needs exactly one name") };
    let mut all = [0.0; ALL];
    all[..4 * ROWS].copy_from_slice(table.as_flattened());
    all[4 * ROWS..].copy_from_slice(&rest);
    all
}

/// The columns of a row that have yet to be filled.
pub(super) struct Writer<'a>(pub &'a mut [f32]);

impl Writer<'_> {
    /// Moves past the next `count` columns, and returns them.
    #[inline(always)]
    pub fn take(&mut self, count: usize) -> &mut [f32] {
        let taken;
        (taken, self.0) = std::mem::take(&mut self.0).split_at_mut(count);
        taken
    }

    /// Fills the next columns.
    #[inline(always)]
    pub fn push<const N: usize>(&mut self, values: [f32; N]) {
        self.take(N).copy_from_slice(&values);
    }
}
