//! The log loss of a logistic regression and its gradient, in one pass over the examples.
//!
//! A large table does not fit the cache, so each row is used for both while it is at hand.
//! Time O(rows * width), memory 4 bytes per row.

use crate::runtime::memory;
use crate::{Exec, Result};

/// The rows that are summed together. It is fixed, so the rounding does not depend on the threads.
const BLOCK: usize = 512;
/// Beyond these log-odds the less likely sign adds nothing that an `f32` could hold.
const WIDEST_MARGIN: f32 = 40.0;

/// A linear model of the log-odds that a sign is positive.
#[derive(Clone, Copy)]
pub struct Logistic<'a> {
    /// The weight of each column. There may be none.
    pub weights: &'a [f32],
    /// The log-odds of a row of zeros.
    pub intercept: f32,
}

/// How well a [`Logistic`] model fits some examples.
pub struct Loss {
    /// The sum of their log losses.
    pub total: f64,
    /// Its derivative by each weight, and then by the intercept.
    pub gradient: Vec<f64>,
    /// The probability that the model gives to the wrong sign of each example.
    pub errors: Vec<f32>,
}

/// The sum of the products, in an order that vectors of any width can keep.
#[inline(always)]
fn dot(row: &[f32], weights: &[f32]) -> f32 {
    let ((groups, rest), weights) = (row.as_chunks::<16>(), weights.as_chunks::<16>());
    let mut sums = [0.0; 16];
    for (group, weights) in groups.iter().zip(weights.0) {
        for at in 0..16 {
            sums[at] += group[at] * weights[at];
        }
    }
    for ((sum, value), weight) in sums.iter_mut().zip(rest).zip(weights.1) {
        *sum += value * weight;
    }
    sums.iter().sum()
}

impl Logistic<'_> {
    /// Fills `errors`, and returns the block's loss and gradient.
    #[inline(always)]
    fn of_block(self, table: &[f32], signs: &[i8], errors: &mut [f32]) -> (f64, Vec<f32>) {
        let width = self.weights.len();
        let (mut total, mut gradient) = (0.0, vec![0.0; width + 1]);
        for (at, (&sign, error)) in signs.iter().zip(errors).enumerate() {
            let row = &table[at * width..][..width];
            let margin = f32::from(sign) * (dot(row, self.weights) + self.intercept);
            // The odds of the less likely sign are at most 1, so nothing overflows.
            let odds = (-margin.abs().min(WIDEST_MARGIN)).exp();
            total += f64::from(odds.ln_1p() - margin.min(0.0));
            *error = if margin > 0.0 { odds } else { 1.0 } / (1.0 + odds);
            let residual = -f32::from(sign) * *error;
            for (sum, value) in gradient.iter_mut().zip(row) {
                *sum += residual * value;
            }
            gradient[width] += residual;
        }
        (total, gradient)
    }

    /// The loss on a `table` with a row for each of `signs`. A sign of 0 only adds a constant.
    pub fn loss(self, exec: &Exec, table: &[f32], signs: &[i8]) -> Result<Loss> {
        let (width, mut errors) = (self.weights.len(), memory::zeroed(signs.len())?);
        let blocks = signs.chunks(BLOCK).zip(errors.chunks_mut(BLOCK)).enumerate();
        let parts = exec.map(blocks, |(number, (signs, errors))| {
            let table = &table[number * BLOCK * width..];
            exec.vectorised(
                #[inline(always)]
                || self.of_block(table, signs, errors),
            )
        })?;
        let mut loss = Loss { total: 0.0, gradient: vec![0.0; width + 1], errors };
        for (total, gradient) in parts {
            loss.total += total;
            for (sum, part) in loss.gradient.iter_mut().zip(gradient) {
                *sum += f64::from(part);
            }
        }
        Ok(loss)
    }
}
