//! The arrays in which edges are gathered.

use crate::runtime::memory;
use crate::{Exec, Result};

/// Per-edge arrays. `weights` is empty when every known rating has magnitude 1.
#[derive(Default, PartialEq, Debug)]
pub struct Columns {
    /// The node that each edge leaves.
    pub sources: Vec<u32>,
    /// The node that each edge enters.
    pub targets: Vec<u32>,
    /// +1, -1, or 0 for unknown.
    pub signs: Vec<i8>,
    /// The magnitude of each rating, or 0 where the sign is unknown.
    pub weights: Vec<f64>,
    /// When each edge was made, or NaN. Empty if no row came with a time.
    pub times: Vec<f64>,
    /// Whether each rating equals the midpoint that the user named. Empty if none does.
    pub neutral: Vec<bool>,
}

/// Takes out the values at `first + row` for each of the ascending `rows`, if there are any there.
fn remove<T: Copy>(values: &mut Vec<T>, first: usize, rows: &[usize]) {
    if values.len() <= first {
        return;
    }
    for (passed, &row) in rows.iter().enumerate() {
        let end = rows.get(passed + 1).map_or(values.len(), |next| first + next);
        values.copy_within(first + row + 1..end, first + row - passed);
    }
    values.truncate(values.len() - rows.len());
}

impl Columns {
    /// The sources and the targets.
    pub(super) fn sides(&mut self) -> [&mut Vec<u32>; 2] {
        [&mut self.sources, &mut self.targets]
    }

    pub(super) fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            sources: memory::copied(&self.sources)?,
            targets: memory::copied(&self.targets)?,
            signs: memory::copied(&self.signs)?,
            weights: memory::copied(&self.weights)?,
            times: memory::copied(&self.times)?,
            neutral: memory::copied(&self.neutral)?,
        })
    }

    /// Takes out the ascending `rows`, counted from `first`. An array has all of them or none.
    pub(super) fn remove_rows(&mut self, exec: &Exec, first: usize, rows: &[usize]) -> Result<()> {
        if !rows.is_empty() {
            exec.map(self.sides(), |side| remove(side, first, rows))?;
            remove(&mut self.signs, first, rows);
            remove(&mut self.weights, first, rows);
            remove(&mut self.times, first, rows);
            remove(&mut self.neutral, first, rows);
        }
        Ok(())
    }

    /// Marks the `neutral` rows. They are numbered as in the input, which also had the `dropped` ones.
    pub(super) fn mark_neutral(&mut self, neutral: &[usize], dropped: &[usize]) -> Result<()> {
        if !neutral.is_empty() {
            self.neutral = memory::filled(self.signs.len() + dropped.len(), false)?;
            neutral.iter().for_each(|&row| self.neutral[row] = true);
            remove(&mut self.neutral, 0, dropped);
        }
        Ok(())
    }

    /// Gives NaN as the time of each row before `end` that has none yet.
    pub(super) fn pad_times(&mut self, end: usize) -> Result<()> {
        self.times.try_reserve(end - self.times.len())?;
        self.times.resize(end, f64::NAN);
        Ok(())
    }
}

/// Extends `weights` to the length of `signs`: 1 for a known sign, 0 for an unknown one.
pub(super) fn pad_weights(weights: &mut Vec<f64>, signs: &[i8]) {
    weights.extend(signs[weights.len()..].iter().map(|sign| f64::from(sign.abs())));
}

/// Appends the signs and the weights of some batches of rows, `added` in all.
pub(super) fn append_ratings(
    signs: &mut Vec<i8>,
    weights: &mut Vec<f64>,
    batches: &[(&[i8], &[f64])],
    added: usize,
) -> Result<()> {
    let len = signs.len() + added;
    signs.try_reserve(added)?;
    for &(new_signs, new_weights) in batches {
        if !weights.is_empty() || !new_weights.is_empty() {
            weights.try_reserve(len - weights.len())?;
            pad_weights(weights, signs);
            weights.extend_from_slice(new_weights);
        }
        signs.extend_from_slice(new_signs);
    }
    Ok(())
}
