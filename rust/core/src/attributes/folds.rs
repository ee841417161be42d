//! Eight models side by side: one without each of seven folds of the labels, and one with all.
//!
//! Each model is one lane of a vector, so cross-validation costs little more than a single fit.
//! No number ever moves between lanes, so a label has no effect at all on the lane that omits it.

use std::f32::consts::{LN_2, SQRT_2};

use crate::beliefs::Real;

/// The number of folds, which is also the lane of the model that learns from every label.
pub const FOLDS: usize = 7;
/// The number of models.
pub const MODELS: usize = FOLDS + 1;

/// A number for each model.
pub type Lanes = [f32; MODELS];

/// The vector of `value(0)`, ..., `value(7)`, as a loop that the compiler turns into one instruction.
#[inline(always)]
pub(super) fn lanes(value: impl Fn(usize) -> f32) -> Lanes {
    let mut all = [0.0; MODELS];
    for (lane, slot) in all.iter_mut().enumerate() {
        *slot = value(lane);
    }
    all
}

/// `inside` in the lanes whose bit is set in `mask`, and `outside` in the others.
#[inline(always)]
pub(super) fn select(mask: u8, inside: Lanes, outside: Lanes) -> Lanes {
    lanes(|lane| if u32::from(mask) & (1 << lane) != 0 { inside[lane] } else { outside[lane] })
}

/// The probability whose odds are `base_odds` times e to the `score`.
#[inline(always)]
pub(super) fn probability(base_odds: f32, score: f32) -> f32 {
    let odds = base_odds * score.exponential();
    odds / (1.0 + odds)
}

/// The natural logarithm of a positive number, to about six digits on every platform alike.
#[inline(always)]
pub(super) fn log(x: f32) -> f32 {
    let exponent = ((x * SQRT_2).to_bits() >> 23) as i32 - 127;
    let mantissa = f32::from_bits(x.to_bits().wrapping_sub((exponent << 23) as u32));
    let ratio = (mantissa - 1.0) / (mantissa + 1.0);
    let square = ratio * ratio;
    exponent as f32 * LN_2 + ratio * (2.0 + square * (2.0 / 3.0 + square * (2.0 / 5.0)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_logarithm_is_close_to_the_standard_one() {
        for x in (-2000..=2000).map(|step| (step as f32 / 100.0).exp()) {
            assert!((log(x) - x.ln()).abs() < 5e-6, "at {x}");
        }
    }
}
